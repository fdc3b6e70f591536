"""What the routes of every kind of study share."""

from typing import Any, Literal, cast

import orjson
from pydantic import Field
from typing_extensions import TypedDict

from ddp_web.analysis import studies
from ddp_web.analysis.evaluators import Analysis
from ddp_web.analysis.views import AnalysisView

StudyState = Literal["queued", "running", "done", "stopped", "failed"]


class StudyRequest(studies.Question):
    action: Literal["ask", "stop", "restart"] = Field(
        "ask", description="Ask again until `state` is done. A stopped or failed study waits for `restart`."
    )


class StudyProgress(TypedDict):
    revision: int
    state: StudyState
    progress: float
    failure: str


class StudyView(AnalysisView):
    def study(self, question: StudyRequest, analysis: Analysis) -> tuple[StudyProgress, Any]:
        """With its findings, or None."""
        place: dict[str, Any] = {"project": self.project, "question": question, "analysis": analysis}
        if question.action == "stop":
            study = studies.stop(**place)
        else:
            study = studies.ask(user=self.user, again=question.action == "restart", **place)
        progress = StudyProgress(
            revision=analysis.revision,
            state=cast(StudyState, study.state if study and study.state != "dropped" else "stopped"),
            progress=study.progress if study else 0,
            failure=study.failure if study else "",
        )
        return progress, orjson.loads(study.findings) if study and study.findings else None
