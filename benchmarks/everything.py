"""A model with one of every kind of record and source, and small files of each kind. All are illustrative."""

from typing import Any


def _event(key: str, kind: str, **settings: Any) -> dict[str, Any]:
    return {"id": key, "sources": {"likelihood": {"kind": kind, **settings}}}


_MODES = [{"id": "late", "share": 1}, {"id": "wrong", "share": 3}]
_TESTS = {
    "prior": {"a": 1, "b": 2},
    "stages": [{"failures": 1, "trials": 90, "weight": 0.5}],
    "modes": _MODES,
}
_HOURS = {"prior": {"shape": 1, "hours": 9}, "stages": [{"failures": 1, "hours": 900}], "time": 10}
_POOLED: dict[str, Any] = {
    "kind": "pooled",
    "levels": [0, 0.5, 1],
    "values": [0.1, 0.2, 0.4],
    "scale": "log",
    "round": 1,
}

MODEL: dict[str, Any] = {
    "format": "ddp/1",
    "name": "Everything",
    "notes": "About",
    "scale": [{"word": "low", "value": 0.1}],
    "likelihood_bands": [0.1, 0.2, 0.4, 0.8],
    "mission_time": 100,
    "risk_limit": 0.001,
    "confidence": 0.9,
    "phases": [{"id": "design", "name": "Design"}, {"id": "test"}],
    "resources": [{"id": "cost", "unit": "kUSD"}, {"id": "mass"}],
    "objectives": [{"id": "land", "name": "Land", "weight": 10, "folder": "A/B", "owner": "Lead"}],
    "risks": [
        {
            **_event("bug", "beta", a=2, b=5, low=0, high=0.9),
            **{"name": "Bug", "nature": "software", "repair": {"test": {"cost": 50}}},
        },
        {"id": "reset", "gate": "or", "inputs": ["bug", "vote"]},
        {"id": "vote", "gate": "atleast", "min": 2, "inputs": ["left", "right", "wear"]},
        {"id": "clash", "gate": "xor", "inputs": ["calm", "both"]},
        {"id": "calm", "gate": "not", "inputs": ["surge"]},
        {"id": "both", "gate": "and", "inputs": ["dust", "heat"]},
        {"id": "lost", "gate": "end_state"},
        *({"id": key, "likelihood": 0.1} for key in ("left", "right", "surge", "spare")),
        _event("wear", "rate", rate=1e-4, error_factor=3, time=50),
        _event("dust", "quantiles", low=0.1, median=0.2, high=0.4),
        _event("heat", "lognormal", median=0.01, error_factor=3),
        _event("cold", "triangular", low=0.1, mode=0.2, high=0.4),
        _event("asked", **_POOLED),
        _event("worked", "formula", formula="1 - exp(-rate * 10)"),
        _event("tested", "evidence", evidence="tests", part="late"),
        _event("grown", "evidence", evidence="log"),
        _event("swayed", "network", factor="rushed", state="yes"),
    ],
    "mitigations": [
        {
            **{"id": "soak", "kind": "detection", "phase": "test", "costs": {"cost": 40, "mass": 1}},
            **{"selected": True, "needs": ["filter"], "one_of": ["x"], "state": "done", "due": "2030-01-31"},
        },
        {"id": "filter", "costs": {"cost": 2}, "status": "required"},
    ],
    "impacts": [
        {"risk": "reset", "objective": "land", "value": 0.5, "notes": "Why"},
        {"risk": "clash", "objective": "land", "value": 0.1},
        {"risk": "lost", "objective": "land", "sources": {"value": {"kind": "uniform", "low": 0, "high": 1}}},
    ],
    "effects": [
        {"mitigation": "soak", "risk": "reset", "kind": "detection", "value": 0.5},
        {"mitigation": "filter", "risk": "surge", "kind": "prevention", "value": 0.5},
        {"mitigation": "filter", "risk": "bug", "kind": "induction", "value": 0.1},
        {"mitigation": "filter", "risk": "reset", "kind": "aggravation", "value": 1.5},
    ],
    "scenarios": [{"id": "lean", "selection": ["filter"]}],
    "factors": [
        {
            **{"id": "rushed", "states": ["yes", "no"], "parents": ["late"], "at": [3, 4]},
            "table": [{"given": ["yes"], "values": [0.7, 0.3]}, {"given": ["no"], "values": [0.2, 0.8]}],
        },
        {"id": "late", "table": [{"values": [0.4, 0.6]}], "observed": "no"},
    ],
    "parameters": [{"id": "rate", "formula": "uniform(0.001, 0.002) / 2", "unit": "1/h"}],
    "common_causes": [{"id": "pair", "model": "beta", "members": ["left", "right"], "factors": [0.1]}],
    "event_trees": [
        {
            **{"id": "descent", "initiator": "cold", "pivots": [{"id": "chute", "risk": "asked"}]},
            "sequences": [
                {"steps": [{"pivot": "chute", "occurs": False}]},
                {"steps": [{"pivot": "chute", "occurs": True}], "end_state": "lost"},
            ],
        }
    ],
    "evidence": [
        {"id": "tests", "data": {"kind": "demands", **_TESTS}},
        {"id": "hours", "data": {"kind": "time", **_HOURS}},
        {
            "id": "log",
            "data": {"kind": "growth", "gaps": [1, 2, 4, 9, 20, 45], "failure_free": 30, "time": 1},
        },
    ],
    "functions": [{"id": "guide", "entry_points": ["bug"]}],
}

WORKSHEET: list[list[Any]] = [
    ["ID", "Item", "Failure mode", "Cause", "Severity", "Occurrence", "RPN", "Action", "New S", "New O"],
    [1, "Pump", "Leak", "Seal", 5, 4, 20, "Refit", 5, 1],
    [2, "", "", "Crack", "", 2, 10, "", "", ""],
    [3, "Fan", "Jam", "Dirt", 3, 2, 6, "Clean", 2, 2],
]
WORKSHEET_OPTIONS: dict[str, Any] = {
    **{"encoding": "utf-8", "sheet": None, "header_rows": [1, 1], "columns": {"E": "severity"}},
    "scales": {
        "severity": {"top": 10, "reversed": False},
        "occurrence": {"table": {"4": 0.4, "2": 0.2, "1": 0.1}},
    },
    **{"skip_bad_rows": True, "split_causes": True, "shared_causes": ["Seal"], "joined_modes": ["Leak"]},
    **{"control_kinds": {"Refit": "detection"}, "inductions": ["Refit"]},
}
FAILURE_LOGS = [
    "No;Hours between failures;Note\n1;1,5;a\n2;20;\n3;33,25;c\n4;90;\nTotal;144,75;",
    "Week,Bugs,Cumulative bugs\n1,9,9\n2,4,13\n3,1,14\n4,0,14",
    'FN,IF,FT\n1,3,3\n2,30,33\n3,"1,000","1,033"',
]
