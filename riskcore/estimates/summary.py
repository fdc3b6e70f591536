"""One source on its own, as a person would look at it."""

import numpy as np
from typing_extensions import TypedDict

from riskcore.estimates.distributions import Distribution
from riskcore.estimates.draws import Draws, Samples
from riskcore.estimates.source import Bounds, Source

_SAMPLES = 20_000


class SourceSummary(TypedDict):
    explanation: str
    mean: float
    p05: float
    p50: float
    p95: float


def quantiles(source: Source, bounds: Bounds, levels: Samples) -> Samples:
    if isinstance(source, Distribution):
        return source.quantiles(levels, bounds)
    return np.quantile(source.samples(Draws(_SAMPLES, 0), bounds), levels)


def summary(source: Source, bounds: Bounds) -> SourceSummary:
    p05, p50, p95 = quantiles(source, bounds, np.array([0.05, 0.5, 0.95])).tolist()
    return SourceSummary(
        explanation=source.explanation(), mean=source.mean(bounds), p05=p05, p50=p50, p95=p95
    )
