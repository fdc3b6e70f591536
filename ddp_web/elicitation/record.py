"""The panels of a project, for its report."""

from ddp_web.elicitation import coverage, overview, proposals, results
from ddp_web.elicitation.models import Panel
from ddp_web.projects.models import Project
from riskcore import Model
from riskcore.reports.panels import PanelRecord, QuestionRecord


def of(project: Project, model: Model) -> list[PanelRecord]:
    """Those that have revealed something."""
    records = (_record(panel, model) for panel in project.panels.order_by("made_at"))
    return [record for record in records if record.questions or record.proposals]


def _record(panel: Panel, model: Model) -> PanelRecord:
    rounds, questions = list(panel.rounds.all()), panel.questions.in_bulk()
    experts = list(panel.experts.filter(removed=False).order_by("name"))
    last = next((row for row in reversed(rounds) if row.kind == "estimates"), None)
    found = results.of(last) if last else None
    return PanelRecord(
        title=panel.title,
        statement=panel.statement,
        percentiles=panel.percentiles,
        experts=[(expert.name, expert.organisation, ", ".join(expert.areas)) for expert in experts],
        thin_areas=[row["area"] for row in coverage.of_areas(panel.areas, experts) if row["thin"]],
        shared_backgrounds=[
            (row["name"], len(row["experts"])) for row in coverage.shared_backgrounds(experts)
        ],
        rounds=[(row.number, row.kind, row.closed_at.date() if row.closed_at else None) for row in rounds],
        method=results.method_of(panel),
        stability=found["stability"] if found else None,
        scores=[(score["code"], score) for score in found["experts"]] if found else [],
        pooled=found["pooled"] if found else None,
        questions=[
            QuestionRecord(
                text=(question := questions[row["question"]]).text,
                unit=question.unit,
                number=question.number,
                truth=question.truth,
                round=row["round"],
                answers=[(each["values"], each["reason"]) for each in row["ranges"]],
                skipped=row["skipped"],
                pooled=row["pooled"],
                adopted=overview.adopted(question, model),
            )
            for row in (found["questions"] if found else ())
        ],
        proposals=[
            (row["name"], row["list"], row["importance"], bool(row["item_id"]))
            for row in proposals.listed(panel)
        ],
    )
