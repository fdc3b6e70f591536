"""Keeps each project's stored result up with its model."""

from datetime import timedelta
from heapq import nlargest
from typing import Any
from uuid import UUID

import orjson
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from typing_extensions import TypedDict

from ddp_web import rooms
from ddp_web.analysis.evaluators import Analysis, analysis_of
from ddp_web.analysis.models import StoredResult
from ddp_web.api.errors import refusal_of
from ddp_web.modelling import reading
from ddp_web.projects import recompute_queue
from ddp_web.projects.models import Project
from riskcore import TooComplexError
from riskcore.evaluation.results import Result, Worth
from riskcore.model import gaps

_OVERDUE = timedelta(seconds=2)
_MOST_BYTES_PUSHED = 500_000

_busy: dict[UUID, object] = {}
_wanted_again: set[UUID] = set()


class Gap(TypedDict):
    kind: gaps.GapKind
    id: str


class PlanResult(Result):
    """The result of the selection that the model holds."""

    revision: int
    worth: dict[str, Worth]
    unmitigated_likelihood: dict[str, float]
    gaps: list[Gap]


class TopRisk(TypedDict):
    id: str
    name: str
    loss: float


class Summary(TypedDict):
    attainment_share: float | None  # null with no objectives
    loss: float
    top_risks: list[TopRisk]


def run_queued(project_id: UUID) -> None:
    # One slow model must not fill every thread of the worker. The thread that has it looks again afterwards.
    mine = object()
    if _busy.setdefault(project_id, mine) is not mine:
        _wanted_again.add(project_id)
        return
    try:
        if project := _out_of_date().filter(pk=project_id).first():
            refresh(project)
    finally:
        del _busy[project_id]
        if project_id in _wanted_again:
            _wanted_again.discard(project_id)
            recompute_queue.send(project_id)


def refresh(project: Project) -> None:
    """Safe to repeat or to run twice at once: an older result never replaces a newer."""
    snapshot = reading.current(project)
    body: Any
    try:
        body, failed = _plan_result(analysis_of(snapshot, project.pk)), False
    except TooComplexError as error:
        body, failed = {**refusal_of(error), "revision": snapshot.revision}, True
    text = orjson.dumps(body).decode()
    values = {"revision": snapshot.revision, "body": text, "failed": failed, "computed_at": timezone.now()}
    values["summary"] = None if failed else _summary(analysis_of(snapshot))
    older = StoredResult.objects.filter(project=project, revision__lt=snapshot.revision)
    # If another worker stores the first result between the two steps, try replacing that one.
    with transaction.atomic():
        stored = (
            older.update(**values)
            or StoredResult.objects.get_or_create(project=project, defaults=values)[1]
            or older.update(**values)
        )
    if stored:
        pushed = None if failed or len(text) > _MOST_BYTES_PUSHED else orjson.Fragment(text)
        rooms.tell(project.pk, {"type": "result", "revision": snapshot.revision, "result": pushed})


def sweep() -> None:
    """Queues again the work that a lost message or a stopped process dropped."""
    overdue = _out_of_date().filter(changed_at__lt=timezone.now() - _OVERDUE)
    for project_id in overdue.values_list("pk", flat=True):
        recompute_queue.send(project_id)


def _out_of_date() -> QuerySet[Project]:
    return Project.objects.filter(deleted_at=None, revision__gt=0).exclude(
        result__revision__gte=F("revision")
    )


def _summary(analysis: Analysis) -> Summary:
    plan = analysis.plan
    risks = (TopRisk(id=r.id, name=r.name, loss=plan["risks"][r.id]["loss"]) for r in analysis.model.risks)
    return Summary(
        attainment_share=plan["attainment_share"] if plan["total_weight"] else None,
        loss=plan["loss"],
        top_risks=[risk for risk in nlargest(3, risks, key=lambda risk: risk["loss"]) if risk["loss"]],
    )


def _plan_result(analysis: Analysis) -> PlanResult:
    return PlanResult(
        **analysis.plan,
        revision=analysis.revision,
        worth=analysis.evaluator.worth(),
        unmitigated_likelihood={
            key: risk["likelihood"] for key, risk in analysis.unmitigated["risks"].items()
        },
        gaps=[Gap(kind=gap.kind, id=gap.item.id) for gap in gaps.find(analysis.model)],
    )
