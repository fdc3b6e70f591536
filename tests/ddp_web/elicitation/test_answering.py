import json

from tests.ddp_web.clients import Api, uses_database
from tests.ddp_web.elicitation.panels import SURGE, Expert, Panel

pytestmark = uses_database

SEED = {"text": "How many resets last year?", "truth": 7654.25}


def everything_seen(panel, members, expert):
    paths = [
        "",
        "rounds/1/results/",
        "rounds/1/robustness/",
        "rounds/1/export/?type=dtt",
        "rounds/1/export/?type=rls",
    ]
    paths = ["panels/", "changes/", "model/", *(panel.path + path for path in paths)]
    seen = [member.send("GET", path).content.decode() for member in members for path in paths]
    # The report ends in its chart library, which holds almost any run of digits.
    seen += [members[0].send("GET", "report/").content.decode().split("</main>")[0]]
    for path in ["", *(f"questions/{question}/spread/" for question in panel.questions)]:
        seen.append(
            Api().send("GET", f"/expert/{path}", headers={"Expert-Secret": expert.secret}).content.decode()
        )
    return "\n".join(seen)


def test_nobody_gets_anothers_answer_or_proposal_before_the_reveal_and_then_no_name_goes_with_it(project):
    panel, viewer = Panel(project, SURGE), project.joined_by("guest", "viewer")
    panel.add(written=[SEED])
    (question, seed), ada, bo = panel.questions, panel.join("Ada Lovelace"), panel.join("Bo")
    panel.start(collects=True)
    ada.answer(1, question, [0.0123, 0.456, 0.789], reason="Seen on the bench")
    bo.answer(1, question, [0.001, 0.002, 0.003])
    bo.answer(1, seed, [1, 2, 3])
    ada.propose(1, "a", "Dust storm")
    secrets = ["0.456", "Seen on the bench", "Dust storm"]

    before = everything_seen(panel, [project, viewer], bo)
    assert [secret for secret in [*secrets, "4.56000E"] if secret in before] == []
    assert "7654.25" not in everything_seen(panel, [viewer], bo)
    assert len(panel.call("GET")["rounds"][0]["askings"][0]["answered"]) == 2
    assert viewer.get(panel.path)["link"] is None
    panel.adopt(1, question, status=400)

    results = panel.close(1)
    assert panel.call("GET")["rounds"][0]["askings"][0]["answered"] == []
    after = everything_seen(panel, [viewer], bo)
    assert all(secret in after for secret in [*secrets, "7654.25", "Panel of experts: Power"])
    spread = bo.call("GET", f"questions/{question}/spread/")
    assert [(row["values"][1], row["yours"]) for row in spread["ranges"]] == [(0.002, True), (0.456, False)]
    exported = project.send("GET", f"{panel.path}rounds/1/export/?type=dtt").content.decode()
    anonymous = json.dumps([results, spread, bo.call("GET"), exported])
    assert "Ada" not in anonymous
    assert "Probe" not in anonymous


def test_a_live_round_shows_and_reveals_one_question_at_a_time(project):
    panel = Panel(project, SURGE, "risks/bug/likelihood", "mitigations/soak/costs/mass")
    (first, second, _), ada = panel.questions, panel.join("Ada")
    panel.start(live=True)
    assert [question["id"] for question in ada.call("GET")["round"]["questions"]] == [first]
    ada.answer(1, second, [0.1, 0.2, 0.3], status=404)
    panel.call("PATCH", "rounds/1/", {"step": 1})
    ada.answer(1, first, [0.1, 0.2, 0.3])  # still on its way when the facilitator moved on
    ada.answer(1, second, [0.1, 0.2, 0.3])
    panel.call("POST", "rounds/1/reveal/", {"question": first})
    assert [row["question"] for row in panel.results(1)["questions"]] == [first]
    ada.call("GET", f"questions/{second}/spread/", status=404)
    assert len(panel.close(1)["questions"]) == 2


def test_drafts_are_kept_and_flagged_but_never_pooled_and_an_older_save_is_ignored(project):
    panel = Panel(project, SURGE)
    (question,), ada, bo = panel.questions, panel.join("Ada"), panel.join("Bo")
    panel.start()
    assert ada.answer(1, question, [0.1, 0.2, 0.3], sequence=5)["state"] == "answered"
    assert ada.answer(1, question, [0.1, None, None], sequence=4)["state"] == "answered"
    for values, flagged in [
        ([0.1, None, 0.3], 1),
        ([0, 0.2, 0.3], 0),
        ([0.1, 0.2, 1.5], 2),
        ([0.3, 0.2, 0.4], 1),
    ]:
        receipt = bo.answer(1, question, values)
        assert (receipt["state"], [i for i, text in enumerate(receipt["problems"]) if text]) == (
            "draft",
            [flagged],
        )
    bo.answer(1, question, [0.1, 0.2], status=400)
    assert bo.call("GET")["round"]["questions"][0]["draft"]["values"] == [0.3, 0.2, 0.4]
    assert [row["values"] for row in panel.close(1)["questions"][0]["ranges"]] == [[0.1, 0.2, 0.3]]


def test_a_change_after_the_close_does_not_count_but_starts_the_next_round(project):
    panel = Panel(project, SURGE)
    (question,), ada = panel.questions, panel.join("Ada")
    panel.start()
    ada.answer(1, question, [0.1, 0.2, 0.3], sequence=1)
    closed = panel.close(1)
    ada.answer(1, question, [0.1, 0.2, 0.3], sequence=1)  # a retry of what counted
    assert ada.answer(1, question, [0.1, 0.25, 0.3], status=409, reason="On reflection")["code"] == "closed"
    assert panel.results(1) == closed
    panel.start()
    (asked,) = ada.call("GET")["round"]["questions"]
    assert (asked["state"], asked["draft"]["reason"]) == ("untouched", "On reflection")
    (standing,) = panel.close(2)["questions"]
    assert (standing["ranges"][0]["values"], standing["carried"]) == ([0.1, 0.2, 0.3], 1)


def test_a_revoked_link_a_removed_expert_and_a_deleted_project_each_say_so(project):
    panel, other = Panel(project, SURGE), Panel(project, SURGE)
    ada, bo, stranger = panel.join("Ada"), panel.join("Bo"), other.join("Cy")
    panel.start()
    other.start()
    stranger.answer(1, panel.questions[0], [0.1, 0.2, 0.3], status=404)
    Api(token=ada.secret, id=project.id).get("panels/", status=401)
    Expert(panel.token).call("GET", status=401)

    assert panel.call("DELETE", "link/")["link"] is None
    renewed = panel.call("POST", "link/")
    assert Api().post("/expert/join/", {"token": panel.token, "name": "Di"}, status=410)["code"] == "revoked"
    assert Api().post("/expert/offer/", {"token": renewed["token"]})["title"] == "Power"
    Api().post("/expert/offer/", {"token": renewed["token"][:-1]}, status=404)

    bo.answer(1, panel.questions[0], [0.1, 0.2, 0.3])
    panel.call("PATCH", f"experts/{renewed['experts'][1]['id']}/", {"removed": True})
    assert bo.call("GET", status=410)["code"] == "removed"
    assert panel.close(1)["questions"][0]["ranges"] == []
    project.delete("")
    assert ada.call("GET", status=410)["code"] == "deleted"


def test_practice_shows_an_expert_their_overconfidence_once_it_is_revealed(project):
    panel = Panel(project, SURGE)
    panel.add(ready_practice=True)
    ada = panel.join("Ada")
    moon, iron, *_ = (asking["question"] for asking in panel.start(kind="practice")["askings"])
    ada.answer(1, moon, [1e5, 2e5, 3e5])
    ada.answer(1, iron, [1000, 1500, 2000])
    assert ada.call("GET")["feedback"] == []
    panel.close(1)
    assert [row["truth_is"] for row in ada.call("GET")["feedback"]] == ["above", "inside"]
    panel.call("POST", "rounds/", {"kind": "practice"}, 400)  # their true values are out
    panel.start()
    ada.answer(2, panel.questions[0], [0.1, 0.2, 0.3])
    assert panel.close(2)["experts"][0]["seeds"] == 0


def test_profiles_show_thin_coverage_and_shared_backgrounds(project):
    panel = Panel(project, areas=["Power", "Software"])
    panel.join("Ada", organisation="Acme Ltd.", areas=["power", "Optics"])
    panel.join("Bo", organisation="acme ltd", areas=["Power", "Software"])
    seen = panel.call("GET")
    assert [(row["area"], row["thin"]) for row in seen["coverage"]] == [
        ("Power", False),
        ("Software", True),
        ("Optics", False),
    ]
    assert [row["experts"] for row in seen["shared_backgrounds"]] == [["Ada", "Bo"]]


def test_an_id_too_large_for_the_database_is_not_found(project):
    panel, huge = Panel(project, SURGE), 10**30
    ada = panel.join("Ada")
    panel.start()
    ada.answer(1, huge, status=404)
    ada.answer(huge, panel.questions[0], status=404)
    ada.call("GET", f"questions/{huge}/spread/", status=404)
    panel.call("POST", "rounds/1/reveal/", {"question": huge}, 404)
