import pytest

from riskcore import ModelError, from_dict
from tests.riskcore.samples import data_of, effect, event, gate, refusal

A, B = event("a", 0.5), event("b", 0.5)
TREE = [gate("top", "or", "ab"), A, B]
IMPACT = {"risk": "a", "objective": "o", "value": 1}


def test_a_cycle_is_shown_as_a_path():
    risks = [gate("top", "or", "g"), gate("g", "or", "ah"), gate("h", "and", "g"), A]
    assert refusal(from_dict, data_of(risks)) == (
        'Risk "g": is its own cause, through the cycle g → h → g. Remove one of these inputs.'
    )


def test_a_long_cycle_is_shown_by_its_ends():
    message = refusal(from_dict, data_of([gate(f"g{n}", "or", [f"g{(n + 1) % 5000}"]) for n in range(5000)]))
    assert "g0 → g1" in message and "g4999 → g0" in message and len(message) < 500


@pytest.mark.parametrize(
    ("risk", "message"),
    [
        (event("r", float("nan")), 'Risk "r", likelihood: must be a finite number, but is NaN.'),
        (event("r", float("inf")), 'Risk "r", likelihood: must be a finite number, but is infinite.'),
        (event("r", 1.5, name="Reset"), 'Risk "Reset" (r), likelihood: must be 1 or less, but is 1.5.'),
        (event("r", -0.1), 'Risk "r", likelihood: must be 0 or more, but is -0.1.'),
        (event("r", "0.5"), 'Risk "r", likelihood: must be a number, but is the text "0.5".'),
        (event("r", True), 'Risk "r", likelihood: must be a number, but is true.'),
        (event("r", 1, nmae="x"), 'Risk "r": unknown field "nmae". Did you mean "name"?'),
        (event("r", 1, name="a\0b"), "name: holds a NUL character"),
        (event("r", 1, name="\ud800"), "name: must be valid Unicode text"),
        (event("r", 1, inputs=["a"]), 'Risk "r": has inputs but no "gate".'),
        (event("r", 1, repair={"later": {"cost": 1}}), 'Risk "r", repair: there is no phase "later".'),
        (event("r", 1, repair={"project": {"time": 1}}), 'Risk "r", repair: there is no resource "time".'),
        (event("all", 1), 'id: "all" is reserved for selections.'),
        (event("a b", 1), 'id: "a b" is not an id.'),
        (event("a.", 1), 'id: "a." is not an id.'),
        (event("r\n", 1), r'id: "r\n" is not an id.'),
        ({"likelihood": 1}, "Risk number 3, id: is missing."),
        ("r", 'Risk number 3: must be an object, but is the text "r".'),
        (A, 'Risk "a": is repeated: it appears 2 times.'),
        (gate("g", "or", "az"), 'Risk "g", inputs: there is no risk "z".'),
        (gate("g", "or", "g"), "through the cycle g → g"),
        (gate("g", "or", "aa"), 'Risk "g": has the input "a" twice.'),
        (gate("g", "nand", "ab"), 'Risk "g", gate: must be "and", "or", "atleast", "not", "xor", "true"'),
        (gate("g", "not", "ab"), 'Risk "g": a "not" gate takes one input, but has 2.'),
        (gate("g", "atleast", "ab"), 'Risk "g": an "atleast" gate needs "min"'),
        (gate("g", "atleast", "ab", min=3), 'Risk "g": "min" is 3, but the gate has only 2 inputs.'),
        (gate("g", "or", "ab", min=1), 'Risk "g": "min" belongs to an "atleast" gate only.'),
        (gate("g", "or", "ab", likelihood=0.5), "a gate's likelihood comes from its inputs"),
        (gate("g", "or", "ab", repair={"project": {"cost": 1}}), "repairs are made on basic events"),
    ],
)
def test_a_bad_risk_is_named_with_the_cause(risk, message):
    assert message in refusal(from_dict, data_of([A, B, risk]))


@pytest.mark.parametrize(
    ("risk", "kind", "value", "cause"),
    [
        ("top", "prevention", 0.5, 'prevention acts on basic events only, and "top" is a gate.'),
        ("top", "induction", 0.5, 'induction acts on basic events only, and "top" is a gate.'),
        ("over", "detection", 0.5, 'detection cannot pass the "xor" gate "odd".'),
        ("tip", "detection", 0.5, 'there is no risk "tip". Did you mean "top"?'),
        ("a", "detection", 1.5, "must be from 0 to 1, but is 1.5."),
        ("a", "aggravation", 0.5, "must be 1 or more, but is 0.5."),
        ("a", "aggravation", float("nan"), "must be a finite number, but is NaN."),
    ],
)
def test_a_bad_effect_is_named_with_the_cause(risk, kind, value, cause):
    risks = [*TREE, gate("odd", "xor", "ab"), gate("over", "or", ["odd"])]
    message = refusal(from_dict, data_of(risks, [effect("m", risk, kind, value)]))
    assert message.startswith(f'Effect of "m" on "{risk}"') and cause in message


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"format": "ddp/2"}, '"ddp/2" is newer than "ddp/1", which this version reads. Upgrade'),
        ({"format": None}, "The model, format: is missing."),
        ({"format": 1}, 'The model, format: must be "ddp/1", but is 1.'),
        ({"risk": []}, 'The model: unknown field "risk". Did you mean "risks"?'),
        ({"risks": {}}, "The model, risks: must be a list, but is an object."),
        ({"phases": []}, "The model: needs at least one phase."),
        ({"objectives": [{"id": "o", "weight": -1}]}, 'Objective "o", weight: must be 0 or more'),
        ({"objectives": []}, 'Impact of "a" on "o", objective: there is no objective "o".'),
        ({"impacts": [IMPACT, IMPACT]}, 'Impact of "a" on "o": is repeated'),
        ({"effects": [{"mitigation": "x", "risk": "a", "value": 1}]}, 'there is no mitigation "x".'),
        ({"effects": [effect("m", "a", "detection", 1)] * 2}, 'Effect of "m" on "a": is repeated'),
        ({"mitigations": [{"id": "m", "phase": "x"}]}, 'Mitigation "m", phase: there is no phase "x".'),
        (
            {"mitigations": [{"id": "m", "costs": {"x": 1}}]},
            'Mitigation "m", costs: there is no resource "x".',
        ),
        ({"mitigations": [{"id": "m", "selected": 1}]}, "selected: must be true or false, but is 1."),
        ({"scale": [{"word": "Low", "value": 0}, {"word": "low", "value": 1}]}, 'the word "low" twice'),
    ],
)
def test_a_bad_model_is_refused_with_the_place_and_the_cause(fields, message):
    assert message in refusal(from_dict, data_of([A]) | fields)


def test_only_the_first_twenty_problems_are_reported():
    with pytest.raises(ModelError) as caught:
        from_dict(data_of([event(f"r{n}", 2) for n in range(100)]))
    assert [problem.place for problem in caught.value.problems] == [
        f'Risk "r{n}", likelihood' for n in range(20)
    ]


@pytest.mark.parametrize("junk", [None, True, -1, 10**400, "", "?", [], [[]], {}, {"?": {}}])
def test_junk_in_any_field_is_read_or_refused_and_never_crashes(junk):
    data = data_of([gate("top", "atleast", "ab", min=1), A, B], [effect("m", "a", "detection", 0.5)])
    data["mitigations"] = [{"id": "m", "kind": "detection", "phase": "project", "costs": {}}]
    variants = [data | {field: junk} for field in [*data, "name", "phases", "resources", "scale"]]
    for name, records in data.items():
        if isinstance(records, list):
            variants += [data | {name: [records[0] | {field: junk}, *records[1:]]} for field in records[0]]
    refused = 0
    for variant in variants:
        try:
            from_dict(variant)
        except ModelError:
            refused += 1
    assert refused > len(variants) / 2
