import json

import pytest
from jsonschema import Draft202012Validator

from riskcore.formats.schema import json_schema
from tests.reference import reference_json
from tests.riskcore.samples import EXAMPLE, ROOT, data_of, event

VALIDATOR = Draft202012Validator(json_schema())


def errors(data):
    return [error.message for error in VALIDATOR.iter_errors(data)]


def test_the_published_schema_is_valid_and_up_to_date():
    published = json.loads((ROOT / "docs" / "model.schema.json").read_bytes())
    Draft202012Validator.check_schema(published)
    assert published == json_schema(), "Write it again: docs/development.md gives the command."


def test_the_schema_accepts_the_example_and_the_smallest_model():
    assert errors(json.loads(EXAMPLE.read_bytes())) == []
    assert errors({"format": "ddp/1", "$schema": "model.schema.json"}) == []


def test_the_schema_accepts_every_reference_model():
    models = [reference_json(f"ddp/jpl-{number}.ddp.json") for number in (2, 4, 5)]
    models += [case["model"] for case in reference_json("ddp/fault-tree-cases.json")["cases"]]
    assert [message for model in models for message in errors(model)] == []


@pytest.mark.parametrize("fields", [{"likelihood": 2}, {"likelihood": "1"}, {"colour": 1}, {"gate": "nand"}])
def test_the_schema_refuses_a_bad_risk(fields):
    assert errors(data_of([event("a", 1) | fields]))
