"""The likeliest sets of a family that pass a sieve, without looking at the others.

A set's *grade* is its order and whether it holds a wanted event. One pass finds each slot's likeliest set
of each grade. That guides the search exactly, so no step is wasted on sets that the sieve would refuse.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from itertools import count, pairwise
from math import inf, log
from typing import NamedTuple

import numpy as np

from riskcore.logic.cut_sets.family import Family, Sieve
from riskcore.validation.errors import Problem, TooComplexError

_LOG_ZERO = -1e5  # finite, so that a set that cannot occur is still listed, and last
_MOST_CELLS = 2**26


class _Need(NamedTuple):
    """A set of this grade is still to be picked from this slot."""

    slot: int
    order: int
    wanted: int


_Pending = tuple[_Need, "_Pending"] | None
_Picked = tuple[int, "_Picked"] | None


def likeliest(
    family: Family, likelihoods: Mapping[str, float], sieve: Sieve, highest_order: int
) -> Iterator[list[str]]:
    """`highest_order` is that of the largest set that passes."""
    grades = _Grades(family, likelihoods, sieve, highest_order)
    best, serial = grades.best, count()
    heap: list[tuple[float, int, _Pending, _Picked]] = []
    for order in range(sieve.min_order, best.shape[1]):
        need = _Need(family.root, order, best.shape[2] - 1)
        if best[need] > -inf:
            heappush(heap, (-best.item(need), next(serial), (need, None), None))
    while heap:
        cost, _, pending, picked = heappop(heap)
        while pending:
            need, pending = pending
            if need.slot < len(family.events):
                picked = need.slot, picked
            elif need.slot >= family.first_node:
                (score, pending), *others = sorted(grades.ways(need, pending), key=lambda way: -way[0])
                for other, rest in others:
                    heappush(heap, (cost + (score - other), next(serial), rest, picked))
        events = []
        while picked:
            slot, picked = picked
            events.append(family.events[slot])
        yield events


class _Grades:
    def __init__(self, family: Family, likelihoods: Mapping[str, float], sieve: Sieve, highest: int) -> None:
        self._family = family
        by_order = sieve.min_order > 0 or sieve.max_order is not None
        shape = (
            family.first_node + len(family.nodes),
            highest + 1 if by_order else 1,
            1 + (sieve.any_of is not None),
        )
        if shape[0] * shape[1] * shape[2] > _MOST_CELLS:
            cause = "listing them by so high an order takes too much memory. Ask for a lower one, or for any."
            raise TooComplexError(Problem("The cut sets", cause))
        # The log of the likelihood of each slot's likeliest set, by order and by whether it is wanted.
        self.best = best = np.full(shape, -inf)
        best[family.first_node - 1, 0, 0] = 0.0
        wanted, barred = set(sieve.any_of or ()), set(sieve.none_of)
        for slot, event in enumerate(family.events):
            if event not in barred and int(by_order) < shape[1]:
                chance = likelihoods[event]
                best[slot, int(by_order), int(event in wanted)] = log(chance) if chance > 0 else _LOG_ZERO

        self._of_test: dict[int, list[tuple[int, int, float]]] = {}
        tests, highs, lows = family.nodes.T
        for start, stop in pairwise(np.flatnonzero(np.diff(tests, prepend=-1, append=-1)).tolist()):
            test = int(tests[start])
            cells = np.argwhere(best[test] > -inf).tolist()
            self._of_test[test] = [(order, mark, best.item(test, order, mark)) for order, mark in cells]
            high, own = best[highs[start:stop]], best[lows[start:stop]]
            for order, is_wanted, score in self._of_test[test]:
                joined = high[:, : shape[1] - order] + score
                target = own[:, order:, is_wanted:]
                np.maximum(target, joined.max(axis=2, keepdims=True) if is_wanted else joined, out=target)
            best[family.first_node + start : family.first_node + stop] = own

    def ways(self, need: _Need, then: _Pending) -> Iterator[tuple[float, _Pending]]:
        """The ways to meet a need at a node, each with the score of its likeliest set."""
        test, high, low = self._family.nodes[need.slot - self._family.first_node].tolist()
        if (score := self.best.item(low, need.order, need.wanted)) > -inf:
            yield score, (_Need(low, need.order, need.wanted), then)
        for order, is_wanted, own in self._of_test[test]:
            if order <= need.order and is_wanted <= need.wanted:
                for wanted in range(need.wanted - is_wanted, need.wanted + 1):
                    if (score := self.best.item(high, need.order - order, wanted)) > -inf:
                        rest = _Need(high, need.order - order, wanted), then
                        yield own + score, (_Need(test, order, is_wanted), rest)
