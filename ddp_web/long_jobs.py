"""Long jobs have a queue of their own, so that a worker can be kept free for results."""

import logging

from kombu.exceptions import OperationalError

from ddp_web.celery import app

logger = logging.getLogger(__name__)


def send(task: str, *arguments: str | int) -> None:
    try:
        app.send_task(task, arguments, queue="ddp-long", ignore_result=True)
    except OperationalError as error:
        logger.warning("%s %s was not queued, and the sweep will try again: %s", task, arguments, error)
