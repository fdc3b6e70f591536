from django.urls import path

from ddp_web.discussion import views

urlpatterns = [
    path("projects/<uuid:project_id>/comments/", views.CommentsView.as_view()),
    path("projects/<uuid:project_id>/comments/<int:comment_id>/", views.CommentView.as_view()),
]
