from dataclasses import FrozenInstanceError

import pytest
from pydantic import ValidationError

from riskcore import from_dict
from tests.riskcore.samples import data_of, effect, event, gate, likelihoods


def test_what_is_left_out_takes_its_default():
    model = from_dict(
        {
            "format": "ddp/1",
            "objectives": [{"id": "o"}],
            "risks": [{"id": "a"}],
            "mitigations": [{"id": "plain"}, {"id": "test", "kind": "detection"}],
            "effects": [{"mitigation": key, "risk": "a", "value": 1} for key in ("plain", "test")],
        }
    )
    plain = model.mitigations[0]
    assert (model.phases[0].id, model.resources[0].id) == ("project", "cost")
    assert (model.objectives[0].name, model.objectives[0].weight, model.risks[0].likelihood) == ("o", 1, None)
    assert (plain.phase, plain.costs, plain.selected, plain.status) == ("project", {}, False, "optional")
    assert [link.kind for link in model.effects] == ["prevention", "detection"]


def test_what_is_unfinished_is_a_warning_and_still_evaluates():
    risks = [gate("top", "or", ["unknown", "empty"]), event("unknown", None), gate("empty", "and", [])]
    risks.append(event("stray", 0.5))
    effects = [effect("m", "unknown", "alleviation", 0.5)]
    assert list(map(str, from_dict(data_of(risks, effects)).warnings)) == [
        'Risk "unknown": its likelihood is not yet estimated, and counts as 1.',
        'Risk "unknown": has no impact of its own, so its alleviation or aggravation changes nothing.',
        'Risk "empty": the gate has no inputs yet, so its likelihood is 0.',
        'Risk "stray": threatens no objective, directly or through a gate.',
    ]
    assert likelihoods(risks, effects) == {"top": 1, "unknown": 1, "empty": 0, "stray": 0.5}


def test_a_model_cannot_be_changed_directly_or_through_its_source():
    data = data_of([event("a", 0.5, repair={"project": {"cost": 1}})])
    model = from_dict(data)
    with pytest.raises(FrozenInstanceError):
        model.risks = ()
    with pytest.raises(ValidationError):
        model.risks[0].likelihood = 0
    data["risks"][0]["repair"]["project"]["cost"] = 2
    assert model.risks[0].repair == {"project": {"cost": 1}}
