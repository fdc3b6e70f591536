import pytest

from tests.riskcore.samples import data_of, effect, evaluator_of, event, gate, likelihoods

HALF_ON_TOP = [effect("m", "top", "detection", 0.5)]


@pytest.mark.parametrize(
    ("gates", "before", "after", "top"),
    [
        ([gate("top", "and", "ab")], [0.8, 0.6], [0.566, 0.424], 0.24),
        ([gate("top", "or", "ab")], [0.8, 0.6], [0.302, 0.226], 0.46),
        ([gate("top", "and", "ag"), gate("g", "and", "bc")], [0.8] * 3, [0.566, 0.673, 0.673], 0.256),
        ([gate("top", "and", "abc")], [0.8] * 3, [0.635] * 3, 0.256),
    ],
)
def test_a_detection_halves_its_gate_by_shrinking_the_events_below(gates, before, after, top):
    events = "abc"[: len(before)]
    found = likelihoods([*gates, *map(event, events, before)], HALF_ON_TOP)
    assert [found[risk] for risk in events] == pytest.approx(after, abs=5e-4)
    assert found["top"] == pytest.approx(top)


def test_an_event_reached_by_two_paths_takes_the_smaller_factor():
    risks = [gate("top", "and", "ag"), gate("g", "and", "ab"), event("a", 0.8), event("b", 0.8)]
    found = likelihoods(risks, HALF_ON_TOP)
    assert (found["a"], found["b"]) == pytest.approx((0.8 * 0.5**0.5, 0.8 * 0.5**0.25))


def test_detections_at_one_height_work_from_the_same_likelihoods_and_multiply():
    risks = [gate("g", "or", "ab"), gate("h", "or", "ac"), *map(event, "abc", [0.8, 0.6, 0.6])]
    on_g, on_h = (effect("m", risk, "detection", 0.5) for risk in "gh")
    factor = likelihoods(risks, [on_g])["a"] / 0.8
    assert likelihoods(risks, [on_g, on_h])["a"] == pytest.approx(0.8 * factor**2)


def test_detection_stops_at_a_gate_with_no_inputs():
    found = likelihoods([gate("top", "or", "ag"), gate("g", "and", ""), event("a", 0.8)], HALF_ON_TOP)
    assert found == pytest.approx({"top": 0.4, "g": 0, "a": 0.4})


def test_within_a_phase_induction_precedes_prevention_and_only_detection_is_repaired():
    effects = [effect("m", "a", kind, 0.5) for kind in ("detection", "prevention", "induction")]
    result = evaluator_of(data_of([event("a", 0.7, repair={"project": {"cost": 100}})], effects)).evaluate()
    assert result["risks"]["a"]["likelihood"] == pytest.approx(0.25)
    assert result["repair_cost"] == pytest.approx({"cost": 25})
