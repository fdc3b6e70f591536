"""Small models, written briefly."""

from pathlib import Path

import pytest

import riskcore

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "lander.ddp.json"


def event(risk, likelihood, **fields):
    return {"id": risk, "likelihood": likelihood, **fields}


def gate(risk, kind, inputs, **fields):
    return {"id": risk, "gate": kind, "inputs": list(inputs), **fields}


def effect(mitigation, risk, kind, value):
    return {"mitigation": mitigation, "risk": risk, "kind": kind, "value": value}


def data_of(risks, effects=(), **fields):
    """The first risk threatens the objective "o", and each mitigation that an effect names is selected."""
    return {
        "format": "ddp/1",
        "objectives": [{"id": "o"}],
        "risks": risks,
        "mitigations": [{"id": key, "selected": True} for key in sorted({e["mitigation"] for e in effects})],
        "impacts": [{"risk": risks[0]["id"], "objective": "o", "value": 1}],
        "effects": list(effects),
        **fields,
    }


def evaluator_of(data):
    return riskcore.Evaluator(riskcore.from_dict(data))


def likelihoods(risks, effects=(), **fields):
    result = evaluator_of(data_of(risks, effects, **fields)).evaluate()
    return {risk: numbers["likelihood"] for risk, numbers in result["risks"].items()}


def refusal(action, *arguments):
    with pytest.raises(riskcore.ModelError) as caught:
        action(*arguments)
    return str(caught.value)


def assert_agrees(result, expected, path="result", **tolerance):
    """Every number in `expected` is in `result`, which may hold more."""
    if isinstance(expected, dict):
        for key, inner in expected.items():
            assert_agrees(result[key], inner, f"{path}.{key}", **tolerance)
    else:
        assert result == pytest.approx(expected, **tolerance), f"{path} is {result}, not {expected}"
