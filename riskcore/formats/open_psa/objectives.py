"""Open-PSA has no objectives, so an import can make one for each top event."""

from dataclasses import replace

from riskcore.model.items import Impact, Objective, Risk
from riskcore.model.model import Model
from riskcore.validation import limits


def top_events(model: Model) -> list[Risk]:
    """Not the end states, of which some are good, nor the gates that event trees ask about."""
    used = {cause for risk in model.risks for cause in risk.inputs}
    used.update(*(tree.tied_risks for tree in model.event_trees))
    return [risk for risk in model.risks if risk.inputs and risk.gate != "end_state" and risk.id not in used]


def with_objectives(model: Model) -> Model:
    tops = top_events(model)
    objectives = (Objective(id=top.id, name=f"Avoid {top.name}"[: limits.MAX_NAME_LENGTH]) for top in tops)
    impacts = (Impact(risk=top.id, objective=top.id, value=1.0) for top in tops)
    return replace(model, objectives=tuple(objectives), impacts=tuple(impacts))
