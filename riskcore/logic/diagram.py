"""Builds one binary decision diagram for all gates with OxiDD, and hands it back as arrays."""

import operator
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from riskcore.logic.modules import lay_out
from riskcore.logic.structure import Gate, Structure
from riskcore.validation.errors import Problem, TooComplexError, quoted

FALSE, TRUE = 0, 1
_STACK_BYTES = 128 * 2**20
_stack_size_lock = threading.Lock()


class Diagram(NamedTuple):
    """Nodes 0 and 1 are the constants; node `n` is row `n - 2` of `nodes`, after both its children."""

    nodes: NDArray[np.int64]  # columns: the row of the risk tested, the node if it occurs, the node if not
    roots: NDArray[np.int64]  # each gate's node, in the structure's order


def build(structure: Structure, max_nodes: int) -> Diagram:
    if not structure.gates:
        return Diagram(np.zeros((0, 3), np.int64), np.zeros(0, np.int64))
    # OxiDD recurses once for each variable on a path, and overflowing a small stack kills the process.
    with ThreadPoolExecutor(1, thread_name_prefix="diagram") as pool:
        with _stack_size_lock:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                building = pool.submit(_build, structure, max_nodes)
            finally:
                threading.stack_size(usual)
        return building.result()


def _build(structure: Structure, max_nodes: int) -> Diagram:
    layout = lay_out(structure)
    manager = BDDManager(max_nodes, max(1024, min(max_nodes // 4, 2048 * len(structure.gates))), 1)
    manager.add_vars(len(layout.variables))
    functions: dict[str, BDDFunction] = {}
    gate_id = layout.gates[0]
    try:
        variables = {risk: manager.var(level) for level, risk in enumerate(layout.variables)}
        for gate_id in layout.gates:
            gate = structure.gate[gate_id]
            inputs = [variables[child] if child in variables else functions[child] for child in gate.inputs]
            try:
                functions[gate_id] = _combine(manager, gate, inputs)
            except DDMemoryError:
                manager.gc()
                functions[gate_id] = _combine(manager, gate, inputs)
    except DDMemoryError:
        cause = (
            f"solving it exactly needs a decision diagram of more than {max_nodes:,} nodes. "
            "Share fewer events between its branches, or split the tree."
        )
        raise TooComplexError(Problem(f"Gate {quoted(gate_id)}", cause)) from None
    rows = np.array([structure.row[risk] for risk in layout.variables], np.int64)
    return _flatten(manager, [functions[gate.id] for gate in structure.gates], rows)


def _combine(manager: BDDManager, gate: Gate, inputs: list[BDDFunction]) -> BDDFunction:
    if not inputs:
        return manager.true() if gate.kind == "true" else manager.false()
    # Lowest first: each step then puts nodes on top of the result instead of rebuilding it.
    inputs = sorted(inputs, key=lambda function: -(function.node_level() or 0))
    if gate.kind == "not":
        return ~inputs[0]
    if gate.kind != "atleast":
        return reduce({"and": operator.and_, "or": operator.or_, "xor": operator.xor}[gate.kind], inputs)
    at_least = [manager.true(), *[manager.false()] * gate.needed]
    for taken, function in enumerate(inputs, 1):
        lowest_useful = max(1, gate.needed - (len(inputs) - taken))
        for count in range(min(taken, gate.needed), lowest_useful - 1, -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[-1]


def _flatten(manager: BDDManager, roots: list[BDDFunction], variable_rows: NDArray[np.int64]) -> Diagram:
    """Goes through a DDDMP file, which is far faster than visiting nodes from Python."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram.dddmp")
        # With both constants among the roots, the file always starts with them.
        manager.export_dddmp(path, [manager.false(), manager.true(), *roots], ascii=True)
        head, body = path.read_bytes().split(b".nodes\n")
    header = {words[0]: words[1:] for words in map(bytes.split, head.splitlines()) if words}
    numbers = body.split(b"\n", 2)[2].removesuffix(b".end\n")
    table = np.fromstring(numbers, np.int64, sep=" ").reshape(-1, 4)
    false, true, *root_ids = map(int, header[b".rootids"])
    node_of = np.arange(-1, len(table) + 2)
    node_of[[false, true]] = FALSE, TRUE
    support = variable_rows[np.array(header.get(b".ids", []), np.int64)]
    nodes = np.column_stack([support[table[:, 1]], node_of[table[:, 2]], node_of[table[:, 3]]])
    return Diagram(nodes, node_of[root_ids])
