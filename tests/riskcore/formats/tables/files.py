"""Writes rows as each kind of spreadsheet file. A book is a dictionary of rows, by the name of the sheet."""

import csv
import io
import struct
import zipfile
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlsxwriter
from openpyxl.utils import range_boundaries


def text(rows, separator=",", encoding="utf-8", decimal=".", **dialect):
    out = io.StringIO()
    cells = ([str(c).replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows)
    csv.writer(out, delimiter=separator, **dialect).writerows(cells)
    return out.getvalue().encode(encoding)


def by_openpyxl(book, merges=(), hidden=()):
    """Merges, such as "A2:A3", are of the last sheet."""
    workbook, out = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in book.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    for merge in merges:
        sheet.merge_cells(merge)
    workbook.save(out)
    return out.getvalue()


def by_xlsxwriter(book):
    """A cell may be a formula and its saved value."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        for name, rows in book.items():
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        sheet.write_formula(row, column, cell[0], None, cell[1])
                    else:
                        sheet.write(row, column, cell)
    return out.getvalue()


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _ods_cell(cell, span):
    spans = f' table:number-columns-spanned="{span[0]}" table:number-rows-spanned="{span[1]}"' if span else ""
    if cell == "":
        return "<table:table-cell/>"
    if isinstance(cell, str) and cell.startswith("="):
        return f"<table:table-cell table:formula={quoteattr(f'of:{cell}')}/>"
    kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(cell).split("\n"))
    return f"<table:table-cell office:value-type={kind}{spans}>{lines}</table:table-cell>"


def ods(book, merges=()):
    """With the empty cells to the edge of the sheet, which LibreOffice writes as repeats."""
    spans = {(t - 1, a - 1): (z - a + 1, b - t + 1) for a, t, z, b in map(range_boundaries, merges)}
    rest = '<table:table-cell table:number-columns-repeated="1000"/>'
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(
            "<table:table-row>"
            + "".join(_ods_cell(cell, spans.get((row, column))) for column, cell in enumerate(cells))
            + f"{rest}</table:table-row>"
            for row, cells in enumerate(rows)
        )
        + f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row></table:table>'
        for name, rows in book.items()
    )
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names}>{body}</office:document-content>",
        }
    )


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def compound(name, stream):
    """The container of an xls file, with one stream of up to 60 kB. A short one lies in small sectors."""
    end, size, is_small = 0xFFFFFFFE, len(stream), len(stream) < 4096
    stream = stream.ljust(-(-size // 512) * 512, b"\0")
    count = len(stream) // 512
    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + struct.pack("<5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    head += struct.pack("<10I", 0, 1, 1, 0, 4096, count + 2 if is_small else end, is_small, end, 0, 0)

    def table(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    def entry(title, kind, child, start, length):
        links = struct.pack("<HBBiii36xIQ", 2 * len(title) + 2, kind, 1, -1, -1, child, start, length)
        return title.encode("utf-16-le").ljust(64, b"\0") + links

    root = entry("Root Entry", 5, 1, *((2, len(stream)) if is_small else (end, 0)))
    entries = (root + entry(name, 2, -1, 0 if is_small else 2, size)).ljust(512, b"\0")
    small = table(*range(1, -(-size // 64)), end) if is_small else b""
    chains = table(0xFFFFFFFD, end, *range(3, count + 2), end, end)
    return head.ljust(512, b"\xff") + chains + entries + stream + small


def xls(rows, first=b"", last=b""):
    """Excel 97, with one sheet. `first` and `last` are further records, of the book and of the sheet."""

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, place + struct.pack("<d", value))

    book = start(5) + first + record(0x42, struct.pack("<H", 1200))
    book += record(0x85, struct.pack("<IHBB", len(book) + 20, 0, 4, 0) + b"FMEA") + record(0xA)
    cells = (cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value != "")
    return compound("Workbook", book + start(0x10) + b"".join(cells) + last + record(0xA))
