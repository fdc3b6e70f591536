import pytest

import riskcore
from riskcore import ModelError
from riskcore.model.numbers import Number

BETA = {"kind": "beta", "a": 1, "b": 3}


def with_risk(**fields):
    return riskcore.from_dict({"format": "ddp/1", "risks": [{"id": "bug", **fields}]})


@pytest.mark.parametrize("given", [{}, {"likelihood": None}, {"likelihood": 0.25}, {"likelihood": 0.2504}])
def test_a_number_is_the_mean_of_its_source(given):
    model = with_risk(**given, sources={"likelihood": BETA})
    assert model.risks[0].likelihood == 0.25
    assert riskcore.from_dict(riskcore.to_dict(model)) == model


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"likelihood": 0.3, "sources": {"likelihood": BETA}},
            "is 0.3, but the mean of that number's source is 0.25",
        ),
        ({"likelihood": "x", "sources": {"likelihood": BETA}}, "likelihood: must be a number"),
        ({"sources": {"likelyhood": BETA}}, 'only "likelihood" or "repair/PHASE/RESOURCE"'),
        ({"sources": {"likelihood": {"kind": "betta"}}}, 'no kind "betta". Did you mean "beta"'),
        ({"sources": {"likelihood": {"a": 1}}}, 'sources, likelihood: needs a "kind"'),
        ({"sources": {"likelihood": 0.3}}, "sources, likelihood: must be an object"),
        ({"sources": [1]}, "sources: must be an object"),
        ({"sources": {"likelihood": {**BETA, "a": 0}}}, "a: must be above 0"),
        ({"sources": {"likelihood": {**BETA, "hihg": 1}}}, 'Did you mean "high"'),
        ({"sources": {"likelihood": {**BETA, "high": 2}}}, '"high" must be 1 or less'),
        (
            {"sources": {"likelihood": {"kind": "quantiles", "low": 0.2, "median": 0.1, "high": 0.3}}},
            r'"low" \(0.2\) is above "median" \(0.1\)',
        ),
        ({"gate": "or", "sources": {"likelihood": BETA}}, "a gate's likelihood comes from its inputs"),
        ({"sources": {"repair/test/cost": BETA}}, 'there is no phase "test"'),
    ],
)
def test_a_bad_source_is_refused_by_place_and_cause(fields, message):
    with pytest.raises(ModelError, match=f'Risk "bug".*{message}'):
        with_risk(**fields)


@pytest.mark.parametrize(
    "text", ["", "risks/bug", "risks/bug/value", "objectives/a/weight", "impacts/a/value"]
)
def test_what_names_no_number_is_refused(text):
    with pytest.raises(ModelError, match="must be such as"):
        Number.parse(text)
