"""Sources that state a distribution outright. Each has a closed form for its mean and its quantiles."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import pairwise
from math import exp, log, sqrt
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import betaincinv, exprel, ndtr, ndtri

from riskcore.estimates.draws import Draws, Samples
from riskcore.estimates.source import Bounds, Source, Stated
from riskcore.validation.digits import number
from riskcore.validation.fields import Amount, Count, Name, Share

Scale = Literal["linear", "log"]
Positive = Annotated[Amount, Field(gt=0)]

Z_95 = float(ndtri(0.95))
OVERSHOOT = 0.1
MOST_KNOTS = 201


class Distribution(Stated, Source):
    @abstractmethod
    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples: ...

    def samples(self, draws: Draws, bounds: Bounds) -> Samples:
        return self.quantiles(draws.levels(), bounds)

    def _check_in_order(self, bounds: Bounds, *fields: str) -> None:
        for field in fields:
            value = getattr(self, field)
            if not bounds.least <= value <= bounds.most:
                edge = f"{bounds.least:g} or more" if value < bounds.least else f"{bounds.most:g} or less"
                raise ValueError(f'"{field}" must be {edge}, but is {value:g}.')
        for lower, upper in pairwise(fields):
            if (low := getattr(self, lower)) > (high := getattr(self, upper)):
                raise ValueError(f'"{lower}" ({low:g}) is above "{upper}" ({high:g}). Put them in order.')


class Uniform(Distribution):
    """Any value between two, each as likely as another."""

    kind: Literal["uniform"]
    low: Amount
    high: Amount

    def check(self, bounds: Bounds) -> None:
        self._check_in_order(bounds, "low", "high")

    def mean(self, bounds: Bounds) -> float:
        return (self.low + self.high) / 2

    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples:
        return self.low + (self.high - self.low) * levels

    def explanation(self) -> str:
        return f"Uniform from {number(self.low)} to {number(self.high)}"


class Triangular(Distribution):
    """The least, the most likely and the greatest value."""

    kind: Literal["triangular"]
    low: Amount
    mode: Amount
    high: Amount

    def check(self, bounds: Bounds) -> None:
        self._check_in_order(bounds, "low", "mode", "high")

    def mean(self, bounds: Bounds) -> float:
        return (self.low + self.mode + self.high) / 3

    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples:
        width, rise, fall = self.high - self.low, self.mode - self.low, self.high - self.mode
        rising = self.low + sqrt(width) * sqrt(rise) * np.sqrt(levels)
        falling = self.high - sqrt(width) * sqrt(fall) * np.sqrt(1 - levels)
        return np.where(levels * width < rise, rising, falling).clip(self.low, self.high)

    def explanation(self) -> str:
        return f"Triangular from {number(self.low)} to {number(self.high)}, most likely {number(self.mode)}"


class Beta(Distribution):
    """A beta distribution, stretched from `low` to `high`."""

    kind: Literal["beta"]
    a: Positive
    b: Positive
    low: Amount = 0.0
    high: Amount = 1.0

    def check(self, bounds: Bounds) -> None:
        self._check_in_order(bounds, "low", "high")

    def mean(self, bounds: Bounds) -> float:
        return self.low + (self.high - self.low) * self.a / (self.a + self.b)

    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples:
        return self.low + (self.high - self.low) * beta_quantiles(self.a, self.b, levels)

    def explanation(self) -> str:
        stretch = f" from {number(self.low)} to {number(self.high)}" * ((self.low, self.high) != (0, 1))
        return f"Beta({self.a:.6g}, {self.b:.6g}){stretch}"


def beta_quantiles(a: float, b: float, levels: Samples) -> Samples:
    # SciPy's root search can give up far out in a very sharp distribution, where the mean is as good.
    found: Samples = np.nan_to_num(betaincinv(a, b, levels), nan=a / (a + b))
    return found


class Lognormal(Distribution):
    """The error factor is the 95th percentile over the median. A value past a bound counts as that bound."""

    kind: Literal["lognormal"]
    median: Positive
    error_factor: Annotated[Amount, Field(ge=1, le=1e6)]

    def check(self, bounds: Bounds) -> None:
        self._check_in_order(bounds, "median")

    def mean(self, bounds: Bounds) -> float:
        if not (sigma := log(self.error_factor) / Z_95):
            return self.median
        low, high = ((log(edge) - log(self.median)) / sigma if edge else -np.inf for edge in bounds)
        between = self.median * exp(sigma**2 / 2) * (ndtr(high - sigma) - ndtr(low - sigma))
        return float(bounds.least * ndtr(low) + between + bounds.most * ndtr(-high))

    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples:
        values: Samples = self.median * np.exp(log(self.error_factor) / Z_95 * ndtri(levels))
        return values.clip(*bounds)

    def explanation(self) -> str:
        return f"Lognormal, with median {number(self.median)} and error factor {number(self.error_factor)}"


class _Piecewise(Distribution):
    """Its quantiles run straight from knot to knot, on its scale."""

    scale: Scale = "linear"

    @abstractmethod
    def knots(self, bounds: Bounds) -> tuple[Sequence[float], Sequence[float]]: ...

    def mean(self, bounds: Bounds) -> float:
        levels, values = map(np.array, self.knots(bounds))
        if self.scale == "log":
            means = values[1:] * exprel(-np.diff(np.log(values)))
        else:
            means = (values[:-1] + values[1:]) / 2
        return float(np.clip(np.diff(levels) @ means, values[0], values[-1]))

    def quantiles(self, levels: Samples, bounds: Bounds) -> Samples:
        return _between(levels, *self.knots(bounds), self.scale)


def _between(wanted: Samples, levels: Sequence[float], values: Sequence[float], scale: Scale) -> Samples:
    if scale == "linear":
        return np.asarray(np.interp(wanted, levels, values))
    return np.asarray(np.exp(np.interp(wanted, levels, np.log(values)))).clip(values[0], values[-1])


class Quantiles(_Piecewise):
    """The 5th, 50th and 95th percentiles. Each tail reaches a tenth of their range further."""

    kind: Literal["quantiles"]
    low: Amount
    median: Amount
    high: Amount

    def check(self, bounds: Bounds) -> None:
        self._check_in_order(bounds, "low", "median", "high")
        if self.scale == "log" and self.low < 1e-100:
            raise ValueError('on a log scale "low" must be above 0. Raise it, or use the linear scale.')

    def knots(self, bounds: Bounds) -> tuple[Sequence[float], Sequence[float]]:
        if self.scale == "log":
            reach = (self.high / self.low) ** OVERSHOOT
            least, most = self.low / reach, self.high * reach
        else:
            reach = (self.high - self.low) * OVERSHOOT
            least, most = self.low - reach, self.high + reach
        values = max(least, bounds.least), self.low, self.median, self.high, min(most, bounds.most)
        return (0, 0.05, 0.5, 0.95, 1), values

    def explanation(self) -> str:
        ends = f"90 % sure of {number(self.low)} to {number(self.high)}"
        return f"Best estimate {number(self.median)}, and {ends}{', on a log scale' * (self.scale == 'log')}"


class Pooled(_Piecewise):
    """The pooled judgement of a panel: the value at each level, from 0 to 1."""

    kind: Literal["pooled"]
    levels: tuple[Share, ...] = Field(min_length=2, max_length=MOST_KNOTS)
    values: tuple[Amount, ...] = Field(min_length=2, max_length=MOST_KNOTS)
    panel: Name = ""
    round: Count | None = None
    question: Name = ""
    basis: Name = Field("", description="Who was asked and how they were weighted, in a line.")

    @classmethod
    def through(cls, levels: Sequence[float], values: Sequence[float], **fields: Any) -> Self:
        """A longer curve keeps the knots that it would miss most."""
        at, height = np.clip(levels, 0, 1), np.array(values, float)
        at[[0, -1]] = 0, 1
        shape = np.log(height) if fields.get("scale") == "log" else height
        kept = list(range(len(at))) if len(at) <= MOST_KNOTS else [0, len(at) - 1]
        while len(kept) < MOST_KNOTS < len(at):
            missed = np.abs(np.interp(at, at[kept], shape[kept]) - shape)
            missed[kept] = -1
            kept = sorted([*kept, int(missed.argmax())])
        return cls(kind="pooled", levels=at[kept].tolist(), values=height[kept].tolist(), **fields)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.levels) != len(self.values) or (self.levels[0], self.levels[-1]) != (0, 1):
            raise ValueError('"levels" must run from 0 to 1, with one of the "values" for each.')
        if any(low > high for row in (self.levels, self.values) for low, high in pairwise(row)):
            raise ValueError('"levels" and "values" must never fall.')
        if self.scale == "log" and not self.values[0]:
            raise ValueError('on a log scale the "values" must be above 0.')
        return self

    def check(self, bounds: Bounds) -> None:
        if self.values[0] < bounds.least or self.values[-1] > bounds.most:
            raise ValueError(f'"values" must be from {bounds.least:g} to {bounds.most:g}.')

    def knots(self, bounds: Bounds) -> tuple[Sequence[float], Sequence[float]]:
        return self.levels, self.values

    def explanation(self) -> str:
        return f"Pooled from a panel of experts{self.basis and ': '}{self.basis}"
