"""A model's lists and the look-ups over them, before any check of how they fit together."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from riskcore.model.items import (
    Effect,
    Factor,
    Header,
    Impact,
    ListName,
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
    factors: tuple[Factor, ...]

    def by_key(self, name: ListName) -> Mapping[str, Any]:
        if name not in self._indexes:
            self._indexes[name] = {record.key: record for record in getattr(self, name)}
        return self._indexes[name]

    @cached_property
    def _indexes(self) -> dict[ListName, Mapping[str, Any]]:
        return {}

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
