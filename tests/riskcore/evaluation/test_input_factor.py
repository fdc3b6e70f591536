from random import Random

import numpy as np
import pytest

from riskcore.evaluation.input_factor import input_factor
from tests.riskcore import brute_force

GATES = {
    "an ordinary or": (1, [0.8, 0.6]),
    "one input": (1, [0.3]),
    "one certain input": (1, [1.0, 0.5]),
    "all certain": (1, [1.0] * 3),
    "all tiny": (1, [1e-200, 3e-200]),
    "tiny beside certain": (1, [1e-200, 1.0]),
    "all impossible": (1, [0.0, 0.0]),
    "a wide or": (1, [0.01] * 200),
    "a wide or that is all but certain": (1, [0.9] * 200),
    "a wide or that is certain": (1, [1.0] * 40),
    "two of three": (2, [0.1, 0.5, 0.9]),
    "two of three certain": (2, [1.0] * 3),
    "two that underflow": (2, [1e-200] * 3),
    "two of mixed sizes": (2, [1e-200, 1e-200, 1.0]),
    "two with one possible": (2, [0.0, 0.0, 0.5]),
    "half of many": (15, [0.5] * 30),
    "a few of many certain": (5, [1.0] * 40),
    "all but one": (19, [0.99] * 20),
}


def solved(needed, inputs, escapes):
    return input_factor(needed, np.array(escapes), np.repeat(np.array(inputs)[:, None], len(escapes), axis=1))


def exact(needed, inputs, escapes):
    return [float(brute_force.input_factor(needed, inputs, escape)) for escape in escapes]


@pytest.mark.parametrize("name", GATES)
def test_the_root_agrees_with_bisection_in_sixty_digits(name):
    escapes = [0.0, 1e-250, 1e-100, 1e-12, 0.01, 0.5, 0.99, 1.0]
    assert solved(*GATES[name], escapes) == pytest.approx(exact(*GATES[name], escapes), rel=1e-11, abs=0)


@pytest.mark.parametrize("value", [1e-4, 1e-8, 1e-12])
@pytest.mark.parametrize("name", GATES)
def test_a_weak_detection_is_as_precise_as_its_escape_allows(name, value):
    # A float holds 1 − value to about 1e-16, and a nearly certain gate magnifies that by up to 1 / value.
    escapes = [1 - value]
    assert solved(*GATES[name], escapes) == pytest.approx(exact(*GATES[name], escapes), rel=1e-15 / value)


def test_random_gates_agree_with_bisection():
    random = Random(1)
    for _ in range(150):
        inputs = [
            random.choice(
                [random.random(), 1.0, 10 ** -random.uniform(0, 12), 1 - 10 ** -random.uniform(1, 12)]
            )
            for _ in range(random.randint(2, 20))
        ]
        needed = random.choice([1, random.randint(1, len(inputs) - 1)])
        escapes = [random.choice([random.random(), 10 ** -random.uniform(0, 30), 0.999])]
        expected = exact(needed, inputs, escapes)
        assert solved(needed, inputs, escapes) == pytest.approx(expected, rel=1e-11, abs=0), (needed, inputs)


@pytest.mark.parametrize("name", GATES)
def test_a_root_does_not_depend_on_its_neighbours_in_the_batch(name):
    escapes = [1e-30, 0.2, 0.7, 0.999999]
    assert solved(*GATES[name], escapes).tolist() == [solved(*GATES[name], [one])[0] for one in escapes]
