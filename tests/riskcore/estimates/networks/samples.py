"""Small networks, and their posteriors by enumeration."""

from itertools import product
from math import prod

from riskcore import from_dict


def factor(key, rows, parents=(), states=("true", "false"), **more):
    """`rows` maps the parents' states, joined by commas, to values. A lone number is the first of two."""
    table = [
        {
            "given": given.split(",") if given else [],
            "values": row if isinstance(row, list) else [row, 1 - row],
        }
        for given, row in rows.items()
    ]
    return {"id": key, "states": list(states), "parents": list(parents), "table": table, **more}


def strike(**observed):
    factors = [
        factor("strike", {"": 0.1}, name="Train strike"),
        factor("norman", {"false": 0.1, "true": 0.8}, ["strike"], name="Norman late"),
        factor("martin", {"true": 0.6, "false": 0.5}, ["strike"], name="Martin late"),
    ]
    return [{**each, "observed": observed.get(each["id"])} for each in factors]


def follower(key, state="true", risk=None):
    return {"id": risk or key, "sources": {"likelihood": {"kind": "network", "factor": key, "state": state}}}


def model_of(factors, *risks):
    return from_dict({"format": "ddp/1", "factors": factors, "risks": list(risks)})


def random_factors(random, count, zeros=0.2):
    factors = []
    for number in range(count):
        parents = random.sample(factors, min(number, random.randint(0, 3)))
        states, rows = [f"s{n}" for n in range(random.randint(2, 3))], {}
        for given in product(*(parent["states"] for parent in parents)):
            weights = [random.random() * (random.random() > zeros) for _ in states]
            weights[random.randrange(len(states))] += 0.01
            rows[",".join(given)] = [weight / sum(weights) for weight in weights]
        observed = random.choice(states) if random.random() < 0.35 else None
        factors.append(factor(f"f{number}", rows, [p["id"] for p in parents], states, observed=observed))
        random.shuffle(factors[-1]["table"])
    random.shuffle(factors)
    return factors


def enumerated(factors, observed):
    """None if the evidence is impossible."""
    cells = {
        (each["id"], *row["given"], state): value
        for each in factors
        for row in each["table"]
        for state, value in zip(each["states"], row["values"], strict=True)
    }
    sums = {each["id"]: dict.fromkeys(each["states"], 0) for each in factors}
    for states in product(*([observed[key]] if key in observed else sums[key] for key in sums)):
        world = dict(zip(sums, states, strict=True))
        chance = prod(cells[f["id"], *map(world.get, f["parents"]), world[f["id"]]] for f in factors)
        for key, state in world.items():
            sums[key][state] += chance
    total = sum(sums[factors[0]["id"]].values())
    return {key: [part / total for part in parts.values()] for key, parts in sums.items()} if total else None
