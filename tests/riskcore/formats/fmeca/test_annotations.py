"""What an xlsx sheet says besides its values."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.riskcore.formats.fmeca.sheets import Imported, rows
from tests.riskcore.formats.tables import files

CHANCES = [["Risk", "Probability (%)", "Impact (1-5)"], ["Hail", 0.5, 5], ["Frost", 0.2, 5]]


def page(table):
    sheet = openpyxl.Workbook().active
    for row in table:
        sheet.append(row)
    return sheet


def imported(sheet):
    out = io.BytesIO()
    sheet.parent.save(out)
    return Imported(out.getvalue(), "a.xlsx")


def test_hidden_and_struck_rows_come_in_and_are_listed():
    sheet = page(rows("Failure mode|S|O\nLeak|5|4\nJam|3|2\nRust|2|2\nWear|7|1"))
    sheet.row_dimensions[2].hidden = sheet.row_dimensions[5].hidden = True
    sheet["A3"].font, sheet["A4"].font = Font(strike=True), Font(strike=False, bold=True)
    found = imported(sheet)
    assert found.rpns() == [20, 6, 4, 7]
    assert "rows 2, 5: hidden" in found.remarks
    assert "row 3: struck through" in found.remarks


def test_a_comment_goes_to_its_rows_notes_or_is_listed():
    sheet = page(rows("Failure mode|Cause|S|O\nLeak|Seal|5|4\n|Crack"))
    for cell, text in (("C2", "Ask Ada"), ("B3", "Seen once"), ("A1", "Keep it short")):
        sheet[cell].comment = Comment(text, "Bo")
    found = imported(sheet)
    assert found.model.risks[0].notes.endswith("Comment on S: Ask Ada\nComment on Cause: Seen once")
    assert "were left out: A1." in found.remarks


@pytest.mark.parametrize(
    ("form", "share"), [("0%", 0.5), ("0.0 %", 0.5), ("General", 0.005), ('0.0"%"', 0.005)]
)
def test_a_cells_format_says_whether_it_holds_the_share_or_the_percentage(form, share):
    sheet = page(CHANCES)
    sheet["B2"].number_format = sheet["B3"].number_format = form
    found = imported(sheet)
    assert found.losses()[0] == pytest.approx(share)
    assert f"0.5 was read as {100 * share:g} %" in found.remarks


def test_with_no_format_to_go_by_text_holds_the_percentage_and_a_spreadsheet_the_share():
    assert Imported(files.text(CHANCES), "a.csv").losses() == pytest.approx([0.005, 0.002])
    content = files.ods({"Risks": CHANCES})
    found = Imported(content, "a.ods")
    assert found.losses() == pytest.approx([0.5, 0.2])
    assert "If it means 0.5 %, give 100" in found.remarks
    assert Imported(content, "a.ods", scales={"occurrence": {"top": 100}}).losses()[0] == pytest.approx(0.005)
