"""Asks for a project's result to be recomputed. One task serves a whole burst of edits.

The pacing is kept in memory. A flag in the database would make the worker queue behind the writers.
"""

import logging
import threading
from uuid import UUID

from kombu.exceptions import OperationalError

from ddp_web.celery import app

logger = logging.getLogger(__name__)

TASK = "ddp.recompute"
GAP_SECONDS = 0.15

_guard = threading.Lock()
_asked_again: dict[UUID, bool] = {}  # of the projects whose last task was sent within the gap


def request(project_id: UUID) -> None:
    """Call it after the commit."""
    with _guard:
        resting = project_id in _asked_again
        _asked_again[project_id] = resting
    if not resting:
        timer = threading.Timer(GAP_SECONDS, _end_gap, [project_id])
        timer.daemon = True
        timer.start()
        send(project_id)


def _end_gap(project_id: UUID) -> None:
    with _guard:
        wanted = _asked_again.pop(project_id)
    if wanted:
        request(project_id)


def send(project_id: UUID) -> None:
    try:
        app.send_task(TASK, [str(project_id)], ignore_result=True)
    except OperationalError as error:
        # The edit is safe, and the sweep will find its result out of date.
        logger.warning("The recompute of project %s was not queued: %s", project_id, error)
