import pytest

from tests.ddp_web.clients import uses_database

pytestmark = uses_database


def comment(person, table, key, status=201):
    return person.post("comments/", {"list": table, "key": key, "text": "Are we sure?"}, status=status)


def test_a_blank_cell_takes_a_comment_and_makes_no_revision(project):
    comment(project, "effects", "filter/bug")
    assert [(row["key"], row["author"]["name"]) for row in project.get("comments/")] == [
        ("filter/bug", "Owner")
    ]
    assert project.get("")["revision"] == 1


@pytest.mark.parametrize(("key", "cause"), [("bug", "RISK/OBJECTIVE"), ("bug/lnad", 'Did you mean "land"?')])
def test_a_comment_needs_something_to_be_on(project, key, cause):
    assert cause in comment(project, "impacts", key, 400)["detail"]


def test_a_retried_comment_is_made_once(project):
    said = {"list": "risks", "key": "bug", "text": "Too low"}
    for key in "aab":
        project.post("comments/", said, headers={"Idempotency-Key": key}, status=201)
    assert len(project.get("comments/")) == 2


def test_only_its_author_or_an_owner_deletes_a_comment(project):
    ben, cy = project.joined_by("ben", "editor"), project.joined_by("cy", "editor")
    path = f"comments/{comment(ben, 'risks', 'bug')['id']}/"
    assert cy.patch(path, {"resolved": True})["resolved"]
    cy.delete(path, status=403)
    project.delete(path)
    assert project.get("comments/") == []
