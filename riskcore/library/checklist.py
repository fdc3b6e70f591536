"""The ways in which a software function can fail, grouped as the University of Maryland's report on
integrating software into PRA groups them."""

from typing_extensions import TypedDict

from riskcore.validation.fields import Nature


class ModeGroup(TypedDict):
    id: str
    name: str
    about: str
    nature: Nature
    modes: dict[str, str]  # names, by ids that are unique among all groups


def _group(key: str, name: str, about: str, nature: Nature, modes: dict[str, str]) -> ModeGroup:
    named = {f"{key}-{mode}": text for mode, text in modes.items()}
    return ModeGroup(id=key, name=name, about=about, nature=nature, modes=named)


def _flow(noun: str) -> dict[str, str]:
    faults = {
        "extra": "is repeated or in excess",
        "short": "is incomplete",
        "value": "has a wrong value",
        "range": "is out of range",
        "type": "has the wrong type or unit",
        "early": "comes too early",
        "late": "comes too late",
        "missing": "never comes",
        "fast": "comes too often",
        "slow": "comes too seldom",
        "long": "lasts too long",
        "brief": "is too brief",
        "load": "overloads its channel",
    }
    return {key: f"{noun} {fault}" for key, fault in faults.items()}


GROUPS = (
    _group(
        "function",
        "The function itself",
        "The software does not do what was needed of it.",
        "software",
        {
            "missing": "a needed step is left out",
            "wrong": "a step is done wrongly",
            "extra": "it does something unasked",
            "replaced": "another step runs in place of the right one",
            "quality-missing": "a required quality, such as accuracy, is left out",
            "quality-wrong": "a required quality falls short",
            "quality-extra": "it has a property that nobody asked for",
        },
    ),
    _group("input", "Input", "It cannot cope with what it receives.", "software", _flow("an input")),
    _group(
        "output", "Output", "What it sends is not what the receiver needs.", "software", _flow("an output")
    ),
    _group(
        "interaction",
        "Multiple interaction",
        "Tasks or requests that meet get in each other's way.",
        "software",
        {
            "skipped": "the sequence skips ahead",
            "back": "the sequence falls back",
            "repeated": "a step runs twice",
            "swapped": "two steps swap places",
            "deadlock": "tasks deadlock",
            "starved": "a task is starved",
            "race": "tasks race or drift apart",
            "message": "a message between tasks is lost or garbled",
        },
    ),
    _group(
        "support",
        "Support",
        "The computer under it fails.",
        "hardware",
        {
            "cpu": "the processor fails",
            "memory": "the memory fails",
            "peripheral": "a peripheral fails",
            "other": "power or other support is lost",
        },
    ),
    _group(
        "environment",
        "Environment",
        "Its surroundings upset the computer or its signals.",
        "environment",
        {
            "interference": "signals suffer interference",
            "radiation": "radiation upsets it",
            "temperature": "it gets too hot or cold",
            "pressure": "pressure or low gravity affects it",
            "moisture": "damp or salt gets in",
            "disaster": "fire, flood or snow strikes",
        },
    ),
)
