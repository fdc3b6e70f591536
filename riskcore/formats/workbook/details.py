"""The sheet for fields too structured for a column, such as an event tree's sequences. Each entry is JSON."""

import json
from collections.abc import Iterator
from typing import Any

from riskcore.formats.tables.cells import Cell
from riskcore.formats.tables.writing import Table
from riskcore.formats.workbook.book import Book
from riskcore.formats.workbook.layout import DETAILS, reference
from riskcore.model.model import Model
from riskcore.validation.errors import quoted

SHEET = "Details"
_TITLES = ["List", "Item", "Field", "Entry"]


def table(model: Model) -> Table:
    return Table(SHEET, [[*_TITLES], *_rows(model)], [16, 40, 14, 110])


def _rows(model: Model) -> Iterator[list[Cell | None]]:
    for name, fields in DETAILS.items():
        for item in getattr(model, name):
            for field, value in item.model_dump(
                mode="json", include=set(fields), exclude_defaults=True
            ).items():
                for entry in value if isinstance(value, list) else [value]:
                    yield [name, reference(item), field, json.dumps(entry, ensure_ascii=False)]


def read(book: Book) -> None:
    lists: dict[str, Any] = {name: name for name in DETAILS}
    for line in book.lines(book.sheet(SHEET), _TITLES):
        if not (name := lists.get(line["List"].text.lower())):
            raise line["List"].error(f"{quoted(line['List'].text)} must be one of {', '.join(lists)}.")
        if (field := line["Field"].text.lower()) not in DETAILS[name]:
            raise line["Field"].error(f"{quoted(field)} must be one of {', '.join(DETAILS[name])}.")
        try:
            entry = json.loads(line["Entry"].exact)
        except (ValueError, RecursionError):
            raise line["Entry"].error("is not JSON, as in the model file.") from None
        if key := book.find(name, line["Item"]):
            item = book.items[name][key]
            item[field] = [*item.get(field, ()), entry] if DETAILS[name][field] is list else entry
