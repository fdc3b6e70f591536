"""What the writer and the reader of a workbook agree on."""

from riskcore.model.items import OPTIONAL_LISTS, ListName, Named
from riskcore.validation.fields import EffectKind

FORMAT = "ddp-workbook/1"
COST = "Cost: "
PLAIN_KIND = "A plain number is"

_FILING = {"Folder": "folder", "Owner": "owner", "Notes": "notes"}
# The field under each heading.
COLUMNS: dict[ListName, dict[str, str]] = {
    "phases": {"Name": "name", "Id": "id"},
    "resources": {"Name": "name", "Unit": "unit", "Id": "id"},
    "objectives": {"Name": "name", "Weight": "weight", **_FILING, "Id": "id"},
    "risks": {
        "Name": "name",
        "Likelihood": "likelihood",
        "Gate": "gate",
        "At least": "min",
        "Nature": "nature",
        **_FILING,
        "Id": "id",
    },
    "mitigations": {
        "Name": "name",
        "Kind": "kind",
        "Phase": "phase",
        "In the plan": "selected",
        "Status": "status",
        "One of": "one_of",
        "State": "state",
        "Due": "due",
        **_FILING,
        "Id": "id",
    },
    "scenarios": {"Name": "name", "Notes": "notes", "Id": "id"},
    "factors": {"Name": "name", **_FILING, "Id": "id"},
    "parameters": {"Name": "name", "Formula": "formula", "Unit": "unit", "Notes": "notes", "Id": "id"},
    "common_causes": {"Name": "name", "Model": "model", "Notes": "notes", "Id": "id"},
    "event_trees": {"Name": "name", **_FILING, "Id": "id"},
    "evidence": {"Name": "name", **_FILING, "Id": "id"},
    "functions": {"Name": "name", **_FILING, "Id": "id"},
}
# Lists whose sheets are there only when they hold something.
OPTIONAL = tuple(name for name in OPTIONAL_LISTS if name != "scenarios")
# The fields in the sheet Details. A list has a row for each entry, and a dict one or more for each key.
DETAILS: dict[ListName, dict[str, type]] = {
    "common_causes": {"members": list, "factors": list},
    "event_trees": {"initiator": str, "pivots": list, "sequences": list},
    "evidence": {"data": dict},
    "functions": {"entry_points": list},
    "factors": {**dict.fromkeys(("states", "parents", "table", "judgements", "at"), list), "observed": str},
}
SETTINGS = {"Mission time (hours)": "mission_time", "Risk limit": "risk_limit", "Confidence": "confidence"}
# Sheets of pairs: the list and field that each fills, its two headings, and the list that the second names.
PAIRS: dict[str, tuple[ListName, str, tuple[str, str], ListName]] = {
    "Trees": ("risks", "inputs", ("Gate", "Cause"), "risks"),
    "Needs": ("mitigations", "needs", ("Mitigation", "Needs"), "mitigations"),
    "Scenario plans": ("scenarios", "selection", ("Scenario", "Mitigation"), "mitigations"),
}
BANDS = {"Likelihood bands": "likelihood_bands", "Impact bands": "impact_bands"}
ENDS: dict[ListName, tuple[ListName, ListName]] = {
    "impacts": ("risks", "objectives"),
    "effects": ("mitigations", "risks"),
}
RATIONALE = {"impacts": "Impact rationale", "effects": "Effect rationale"}
LETTERS: dict[EffectKind, str] = {
    "prevention": "p",
    "detection": "d",
    "alleviation": "a",
    "induction": "i",
    "aggravation": "x",
}


def noun(name: ListName) -> str:
    return name.removesuffix("s").replace("_", " ")


def sheet_name(name: ListName) -> str:
    return name.replace("_", " ").capitalize()


def reference(item: Named) -> str:
    """The name is for people, and the id finds the item even after a rename."""
    name = " ".join(item.name.split())
    return f"{name if len(name) <= 120 else name[:119] + '…'} [{item.id}]"
