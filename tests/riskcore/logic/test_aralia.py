"""The Aralia set of industrial fault trees, against SCRAM's values. The benchmark checks the slow ones."""

import pytest

import riskcore
from riskcore.evaluation import tops
from tests.reference import reference_json, reference_path

SLOW = {"cea9601", "das9701", "nus9601"}


def test_every_top_event_has_its_published_likelihood():
    expected = {
        name: value for name, value in reference_json("aralia/expected.json").items() if name not in SLOW
    }
    found = {}
    for name in expected:
        model = riskcore.load(reference_path(f"aralia/{name}.xml"))
        (top,) = tops.likelihoods(model, None, tops.top_events(model))["risks"].values()
        assert top["exact"], name
        found[name] = top["likelihood"]
    assert len(found) >= 30
    assert found == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("name", ["baobab1", "das9601"])
def test_a_small_cap_gives_bounds_around_the_published_likelihood(name):
    model = riskcore.load(reference_path(f"aralia/{name}.xml"))
    (top,) = tops.top_events(model)
    lower, upper = riskcore.Evaluator(model, max_nodes=3000).evaluate()["bounds"][top]
    expected = reference_json("aralia/expected.json")[name]
    assert lower <= expected * (1 + 1e-5)
    assert upper >= expected * (1 - 1e-5)
