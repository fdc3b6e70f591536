from math import exp

import pytest

import riskcore
from riskcore import Evaluator, ModelError


def model_of(*sources, **more):
    risks = [{"id": f"e{n}", "sources": {"likelihood": source}} for n, source in enumerate(sources)]
    return riskcore.from_dict({"format": "ddp/1", "risks": risks + more.pop("risks", []), **more})


def formula(text):
    return {"kind": "formula", "formula": text}


def test_a_rate_acts_over_the_mission_or_over_its_own_time():
    model = model_of(
        {"kind": "rate", "rate": 1e-3}, {"kind": "rate", "rate": 1e-20, "time": 2}, mission_time=100
    )
    assert [risk.likelihood for risk in model.risks] == pytest.approx(
        [1 - exp(-0.1), 2e-20], rel=1e-12, abs=0
    )


def test_an_uncertain_rate_has_its_mean_and_its_error_factor():
    model = model_of({"kind": "rate", "rate": 1e-9, "error_factor": 3, "time": 1})
    spread = Evaluator(model).uncertainty()["risks"]["e0"]["likelihood"]
    assert (spread["mean"] / 1e-9, spread["p95"] / spread["p50"]) == pytest.approx((1, 3), rel=2e-3)


def test_events_that_share_a_parameter_share_its_draws():
    both = {"id": "both", "gate": "and", "inputs": ["e0", "e1"]}
    model = model_of(
        formula("p"), formula("p"), risks=[both], parameters=[{"id": "p", "formula": "uniform(0, 1)"}]
    )
    evaluator = Evaluator(model)
    assert evaluator.evaluate()["risks"]["both"]["likelihood"] == 0.25
    assert evaluator.uncertainty()["risks"]["both"]["likelihood"]["mean"] == pytest.approx(1 / 3, rel=1e-4)


def test_a_stated_number_follows_its_formula_with_a_warning():
    risk = {"id": "bug", "likelihood": 0.9, "sources": {"likelihood": formula("1 / 4")}}
    model = model_of(risks=[risk])
    assert model.risk_by_id["bug"].likelihood == 0.25
    assert "was given as 0.9" in model.warnings[0].cause


@pytest.mark.parametrize(
    ("text", "message"), [("2", "it gives 2, but"), ("rate", "rate"), ("1 / 0", ""), ("1 +", "")]
)
def test_a_bad_formula_names_its_risk(text, message):
    with pytest.raises(ModelError, match=f'Risk "e0".*{message}'):
        model_of(formula(text))
