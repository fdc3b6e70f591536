from itertools import combinations, product
from math import prod

import numpy as np
import pytest

import riskcore
from riskcore import Evaluator, ModelError
from riskcore.evaluation import tops


def sequence(path, end=None):
    """Capitals are the pivots that fail."""
    return {
        "steps": [{"pivot": letter.lower(), "occurs": letter.isupper()} for letter in path],
        "end_state": end,
    }


def leak(**more):
    """The valve and the thruster share their power."""
    events = {"leak": 0.1, "power": 0.2, "stuck": 0.3, "blocked": 0.4}
    return {
        "format": "ddp/1",
        "objectives": [{"id": "fly"}],
        "risks": [
            *({"id": key, "likelihood": value} for key, value in events.items()),
            {"id": "valve", "gate": "or", "inputs": ["power", "stuck"]},
            {"id": "thruster", "gate": "or", "inputs": ["power", "blocked"]},
            *({"id": key, "gate": "end_state"} for key in ("lost", "limping")),
        ],
        "event_trees": [
            {
                "id": "tree",
                "initiator": "leak",
                "pivots": [{"id": "v", "risk": "valve"}, {"id": "t", "risk": "thruster"}],
                "sequences": [
                    sequence("vt"),
                    sequence("vT", "limping"),
                    sequence("Vt", "limping"),
                    sequence("VT", "lost"),
                ],
            }
        ],
        "impacts": [{"risk": "lost", "objective": "fly", "value": 1}],
        "mitigations": [{"id": key, "costs": {"cost": 1}} for key in ("battery", "filter")],
        "effects": [
            {"mitigation": "battery", "risk": "power", "value": 0.5},
            {"mitigation": "filter", "risk": "blocked", "value": 0.1},
        ],
        **more,
    }


def test_sequences_are_exact_with_success_branches_and_a_shared_cause():
    model = riskcore.from_dict(leak())
    result = Evaluator(model).evaluate()
    expected = [
        0.1 * 0.8 * 0.7 * 0.6,
        0.1 * 0.8 * 0.7 * 0.4,
        0.1 * 0.8 * 0.3 * 0.6,
        0.1 * (0.2 + 0.8 * 0.3 * 0.4),
    ]
    assert result["sequences"]["tree"] == pytest.approx(expected)
    assert result["risks"]["limping"]["likelihood"] == pytest.approx(expected[1] + expected[2])
    assert (result["loss"], model.warnings) == (pytest.approx(expected[3]), ())
    narrow = tops.likelihoods(model, None, tops.top_events(model))
    assert list(narrow["risks"]) == ["valve", "thruster", "lost", "limping"]
    assert narrow["sequences"]["tree"] == pytest.approx(expected)


def test_an_end_state_of_two_trees_is_their_union_and_not_their_sum():
    data = leak()
    data["event_trees"].append({"id": "dark", "initiator": "power", "sequences": [sequence("", "lost")]})
    lost = Evaluator(riskcore.from_dict(data)).evaluate()["risks"]["lost"]["likelihood"]
    assert lost == pytest.approx(0.2 + 0.8 * 0.1 * 0.3 * 0.4)


def test_mitigations_worth_and_the_optimiser_act_through_an_end_state():
    evaluator = Evaluator(riskcore.from_dict(leak()))
    assert evaluator.worth()["battery"]["loss"] == pytest.approx(
        0.1 * (0.1 + 0.9 * 0.12) - 0.1 * (0.2 + 0.8 * 0.12)
    )
    best = riskcore.best_plan(evaluator, budget={"cost": 1})
    assert (best["selection"], best["optimal"]) == (["battery"], True)


def attainment_by_enumeration(data, chosen):
    """For `leak`. Its two end states exclude each other, and each threatens an objective of its own."""
    chances = {risk["id"]: risk["likelihood"] for risk in data["risks"] if "likelihood" in risk}
    harm = {impact["risk"]: impact["value"] for impact in data["impacts"]}
    for effect in data["effects"]:
        if effect["mitigation"] in chosen:
            (harm if effect["kind"] == "alleviation" else chances)[effect["risk"]] *= 1 - effect["value"]
    loss = 0
    for states in product([False, True], repeat=len(chances)):
        holds = dict(zip(chances, states, strict=True))
        failed = (holds["power"] or holds["stuck"]) + (holds["power"] or holds["blocked"])
        chance = prod(p if holds[key] else 1 - p for key, p in chances.items())
        loss += chance * holds["leak"] * [0, harm["limping"], harm["lost"]][failed]
    return 2 - loss


@pytest.mark.parametrize("seed", range(8))
def test_the_best_plan_through_end_states_is_the_best_of_all_plans(seed):
    """Through a success branch, a prevention makes "limping" likelier, and so can do harm."""
    rng = np.random.default_rng(seed)
    targets = ["leak", "power", "stuck", "blocked", "stuck", "lost", "limping"]
    costs = {f"m{n}": int(rng.integers(1, 6)) for n in range(len(targets))}
    data = leak(
        objectives=[{"id": "fly"}, {"id": "study"}],
        impacts=[
            {"risk": "lost", "objective": "fly", "value": rng.random()},
            {"risk": "limping", "objective": "study", "value": rng.random()},
        ],
        mitigations=[{"id": key, "costs": {"cost": cost}} for key, cost in costs.items()],
        effects=[
            {
                "mitigation": key,
                "risk": risk,
                "kind": "alleviation" if risk in ("lost", "limping") else "prevention",
                "value": rng.random(),
            }
            for key, risk in zip(costs, targets, strict=True)
        ],
    )
    budget = int(rng.integers(4, 20))
    plans = [plan for size in range(len(costs) + 1) for plan in combinations(costs, size)]
    most = max(attainment_by_enumeration(data, p) for p in plans if sum(map(costs.get, p)) <= budget)

    best = riskcore.best_plan(Evaluator(riskcore.from_dict(data)), budget={"cost": budget})
    assert best["cost"]["cost"] <= budget
    assert best["attainment"] == pytest.approx(attainment_by_enumeration(data, best["selection"]), abs=1e-12)
    assert best["attainment"] == pytest.approx(most, abs=1e-12)


@pytest.mark.parametrize("seed", range(15))
def test_random_event_trees_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    chances = dict(zip("pqrst", rng.random(5).tolist(), strict=True))
    gates = {
        key: (str(rng.choice(["and", "or", "xor"])), rng.choice(list(chances), 2, replace=False).tolist())
        for key in "abc"
    }
    paths = [""]
    for pivot in gates:
        paths = [p + s for p in paths for s in ([pivot, pivot.upper()] if rng.random() < 0.7 else [""])]
    ends = rng.choice(["bad", "good"], len(paths)).tolist()
    risks = [{"id": k, "likelihood": v} for k, v in chances.items()] + [
        {"id": k, "gate": "end_state"} for k in ("bad", "good")
    ]
    risks += [{"id": key, "gate": kind, "inputs": inputs} for key, (kind, inputs) in gates.items()]
    tree = {
        "id": "e",
        "initiator": "p",
        "pivots": [{"id": k, "risk": k} for k in gates],
        "sequences": [*map(sequence, paths, ends)],
    }
    result = Evaluator(
        riskcore.from_dict({"format": "ddp/1", "risks": risks, "event_trees": [tree]})
    ).evaluate()

    expected = np.zeros(len(paths))
    for states in product([False, True], repeat=5):
        holds = dict(zip(chances, states, strict=True))
        fails = {
            k: {"and": all, "or": any, "xor": lambda s: sum(s) == 1}[kind]([holds[i] for i in on])
            for k, (kind, on) in gates.items()
        }
        taken = [
            holds["p"] and all(fails[letter.lower()] == letter.isupper() for letter in path) for path in paths
        ]
        expected += np.array(taken) * prod(p if holds[k] else 1 - p for k, p in chances.items())
    assert result["sequences"]["e"] == pytest.approx(expected, abs=1e-12)
    assert result["risks"]["bad"]["likelihood"] == pytest.approx(
        expected[np.array(ends) == "bad"].sum(), abs=1e-12
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"initiator": "lost"}, "is its own cause"),
        ({"initiator": "leek"}, 'Event tree "tree".*no risk "leek"'),
        ({"sequences": [sequence("x")]}, 'a step at "x", which is not a pivot'),
        ({"sequences": [sequence("tv")]}, "must follow the pivots' order"),
        ({"sequences": [sequence("v", "power")]}, 'whose gate must then be "end_state"'),
    ],
)
def test_a_bad_event_tree_is_named(change, message):
    data = leak()
    data["event_trees"][0] |= change
    with pytest.raises(ModelError, match=message):
        riskcore.from_dict(data)


def test_detection_goes_on_the_pivots_and_not_on_an_end_state():
    with pytest.raises(ModelError, match="cannot pass the end state"):
        riskcore.from_dict(
            leak(effects=[{"mitigation": "filter", "risk": "lost", "kind": "detection", "value": 0.5}])
        )


def test_every_new_list_comes_back_from_a_file_and_a_workbook(tmp_path):
    data = leak(
        mission_time=100,
        parameters=[{"id": "rate", "formula": "-1e-4 * -2", "unit": "1/h"}],
        common_causes=[
            {"id": "both", "model": "alpha", "members": ["stuck", "blocked"], "factors": [0.9, 0.1]}
        ],
        factors=[{"id": "haste"}],
    )
    data["risks"][0] = {
        "id": "leak",
        "sources": {"likelihood": {"kind": "formula", "formula": "rate * mission_time"}},
    }
    data["risks"] += [
        {"id": "armed", "gate": "true"},
        {"id": "docked", "gate": "false"},
        {"id": "worn", "sources": {"likelihood": {"kind": "rate", "rate": 2e-5}}},
        {
            "id": "hit",
            "sources": {"likelihood": {"kind": "rate", "rate": 1e-7, "time": 5, "error_factor": 3}},
        },
    ]
    data["common_causes"].append(
        {"id": "lot", "name": "One; lot", "model": "mgl", "members": ["worn", "hit"], "factors": [0.1]}
    )
    steps = [{"pivot": "p", "occurs": True, "risk": "worn", "label": '=1; "late", or never'}]
    data["event_trees"] += [
        {"id": "bare"},
        {
            "id": "own",
            "pivots": [{"id": "p", "name": "007"}],
            "sequences": [{"steps": steps, "end_state": "lost"}],
        },
    ]
    model = riskcore.from_dict(data)
    for name in ("model.ddp.json", "model.xlsx"):
        riskcore.save(model, tmp_path / name)
        assert riskcore.load(tmp_path / name) == model
