import random
import struct
from contextlib import suppress

import pytest

from riskcore import ModelError
from riskcore.formats import sources
from riskcore.formats.fmeca.options import Options
from riskcore.validation import limits
from tests.riskcore.formats.tables import files

ROWS = [
    ["ID", "Item", "Failure mode", "Cause", "Severity", "Occurrence", "RPN", "Action", "New S", "New O"],
    [1, "Pump", "Leak", "Seal", 5, 4, 20, "Refit", 5, 1],
    [2, "", "", "Crack", "", 2, 10, "", "", ""],
    [3, "Fan", "Jam", "Dirt", 3, 2, 6, "Clean", 2, 2],
]
BOOK = {"FMEA": ROWS}
XLSX, ODS, XLS, CSV = files.by_xlsxwriter(BOOK), files.ods(BOOK), files.xls(ROWS), files.text(ROWS)
SHEET = "xl/worksheets/sheet1.xml"


def load(content, name, **options):
    return sources.model_of(sources.opened(content, name), Options(**options))[0]


def refusal(content, name):
    with pytest.raises(ModelError) as caught:
        load(content, name)
    return str(caught.value)


def altered(content, part, old, new):
    parts = files.unzipped(content)
    assert old in parts[part]
    return files.zipped(parts | {part: parts[part].replace(old, new)})


DAMAGED = {
    "cut short.xlsx": XLSX[: len(XLSX) // 2],
    "cut short.ods": ODS[:-30],
    "cut short.xls": XLS[:1400],
    "broken xml.xlsx": altered(XLSX, "xl/workbook.xml", b"</sheets>", b"<"),
    "missing sheet.xlsx": files.zipped({k: v for k, v in files.unzipped(XLSX).items() if k != SHEET}),
    "unfinished sheet.ods": files.zipped(
        files.unzipped(ODS) | {"content.xml": files.unzipped(ODS)["content.xml"].split(b"Crack")[0]}
    ),
}
LOCKED = {
    "a.xlsx": files.compound("EncryptedPackage", b"secret"),
    "a.xls": files.xls(ROWS, first=files.record(0x2F, struct.pack("<HHH48x", 1, 1, 1))),
    "a.ods": altered(ODS, "META-INF/manifest.xml", b"<manifest/>", b"<manifest:encryption-data/>"),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_file_is_called_damaged(name):
    assert refusal(DAMAGED[name], name).startswith("The file: is damaged")


@pytest.mark.parametrize("name", LOCKED)
def test_a_file_with_a_password_asks_for_a_copy_without(name):
    assert refusal(LOCKED[name], name) == "The file: is protected by a password. Save a copy without one."


@pytest.mark.parametrize(
    ("content", "name", "advice"),
    [
        (XLSX, "a.csv", "Rename it to .xlsx"),
        (XLSX, "a.json", "Rename it to .xlsx"),
        (XLS, "a.xlsx", "Rename it to .xls"),
        (ODS, "a.xlsx", "Rename it to .ods"),
        (CSV, "a.xls", "rename it to .csv"),
        (b"<html><table>", "a.xls", "a web page"),
        (b"%PDF-1.7", "a.xlsx", "something other than a spreadsheet"),
        (files.zipped({"word/document.xml": ""}), "a.xlsx", "not an xlsx, xlsm or ods"),
        (b"", "a.xlsx", "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_extension_says_what_the_file_is(content, name, advice):
    assert advice in refusal(content, name)


@pytest.mark.parametrize(
    ("write", "name"), [(files.by_openpyxl, "a.xlsx"), (files.by_xlsxwriter, "a.xlsx"), (files.ods, "a.ods")]
)
def test_a_rating_that_is_a_formula_with_no_saved_value_is_refused_but_an_rpn_is_not(write, name):
    head = ["Failure mode", "Severity", "Occurrence", "RPN"]
    message = refusal(write({"FMEA": [head, ["Leak", 5, 4, 20], ["Jam", "=B2", 2, 10]]}), name)
    assert message.startswith('Sheet "FMEA", row 3, column B: is a formula with no saved value')
    assert len(load(write({"FMEA": [head, ["Leak", 5, 4, "=B2*C2"]]}), name).risks) == 1


def test_an_archive_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    content = files.zipped(files.unzipped(XLSX) | {"xl/padding.xml": bytes(2_000_000)})
    assert refusal(content, "a.xlsx") == "The file: unpacks to more than the limit of 1 MB."


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    far = altered(
        XLSX, SHEET, b"</sheetData>", b'<row r="999999"><c r="XFD999999"><v>1</v></c></row></sheetData>'
    )
    assert "Clear the cells far from the table" in refusal(far, "a.xlsx")
    far = files.xls(ROWS, last=files.record(0x203, struct.pack("<HHHd", 65_000, 9_000, 0, 1)))
    assert "is damaged (a cell lies past the last column)" in refusal(far, "a.xls")


def mangled(content, draw):
    changed = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(changed))
        changed[start : start + draw.choice([1, 1, 1, 9])] = draw.choice(
            [draw.randbytes(1), b"9", b'"', b"\xff"]
        )
    return bytes(changed)


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods", "a.xls", "a.csv"])
def test_mangled_bytes_give_a_model_or_a_message(name):
    draw = random.Random(name)
    whole = {"a.xlsx": XLSX, "a.ods": ODS, "a.xls": XLS, "a.csv": CSV}[name]
    for number in range(150):
        content = mangled(whole, draw)
        if whole.startswith(b"PK") and number % 3:
            parts = files.unzipped(whole)
            part = "content.xml" if name == "a.ods" else draw.choice([SHEET, SHEET, "xl/workbook.xml"])
            content = files.zipped(parts | {part: mangled(parts[part], draw)})
        with suppress(ModelError):
            load(content, name)


def test_odd_cells_and_options_give_a_model_or_a_message():
    draw = random.Random(4)
    odd = [
        "",
        "",
        "0",
        "-1",
        "1e300",
        "0.5",
        "50%",
        "High",
        "A",
        "IV",
        '"',
        "N/A",
        "#REF!",
        "$1,000",
        "3/5",
        "²",
    ]
    odd += [
        "Total",
        "Legend",
        "S",
        "RPN",
        "Severity (1-3)",
        "x" * 3000,
        "Änderungsstand",
        "Item: x",
        "%",
        "None",
    ]
    for _ in range(300):
        rows = [
            [draw.choice(odd) if draw.random() < 0.2 else cell for cell in row] for row in ROWS + ROWS[1:]
        ]
        options = {
            "skip_bad_rows": draw.random() < 0.7,
            "header_rows": draw.choice([None, None, None, (1, 2), (9, 20)]),
            "columns": draw.choice(
                [{}, {}, {"C": "severity"}, {"A": "new_detection"}, {"Z": "mode"}, {"B": "rpn"}]
            ),
            "scales": draw.choice([{}, {}, {"severity": {"top": 0.5}}, {"occurrence": {"reversed": True}}]),
        }
        with suppress(ModelError):
            load(files.text(rows), "a.csv", **options)
