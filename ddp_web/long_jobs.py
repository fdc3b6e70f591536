"""What searches, studies and imports share. They have a queue of their own, which keeps results quick.

A job is a row with a `touched_at`. The queue only hurries a worker to it, so a lost message loses nothing.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.db import OperationalError as DatabaseDownError
from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from ddp_web.celery import LONG, app
from riskcore import ModelError

logger = logging.getLogger(__name__)

_BEAT_SECONDS = 4
_OVERDUE = timedelta(seconds=10)
_STARTED_AT = timezone.now()


def send(task: str, *arguments: str | int) -> None:
    try:
        app.send_task(task, arguments, queue=LONG, ignore_result=True)
    except OperationalError as error:
        logger.warning("%s %s was not queued, and the sweep will try again: %s", task, arguments, error)


@contextmanager
def attended(own: QuerySet[Any]) -> Iterator[None]:
    """Shows that the job's worker lives, however long one of its steps takes."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(_BEAT_SECONDS):
            with suppress(Error):
                own.update(touched_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, name="heartbeat", daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextmanager
def carried_out(running: QuerySet[Any], noun: str) -> Iterator[None]:
    """Attends a job that has a `state` and a `failure`, and records why it failed."""
    try:
        with attended(running):
            yield
    except DatabaseDownError:
        raise  # the sweep ends it once the database is back
    except ModelError as error:
        running.update(state="failed", failure=str(error))
    except Exception:
        logger.exception("A %s failed", noun)
        running.update(state="failed", failure=f"The {noun} failed. The server's log says why.")


def send_overdue(task: str, waiting: QuerySet[Any], *fields: str) -> None:
    """The task takes the job's id, and then these fields."""
    now = timezone.now()
    for pk, *others in waiting.filter(touched_at__lt=now - _OVERDUE).values_list("pk", *fields):
        waiting.filter(pk=pk).update(touched_at=now)
        send(task, str(pk), *others)


def end_silent(running: QuerySet[Any], **ending: Any) -> None:
    """Ends the jobs whose workers have died."""
    if settings.REDIS_URL:
        cutoff = timezone.now() - timedelta(seconds=25)
    else:
        # Its own threads die only with it, though a long write to SQLite can keep them from saying so.
        cutoff = max(_STARTED_AT, timezone.now() - timedelta(minutes=2))
    # Looked for first, since on SQLite even an update of nothing waits for the writers.
    if (silent := running.filter(touched_at__lt=cutoff)).exists():
        silent.update(**ending)
