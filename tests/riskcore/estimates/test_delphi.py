from itertools import combinations

import numpy as np
import pytest

from riskcore.estimates.delphi import disagreement, overall_stability, stability

SKIP = [np.nan] * 3


def test_disagreement_is_the_mean_gap_beside_the_mean_width_in_any_unit():
    answers = np.sort(np.random.default_rng(1).normal(size=(6, 3)))
    gap = np.mean([abs(one - other) for one, other in combinations(answers, 2)])
    expected = pytest.approx(gap / (gap + np.mean(answers[:, 2] - answers[:, 0])))
    assert disagreement(answers, "linear") == expected
    assert disagreement(1000 * answers + 7, "linear") == expected
    assert disagreement(np.vstack([10**answers, SKIP]), "log") == expected


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([[1, 2, 3]], 0),
        ([[2, 2, 2]] * 3, 0),
        ([[1, 2, 3], [3, 4, 5]], 0.5),
        ([[1, 1, 1], [2, 2, 2]], 1),
        ([SKIP], None),
        ([], None),
    ],
)
def test_disagreement_runs_from_identical_to_certain_and_different(answers, expected):
    assert disagreement(answers, "linear") == expected


def test_stability_compares_those_who_answered_twice():
    before = [[0, 5, 10], [2, 2, 2], SKIP]
    small = stability(before, [[0, 8, 10], [2, 2, 2], [7, 8, 9]], "linear")
    large = stability(before, [[10, 15, 20], [2, 2, 2], SKIP], "linear")
    assert small == {"change": pytest.approx(0.05), "stable": True}
    assert large == {"change": 0.25, "stable": False}
    assert stability(before, [SKIP, SKIP, [1, 2, 3]], "linear") is None
    assert overall_stability([small, small, small, large]) == {"change": pytest.approx(0.1), "stable": False}
    assert overall_stability([small, None]) == small
    assert overall_stability([None]) is None


def test_experts_who_swap_places_are_not_stable():
    assert not stability([[1, 2, 3], [7, 8, 9]], [[7, 8, 9], [1, 2, 3]], "log")["stable"]
