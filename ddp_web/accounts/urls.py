from django.urls import path

from ddp_web.accounts import views

urlpatterns = [
    path("session/", views.SessionView.as_view()),
    path("setup/", views.SetupView.as_view()),
]
