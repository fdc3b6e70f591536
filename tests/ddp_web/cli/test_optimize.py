import json

import pytest

from ddp_web.cli.main import main
from tests.ddp_web.clients import MODEL


@pytest.fixture
def optimize(tmp_path, capsys):
    (path := tmp_path / "m.ddp.json").write_text(json.dumps(MODEL))
    return lambda flags: (main(["optimize", str(path), *flags.split()]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("flags", "selection"),
    [
        ("--budget 100", ["soak", "filter"]),
        ("--budget 100 mass=2 --seed 3", ["soak"]),
        ("--budget mass=2 --budget cost=10 --least-loss", ["filter"]),
        ("--target 60%", ["filter"]),
        ("--target 0.6 --resource mass", ["soak"]),
    ],
)
def test_the_best_plan_is_printed_with_its_result_and_its_proof(optimize, flags, selection):
    best = json.loads(optimize(f"{flags} --json")[1])
    assert (best["selection"], best["optimal"], "reset" in best["risks"]) == (selection, True, True)


def test_the_bound_and_the_frontier(optimize):
    assert json.loads(optimize("--budget 100 --json")[1])["upper_bound"] == pytest.approx(8.1)
    points = json.loads(optimize("--frontier --resource mass --json")[1])["frontier"]
    assert [plan["cost"]["mass"] for plan in points] == [0, 1, 3]
    assert "proved best (knee)" in optimize("--frontier --resource mass")[1]
    assert optimize("--budget 0")[1].startswith("Proved best:")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "needs --budget"),
        ("--budget 1,500", '"1,500" is not a number'),
        ("--budget 1 cost=2", 'gives "cost" twice'),
        ("--budget 1 --time-limit 0", "time_limit"),
        (
            "--budget 1 --floor land=0.7",
            'no plan can keep the floor of 70 % on "Land intact" and the limit of 1 kUSD',
        ),
    ],
)
def test_a_bad_or_impossible_request_exits_with_2(optimize, flags, message):
    code, out, err = optimize(flags)
    assert (code, out) == (2, "")
    assert message in err
