"""A model's lists and the look-ups over them, before any check of how they fit together."""

from dataclasses import dataclass
from functools import cached_property

from riskcore.model.items import (
    Effect,
    Header,
    Impact,
    Mitigation,
    Objective,
    Phase,
    Resource,
    Risk,
    Scenario,
)


@dataclass(frozen=True, repr=False)
class Lists:
    header: Header
    phases: tuple[Phase, ...]
    resources: tuple[Resource, ...]
    objectives: tuple[Objective, ...]
    risks: tuple[Risk, ...]
    mitigations: tuple[Mitigation, ...]
    impacts: tuple[Impact, ...]
    effects: tuple[Effect, ...]
    scenarios: tuple[Scenario, ...]

    @cached_property
    def objective_by_id(self) -> dict[str, Objective]:
        return {objective.id: objective for objective in self.objectives}

    @cached_property
    def risk_by_id(self) -> dict[str, Risk]:
        return {risk.id: risk for risk in self.risks}

    @cached_property
    def mitigation_by_id(self) -> dict[str, Mitigation]:
        return {mitigation.id: mitigation for mitigation in self.mitigations}

    @cached_property
    def gate_inputs(self) -> dict[str, tuple[str, ...]]:
        return {risk.id: risk.inputs for risk in self.risks if risk.gate}
