from django.urls import path

from ddp_web.software import views

urlpatterns = [
    path("projects/<uuid:project_id>/contexts/", views.ContextsView.as_view()),
    path("projects/<uuid:project_id>/risks/<str:item_id>/tests/", views.TestsView.as_view()),
]
