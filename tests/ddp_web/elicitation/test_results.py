import pytest

from riskcore.estimates import classical
from riskcore.formats import excalibur
from tests.ddp_web.clients import delete, uses_database
from tests.ddp_web.elicitation.panels import SURGE, Panel, upload
from tests.reference import reference_path

pytestmark = uses_database

BLANK = "impacts/surge/land/value"


def test_each_kind_of_number_reads_differently_and_a_gate_has_no_likelihood_to_ask_about(project):
    kinds = ["prevention", "detection", "alleviation", "induction", "aggravation"]
    costs = ["mitigations/soak/costs/cost", "mitigations/soak/costs/mass", "risks/bug/repair/test/cost"]
    panel = Panel(project, SURGE, SURGE, BLANK, *costs, *(f"effects/soak/bug/{kind}/value" for kind in kinds))
    questions = panel.call("GET")["questions"]
    assert len({question["text"] for question in questions}) == len(questions) == 10
    assert (questions[3]["unit"], questions[-1]["least"]) == ("kg", 1)
    for number, cause in [
        ("risks/reset/likelihood", "is a gate"),
        ("risks/nil/likelihood", "no such"),
        ("x", "such as"),
    ]:
        assert cause in panel.call("POST", "questions/", {"numbers": [number]}, 400)["detail"]

    ada = panel.join("Ada")
    panel.start()
    for question in questions:
        ada.answer(1, question["id"], [question["least"] + step for step in (0.1, 0.2, 0.3)])
    panel.close(1)
    panel.adopt(1, *panel.questions)
    assert [question["adopted_from"] for question in panel.call("GET")["questions"]] == [1] * 10


def test_two_rounds_put_disagreement_first_settle_and_are_adopted_as_one_change(project):
    panel = Panel(project, SURGE, BLANK)
    (surge, impact), ada, bo = panel.questions, panel.join("Ada"), panel.join("Bo")
    for number in (1, 2):
        order = [asking["question"] for asking in panel.start()["askings"]]
        for expert, values in ((ada, [0.2, 0.3, 0.4]), (bo, [0.6, 0.7, 0.8])):
            expert.answer(number, surge, [0.01, 0.02, 0.04])
            expert.answer(number, impact, values)
        results = panel.close(number)
    assert order == [impact, surge]
    assert results["stability"] == {"change": 0, "stable": True}
    apart, agreed = results["questions"]
    assert (apart["mean"], agreed["disagreement"]) == (pytest.approx(0.5), 0)  # by symmetry
    assert agreed["pooled"] == pytest.approx([0.01, 0.02, 0.04])

    before = project.stored()
    assert panel.adopt(2, surge, impact)["revision"] == 2
    risk = project.stored()["risks"][1]
    source = risk["sources"]["likelihood"]
    assert risk["likelihood"] == pytest.approx(agreed["mean"])
    assert (source["panel"], source["round"], source["question"]) == (panel.id, 2, str(surge))
    assert source["basis"] == "Power, 2 experts, equal weights"
    assert panel.call("DELETE", status=409)["code"] == "in_use"
    project.post("undo/")
    assert project.stored() == before

    ada_id = panel.call("PATCH", "", {"weights": "chosen"})["experts"][0]["id"]
    panel.call("PATCH", f"experts/{ada_id}/", {"weight": 0})
    assert panel.results(2)["questions"][0]["pooled"] == pytest.approx([0.6, 0.7, 0.8])
    panel.call("POST", "rounds/2/adopt/", {"questions": [surge], "version": results["version"]}, 409)
    panel.call("PATCH", "", {"weights": "equal"})
    medians = [row["middles"][str(impact)] for row in panel.call("GET", "rounds/2/robustness/")]
    assert sorted(medians) == pytest.approx([0.3, 0.7])


def test_one_expert_a_question_that_all_skipped_and_a_deleted_item_each_give_a_sensible_result(project):
    panel = Panel(project, "mitigations/soak/costs/mass", SURGE)
    (mass, surge), ada = panel.questions, panel.join("Ada")
    panel.start()
    ada.answer(1, mass, [1, 2, 4])
    assert ada.answer(1, surge, skipped=True)["state"] == "skipped"
    project.edit(delete("mitigations", "soak"))
    alone, skipped = panel.close(1)["questions"]
    assert alone["pooled"] == pytest.approx([1, 2, 4])
    assert (skipped["pooled"], skipped["skipped"]) == (None, 1)
    assert "nobody" in panel.adopt(1, surge, status=400)["detail"]
    assert "no such number" in panel.adopt(1, mass, status=400)["detail"]
    assert b"Panel of experts" in project.send("GET", "report/").content
    panel.call("PATCH", "", {"weights": "global"})
    assert "seed question" in panel.results(1)["problem"]
    assert [asking["question"] for asking in panel.start()["askings"]] == [surge]


def test_proposals_are_merged_rated_and_accepted_into_the_model(project):
    panel = Panel(project)
    ada, bo = panel.join("Ada"), panel.join("Bo")
    panel.start(kind="proposals")
    for expert, key, name, kind in [
        (ada, "a", "Dus", "risks"),
        (ada, "a", "Dust", "risks"),
        (bo, "a", "Sand", "risks"),
        (bo, "b", "Schedule pressure", "factors"),
        (bo, "c", "", "mitigations"),
    ]:
        expert.propose(1, key, name, kind)
    ids = {row["name"]: row["id"] for row in panel.call("POST", "rounds/1/close/")["proposals"]}
    assert set(ids) == {"Dust", "Sand", "Schedule pressure"}
    ada.propose(1, "z", "Late", status=409)
    panel.call("PATCH", f"proposals/{ids['Sand']}/", {"merged_into": ids["Dust"]})
    panel.call("PATCH", f"proposals/{ids['Dust']}/", {"merged_into": ids["Sand"]}, 400)
    panel.start(kind="ratings")
    assert [row["name"] for row in ada.call("GET")["round"]["to_rate"]] == ["Schedule pressure", "Dust"]
    for expert, importance in ((ada, 5), (bo, 4)):
        expert.call("PUT", f"rounds/2/ratings/{ids['Dust']}/", {"importance": importance}, 204)
    assert [row["importance"] for row in panel.call("GET")["proposals"]] == [None, None]
    assert [row["importance"] for row in panel.call("POST", "rounds/2/close/")["proposals"]] == [4.5, None]

    for _ in range(2):
        panel.call("POST", "proposals/accept/", {"proposals": [ids["Dust"], ids["Schedule pressure"]]})
    model = project.stored()
    assert [item["name"] for item in (*model["risks"][3:], *model["factors"])] == [
        "Dust",
        "Schedule pressure",
    ]
    project.post("undo/")
    assert [row["item_id"] for row in panel.call("GET")["proposals"]] == [None, None]


@pytest.mark.parametrize("name", ["arkansas", "atcep", "create", "daniela"])
def test_an_imported_study_scores_as_its_files_do_and_exports_the_same(project, name):
    files = [reference_path(f"experts/{name}.{kind}").read_bytes() for kind in ("dtt", "rls")]
    path = f"panels/{upload(project, *files).json()['id']}/"
    project.patch(path, {"weights": "item", "optimize": True})
    exported = [project.send("GET", f"{path}rounds/1/export/?type={kind}").content for kind in ("dtt", "rls")]
    stored = project.get(f"{path}rounds/1/results/")["pooled"]
    for study in (files, exported):
        direct = classical.pool(excalibur.read(*study), "item", optimize=True).pooled
        for score in ("calibration", "information"):
            assert stored[score] == pytest.approx(direct[score])
    report = project.send("GET", "report/").content.decode()
    assert "Scores on the seed questions" in report
    assert report.split("Seed question")[1].split("</table>")[0].count("<tr>") == stored["seeds"]


def test_a_bad_study_is_refused_by_its_file_and_leaves_no_panel(project):
    refusal = upload(project, b"not a study", b"")
    assert (refusal.status_code, "case.dtt" in refusal.json()["detail"]) == (400, True)
    assert project.get("panels/") == []


def test_a_study_with_no_true_values_is_imported_from_its_answers_alone(project):
    dtt = b"NQ=3 QU=5 50 95\n1 Ada 1 mass UNI 1 4 9\n2 Bo 1 mass UNI 2 3 5\n"
    panel = upload(project, dtt).json()
    results = project.get(f"panels/{panel['id']}/rounds/1/results/")
    assert {question["kind"] for question in panel["questions"]} == {"target"}
    assert results["questions"] and all(question["pooled"] for question in results["questions"])
