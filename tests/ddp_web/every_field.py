"""A model that sets every field of each record, source and evidence. Its numbers are illustrative."""

AWKWARD = '=1+1, "Größe"; 風\nsecond line'
POOLED = {
    "kind": "pooled",
    "scale": "log",
    "levels": [0, 0.5, 1],
    "values": [0.01, 0.1, 0.3],
    "panel": "elsewhere",
    "round": 2,
    "question": "7",
    "basis": "Three experts, equal weights",
}
MODES = [{"id": "late", "name": "Late", "share": 0.75}, {"id": "early", "name": "Early", "share": 0.25}]
STAGE = {"name": "Bench", "kind": "surrogate", "failures": 1, "weight": 0.5}
LIKELIHOODS = {
    "quantiles": {"kind": "quantiles", "scale": "log", "low": 1e-7, "median": 1e-5, "high": 0.001},
    "beta": {"kind": "beta", "a": 2, "b": 5, "low": 0.1, "high": 0.9},
    "lognormal": {"kind": "lognormal", "median": 0.01, "error_factor": 3},
    "triangular": {"kind": "triangular", "low": 0.1, "mode": 0.2, "high": 0.4},
    "pooled": POOLED,
    "rate": {"kind": "rate", "rate": 1e-6, "error_factor": 3, "time": 100},
    "formula": {"kind": "formula", "formula": "wear * 2"},
    "tested": {"kind": "evidence", "evidence": "demands", "part": "late"},
    "swayed": {"kind": "network", "factor": "quality", "state": "poor"},
}
EVIDENCE = {
    "demands": {
        "kind": "demands",
        "modes": MODES,
        "prior": {"a": 1, "b": 2},
        "stages": [{**STAGE, "trials": 200}],
    },
    "service": {
        "kind": "time",
        "modes": MODES,
        "prior": {"shape": 2, "hours": 10},
        "stages": [{**STAGE, "hours": 5000}],
        "time": 24,
    },
    "times": {
        "kind": "growth",
        "times": [1, 3, 9, 30],
        "failure_free": 50,
        "unit": "days",
        "model": "goel_okumoto",
        "time": 2,
    },
    "gaps": {"kind": "growth", "gaps": [1, 2, 6]},
    "counts": {"kind": "growth", "counts": [9, 4, 1], "ends": [1, 2.5, 4]},
    # Neither in the alphabet's order nor by length.
    "levels": {"kind": "levels", "counts": {"software": 3, "runs": 100, "failures": 5}},
}


def between(low, high):
    return {"kind": "uniform", "low": low, "high": high}


def item(key, **fields):
    return {
        "id": key,
        "name": f"The {key}",
        "folder": "Bus/Power",
        "owner": "Ops",
        "notes": AWKWARD,
        **fields,
    }


EVERY_FIELD = {
    "format": "ddp/1",
    "name": "Every field",
    "notes": AWKWARD,
    "scale": [{"word": "rare", "value": 0.01}],
    "likelihood_bands": [0.01, 0.02, 0.3, 0.7],
    "impact_bands": [0.02, 0.03, 0.4, 0.8],
    "mission_time": 1000.5,
    "risk_limit": 1e-7,
    "confidence": 0.9,
    "phases": [{"id": "design", "name": "Design"}, {"id": "test", "name": "Test"}],
    "resources": [
        {"id": "money", "name": "Money", "unit": "kUSD"},
        {"id": "kg", "name": "Mass", "unit": "kg"},
    ],
    "objectives": [item("land", weight=0.1 + 0.2)],
    "risks": [
        item("top", gate="atleast", min=2, inputs=["surge", "bug", *LIKELIHOODS]),
        item("surge", likelihood=1 / 3, nature="hardware"),
        item(
            "bug",
            likelihood=0.6,
            nature="software",
            repair={"design": {"money": 5, "kg": 1e-9}, "test": {"money": 50}},
            sources={"repair/test/money": between(40, 60)},
        ),
        *(item(key, sources={"likelihood": source}) for key, source in LIKELIHOODS.items()),
        item("left", likelihood=0.02),
        item("right", likelihood=0.02),
        item("lost", gate="end_state"),
    ],
    "mitigations": [
        item(
            "soak",
            kind="detection",
            phase="test",
            costs={"money": 40, "kg": 2},
            sources={"costs/money": between(30, 50), "costs/kg": between(1, 3)},
            selected=True,
            status="required",
            needs=["filter"],
            one_of=["Rig"],
            state="under_way",
            due="2031-02-28",
        ),
        item("filter", selected=True),
    ],
    "impacts": [
        {"risk": "top", "objective": "land", "sources": {"value": between(0.25, 0.75)}, "notes": AWKWARD},
        {"risk": "lost", "objective": "land", "value": 1},
    ],
    "effects": [
        {"mitigation": "soak", "risk": "bug", "sources": {"value": between(0.5, 0.7)}, "notes": AWKWARD},
        {"mitigation": "filter", "risk": "surge", "kind": "aggravation", "value": 1.5},
    ],
    "scenarios": [{"id": "lean", "name": "Lean", "selection": ["filter"], "notes": AWKWARD}],
    "factors": [
        item("team", states=["new", "old"], table=[{"values": [0.3, 0.7]}], observed="new", at=[10, 20]),
        item(
            "quality",
            states=["poor", "good"],
            parents=["team"],
            table=[{"given": ["new"], "values": [0.5, 0.5]}, {"given": ["old"], "values": [0.2, 0.8]}],
            judgements=[
                {
                    "given": ["new"],
                    "state": "poor",
                    "source": {**POOLED, "scale": "linear", "values": [0.25, 0.5, 0.75]},
                }
            ],
        ),
    ],
    "parameters": [{"id": "wear", "name": "Wear", "formula": "0.01", "unit": "1/h", "notes": AWKWARD}],
    "common_causes": [
        {
            "id": "pair",
            "name": "Pair",
            "model": "alpha",
            "members": ["right", "left"],
            "factors": [0.9, 0.1],
            "notes": AWKWARD,
        }
    ],
    "event_trees": [
        item(
            "descent",
            initiator="surge",
            pivots=[{"id": "chute", "name": "Chute fails", "risk": "left"}],
            sequences=[
                {"steps": [{"pivot": "chute", "occurs": False}]},
                {
                    "steps": [{"pivot": "chute", "occurs": True, "risk": "right", "label": "Torn"}],
                    "end_state": "lost",
                },
            ],
        )
    ],
    "evidence": [item(key, data=data) for key, data in EVIDENCE.items()],
    "functions": [item("guide", entry_points=["bug"])],
}
