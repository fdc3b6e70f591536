import json

from pytest import approx

import riskcore
from ddp_web.cli.main import main
from tests.ddp_web.analysis.test_fault_trees import findings
from tests.ddp_web.clients import create, update, uses_database
from tests.riskcore.evaluation.test_software import CAMERA

pytestmark = uses_database

ROUTE = "what-if/software/"


def test_the_findings_follow_a_mark_the_selection_and_the_limit(project):
    assert findings(project, ROUTE)["risks"]["reset"]["share"] == 0
    project.edit(update("risks", "bug", {"nature": "software"}))
    assert findings(project, ROUTE)["risks"]["reset"]["share"] == approx(1 - 0.8 / 0.92)
    assert findings(project, ROUTE, selection=["filter"])["risks"]["reset"]["share"] == approx(1 - 0.4 / 0.76)
    project.edit(update("risks", "reset", {"gate": "and"}))
    assert findings(project, ROUTE)["tests"][0]["bound"] == approx(1e-5 / 0.8)
    project.edit(update("header", "", {"risk_limit": 0.01}))
    assert findings(project, ROUTE)["tests"][0]["bound"] == approx(0.01 / 0.8)


def test_a_deleted_risk_leaves_its_function_unmapped_until_an_undo(project):
    project.edit(create("functions", id="boot", entry_points=["bug"]))
    project.delete("risks/bug/")
    assert findings(project, ROUTE)["unmapped"] == ["boot"]
    project.post("undo/")
    assert project.get("functions/boot/")["entry_points"] == ["bug"]


def test_the_camera_survives_the_database_and_a_workbook(owner, tmp_path):
    data = riskcore.to_dict(riskcore.load(CAMERA)) | {"risk_limit": 2e-7, "confidence": 0.9}
    assert owner.create(data).get("model/") == data
    riskcore.save(riskcore.from_dict(data), tmp_path / "camera.xlsx")
    assert riskcore.to_dict(riskcore.load(tmp_path / "camera.xlsx")) == data


def test_the_command_gives_the_bound_under_a_selection(capsys):
    assert main(["analyze", str(CAMERA), "--software"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "offset the leak 6e-4 0.0167 114 350 99.9 % yes" in said
    assert main(["analyze", str(CAMERA), "--software", "--select", "welds", "--risk", "hold", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["software"]
    assert 0 < found["loss"]["share"] < 1
    assert (list(found["risks"]), found["tests"][1]["bound"]) == (["hold"], approx(1e-5 / 1.8e-4, rel=1e-3))


def test_the_command_and_the_report_warn_where_events_share_a_trigger(capsys, tmp_path):
    model, report = tmp_path / "modes.ddp.json", tmp_path / "report.html"
    for modes in (["late"], ["late", "wrong"]):
        risks = [{"id": mode, "likelihood": 0.01, "nature": "software"} for mode in modes]
        risks += [{"id": "leak", "likelihood": 0.01}, {"id": "response", "gate": "or", "inputs": modes}]
        risks += [{"id": "lost", "gate": "and", "inputs": ["leak", "response"]}]
        model.write_text(json.dumps({"format": "ddp/1", "name": "Modes", "risks": risks}))
        assert main(["analyze", str(model), "--software"]) == 0
        assert main(["report", str(model), "-o", str(report)]) == 0
        for text in (capsys.readouterr().out, report.read_text()):
            assert ("share a trigger" in text) == (len(modes) > 1)
