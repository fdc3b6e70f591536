import pytest

from tests.reference import reference_json
from tests.riskcore import brute_force
from tests.riskcore.samples import assert_agrees, evaluator_of


@pytest.fixture(params=["jpl-2", "jpl-4", "jpl-5"])
def jpl(request):
    evaluator = evaluator_of(reference_json(f"ddp/{request.param}.ddp.json"))
    # The expected values were computed in single precision.
    tolerance = 1e-6 * evaluator.evaluate()["total_weight"]
    return evaluator, reference_json(f"ddp/{request.param}.expected.json"), tolerance


def test_every_jpl_case_agrees(jpl):
    evaluator, expected, tolerance = jpl
    assert expected["cases"]
    for case in expected["cases"]:
        result = evaluator.evaluate(case["selection"])
        assert result["attainment"] == pytest.approx(case["attainment"], abs=tolerance)
        assert result["cost"]["cost"] == pytest.approx(case["cost"], rel=1e-6)


def test_every_jpl_optimum_has_its_attainment_within_its_budget(jpl):
    evaluator, expected, tolerance = jpl
    assert expected["optima"]
    for optimum in expected["optima"]:
        result = evaluator.evaluate(optimum["selection"])
        assert result["attainment"] == pytest.approx(optimum["attainment"], abs=tolerance)
        assert result["cost"]["cost"] <= optimum["budget"]


@pytest.mark.parametrize(
    "evaluate",
    [lambda data, selection: evaluator_of(data).evaluate(selection), brute_force.evaluate],
    ids=["engine", "brute force"],
)
def test_every_fault_tree_case_agrees(evaluate):
    cases = reference_json("ddp/fault-tree-cases.json")["cases"]
    assert cases
    for case in cases:
        result = evaluate(case["model"], case["selection"])
        assert_agrees(result, case["expected"], case["model"]["name"], abs=1e-9)
