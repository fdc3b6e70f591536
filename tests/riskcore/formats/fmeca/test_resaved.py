"""One worksheet gives one model, however it was saved."""

import csv

import pytest

from tests.riskcore.formats.fmeca.sheets import Imported
from tests.riskcore.formats.tables import files

ROWS = [
    [
        "N°",
        "Élément",
        "Mode de défaillance",
        "Cause",
        "Effet",
        "G",
        "F",
        "D",
        "C",
        "Action",
        "G'",
        "F'",
        "D'",
    ],
    [1, "Pompe", "Fuite, côté moteur", "Joint usé; Écrou desserré", "Arrêt", 4, 2.5, 3, 30, "Gérer", 4, 1, 2],
    [2, "", "", 'Tuyau de 2" fêlé\nGel', "", "", 1, 2, 8, "", "", "", ""],
    [3, "Vanne", "Bloquée", "Dépôt", "Débit réduit", 2, 3, 1, 6, "Purger", 2, 0.5, 1],
]
BOOK = {"FMEA": ROWS}


def with_macros():
    parts = files.unzipped(files.by_xlsxwriter(BOOK))
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    types = parts["[Content_Types].xml"].replace(
        kind, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
    )
    return files.zipped(parts | {"[Content_Types].xml": types, "xl/vbaProject.bin": b"never read"})


VARIANTS = {
    "openpyxl.xlsx": lambda: files.by_openpyxl(BOOK),
    "xlsxwriter.xlsx": lambda: files.by_xlsxwriter(BOOK),
    "numbers as text.xlsx": lambda: files.by_openpyxl({"FMEA": [list(map(str, row)) for row in ROWS]}),
    "moved.xlsx": lambda: files.by_openpyxl(
        {"Cover": [["Projet"]], "FMEA": [[], [], *(["", *r] for r in ROWS)]}
    ),
    "macros.xlsm": with_macros,
    "excel 97.xls": lambda: files.xls(ROWS),
    "longer.xls": lambda: files.xls(ROWS, last=files.record(0, bytes(5000))),
    "calc.ods": lambda: files.ods(BOOK),
    "CAPITALS.CSV": lambda: files.text(ROWS),
    "marked.csv": lambda: files.text(ROWS, encoding="utf-8-sig"),
    "french excel.csv": lambda: files.text(ROWS, ";", "cp1252", decimal=","),
    "decimal commas in quotes.csv": lambda: files.text(ROWS, decimal=","),
    "mac.csv": lambda: files.text(ROWS, ";", "mac_roman", lineterminator="\r", quoting=csv.QUOTE_ALL),
    "dos.csv": lambda: files.text(ROWS, ";", "cp850"),
    "declared.csv": lambda: b"sep=;\r\n" + files.text(ROWS, ";"),
    "titled.csv": lambda: files.text([["AMDEC, version 2"], [], *ROWS, [], [""] * 13], ";"),
    "tabs.tsv": lambda: files.text(ROWS, "\t"),
    "unicode text.txt": lambda: files.text(ROWS, "\t", "utf-16"),
    "unmarked utf-16.csv": lambda: files.text(ROWS, encoding="utf-16-le"),
}


def records(model):
    """Notes quote the cells, with their decimal commas."""
    lists = model.objectives, model.risks, model.mitigations, model.impacts, model.effects
    return [record.model_dump(exclude={"notes"}) for listed in lists for record in listed]


@pytest.mark.parametrize("name", VARIANTS)
def test_a_resaved_worksheet_gives_the_same_model(name):
    found = Imported(VARIANTS[name](), name)
    assert (found.rpns(), found.rpns("all")) == ([30, 8, 6], [8, 8, 1])
    assert records(found.model) == records(Imported(files.text(ROWS), "plain.csv").model)
