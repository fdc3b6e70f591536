from channels.routing import URLRouter
from django.urls import path, re_path

from ddp_web.live.consumer import ProjectConsumer, refuse
from ddp_web.live.experts import ExpertConsumer

sockets = URLRouter(
    [
        path("ws/projects/<uuid:project_id>/", ProjectConsumer.as_asgi()),
        path("ws/expert/", ExpertConsumer.as_asgi()),
        re_path("", refuse),  # type: ignore[arg-type]
    ]
)
