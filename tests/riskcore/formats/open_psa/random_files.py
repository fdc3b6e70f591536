"""Seeded models for the writer, and seeded Open-PSA files for the reader."""

import random

IDS = [
    "1st",
    "a--b",
    "a-b",
    "a.b",
    "a_b",
    "-x",
    "x-",
    "_",
    "Ωmega",
    "²",
    "名前",
    "xml",
    "pi",
    "e" * 60,
    "A.B.c",
]
IDS += ["true", "outcome", "bypass", "mission-time", "T.top", "9", "é", "ǅ", "𝔘", "n.1", "top", "Top", "q"]
NAMES = ["", "", "Pump <A> & 'B'", '"]]>"', "<!-- x -->", "&amp;", "Überdruck 🔥", "=1+1", "a b"]
FOLDERS = ["", "", "T", "A/B", "9 lives", "a.b"]
SOURCES = [
    {"kind": "beta", "a": 2, "b": 30},
    {"kind": "beta", "a": 2, "b": 3, "low": 0.1, "high": 0.4},
    {"kind": "uniform", "low": 0, "high": 0.2},
    {"kind": "uniform", "low": 0.2, "high": 0.2},
    {"kind": "triangular", "low": 0.0, "mode": 0.1, "high": 0.5},
    {"kind": "lognormal", "median": 0.1, "error_factor": 10},
    {"kind": "lognormal", "median": 0.1, "error_factor": 1},
    {"kind": "quantiles", "low": 0.01, "median": 0.1, "high": 0.3},
    {"kind": "quantiles", "low": 0.001, "median": 0.01, "high": 0.3, "scale": "log"},
    {"kind": "rate", "rate": 1e-5},
    {"kind": "rate", "rate": 1e-3, "error_factor": 3, "time": 100},
    {"kind": "rate", "rate": 0},
    *(
        {"kind": "formula", "formula": formula}
        for formula in (
            "exponential([9.rate], mission_time)",
            "normal(0.1, 0.2)",
            "glm(0.01, normal(1e-4, 1e-4), 0.1, mission_time)",
            "weibull(1e4, 2, 10, mission_time)",
            "periodic_test([9.rate], 720, 100, mission_time)",
            "if(mission_time > 1000, gamma(2, 0.1), 1 / pi)",
            "0.1 * uniform(1, 2) ^ 2",
            "1 - beta(30, 2)",
            "0.5 / uniform(1, 3)",
            "sqrt(abs(normal(0.04, 0.1)))",
            "exp(-lognormal(1, 0.5))",
            "cos(1) * atan(0.5)",
            "if(1 < 2, 0.1, 7) + mod(7, 3) / 10",
            "exponential(sin(1) / 1e4, mission_time)",
            "switch(0, 1, 1, 0.3, 0)",
        )
    ),
]
OF_ONE = ["sin", "cos", "tan", "tanh", "sqrt", "atan", "asin", "sinh", "log10", "neg"]
FACTORS = {"beta": [0.2], "mgl": [0.2, 0.4], "alpha": [0.8, 0.15, 0.05], "phi": [0.7, 0.2, 0.1]}


def model(seed):
    """With ids that XML forbids, and every kind of gate, source and tree."""
    rng = random.Random(seed)
    ids = rng.sample(IDS, len(IDS))

    def item(key, **more):
        notes = rng.choice(["", "", "Two\nlines <&>"])
        return {"id": key, "name": rng.choice(NAMES), "folder": rng.choice(FOLDERS), "notes": notes, **more}

    def likelihood():
        if rng.random() < 0.6:
            return {"sources": {"likelihood": rng.choice(SOURCES)}}
        return {"likelihood": rng.choice([0.0, 1.0, 1e-9, 0.3, rng.random(), rng.random()])}

    shared = likelihood()
    risks = [item(ids.pop(), **(shared if at < 3 else likelihood())) for at in range(7)]
    events = [risk["id"] for risk in risks]
    risks.append(item(ids.pop(), gate=rng.choice(["true", "false"])))
    for _ in range(7):
        gate = rng.choice(["and", "or", "or", "atleast", "xor", "not"])
        inputs = rng.sample([risk["id"] for risk in risks], 1 if gate == "not" else rng.randint(1, 4))
        least = {"min": rng.randint(1, len(inputs))} if gate == "atleast" else {}
        risks.append(item(ids.pop(), gate=gate, inputs=inputs, **least))
    asked, ends = [risk["id"] for risk in risks], [ids.pop() for _ in range(3)]
    risks += [item(end, gate="end_state") for end in ends]
    if rng.random() < 0.3:
        risks.append(item(ids.pop(), gate="or", inputs=ends[:2]))

    def paths(pivots):
        if not pivots or rng.random() < 0.15:
            return [[]]
        if rng.random() < 0.2:
            return paths(pivots[1:])
        steps = [{"pivot": pivots[0], "occurs": occurs} for occurs in (False, True)]
        return [[step, *rest] for step in steps for rest in paths(pivots[1:])]

    def tree(key):
        pivots = rng.sample(IDS, 3)
        return item(
            key,
            initiator=rng.choice([None, *events[3:]]),
            pivots=[{"id": pivot, "risk": rng.choice(asked)} for pivot in pivots],
            sequences=[{"steps": steps, "end_state": rng.choice([*ends, None])} for steps in paths(pivots)],
        )

    kind = rng.choice(list(FACTORS))
    return {
        "format": "ddp/1",
        "name": rng.choice(NAMES[2:]),
        "mission_time": rng.choice([8760, 500]),
        "risks": risks,
        "parameters": [{"id": "9.rate", "formula": "lognormal(2e-5, 3, 0.95)", "unit": "per hour"}],
        "common_causes": [{"id": "1.g", "model": kind, "members": events[:3], "factors": FACTORS[kind]}],
        "event_trees": [tree(key) for key in rng.sample(IDS, rng.randint(0, 2))],
        "mitigations": [{"id": "m"}],
        "effects": [{"mitigation": "m", "risk": risk, "value": 0.6} for risk in rng.sample(events, 2)],
    }


def numbers(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def tag(kind, *children, **attributes):
    listed = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{kind}{listed}>{''.join(children)}</{kind}>\n"


def _expression(rng):
    """Of a probability."""
    time, rate, p = "<system-mission-time/>", '<parameter name="rate"/>', rng.uniform(0.05, 0.5)
    interval, first = rng.choice([(720, 100), (730, 730), (4380, 0), (100, 9000), (24, 7.5)])
    under_test = numbers(interval, first, 0.01, rng.choice([2, 20])) + tag("bool", value=rng.choice("01"))
    bins = tag("bin", numbers(p, 3)), tag("bin", numbers(0.9, 1))
    case = tag("case", tag(rng.choice(["lt", "geq", "df", "and"]), numbers(p, 0.3)), numbers(p))
    return rng.choice(
        [
            numbers(p),
            tag("exponential", rate, time),
            tag("GLM", numbers(p), rate, numbers(1e-4), time),
            tag("Weibull", numbers(2e4, 1 + p, rng.choice([0, 500, 9000])), time),
            tag("periodic-test", rate, numbers(interval, first), time),
            tag("periodic-test", rate, numbers(p, interval, first), time),
            tag("periodic-test", rate, numbers(2e-4, p), under_test, numbers(0.9, 0.02), time),
            tag("uniform-deviate", numbers(0, p)),
            tag("normal-deviate", numbers(p, 1e-3)),
            tag("lognormal-deviate", numbers(p / 100, 3, 0.95)),
            tag("lognormal-deviate", numbers(-5, p / 2)),
            tag("gamma-deviate", numbers(2, p / 1000)),
            tag("beta-deviate", numbers(2, 10 / p)),
            tag("histogram", numbers(0.01), *bins),
            tag(rng.choice(["sub", "mul", "min", "max", "mean"]), numbers(0.9, p, 0.1)),
            tag("div", tag("mod", numbers(17.5, 5)), "<pi/>", numbers(1 + p)),
            tag("min", tag("max", tag(rng.choice(OF_ONE), numbers(p)), numbers(0.01)), numbers(0.99)),
            tag("switch", case, tag("pow", numbers(p, 2))),
        ]
    )


def _formula(rng, names, depth):
    kind = rng.choice(["and", "or", "or", "atleast", "xor", "not", "nand", "nor"])
    count = {"not": 1, "xor": 2, "atleast": 4}.get(kind, rng.randint(2, 3))
    inputs = [
        _formula(rng, names, depth - 1) if depth and rng.random() < 0.3 else tag("event", name=name)
        for name in rng.sample(names, count)
    ]
    return tag(kind, *inputs, **({"min": rng.randint(2, 3)} if kind == "atleast" else {}))


def _fork(rng, asked, names, is_numerical):
    if not asked:
        return tag("sequence", name=f"S{rng.randint(1, 3)}")
    if is_numerical:
        low, high = sorted([rng.random(), rng.random()])
        collected = [tag("collect-expression", numbers(p)) for p in (low, high - low, 1 - high)]
    else:
        formula = tag("event", name=rng.choice(names))
        collected = [tag("collect-formula", each) for each in (formula, tag("not", formula))]
    paths = [
        tag("path", each, _fork(rng, asked[rng.randint(1, 2) :], names, is_numerical), state=f"s{at}")
        for at, each in enumerate(collected)
    ]
    return tag("fork", *paths, functional_event=asked[0])


def open_psa(seed):
    """The same name stands for a public event, a private one of the tree, and one of a component."""
    rng = random.Random(seed)
    public = ["a", "b", "c", "x", "y", "h", "m0", "m1", "m2"]

    def event(name, **role):
        return tag("define-basic-event", _expression(rng), name=name, **role)

    def gate(name, names, **role):
        return tag("define-gate", _formula(rng, names, 2), name=name, **role)

    inner = tag("define-component", event("y"), gate("g", public), name="C", role="private")
    gates = gate("g1", [*public, "C.g"]), gate("g2", [*public, "g1"], role="private")
    top = tag("define-gate", tag("or", tag("gate", name="g2"), _formula(rng, public, 1)), name="top")
    tree = tag("define-fault-tree", event("x", role="private"), inner, *gates, top, name="T")
    kind = rng.choice(list(FACTORS))
    levels = enumerate(FACTORS[kind], 4 - len(FACTORS[kind]))
    group = tag(
        "define-CCF-group",
        tag("members", *(tag("basic-event", name=name) for name in public[-3:])),
        tag("distribution", _expression(rng)),
        tag("factors", *(tag("factor", numbers(value), level=level) for level, value in levels)),
        name="G",
        model="MGL" if kind == "mgl" else f"{kind}-factor",
    )
    data = tag(
        "model-data",
        *map(event, public[:5]),
        tag("define-house-event", tag("constant", value=rng.choice(["true", "false"])), name="h"),
        tag("define-parameter", numbers(rng.uniform(1e-5, 1e-4)), name="rate"),
    )
    events = tag(
        "define-event-tree",
        *(tag("define-functional-event", name=name) for name in "FGH"),
        *(tag("define-sequence", name=f"S{at}") for at in (1, 2, 3)),
        tag("initial-state", _fork(rng, "FGH", ["a", "T.x", "g1", "T.C.g", "top"], rng.random() < 0.4)),
        name="E",
    )
    return tag(
        "opsa-mef", tag("define-initiating-event", name="I", event_tree="E"), events, tree, group, data
    )
