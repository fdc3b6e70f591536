from django.urls import path

from ddp_web.oidc import views

urlpatterns = [
    path("session/provider/", views.ProviderView.as_view()),
    path("account/identity/", views.IdentityView.as_view()),
]
