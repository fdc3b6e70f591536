import json

from pytest import approx

from ddp_web.cli.main import main
from tests.reference import reference_json, reference_path


def test_a_published_record_gives_its_fits_and_a_missions_chance(capsys):
    line = ["estimate", "growth", str(reference_path("growth/sys1.csv")), "--mission-time", "1000"]
    assert main(line) == 0
    assert "Musa-Okumoto *" in capsys.readouterr().out
    assert main([*line, "--json"]) == 0
    found, expected = json.loads(capsys.readouterr().out), reference_json("growth/expected.json")["sys1"]
    assert found["models"]["goel_okumoto"]["a"] == approx(expected["goel_okumoto"]["a"])
    assert found["p05"] < found["at_best_fit"] < found["p95"]


def test_bare_numbers_are_asked_about_and_without_growth_give_no_number(tmp_path, capsys):
    (path := tmp_path / "log.dat").write_text("3\n9\n14\n30\n31\n")
    assert main(["estimate", "growth", str(path)]) == 2
    assert "Use --as" in capsys.readouterr().err
    assert main(["estimate", "growth", str(path), "--as", "times", "--mission-time", "1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["trend"], found["models"], "mean" in found) == ("none", {}, False)
