"""From a gate's decision diagram to the family of its minimal cut sets, by Rauzy's recursion."""

import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from riskcore.logic.circuit import Circuit
from riskcore.logic.cut_sets.changes import Table, changes_of
from riskcore.logic.cut_sets.family import Family, Steps, scaled
from riskcore.logic.structure import Structure
from riskcore.model import graph

_STACK_BYTES = 128 * 2**20
_STEP_NODES = 2_000
_stack_size_lock = threading.Lock()


def has_negations(structure: Structure, risk: str) -> bool:
    under = graph.inputs_first(structure.inputs, [risk])
    return any(structure.gate[gate].kind in ("not", "xor") for gate in under if gate in structure.gate)


def minimal_sets(circuit: Circuit, risk: str, max_nodes: int) -> Steps[Family | None]:
    """The least sets of events that make `risk` hold while no other occurs. None if they outgrow the cap."""
    table, events, modules = changes_of(circuit, risk)
    levels = len(events) + len(modules)
    cache = max(1024, min(max_nodes // 2, 64 * len(table.nodes)))
    start = 0.1
    yield start
    try:
        if has_negations(circuit.structure, risk):
            table = yield from scaled(_upward(table, levels, max_nodes, cache), start, start := 0.6)
        table = yield from scaled(_least(table, levels, max_nodes, cache), start, 1)
    except DDMemoryError:
        return None
    slot_of = np.empty(levels, np.int64)
    slot_of[list(events)] = np.arange(len(events))
    slot_of[modules] = np.array(table.roots[1:]) + len(events)
    nodes = np.column_stack([slot_of[table.nodes[:, 0]], table.nodes[:, 1:] + len(events)])
    return Family(tuple(events.values()), nodes, table.roots[0] + len(events))


def _upward(table: Table, levels: int, max_nodes: int, cache: int) -> Steps[Table]:
    """Drops the negated events: a set now holds if any of its subsets did. The least sets stay the same."""
    manager = BDDManager(max_nodes, cache, 1)
    manager.add_vars(levels)
    variables = [manager.var(level) for level in range(levels)]
    constants = [manager.false(), manager.true()]
    return _rebuilt(table, manager, constants, lambda level, high, low: variables[level].ite(high | low, low))


def _least(table: Table, levels: int, max_nodes: int, cache: int) -> Steps[Table]:
    """In a monotone function, a least set of `high` that holds a least set of `low` is that very set."""
    manager = ZBDDManager(max_nodes + 2 * levels, cache, 1)
    manager.add_vars(levels)
    variables = [manager.singleton(level) for level in range(levels)]
    return _rebuilt(
        table,
        manager,
        [manager.empty(), manager.base()],
        lambda level, high, low: variables[level].make_node(low.imp_strict(high), low),
    )


def _rebuilt(
    table: Table, manager: BDDManager | ZBDDManager, constants: Sequence[Any], node: Callable[..., Any]
) -> Steps[Table]:
    made = list(constants)
    last_use = np.zeros(len(table.nodes) + 2, np.int64)
    np.maximum.at(last_use, table.nodes[:, 1:], np.arange(len(table.nodes))[:, None])
    last_use[[0, 1, *table.roots]] = len(table.nodes)

    def step(start: int) -> None:
        rows = table.nodes[start : start + _STEP_NODES]
        for level, high, low in rows.tolist():
            try:
                made.append(node(level, made[high], made[low]))
            except DDMemoryError:
                # Collecting again and again for a few nodes would only put off the end.
                if 4 * manager.gc() < manager.num_inner_nodes():
                    raise
                made.append(node(level, made[high], made[low]))
        children = rows[:, 1:]
        for spent in children[last_use[children] < start + len(rows)].tolist():
            made[spent] = None

    # OxiDD recurses once for each variable on a path, and overflowing a small stack kills the process.
    with ThreadPoolExecutor(1, thread_name_prefix="cut-sets") as pool:
        with _stack_size_lock:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                pool.submit(int)
            finally:
                threading.stack_size(usual)
        for start in range(0, len(table.nodes), _STEP_NODES):
            pool.submit(step, start).result()
            yield start / len(table.nodes)
        return pool.submit(_flattened, manager, [made[root] for root in (0, 1, *table.roots)]).result()


def _flattened(manager: BDDManager | ZBDDManager, roots: list[Any]) -> Table:
    """`roots` starts with both constants. The file lists nodes from the lowest level up."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cut-sets.dddmp")
        manager.export_dddmp(path, roots, ascii=True)
        head, body = path.read_bytes().split(b".nodes\n")
    header = {words[0]: words[1:] for words in map(bytes.split, head.splitlines()) if words}
    rows = np.fromstring(body.split(b"\n", 2)[2].removesuffix(b".end\n"), np.int64, sep=" ").reshape(-1, 4)
    false, true, *root_ids = map(int, header[b".rootids"])
    node_of = np.arange(-1, len(rows) + 2)
    node_of[[false, true]] = 0, 1
    levels = np.array(header.get(b".ids", []), np.int64)
    return Table(np.column_stack([levels[rows[:, 1]], node_of[rows[:, 2:]]]), node_of[root_ids].tolist())
