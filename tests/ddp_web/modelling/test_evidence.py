from pytest import approx

from tests.ddp_web.clients import create, update, uses_database

pytestmark = uses_database

SOURCE = {"kind": "evidence", "evidence": "bench", "part": ""}


def passed(trials):
    return {"kind": "demands", "stages": [{"trials": trials}]}


def follow(project):
    project.edit(
        create("evidence", id="bench", data=passed(9)), update("risks", "bug", {"sources/likelihood": SOURCE})
    )


def test_a_likelihood_follows_its_evidence_and_an_undo(project):
    follow(project)
    project.edit(update("evidence", "bench", {"data": passed(99)}))
    assert project.get("risks/bug/")["likelihood"] == approx(0.005)
    assert project.post("what-if/evidence/", {"evidence": "bench"})["parts"][0]["mean"] == approx(0.005)
    project.post("undo/")
    assert project.get("risks/bug/")["likelihood"] == approx(0.05)


def test_deleted_evidence_leaves_a_plain_number_until_it_is_brought_back(project):
    follow(project)
    project.delete("evidence/bench/")
    risk = project.get("risks/bug/")
    assert (risk["likelihood"], risk["sources"]) == (approx(0.05), {})
    project.post("undo/")
    assert project.get("risks/bug/")["sources"] == {"likelihood": SOURCE}
