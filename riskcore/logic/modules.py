"""Finds independent subtrees, and orders the variables of the decision diagram."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from riskcore.logic.structure import Structure


class Layout(NamedTuple):
    gates: list[str]  # each after its inputs
    variables: list[str]  # basic events and modules, from the top of the diagram down


def lay_out(structure: Structure) -> Layout:
    """A module is a gate whose descendants feed nothing outside it, so it can stand as one variable.

    This is Dutuit and Rauzy's linear-time test: a depth-first walk meets all of a module's descendants
    only between entering and leaving it.
    """
    entered: dict[str, int] = {}
    last_met: dict[str, int] = {}
    left: dict[str, int] = {}
    for time, (risk, leaving) in enumerate(_walk(structure)):
        entered.setdefault(risk, time)
        last_met[risk] = time
        if leaving:
            left[risk] = time

    earliest, latest = dict(entered), dict(last_met)
    modules = set()
    for gate in left:
        inputs = structure.inputs[gate]
        first = min((earliest[child] for child in inputs), default=left[gate])
        last = max((latest[child] for child in inputs), default=entered[gate])
        if entered[gate] < first and last < left[gate]:
            modules.add(gate)
        earliest[gate], latest[gate] = min(first, entered[gate]), max(last, last_met[gate])
    variables = [risk for risk in entered if risk in modules or risk not in structure.inputs]
    return Layout(list(left), variables)


def _walk(structure: Structure) -> Iterator[tuple[str, bool]]:
    parents = Counter(child for gate in structure.gates for child in gate.inputs)

    def rank(risk: str) -> tuple[bool, int]:
        # A gate's private events go above its subtrees, so it adds to their diagrams without copying them.
        is_private_event = risk not in structure.inputs and parents[risk] == 1
        return not is_private_event, -structure.height[risk]

    seen = set()
    stack = [(top, False) for top in sorted(structure.tops, key=rank, reverse=True)]
    while stack:
        risk, leaving = stack.pop()
        yield risk, leaving
        if risk in structure.inputs and risk not in seen:
            seen.add(risk)
            stack.append((risk, True))
            stack.extend((child, False) for child in sorted(structure.inputs[risk], key=rank)[::-1])
