"""Picks one gate's decision diagram out of a circuit, turned so that "true" always means a change.

With no event occurring, a module under a negation may already hold. What its events can do to the gate
above is then to make it *stop* holding. So each module stands here for "differs from its state at rest".
"""

from collections import defaultdict
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from riskcore.logic.circuit import Circuit, Rows


class Table(NamedTuple):
    """Diagrams over levels. Nodes 0 and 1 are the constants, and node `n` is row `n - 2`."""

    nodes: Rows  # (level, high, low), each after its children
    roots: list[int]


class Changes(NamedTuple):
    table: Table  # its roots are the gate's, and then each module's
    events: dict[int, str]  # by level
    modules: list[int]  # each module's level, which is above all of its own


def changes_of(circuit: Circuit, risk: str) -> Changes:
    names = circuit.structure.events
    false, true = len(names), len(names) + 1
    nodes, at_rest, root = _at_rest(circuit, circuit.slot_of(risk))
    if root == false or at_rest[root]:
        return Changes(Table(np.zeros((0, 3), np.int64), [int(root != false)]), {}, [])

    # From the top down: which nodes are met, which stand for a variable, and which must be turned over.
    turned, tests = {root: False}, set()
    for slot in reversed(nodes):
        if slot in turned:
            test, high, low = nodes[slot]
            if slot in tests:
                turned[slot] = at_rest[slot]
            tests.add(test)
            turned[test] = turned[high] = turned[low] = turned[slot]
    variables = tests | {slot for slot in turned if slot < false}

    below = defaultdict(set)
    for slot in turned.keys() & nodes.keys():
        test, high, low = nodes[slot]
        if slot in variables:
            below[slot].add(test)
        for child in (high, low):
            if child not in (false, true):
                below[test].add(child if child in variables else nodes[child][0])
    upwards = list(TopologicalSorter({slot: below[slot] for slot in sorted(variables)}).static_order())
    level = {slot: number for number, slot in enumerate(reversed(upwards))}

    rows: list[tuple[int, int, int]] = []
    row_of: dict[int, int] = {}

    def operand(slot: int, is_turned: bool) -> int:
        if slot in (false, true):
            return int((slot == true) != is_turned)
        if slot not in variables:
            return row_of[slot]
        holds = int(at_rest[slot] != is_turned)
        rows.append((level[slot], 1 - holds, holds))
        return len(rows) + 1

    for slot, (test, high, low) in nodes.items():
        if slot in turned:
            rows.append((level[test], operand(high, turned[slot]), operand(low, turned[slot])))
            row_of[slot] = len(rows) + 1
    modules = [slot for slot in upwards if slot > true]
    roots = [operand(root, False), *(row_of[slot] for slot in modules)]
    return Changes(
        Table(np.array(rows, np.int64), roots),
        {level[slot]: names[slot] for slot in upwards if slot < false},
        [level[slot] for slot in modules],
    )


def reached(operands: Rows, first: int, roots: list[int]) -> Rows:
    """In order, the nodes at or under `roots`. Node `n` is row `n - first` of `operands`."""
    above = first + len(operands)
    targets = np.concatenate([operands.ravel(), roots])
    starts = [np.zeros(first, np.int64), operands.shape[1] * np.arange(len(operands) + 1), [len(targets)]]
    links = csr_array((np.ones(len(targets)), targets, np.concatenate(starts)), (above + 1, above + 1))
    found: Rows = np.sort(breadth_first_order(links, above, return_predecessors=False))[:-1]
    return found[found >= first]


def _at_rest(circuit: Circuit, root: int) -> tuple[dict[int, tuple[int, int, int]], list[bool], int]:
    """The nodes under `root`, less those that a constant decides, with `low` as the branch taken at rest."""
    false = len(circuit.structure.events)
    true, first = false + 1, false + 2
    slots = reached(circuit.nodes, first, [root])
    same: dict[int, int] = {}
    at_rest = [False] * (first + len(circuit.nodes))
    at_rest[true] = True
    nodes = {}
    columns = [np.ascontiguousarray(column).data for column in circuit.nodes[slots - first].T]
    for slot, test, high, low in zip(slots.tolist(), *columns, strict=True):
        if same:
            test, high, low = same.get(test, test), same.get(high, high), same.get(low, low)
        if test in (false, true) or high == low:
            same[slot] = low if test == false else high
        else:
            nodes[slot] = (test, low, high) if at_rest[test] else (test, high, low)
            at_rest[slot] = at_rest[nodes[slot][2]]
    return nodes, at_rest, same.get(root, root)
