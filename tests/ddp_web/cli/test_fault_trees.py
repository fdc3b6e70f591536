import json

import pytest

from ddp_web.cli.main import main
from tests.ddp_web.clients import MODEL


@pytest.fixture
def analyze(tmp_path, capsys):
    risks = [
        *MODEL["risks"],
        {"id": "key", "likelihood": 0.1},
        {"id": "top", "gate": "and", "inputs": ["reset", "key"]},
    ]
    (path := tmp_path / "probe.ddp.json").write_text(json.dumps(MODEL | {"risks": risks}))

    def run(*flags, status=0):
        assert main(["analyze", str(path), *flags]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def test_cut_sets_and_importance_are_given_for_each_top_event_under_the_selection(analyze):
    top = json.loads(analyze("--cut-sets", "--importance", "--select", "filter", "--json"))["risks"]["top"]
    assert (top["cut_sets"]["count"], top["cut_sets"]["by_order"]) == (2, {"2": 2})
    assert [each["events"] for each in top["cut_sets"]["sets"]] == [["key", "bug"], ["key", "surge"]]
    assert top["importance"]["events"]["key"]["risk_reduction_worth"] == "Infinity"
    loss = json.loads(analyze("--importance", "--loss", "--json"))["importance"]
    assert (loss["value"], list(loss["events"])) == (pytest.approx(4.6), ["surge", "bug"])


def test_tables_say_what_was_filtered_and_what_is_infinite(analyze):
    printed = analyze("--cut-sets", "--importance", "--order", "1-2", "--without", "surge")
    assert "The likeliest 1 of 1 that pass the filter:\n        0.06  key & bug" in printed
    assert "infinite" in printed
    assert "Single points of failure: 2" in analyze("--cut-sets", "--risk", "reset")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--order", "2"], "--order: goes with --cut-sets"),
        (["--cut-sets", "--loss"], "--loss: goes with --importance"),
        (["--cut-sets", "--order", "3-2"], "must be such as 2, or 1-3"),
        (["--cut-sets", "--limit", "-1"], "must be from 0 to"),
        (["--cut-sets", "--with-any", "sruge"], 'Did you mean "surge"'),
    ],
)
def test_a_bad_flag_is_named(analyze, flags, message):
    assert message in analyze(*flags, status=2)
