"""What the views that change a model share."""

from collections.abc import Callable, Sequence
from typing import Any

from rest_framework.response import Response

from ddp_web.modelling import edits, service
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.edits import Edit
from ddp_web.modelling.snapshot import Snapshot
from ddp_web.projects.access import ProjectView, require
from riskcore.model.errors import ModelError, Problem
from riskcore.model.phrasing import shown


def at_revision(response: Response, snapshot: Snapshot) -> Response:
    response["ETag"] = f'"{snapshot.revision}"'
    return response


class ModelView(ProjectView):
    def check_editor(self) -> None:
        """Turns a viewer away before the request is parsed. The service checks again, under its lock."""
        require(self.project, "editor")

    def fields(self) -> dict[str, Any]:
        """The request's body, as fields of one record."""
        self.check_editor()
        data = self.request.data
        if not isinstance(data, dict):
            raise ModelError(Problem("The request", f"must be an object, but is {shown(data)}."))
        # A script may send back what a write answered.
        return {field: value for field, value in data.items() if field != "revision"}

    def write(self, plan: Callable[[Draft], object], label: str = "") -> service.Written:
        return service.write(user=self.user, project_id=self.project.pk, plan=plan, label=label)

    def edit(self, asked: Sequence[Edit], label: str = "") -> tuple[service.Written, list[str]]:
        keys: list[str] = []
        return self.write(lambda draft: keys.extend(edits.apply(draft, asked)), label), keys
