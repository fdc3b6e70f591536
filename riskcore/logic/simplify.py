"""Rewrites a formula so that its roots mean the same, with fewer shared events and more modules."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import chain

from riskcore.logic.formula import DUAL, FALSE, TRUE, Connective, Formula, Term
from riskcore.logic.modules import Visits

_MOST_ROUNDS = 6
_MOST_FACTORS = 64  # from one gate in one round
_WIDEST = 8


def simplified(formula: Formula) -> Formula:
    links = _links(formula)
    for _ in range(_MOST_ROUNDS):
        formula = _factored(_twins_merged(_absorbed(_coalesced(formula))))
        before, links = links, _links(formula)
        if links > 0.99 * before:
            break
    return _modules_split(_twins_merged(_coalesced(formula)))


def _links(formula: Formula) -> int:
    return sum(len(formula.gates[gate].inputs) for gate in formula.used())


def _private(formula: Formula) -> set[int]:
    """Gates that feed one gate and are not roots, so that nothing else sees a change to them."""
    uses = Counter(map(abs, chain.from_iterable(formula.gates[gate].inputs for gate in formula.used())))
    once = {node for node, count in uses.items() if count == 1 and node in formula.gates}
    return once.difference(map(abs, formula.roots.values()))


class _Copy(Formula):
    """A formula being made from another, one gate at a time."""

    def __init__(self, source: Formula) -> None:
        super().__init__(source.events)
        self._source = source
        self._moved: dict[int, int] = {}

    def of(self, literals: Collection[int]) -> list[int]:
        return list(map(self._moved.get, literals, literals))

    def same(self, term: Term) -> int:
        return self.add(term.kind, self.of(term.inputs), term.needed)

    def fill(self, rewrite: Callable[[int, Term], int], skipped: Iterable[int] = ()) -> Formula:
        gone = set(skipped)
        for gate in self._source.used():
            if gate not in gone:
                self._moved[gate] = literal = rewrite(gate, self._source.gates[gate])
                self._moved[-gate] = -literal
        self.roots = dict(zip(self._source.roots, self.of(self._source.roots.values()), strict=True))
        del self._source
        return self


def _inputs_as(kind: Connective, literal: int, formula: Formula) -> Iterable[int] | None:
    """The inputs of a gate's literal if it can be read as an `and` or an `or`, by De Morgan's laws too."""
    term = formula.gates[abs(literal)]
    if literal > 0:
        return term.inputs if term.kind == kind else None
    return [-child for child in term.inputs] if term.kind == DUAL.get(kind) else None


def _coalesced(formula: Formula) -> Formula:
    """a or (b or c) = a or b or c."""
    private, copy = _private(formula), _Copy(formula)
    flat: dict[int, Term] = {}
    swallowed = set()
    for gate in reversed(formula.used()):
        term = formula.gates[gate]
        if gate in swallowed or term.kind not in DUAL:
            continue
        inputs, waiting = [], list(term.inputs)
        while waiting:
            literal = waiting.pop()
            if abs(literal) in private and (inner := _inputs_as(term.kind, literal, formula)):
                swallowed.add(abs(literal))
                waiting += inner
            else:
                inputs.append(literal)
        flat[gate] = Term(term.kind, tuple(inputs))
    if not swallowed:
        return formula
    return copy.fill(lambda gate, term: copy.same(flat.get(gate, term)), swallowed)


def _absorbed(formula: Formula) -> Formula:
    """a and f(a) = a and f(true), and a or f(a) = a or f(false), through gates that nothing else uses."""
    private, copy = _private(formula), _Copy(formula)
    reduced: dict[int, Term] = {}
    known: dict[int, int] = {}
    stack: list[int | list[int]] = [gate for gate in formula.used() if gate not in private]
    while stack:
        step = stack.pop()
        if isinstance(step, list):
            for literal in step:
                del known[literal], known[-literal]
            continue
        kind, inputs, needed = formula.gates[step]
        if not known.keys().isdisjoint(inputs):
            reduced[step] = Term(kind, tuple(map(known.get, inputs, inputs)), needed)
        if below := [abs(literal) for literal in inputs if abs(literal) in private]:
            if kind in DUAL:
                assumed = [literal for literal in inputs if literal not in known]
                value = TRUE if kind == "and" else FALSE
                for literal in assumed:
                    known[literal], known[-literal] = value, -value
                stack.append(assumed)
            stack += below
    return copy.fill(lambda gate, term: copy.same(reduced.get(gate, term))) if reduced else formula


def _twins_merged(formula: Formula) -> Formula:
    """Inputs that always occur together, in several gates of one kind, become one gate."""
    places = defaultdict(list)
    for gate in formula.used():
        kind, inputs, _ = formula.gates[gate]
        for literal in inputs:
            # Seen from the node, not-a in an `and` is the same as a in an `or`.
            role = kind if literal > 0 else DUAL.get(kind, kind)
            places[abs(literal)].append((gate, role))
    twins = defaultdict(list)
    for node, where in places.items():
        if len(where) > 1 and where[0][1] in DUAL and all(role == where[0][1] for _, role in where):
            twins[tuple(where)].append(node)
    groups = defaultdict(list)
    for shared, nodes in twins.items():
        if len(nodes) > 1:
            for gate, role in shared:
                groups[gate].append((role, nodes))
    if not groups:
        return formula
    copy = _Copy(formula)

    def rewrite(gate: int, term: Term) -> int:
        if gate not in groups:
            return copy.same(term)
        merged = {node for _, nodes in groups[gate] for node in nodes}
        inputs = copy.of([literal for literal in term.inputs if abs(literal) not in merged])
        for role, nodes in groups[gate]:
            inputs.append(copy.add(role, copy.of(nodes)) * (1 if role == term.kind else -1))
        return copy.add(term.kind, inputs)

    return copy.fill(rewrite)


def _factored(formula: Formula) -> Formula:
    """(a and b) or (a and c) = a and (b or c), and its dual."""
    private, copy = _private(formula), _Copy(formula)

    def rewrite(_: int, term: Term) -> int:
        if term.kind == "xor" or len(private.intersection(map(abs, term.inputs))) < 2:
            return copy.same(term)
        inputs = copy.of(term.inputs)
        opened = [
            new if abs(old) in private and abs(new) in copy.gates else 0
            for old, new in zip(term.inputs, inputs, strict=True)
        ]
        if term.kind == "atleast":
            return _vote_factored(copy, opened, term.needed) or copy.same(term)
        inner = DUAL[term.kind]
        parts = {new: set(found) for new in opened if new and (found := _inputs_as(inner, new, copy))}
        rest = [literal for literal in inputs if literal not in parts]
        for _ in range(min(len(parts) // 2, _MOST_FACTORS)):
            counts = Counter(literal for part in parts.values() for literal in part)
            count, commonest = max(((n, literal) for literal, n in counts.items()), default=(0, 0))
            if count < 2:
                break
            sharing = [parts.pop(key) for key in list(parts) if commonest in parts[key]]
            common = set.intersection(*sharing)
            remainder = copy.add(term.kind, [copy.add(inner, part - common) for part in sharing])
            rest.append(copy.add(inner, [*common, remainder]))
        return copy.add(term.kind, [*rest, *parts])

    return copy.fill(rewrite)


def _vote_factored(formula: Formula, inputs: list[int], needed: int) -> int | None:
    """What every input of a vote shares can stand outside it."""
    if not all(inputs):
        return None
    for kind in DUAL:
        parts = [set(_inputs_as(kind, literal, formula) or ()) for literal in inputs]
        if common := set.intersection(*parts):
            vote = formula.add("atleast", [formula.add(kind, part - common) for part in parts], needed)
            return formula.add(kind, [*common, vote])
    return None


def _modules_split(formula: Formula) -> Formula:
    """Inputs of a gate that share nothing with the rest of the formula become a module of their own."""
    visits, copy = Visits(formula), _Copy(formula)

    def joined(kind: Connective, inputs: list[int]) -> int:
        # A likelihood close to 1 has lost the digits of its complement, so negations stay outside.
        if all(literal < 0 for literal in inputs):
            return -copy.add(DUAL[kind], [-literal for literal in inputs])
        return copy.add(kind, inputs)

    def rewrite(gate: int, term: Term) -> int:
        if term.kind not in DUAL:
            return copy.same(term)
        groups, rest = visits.independent_inputs(gate)
        free = [joined(term.kind, copy.of(group)) for group in groups]
        # A wide gate as a balanced tree has far fewer layers to evaluate than as a chain.
        while len(free) > _WIDEST:
            free = [joined(term.kind, free[at : at + _WIDEST]) for at in range(0, len(free), _WIDEST)]
        return copy.add(term.kind, [joined(term.kind, free), *copy.of(rest)] if rest else free)

    return copy.fill(rewrite)
