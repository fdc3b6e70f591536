"""Says what each column holds, from its heading, its cells and the sheet's own RPN."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, permutations, product
from math import isclose, prod

from riskcore.formats.fmeca import vocabulary
from riskcore.formats.fmeca.header import Header, Heading
from riskcore.formats.fmeca.marks import is_blank, mark_of
from riskcore.formats.fmeca.options import NEW, RATINGS, Rating, Role
from riskcore.formats.tables.cells import UNSAVED, letters, number_in

_SAMPLE = 300
_AGREEING = 0.7
_SEVERAL: frozenset[Role] = frozenset({"item", "effect", "cause", "control", "action", "notes"})


@dataclass
class Column:
    number: int
    heading: Heading
    cells: list[str]  # of the first rows
    role: Role = "notes"

    @property
    def filled(self) -> list[str]:
        return [text for text in self.cells if not is_blank(text)]

    @property
    def is_rated(self) -> bool:
        """Mostly ratings or, under a clear heading, a few short words that are used again and again."""
        filled = self.filled
        if sum(text == UNSAVED or bool(mark_of(text)) for text in filled) >= 0.6 * len(filled):
            return True
        roles, clear = vocabulary.rating_roles(self.heading.own)
        return clear and roles != ("detection",) and all(len(text) < 30 for text in filled)


def mapped(header: Header, given: Mapping[str, Role]) -> list[Column]:
    sheet = header.sheet
    rows = [
        row
        for row in range(header.last + 1, min(len(sheet.rows), header.last + 5000))
        if any(sheet.rows[row])
    ]
    rows = rows[:_SAMPLE]
    columns = [
        Column(number, heading, [sheet.text(row, number) for row in rows])
        for number, heading in enumerate(header.headings)
    ]
    used = [column for column in columns if column.heading.own and column.filled]
    _map_ratings([column for column in used if column.is_rated])
    _confirm_by_rpn(used)
    _map_texts([column for column in used if column.role == "notes"], columns)
    for column in columns:
        if role := given.get(letters(column.number)):
            for other in columns:
                if other.role == role and role not in _SEVERAL:
                    other.role = "notes"
            column.role = role
    return columns


def _map_ratings(columns: list[Column]) -> None:
    named = []
    for column in columns:
        roles, clear = vocabulary.rating_roles(column.heading.own)
        if not roles and vocabulary.says(
            column.heading.own, "rating, rank, ranking, value, level, wert, note, valor"
        ):
            roles, clear = vocabulary.rating_roles(column.heading.group)
        # A verdict in words, such as "Risk level", is no product.
        if roles and (
            roles != ("rpn",) or any(number_in(text) is not None or text == UNSAVED for text in column.filled)
        ):
            named.append((column, roles, clear))
    marked = [
        e
        for e in named
        if vocabulary.is_after_action(e[0].heading.own) or vocabulary.is_after_action(e[0].heading.group)
    ]
    first = [entry for entry in named if entry not in marked]
    if not any(roles != ("rpn",) for _, roles, _ in first):
        first, marked = named, []
    if not marked:
        # An unmarked second set shows by repeating at least two of the first set's headings.
        said = [roles for _, roles, _ in first]
        repeats = [
            n
            for n, roles in enumerate(said)
            if roles in said[:n] and roles != ("rpn",) and said[n - 1] != roles
        ]
        if len({said[n] for n in repeats}) >= 2:
            first, marked = first[: repeats[0]], first[repeats[0] :]
    for role, column in _assigned(first).items():
        column.role = role
    taken = {column.role for column in columns}
    for role, column in _assigned(marked, taken).items():
        if role in NEW and role in taken:
            column.role = NEW[role]


def _assigned(
    named: list[tuple[Column, tuple[Role, ...], bool]], wanted: set[Role] | None = None
) -> dict[Role, Column]:
    """Tries each meaning of the ambiguous letters, and keeps the one that completes the set."""
    named = sorted(named, key=lambda entry: not entry[2])[:12]
    worth: dict[Role, float] = {"severity": 4, "occurrence": 4, "detection": 2, "rpn": 1}
    ways: list[dict[Role, Column]] = []
    for meanings in product(*(roles for _, roles, _ in named)):
        ways.append(
            {role: column for role, (column, _, _) in reversed(list(zip(meanings, named, strict=True)))}
        )
    return max(ways, key=lambda way: sum(worth[role] for role in way if wanted is None or role in wanted))


def _values(columns: list[Column]) -> list[list[float]]:
    marks = [[mark_of(text) for text in row] for row in zip(*(c.cells for c in columns), strict=True)]
    return [[mark.value for mark in row if mark] for row in marks if all(row)]


def _agreement(factors: list[Column], total: Column) -> float:
    """Rows of 0 say nothing: any column with a 0 there would agree."""
    rows = [row for row in _values([total, *factors]) if row[0]]
    return (
        sum(isclose(row[0], prod(row[1:]), rel_tol=0.005) for row in rows) / len(rows) if len(rows) > 2 else 0
    )


def _follows(factors: list[Column], total: Column) -> float:
    """As `_agreement`, but the total may be scaled down, and the last factor a percentage that is caught."""
    rows = _values([total, *factors])
    ways = [[prod(row[1:]) for row in rows], [prod(row[1:-1]) * (100 - row[-1]) for row in rows]]
    return max(
        sum(isclose(row[0] * 10**power, value, rel_tol=0.005) for row, value in zip(rows, way, strict=True))
        for way, power in product(ways, range(5))
    ) / (len(rows) or 1)


def _confirm_by_rpn(columns: list[Column]) -> None:
    """Where the guessed columns do not multiply to the RPN, others that do take their place."""
    first = {column.role: column for column in columns if column.role in RATINGS}
    numeric = [column for column in columns if column.is_rated and not column.role.startswith("new_")]
    totals = [
        c
        for c in numeric
        if vocabulary.rating_roles(c.heading.own)[0][:1] == ("rpn",) and c.role in ("rpn", "notes")
    ]
    totals = [c for c in totals if not vocabulary.is_after_action(c.heading.own)]
    if not totals:
        return
    guessed = [first[rating] for rating in RATINGS if rating in first]
    if (
        len(first) >= 2
        and _follows(guessed, best := max(totals, key=lambda c: _follows(guessed, c))) >= _AGREEING
    ):
        _give(columns, {"rpn": best})
        return
    named = sum(vocabulary.rating_roles(column.heading.own)[1] for column in guessed)
    free = [c for c in numeric if c not in totals and len(set(c.filled)) > 1][:10]
    for total, count in product(totals[:3], (3, 2)):
        for factors in combinations(free, count):
            if count >= len(first) and _agreement(list(factors), total) >= 0.9:
                roles = max(permutations(RATINGS[:count]), key=lambda roles: _fit(roles, factors))
                if _fit(roles, factors) >= named:
                    _give(columns, {"rpn": total, **dict(zip(roles, factors, strict=True))})
                    return


def _fit(roles: tuple[Rating, ...], columns: tuple[Column, ...]) -> int:
    return sum(
        role in vocabulary.rating_roles(column.heading.own)[0]
        for role, column in zip(roles, columns, strict=True)
    )


def _give(columns: list[Column], roles: Mapping[Role, Column]) -> None:
    for column in columns:
        if column.role in roles:
            column.role = "notes"
    for role, column in roles.items():
        column.role = role


def _map_texts(columns: list[Column], every: list[Column]) -> None:
    said: dict[Role, list[tuple[Column, bool]]] = {}
    for column in columns:
        own, group = vocabulary.text_role(column.heading.own), vocabulary.text_role(column.heading.group)
        is_plain = vocabulary.is_description(column.heading.own)
        if is_plain and not own:
            own = (group[0], True) if group else ("mode", False)
        elif (not own and group and group[1] and group[0] in ("effect", "cause", "control")) or (
            own
            and group
            and group[0] == "control"
            and vocabulary.says(column.heading.own, "prevention, vermeidung")
        ):
            own = group
        if own and (
            own[0] == "id" or not column.is_rated or not vocabulary.rating_roles(column.heading.own)[0]
        ):
            is_figures = all(number_in(text) is not None for text in column.filled)
            if own[0] in ("id", "item") or not is_figures:
                said.setdefault("id" if is_figures else own[0], []).append((column, own[1]))
    for role, found in said.items():
        clear = [column for column, strong in found if strong]
        # Of several weak headings, the column that varies most names the rows.
        chosen = clear or [
            max(
                (column for column, _ in found),
                key=lambda column: len(set(column.filled)) if role == "mode" else 0,
            )
        ]
        for column in chosen[: 2 if role == "item" else None if role in _SEVERAL else 1]:
            column.role = role
    # What follows the actions describes them, not the failure.
    rated = max((column.number for column in every if column.role in RATINGS), default=len(every))
    actions = min((column.number for column in columns if column.role == "action"), default=len(every))
    for role in ("effect", "cause"):
        for column in [column for column in columns if column.role == role][1:]:
            if column.number > max(actions, rated):
                column.role = "notes"
    if "mode" not in said:
        texts = [c for c in columns if c.role in ("notes", "item") and not c.is_rated and c.number < rated]
        if texts and ("cause" not in said or any(c.role == "notes" for c in texts)):
            max(texts, key=lambda column: (column.role == "notes", len(set(column.filled)))).role = "mode"
