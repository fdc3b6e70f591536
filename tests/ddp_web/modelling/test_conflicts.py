import pytest

from tests.ddp_web.clients import create, delete, update, uses_database

pytestmark = uses_database

READ_AT_1 = {"If-Match": '"1"'}


@pytest.fixture
def ben(project):
    return project.joined_by("ben", "editor")


def test_edits_to_different_fields_merge(project, ben):
    ben.patch("mitigations/soak/", {"name": "Soak test", "costs/cost": 50}, headers=READ_AT_1)
    merged = project.patch("mitigations/soak/", {"owner": "QA", "costs/mass": 2}, headers=READ_AT_1)
    assert (merged["name"], merged["owner"], merged["costs"]) == ("Soak test", "QA", {"cost": 50, "mass": 2})


def test_two_people_add_causes_to_one_gate_and_both_stay(project, ben):
    for person, cause in ((ben, "heat"), (project, "cold")):
        edit = update("risks", "reset", {f"inputs/{cause}": True})
        person.edit(create("risks", id=cause), edit, headers=READ_AT_1)
    assert project.stored()["risks"][0]["inputs"] == ["surge", "bug", "heat", "cold"]


@pytest.mark.parametrize(
    ("terms", "headers", "status"), [({"expect": {"likelihood": 0.6}}, {}, 409), ({}, READ_AT_1, 412)]
)
def test_the_later_writer_of_one_field_is_shown_both_values(project, ben, terms, headers, status):
    ben.patch("risks/bug/", {"likelihood": 0.2})
    project.patch("risks/bug/", {"notes": "Later, but another field"})
    edit = update("risks", "bug", {"likelihood": 0.4}, **terms)
    (conflict,) = project.edit(create("risks", id="new"), edit, headers=headers, status=status)["conflicts"]
    assert [conflict[part] for part in ("seen", "theirs", "yours", "author")] == [0.6, 0.2, 0.4, "Ben"]
    assert project.get("")["revision"] == 3


def test_writing_the_same_value_is_no_conflict(project, ben):
    ben.patch("risks/bug/", {"likelihood": 0.2})
    assert project.patch("risks/bug/", {"likelihood": 0.2}, headers=READ_AT_1)["revision"] == 2


def test_a_cell_that_was_blank_or_has_been_cleared_conflicts_too(project, ben):
    ben.put("impacts/bug/land/", {"value": 0.1})
    ben.delete("impacts/reset/land/")
    for risk, theirs in (("bug", 0.1), ("reset", None)):
        refusal = project.put(f"impacts/{risk}/land/", {"value": 0.9}, headers=READ_AT_1, status=412)
        assert refusal["conflicts"][0]["theirs"] == theirs


def test_a_delete_does_not_take_a_link_that_its_writer_has_not_seen(project, ben):
    ben.put("impacts/bug/land/", {"value": 0.1})
    assert project.delete("risks/bug/", headers=READ_AT_1, status=412)["conflicts"][0]["key"] == "bug/land"


def test_expecting_a_whole_field_notices_an_amount_that_was_added(project, ben):
    ben.patch("mitigations/filter/", {"costs/cost": 7})
    edit = update("mitigations", "filter", {"costs": {"mass": 3}}, expect={"costs": {"mass": 2}})
    assert project.edit(edit, status=409)["conflicts"][0]["field"] == "costs/cost"


def test_a_mistyped_guard_is_refused_rather_than_ignored(project):
    project.patch("risks/bug/", {"name": "x"}, headers={"If-Match": "abc"}, status=400)
    project.patch("risks/bug/", {"name": "x"}, headers={"If-Match": '"99"'}, status=412)
    assert "Did you mean" in project.edit(delete("risks", "bug", expect={"nmae": 1}), status=400)["detail"]


def test_a_retried_write_applies_once(project):
    def add(name, status=201):
        return project.post("risks/", {"name": name}, headers={"Idempotency-Key": "k"}, status=status)

    first = add("Leak")
    assert add("Leak") == first
    assert add("Other", 422)["code"] == "key_reused"
    for _ in range(2):
        project.post("undo/", headers={"Idempotency-Key": "u"})
    assert project.get("")["revision"] == 3
    assert add("Leak") == first
