"""The JSON Schema of the model file, made from the classes that read it."""

import json
from typing import Any, Literal

from pydantic import ConfigDict, Field

from riskcore.model.items import (
    CommonCause,
    Effect,
    EventTree,
    Evidence,
    Factor,
    Function,
    Header,
    Impact,
    Mitigation,
    Objective,
    Parameter,
    Phase,
    Resource,
    Risk,
    Scenario,
)
from riskcore.validation import limits
from riskcore.validation.fields import Id

_MOST = limits.MAX_ITEMS


class ModelFile(Header):
    """A DDP model. Reading also checks what a schema cannot: references, cycles and where effects go."""

    model_config = ConfigDict(title="DDP model file", json_schema_serialization_defaults_required=False)

    format: Literal["ddp/1"]
    schema_address: str = Field("", alias="$schema", description="For editors. Reading ignores it.")
    phases: list[Id | Phase] = Field(["project"], min_length=1, max_length=_MOST["phases"])
    resources: list[Resource] = Field(
        [Resource(id="cost", name="cost")], min_length=1, max_length=_MOST["resources"]
    )
    objectives: list[Objective] = Field([], max_length=_MOST["objectives"])
    risks: list[Risk] = Field([], max_length=_MOST["risks"])
    mitigations: list[Mitigation] = Field([], max_length=_MOST["mitigations"])
    impacts: list[Impact] = Field([], max_length=limits.MAX_LINKS)
    effects: list[Effect] = Field([], max_length=limits.MAX_LINKS)
    scenarios: list[Scenario] = Field([], max_length=_MOST["scenarios"])
    factors: list[Factor] = Field([], max_length=_MOST["factors"])
    parameters: list[Parameter] = Field([], max_length=_MOST["parameters"])
    common_causes: list[CommonCause] = Field([], max_length=_MOST["common_causes"])
    event_trees: list[EventTree] = Field([], max_length=_MOST["event_trees"])
    evidence: list[Evidence] = Field([], max_length=_MOST["evidence"])
    functions: list[Function] = Field([], max_length=_MOST["functions"])


def allow_defaults(definitions: dict[str, Any]) -> None:
    """Marks as optional the fields whose defaults come from other records, or from a source."""
    for name, field in (
        ("Mitigation", "phase"),
        ("Effect", "kind"),
        ("Effect", "value"),
        ("Impact", "value"),
    ):
        for candidate in (name, f"{name}-Input"):
            if candidate in definitions and "notes" not in definitions[candidate]["required"]:
                definitions[candidate]["required"].remove(field)


def json_schema() -> dict[str, Any]:
    schema = ModelFile.model_json_schema()
    allow_defaults(schema["$defs"])
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
