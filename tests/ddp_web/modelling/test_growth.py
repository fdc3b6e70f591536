from base64 import b64encode

from pytest import approx

from tests.ddp_web.clients import create, update, uses_database

pytestmark = uses_database


def test_a_likelihood_follows_an_uploaded_record_and_counts_as_1_once_growth_ends(project):
    file = b64encode("Week;Bugs\n1;30\n2;14\n3;8\n4;3\n5;1".encode("utf-16")).decode()
    log = project.post("what-if/failure-log/", {"file": file, "file_name": "log.csv"})
    data = {"kind": "growth", **log["record"], "unit": log["unit"], "time": 0.1}
    source = {"sources/likelihood": {"kind": "evidence", "evidence": "log"}}
    project.edit(create("evidence", id="log", data=data), update("risks", "bug", source))
    found = project.post("what-if/evidence/", {"evidence": "log"})["growth"]
    assert project.get("risks/bug/")["likelihood"] == approx(found["fits"][0]["mission"]["mean"])
    assert found["fits"][0]["mission"]["mean"] < 0.2

    project.edit(update("evidence", "log", {"data": {**data, "counts": [30, 14, 8, 25, 40]}}))
    assert project.get("risks/bug/")["likelihood"] == 1
    assert "no growth" in project.post("what-if/evidence/", {"evidence": "log"})["no_estimate"]
