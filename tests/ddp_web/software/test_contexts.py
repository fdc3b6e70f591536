import pytest

from tests.ddp_web.clients import create, update, uses_database

pytestmark = uses_database

LEAK = {"name": "Leak", "likelihood": 0.1, "nature": "hardware"}


def likelihood(project, risk):
    return project.post("what-if/", {"selection": []})["risks"][risk]["likelihood"]


def test_a_context_joins_an_or_gate_and_a_retry_adds_nothing(project):
    body = {"condition": LEAK, "response": {"likelihood": 0.5}, "outcome": "reset"}
    first, again = (project.post("contexts/", body, headers={"Idempotency-Key": "k"}) for _ in range(2))
    gate, leak, response, _ = first["keys"]
    assert (again["revision"], first["change"]["label"]) == (first["revision"], 'Added the context "Leak"')
    assert project.get("risks/reset/")["inputs"] == ["surge", "bug", gate]
    assert project.get(f"risks/{gate}/")["inputs"] == [leak, response]
    assert project.get(f"risks/{response}/")["nature"] == "software"
    assert likelihood(project, "reset") == pytest.approx(1 - 0.2 * 0.4 * 0.95)


def test_a_basic_event_hands_what_it_was_to_its_other_causes_and_one_undo_takes_it_back(project):
    project.edit(
        create("risks", id="twin", likelihood=0.6),
        create("common_causes", id="pair", members=["bug", "twin"], factors=[0.1]),
        create("effects", mitigation="filter", risk="bug", kind="prevention", value=0.5),
        create("effects", mitigation="filter", risk="bug", kind="alleviation", value=0.3),
    )
    before = project.stored()
    project.post("contexts/", {"condition": LEAK, "outcome": "bug"})
    rest = project.get("risks/bug/")["inputs"][0]
    assert project.get(f"risks/{rest}/")["repair"]["test"] == {"cost": 50}
    assert project.get(f"risks/{rest}/")["likelihood"] == 0.6
    assert [effect["risk"] for effect in project.stored()["effects"][2:]] == [rest, "bug"]
    assert project.get("common_causes/pair/")["members"] == [rest, "twin"]
    project.post("undo/")
    assert project.stored() == before


def test_an_and_gate_and_a_new_outcome_take_a_context_too(project):
    project.edit(update("risks", "reset", {"gate": "and"}))
    _, leak, response, _ = project.post("contexts/", {"condition": LEAK, "outcome": "reset"})["keys"]
    assert likelihood(project, "reset") == pytest.approx(1 - 0.52 * 0.9)
    made = project.post("contexts/", {"condition": leak, "response": response, "outcome": {"name": "Spin"}})
    assert likelihood(project, made["keys"][3]) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"condition": "reset", "outcome": "bug"}, "its own cause"),
        ({"condition": "bug", "response": "bug"}, "two events"),
        ({"response": "bug"}, "no software in it"),
        ({"condition": {"name": "cpu RESET"}}, "is in use"),
        ({"condition": {}}, 'needs a "name"'),
        ({"condition": {"name": "Leak", "likelihood": 2}}, "likelihood"),
        ({"condition": {"name": 5}}, "name"),
        ({"outcome": {"name": "Never", "gate": "false"}}, "house event"),
        ({"outcome": "rest"}, '"reset"'),
    ],
)
def test_a_bad_context_is_refused_with_its_cause(project, body, words):
    before = project.stored()
    answer = project.send("POST", "contexts/", {"condition": LEAK, "outcome": "reset", **body})
    assert answer.status_code in (400, 404)
    assert words in answer.json()["detail"]
    assert project.stored() == before
