import pytest

import riskcore
from riskcore.reports.open_psa import as_xml
from tests.reference import reference_json, reference_path
from tests.riskcore.formats.open_psa import random_files, scram
from tests.riskcore.samples import EXAMPLE

PUBLISHED = ["BSCU", "HIPPS", "SmallTree", "lift", "theatre", "common_cause", "bcd", "gas_leak_reactive"]


def six_digits(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-15)


@pytest.fixture
def written(tmp_path):
    def write(model, selection=None):
        (path := tmp_path / "ours.xml").write_bytes(as_xml(model, selection)[0])
        return path

    return write


@pytest.mark.parametrize("names", [*PUBLISHED, "baobab1 baobab1-basic-events"])
def test_a_published_model_gives_scrams_numbers_as_read_and_as_written(names, written):
    paths = [reference_path(f"open-psa/{name}.xml") for name in names.split()]
    expected, model = scram.probabilities(*paths), riskcore.load(*paths)
    assert expected
    assert scram.likelihoods(model, expected) == six_digits(expected)
    again = scram.probabilities(written(model))
    assert {name: again[name] for name in expected} == six_digits(expected)
    assert riskcore.load(written(model)).risk_by_id == model.risk_by_id


@pytest.mark.parametrize("name", ["chinese", "das9601", "isp9605", "ftr10"])
def test_scram_gets_an_aralia_trees_probability_from_what_we_write(name, written):
    found = scram.probabilities(written(riskcore.load(reference_path(f"aralia/{name}.xml"))))
    assert list(found.values()) == six_digits([reference_json("aralia/expected.json")[name]])


@pytest.mark.parametrize("hours", [0, 100, 20_000])
def test_a_mission_time_is_applied_as_scram_does_and_travels_in_the_file(hours, written):
    path = reference_path("open-psa/HIPPS.xml")
    expected, model = (
        scram.probabilities(path, "--mission-time", hours),
        riskcore.load(path, mission_time=hours),
    )
    assert scram.likelihoods(model, expected) == six_digits(expected)
    assert scram.probabilities(written(model)) == six_digits(expected)
    assert riskcore.load(written(model)).header.mission_time == hours


@pytest.mark.parametrize("every", [1, 2, 3, 1000])
def test_scram_gets_the_landers_likelihoods_under_a_selection(every, written):
    model = riskcore.load(EXAMPLE)
    selection = [mitigation.id for mitigation in model.mitigations][every - 1 :: every]
    found = scram.by_id(written(model, selection))
    assert len(found) > 1
    assert scram.likelihoods(model, found, selection) == six_digits(found)


@pytest.mark.parametrize("path", sorted(EXAMPLE.parent.glob("*.ddp.json")), ids=lambda path: path.name)
def test_scram_agrees_on_each_example_under_its_plan(path, written):
    model = riskcore.load(path)
    found = {key: p for key, p in scram.by_id(written(model)).items() if key in model.risk_by_id}
    assert found
    assert scram.likelihoods(model, found) == six_digits(found)


@pytest.mark.parametrize("source", random_files.SOURCES, ids=lambda source: source.get("formula"))
def test_scram_accepts_each_source_and_finds_its_mean(source, written):
    risks = [{"id": "e", "sources": {"likelihood": source}}, {"id": "top", "gate": "or", "inputs": ["e"]}]
    parameters = [{"id": "9.rate", "formula": "normal(2e-5, 1e-5)"}]
    model = riskcore.from_dict({"format": "ddp/1", "risks": risks, "parameters": parameters})
    assert scram.probabilities(written(model)) == six_digits({"top": model.risks[0].likelihood})


@pytest.mark.parametrize("seed", range(12))
def test_scram_agrees_on_a_random_model_with_awkward_ids(seed, written):
    model = riskcore.from_dict(random_files.model(seed))
    selection = ["none", "all"][seed % 2]
    found, expected = (
        scram.by_id(written(model, selection)),
        scram.likelihoods(model, model.risk_by_id, selection),
    )
    assert found.keys() & expected.keys()
    assert {key: found[key] for key in found if key in expected} == six_digits(
        {key: expected[key] for key in found if key in expected}
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_random_model_comes_back_with_its_ids_names_sources_and_numbers(seed, written):
    model = riskcore.from_dict(random_files.model(seed))
    back = riskcore.load(written(model))
    assert scram.likelihoods(back, model.risk_by_id) == pytest.approx(
        scram.likelihoods(model, model.risk_by_id), rel=1e-12, abs=1e-15
    )
    for risk in model.risks:
        again = back.risk_by_id[risk.id]
        assert (again.name, again.folder, again.notes, again.sources) == (
            risk.name,
            risk.folder,
            risk.notes,
            risk.sources,
        )
    assert [tree.id for tree in back.event_trees] == [tree.id for tree in model.event_trees]
    assert (back.common_causes, back.parameters) == (model.common_causes, model.parameters)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_file_is_read_as_scram_reads_it(seed, tmp_path):
    (path := tmp_path / "theirs.xml").write_text(random_files.open_psa(seed))
    expected = scram.probabilities(path)
    assert scram.likelihoods(riskcore.load(path), expected) == six_digits(expected)


def test_the_events_made_for_forks_with_different_numbers_have_different_names():
    names = [risk.name for risk in riskcore.load(reference_path("open-psa/bcd.xml")).risks]
    assert {"D: failure", "D: failure, case 2"} <= set(names)
    assert len(set(names)) == len(names)
