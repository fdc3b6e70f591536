"""Turns a column's ratings into shares. Its top and direction come from the user or the sheet."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from riskcore.formats.fmeca import vocabulary
from riskcore.formats.fmeca.header import RANGE, Heading
from riskcore.formats.fmeca.legend import Legend
from riskcore.formats.fmeca.marks import level_in, mark_of
from riskcore.formats.fmeca.options import Rating, ScaleOptions
from riskcore.model.errors import quoted

_USUAL_TOP = 10


class OffScaleError(Exception):
    pass


@dataclass
class Scale:
    rating: Rating
    top: float
    source: str  # where the top comes from, as the end of a sentence
    reversed: bool = False
    starts_at_zero: bool = False
    ranks: Mapping[tuple[str, ...], float] = field(default_factory=dict)  # of words
    table: Mapping[str, float] = field(default_factory=dict)

    def rank(self, text: str) -> float | None:
        """The rating as a number on the sheet's own scale."""
        if (known := self.ranks.get(vocabulary.words(text))) is not None:
            return known
        mark = mark_of(text)
        if mark is None or mark.kind == "word":
            return None
        return mark.value * self.top if mark.kind == "percent" else mark.value

    def share(self, text: str) -> float | None:
        """From 0 to 1, where 1 is the worst. None if the text is no rating."""
        rank = self.rank(text)
        for key in (text, "" if rank is None else f"{rank:g}"):
            if key in self.table:
                return self.table[key]
        if rank is None:
            return None
        lowest = 1 if self.reversed and not self.starts_at_zero else 0
        if not lowest <= rank <= self.top:
            limit = f"starts at {lowest}" if rank < lowest else f"ends at {self.top:g}"
            raise OffScaleError(f"{self.rating} is {quoted(text)[1:-1]}, but the scale {limit}.")
        return (self.top + lowest - rank if self.reversed else rank) / self.top

    def __str__(self) -> str:
        order = ", and a higher rating is the better one" if self.reversed else ""
        table = " Your table gives the shares." if self.table else ""
        return f"the scale ends at {self.top:g}, {self.source}{order}.{table}"


def scale_of(
    rating: Rating, heading: Heading, texts: Sequence[str], legends: Sequence[Legend], given: ScaleOptions
) -> Scale:
    marks = [mark for mark in map(mark_of, texts) if mark]
    kind = Counter(mark.kind for mark in marks).most_common(1)[0][0] if marks else "word"
    values = [mark.value for mark in marks if mark.kind == kind]
    # A legend that most of the column ignores is about something else.
    fitting = (e for e in legends if kind == "word" or sum(v <= e.top for v in values) >= 0.75 * len(values))
    legend = next(fitting, None)
    is_share = kind == "percent" or (kind == "number" and max(values) <= 1 and any(v % 1 for v in values))
    is_percent = (
        is_share or "%" in heading.hints or vocabulary.says(heading.own, "percent, prozent, pourcentage")
    )
    hint = _hinted_top(heading.hints)
    top: float

    ranks = {
        said: rank
        for rank, meanings in (legend.meanings if legend else {}).items()
        for meaning in meanings
        if (said := tuple(w for w in vocabulary.words(re.split(r"[:(\n]", meaning)[0]) if not w.isdigit()))
    }
    if kind == "word" and not (
        legend and all(vocabulary.words(text) in ranks for text in texts if mark_of(text))
    ):
        is_three = set(values) <= {2, 3, 4} and (hint or (legend.top if legend else given.top or 3)) == 3
        ranks = {
            vocabulary.words(t): mark.value - is_three
            for t in texts
            if (mark := mark_of(t)) and mark.kind == "word"
        }
        top, source = (
            (3, "for low, medium and high") if is_three else (5, "for words from very low to very high")
        )
    elif is_share:
        top, source = (100 if kind == "percent" else 1), "since its values are shares"
    elif hint or is_percent:
        top, source = hint or 100, "as its heading says"
    elif legend:
        top, source = legend.top, f"as the legend says ({legend.place})"
    else:
        top, source = _assumed(kind, values), "which is assumed: the file does not say"
    if given.top and not (kind == "word" and given.top < max(ranks.values(), default=0)):
        top, source = given.top, "as you gave it"

    if given.reversed is not None:
        is_reversed = given.reversed
    elif rating == "detection":
        is_reversed = (
            is_percent
            or ((kind == "word" and "words" in source) or "low," in source)
            or _detects_best_at_top(legend)
        )
    else:
        is_reversed = _falls(legend) if legend else kind == "roman"
    return Scale(rating, top, source, is_reversed, is_percent or 0 in values, ranks, given.table)


def _hinted_top(hints: str) -> float | None:
    anchors = [float(number) for number in re.findall(r"\b(\d{1,3})\s*=", hints)]
    for found in RANGE.finditer(hints):
        anchors += [float(end) if end.isdigit() else ord(end) - 64 for end in found.groups()]
    return max(anchors) if anchors and min(anchors) <= 1 < max(anchors) else None


def _assumed(kind: str, values: Sequence[float]) -> float:
    if kind in ("letter", "roman"):
        return max(*values, 5 if kind == "letter" else 4)
    # A few values past 10 are slips, to be reported. Many show a larger scale.
    above = [value for value in values if value > _USUAL_TOP]
    if len(above) < max(2, len(values) / 4):
        return _USUAL_TOP
    return 100 if max(above) <= 100 else max(above)


def _falls(legend: Legend) -> bool:
    """MIL-STD-1629 has its gravest class first, and many sheets follow it."""
    low, high = (
        next(filter(None, map(level_in, legend.meanings[rank])), None)
        for rank in (min(legend.meanings), legend.top)
    )
    return bool(low and high and low > high + 1)


def _detects_best_at_top(legend: Legend | None) -> bool:
    if legend is None:
        return False
    low, high = (" ".join(legend.meanings[rank]) for rank in (min(legend.meanings), legend.top))
    never = r"impossible|cannot|undetect|uncertain|\bnot?\b|never|ind[eé]tect|unm[oö]glich"
    return bool(
        re.search(never, low, re.IGNORECASE)
        and re.search(r"\bcertain|evident|always", high, re.IGNORECASE)
        and not re.search(never, high, re.IGNORECASE)
    )
