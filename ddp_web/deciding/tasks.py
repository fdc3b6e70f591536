from uuid import UUID

from django.db import close_old_connections

from ddp_web.celery import app
from ddp_web.deciding import searching


@app.task(name=searching.TASK)  # type: ignore[untyped-decorator]
def run_search(search_id: str) -> None:
    close_old_connections()
    searching.run(UUID(search_id))
