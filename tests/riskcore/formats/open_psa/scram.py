"""SCRAM as an oracle, and our own numbers in the same shape."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from riskcore.evaluation import tops
from riskcore.formats.open_psa import reading
from riskcore.formats.open_psa.documents import File


def probabilities(*arguments):
    """Of each top gate and each sequence, by name. SCRAM prints six digits."""
    if not shutil.which("scram"):
        pytest.skip("Install SCRAM to run this test.")
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    report = ElementTree.fromstring(done.stdout)
    gates = [each for each in report.iter("sum-of-products") if "initiating-event" not in each.attrib]
    return {each.get("name"): float(each.get("probability")) for each in gates} | {
        each.get("name"): float(each.get("value")) for each in report.iterfind(".//initiating-event/sequence")
    }


def by_id(path):
    """SCRAM's numbers for a file that we wrote, under our ids. Of an end state with a gate, the gate's."""
    ids = {}
    for each in ElementTree.parse(path).iter():
        if each.tag in ("define-gate", "define-sequence"):
            ours = {a.get("name"): a.get("value") for a in each.iterfind("attributes/attribute")}
            ids.setdefault(ours.get("ddp-id", each.get("name")), []).append((each.tag, each.get("name")))
    whole = {min(names)[1]: key for key, names in ids.items()}
    return {
        whole.get(name, name): p for name, p in probabilities(path).items() if name in whole or "." in name
    }


def likelihoods(model, risks, selection=None):
    found = tops.likelihoods(model, selection, list(risks))["risks"]
    return {key: row["likelihood"] for key, row in found.items()}


def read(text, **options):
    content = text.encode() if isinstance(text, str) else text
    return reading.read([File("in.xml", content)], **options)
