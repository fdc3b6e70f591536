"""The server: Django for HTTP, Channels for WebSockets, and the background work that lives as long."""

from typing import Any

from a2wsgi import WSGIMiddleware
from channels.routing import ProtocolTypeRouter
from django.core.wsgi import get_wsgi_application

from ddp_web import environment

environment.use_settings()
_django: Any = get_wsgi_application()

# These import models, so Django must be set up first.
from ddp_web.live.lifespan import lifespan  # noqa: E402
from ddp_web.live.routing import sockets  # noqa: E402

# Every view is synchronous. A fixed pool of threads keeps its database connections, where Django's own
# ASGI handler would start a thread and open a connection for each request.
application = ProtocolTypeRouter(
    {"http": WSGIMiddleware(_django, workers=12), "websocket": sockets, "lifespan": lifespan}
)
