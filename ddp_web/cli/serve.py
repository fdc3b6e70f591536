"""`ddp serve`."""

import os
import socket
from argparse import Namespace

import uvicorn
from django.conf import settings
from django.db import connection

from ddp_web.cli import start_up
from riskcore.validation.errors import ModelError, Problem

_EVERY_ADDRESS = ("0.0.0.0", "::")


def run(options: Namespace) -> None:
    host: str = options.host
    url_host = f"[{host}]" if ":" in host else host
    # Whoever listens on every address is reached by names that cannot be known here.
    os.environ.setdefault("DDP_ALLOWED_HOSTS", "*" if host in _EVERY_ADDRESS else url_host)
    with _listen(host, options.port) as listener:
        start_up.set_up_django()
        start_up.migrate()
        # These import models, so Django must be set up first.
        from ddp_web.accounts.services import setup_token
        from ddp_web.asgi import application

        token = setup_token()
        connection.close()
        own_address = (
            f"http://{'127.0.0.1' if host in _EVERY_ADDRESS else url_host}:{listener.getsockname()[1]}"
        )
        link = (settings.PUBLIC_URL or own_address) + (f"/setup#{token}" if token else "/")
        config = uvicorn.Config(
            application,
            lifespan="on",
            log_config=None,
            access_log=False,
            # Compressing one result again for each open page costs more time than it saves.
            ws_per_message_deflate=False,
            ws_max_size=65_536,
            timeout_graceful_shutdown=5,
        )
        purpose = "Make the first account" if token else "Open it"
        _Server(config, f"DDP Workbench is running; Ctrl+C stops it. {purpose} at\n\n    {link}\n").run(
            [listener]
        )


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, greeting: str) -> None:
        super().__init__(config)
        self._greeting = greeting

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            print(self._greeting, flush=True)


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        cause = f"cannot listen there: {reason}. Choose another with --host or --port."
        raise ModelError(Problem(f"{host}, port {port}", cause)) from None
    # Accepted sockets inherit this. Without it, a small answer can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
