"""Reads the rows under a header into failures, following merged and left-blank cells."""

from collections import defaultdict
from dataclasses import dataclass, field

from riskcore.formats.fmeca import vocabulary
from riskcore.formats.fmeca.columns import Column
from riskcore.formats.fmeca.header import Header
from riskcore.formats.fmeca.marks import is_blank, mark_of
from riskcore.formats.fmeca.options import RATINGS, Rating, Role
from riskcore.formats.tables.cells import UNSAVED, UNSAVED_CAUSE, letters, number_in
from riskcore.model.errors import ModelError, Problem

_SAYING: tuple[Role, ...] = ("mode", "effect", "cause", "control", "action")
_DITTO = frozenset(
    {'"', "''", "〃", "„", "“", "”", "ditto", "dito", "idem", "same as above", "as above", "s.o."}
)
_TOTALS = frozenset(
    [
        "total",
        "totals",
        "sum",
        "average",
        "mean",
        "max",
        "summe",
        "gesamt",
        "mittelwert",
        "somme",
        "moyenne",
        "promedio",
        "soma",
        "subtotal",
        "grand",
        "rpn",
    ]
)
_LEGENDS = frozenset(vocabulary.words(vocabulary.LEGEND))


@dataclass
class Failure:
    """One row of the worksheet, with any rows that only continue its text."""

    row: int
    texts: dict[Role, str]
    folder: list[str]
    notes: list[str]
    shares: dict[Rating, float] = field(default_factory=dict)
    new_shares: dict[Rating, float] = field(default_factory=dict)
    is_scored: bool = False
    product: float | None = None  # of the ratings, as the sheet would work it out

    def __getitem__(self, role: Role) -> str:
        return self.texts.get(role, "")

    @property
    def name(self) -> str:
        return self["mode"] or self["cause"] or self["effect"]


@dataclass
class Reading:
    failures: list[Failure] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)  # the reason, by row
    extent: tuple[int, int] = (0, 0)  # the last row and column of the table


def read(header: Header, columns: list[Column]) -> Reading:
    return _Reader(header, columns).read()


class _Reader:
    def __init__(self, header: Header, columns: list[Column]) -> None:
        self.header, self.sheet = header, header.sheet
        headed = [column.number for column in columns if column.heading.own or column.role != "notes"] or [0]
        self.left, self.right = min(headed), max(headed)
        # A legend beside the table stands apart from it, behind an empty column.
        last_role = max((column.number for column in columns if column.role != "notes"), default=0)
        gaps = [c.number for c in columns[last_role : self.right] if not c.heading.own and not c.filled]
        beside = columns[gaps[0] + 1 : self.right + 1] if gaps else []
        if any(
            set(vocabulary.words(c.heading.own)) & _LEGENDS or vocabulary.rating_roles(c.heading.own)[0]
            for c in beside
        ):
            self.right = gaps[0] - 1
        self.columns = columns
        self.by_role: defaultdict[Role, list[Column]] = defaultdict(list)
        for column in columns[self.left : self.right + 1]:
            self.by_role[column.role].append(column)
        # The end effect is the objective. The detection control earns the detection rating.
        self.by_role["effect"].reverse()
        self.by_role["control"].sort(
            key=lambda c: vocabulary.rating_roles(c.heading.own)[0] != ("detection",)
        )
        self.rated = [rating for rating in RATINGS if self.by_role[rating]]
        self.reading = Reading()
        self.folder = [""] * len(self.by_role["item"])

    def read(self) -> Reading:
        sheet, reading = self.sheet, self.reading
        follows, in_legend, last = False, False, self.header.last
        for row in range(self.header.last + 1, len(sheet.rows)):
            cells = {
                n: text
                for n, cell in enumerate(sheet.rows[row])
                if cell != "" and (text := sheet.text(row, n))
            }
            inside = {n: text for n, text in cells.items() if self.left <= n <= self.right}
            texts, notes = self._sorted(row, inside)
            is_complete = bool(self.rated) and all(mark_of(texts.get(rating, "")) for rating in self.rated)
            if self._is_filler(inside):
                follows = False
                continue
            reason: str | None
            if not is_complete and self._heads_another_table(row, inside):
                reason = f"Row {row + 1} heads another table. To import that one, name its header row."
                rest = range(row, len(sheet.rows))
                reading.skipped |= {
                    later: reason for later in rest if any(cell != "" for cell in sheet.rows[later])
                }
                break
            said = set(vocabulary.words(next(iter(inside.values()))[:60]))
            in_legend = not (is_complete and "mode" in texts) and (
                in_legend or (not follows and self._opens_legend(said, inside))
            )
            reason = (
                "It is part of a legend." if in_legend else self._objection(row, inside, texts, is_complete)
            )
            if not reason:
                stray = [
                    f"Column {letters(n)}: {text}"
                    for n, text in cells.items()
                    if n not in inside and self._is_own(n)
                ]
                reason = self._take(row, texts, notes + stray, follows=follows, is_complete=is_complete)
            if reason:
                reading.skipped[row] = reason
            else:
                last = row
            follows = not reason
        reading.extent = (last, self.right)
        return reading

    def _heads_another_table(self, row: int, cells: dict[int, str]) -> bool:
        """Under it, the same columns would mean other things."""
        if (
            not self.rated
            or len(cells) < 4
            or any(len(t) > 60 or number_in(t) is not None for t in cells.values())
        ):
            return False
        said = {roles[0]: n for n, text in cells.items() if (roles := vocabulary.rating_roles(text)[0])}
        return (
            {"severity", "occurrence"} <= said.keys()
            and Header(self.sheet, row, row).score >= 7
            and not self._repeats_header(cells)
        )

    def _repeats_header(self, cells: dict[int, str]) -> bool:
        tops = range(self.header.first, self.header.last + 1)
        same = sum(any(text == self.sheet.text(top, n) for top in tops) for n, text in cells.items())
        return same >= max(2, 0.8 * len(cells))

    def _is_own(self, column: int) -> bool:
        """An unheaded column that touches the table belongs to it."""
        return column in (self.left - 1, self.right + 1)

    def _sorted(self, row: int, cells: dict[int, str]) -> tuple[dict[Role, str], list[str]]:
        """The first filled column of each role speaks for it. The others become notes."""
        texts: dict[Role, str] = {}
        notes = []
        for role, columns in self.by_role.items():
            for column in columns:
                text = cells.get(column.number, "")
                if text == UNSAVED and role not in ("rpn", "notes", "id"):
                    if any(t != UNSAVED and number_in(t) is None for t in cells.values()):
                        raise ModelError(Problem(self.sheet.place(row, column.number), UNSAVED_CAUSE))
                elif not text or text == UNSAVED or role == "item" or text.lower() in _DITTO:
                    continue
                elif role in texts or role == "notes":
                    notes.append(
                        (
                            column.number,
                            f"{column.heading.title or f'Column {letters(column.number)}'}: {text}",
                        )
                    )
                elif not is_blank(text) or role in RATINGS:
                    texts[role] = text
        return texts, [note for _, note in sorted(notes)]

    def _is_filler(self, cells: dict[int, str]) -> bool:
        """Empty, or only numbering and formulas that wait for a row to be typed."""
        return all(
            is_blank(text) or text[0] == "#" or number_in(text) == 0 or self.columns[n].role in ("id", "rpn")
            for n, text in cells.items()
        ) and not any(self.columns[n].role == "id" and len(text) > 15 for n, text in cells.items())

    def _opens_legend(self, said: set[str], cells: dict[int, str]) -> bool:
        first = next(iter(cells.values()))
        names_rating = vocabulary.rating_roles(first)[1] if len(first) < 30 else False
        return len(cells) <= 4 and bool((said & _LEGENDS and len(said) <= 3) or names_rating)

    def _objection(
        self, row: int, cells: dict[int, str], texts: dict[Role, str], is_complete: bool
    ) -> str | None:
        sheet = self.sheet
        fields = max(len(sheet.rows[top]) for top in range(self.header.first, self.header.last + 1))
        has_slid = any(number_in(texts.get(role, "")) is not None for role in _SAYING)
        if not sheet.name and (any(sheet.rows[row][fields:]) or (has_slid and len(sheet.rows[row]) < fields)):
            return f"It has {len(sheet.rows[row])} fields, not {fields}, so its columns may have shifted."
        if has_slid and self.by_role["rpn"] and "rpn" not in texts:
            return "It has a number where text belongs, and no RPN, so its columns may have shifted."
        if self._repeats_header(cells):
            return "It repeats the header."
        labels = [text for text in cells.values() if number_in(text) is None and text[0] != "#"]
        if len(labels) == 1 and set(vocabulary.words(labels[0])) <= _TOTALS:
            return "It is a total."
        ratings = [texts[rating] for rating in self.rated if rating in texts]
        if (
            len(ratings) > 1
            and not is_complete
            and all(len(text) > 25 and not mark_of(text) for text in ratings)
        ):
            return "It explains the columns."
        return None

    def _take(
        self, row: int, texts: dict[Role, str], notes: list[str], *, follows: bool, is_complete: bool
    ) -> str | None:
        sheet, failures = self.sheet, self.reading.failures
        for depth, column in enumerate(self.by_role["item"]):
            if (text := sheet.text(row, column.number)) and text.lower() not in _DITTO:
                self.folder[depth:] = (
                    [text, *[""] * (len(self.folder) - depth - 1)]
                    if text != self.folder[depth]
                    else self.folder[depth:]
                )
        own = {rating for rating in self.rated if not is_blank(texts.get(rating, ""))}
        said = [role for role in _SAYING if role in texts]
        above = failures[-1] if failures and (follows or (is_complete and said)) else None
        continues = above is not None and "mode" not in texts and bool(self.by_role["mode"])
        if not said and not (continues and (is_complete or (notes and not own))):
            return "It names no failure, cause or effect."
        if self.rated and not own and said == ["mode"] and not notes:
            return "It has only a name, and no ratings."

        # A further effect of the same cause is a row of its own only if the sheet scores it.
        is_aside = own == {"severity"} and "rpn" not in texts and bool(self.by_role["rpn"])
        if above and continues and ((not said and not own) or (self.rated and (not own or is_aside))):
            for role in said:
                above.texts[role] = f"{above[role]}; {texts[role]}" if above[role] else texts[role]
            above.notes += notes + [f"Severity in row {row + 1}: {texts['severity']}" for _ in own]
            return None

        for role, columns in self.by_role.items():
            for column in columns if role not in ("item", "notes", "rpn") else ():
                dittoed = above[role] if above and sheet.text(row, column.number).lower() in _DITTO else ""
                if role not in texts and (text := sheet.merged_text(row, column.number) or dittoed):
                    texts[role] = text
        if above and continues:
            inherited: list[Role] = ["mode", "effect"]
            inherited += ["severity"] if texts.get("effect", above["effect"]) == above["effect"] else []
            inherited += ["cause", "occurrence"] if "cause" not in texts else []
            inherited += ["control", "detection"] if "cause" not in texts and "control" not in texts else []
            texts = {role: above[role] for role in inherited if above[role]} | texts
        failure = Failure(row, texts, [step for step in self.folder if step], notes)
        if not failure.name:
            return "It names no failure, cause or effect."
        failures.append(failure)
        return None
