import pytest

import riskcore
from tests.ddp_web.clients import MODEL, uses_database

pytestmark = uses_database

PLANT = {
    "format": "ddp/1",
    "name": "Plant",
    "mission_time": 100,
    "phases": ["test", "service"],
    "resources": [{"id": "cost", "unit": "EUR"}],
    "parameters": [{"id": "base", "formula": "1e-4"}, {"id": "rate", "formula": "2 * base"}],
    "evidence": [{"id": "bench", "data": {"kind": "demands", "stages": [{"trials": 99}]}}],
    "objectives": [{"id": "cool", "name": "land  INTACT"}, {"id": "other"}],
    "risks": [
        {"id": "reset", "name": "Pumps stop", "gate": "and", "inputs": ["a", "b"]},
        {"id": "a", "sources": {"likelihood": {"kind": "formula", "formula": "rate * 100"}}},
        {
            "id": "b",
            "likelihood": 0.02,
            "sources": {"repair/service/cost": {"kind": "uniform", "low": 2, "high": 4}},
        },
        {"id": "leak", "sources": {"likelihood": {"kind": "evidence", "evidence": "bench"}}},
        {"id": "melt", "gate": "end_state"},
        {"id": "unrelated"},
    ],
    "common_causes": [{"id": "pumps", "members": ["a", "b"], "factors": [0.1]}],
    "event_trees": [
        {
            "id": "loss",
            "initiator": "leak",
            "pivots": [{"id": "p", "risk": "reset"}],
            "sequences": [{"steps": [{"pivot": "p", "occurs": True}], "end_state": "melt"}],
        }
    ],
    "mitigations": [
        {
            "id": "soak",
            "name": "Oil",
            "phase": "service",
            "costs": {"cost": 7},
            "needs": ["kit"],
            "selected": True,
        },
        {"id": "kit", "state": "done", "owner": "Stores"},
    ],
    "impacts": [{"risk": "melt", "objective": key, "value": 0.9} for key in ("cool", "other")],
    "effects": [{"mitigation": "soak", "risk": "a", "value": 0.5}],
}


def test_an_end_state_brings_all_that_it_rests_on_and_keeps_its_likelihood(owner, project):
    project.post("parameters/", {"id": "base", "name": "Another", "formula": "0.5"}, status=201)
    before = project.stored()
    added = project.post("copies/", {"project": owner.create(PLANT).id, "items": {"risks": ["melt"]}})
    model = project.stored()
    risks = {risk["id"]: risk for risk in model["risks"]}

    assert list(risks) == ["reset", "surge", "bug", "reset-2", "a", "b", "leak", "melt"]
    assert model["parameters"][-1]["formula"] == "2 * [base-2]"
    assert risks["b"]["repair"] == {"service": {"cost-2": 3}}, "euros are not added to dollars"
    assert model["impacts"][1:] == [{"risk": "melt", "objective": "land", "value": 0.9}]
    here, there = (riskcore.Evaluator(riskcore.from_dict(m)).evaluate([])["risks"] for m in (model, PLANT))
    assert here["melt"]["likelihood"] == pytest.approx(there["melt"]["likelihood"], rel=1e-12)
    assert 'New phases, put last: "service".' in added["remarks"]
    project.post("undo/")
    assert project.stored() == before


def test_a_later_copy_links_to_what_came_before_and_leaves_the_other_plan_behind(owner, project):
    plant = owner.create(PLANT).id
    first = project.post("copies/", {"project": plant, "items": {"risks": ["a"]}})
    assert 'only some members came: "pumps"' in " ".join(first["remarks"])
    assert project.post("copies/", {"project": plant, "items": {"mitigations": ["soak"]}})["keys"] == [
        "soak-2"
    ]
    oil, kit = project.get("mitigations/")[2:]
    assert (oil["selected"], oil["needs"], kit["state"], kit["owner"]) == (False, ["kit"], "proposed", "")
    assert project.stored()["effects"][-1] == {
        "mitigation": "soak-2",
        "risk": "a",
        "kind": "prevention",
        "value": 0.5,
    }
    again = project.post("copies/", {"project": plant, "items": {"mitigations": ["soak"]}})
    assert (again["change"], again["remarks"]) == (None, ['Already here, and left as they are: "Oil".'])


def test_only_a_member_copies_from_a_project(project):
    theirs = project.joined_by("outsider", None).create(MODEL)
    project.post("copies/", {"project": theirs.id, "items": {"risks": ["bug"]}}, status=404)


def test_an_unknown_item_is_named_and_nothing_is_copied(project):
    refusal = project.post("copies/", {"items": {"mitigations": ["safe-mode", "watchdg"]}}, status=400)
    assert 'has no mitigation "watchdg"' in refusal["detail"]
    assert len(project.get("mitigations/")) == 2


def test_the_starter_library_gives_the_guides_priors_and_practices_without_effects(project):
    library = project.get("/library/")["model"]
    project.post(
        "copies/", {"items": {n: [i["id"] for i in library[n]] for n in ("evidence", "mitigations")}}
    )
    for key, printed in {
        "launches": (3.47e-3, 1.11e-2, 2.23e-2),
        "mature-launches": (5.87e-4, 4.98e-3, 1.3e-2),
    }.items():
        whole = project.post("what-if/evidence/", {"evidence": key})["parts"][0]
        assert (whole["p05"], whole["mean"], whole["p95"]) == pytest.approx(printed, rel=5e-3)
    model = project.stored()
    assert (len(model["phases"]), len(model["effects"])) == (2, 2)
    assert len(model["mitigations"]) == 2 + len(library["mitigations"])


def test_a_likelihood_brings_its_whole_network_with_what_is_observed(owner, project):
    rows = [{"given": ["yes"], "values": [0.8, 0.2]}, {"given": ["no"], "values": [0.6, 0.4]}]
    factors = [
        {"id": "strike", "table": [{"values": [0.1, 0.9]}]},
        {"id": "late", "parents": ["strike"], "table": rows, "observed": "yes"},
    ]
    risk = {"id": "r", "sources": {"likelihood": {"kind": "network", "factor": "strike", "state": "yes"}}}
    source = owner.create({"format": "ddp/1", "factors": factors, "risks": [risk]})
    project.post("copies/", {"project": source.id, "items": {"risks": ["r"]}})
    assert project.get("risks/r/")["likelihood"] == pytest.approx(0.08 / (0.08 + 0.54))
