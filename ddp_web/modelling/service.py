"""The one door for writes.

In one transaction it checks the role, validates, writes the rows, raises the revision and logs the change.
After the commit it queues the recompute and tells the room.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from ddp_web import rooms
from ddp_web.accounts.models import User
from ddp_web.modelling import labels, log, reading, storage
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.models import Change
from ddp_web.modelling.snapshot import Delta, Snapshot
from ddp_web.projects import recompute_queue
from ddp_web.projects.access import locked_project
from ddp_web.projects.models import Membership, Project
from riskcore import Model
from riskcore.formats import model_file
from riskcore.model.items import LISTS


class Written(NamedTuple):
    snapshot: Snapshot
    change: log.ChangeBody | None  # None if the model already was as asked


def create_project(*, user: User, model: Model, label: str) -> Project:
    draft = Draft(None)
    draft.put("header", model.header)
    for name in LISTS:
        for record in getattr(model, name):
            draft.put(name, record)
    snapshot, deltas = draft.finished(), draft.deltas()
    record_bytes = _size_after(0, deltas)
    with transaction.atomic():
        project = Project.objects.create(name=model.name)
        Membership.objects.create(project=project, user=user, role="owner")
        _store(project, snapshot, deltas, record_bytes)
        log.record(Change(project=project, revision=snapshot.revision, author=user, label=label), [])
    project.refresh_from_db()
    project.role = "owner"
    return project


@transaction.atomic
def write(*, user: User, project_id: UUID, plan: Callable[[Draft], object], label: str = "") -> Written:
    """Lets `plan` change a draft of the current model, and makes that the next revision: all or nothing."""
    project = locked_project(user, project_id, "editor")
    base = reading.current(project)
    draft = Draft(base)
    plan(draft)
    deltas = draft.deltas()
    if not deltas:
        return Written(base, None)
    snapshot = draft.finished()
    _store(project, snapshot, deltas, _size_after(project.record_bytes, deltas))
    label = label or labels.summary(deltas, snapshot.tables)
    change = log.record(Change(project=project, revision=snapshot.revision, author=user, label=label), deltas)
    transaction.on_commit(lambda: rooms.tell(project_id, {"type": "change", **change}))
    return Written(snapshot, change)


def _size_after(record_bytes: int, deltas: Sequence[Delta]) -> int:
    """Whatever is stored must download and upload again, so the file's limit holds here too."""
    for _, _, before, after in deltas:
        record_bytes += model_file.size_of(after.record) if after else 0
        record_bytes -= model_file.size_of(before.record) if before else 0
    model_file.check_writable(record_bytes)
    return record_bytes


def _store(project: Project, snapshot: Snapshot, deltas: Sequence[Delta], record_bytes: int) -> None:
    storage.write(project.pk, deltas)
    Project.objects.filter(pk=project.pk).update(
        revision=snapshot.revision, record_bytes=record_bytes, changed_at=timezone.now()
    )
    transaction.on_commit(lambda: reading.remember(project.pk, snapshot))
    recompute_queue.request(project.pk)
