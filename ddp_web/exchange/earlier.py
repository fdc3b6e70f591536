"""Finds the earlier import that a file is a new version of."""

from collections.abc import Iterator, Sequence

from ddp_web.exchange.merging import Records, records_in
from ddp_web.exchange.models import Import
from ddp_web.modelling import log
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.models import LoggedDelta
from ddp_web.modelling.snapshot import KINDS, Snapshot
from ddp_web.projects.models import Project
from riskcore.formats.fmeca.naming import Identity, matched

_MOST_LOOKED_AT = 30


def origin_of(project: Project, revision: int) -> str:
    return f"{project.pk} at revision {revision}"


def exported_state(project: Project, snapshot: Snapshot, origin: str) -> Records | None:
    """The model as it was when a workbook was exported from this project."""
    revision = origin.rpartition(" ")[2]
    if not revision.isdecimal() or len(revision) > 9 or origin != origin_of(project, int(revision)):
        return None
    draft = Draft(snapshot)
    logged = LoggedDelta.objects.filter(change__project=project, change__revision__lte=snapshot.revision)
    for (table, key), entry in log.entries_at(int(revision), logged).items():
        draft.place(table, key, entry)
    return records_in({name: draft.table(name) for name in KINDS})


def standing(project: Project, snapshot: Snapshot) -> Iterator[Import]:
    """The latest first, without those that an undo or a restore has taken back."""
    applied = project.imports.filter(state="applied").defer("content", "preview", "model_file")
    for earlier in applied.order_by("-touched_at")[:_MOST_LOOKED_AT]:
        rows = LoggedDelta.objects.filter(change__project=project, change__revision=earlier.revision or 0)
        sample = rows.filter(pk__in=list(rows.values_list("pk", flat=True)[:200]))
        deltas = list(log.read(sample))
        undone = sum(snapshot.tables[delta.table].get(delta.key) == delta.before for delta in deltas)
        if undone <= len(deltas) / 2:
            yield earlier


def identities_of(earlier: Import) -> list[Identity]:
    return [Identity(*row) for row in earlier.identities]


def closest(rows: Sequence[Identity], candidates: Sequence[Import]) -> Import | None:
    """The latest with which the worksheet shares at least half of the shorter one's rows."""
    for earlier in candidates:
        known = identities_of(earlier)
        if known and rows and len(matched(rows, known)) >= min(len(rows), len(known)) / 2:
            return earlier
    return None
