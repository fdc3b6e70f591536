from math import prod
from random import Random

import numpy as np
import pytest
from hypothesis import given

from benchmarks.generated import tenfold
from riskcore.evaluation import batch, detection
from tests.riskcore import brute_force
from tests.riskcore.random_models import models, repeatable, selected
from tests.riskcore.samples import assert_agrees, evaluator_of


def assert_batch_equals_single(evaluator, table, rows):
    results = evaluator.evaluate_batch(table)
    for row in rows:
        chosen = [item.id for item, on in zip(evaluator.model.mitigations, table[row], strict=True) if on]
        single = evaluator.evaluate(chosen)
        assert (results.attainment[row], results.loss[row]) == (single["attainment"], single["loss"])
        assert results.cost[row].tolist() == list(single["cost"].values())
        assert results.repair_cost[row].tolist() == list(single["repair_cost"].values())
        assert results.at_risk[row].tolist() == [item["at_risk"] for item in single["objectives"].values()]


def assert_worth_is_a_difference(evaluator, mitigations):
    now, worth = evaluator.evaluate(), evaluator.worth()
    for mitigation in mitigations:
        flipped = evaluator.evaluate(set(now["selection"]) ^ {mitigation})
        expected = {total: flipped[total] - now[total] for total in ("attainment", "loss")}
        expected["cost"] = {key: flipped["cost"][key] - amount for key, amount in now["cost"].items()}
        assert_agrees(worth[mitigation], expected, mitigation, abs=1e-9)


@pytest.fixture(scope="module")
def large():
    return evaluator_of(tenfold())


@repeatable(250)
@given(models())
def test_the_engine_agrees_with_brute_force(data):
    expected = brute_force.evaluate(data, selected(data))
    assert_agrees(evaluator_of(data).evaluate(), expected, rel=1e-9, abs=1e-10)


@repeatable(40)
@given(models())
def test_a_batch_gives_the_same_digits_as_single_evaluations(data):
    table = np.random.default_rng(0).random((9, len(data["mitigations"]))) < 0.6
    assert_batch_equals_single(evaluator_of(data), table, range(len(table)))


def test_a_batch_of_several_parts_gives_the_same_digits_on_a_large_model(large):
    table = np.random.default_rng(0).random((600, len(large.model.mitigations))) < 0.4
    assert_batch_equals_single(large, table, [0, 1, 255, 511, 512, 599])


@repeatable(60)
@given(models())
def test_worth_is_the_difference_between_two_evaluations(data):
    optional = [item["id"] for item in data["mitigations"] if item["status"] == "optional"]
    assert_worth_is_a_difference(evaluator_of(data), optional)


def test_worth_is_right_where_many_mitigations_share_a_column(large):
    assert_worth_is_a_difference(large, list(large.model.mitigation_by_id)[::33])


def test_worth_is_the_same_when_memory_allows_only_narrow_parts(large, monkeypatch):
    whole = large.worth()
    monkeypatch.setattr(batch, "_MEMORY_CELLS", 2**18)
    monkeypatch.setattr(detection, "_MEMORY_CELLS", 2**13)
    assert large.worth() == whole


@repeatable(40)
@given(models())
def test_the_order_of_lists_changes_no_digit(data):
    random = Random(0)

    def shuffled(items):
        return random.sample(items, len(items))

    other = {key: shuffled(v) if isinstance(v, list) and key != "phases" else v for key, v in data.items()}
    other["risks"] = [r | {"inputs": shuffled(r["inputs"])} if "gate" in r else r for r in other["risks"]]
    first, second = evaluator_of(data), evaluator_of(other)
    results = [evaluator.evaluate() for evaluator in (first, second)]
    for result in results:
        result["selection"].sort()
    assert results[0] == results[1]
    assert first.worth() == second.worth()


@repeatable(40)
@given(models())
def test_explanations_add_up_to_the_result(data):
    evaluator = evaluator_of(data)
    result, unmitigated = evaluator.evaluate(), evaluator.unmitigated()
    risks = [evaluator.explain_risk(risk) for risk in result["risks"]]
    for why in risks:
        numbers = result["risks"][why["id"]]
        assert why["a_priori"] == unmitigated["risks"][why["id"]]["likelihood"]
        last = why["steps"][-1]["likelihood"] if why["steps"] else why["a_priori"]
        assert last == pytest.approx(numbers["likelihood"], abs=1e-15)
        factors = [
            e["value"] if e["kind"] == "aggravation" else 1 - e["value"] for e in why["severity_effects"]
        ]
        assert prod(factors) == pytest.approx(numbers["severity"])
        assert sum(term["loss"] for term in why["impacts"]) == pytest.approx(numbers["loss"])
        assert all(why[key] == numbers[key] for key in ("likelihood", "severity", "loss"))
    for resource, amount in result["repair_cost"].items():
        assert sum(why["repair_cost"][resource] for why in risks) == pytest.approx(amount)
    for objective, numbers in result["objectives"].items():
        why = evaluator.explain_objective(objective)
        assert sum(term["at_risk"] for term in why["threats"]) == pytest.approx(numbers["at_risk"])
        assert why["attainment"] == numbers["attainment"]
