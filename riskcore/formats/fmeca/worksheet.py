"""Picks the worksheet out of a file, and scores its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import isclose, prod
from statistics import median

from riskcore.formats.fmeca import columns, header, legend, rows, vocabulary
from riskcore.formats.fmeca.marks import is_blank, mark_of
from riskcore.formats.fmeca.options import NEW, RATINGS, Options, Rating
from riskcore.formats.fmeca.scales import OffScaleError, Scale, scale_of
from riskcore.formats.tables.cells import Sheet, number_in
from riskcore.model.errors import ModelError, Problem, quoted, suggestion


@dataclass
class Worksheet:
    header: header.Header
    columns: list[columns.Column]
    reading: rows.Reading
    scales: dict[Rating, Scale] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)  # what was assumed, and what looks wrong
    faults: list[Problem] = field(default_factory=list)  # what must be settled before a model is made

    @property
    def sheet(self) -> Sheet:
        return self.header.sheet

    @property
    def failures(self) -> list[rows.Failure]:
        return self.reading.failures

    @property
    def rated_rows(self) -> int:
        return sum(all(mark_of(failure[rating]) for rating in RATINGS[:2]) for failure in self.failures)

    @property
    def remarks(self) -> list[Problem]:
        scales = [Problem(rating.title(), str(scale)) for rating, scale in self.scales.items()]
        skipped = []
        for (why, _), run in groupby(
            enumerate(sorted(self.reading.skipped.items())), lambda e: (e[1][1], e[1][0] - e[0])
        ):
            first, *rest = (row for _, (row, _) in run)
            until = f", like each to row {rest[-1] + 1}" if rest else ""
            skipped.append(Problem(self.sheet.place(first), f"was skipped{until}. {why}"))
        return scales + self.notes + skipped


class NoWorksheetError(ModelError):
    """No header was found. The user can still name one."""


def read(sheets: Sequence[Sheet], options: Options) -> Worksheet:
    named = [sheet for sheet in sheets if options.sheet in (None, sheet.name)]
    if not named:
        hint = suggestion(options.sheet, [sheet.name for sheet in sheets])
        raise ModelError(Problem("The file", f"has no sheet {quoted(options.sheet)}.{hint}"))
    found = sorted(filter(None, map(_guessed, sheets)), key=_merit, reverse=True)
    chosen = next((guess for guess in found if any(guess.sheet is sheet for sheet in named)), None)
    if options.header_rows:
        first, last = sorted(row - 1 for row in options.header_rows)
        head = header.Header(chosen.sheet if chosen else named[0], first, min(last, first + 5))
        chosen = _under(head, options)
    elif chosen and options.columns:
        chosen = _under(chosen.header, options)
    if chosen is None:
        cause = (
            "no header was found. A worksheet needs a row that names its columns, "
            "such as Failure mode, Severity and Occurrence."
        )
        raise NoWorksheetError(Problem(named[0].place() if len(named) == 1 else "The file", cause))

    others = [other for other in found if other.sheet is not chosen.sheet and _is_worksheet(other)]
    tables = {id(table.sheet): table for table in (*others, chosen)}

    def is_data(sheet: Sheet, row: int, column: int) -> bool:
        table = tables.get(id(sheet))
        return bool(
            table
            and table.header.first <= row <= table.reading.extent[0]
            and column <= table.reading.extent[1]
        )

    for other in others:
        cause = f"has {len(other.failures):,} rows too, which were not read. Choose it to import them."
        chosen.notes.append(Problem(other.sheet.place(), cause))
    above = [
        row
        for row in chosen.sheet.rows[: chosen.header.first]
        if sum(cell != "" for cell in row) > len(chosen.columns) / 2
    ]
    if len(above) > 3:
        cause = f"the {chosen.header.first:,} rows above this header were not read as failures."
        chosen.notes.append(Problem(chosen.sheet.place(chosen.header.first), cause))
    _score(chosen, legend.find(sheets, is_data), options)
    if not chosen.failures and not chosen.faults:
        chosen.faults.append(
            Problem(chosen.sheet.place(chosen.header.last), "there are no rows under this header.")
        )
    return chosen


def _under(head: header.Header, options: Options) -> Worksheet:
    mapped = columns.mapped(head, options.columns)
    return Worksheet(head, mapped, rows.read(head, mapped))


def _guessed(sheet: Sheet) -> Worksheet | None:
    best = None
    for head in header.candidates(sheet):
        if best and best.rated_rows and head.score < 0.75 * best.header.score:
            break
        guess = _under(head, Options())
        best = max(best, guess, key=_merit) if best else guess
    return best if best and (_is_worksheet(best) or best.header.score >= 5) else None


def _is_worksheet(guess: Worksheet) -> bool:
    roles = {column.role for column in guess.columns}
    is_named = any(
        c.role == "mode" and (vocabulary.text_role(c.heading.own) or [""])[0] == "mode" for c in guess.columns
    )
    return (
        bool(guess.failures)
        and (guess.rated_rows > 0 or (is_named and len(roles - {"notes", "id"}) > 1))
        and not _is_legend(guess)
    )


def _is_legend(guess: Worksheet) -> bool:
    name = guess.sheet.name
    is_named_so = vocabulary.rating_roles(name)[1] or vocabulary.says(name, vocabulary.LEGEND)
    return (
        is_named_so
        and not vocabulary.says(name, "fmea, fmeca, amdec, amef, risk")
        and len(guess.failures) <= 30
    )


def _merit(guess: Worksheet) -> tuple[object, ...]:
    is_sample = vocabulary.says(
        guess.sheet.name, "example, sample, template, old, beispiel, vorlage, exemple, ejemplo, exemplo"
    )
    roles = len({column.role for column in guess.columns})
    return (
        guess.rated_rows > 0,
        bool(guess.failures),
        not guess.sheet.hidden,
        not is_sample,
        roles >= 5,
        guess.rated_rows,
        roles,
    )


def _score(worksheet: Worksheet, legends: dict[Rating, list[legend.Legend]], options: Options) -> None:
    sheet, scales = worksheet.sheet, worksheet.scales
    for rating in RATINGS:
        texts = [
            text
            for failure in worksheet.failures
            for text in (failure[rating], failure[NEW[rating]])
            if not is_blank(text)
        ]
        heading = next((column.heading for column in worksheet.columns if column.role == rating), None)
        if heading and texts:
            scales[rating] = scale_of(rating, heading, texts, legends[rating], options.scale(rating))
    if _agreeing(worksheet, plainly=True):
        # The sheet multiplies its ratings as they stand, and the import must rank rows as it does.
        for rating, scale in scales.items():
            scale.reversed = scale.reversed and bool(options.scale(rating).reversed)
    if scales and not {"severity", "occurrence"} <= scales.keys():
        missing = "occurrence" if "severity" in scales else "severity"
        cause = f"no {missing} column was found, so that is not yet estimated, and counts as 1."
        worksheet.notes.append(Problem(sheet.place(), cause))
    elif not scales:
        cause = "has no ratings, so only its structure was read. Until estimated, each number counts as 1."
        worksheet.notes.append(Problem(sheet.place(), cause))

    for failure in list(worksheet.failures):
        try:
            for rating, scale in scales.items():
                for text, shares in (
                    (failure[rating], failure.shares),
                    (failure[NEW[rating]], failure.new_shares),
                ):
                    if not is_blank(text):
                        shares[rating] = _share(scale, text)
        except OffScaleError as error:
            if options.skip_bad_rows:
                worksheet.reading.skipped[failure.row] = f"Its {error}"
            else:
                worksheet.faults.append(Problem(sheet.place(failure.row), str(error)))
            continue
        failure.is_scored = len(failure.shares) == len(scales)
        if not failure.is_scored:
            missing = " or ".join(rating for rating in scales if rating not in failure.shares)
            cause = f"has no {missing}. It is in the model as not yet estimated, and adds no loss."
            worksheet.notes.append(Problem(sheet.place(failure.row), cause))
    worksheet.reading.failures = [f for f in worksheet.failures if f.row not in worksheet.reading.skipped]
    _compare_rpns(worksheet)


def _share(scale: Scale, text: str) -> float:
    share = scale.share(text)
    if share is None:
        raise OffScaleError(f"{scale.rating} is {quoted(text, 40)}, which is no rating on its scale.")
    return share


def _product(worksheet: Worksheet, failure: rows.Failure, *, plainly: bool) -> float | None:
    factors = []
    for rating, scale in worksheet.scales.items():
        if (rank := scale.rank(failure[rating])) is None:
            return None
        factors.append(
            scale.top + (not scale.starts_at_zero) - rank if scale.reversed and not plainly else rank
        )
    return prod(factors) if factors else None


def _pairs(worksheet: Worksheet, *, plainly: bool) -> list[tuple[rows.Failure, float, float]]:
    return [
        (failure, stated, product)
        for failure in worksheet.failures
        if (stated := number_in(failure["rpn"])) is not None
        if (product := _product(worksheet, failure, plainly=plainly)) is not None
    ]


def _agreeing(worksheet: Worksheet, *, plainly: bool) -> bool:
    pairs = _pairs(worksheet, plainly=plainly)
    return sum(bool(stated) and isclose(stated, product) for _, stated, product in pairs) > len(pairs) / 2


def _compare_rpns(worksheet: Worksheet) -> None:
    for failure in worksheet.failures:
        failure.product = _product(worksheet, failure, plainly=False)
    pairs = _pairs(worksheet, plainly=False)
    if not pairs:
        return
    # Some sheets divide their RPN, to keep it within 100.
    unit = median([stated / product for _, stated, product in pairs if product and stated] or [1])
    unit = next((10.0**power for power in range(-6, 3) if isclose(unit, 10.0**power, rel_tol=0.005)), 1)
    wrong = [pair for pair in pairs if not isclose(pair[1], unit * pair[2], rel_tol=0.005)]
    if len(wrong) > max(3, len(pairs) / 2):
        title = next(column.heading.title for column in worksheet.columns if column.role == "rpn")
        cause = (
            f"{quoted(title)} is not the product of the ratings in {len(wrong):,} of {len(pairs):,} rows. "
            "Check the columns."
        )
        worksheet.notes.append(Problem(worksheet.sheet.place(), cause))
        return
    for failure, stated, product in wrong:
        cause = f"its RPN is {stated:g}, but its ratings give {unit * product:g}. The ratings were used."
        worksheet.notes.append(Problem(worksheet.sheet.place(failure.row), cause))
