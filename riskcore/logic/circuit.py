"""A decision diagram as layers of array operations, which give every gate's exact likelihood."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskcore.logic import diagram
from riskcore.logic.structure import Structure
from riskcore.validation.errors import TooComplexError

Batch = NDArray[np.float64]  # one row for each item, one column for each selection
Rows = NDArray[np.int64]


class Layer(NamedTuple):
    """Nodes that depend only on earlier layers: each is `test × high + (1 − test) × low`."""

    slots: slice
    test: Rows
    high: Rows
    low: Rows


class Circuit:
    """Its slots hold the basic events, the constants 0 and 1, and then the nodes."""

    def __init__(self, structure: Structure, max_nodes: int) -> None:
        self.structure = structure
        self.inexact: frozenset[str] = frozenset()
        nodes, roots = diagram.build(structure, max_nodes)
        events = len(structure.events)
        self._first_node = events + 2
        self.size = self._first_node + len(nodes)

        risk_slots = np.concatenate([np.arange(events), roots + events])
        # A module's variable takes its value from the module's own root.
        operands = np.stack([risk_slots[nodes[:, 0]], nodes[:, 1] + events, nodes[:, 2] + events])
        depth = self._depths(operands)
        order = np.argsort(depth, kind="stable")
        renumbered = np.arange(self.size)
        renumbered[self._first_node + order] = np.arange(self._first_node, self.size)
        self._risk_slots = renumbered[risk_slots]
        test, high, low = columns = renumbered[operands[:, order]]
        self.nodes: Rows = columns.T
        bounds = np.flatnonzero(np.diff(depth[order], prepend=-1, append=-1)).tolist()
        self._layers = [
            Layer(slice(self._first_node + a, self._first_node + b), test[a:b], high[a:b], low[a:b])
            for a, b in pairwise(bounds)
        ]

    def likelihoods(self, events: Batch) -> Batch:
        """Every risk's likelihood, in the structure's rows, from those of the basic events."""
        if not self.structure.gates:
            return events
        risks: Batch = self._values(events).take(self._risk_slots, axis=0)
        risks[risks > 1] = 1.0
        return risks

    def lower(self, events: Batch) -> Batch:
        """As `likelihoods`, with the lower bound of each inexact gate."""
        return self.likelihoods(events)

    def slot_of(self, risk: str) -> int:
        return int(self._risk_slots[self.structure.row[risk]])

    def gradient(self, events: NDArray[np.float64], weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """The slope of Σ weight × likelihood along each basic event. `weights` has one for each risk."""
        values = self._values(events.reshape(-1, 1))[:, 0]
        slopes = np.zeros(self.size)
        np.add.at(slopes, self._risk_slots, weights.ravel())
        for slots, test, high, low in reversed(self._layers):
            slope, occurs = slopes[slots], values[test]
            np.add.at(slopes, test, slope * (values[high] - values[low]))
            np.add.at(slopes, high, slope * occurs)
            np.add.at(slopes, low, slope * (1 - occurs))
        return slopes[: len(events)].copy()

    def _values(self, events: Batch) -> Batch:
        values = np.empty((self.size, events.shape[1]))
        values[: len(events)] = events
        values[len(events) + diagram.FALSE] = 0.0
        values[len(events) + diagram.TRUE] = 1.0
        for slots, test, high, low in self._layers:
            occurs = values.take(test, axis=0)
            # A sum of two products that are never negative, so tiny likelihoods keep their digits.
            np.multiply(occurs, values.take(high, axis=0), out=values[slots])
            absent = np.subtract(1.0, occurs, out=occurs)
            absent *= values.take(low, axis=0)
            values[slots] += absent
        return values

    def _depths(self, operands: Rows) -> Rows:
        """The longest chain of operands under each node.

        One pass is enough: the diagram lists nodes from its lowest variable up, and a module's own
        variables all lie below the variable that stands for it.
        """
        depth = [0] * self._first_node
        columns = [np.ascontiguousarray(row).data for row in operands]
        for test, high, low in zip(*columns, strict=True):
            depth.append(1 + max(depth[test], depth[high], depth[low]))
        return np.array(depth[self._first_node :], np.int64)


def circuit_for(
    structure: Structure,
    max_nodes: int,
    wanted: frozenset[str] | None = None,
    *,
    progress: Callable[[float], None] | None = None,
) -> Circuit:
    """Changing a number leaves the structure as it was, so the diagram is not built again."""
    built = _build(structure, max_nodes)
    if isinstance(built, TooComplexError):
        raise TooComplexError(*built.problems)
    return built


@lru_cache(maxsize=16)
def _build(structure: Structure, max_nodes: int) -> Circuit | TooComplexError:
    try:
        return Circuit(structure, max_nodes)
    except TooComplexError as error:
        # Remembered too, as failing takes seconds. A copy, since a traceback would keep the diagram alive.
        return TooComplexError(*error.problems)
