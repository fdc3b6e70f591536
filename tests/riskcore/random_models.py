"""Hypothesis strategies for valid models that are small enough to enumerate."""

from hypothesis import settings
from hypothesis import strategies as st

ORDINARY = st.integers(1, 99).map(lambda percent: percent / 100)
LIKELIHOODS = st.one_of(ORDINARY, ORDINARY, st.sampled_from([0.0, 1.0, None, 1e-9, 1e-200, 0.999]))
VALUES = st.one_of(ORDINARY, ORDINARY, st.sampled_from([0.0, 1.0, 1e-4, 0.9999]))
AMOUNTS = st.sampled_from([1, 0, 2.5, 40])
RESOURCES = ["mass", "cost"]


def repeatable(examples):
    return settings(max_examples=examples)


def _some(draw, items, fewest, most):
    """Drawing the count first makes long lists as likely as short ones."""
    count = draw(st.sampled_from(range(min(fewest, len(items)), min(most, len(items)) + 1)))
    return draw(st.permutations(items))[:count]


def _costs(draw):
    return {resource: draw(AMOUNTS) for resource in _some(draw, RESOURCES, 0, 2)}


def _risks(draw, phases):
    """Any earlier risk may feed a gate, so both events and gates get shared."""
    risks = [
        {
            "id": f"e{number}",
            "likelihood": draw(LIKELIHOODS),
            "repair": {phase: _costs(draw) for phase in _some(draw, phases, 0, 3)},
        }
        for number in range(draw(st.sampled_from([4, 5, 3, 6, 1])))
    ]
    for number in range(draw(st.sampled_from([3, 4, 5, 6, 1, 0]))):
        kind = draw(st.sampled_from(["or", "and", "atleast", "or", "atleast", "and", "xor", "not"]))
        count = draw(st.sampled_from([2, 3, 2, 3, 4, 5, 1, 0]))
        count = min(count, 1) if kind == "not" else count
        inputs = _some(draw, [risk["id"] for risk in risks], count, count)
        needs = {"min": draw(st.integers(1, max(1, len(inputs))))} if kind == "atleast" else {}
        risks.append({"id": f"g{number}", "gate": kind, "inputs": inputs, **needs})
    return risks


def _effects(draw, risks, mitigations):
    negated = set()
    for risk in risks:
        if risk.get("gate") in ("not", "xor") or negated.intersection(risk.get("inputs", [])):
            negated.add(risk["id"])
    every = [risk["id"] for risk in risks]
    events = [risk["id"] for risk in risks if "gate" not in risk]
    gates = [risk for risk in reversed(every) if risk not in negated and risk not in events] or events
    places = [
        *[("detection", gates)] * 3,
        *[(kind, events) for kind in ("detection", "prevention", "induction")],
        *[(kind, every) for kind in ("alleviation", "aggravation")],
    ]
    values = {}
    for mitigation in mitigations:
        for kind, allowed in _some(draw, places, 1, 4):
            value = draw(VALUES) + (kind == "aggravation")
            values[mitigation["id"], draw(st.sampled_from(allowed)), kind] = value
    return [{"mitigation": m, "risk": r, "kind": kind, "value": v} for (m, r, kind), v in values.items()]


@st.composite
def models(draw):
    phases = _some(draw, ["design", "build", "test"], 1, 3)
    risks = _risks(draw, phases)
    objectives = [{"id": key, "weight": draw(AMOUNTS)} for key in _some(draw, ["o1", "o2", "o3"], 1, 3)]
    mitigations = [
        {
            "id": key,
            "phase": draw(st.sampled_from(phases)),
            "costs": _costs(draw),
            "selected": draw(st.sampled_from([True, True, True, False])),
            "status": draw(st.sampled_from([*["optional"] * 6, "required", "excluded"])),
        }
        for key in _some(draw, ["m1", "m2", "m3", "m4", "m5"], 2, 5)
    ]
    pairs = [(risk["id"], objective["id"]) for risk in reversed(risks) for objective in objectives]
    return {
        "format": "ddp/1",
        "phases": phases,
        "resources": [{"id": resource} for resource in RESOURCES],
        "objectives": objectives,
        "risks": risks,
        "mitigations": mitigations,
        "impacts": [{"risk": r, "objective": o, "value": draw(VALUES)} for r, o in _some(draw, pairs, 1, 6)],
        "effects": _effects(draw, risks, mitigations),
    }


def selected(data):
    return [mitigation["id"] for mitigation in data["mitigations"] if mitigation["selected"]]
