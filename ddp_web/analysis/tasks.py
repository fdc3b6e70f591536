from uuid import UUID

from django.db import close_old_connections

from ddp_web.analysis import (
    fault_trees,  # noqa: F401
    recompute,
    studies,
    uncertainty,  # noqa: F401 - a worker must know each kind of study
)
from ddp_web.celery import app
from ddp_web.projects import recompute_queue


@app.task(name=recompute_queue.TASK)  # type: ignore[untyped-decorator]
def recompute_result(project_id: str) -> None:
    close_old_connections()
    recompute.run_queued(UUID(project_id))


@app.task(name=studies.TASK)  # type: ignore[untyped-decorator]
def run_study(study_id: str) -> None:
    close_old_connections()
    studies.run(UUID(study_id))
