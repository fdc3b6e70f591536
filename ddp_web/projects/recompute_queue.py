"""Asks for a project's result to be recomputed. One waiting task serves a whole burst of edits."""

import logging
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from ddp_web.celery import app
from ddp_web.projects.models import Project

logger = logging.getLogger(__name__)

TASK = "ddp.recompute"
_GIVEN_UP_AFTER = timedelta(seconds=10)


def request(project_id: UUID) -> None:
    now = timezone.now()
    not_waiting = Project.objects.filter(pk=project_id).exclude(recompute_queued_at__gt=now - _GIVEN_UP_AFTER)
    if not_waiting.update(recompute_queued_at=now):
        transaction.on_commit(partial(_send, project_id))


def take(project_id: UUID) -> None:
    """The task calls this before it reads the model, so any later edit queues another task."""
    Project.objects.filter(pk=project_id).update(recompute_queued_at=None)


def _send(project_id: UUID) -> None:
    try:
        app.send_task(TASK, [str(project_id)], ignore_result=True)
    except OperationalError as error:
        # The edit is safe, and the sweep will find its result out of date.
        logger.warning("The recompute of project %s was not queued: %s", project_id, error)
