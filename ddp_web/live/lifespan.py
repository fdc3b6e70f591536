"""What runs beside the web server: the sweep and, without Redis, the Celery worker."""

import asyncio
import logging
import threading
from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings
from django.db import OperationalError, close_old_connections

from ddp_web import rooms
from ddp_web.analysis import recompute, studies
from ddp_web.celery import app
from ddp_web.deciding import searching
from ddp_web.exchange import jobs
from ddp_web.projects import bin

logger = logging.getLogger(__name__)

_SWEEP_SECONDS = 5


async def lifespan(
    scope: dict[str, Any], receive: Callable[[], Awaitable[Any]], send: Callable[[Any], Awaitable[None]]
) -> None:
    await receive()
    rooms.send_from(asyncio.get_running_loop())
    if not settings.REDIS_URL:
        await asyncio.to_thread(_start_worker)
    stopping = threading.Event()
    threading.Thread(target=_sweep_until, args=[stopping], name="sweep", daemon=True).start()
    await send({"type": "lifespan.startup.complete"})
    await receive()
    stopping.set()
    await send({"type": "lifespan.shutdown.complete"})


def _start_worker() -> None:
    """A real worker on the in-memory broker. It needs no goodbye: the next start's sweep redoes its work."""
    # So many threads that searches and imports cannot keep a recompute waiting for one.
    worker = app.WorkController(
        pool_cls="threads", concurrency=16, without_heartbeat=True, without_mingle=True, without_gossip=True
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()


def _sweep_until(stopping: threading.Event) -> None:
    while not stopping.is_set():
        for sweep in (recompute.sweep, jobs.sweep, studies.sweep, searching.sweep, bin.purge):
            try:
                close_old_connections()
                sweep()
            except OperationalError as error:
                logger.warning("The sweep will run again, since the database did not answer: %s", error)
                break
            except Exception:
                logger.exception("The sweep failed, and will run again")
        stopping.wait(_SWEEP_SECONDS)
