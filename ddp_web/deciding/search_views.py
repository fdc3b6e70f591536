from datetime import datetime
from typing import cast
from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response
from typing_extensions import TypedDict

from ddp_web.accounts.views import Person, person
from ddp_web.analysis.views import AnalysisView
from ddp_web.api.openapi import documented
from ddp_web.deciding import searching
from ddp_web.deciding.models import Search, State
from ddp_web.deciding.searching import SearchRequest
from riskcore.charts import deciding
from riskcore.charts.style import Figure
from riskcore.optimize.findings import Findings


class SearchHead(TypedDict):
    id: UUID
    request: SearchRequest
    state: State
    progress: float  # the share of its time limit that it has used
    revision: int
    author: Person | None
    made_at: datetime


class SearchBody(SearchHead):
    findings: Findings | None  # the best so far, until it ends
    figure: Figure | None
    failure: str
    is_current: bool  # false once a number or a rule that it rests on has changed


def _head(job: Search) -> SearchHead:
    return SearchHead(
        id=job.pk,
        request=job.request,
        state=cast(State, job.state),
        progress=job.progress,
        revision=job.revision,
        author=person(job.user) if job.user else None,
        made_at=job.made_at,
    )


def _body(job: Search, view: AnalysisView) -> SearchBody:
    asked, figure, is_current = SearchRequest.model_validate(job.request), None, True
    if job.findings:
        analysis = view.analysis
        is_current = job.basis == searching.basis_of(asked, analysis)
        resource = next((r for r in analysis.model.resources if asked.resource in (r.id, None)), None)
        plans = job.findings["plans"]
        if asked.kind == "frontier" and resource and all(resource.id in plan["cost"] for plan in plans):
            measure = "loss" if asked.aim == "loss" else "attainment_share"
            figure = deciding.frontier(job.findings, analysis.plan if is_current else None, resource, measure)
    return SearchBody(
        **_head(job), findings=job.findings, figure=figure, failure=job.failure, is_current=is_current
    )


class SearchesView(AnalysisView):
    @documented("list_searches", "The project's searches, latest first", gives=list[SearchHead])
    def get(self, request: Request, project_id: UUID) -> Response:
        jobs = self.project.searches.select_related("user").defer("findings").order_by("-made_at")
        return Response([_head(job) for job in jobs])

    @documented("begin_search", "Start a search for plans", takes=SearchRequest, gives=SearchBody, status=201)
    def post(self, request: Request, project_id: UUID) -> Response:
        return Response(
            _body(
                searching.begin(user=self.user, project_id=project_id, asked=self.body(SearchRequest)), self
            ),
            201,
        )


class SearchView(AnalysisView):
    @documented("read_search", "A search's progress and findings", gives=SearchBody)
    def get(self, request: Request, project_id: UUID, search_id: UUID) -> Response:
        return Response(_body(searching.get(self.project, search_id), self))


class StopView(AnalysisView):
    @documented("stop_search", "Stop a search, and keep its best so far", gives=SearchBody)
    def post(self, request: Request, project_id: UUID, search_id: UUID) -> Response:
        searching.stop(user=self.user, project=self.project, search_id=search_id)
        return Response(_body(searching.get(self.project, search_id), self))
