"""SCRAM is the oracle for cut sets and importance."""

import json
import shutil
import subprocess
from contextlib import contextmanager
from xml.etree import ElementTree

import pytest

from benchmarks.processes import NotInstalledError
from ddp_web.cli.main import main
from tests.reference import reference_path

MEASURES = {
    "probability": "likelihood",
    "MIF": "birnbaum",
    "CIF": "criticality",
    "DIF": "fussell_vesely",
    "RAW": "risk_achievement_worth",
    "RRW": "risk_reduction_worth",
}
MODELS = [
    *(f"open-psa/{name}" for name in ("BSCU", "HIPPS", "SmallTree", "common_cause", "lift", "theatre")),
    "open-psa/gas_leak_reactive",
    "open-psa/baobab1 open-psa/baobab1-basic-events",
    *(f"aralia/{name}" for name in ("chinese", "das9204", "das9601", "ftr10", "isp9606")),
]


@contextmanager
def installed_scram():
    if not (program := shutil.which("scram")):
        raise NotInstalledError("Install SCRAM to run this test.")
    yield program


def members_of(event):
    return frozenset(each.get("name") for each in event.iter("basic-event"))


@pytest.mark.parametrize("names", MODELS)
def test_counts_likeliest_sets_and_importance_are_scrams(names, start, capsys):
    paths = [str(reference_path(f"{name}.xml")) for name in names.split()]
    flags = ["--bdd", "-l", "200", "--probability", "true", "--importance", "true", "--ccf", "true"]
    report = ElementTree.fromstring(subprocess.check_output([start(installed_scram()), *flags, *paths]))
    assert main(["analyze", *paths, "--cut-sets", "--importance", "--json"]) == 0
    risks = json.loads(capsys.readouterr().out)["risks"]

    pairs = list(
        zip(report.findall("results/sum-of-products"), report.findall("results/importance"), strict=True)
    )
    assert pairs
    for products, weighed in pairs:
        own = risks[products.get("name")]
        found, events = own["cut_sets"], own["importance"]["events"].values()
        assert found["count"] == int(products.get("products"))
        # SCRAM files the empty set under order 1.
        by_order = {
            str(order): int(n) for order, n in enumerate(products.get("distribution").split(), 1) if int(n)
        }
        assert found["by_order"] == (by_order if len(weighed) else {"0": 1})
        chances = sorted((float(product.get("probability")) for product in products), reverse=True)
        assert [each["likelihood"] for each in found["sets"]] == pytest.approx(chances[:100], rel=1e-5, abs=0)

        by_members = {frozenset(event["risks"]): event for event in events}
        # With negations, SCRAM 0.16 can give every MIF of a top event the wrong sign, as its own
        # probabilities show. The measures that it derives from MIF are then wrong too.
        signs = [float(event.get("MIF")) * by_members[members_of(event)]["birnbaum"] for event in weighed]
        if found["negations"] and all(sign < 0 for sign in signs):
            for event in weighed:
                birnbaum = by_members[members_of(event)]["birnbaum"]
                assert birnbaum == pytest.approx(-float(event.get("MIF")), rel=2e-5)
            continue
        for event in weighed:
            row = by_members[members_of(event)]
            for theirs, ours in MEASURES.items():
                expected = float(event.get(theirs))
                if row[ours] == "Infinity":
                    # SCRAM writes 0 for an infinite worth, or whatever its rounding left.
                    assert expected == 0 or abs(expected) > 1e12
                else:
                    assert row[ours] == pytest.approx(expected, rel=2e-5, abs=1e-25), (row["name"], ours)
