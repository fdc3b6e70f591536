from math import comb
from random import Random
from unittest.mock import patch

import pytest

import riskcore
from riskcore.logic import solver
from tests.riskcore.samples import data_of, effect, evaluator_of, event, gate, likelihoods

HALF_ON_TOP = [effect("m", "g0", "detection", 0.5)]


def chain(depth, kinds, likelihood, shared=()):
    gates = [gate(f"g{n}", kinds[n % len(kinds)], [f"e{n}", f"g{n + 1}", *shared]) for n in range(depth)]
    return [*gates, event(f"g{depth}", likelihood), *(event(f"e{n}", likelihood) for n in range(depth))]


def test_a_tree_a_thousand_gates_deep_is_exact():
    assert likelihoods(chain(1000, ["or"], 0.001))["g0"] == pytest.approx(1 - 0.999**1001, rel=1e-12)


@pytest.mark.parametrize(("kinds", "likelihood"), [(["or"], 0.001), (["and"], 0.999), (["or", "and"], 0.5)])
def test_a_detection_descends_a_thousand_gates(kinds, likelihood):
    evaluator = evaluator_of(data_of(chain(1000, kinds, likelihood), HALF_ON_TOP))
    assert evaluator.evaluate()["loss"] == pytest.approx(evaluator.unmitigated()["loss"] / 2, rel=1e-9)


def test_a_deep_tree_whose_gates_all_share_an_event_is_exact():
    risks = [*chain(1000, ["or"], 0.001, ["power"]), event("power", 0.5)]
    assert likelihoods(risks)["g0"] == pytest.approx(1 - 0.5 * 0.999**1001, rel=1e-12)


def test_a_gate_with_fifteen_thousand_inputs_is_exact_and_can_be_detected():
    events = [event(f"e{n}", 1e-4) for n in range(15_000)]
    evaluator = evaluator_of(data_of([gate("g0", "or", [e["id"] for e in events]), *events], HALF_ON_TOP))
    whole = 1 - (1 - 1e-4) ** 15_000
    assert evaluator.unmitigated()["loss"] == pytest.approx(whole, rel=1e-10)
    assert evaluator.evaluate()["loss"] == pytest.approx(whole / 2, rel=1e-10)


def test_a_wide_vote_follows_the_binomial_distribution():
    events = [event(f"e{n}", 0.3) for n in range(100)]
    found = likelihoods([gate("vote", "atleast", [e["id"] for e in events], min=40), *events])
    assert found["vote"] == pytest.approx(
        sum(comb(100, n) * 0.3**n * 0.7 ** (100 - n) for n in range(40, 101))
    )


def test_tiny_likelihoods_keep_their_digits():
    risks = [gate("top", "or", "ag"), gate("g", "and", "bc"), *map(event, "abc", [1e-200, 1e-100, 2e-100])]
    assert likelihoods(risks)["top"] == pytest.approx(3e-200, rel=1e-14, abs=0)


def tangle(effects=()):
    random, ids = Random(0), [f"e{n}" for n in range(40)]
    branches = [gate(f"b{n}", "and", random.sample(ids, 3)) for n in range(40)]
    risks = [gate("tangle", "or", [b["id"] for b in branches]), *branches, *(event(e, 0.1) for e in ids)]
    return riskcore.from_dict(data_of(risks, effects))


def test_no_plan_is_proved_best_on_a_tree_that_has_only_bounds():
    model = tangle([effect("m", "e0", "prevention", 0.5)])
    assert riskcore.best_plan(riskcore.Evaluator(model), budget={"cost": 1})["optimal"]
    best = riskcore.best_plan(riskcore.Evaluator(model, max_nodes=2000), budget={"cost": 1})
    assert (best["exact"], best["optimal"], best["gap"], best["upper_bound"]) == (False, False, None, None)


def test_a_build_that_is_cancelled_leaves_nothing_behind():
    def cancel(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        riskcore.Evaluator(tangle(), max_nodes=2001, progress=cancel)
    assert "tangle" in riskcore.Evaluator(tangle(), max_nodes=2001).evaluate()["bounds"]


def test_a_diagram_that_outgrows_its_cap_gives_bounds_and_the_upper_one_counts():
    model = tangle()
    exact, bounded = (
        riskcore.Evaluator(model).evaluate(),
        riskcore.Evaluator(model, max_nodes=2000).evaluate(),
    )
    assert (exact["exact"], exact["bounds"], bounded["exact"]) == (True, {}, False)
    lower, upper = bounded["bounds"]["tangle"]
    assert 0 < lower < exact["loss"] < upper == bounded["loss"] < 1


def test_only_a_change_of_structure_rebuilds_the_diagram():
    def top(kind, likelihood):
        return likelihoods([gate("built-once", kind, "ab"), event("a", likelihood), event("b", 0.5)])

    with patch.object(solver, "solve", wraps=solver.solve) as build:
        assert [top("and", p)["built-once"] for p in (0.2, 0.4)] == [0.1, 0.2]
        assert build.call_count == 1
        assert top("or", 0.5)["built-once"] == 0.75
        assert build.call_count == 2
