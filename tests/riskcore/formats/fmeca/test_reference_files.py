"""Other people's worksheets, with no mapping given."""

import pytest

from riskcore import ModelError, load
from tests.reference import reference_json, reference_path
from tests.riskcore.formats.fmeca.sheets import Imported


def imported(name, **options):
    return Imported(reference_path(f"fmea/{name}").read_bytes(), name, **options)


def expected():
    return {about["file"]: about for about in reference_json("fmea/expected.json")["files"]}


def test_every_stated_count_and_total_comes_out():
    stated = {name: about for name, about in expected().items() if "scored_rows" in about}
    assert len(stated) == 8
    for name, about in stated.items():
        found = imported(name)
        assert found.table.sheet.name == about.get("sheet", ""), name
        assert found.table.header.last + 1 == about["header_rows"][-1], name
        assert sum(failure.is_scored for failure in found.failures) == about["scored_rows"], name
        if "sum_product" in about:
            assert sum(found.rpns()) == about["sum_product"], name
        if after := about.get("after_action"):
            assert sum(bool(failure.new_shares) for failure in found.failures) == after["scored_rows"], name
            assert sum(found.rpns("all")) == after["sum_product"], name


def test_the_ventilator_follows_its_own_formula():
    found, own = imported("ventilator.xlsx"), expected()["ventilator.xlsx"]["own_formula"]
    assert sum(found.rpns()) / 10_000 == own["sum"]
    assert sum(found.losses([])) * 100**2 == pytest.approx(own["sum_S_times_O"])


def test_the_sheet_without_ratings_brings_its_structure():
    found = imported("datacentre-cooling.xlsx")
    assert len(found.model.risks) == 18
    assert all(risk.likelihood is None for risk in found.model.risks)
    assert "has no ratings" in found.remarks


def test_the_register_in_words_is_ranked_on_five_levels():
    found = imported("register-research-ai.csv")
    assert found.tops == [5, 5]
    assert found.rpns()[4:] == [1] * 5


def test_the_ragged_file_is_refused_by_row_and_opens_once_bad_rows_may_be_skipped():
    with pytest.raises(ModelError, match=r"Row \d+: .* but the scale ends at 10"):
        load(reference_path("fmea/machinery-ragged.csv"))
    found = imported("machinery-ragged.csv", skip_bad_rows=True)
    assert "columns may have shifted" in found.remarks
    assert "its RPN is 480, but its ratings give 48" in found.remarks
    filled = {row for row, cells in enumerate(found.table.sheet.rows) if row and any(cells)}
    assert {failure.row for failure in found.failures} | found.table.reading.skipped.keys() == filled
