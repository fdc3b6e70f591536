"""The starter library. It is a model, so it is copied from like any other."""

from functools import cache
from typing import Any

from riskcore.model.model import Model
from riskcore.model.parsing import FORMAT, from_dict

_RECORD = (
    "From NASA/CR-2013-218111, section 5.2.2.1: US and European medium and heavy launch vehicles, 1989 to "
    "2008, {which}. It is the chance per flight that flight software fails the mission. The shares are the "
    "12 software anomalies on record. Lower the stage's weight as far as your system differs."
)
_MODES = [
    {"id": "control", "name": "Closed-loop control", "share": 8},
    {"id": "redundancy", "name": "Redundancy management", "share": 3},
    {"id": "events", "name": "Event management", "share": 1},
]
# By folder and kind: each practice, and the failures that it is aimed at.
_PRACTICES: dict[tuple[str, str], dict[str, tuple[str, str]]] = {
    ("Requirements", "prevention"): {
        "requirements-review": ("Requirements review", "missing, unwanted and misstated functions"),
        "hazard-analysis": ("Software hazard analysis", "off-nominal conditions that nobody specified"),
        "tracing": ("Tracing requirements to code and tests", "functions left out, or added unasked"),
        "interface-control": ("Interface control, with units and ranges", "wrong values, ranges and types"),
    },
    ("Design and code", "prevention"): {
        "reuse-review": ("Review of reused software in its new setting", "assumptions that no longer hold"),
        "timing-analysis": ("Timing and memory budgets", "late outputs, overload and exhausted memory"),
        "coding-standard": ("Coding standard", "error-prone constructs"),
        "parameter-control": ("Two-person check of loaded constants", "wrong values typed by hand"),
    },
    ("Analysis", "detection"): {
        "inspection": ("Code inspection", "functions that are coded wrongly"),
        "static-analysis": ("Static analysis", "overflows, type mismatches and races"),
        "model-checking": ("Model checking", "deadlock, starvation and steps out of order"),
        "independent-vv": ("Independent verification and validation", "what the team takes for granted"),
    },
    ("Test", "detection"): {
        "unit-tests": ("Unit tests with coverage goals", "functions that are coded wrongly"),
        "integration-tests": ("Integration tests", "mismatches between components"),
        "hardware-in-the-loop": ("Hardware-in-the-loop tests", "timing, rates and real devices"),
        "fault-injection": ("Fault injection", "wrong responses to off-nominal conditions"),
        "soak-tests": ("Stress and long-duration tests", "overload, leaks and counters that wrap"),
    },
    ("In operation", "alleviation"): {
        "input-checks": ("Run-time checks on inputs", "values that are out of range, stale or missing"),
        "watchdog": ("Watchdog timer and restart", "hangs and deadlock"),
        "safe-mode": ("Safe mode", "any failure that leaves time to recover"),
        "backup-software": ("Separately written backup software", "design faults of the primary"),
        "patching": ("Patching in service", "faults that are found after delivery"),
    },
}


def _launches(key: str, which: str, failures: int, flights: int) -> dict[str, Any]:
    stage = {"name": "Launch vehicles", "kind": "surrogate", "failures": failures, "trials": flights}
    return {
        "id": key,
        "name": f"Launch vehicle software, {which}",
        "notes": _RECORD.format(which=which),
        "data": {"kind": "demands", "stages": [stage], "modes": _MODES},
    }


@cache
def starter() -> Model:
    practices = [
        {
            "id": key,
            "name": name,
            "kind": kind,
            "folder": f"Software assurance/{folder}",
            "notes": f"Aimed at {aim}.",
        }
        for (folder, kind), group in _PRACTICES.items()
        for key, (name, aim) in group.items()
    ]
    evidence = [
        _launches("launches", "all flights", 3, 313),
        _launches("mature-launches", "without first flights", 1, 300),
    ]
    return from_dict(
        {"format": FORMAT, "name": "Starter library", "mitigations": practices, "evidence": evidence}
    )
