import pytest
from hypothesis import given

import riskcore
from riskcore.reports.open_psa import as_xml
from riskcore.validation import limits
from tests.riskcore import random_models
from tests.riskcore.formats.open_psa import scram

STAGES = [{"failures": 1, "trials": 40}]


@pytest.mark.parametrize(
    ("data", "part"),
    [
        ({"kind": "demands", "stages": STAGES}, ""),
        ({"kind": "demands", "stages": STAGES, "modes": [{"id": m, "share": 1} for m in "ab"]}, "a"),
        ({"kind": "time", "stages": [{"failures": 2, "hours": 1e5}]}, ""),
    ],
)
def test_an_estimate_from_evidence_is_written_as_a_distribution_with_its_mean(data, part, tmp_path):
    source = {"kind": "evidence", "evidence": "tests", "part": part}
    risks = [{"id": "e", "sources": {"likelihood": source}}, {"id": "top", "gate": "or", "inputs": ["e"]}]
    model = riskcore.from_dict(
        {"format": "ddp/1", "risks": risks, "evidence": [{"id": "tests", "data": data}]}
    )
    riskcore.save(model, path := tmp_path / "out.xml")
    mean, back = model.risks[0].likelihood, riskcore.load(path).risk_by_id["e"]
    assert scram.probabilities(path) == pytest.approx({"top": mean}, rel=1e-5)
    assert back.likelihood == pytest.approx(mean, rel=1e-12)
    assert "histogram" in back.sources["likelihood"].formula
    assert as_xml(model)[1] == ["Evidence is not carried, but only the distributions that it gives."]


@random_models.repeatable(40)
@given(random_models.models())
def test_every_kind_of_effect_is_worked_into_the_likelihoods(data):
    model = riskcore.from_dict(data)
    back, _ = scram.read(as_xml(model)[0])
    assert scram.likelihoods(back, model.risk_by_id) == pytest.approx(
        scram.likelihoods(model, model.risk_by_id), rel=1e-9, abs=1e-300
    )


def test_a_tree_too_large_to_solve_is_still_written(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DIAGRAM_NODES", 4)
    events = [{"id": f"e{number}", "likelihood": 0.1} for number in range(40)]
    vote = {"id": "vote", "gate": "atleast", "min": 20, "inputs": [event["id"] for event in events]}
    model = riskcore.from_dict({"format": "ddp/1", "risks": [vote, *events]})
    assert scram.read(as_xml(model)[0])[0].risks == model.risks


def test_an_expression_edited_in_the_file_wins_over_the_source_that_was_noted_beside_it():
    risk = {"id": "e", "sources": {"likelihood": {"kind": "rate", "rate": 0.001, "time": 100}}}
    content, _ = as_xml(riskcore.from_dict({"format": "ddp/1", "risks": [risk]}))
    edited, _ = scram.read(content.replace(b'value="100.0"', b'value="0"'))
    assert edited.risks[0].likelihood == 0
