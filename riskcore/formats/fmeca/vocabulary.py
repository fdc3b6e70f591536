"""The usual headers, in English, German, French, Spanish and Portuguese, and how to spot one."""

import re
import unicodedata
from functools import lru_cache

from rapidfuzz.distance import OSA

from riskcore.formats.fmeca.options import Rating, Role, TextRole

# A phrase with "?" is weak: it counts only where no other column says the same more clearly.
_TEXT: dict[TextRole, str] = {
    "mode": """failure mode, fault mode, type of failure, failure type, failure description,
        risk description, risk name, risk title, risk event, risk statement, hazard, problem,
        what can go wrong, what could go wrong, fehlermodus, fehlerart, ausfallart, moglicher fehler,
        potenzieller fehler, potentieller fehler, fehlermoglichkeit, risikobeschreibung, gefahrdung,
        mode de defaillance, description du risque, modo de fall, modo de falha, modo de falla,
        modo de fallo, modo potencial, tipo de falha, tipo de falla, descripcion del riesgo,
        descricao do risco, ?failure, ?fault, ?risk, ?threat, ?issue, ?error, ?defect, ?event, ?fehler,
        ?risiko, ?risiken, ?ausfall, ?defaillance, ?risque, ?panne, ?defaut, ?falla, ?fallo, ?riesgo,
        ?falha, ?risco, ?mode, ?modo""",
    "effect": """effect, consequence, ?impact, ?harm, folge, fehlerfolge, auswirkung, konsequenz, effet,
        efecto, consecuencia, efeito, consequencia, ?impacto, failure mode effect""",
    "cause": """cause, mechanism, ?reason, ?trigger, ursache, mecanisme, causa, mecanismo,
        failure mode cause""",
    "control": """control, detection, existing measure, current measure, current mitigation,
        existing mitigation, current prevention, safeguard, compensating provision, ?maintenance,
        ?monitoring, entdeckung, kontroll, erkennung, prufung, prufmassnahme, derzeitige massnahme,
        aktuelle massnahme, vermeidungsmassnahme, controle, maitrise, parade, deteccion, deteccao, detecao""",
    "action": """action, mitigation, recommendation, recommended, countermeasure, treatment, ?response,
        ?measure, ?prevention, ?solution, ?contingency, ?remedy, massnahme, empfohlene, ?pravention,
        ?mesure, ?traitement, accion, acciones, mitigacion, ?medida, ?tratamiento, acao, acoes, mitigacao,
        ?tratamento, ?resposta, ?respuesta""",
    "item": """item, component, subsystem, process step, ?system, ?part, ?device, ?equipment, ?assembly,
        ?module, ?element, ?process, ?function, ?operation, ?category, ?step, komponente, bauteil,
        baugruppe, prozessschritt, systemelement, ?funktion, ?kategorie, ?prozess, composant,
        sous systeme, organe, ?fonction, ?etape, ?categorie, componente, subsistema, ?elemento, ?funcion,
        ?proceso, ?funcao, ?processo, ?etapa, ?categoria, ?equipo, ?equipamento""",
    "owner": """owner, ownership, responsible, responsibility, assigned to, assignee, ?who,
        verantwortlich, ?wer, zustandig, responsable, ?pilote, responsavel""",
    "id": "id, ?no, ?nr, ?n, ?ref, ?number, ?nummer, ?numero, ?code, ?codigo",
    "notes": """comment, remark, note, status, date, bemerkung, kommentar, remarque, commentaire,
        observaciones, observacoes""",
}
_RATED: dict[Rating | Role, str] = {
    "rpn": """rpn, risk priority, risk prio, risk score, risk rating, risk level, risk value, risk index,
        risk factor, risk number, criticality, ?exposure, ?risk, ?priority, ?score, ?total, rpz,
        risikoprioritat, risikozahl, risikowert, risikofaktor, ?risiko, criticite, ipr, ?risque, npr,
        criticidad, prioridad de riesgo, nivel de riesgo, ?riesgo, criticidade, prioridade de risco,
        ?risco""",
    "detection": """detection, detectability, detectable, detect, det, entdeckung, erkennung,
        erkennbarkeit, entdeckbarkeit, detectabilite, deteccion, detectabilidad, deteccao, detecao,
        detectabilidade""",
    "severity": """severity, sev, seriousness, gravity, ?impact, ?consequence, ?damage, ?effect,
        bedeutung, schwere, schaden, ausmass, tragweite, ?auswirkung, gravite, severite, grav, gravedad,
        severidad, ?impacto, ?consecuencia, gravidade, severidade, ?consequencia""",
    "occurrence": """occurrence, occ, occur, likelihood, likeliness, probability, prob, frequency, freq,
        ?chance, auftreten, auftritt, eintritt, wahrscheinlichkeit, haufigkeit, frequence, probabilite,
        apparition, vraisemblance, ocurrencia, probabilidad, frecuencia, ocorrencia, probabilidade,
        frequencia, ocu, oco""",
}
# What a letter may stand for, most likely first.
LETTERS: dict[str, tuple[Role, ...]] = {
    **dict.fromkeys(("s", "g", "b", "i", "si", "sh", "sa"), ("severity",)),
    **dict.fromkeys(("o", "p", "l", "w", "h", "pi", "ew"), ("occurrence",)),
    **dict.fromkeys(("d", "nd"), ("detection",)),
    "f": ("occurrence", "severity"),
    "a": ("occurrence", "severity"),
    "e": ("detection", "occurrence"),
    "c": ("rpn", "severity"),
    "r": ("rpn",),
}
_AFTER = """new, revised, residual, after, post, resulting, result, final, mitigated, updated, target,
    improved, neu, neue, nach, rest, restrisiko, verbessert, verbesserter, apres, nouveau, nouvelle,
    recotation, residuel, residuelle, revise, finale, nuevo, nueva, despues, novo, nova, apos, revisado,
    revisada, resultado"""
_DESCRIPTION = (
    "description, title, name, beschreibung, bezeichnung, libelle, intitule, descripcion, descricao"
)
LEGEND = "legend, key, legende, leyenda, legenda, scale, scales, skala, echelle, escala, rating"
_PLURAL = re.compile(r"(?<=\w\w)\((s|n|e|es|en)\)|(?<=MODE|FECT|AUSE|TION|TROL|NISM)\(S\)")
_NOT_A_RATING = "cost, price, hours, days, quantity, qty, weight, kosten, cout, costo, custo, mtbf, time"


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """Lower case, without accents, and with CamelCase taken apart."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(
        re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", plain).casefold())
    )


def _readings(text: str) -> list[tuple[str, ...]]:
    """A header may be broken over lines anywhere, or have a letter on each."""
    text = _PLURAL.sub("", text[:200])
    spaced = words(text)
    if len(spaced) > 1 and all(len(word) == 1 for word in spaced):
        return [("".join(spaced),), spaced]
    return [spaced, words(re.sub(r"-?\s*\n\s*", "", text).lower())] if "\n" in text else [spaced]


def _is_like(word: str, known: str) -> bool:
    if word == known or (len(known) > 3 and word in (f"{known}s", f"{known}n", f"{known}es", f"{known}en")):
        return True
    if len(known) >= 7 and known in word:  # German joins its nouns
        return True
    slips = 2 if len(known) >= 10 else 1 if len(known) >= 6 else 0
    return slips > 0 and word[0] == known[0] and OSA.distance(word, known, score_cutoff=slips) <= slips


@lru_cache
def _phrases(listed: str) -> list[tuple[tuple[str, ...], bool]]:
    return [(words(phrase), "?" not in phrase) for phrase in listed.split(",")]


def _best_match(text: str, listed: str) -> tuple[bool, int, float] | None:
    """Better is larger: strong, then early in the text, then long."""
    found = [
        (strong, -start, len("".join(phrase)) - OSA.distance(reading[start], phrase[0]) / 100)
        for reading in _readings(text)
        for phrase, strong in _phrases(listed)
        for start in range(min(len(reading) - len(phrase) + 1, 12))
        if all(map(_is_like, reading[start:], phrase))
    ]
    return max(found, default=None)


@lru_cache(maxsize=20_000)
def text_role(text: str) -> tuple[TextRole, bool] | None:
    """The role that a header gives a column of text, and whether it says so clearly."""
    if text.strip() == "#" or words(text)[-1:] in (("id",), ("no",), ("nr",), ("number",)):
        return "id", True
    found = {role: match for role, listed in _TEXT.items() if (match := _best_match(text, listed))}
    for role in ("owner", "notes"):  # "Action owner", "Mitigation status"
        if role in found and found[role][0] and found[role][1] >= -1 and len(words(text)) <= 3:
            return role, True
    if (
        "control" in found
        and "action" in found
        and _best_match(text, "recommended, proposed, additional, empfohlene")
    ):
        return "action", True
    best = max(found, key=found.__getitem__, default=None)
    return (best, found[best][0]) if best else None


@lru_cache(maxsize=20_000)
def rating_roles(text: str) -> tuple[tuple[Role, ...], bool]:
    """The roles that a header may give a column of ratings, and whether it says so clearly."""
    if re.search(r"\b\w{1,3}['’]?\s*[x×*·]\s*\w{1,3}\b", text) and not _best_match(
        text, "max, index, exp, next, fix, six, box"
    ):
        return ("rpn",), True
    found = {role: match for role, listed in _RATED.items() if (match := _best_match(text, listed))}
    strong = [role for role, match in found.items() if match[0]]
    if _best_match(text, _NOT_A_RATING) and not strong:
        return (), False
    # "Likelihood of detection" is a detection, and "risk priority without detection" is neither.
    for role in ("rpn", "detection"):
        if role in strong:
            return (role,), True
    letter = _letter(text)
    if letter and not strong:
        return LETTERS[letter], len(LETTERS[letter]) == 1
    # "Risk impact" is an impact.
    best = max(found, key=lambda role: (found[role][0], role != "rpn", found[role]), default=None)
    return ((best,), found[best][0]) if best else ((), False)


def _letter(text: str) -> str | None:
    rest = [
        word for word in words(text) if not word.isdigit() and word != "to" and not _best_match(word, _AFTER)
    ]
    bracketed = re.search(r"[(\[]\s*([A-Za-z])\s*[)\]]", _PLURAL.sub("", text))
    letter = rest[0] if len(rest) == 1 else bracketed[1].lower() if bracketed else ""
    return letter if letter in LETTERS else None


def is_after_action(text: str) -> bool:
    return bool(re.search(r"(?<=[A-Za-z])(['’′`´*]|_?2|\.1)\s*$", text) or _best_match(text, _AFTER))


def is_description(text: str) -> bool:
    return bool(_best_match(text, _DESCRIPTION))


def says(text: str, listed: str) -> bool:
    return bool(_best_match(text, listed))
