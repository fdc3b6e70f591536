"""Random requests, and their answers by trying every selection. It shares no code with the optimiser."""

from itertools import product

from hypothesis import strategies as st

import riskcore
from tests.riskcore import random_models


@st.composite
def flat_models(draw):
    """No trees, and more mitigations on each risk than a table takes, so that tangents are needed."""
    share, phases = st.sampled_from([0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.0]), ["design", "test"]
    risks = [{"id": f"r{n}", "likelihood": draw(share)} for n in range(3)]
    risks[0]["repair"] = {"test": {"cost": draw(st.sampled_from([0, 10]))}}
    kinds = st.sampled_from(["prevention"] * 4 + ["detection", "alleviation", "induction", "aggravation"])
    effects = [
        {
            "mitigation": f"m{m}",
            "risk": risk["id"],
            "kind": kind,
            "value": draw(share) + (kind == "aggravation"),
        }
        for m, risk in product(range(8), risks)
        if draw(st.integers(0, 4))
        for kind in [draw(kinds)]
    ]
    return {
        "format": "ddp/1",
        "phases": phases,
        "resources": [{"id": "mass"}, {"id": "cost"}],
        "objectives": [{"id": "o1", "weight": 3}, {"id": "o2"}],
        "risks": risks,
        "mitigations": [
            {
                "id": f"m{n}",
                "phase": draw(st.sampled_from(phases)),
                "costs": {key: draw(st.integers(0, 9)) for key in ("mass", "cost")},
            }
            for n in range(8)
        ],
        "impacts": [
            {"risk": risk["id"], "objective": o, "value": draw(share)} for risk in risks for o in ("o1", "o2")
        ],
        "effects": effects,
    }


@st.composite
def requests(draw, models=None):
    """The limits lie at or near those of some selection, so that they bind and can mostly be met."""
    data = draw(models or random_models.models() | flat_models())
    ids = [item["id"] for item in data["mitigations"]]
    for item in data["mitigations"]:
        if draw(st.integers(0, 5)) == 5:
            item["needs"] = [draw(st.sampled_from([key for key in ids if key != item["id"]]))]
        item["one_of"] = draw(st.sampled_from([[], [], [], [], ["a"], ["a", "b"], ["b"]]))
    evaluator = riskcore.Evaluator(riskcore.from_dict(data))
    some = evaluator.evaluate([key for key in ids if draw(st.booleans())])
    aim, slack = (
        draw(st.sampled_from(["attainment", "attainment", "loss", "cost"])),
        st.sampled_from([1, 1, 1.3, 0.8]),
    )
    goal = {"aim": aim, "resource": "cost"}
    goal["budget"] = {
        key: cost * draw(slack) for key, cost in some["cost"].items() if draw(st.integers(0, 3))
    }
    goal["floors"] = {
        key: min(1, row["attainment"] * draw(slack))
        for key, row in some["objectives"].items()
        if draw(st.integers(0, 3)) == 3
    }
    if aim == "cost":
        goal["target"] = min(1, some["attainment_share"] * draw(slack))
    return evaluator, goal


def keeps(result, model, goal):
    on = set(result["selection"])
    chosen = [item for item in model.mitigations if item.id in on]
    choices = [choice for item in chosen for choice in item.one_of]
    return (
        all(on.issuperset(item.needs) for item in chosen)
        and len(set(choices)) == len(choices)
        and all(result["cost"][key] <= most * (1 + 1e-12) for key, most in goal["budget"].items())
        and all(
            result["objectives"][key]["attainment"] >= least - 1e-12 for key, least in goal["floors"].items()
        )
        and result["attainment"] >= (goal.get("target", 0) - 1e-12) * result["total_weight"]
    )


def value_of(result, goal):
    """Lower is better."""
    shortfall = result["total_weight"] - result["attainment"]
    return {"attainment": shortfall, "loss": result["loss"], "cost": result["cost"]["cost"]}[goal["aim"]]


def allowed_results(evaluator, goal):
    ids = list(evaluator.model.mitigation_by_id)
    every = product([False, True], repeat=len(ids))
    results = (evaluator.evaluate([key for key, on in zip(ids, flags, strict=True) if on]) for flags in every)
    return [result for result in results if keeps(result, evaluator.model, goal)]


def optimum(evaluator, goal):
    return min((value_of(result, goal) for result in allowed_results(evaluator, goal)), default=None)
