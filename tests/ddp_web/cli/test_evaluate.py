import json
import subprocess
import sys

import pytest

from ddp_web.cli.main import main
from tests.ddp_web.clients import MODEL
from tests.riskcore.samples import EXAMPLE


@pytest.fixture
def evaluate(tmp_path, capsys):
    def run(model, *flags):
        (tmp_path / "m.ddp.json").write_text(json.dumps(model))
        return main(["evaluate", str(tmp_path / "m.ddp.json"), *flags]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("select", "loss"), [("none", 4.6), ("soak", 2.3), ("soak, filter", 1.9), ("all", 1.9)]
)
def test_a_selection_is_evaluated(evaluate, select, loss):
    code, out, _ = evaluate(MODEL, "--select", select, "--json")
    assert (code, json.loads(out)["loss"]) == (0, pytest.approx(loss))


def test_warnings_stay_off_standard_output(evaluate):
    _, out, err = evaluate({"format": "ddp/1", "risks": [{"id": "idle"}]}, "--json")
    assert json.loads(out)["risks"]["idle"]["likelihood"] == 1
    assert "not yet estimated" in err


def test_the_table_shows_names_and_nothing_that_steers_a_terminal(evaluate):
    _, out, _ = evaluate({**MODEL, "name": "\x1b[2J"})
    assert "Land intact" in out
    assert "\x1b" not in out


def test_bad_input_exits_with_2_and_names_the_file_the_place_and_the_cause(evaluate):
    code, out, err = evaluate({**MODEL, "objectives": [{"id": "land", "weight": -1}]})
    assert (code, out) == (2, "")
    assert 'm.ddp.json: Objective "land", weight: must be 0 or more' in err


def test_evaluating_does_not_load_django():
    script = f"import sys; from ddp_web.cli.main import main; main(['evaluate', {str(EXAMPLE)!r}]); "
    done = subprocess.run(
        [sys.executable, "-c", script + "print('django' in sys.modules)"], capture_output=True
    )
    assert done.stdout.split()[-1] == b"False"
