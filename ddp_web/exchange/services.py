"""An import is its uploader's own until it is applied."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from rest_framework.exceptions import NotFound

from ddp_web.accounts.models import User
from ddp_web.accounts.turns import take_turn
from ddp_web.api.errors import RefusedError
from ddp_web.exchange import jobs
from ddp_web.exchange.models import WORKING, Import
from ddp_web.exchange.study import Choices
from ddp_web.projects.access import project_for
from ddp_web.projects.models import Project

_MOST_WAITING, MOST_WORKING = 10, 3


def get(*, user: User, import_id: UUID) -> Import:
    job = Import.objects.filter(pk=import_id, user=user).defer("content", "model_file", "identities").first()
    if job is None:
        raise NotFound("There is no such import. One that is not applied is kept for a day.")
    if job.project_id:
        project_for(user, job.project_id, "editor")
    return job


def begin(*, user: User, project: Project | None, file_name: str, content: bytes) -> UUID:
    waiting = Import.objects.filter(user=user).exclude(state="applied").order_by("-touched_at")
    Import.objects.filter(pk__in=list(waiting.values_list("pk", flat=True)[_MOST_WAITING - 1 :])).delete()
    with _room_for_one_more(user):
        job = Import.objects.create(user=user, project=project, file_name=file_name, content=content)
    jobs.start(job)
    return job.pk


def choose(*, user: User, import_id: UUID, choices: Choices) -> None:
    job = get(user=user, import_id=import_id)
    given = choices.model_dump(mode="json", include=choices.model_fields_set)
    _restart(user, job, ("reading", "ready", "failed"), state="reading", choices=job.choices | given)


def apply(*, user: User, import_id: UUID) -> None:
    job = get(user=user, import_id=import_id)
    if job.state in ("applying", "applied"):
        return  # a retry
    if job.state == "ready" and job.preview and job.preview["faults"]:
        detail = "\n".join(f"{fault['place']}: {fault['cause']}" for fault in job.preview["faults"][:20])
        raise RefusedError(400, "invalid", detail)
    _restart(user, job, ("ready",), state="applying")


def cancel(*, user: User, import_id: UUID) -> None:
    job = get(user=user, import_id=import_id)
    if not Import.objects.filter(pk=job.pk).exclude(state="applied").delete()[0]:
        raise RefusedError(409, "applied", "The import is already applied. Undo it in its project.")


def as_new_project(*, user: User, file_name: str, content: bytes) -> Project:
    """With every guess accepted, and no preview."""
    with _room_for_one_more(user):
        job = Import.objects.create(user=user, file_name=file_name, content=content, state="applying")
    jobs.run(job.pk, job.run)
    job.refresh_from_db(fields=["project", "failure"])
    if job.project_id:
        return project_for(user, job.project_id)
    job.delete()
    assert job.failure
    error = RefusedError({"server_error": 500, "too_complex": 422}.get(job.failure["code"], 400), "", "")
    error.body = job.failure
    raise error


@contextmanager
def _room_for_one_more(user: User, besides: UUID | None = None) -> Iterator[None]:
    with transaction.atomic():
        take_turn(user)
        working = Import.objects.filter(user=user, state__in=WORKING).values_list("pk", flat=True)
        if len(set(working) - {besides}) >= MOST_WORKING:
            raise RefusedError(
                429, "busy", f"You have {MOST_WORKING} imports under way. Cancel one, or wait."
            )
        yield


def _restart(user: User, job: Import, states: tuple[str, ...], **fields: Any) -> None:
    own = Import.objects.filter(pk=job.pk)
    fresh = {"progress": 0, "step": "Waiting its turn", "failure": None, "touched_at": timezone.now()}
    with _room_for_one_more(user, besides=job.pk):
        has_begun = own.filter(state__in=states).update(run=F("run") + 1, **fresh, **fields)
    if not has_begun:
        raise RefusedError(409, "not_ready", f"The import is {job.state}, and must be {' or '.join(states)}.")
    if latest := own.only("run", "content").first():
        jobs.start(latest)
