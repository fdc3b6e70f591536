from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import riskcore
from tests.riskcore.samples import EXAMPLE, data_of, effect, evaluator_of, event, refusal


@pytest.fixture
def evaluator():
    mitigations = [
        {"id": "planned", "selected": True},
        {"id": "spare"},
        {"id": "must", "status": "required"},
        {"id": "never", "status": "excluded", "selected": True},
    ]
    effects = [effect(item["id"], "a", "prevention", 0.5) for item in mitigations]
    return evaluator_of(data_of([event("a", 0.8)], effects, mitigations=mitigations))


@pytest.mark.parametrize(
    ("selection", "on"),
    [
        (None, ["planned", "must"]),
        ("all", ["planned", "spare", "must"]),
        ("none", ["must"]),
        ("spare", ["spare", "must"]),
        (["never", "spare", "spare"], ["spare", "must"]),
    ],
)
def test_required_mitigations_are_always_on_and_excluded_ones_never(evaluator, selection, on):
    assert evaluator.evaluate(selection)["selection"] == on


def test_unmitigated_leaves_out_even_required_mitigations(evaluator):
    assert evaluator.unmitigated()["loss"] == 0.8


def test_worth_prices_a_mitigation_that_its_status_holds_in_place(evaluator):
    worth = evaluator.worth()
    assert (worth["must"]["loss"], worth["never"]["loss"]) == pytest.approx((0.2, -0.1))


def test_an_unknown_id_is_named_with_the_nearest_known_one(evaluator):
    assert refusal(evaluator.evaluate, ["spair"]) == (
        'The selection: there is no mitigation "spair". Did you mean "spare"?'
    )
    assert 'there is no risk "b"' in refusal(evaluator.explain_risk, "b")
    assert 'there is no objective "b"' in refusal(evaluator.explain_objective, "b")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ([1, 0, 1, 0], "shape (selections, 4)"),
        ([[1, 0]], "shape (selections, 4)"),
        ([[1, 0, 0, 0], [1]], "rows of one length"),
        ([[0.5, 0, 0, 0]], "only true and false"),
        ([[np.nan, 0, 0, 0]], "only true and false"),
    ],
)
def test_a_malformed_batch_is_refused(evaluator, table, cause):
    assert cause in refusal(evaluator.evaluate_batch, table)


def test_an_empty_batch_gives_empty_results(evaluator):
    assert evaluator.evaluate_batch(np.zeros((0, 4), bool)).cost.shape == (0, 1)


@pytest.mark.parametrize("mitigations", [[], [{"id": "m"}]])
def test_a_model_with_no_risks_evaluates(mitigations):
    empty = evaluator_of({"format": "ddp/1", "mitigations": mitigations})
    assert (empty.evaluate()["attainment_share"], empty.evaluate()["loss"]) == (0, 0)
    assert list(empty.worth()) == [item["id"] for item in mitigations]
    assert empty.evaluate_batch(np.ones((2, len(mitigations)), bool)).loss.tolist() == [0, 0]


def test_loss_still_moves_while_attainment_rests_at_zero():
    overwhelmed = evaluator_of(data_of([event("a", 1)], [effect("m", "a", "aggravation", 3)]))
    assert overwhelmed.evaluate()["objectives"]["o"] == pytest.approx({"at_risk": 3, "attainment": 0})
    worth = overwhelmed.worth()["m"]
    assert (worth["attainment"], worth["loss"]) == pytest.approx((0, -2))


def test_worth_keeps_the_digits_of_a_tiny_change():
    tiny = evaluator_of(data_of([event("a", 1e-30)], [effect("m", "a", "prevention", 0.5)]))
    assert tiny.worth("none")["m"]["attainment"] == pytest.approx(5e-31, rel=1e-12, abs=0)


def test_threads_can_share_one_evaluator():
    model = riskcore.load(EXAMPLE)
    selections = [[mitigation.id] for mitigation in model.mitigations]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(riskcore.Evaluator(model).worth, selections))
    assert together == list(map(riskcore.Evaluator(model).worth, selections))
