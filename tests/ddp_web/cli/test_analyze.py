import json

import pytest

import riskcore
from ddp_web.cli.main import main
from tests.riskcore.samples import EXAMPLE


def test_uncertainty_is_what_the_library_gives(capsys):
    flags = [
        "--uncertainty",
        "--samples",
        "500",
        "--seed",
        "3",
        "--target",
        "70%",
        "--budget",
        "mass=9",
        "--against",
        "all",
    ]
    assert main(["analyze", str(EXAMPLE), *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    evaluator = riskcore.Evaluator(riskcore.load(EXAMPLE))
    assert found["uncertainty"] == evaluator.uncertainty(
        None, "all", samples=500, seed=3, target=0.7, budget={"mass": 9}
    )
    assert (
        found["risks"]["link-lost"]["likelihood"] == evaluator.evaluate()["risks"]["link-lost"]["likelihood"]
    )

    assert main(["analyze", str(EXAMPLE), *flags]) == 0
    assert "Likelihood of Drill jams" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--seed", "0"], "--seed: goes with --uncertainty"),
        (["--risk", "cpu-rest"], 'Did you mean "cpu-reset"'),
        (["--uncertainty", "--target", "90"], "target: must be 1 or less"),
        (["--uncertainty", "--against", "lean?"], 'there is no scenario "lean?"'),
    ],
)
def test_a_bad_flag_is_named(capsys, flags, message):
    assert main(["analyze", str(EXAMPLE), *flags]) == 2
    assert message in capsys.readouterr().err
