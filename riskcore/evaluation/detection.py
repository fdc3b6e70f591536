"""Hands detections on gates down to the basic events."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskcore.evaluation.input_factor import input_factor
from riskcore.logic.circuit import Batch, Rows
from riskcore.logic.structure import Structure
from riskcore.model import graph

_SPARE = -1  # pads the inputs of narrower gates: a last row with likelihood 0, and a last slot never read


class _Group(NamedTuple):
    """Gates of one height that one call can solve."""

    needed: int
    needs_all: bool
    slots: Rows
    input_rows: Rows  # (inputs, gates)
    input_slots: Rows
    shares_inputs: bool


class Descent:
    """The walk down from some detected gates. Each has its own slot for every risk at or below it."""

    def __init__(self, structure: Structure, detected: Sequence[str]) -> None:
        slot = {(top, top): index for index, top in enumerate(detected)}
        for top in detected:
            for risk in graph.inputs_first(structure.inputs, [top]):
                slot.setdefault((top, risk), len(slot))
        self.size = len(slot) + 1

        alike = defaultdict(list)
        for top, risk in slot:
            if (gate := structure.gate.get(risk)) and gate.inputs:
                needs_all = gate.needed == len(gate.inputs)
                width = max(8, 1 << (len(gate.inputs) - 1).bit_length())
                alike[-structure.height[risk], gate.needed, needs_all, width].append((top, gate))
        self._groups = []
        for (_, needed, needs_all, _), members in sorted(alike.items()):
            rows, slots = np.full((2, max(len(gate.inputs) for _, gate in members), len(members)), _SPARE)
            for column, (top, gate) in enumerate(members):
                rows[: len(gate.inputs), column] = [structure.row[child] for child in gate.inputs]
                slots[: len(gate.inputs), column] = [slot[top, child] for child in gate.inputs]
            own = np.array([slot[top, gate.id] for top, gate in members])
            used = slots[slots != _SPARE]
            self._groups.append(_Group(needed, needs_all, own, rows, slots, len(np.unique(used)) < len(used)))

        ends = sorted((structure.row[r], index) for (_, r), index in slot.items() if r not in structure.gate)
        event_rows, self._event_slots = np.array(ends, np.int64).reshape(-1, 2).T
        self.event_rows, self._event_starts = np.unique(event_rows, return_index=True)

    def event_factors(self, escapes: Batch, likelihoods: Batch) -> Batch:
        """The factor on each of `event_rows`, from each detected gate's escape and all risks' likelihoods."""
        columns = escapes.shape[1]
        factors = np.ones((self.size, columns))
        factors[: len(escapes)] = escapes
        padded = np.vstack([likelihoods, np.zeros(columns)])
        for group in self._groups:
            factor = factors[group.slots]
            if group.needs_all:
                factor **= 1 / group.needed
            else:
                gate, column = np.nonzero(factor < 1)
                if not len(gate):
                    continue
                inputs = padded[group.input_rows[:, gate], column]
                factor[gate, column] = input_factor(group.needed, factor[gate, column], inputs)
            # The smallest factor wins. A gate's input factor rises with its own, so taking the smallest at
            # a shared gate gives the same as following every path to the basic events.
            if group.shares_inputs:
                np.minimum.at(factors, group.input_slots, np.repeat(factor[None], len(group.input_slots), 0))
            else:
                factors[group.input_slots] = np.minimum(factors[group.input_slots], factor)
        return np.multiply.reduceat(factors[self._event_slots], self._event_starts, axis=0)
