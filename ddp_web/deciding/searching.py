"""Searches, as jobs."""

from hashlib import sha256
from time import monotonic
from typing import Any, Literal, cast
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import Field
from rest_framework.exceptions import NotFound, PermissionDenied

from ddp_web import long_jobs
from ddp_web.accounts.models import User
from ddp_web.accounts.turns import take_turn
from ddp_web.analysis.evaluators import Analysis, analysis_of
from ddp_web.api.errors import RefusedError
from ddp_web.deciding.models import UNFINISHED, Search
from ddp_web.modelling import reading
from ddp_web.modelling.snapshot import Snapshot
from ddp_web.projects.access import locked_project
from ddp_web.projects.models import Project
from riskcore.optimize import searches
from riskcore.optimize.clock import Clock
from riskcore.optimize.descoping import Descoping
from riskcore.optimize.findings import Findings
from riskcore.optimize.frontier import Frontier
from riskcore.optimize.goal import Goal
from riskcore.optimize.public import Effort

TASK = "ddp.search"
MOST_UNFINISHED, MOST_KEPT = 2, 40
_KINDS: dict[str, type[searches.Search]] = {
    "best": searches.BestPlanAndRivals,
    "frontier": Frontier,
    "descoping": Descoping,
}
_LOOK_SECONDS = 0.4


class SearchRequest(Goal, Effort):
    kind: Literal["best", "frontier", "descoping"] = "best"
    time_limit: float = Field(20, gt=0, le=600, description="In seconds.")

    @property
    def goal(self) -> Goal:
        return Goal(**self.model_dump(include=set(Goal.model_fields)))


@transaction.atomic
def begin(*, user: User, project_id: UUID, asked: SearchRequest) -> Search:
    """Any member may, since a search changes nothing in the model."""
    project = locked_project(user, project_id, "viewer")
    asked.goal.check(reading.current(project).model)
    take_turn(user)
    if Search.objects.filter(user=user, state__in=UNFINISHED, should_stop=False).count() >= MOST_UNFINISHED:
        raise RefusedError(
            429, "busy", f"You have {MOST_UNFINISHED} searches running. Stop one, or wait for it."
        )
    old = project.searches.exclude(state__in=UNFINISHED).order_by("-made_at")[MOST_KEPT - 1 :]
    Search.objects.filter(pk__in=list(old.values_list("pk", flat=True))).delete()
    job = project.searches.create(user=user, request=asked.model_dump(mode="json"), revision=project.revision)
    transaction.on_commit(lambda: long_jobs.send(TASK, str(job.pk)))
    return job


def get(project: Project, search_id: UUID) -> Search:
    if job := project.searches.select_related("user").filter(pk=search_id).first():
        return job
    raise NotFound(f"There is no such search. A project keeps its last {MOST_KEPT}.")


def stop(*, user: User, project: Project, search_id: UUID) -> None:
    if get(project, search_id).user != user and project.role != "owner":
        raise PermissionDenied("Only whoever started a search, or an owner, can stop it.")
    own = project.searches.filter(pk=search_id)
    own.filter(state="queued").update(state="stopped")
    own.filter(state="running").update(should_stop=True)


def basis_of(asked: SearchRequest, analysis: Analysis) -> str:
    """A new due date or name leaves a search as true as it was."""
    started = [item.id for item in analysis.model.mitigations if item.state in ("under_way", "done")]
    plan = analysis.plan["selection"] if asked.kind == "descoping" else []
    return sha256(
        repr([analysis.digest, sorted(started) * asked.keep_started, sorted(plan)]).encode()
    ).hexdigest()


def whole_frontier(project: Project, snapshot: Snapshot) -> Findings | None:
    """One that was traced for these very numbers, with no limits."""
    plain = Goal(), Goal(resource=snapshot.model.resources[0].id)
    done = project.searches.filter(state="done").defer("findings").order_by("-made_at")
    for job in (job for job in done if job.request.get("kind") == "frontier"):
        asked = SearchRequest.model_validate(job.request)
        if asked.goal in plain and job.basis == basis_of(asked, analysis_of(snapshot)):
            return cast(Findings, job.findings)
    return None


class _Run:
    def __init__(self, job: Search, analysis: Analysis) -> None:
        self._own = Search.objects.filter(pk=job.pk, state="running")
        self._asked = SearchRequest.model_validate(job.request)
        evaluator, self._next_look = analysis.evaluator, monotonic() + _LOOK_SECONDS / 2
        self._clock = Clock(self._asked.time_limit, self._should_stop)
        self._search = _KINDS[self._asked.kind](evaluator, self._asked.goal, self._clock, self._asked.seed)

    def finish(self) -> None:
        self._search.run()
        self._own.update(
            state="stopped" if self._clock.was_stopped else "done", **self._so_far() | {"progress": 1}
        )

    def _should_stop(self) -> bool:
        """The search asks between its steps, which is also when to say how far it is."""
        if (start := monotonic()) < self._next_look:
            return False
        goes_on = self._own.filter(should_stop=False).update(**self._so_far())
        self._next_look = monotonic() + max(_LOOK_SECONDS, 8 * (monotonic() - start))
        return not goes_on

    def _so_far(self) -> dict[str, Any]:
        return {
            "findings": self._search.findings(),
            "progress": self._clock.progress,
            "touched_at": timezone.now(),
        }


def run(search_id: UUID) -> None:
    """Safe to send twice: only one worker can take it."""
    own = Search.objects.filter(pk=search_id)
    if not own.filter(state="queued").update(state="running", touched_at=timezone.now()):
        return
    with long_jobs.carried_out(own.filter(state="running"), "search"):
        job = own.select_related("project").get()
        analysis = analysis_of(reading.current(job.project))
        basis = basis_of(SearchRequest.model_validate(job.request), analysis)
        own.update(revision=analysis.revision, basis=basis)
        _Run(job, analysis).finish()


def sweep() -> None:
    long_jobs.send_overdue(TASK, Search.objects.filter(state="queued"))
    failure = "The search was interrupted. Start it again."
    long_jobs.end_silent(Search.objects.filter(state="running"), state="failed", failure=failure)
