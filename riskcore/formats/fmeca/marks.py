"""One rating as it is written: 7, "Low (2)", B, III or "very likely"."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from riskcore.formats.fmeca.vocabulary import words
from riskcore.formats.tables.cells import number_in


class Mark(NamedTuple):
    kind: Literal["number", "percent", "letter", "roman", "word"]
    value: float


_LEVELS = (
    """very low, lowest, negligible, insignificant, trivial, minimal, rare, improbable, very unlikely,
    extremely unlikely, highly unlikely, remote, vl, sehr gering, sehr niedrig, sehr klein, unbedeutend,
    sehr selten, sehr unwahrscheinlich, tres faible, negligeable, exceptionnel, tres rare, muy baja,
    muy bajo, insignificante, raro, rara, muito baixa, muito baixo, remota""",
    """low, minor, slight, small, marginal, unlikely, seldom, l, gering, niedrig, klein, tief, selten,
    unwahrscheinlich, faible, bas, basse, mineur, mineure, peu probable, baja, bajo, menor, leve,
    poco probable, baixa, baixo, pouco provavel, improvavel""",
    """medium, moderate, med, possible, occasional, average, m, mittel, massig, moglich, gelegentlich,
    moyen, moyenne, modere, moderee, occasionnel, media, medio, moderado, moderada, posible, ocasional,
    possivel""",
    """high, major, significant, serious, large, critical, likely, probable, h, hoch, gross, schwer,
    kritisch, wahrscheinlich, eleve, elevee, fort, forte, haut, haute, majeur, majeure, grave, critique,
    alta, alto, mayor, critico, critica, maior, provavel""",
    """very high, highest, severe, extreme, catastrophic, almost certain, certain, very likely,
    highly likely, frequent, vh, sehr hoch, sehr gross, katastrophal, sehr wahrscheinlich, haufig,
    fast sicher, tres eleve, tres elevee, tres fort, tres forte, catastrophique, tres probable, muy alta,
    muy alto, catastrofico, casi seguro, muy probable, frecuente, muito alta, muito alto, quase certo,
    muito provavel, frequente""",
)
LEVELS = {words(phrase): level for level, listed in enumerate(_LEVELS, 1) for phrase in listed.split(",")}
_ROMAN = {"I": 1, "II": 2, "III": 3, "IV": 4, "V": 5}
_BLANK = re.compile(
    r"[\W_]*|n[/.]?a\.?|#n/a|tb[dc]|null|nan|unknown|not (yet )?(rated|assessed|applicable)|k\.?a\.?",
    re.IGNORECASE,
)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_WITH_WORDS = re.compile(
    rf"{_NUMBER}\s*[-–—=:.)(]?\s*[^\W\d][^\d%]*|[^\W\d][^\d%]*?(?:[(\[=:–-]\s*){_NUMBER}\s*[)\]]?"
)


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


@lru_cache(maxsize=10_000)
def mark_of(text: str) -> Mark | None:
    if len(text) > 80:
        return None
    if (value := number_in(text)) is not None:
        return Mark("percent" if text.endswith("%") else "number", value)
    if text in _ROMAN:
        return Mark("roman", _ROMAN[text])
    if letter := re.fullmatch(r"([A-Ga-g])(\s*[-–=:.)(]\s*\w\w.*)?|[^\W\d]{3}[^\d()]*\(([A-G])\)", text):
        return Mark("letter", ord((letter[1] or letter[3]).upper()) - 64)
    if words(text) in LEVELS:
        return Mark("word", LEVELS[words(text)])
    if (found := _WITH_WORDS.fullmatch(text)) and not re.fullmatch(r"[A-Z]+-\d+", text):
        return Mark("number", float((found[1] or found[2]).replace(",", ".")))
    return None


def level_in(text: str) -> int | None:
    """How grave a legend's wording is, by the phrase that it starts with."""
    said = tuple(word for word in words(text) if not word.isdigit() and len(word) > 1)
    return LEVELS.get(said[:2]) or LEVELS.get(said[:1])
