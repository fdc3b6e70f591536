"""Results. A what-if is worked out here, in the web process, and stores nothing."""

from itertools import islice
from typing import Annotated, Any, Literal
from uuid import UUID

from django.http import HttpResponse
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from rest_framework.request import Request
from rest_framework.response import Response
from typing_extensions import TypedDict

from ddp_web.analysis import recompute
from ddp_web.analysis.evaluators import Analysis, analysis_of
from ddp_web.analysis.models import StoredResult
from ddp_web.api.openapi import documented
from ddp_web.api.views import Body
from ddp_web.modelling import reading
from ddp_web.projects.access import ProjectView
from riskcore.charts.dashboard import Charts, charts
from riskcore.evaluation.results import ObjectiveExplanation, Result, RiskExplanation, Worth
from riskcore.model import choices


def _one_message(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValidationError:
        raise ValueError('must be a list of mitigation ids, "all", "none", or null for the plan.') from None


Selection = Annotated[list[str] | Literal["all", "none"] | None, WrapValidator(_one_message)]

# "done" is only the mitigations that are done, even of the required ones.
Compared = Annotated[list[str] | Literal["all", "none", "done"] | None, WrapValidator(_one_message)]


class WhatIf(Body):
    selection: Selection = Field(None, description="The mitigations that are on. The plan's, when left out.")


class Comparison(WhatIf):
    compare: Compared = Field(None, description="What changes are shown against. The plan, when left out.")


class WhatIfResult(Result):
    revision: int


class WorthBody(TypedDict):
    revision: int
    worth: dict[str, Worth]


class Dashboard(TypedDict):
    revision: int
    now: Result
    before: Result
    charts: Charts
    broken_rules: list[str]


class AnalysisView(ProjectView):
    @property
    def analysis(self) -> Analysis:
        return analysis_of(reading.current(self.project), self.project.pk)


class ResultView(ProjectView):
    @documented("read_result", "The latest stored result, and its revision", gives=recompute.PlanResult)
    def get(self, request: Request, project_id: UUID) -> HttpResponse:
        stored = StoredResult.objects.filter(pk=project_id).first()
        if stored is None:
            # Only a project made a moment ago has none, and its maker should not have to ask twice.
            recompute.refresh(self.project)
            stored = StoredResult.objects.get(pk=project_id)
        return HttpResponse(stored.body, "application/json", status=422 if stored.failed else 200)


class WhatIfView(AnalysisView):
    @documented("what_if", "The result of any selection", takes=WhatIf, gives=WhatIfResult)
    def post(self, request: Request, project_id: UUID) -> Response:
        selection, analysis = self.body(WhatIf).selection, self.analysis
        return Response(WhatIfResult(**analysis.evaluator.evaluate(selection), revision=analysis.revision))


class WorthView(AnalysisView):
    @documented("what_if_worth", "What flipping each mitigation would change", takes=WhatIf, gives=WorthBody)
    def post(self, request: Request, project_id: UUID) -> Response:
        selection, analysis = self.body(WhatIf).selection, self.analysis
        return Response(WorthBody(revision=analysis.revision, worth=analysis.evaluator.worth(selection)))


class DashboardView(AnalysisView):
    @documented(
        "what_if_dashboard", "Two results and their Plotly figures", takes=Comparison, gives=Dashboard
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        asked, analysis = self.body(Comparison), self.analysis
        now, before = analysis.evaluate(asked.selection), analysis.evaluate(asked.compare)
        figures = charts(analysis.model, now=now, unmitigated=analysis.unmitigated, before=before)
        broken = list(islice(choices.broken_by(now["selection"], analysis.model), 20))
        return Response(
            Dashboard(revision=analysis.revision, now=now, before=before, charts=figures, broken_rules=broken)
        )


class RiskExplanationView(AnalysisView):
    @documented("explain_risk", "Why a risk has its numbers", takes=WhatIf, gives=RiskExplanation)
    def post(self, request: Request, project_id: UUID, item_id: str) -> Response:
        return Response(self.analysis.evaluator.explain_risk(item_id, self.body(WhatIf).selection))


class ObjectiveExplanationView(AnalysisView):
    @documented("explain_objective", "Why an objective is at risk", takes=WhatIf, gives=ObjectiveExplanation)
    def post(self, request: Request, project_id: UUID, item_id: str) -> Response:
        return Response(self.analysis.evaluator.explain_objective(item_id, self.body(WhatIf).selection))
