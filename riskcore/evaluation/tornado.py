"""How far each single estimate moves the result."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from riskcore.evaluation import batch
from riskcore.evaluation.compiled import Compiled, term
from riskcore.evaluation.results import Result
from riskcore.model import graph
from riskcore.model.items import Effect
from riskcore.model.lists import Lists
from riskcore.model.model import Model
from riskcore.validation import limits

Measure = Literal["attainment_share", "loss"]
MOST_SWINGS = 25
_MOST_CELLS = 12_000_000


class Swing(TypedDict):
    list: Literal["risks", "impacts", "effects"]
    key: str
    name: str
    estimate: float
    ends: tuple[float, float]  # its low and high values
    results: tuple[float, float]  # the measure at each


class Tornado(TypedDict):
    measure: Measure
    base: float
    swings: list[Swing]
    tried: int
    estimates: int


def _ends(value: float, spread: float, *, is_factor: bool = False) -> tuple[float, float]:
    if is_factor:
        return 1 + (value - 1) * (1 - spread), 1 + (value - 1) * (1 + spread)
    return value * (1 - spread), min(1.0, value * (1 + spread))


def of(model: Model, now: Result, spread: float, measure: Measure) -> Tornado:
    """Moves each likelihood, impact and effect down and up by `spread` of itself, the others staying put."""
    selected = set(now["selection"])
    effects = [e for e in model.effects if e.mitigation in selected and e.value != (e.kind == "aggravation")]
    events = [risk.id for risk in model.risks if not risk.gate and risk.likelihood != 0]
    estimates = len(events) + len(effects)
    # A very large model tries those under its largest losses.
    most = max(50, _MOST_CELLS // (len(model.risks) + len(effects) + 1) // 4)
    by_loss = sorted(model.risk_by_id, key=lambda risk: -now["risks"][risk]["loss"])
    rank = {risk: number for number, risk in enumerate(graph.inputs_first(model.gate_inputs, by_loss))}
    effects.sort(key=lambda effect: rank[effect.risk])
    events.sort(key=rank.__getitem__)
    swings = [*_of_impacts(model, now, spread, measure)]
    estimates += len(swings)
    swings += _of_the_engine(model, events[:most], effects, min(most, len(effects)), spread, measure)
    base = now[measure]
    moving = [swing for swing in swings if abs(swing["results"][1] - swing["results"][0]) > 1e-12 * abs(base)]
    moving.sort(key=lambda swing: -abs(swing["results"][1] - swing["results"][0]))
    return Tornado(
        measure=measure, base=base, swings=moving[:MOST_SWINGS], tried=len(swings), estimates=estimates
    )


def _of_impacts(model: Model, now: Result, spread: float, measure: Measure) -> Iterator[Swing]:
    for impact in (impact for impact in model.impacts if impact.value):
        risk, objective = now["risks"][impact.risk], model.objective_by_id[impact.objective]
        ends, at_risk = _ends(impact.value, spread), now["objectives"][objective.id]["at_risk"]
        changes = [(end - impact.value) * risk["likelihood"] * risk["severity"] for end in ends]
        if measure != "loss":
            changes = [(min(1, at_risk) - min(1, at_risk + c)) / (now["total_weight"] or 1) for c in changes]
        low, high = (now[measure] + objective.weight * change for change in changes)
        name = f"Impact of {model.risk_by_id[impact.risk].name} on {objective.name}"
        yield Swing(
            list="impacts", key=impact.key, name=name, estimate=impact.value, ends=ends, results=(low, high)
        )


def _of_the_engine(
    model: Model,
    events: Sequence[str],
    effects: Sequence[Effect],
    varied: int,
    spread: float,
    measure: Measure,
) -> list[Swing]:
    """Each effect gets a mitigation of its own, which the batch then turns on by more or less than 1."""
    owners = [
        model.mitigation_by_id[e.mitigation].model_copy(update={"id": f"e{n}"}) for n, e in enumerate(effects)
    ]
    own = tuple(effect.model_copy(update={"mitigation": f"e{n}"}) for n, effect in enumerate(effects))
    lists = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    lists |= {"mitigations": tuple(owners), "effects": own}
    compiled = Compiled(Lists(**lists), limits.MAX_DIAGRAM_NODES)
    swings, tries = [], []
    for event in events:
        value = float(compiled.a_priori[compiled.risk_row[event]])
        name, ends = f"Likelihood of {model.risk_by_id[event].name}", _ends(value, spread)
        swings.append(Swing(list="risks", key=event, name=name, estimate=value, ends=ends, results=(0, 0)))
        tries += [(compiled.risk_row[event], end) for end in ends]
    for number, effect in enumerate(effects[:varied]):
        ends = _ends(effect.value, spread, is_factor=effect.kind == "aggravation")
        name = f"{owners[number].name} on {model.risk_by_id[effect.risk].name} ({effect.kind})"
        swings.append(
            Swing(list="effects", key=effect.key, name=name, estimate=effect.value, ends=ends, results=(0, 0))
        )
        row = len(compiled.a_priori) + compiled.mitigation_row[f"e{number}"]
        tries += [(row, term(effect.model_copy(update={"value": end})) / term(effect)) for end in ends]

    usual, results = np.r_[compiled.a_priori, np.ones(len(effects))], []
    for part in batch.chunks(compiled, len(tries)):
        columns = np.repeat(usual[:, None], len(tries[part]), axis=1)
        for column, (row, value) in enumerate(tries[part]):
            columns[row, column] = value
        a_priori, strengths = np.split(columns, [len(compiled.a_priori)])
        totals = batch.totals(compiled, strengths, batch.risk_state(compiled, strengths, a_priori=a_priori))
        results += (
            totals.loss if measure == "loss" else totals.attainment / (compiled.total_weight or 1)
        ).tolist()
    return [{**swing, "results": (results[2 * n], results[2 * n + 1])} for n, swing in enumerate(swings)]
