import json

import pytest

from ddp_web.cli.main import main
from riskcore import load
from tests.ddp_web.exchange.networks import BIF
from tests.riskcore.samples import EXAMPLE


@pytest.fixture(autouse=True)
def trains(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trains.bif").write_bytes(BIF)
    (tmp_path / "sure.bif").write_bytes(BIF.replace(b"0.8, 0.2", b"1, 0"))


def test_a_network_gives_the_same_posteriors_in_every_format(capsys):
    for source, target in (("trains.bif", "a.xlsx"), ("a.xlsx", "b.ddp.json"), ("b.ddp.json", "c.bif")):
        assert main(["convert", source, "-o", target]) == 0
        assert "2 factors" in capsys.readouterr().out
        assert main(["estimate", "network", target, "--observe", "Norman=TRUE", "--json"]) == 0
        found = json.loads(capsys.readouterr().out)["factors"]
        assert found["strike"]["posterior"]["true"] == pytest.approx(8 / 17)
        assert found["norman"]["prior"]["true"] == 0.17
    assert main(["estimate", "network", "trains.bif", "--factor", "norman"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split() == ["norman", "true", "0.17", "0.17"]


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ("norman", "must be FACTOR=STATE"),
        ("normen=true", 'Did you mean "norman"?'),
        ("norman=late", 'has no state "late"'),
        ("norman=true norman=false", "two states"),
        ("norman=false strike=true", 'no chance that "strike" is "true" and "norman" is "false"'),
    ],
)
def test_bad_evidence_is_named(capsys, terms, said):
    assert main(["estimate", "network", "sure.bif", "--observe", *terms.split()]) == 2
    assert said in capsys.readouterr().err


def test_a_network_joins_a_model_without_touching_its_phases_or_resources():
    assert main(["convert", str(EXAMPLE), "trains.bif", "-o", "both.ddp.json"]) == 0
    both, alone = load("both.ddp.json"), load(EXAMPLE)
    assert (both.phases, both.resources, len(both.factors)) == (alone.phases, alone.resources, 2)
