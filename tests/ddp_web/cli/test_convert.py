import json

import pytest

import riskcore
from ddp_web.cli.main import main
from tests.riskcore.samples import EXAMPLE

HEADER = "Failure mode,Effect,Severity,Occurrence,Detection\n"


@pytest.fixture
def ddp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(HEADER + "Leak,Flood,4,2,5\n")
    (tmp_path / "b.csv").write_text(HEADER + "Leak,Flood,2,1,5\n")
    (tmp_path / "bad.csv").write_text(HEADER + "Leak,Flood,4,2,5\nJam,Stop,12,1,1\n")
    return lambda line: (main(line.replace("EXAMPLE", str(EXAMPLE)).split()), *capsys.readouterr())


def loss(path):
    return riskcore.Evaluator(riskcore.load(path)).evaluate()["loss"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("a.csv", 0.04),
        ("a.csv --scale 5", 40 / 125),
        ("a.csv --scale 4,5,10", 0.2),
        ("a.csv --column E=notes", 0.08),
        ("a.csv b.csv", 0.05),
        ("bad.csv --skip-bad-rows", 0.04),
    ],
)
def test_worksheets_become_a_model(ddp, arguments, expected):
    code, out, _ = ddp(f"convert {arguments} -o out.ddp.json --json")
    assert (code, json.loads(out)["objectives"], loss("out.ddp.json")) == (0, 1, pytest.approx(expected))


def test_a_worksheet_is_evaluated_as_it_is_and_the_assumed_scale_is_said(ddp):
    _, out, err = ddp("evaluate a.csv --json")
    assert json.loads(out)["loss"] == pytest.approx(0.04)
    assert "warning: a.csv: Severity: the scale ends at 10, which is assumed" in err


def test_a_model_goes_to_a_workbook_and_back_to_the_same_file(ddp):
    for line in ("convert EXAMPLE -o m.xlsx", "convert m.xlsx -o m.ddp.json", "convert --blank -o t.xlsx"):
        assert ddp(line)[0] == 0
    assert riskcore.load("m.ddp.json") == riskcore.load(EXAMPLE)
    assert riskcore.load("t.xlsx").risks == ()


@pytest.mark.parametrize("output", ["w.csv", "w.xlsx --fmeca"])
def test_a_model_becomes_a_worksheet(ddp, output):
    ddp(f"convert a.csv -o {output}")
    assert loss(output.split()[0]) == pytest.approx(0.04)


def test_a_report_is_one_file(ddp, tmp_path):
    assert ddp("report EXAMPLE -o r.html --folder Payload")[0] == 0
    assert "of the folder “Payload” · lander.ddp.json, revision " in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert bad.csv -o out.json", "bad.csv: Row 3: severity is 12, but the scale ends at 10."),
        ("convert a.csv -o out.ods", "must end in .ddp.json"),
        ("convert a.csv -o a.csv", "is the input too"),
        ("convert a.csv -o nowhere/out.json", "cannot be written"),
        ("convert --blank -o a.csv", "would wipe it"),
        ("convert -o out.json", "needs either files"),
        ("convert a.csv --sheet Two -o out.json", 'no sheet "Two"'),
        ("report a.csv -o out.pdf", "must end in .html"),
        ("report a.csv -o out.html --folder X", 'a.csv: The folder: "X" holds nothing'),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(ddp, tmp_path, line, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, out, err = ddp(line)
    assert (code, out) == (2, "")
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
