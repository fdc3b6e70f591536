from uuid import UUID

from django.db import close_old_connections

from ddp_web.celery import app
from ddp_web.exchange import jobs


@app.task(name=jobs.TASK)  # type: ignore[untyped-decorator]
def run_import(job_id: str, number: int) -> None:
    close_old_connections()
    jobs.run(UUID(job_id), number)
