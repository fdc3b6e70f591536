"""10,000 samples of jpl-5 with every number uncertain, beside SciPy drawing the same by inverse transform."""

import json
import sys
import tracemalloc
from math import log
from typing import Any

import numpy as np
from scipy import stats

import riskcore
from benchmarks.generated import KINDS, with_every_number_uncertain
from benchmarks.report import reference_path, seconds, verdict
from riskcore.model.numbers import with_sources

SAMPLES = 10_000


def draw_with_scipy(model: riskcore.Model) -> None:
    rng = np.random.default_rng(0)
    source: Any
    for number, source in with_sources(model):
        levels = (rng.permutation(SAMPLES) + rng.random(SAMPLES)) / SAMPLES
        if source.kind == "quantiles":
            np.interp(levels, *source.knots(number.bounds_in(model)))  # SciPy has no faster form of it
        elif source.kind == "lognormal":
            stats.lognorm.ppf(levels, log(source.error_factor) / 1.645, scale=source.median)
        else:
            width = source.high - source.low
            shape = {"beta": lambda s: (s.a, s.b), "triangular": lambda s: (0.5,), "uniform": lambda s: ()}
            family = {"beta": stats.beta, "triangular": stats.triang, "uniform": stats.uniform}[source.kind]
            family.ppf(levels, *shape[source.kind](source), source.low, width)  # type: ignore[no-untyped-call]


def peak_megabytes(evaluator: riskcore.Evaluator, samples: int) -> float:
    tracemalloc.start()
    evaluator.uncertainty("all", samples=samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare(data: dict[str, Any], kinds: tuple[str, ...]) -> bool:
    model = riskcore.from_dict(with_every_number_uncertain(data, kinds))
    evaluator = riskcore.Evaluator(model)
    pairs = [
        (
            seconds(lambda: evaluator.uncertainty("all", samples=SAMPLES)),
            seconds(lambda: draw_with_scipy(model)),
        )
        for _ in range(3)
    ]
    ours, theirs = np.min(pairs, axis=0)
    return verdict(
        f"{', '.join(kinds)}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f}×",
        "3×",
        ours <= 3 * theirs,
    )


def main() -> int:
    data = riskcore.to_dict(riskcore.from_dict(json.loads(reference_path("ddp/jpl-5.ddp.json").read_bytes())))
    met = [compare(data, kinds) for kinds in (KINDS, ("lognormal",), ("triangular",), ("uniform",))]
    evaluator = riskcore.Evaluator(riskcore.from_dict(with_every_number_uncertain(data, ("uniform",))))
    usual, most = peak_megabytes(evaluator, SAMPLES), peak_megabytes(evaluator, 10 * SAMPLES)
    met.append(
        verdict(f"peak {usual:.0f} MB, and {most:.0f} MB for ten times the samples", "200 MB", most <= 200)
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
