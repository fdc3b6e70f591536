"""The records of a model. Each checks its own fields; `rules` checks how they fit together."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from riskcore.estimates.derived import FormulaText
from riskcore.estimates.evidence.kinds import AnyData
from riskcore.estimates.networks.variable import Variable
from riskcore.model.sourced import Sourced
from riskcore.validation import limits
from riskcore.validation.errors import quoted
from riskcore.validation.fields import (
    Amount,
    Bands,
    Coordinate,
    Count,
    Day,
    EffectKind,
    Flag,
    GateKind,
    Id,
    Ids,
    Labels,
    MitigationKind,
    Name,
    Nature,
    Notes,
    Part,
    Share,
    State,
    Status,
)


class Word(Part):
    """A word that a workshop may type for a number."""

    word: Name = Field(min_length=1)
    value: Share


class Record(Part):
    key_fields: ClassVar[tuple[str, ...]] = ()

    @property
    def key(self) -> str:
        """What tells this record from the others of its list."""
        return "/".join([getattr(self, field) for field in self.key_fields])


class Header(Record):
    """What a model says of itself."""

    name: Name = Field("Untitled", min_length=1)
    notes: Notes = ""
    scale: tuple[Word, ...] = Field((), max_length=limits.MAX_SCALE_WORDS)
    likelihood_bands: Bands = Field((), description="The four edges of the 5×5 matrix's rows.")
    impact_bands: Bands = Field((), description="Those of its columns, as shares of the total weight.")
    mission_time: Amount = Field(limits.A_YEAR, description="In hours, for failure rates and formulas.")
    risk_limit: Share = Field(limits.RISK_LIMIT, gt=0, description="The most for one software scenario.")
    confidence: Share = Field(limits.CONFIDENCE, gt=0, lt=1, description="With which tests must show that.")

    @model_validator(mode="after")
    def _words_differ(self) -> Self:
        for word, count in Counter(entry.word.strip().casefold() for entry in self.scale).items():
            if count > 1:
                raise ValueError(f"the scale has the word {quoted(word)} twice. Remove one.")
        return self


class Named(Record):
    key_fields = ("id",)

    id: Id
    name: Name = Field("", description="The id, when left out.")

    @model_validator(mode="before")
    @classmethod
    def _name_defaults_to_id(cls, raw: Any) -> Any:
        if isinstance(raw, dict) and raw.get("name") in (None, ""):
            return {**raw, "name": raw["id"] if isinstance(raw.get("id"), str) else ""}
        return raw


class Phase(Named):
    """A stretch of the project. Mitigations act in the order of their phases."""


class Resource(Named):
    """Something that mitigations and repairs use up, such as money or mass."""

    unit: Name = ""


class Item(Named):
    folder: Name = Field("", description='A path such as "Avionics/Software".')
    owner: Name = ""
    notes: Notes = ""


class Objective(Item):
    """Something that the project must achieve."""

    weight: Amount = 1.0


class Risk(Sourced, Item):
    """A basic event with a likelihood, or a gate over other risks."""

    number_paths = ("likelihood", "repair/PHASE/RESOURCE")

    likelihood: Share | None = Field(None, description="Null is not yet estimated, and counts as 1.")
    gate: GateKind | None = None
    min: Count | None = Field(None, description='How many inputs an "atleast" gate needs.')
    inputs: tuple[Id, ...] = ()
    repair: Mapping[Id, Mapping[Id, Amount]] = Field({}, description="Cost by phase, then by resource.")
    nature: Nature | None = Field(None, description="What fails. Only that of a basic event counts.")

    @field_validator("repair")
    @classmethod
    def _without_empty_phases(cls, repair: Mapping[str, Any]) -> Mapping[str, Any]:
        return {phase: costs for phase, costs in repair.items() if costs}

    @model_validator(mode="after")
    def _is_an_event_or_a_gate(self) -> Self:
        if self.min is not None and self.gate != "atleast":
            raise ValueError('"min" belongs to an "atleast" gate only. Remove it or change the gate.')
        if self.gate is not None:
            self._check_gate()
        elif self.inputs:
            raise ValueError('has inputs but no "gate". Say how they combine, such as "or".')
        return self

    def _check_gate(self) -> None:
        count = len(self.inputs)
        if self.likelihood is not None:
            raise ValueError("a gate's likelihood comes from its inputs. Remove its own likelihood.")
        if self.repair:
            raise ValueError("repairs are made on basic events. Move this gate's repair costs to its causes.")
        if self.gate in ("true", "false") and count:
            raise ValueError(f"a house event is always {self.gate}, and takes no inputs. Remove them.")
        if self.gate == "not" and count > 1:
            raise ValueError(f'a "not" gate takes one input, but has {count}.')
        if self.gate == "atleast" and self.min is None:
            raise ValueError('an "atleast" gate needs "min", the number of inputs that must occur.')
        if self.min is not None and 0 < count < self.min:
            raise ValueError(f'"min" is {self.min}, but the gate has only {count} inputs.')
        if len(set(self.inputs)) < count:
            repeated = Counter(self.inputs).most_common(1)[0][0]
            raise ValueError(f"has the input {quoted(repeated)} twice. Remove one.")


class Mitigation(Sourced, Item):
    """Something that the project could buy or do to lower risk."""

    number_paths = ("costs/RESOURCE",)

    kind: MitigationKind = "prevention"
    phase: Id = Field(description="The first phase, when left out.")
    costs: Mapping[Id, Amount] = Field({}, description="Cost by resource.")
    selected: Flag = False
    status: Status = "optional"
    needs: Ids = Field(
        (), max_length=limits.MAX_NEEDS, description="Mitigations that a plan must have if it has this one."
    )
    one_of: Labels = Field((), description="Names of choices. A plan has at most one mitigation of each.")
    state: State = "proposed"
    due: Day | None = None


class Scenario(Named):
    """A named selection of mitigations."""

    selection: Ids = ()
    notes: Notes = ""


class Factor(Variable, Item):
    """Something that sways the risks, such as the team's experience: a node of a belief network."""

    at: tuple[Coordinate, Coordinate] | None = Field(None, description="Where it is drawn: across, down.")


class Evidence(Item):
    """A record of tests or of service, from which likelihoods can follow."""

    data: AnyData


class Function(Item):
    """Something critical that the software does."""

    entry_points: Ids = Field((), max_length=limits.MAX_ENTRY_POINTS, description="The risks where it fails.")


class Parameter(Named):
    """A value that formulas share, such as the failure rate of one make of pump."""

    formula: FormulaText
    unit: Name = ""
    notes: Notes = ""


class CommonCause(Named):
    """Basic events that can fail together. Each member's own likelihood is its total."""

    model: Literal["beta", "mgl", "alpha", "phi"] = "beta"
    members: Ids = Field(max_length=limits.MAX_BETA_MEMBERS)
    factors: tuple[Share, ...] = Field(
        description="beta: one. mgl: for 2 members and up. Others: for 1 and up."
    )
    notes: Notes = ""

    @model_validator(mode="after")
    def _factors_suit_members(self) -> Self:
        count = len(self.members)
        needed = {"beta": 1, "mgl": count - 1}.get(self.model, count)
        if count < 2:
            raise ValueError("needs at least two members.")
        if count > limits.MAX_MEMBERS and self.model != "beta":
            raise ValueError(
                f"has {count} members, but only the beta model takes more than {limits.MAX_MEMBERS}."
            )
        if len(self.factors) != needed:
            raise ValueError(
                f"has {len(self.factors)} factors, but {self.model} for {count} members takes {needed}."
            )
        if self.model == "alpha" and not any(self.factors):
            raise ValueError("its alpha factors are all 0.")
        if self.model == "phi" and abs(sum(self.factors) - 1) > 1e-4:
            raise ValueError(f"its phi factors add up to {sum(self.factors):g}, and not to 1.")
        return self


class Pivot(Named):
    """A question that an event tree asks, answered by whether a risk occurs."""

    risk: Id | None = None


class Step(Part):
    pivot: Id
    occurs: Flag = Field(description="False is the success branch.")
    risk: Id | None = Field(None, description="In place of the pivot's own, on this branch.")
    label: Name = ""


class EventSequence(Part):
    steps: tuple[Step, ...] = ()
    end_state: Id | None = Field(None, description='A risk whose gate is "end_state".')


class EventTree(Item):
    """What can follow an initiator. An end state occurs if any sequence that leads to it does."""

    initiator: Id | None = Field(None, description="A risk. Null is certain.")
    pivots: tuple[Pivot, ...] = Field((), max_length=limits.MAX_PIVOTS)
    sequences: tuple[EventSequence, ...] = Field((), max_length=limits.MAX_SEQUENCES)

    @model_validator(mode="after")
    def _steps_follow_pivots(self) -> Self:
        place = {pivot.id: number for number, pivot in enumerate(self.pivots)}
        if len(place) < len(self.pivots):
            raise ValueError("two of its pivots have the same id. Give each its own.")
        for number, sequence in enumerate(self.sequences, 1):
            if unknown := [step.pivot for step in sequence.steps if step.pivot not in place]:
                raise ValueError(
                    f"its sequence {number} has a step at {quoted(unknown[0])}, which is not a pivot."
                )
            if any(place[one.pivot] >= place[next_.pivot] for one, next_ in pairwise(sequence.steps)):
                raise ValueError(
                    f"the steps of its sequence {number} must follow the pivots' order, each once."
                )
        return self

    def conditions(self, sequence: EventSequence) -> list[tuple[str, bool]]:
        """The risks that must occur, and those that must not."""
        own = {pivot.id: pivot.risk for pivot in self.pivots}
        asked = [(self.initiator, True), *((s.risk or own[s.pivot], s.occurs) for s in sequence.steps)]
        return [(risk, occurs) for risk, occurs in asked if risk]

    @property
    def tied_risks(self) -> set[str]:
        steps = (step.risk for sequence in self.sequences for step in sequence.steps)
        return {risk for risk in (self.initiator, *(pivot.risk for pivot in self.pivots), *steps) if risk}


class Impact(Sourced, Record):
    """The share of an objective that is lost if a risk occurs."""

    key_fields = ("risk", "objective")
    number_paths = ("value",)

    risk: Id
    objective: Id
    value: Share
    notes: Notes = ""


class Effect(Sourced, Record):
    """What a mitigation does to a risk."""

    key_fields = ("mitigation", "risk", "kind")
    number_paths = ("value",)

    mitigation: Id
    risk: Id
    kind: EffectKind = Field(description="The mitigation's kind, when left out.")
    value: Amount = Field(description="0 to 1; for an aggravation, 1 or more.")
    notes: Notes = ""

    @model_validator(mode="after")
    def _value_suits_kind(self) -> Self:
        if self.kind == "aggravation" and self.value < 1:
            raise ValueError(f"an aggravation's value must be 1 or more, but is {self.value}.")
        if self.kind != "aggravation" and self.value > 1:
            raise ValueError(f"the value of this {self.kind} must be from 0 to 1, but is {self.value}.")
        return self


ListName = Literal[
    "phases",
    "resources",
    "objectives",
    "risks",
    "mitigations",
    "impacts",
    "effects",
    "scenarios",
    "factors",
    "parameters",
    "common_causes",
    "event_trees",
    "evidence",
    "functions",
]

# In the order of storage: a record's row refers only to its own list and to those before it.
LISTS: dict[ListName, type[Record]] = {
    "phases": Phase,
    "resources": Resource,
    "objectives": Objective,
    "risks": Risk,
    "mitigations": Mitigation,
    "impacts": Impact,
    "effects": Effect,
    "scenarios": Scenario,
    "factors": Factor,
    "parameters": Parameter,
    "common_causes": CommonCause,
    "event_trees": EventTree,
    "evidence": Evidence,
    "functions": Function,
}
# Most models have none of these, and files leave them out then.
OPTIONAL_LISTS = tuple(LISTS)[tuple(LISTS).index("scenarios") :]
