import pytest

from tests.ddp_web.clients import create, update, uses_database

pytestmark = uses_database

ROUTE = "functions/nav/modes/"


@pytest.fixture(autouse=True)
def function(project):
    project.edit(create("functions", id="nav", name="Navigation"))


def likelihood(project, risk):
    return project.post("what-if/", {"selection": []})["risks"][risk]["likelihood"]


def test_the_whole_checklist_makes_a_new_top_that_is_the_functions_entry_point(project):
    modes = [mode for group in project.get("/library/")["checklist"] for mode in group["modes"]]
    assert project.post(ROUTE, {"modes": modes, "likelihood": 1e-9})["keys"] == ["nav-fails"]
    assert likelihood(project, "nav-fails") == pytest.approx(1e-9, rel=1e-9)
    assert project.get("functions/nav/")["entry_points"] == ["nav-fails"]
    late, cpu = (project.get(f"risks/nav-fails-{mode}/") for mode in ("input-late", "support-cpu"))
    assert (late["name"], late["nature"]) == ("Navigation: an input comes too late", "software")
    assert cpu["nature"] == "hardware"


def test_a_split_event_keeps_its_likelihood_and_hands_down_its_effects_and_repairs(project):
    project.put("effects/filter/bug/prevention/", {"value": 0.25})
    before = project.stored()
    project.post(ROUTE, {"modes": ["input-late", "output-type"], "under": "bug"})
    assert likelihood(project, "bug") == pytest.approx(0.6)
    assert [e["risk"] for e in project.stored()["effects"][2:]] == ["bug-input-late", "bug-output-type"]
    assert project.get("risks/bug-output-type/")["repair"]["test"] == {"cost": 50}
    project.post("undo/")
    assert project.stored() == before


def test_the_modes_of_a_tested_event_go_on_following_its_evidence(project):
    project.edit(
        create("evidence", id="runs", data={"kind": "demands", "stages": [{"trials": 999}]}),
        update("risks", "bug", {"sources/likelihood": {"kind": "evidence", "evidence": "runs"}}),
    )
    project.post(ROUTE, {"modes": ["input-late", "input-early"], "under": "bug"})
    assert likelihood(project, "bug-input-late") == pytest.approx(0.5 / 1000 / 2)
    assert project.get("risks/bug-input-late/")["sources"]["likelihood"]["part"] == "bug-input-late"


def test_a_second_pass_adds_only_what_is_new(project):
    project.post(ROUTE, {"modes": ["input-late"], "under": "bug"})
    added = project.post(ROUTE, {"modes": ["input-late", "input-slow", "input-fast"], "under": "bug"})
    assert project.get("risks/bug/")["inputs"] == ["bug-input"]
    assert project.get("risks/bug-input/")["inputs"] == ["bug-input-late", "bug-input-fast", "bug-input-slow"]
    assert "count as 1" in added["remarks"][0]


def test_an_unknown_mode_and_an_and_gate_are_refused(project):
    assert '"input-late"' in project.post(ROUTE, {"modes": ["input-lat"]}, status=400)["detail"]
    project.patch("risks/reset/", {"gate": "and"})
    assert (
        '"or" gate' in project.post(ROUTE, {"modes": ["input-late"], "under": "reset"}, status=400)["detail"]
    )
