"""Sources that lean on what the whole model shares: its mission time, parameters and evidence."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from math import expm1, log
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field
from scipy.special import ndtri

from riskcore.estimates import formulas
from riskcore.estimates.distributions import Z_95
from riskcore.estimates.draws import Draws, Samples
from riskcore.estimates.evidence.data import WHOLE, Data, Use
from riskcore.estimates.networks.belief import Belief
from riskcore.estimates.networks.network import Networks
from riskcore.estimates.networks.variable import no_such_state
from riskcore.estimates.source import Bounds, Source, Stated
from riskcore.validation.digits import number
from riskcore.validation.errors import quoted, suggestion
from riskcore.validation.fields import Amount, Id, Label, Name, Notes


def _readable(text: str) -> str:
    formulas.parse(text)
    return text


FormulaText = Annotated[Notes, AfterValidator(_readable)]


@dataclass(frozen=True, eq=False)
class Shared:
    mission_time: float
    scope: formulas.Scope
    evidence: Mapping[str, tuple[str, Data]]  # each with its name
    networks: Networks


class Derived(Stated):
    @abstractmethod
    def resolved(self, shared: Shared) -> Source: ...

    def leans_on(self) -> tuple[str, str] | None:
        """A list and an id. If that item is deleted, the number stays without this source."""
        return None


class FailureRate(Derived):
    """The chance of a failure within some hours, at a constant rate."""

    kind: Literal["rate"]
    rate: Amount = Field(description="The mean, in failures per hour.")
    error_factor: Annotated[Amount, Field(ge=1, le=1e6)] = Field(1.0, description="Of a lognormal rate.")
    time: Amount | None = Field(None, description="In hours. The model's mission time, when null.")

    def resolved(self, shared: Shared) -> Source:
        return _Exposure(self, shared.mission_time if self.time is None else self.time)


@dataclass(frozen=True)
class _Exposure(Source):
    stated: FailureRate
    hours: float

    def mean(self, bounds: Bounds) -> float:
        """At the mean rate, as fault tree tools take it."""
        return -expm1(-self.stated.rate * self.hours)

    def samples(self, draws: Draws, bounds: Bounds) -> Samples:
        sigma = log(self.stated.error_factor) / Z_95
        rates = self.stated.rate * np.exp(sigma * ndtri(draws.levels()) - sigma**2 / 2)
        return np.asarray(-np.expm1(-rates * self.hours))

    def explanation(self) -> str:
        factor, whose = self.stated.error_factor, "the mission's " * (self.stated.time is None)
        doubt = f", with error factor {number(factor)}," * (factor > 1)
        return f"{number(self.stated.rate)} failures per hour{doubt} over {whose}{self.hours:,g} hours"


class Formula(Derived):
    """A formula over the model's parameters. Numbers that share a parameter share its draws."""

    kind: Literal["formula"]
    formula: FormulaText

    def resolved(self, shared: Shared) -> Source:
        return _Calculation(self.formula, shared.scope)


@dataclass(frozen=True)
class _Calculation(Source):
    text: str
    scope: formulas.Scope

    def mean(self, bounds: Bounds) -> float:
        return self.scope.value(self.text)

    def samples(self, draws: Draws, bounds: Bounds) -> Samples:
        return np.broadcast_to(self.scope.samples(self.text, draws), draws.size).clip(*bounds)

    def explanation(self) -> str:
        return f"From the formula {self.text}"


class FromEvidence(Derived):
    """An estimate from an item of the model's evidence. Parts of one item are sampled together."""

    kind: Literal["evidence"]
    evidence: Id
    part: Name = Field(WHOLE, description="A mode's id, or a kind of count. The whole, when empty.")

    def check(self, bounds: Bounds) -> None:
        if bounds.most != 1:
            raise ValueError("evidence gives a probability, which this number is not.")

    def resolved(self, shared: Shared) -> Source:
        if (key := self.evidence) not in shared.evidence:
            raise ValueError(f"there is no evidence {quoted(key)}.{suggestion(key, shared.evidence)}")
        name, data = shared.evidence[key]
        return data.source(Use(key, name, self.part, shared.mission_time))

    def leans_on(self) -> tuple[str, str]:
        return "evidence", self.evidence


class FromNetwork(Derived):
    """The chance that a factor is in a state, given all that is observed in its belief network."""

    kind: Literal["network"]
    factor: Id
    state: Label

    def resolved(self, shared: Shared) -> Belief:
        variables = shared.networks.variables
        if self.factor not in variables:
            raise ValueError(f"there is no factor {quoted(self.factor)}.{suggestion(self.factor, variables)}")
        if self.state not in (states := variables[self.factor].states):
            raise ValueError(f"the factor {quoted(self.factor)} {no_such_state(self.state, states)}")
        return Belief(shared.networks, self.factor, self.state)

    def leans_on(self) -> tuple[str, str]:
        return "factors", self.factor
