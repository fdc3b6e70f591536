import json

import pytest
from pytest import approx

from ddp_web.cli.main import main


@pytest.fixture
def estimate(capsys):
    def run(line):
        assert main(["estimate", *line.split()]) == 0
        assert capsys.readouterr().out.strip()
        assert main(["estimate", *line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_demands(estimate):
    found = estimate("demands --failures 0 --trials 350")
    assert [found[key] for key in ("mean", "p05", "p50", "p95")] == approx(
        [1.42e-3, 5.61e-6, 6.49e-4, 5.47e-3], rel=4e-3
    )


def test_stages_and_shares(estimate):
    found = estimate("demands --failures 2 1 --trials 13 300 --shares 8:3:1")
    assert found["modes"]["1"]["mean"] == approx(3.5 / 314 * 8 / 12)


def test_time(estimate):
    found = estimate("time --failures 2 --hours 1000 --mission-time 10")
    assert (found["rate"]["mean"], found["mean"]) == approx((2.5e-3, 1 - 1.01**-2.5))


def test_tests_needed(estimate):
    assert estimate("tests-needed --bound 1.9e-3 --confidence 0.95")["tests"] == 1010
    assert estimate("tests-needed --bound 1.9e-3 --confidence 95% --failures 1")["tests"] == 2055


def test_levels_by_name_or_symbol(estimate):
    assert estimate("levels N1=86 failures=4 n3=0")["parts"]["failures"]["mean"] == 4 / 86


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("demands --failures 4 --trials 3", "more failures (4) than trials (3)"),
        ("demands --failures 1 2 --trials 3", "--trials: has 1 values"),
        ("time --failures 0 --hours 0", "no hours yet"),
        ("time --failures 0 --hours nan", "must be a finite number"),
        ("tests-needed --bound 0 --confidence 0.9", "--bound: must be above 0"),
        ("tests-needed --bound 0.1 --confidence 1", "--confidence: must be between"),
        ("levels runs=3 N1=3", 'gives "runs" twice'),
    ],
)
def test_bad_input_names_its_cause(capsys, line, said):
    assert main(["estimate", *line.split()]) == 2
    assert said in capsys.readouterr().err
