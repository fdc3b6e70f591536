import pytest

from riskcore import ModelError
from riskcore.formats.tables import delimited
from riskcore.formats.tables.cells import number_in, tidy


def test_text_that_a_spreadsheet_would_run_or_convert_is_guarded_and_comes_back():
    row = ["=1+1", "007", "+x", "@me", "1/2", "TRUE", "'=quoted", "plain", "it's"]
    content = delimited.write([row, row])
    assert content.decode("utf-8-sig").startswith("'=1+1,'007,'+x,'@me,'1/2,'TRUE,''=quoted,plain,it's")
    assert delimited.read(content)[0].rows == [row, row]


def test_a_guessed_code_page_is_said_and_can_be_overruled():
    content = "Fehler;Größe\nRiß;1".encode("cp1252")
    sheet, (note,) = delimited.read(content)
    assert sheet.rows[0] == ["Fehler", "Größe"]
    assert 'read as cp1252. If "Größe" is wrong, name the encoding' in note.cause
    assert delimited.read("Отказ;1".encode("cp1251"), "cp1251")[0].rows == [["Отказ", "1"]]


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b'a,b\nc,"d\ne,f', None, "Row 2: a quotation mark opens here"),
        ("é,è\nà,".encode() + b"\xff", None, "Row 2: is not UTF-8 text"),
        (b"a,b", "klingon", '"klingon" is not known'),
        (b"a,b", "hex", '"hex" is not known'),
        (b" \n", None, "the file is empty"),
    ],
)
def test_text_that_cannot_be_read_is_refused_with_its_place(content, encoding, message):
    with pytest.raises(ModelError, match=message):
        delimited.read(content, encoding)


def test_semicolons_win_over_the_commas_within_cells():
    content = b"Mode;Cause;S\nLeak, slow;Age, heat;1,5\nJam, hard;Dirt, sand;2,5"
    assert delimited.read(content)[0].rows[1] == ["Leak, slow", "Age, heat", "1,5"]


@pytest.mark.parametrize(
    ("text", "number"),
    [("2,5", 2.5), ("7%", 0.07), ("1E-3", 0.001), ("−1", -1), ("nan", None), ("1e999", None)],
)
def test_numbers_are_read_as_spreadsheets_write_them(text, number):
    assert number_in(text) == number


def test_what_is_invisible_is_taken_out_of_a_cell():
    assert tidy("\ufeff Se\u0301\u200bv\xa0") == "Sév"
