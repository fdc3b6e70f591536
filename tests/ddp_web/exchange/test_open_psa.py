import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from ddp_web.cli.main import main
from tests.ddp_web.clients import uses_database
from tests.ddp_web.exchange.files import apply, begin, choose, imported, loss
from tests.riskcore.formats.open_psa import random_files, scram
from tests.riskcore.formats.open_psa.test_reading import DATA, over, top, tree, zipped
from tests.riskcore.samples import EXAMPLE

pytestmark = uses_database
FILES = {"tree.xml": tree(over("and"), data=""), "data.xml": DATA}


def client(api):
    return Client(headers={"Authorization": f"Bearer {api.token}"})


def test_several_files_make_one_project_with_an_objective_for_the_top_event(owner):
    files = [SimpleUploadedFile(name, text.encode()) for name, text in sorted(FILES.items())]
    project = apply(owner, job := client(owner).post("/api/v1/imports/", {"file": files}).json())
    assert (job["file_name"], project.get("")["name"]) == ("data.xml and 1 more", "tree")
    assert [objective["name"] for objective in project.get("objectives/")] == ["Avoid top"]
    assert loss(project) == pytest.approx(0.015)


def test_only_open_psa_files_go_together(owner):
    files = [SimpleUploadedFile(name, DATA.encode()) for name in ("a.xml", "b.csv")]
    response = client(owner).post("/api/v1/imports/", {"file": files})
    assert (response.status_code, "b.csv" in response.json()["detail"]) == (400, True)


def test_the_mission_time_and_the_end_states_to_avoid_are_chosen(owner):
    job = begin(owner, text := random_files.open_psa(1), "plant.xml")
    assert [end["id"] for end in job["preview"]["open_psa"]["end_states"]] == ["S1", "S2", "S3"]
    assert "not an end state" in json.dumps(choose(owner, job, end_states=["S4"]))
    project = apply(owner, choose(owner, job, objectives=False, end_states=["S3"], mission_time=100))
    assert [objective["id"] for objective in project.get("objectives/")] == ["S3"]
    assert loss(project) == pytest.approx(
        scram.likelihoods(scram.read(text, mission_time=100)[0], ["S3"])["S3"]
    )


def test_a_revised_file_keeps_the_teams_mitigation_and_an_export_follows_the_selection(owner):
    project = imported(owner, zipped(FILES), "plant.zip")
    project.post("mitigations/", {"id": "m", "selected": True}, status=201)
    project.put("effects/m/a/prevention/", {"value": 0.5})
    imported(project, zipped(FILES | {"data.xml": DATA.replace("0.25", "0.5")}), "plant.zip")
    for query, expected in (("", 0.015), ("?select=none", 0.03), ("?select=m", 0.015)):
        response = client(owner).get(f"/api/v1/projects/{project.id}/open-psa/{query}")
        assert top(scram.read(response.content)[0]) == pytest.approx(expected)
    assert "nope" in project.get("open-psa/?select=nope", status=400)["detail"]


def test_the_command_writes_under_a_selection_and_warns_of_what_it_leaves(tmp_path, capsys):
    results = []
    for source in (EXAMPLE, out := tmp_path / "lander.xml"):
        assert main(["convert", str(EXAMPLE), "--select", "all", "-o", str(out)]) == 0
        assert "Mitigations, their costs and their effects are not carried." in capsys.readouterr().err
        assert main(["analyze", str(source), "--select", "all", "--json"]) == 0
        risks = json.loads(capsys.readouterr().out)["risks"]
        results.append({key: risk["likelihood"] for key, risk in risks.items()})
    assert results[0]
    assert results[1] == pytest.approx(results[0])
