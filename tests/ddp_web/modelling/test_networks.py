import pytest

from tests.ddp_web.clients import create, update, uses_database
from tests.ddp_web.elicitation.panels import Panel
from tests.ddp_web.exchange.networks import BIF, upload
from tests.riskcore.estimates.networks.samples import factor, follower, strike

pytestmark = uses_database


def added(fields):
    return {"op": "create", "list": "factors", "fields": fields}


@pytest.fixture
def trains(project):
    edits = [added(fields) for fields in strike()]
    project.edit(*edits, update("risks", "bug", {"sources": follower("norman")["sources"]}))
    return project


def change(project, key, **fields):
    project.edit(update("factors", key, fields))


def table(project, key):
    return {",".join(row["given"]): row["values"] for row in project.get(f"factors/{key}/")["table"]}


def likelihood(project):
    return project.get("risks/bug/")["likelihood"]


def test_a_likelihood_follows_observations_and_tables_and_their_undoing(trains):
    assert likelihood(trains) == 0.17
    change(trains, "strike", observed="true")
    assert likelihood(trains) == 0.8
    trains.post("undo/")
    change(trains, "strike", table=[{"values": [0.5, 0.5]}])
    assert likelihood(trains) == 0.45
    report = trains.send("GET", "report/").content.decode()
    assert "from a belief network in which it depends on &#34;Train strike&#34;" in report


def test_a_viewer_can_try_evidence_without_changing_the_model(trains):
    found = trains.joined_by("guest", "viewer").post("what-if/networks/", {"observe": {"norman": "true"}})
    assert found["factors"]["strike"]["posterior"]["true"] == pytest.approx(8 / 17)
    assert found["factors"]["strike"]["prior"] == {"true": 0.1, "false": 0.9}
    assert trains.get("factors/norman/").get("observed") is None


def test_renamed_and_reordered_states_keep_every_number(trains):
    change(trains, "strike", states=["false", "true"])
    change(trains, "strike", states=["running", "true"])
    change(trains, "norman", states=["late", "false"], observed="late")
    change(trains, "norman", states=["tardy", "false"])
    assert trains.get("factors/norman/")["observed"] == "tardy"
    change(trains, "norman", observed=None)
    assert table(trains, "strike") == {"": [0.9, 0.1]}
    assert table(trains, "martin") == {"true": [0.6, 0.4], "running": [0.5, 0.5]}
    assert likelihood(trains) == 0.17
    assert trains.get("risks/bug/")["sources"]["likelihood"]["state"] == "tardy"


def test_a_new_state_starts_at_0_and_a_removed_one_is_shared_out(trains):
    change(trains, "strike", states=["true", "partial", "false"])
    assert (table(trains, "strike"), likelihood(trains)) == ({"": [0.1, 0, 0.9]}, 1)
    change(trains, "strike", table=[{"values": [0.1, 0.5, 0.4]}])
    change(trains, "strike", states=["true", "false"])
    assert table(trains, "strike") == {"": [0.2, 0.8]}
    assert likelihood(trains) == 0.24


def test_an_arrow_added_or_removed_leaves_the_likelihood_as_it_was(trains):
    trains.edit(added(factor("rain", {"": 0.3})))
    change(trains, "norman", parents=["rain", "strike"])
    assert table(trains, "norman")["false,true"] == pytest.approx([0.8, 0.2])
    assert likelihood(trains) == 0.17
    change(trains, "norman", parents=["rain"])
    assert table(trains, "norman") == {"true": [0.17, 0.83], "false": [0.17, 0.83]}


def test_deleting_factors_keeps_the_numbers_and_undo_brings_all_back(trains):
    before = trains.get("model/")
    trains.delete("factors/strike/")
    assert table(trains, "martin") == {"": [0.51, 0.49]}
    trains.delete("factors/norman/")
    assert (likelihood(trains), trains.get("risks/bug/").get("sources") or None) == (0.17, None)
    trains.post("undo/")
    trains.post("undo/")
    assert trains.get("model/") == before


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"parents": ["norman"]}, "cycle"),
        ({"parents": ["strike"]}, "cycle"),
        ({"parents": ["rain"]}, 'no factor "rain"'),
        ({"states": ["one"]}, "states"),
        ({"table": [{"values": [0.5, 0.6]}]}, "adds up to 1.1"),
        ({"table": [{"values": [0, 1]}], "observed": "true"}, 'no chance that "Train strike" is "true"'),
    ],
)
def test_an_edit_that_breaks_a_network_is_refused_with_its_cause(trains, fields, said):
    assert said in trains.call("PATCH", "factors/strike/", fields, status=400)["detail"]


def test_a_panel_fills_a_table_in_one_change_whose_rows_add_up_to_1(trains):
    trains.edit(create("factors", id="mood", states=["good", "so/so", "bad"]))
    cells = [f"factors/mood/{state}" for state in ("good", "so%2Fso", "bad")]
    panel = Panel(trains, "factors/norman/true/strike=true", *cells)
    asked = panel.call("GET")["questions"][0]
    assert (
        asked["text"]
        == "Suppose that “Train strike” is “true”. How likely is it that “Norman late” is “true”?"
    )
    expert, before = panel.join("Ada"), trains.get("model/")
    panel.start()
    for question, middle in zip(panel.questions, (0.5, 0.6, 0.3, 0.3), strict=True):
        expert.answer(1, question, [middle - 0.1, middle, middle + 0.1])
    panel.close(1)
    panel.adopt(1, *panel.questions)
    assert table(trains, "mood")[""] == pytest.approx([0.5, 0.25, 0.25])
    assert likelihood(trains) == pytest.approx(0.14)
    assert [question["adopted_from"] for question in panel.call("GET")["questions"]] == [1] * 4
    assert "rest on experts: Power, 1 expert" in trains.send("GET", "report/").content.decode()
    panel.call("DELETE", status=409)
    trains.post("undo/")
    assert trains.get("model/") == before

    for question in panel.questions[1:]:
        panel.adopt(1, question)
    assert table(trains, "mood")[""] == pytest.approx([0.5, 0.25, 0.25])
    change(trains, "mood", table=[{"values": [0.2, 0.4, 0.4]}])
    assert not trains.get("factors/mood/").get("judgements")


def test_a_bif_file_is_added_beside_what_is_there_and_comes_out_again(trains):
    assert upload(trains, BIF).json()["factors"] == ["strike-2", "norman-2"]
    assert trains.post("what-if/networks/")["factors"]["norman-2"]["posterior"]["true"] == 0.17
    text = trains.send("GET", "bif/?folder=trains").content.decode()
    assert "(true) 0.8, 0.2;" in text
    assert "martin" not in text
    assert (
        'trains.bif: Line 5: the row "true"' in upload(trains, BIF.replace(b"0.8", b"0.7")).json()["detail"]
    )


def test_a_risk_copied_to_another_project_brings_its_network_and_its_evidence(trains, owner):
    change(trains, "martin", observed="true")
    other = owner.create({"format": "ddp/1"})
    other.post("copies/", {"project": trains.id, "items": {"risks": ["bug"]}})
    assert likelihood(other) == likelihood(trains) == pytest.approx(0.093 / 0.51)


def test_the_other_analyses_take_a_likelihood_from_a_network(trains):
    assert '"0.17"' in trains.send("GET", "open-psa/").content.decode()
    found = trains.post("what-if/source/", {"number": "risks/bug/likelihood"})
    assert (found["mean"], found["p05"], found["p95"]) == (0.17, 0.17, 0.17)
    assert trains.post("what-if/")["risks"]["bug"]["likelihood"] == 0.17


def test_judgements_can_be_given_for_a_table_that_holds_their_means(trains):
    source = {"kind": "pooled", "levels": [0, 1], "values": [0, 0.2]}
    change(trains, "strike", judgements=[{"state": "true", "source": source}])
    found = trains.post("what-if/source/", {"number": "risks/bug/likelihood"})
    assert (found["p05"], found["p95"]) == pytest.approx((0.107, 0.233), abs=1e-3)
    misfit = {"judgements": [{"state": "false", "source": source}]}
    assert "is not what its" in trains.call("PATCH", "factors/strike/", misfit, status=400)["detail"]
