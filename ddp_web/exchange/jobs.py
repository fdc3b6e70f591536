"""An import's work, which a Celery worker does for a large file and the request itself for a small one."""

import dataclasses
import logging
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from pydantic import TypeAdapter
from rest_framework.exceptions import APIException

from ddp_web import long_jobs
from ddp_web.api.errors import Refusal, RefusedError, refusal_of
from ddp_web.exchange import preview, study
from ddp_web.exchange.models import WORKING, Import
from ddp_web.modelling import service
from ddp_web.modelling.draft import Draft
from ddp_web.projects.models import Project
from riskcore import ModelError
from riskcore.formats import files, model_file
from riskcore.validation.errors import quoted, raise_any

logger = logging.getLogger(__name__)

TASK = "ddp.import"
MOST_BYTES_INLINE = 60_000
_ABANDONED = timedelta(days=1)


class StoppedError(Exception):
    """The import was cancelled, or asked for again with other choices."""


def start(job: Import) -> None:
    if len(job.content) <= MOST_BYTES_INLINE:
        run(job.pk, job.run)
    else:
        long_jobs.send(TASK, str(job.pk), job.run)


def run(job_id: UUID, number: int) -> None:
    """Safe to send twice: only one worker can take a run."""
    own = Import.objects.filter(pk=job_id, run=number, state__in=WORKING)
    job = own.select_related("project", "user").first()
    if not job or not own.filter(progress=0).update(progress=0.01, touched_at=timezone.now()):
        return
    try:
        with suppress(StoppedError), long_jobs.attended(own):
            (_read if job.state == "reading" else _apply)(job, own)
        return
    except ModelError as error:
        failure = refusal_of(files.in_file(error, job.file_name))
    except RefusedError as error:
        failure = error.body
    except APIException as error:
        failure = Refusal(code="not_allowed", detail=str(error.detail))
    except Exception:
        logger.exception("The import %s failed", job_id)
        failure = Refusal(code="server_error", detail="The import failed. The server's log says why.")
    own.update(state="failed", failure=failure, touched_at=timezone.now())


def _set(own: QuerySet[Import], **fields: Any) -> None:
    if not own.update(touched_at=timezone.now(), **fields):
        raise StoppedError


def _progress(own: QuerySet[Import], share: float, step: str) -> None:
    _set(own, progress=share, step=step)


def _read(job: Import, own: QuerySet[Import]) -> None:
    progress = partial(_progress, own)
    shown = preview.of(study.of(job, progress), progress)
    _set(
        own,
        state="ready",
        progress=1,
        step="",
        preview=TypeAdapter(preview.Preview).dump_python(shown, mode="json"),
    )


def _apply(job: Import, own: QuerySet[Import]) -> None:
    found = study.of(job, partial(_progress, own))
    raise_any(found.faults)
    model, label = found.model, f"Imported {quoted(job.file_name)}"
    assert model and job.user
    _progress(own, 0.7, "Saving")
    done = {
        "state": "applied",
        "progress": 1,
        "step": "",
        "content": b"",
        "preview": None,
        "choices": found.choices.model_copy(update={"options": found.options}).model_dump(mode="json"),
        "model_file": model_file.write(model),
        "identities": found.identities,
        "headings": found.headings,
        "origin": found.source.origin,
    }
    if job.project:
        # Whatever has changed in the project since the preview is not overwritten unseen.
        terms = service.Terms(seen_revision=job.preview["comparison"]["revision"] if job.preview else None)
        with transaction.atomic():
            written = service.write(
                user=job.user,
                project_id=job.project.pk,
                plan=partial(_merge, found),
                label=label,
                terms=terms,
            )
            _set(own, revision=written.change and written.change["revision"], **done)
        return
    if name := found.choices.name:
        model = dataclasses.replace(model, header=model.header.model_copy(update={"name": name}))
    project = service.create_project(user=job.user, model=model, label=label)
    try:
        _set(own, project=project, **done)
    except StoppedError:
        Project.objects.filter(pk=project.pk).delete()
        raise


def _merge(found: study.Study, draft: Draft) -> None:
    found.merge_into(draft)


def sweep() -> None:
    working = Import.objects.filter(state__in=WORKING)
    long_jobs.send_overdue(TASK, working.filter(progress=0), "run")
    failure = Refusal(code="interrupted", detail="The import was interrupted. Try it again.")
    long_jobs.end_silent(working.filter(progress__gt=0), state="failed", failure=failure, run=F("run") + 1)
    abandoned = Import.objects.exclude(state="applied").filter(touched_at__lt=timezone.now() - _ABANDONED)
    if abandoned.exists():
        abandoned.delete()
