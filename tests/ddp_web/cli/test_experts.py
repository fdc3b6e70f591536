import json
import subprocess
import sys

import pytest

from ddp_web.cli.main import main

DTT = """NQ=3 QU=5 50 95
1 Wide 1 mass UNI 1 4 9
1 Wide 2 rate LOG 0.1 0.2 0.4
1 Wide 3 life UNI -999 -999 -999
2 Wrong 1 mass UNI 1 2 3
2 Wrong 2 rate LOG 1 2 4
2 Wrong 3 life UNI 1 2 3
"""


@pytest.fixture
def case(tmp_path):
    (tmp_path / "a.dtt").write_text(DTT)
    (tmp_path / "a.rls").write_text("1 mass 5 UNI\n2 rate 0.15 LOG\n")
    return ["experts", str(tmp_path / "a.dtt"), str(tmp_path / "a.rls")]


def test_json_holds_the_pool_each_expert_and_each_item(case, capsys):
    assert main([*case, "--weights", "item", "--cutoff", "0.5", "--optimize", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    wide, wrong = result["experts"].values()
    assert result["cutoff"] == result["pooled"]["calibration"] == wide["calibration"]
    assert result["pooled"]["information"] == pytest.approx(wide["information"])
    assert (wide["without"], wrong["weight"], wrong["without"]["bins"]) == (None, 0, [0, 1, 1, 0])
    assert [item["quantiles"] for item in result["items"].values()] == [[1, 4, 9], [0.1, 0.2, 0.4], None]


def test_the_table_shows_the_same_and_django_stays_unloaded(case):
    script = f"import sys; from ddp_web.cli.main import main; main({[*case, '--cutoff', '0.5']!r}); "
    done = subprocess.run(
        [sys.executable, "-c", script + "print('django' in sys.modules)"], capture_output=True, text=True
    )
    rows = [line.split() for line in done.stdout.splitlines()]
    assert rows[-4:] == [
        ["mass", "linear", "1", "4", "9", "5"],
        ["rate", "log", "0.1", "0.2", "0.4", "0.15"],
        ["life", "linear", "-", "-", "-", "-"],
        ["False"],
    ]


def test_with_no_true_values_the_weights_are_equal(case, capsys):
    assert main([*case[:2], "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["weights"], [score["weight"] for score in result["experts"].values()]) == (
        "equal",
        [0.5, 0.5],
    )
    assert result["items"]["mass"]["quantiles"][1] > 1 and result["items"]["mass"]["truth"] is None
    assert main(case[:2]) == 0


def test_bad_input_exits_with_2_and_names_the_file(case, capsys):
    command, dtt, rls = case
    for arguments, message in [
        ([rls, dtt], "a.rls: line 1"),
        ([dtt, rls + "x"], "a.rlsx: cannot be read"),
        ([dtt, rls, "--cutoff", "nan"], "cut-off: must be from 0 to 1"),
        ([dtt, "--weights", "item"], "--weights item: needs the true values"),
    ]:
        assert main([command, *arguments]) == 2
        out, err = capsys.readouterr()
        assert (out, message in err) == ("", True)
