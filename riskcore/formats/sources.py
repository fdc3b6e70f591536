"""Any file that the product reads, by its name and its content."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, Literal

from riskcore.formats import model_file
from riskcore.formats.fmeca import naming, worksheet
from riskcore.formats.fmeca.conversion import Conversion
from riskcore.formats.fmeca.options import Options
from riskcore.formats.tables import reading
from riskcore.formats.tables.cells import Sheet
from riskcore.formats.workbook import reading as workbook
from riskcore.model.items import LISTS
from riskcore.model.model import Model
from riskcore.model.places import place_of
from riskcore.validation import limits
from riskcore.validation.errors import ModelError, Problem

Kind = Literal["model", "workbook", "worksheet"]


@dataclass
class Source:
    """An opened file. A worksheet has no model until its options are known."""

    name: str
    kind: Kind
    model: Model | None = None
    sheets: list[Sheet] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    origin: str = ""

    @property
    def title(self) -> str:
        return PurePath(self.name).stem


def opened(content: bytes, name: str, encoding: str | None = None) -> Source:
    if len(content) > limits.MAX_FILE_BYTES:
        cause = f"is larger than the limit of {limits.MAX_FILE_BYTES / 1e6:g} MB. Split it into projects."
        raise ModelError(Problem("The file", cause))
    if PurePath(name).suffix.lower() not in reading.KINDS:
        reading.refuse_if_spreadsheet(content, name)
        return Source(name, "model", model_file.read(content))
    sheets, remarks = reading.read(content, name, encoding)
    if workbook.is_workbook(sheets):
        model, remarks, origin = workbook.read(sheets)
        return Source(name, "workbook", model, remarks=remarks, origin=origin)
    return Source(name, "worksheet", sheets=sheets, remarks=remarks)


def model_of(source: Source, options: Options, taken: Iterable[str] = ()) -> tuple[Model, list[Problem]]:
    """With what was assumed or left out. A worksheet's risks keep clear of the `taken` ids."""
    if source.model:
        return source.model, source.remarks
    table = worksheet.read(source.sheets, options)
    conversion = Conversion(table, naming.identities(table.failures, others=taken), options)
    return conversion.model(source.title), source.remarks + table.remarks


def combined(models: Sequence[Model]) -> Model:
    """Records with one key must be equal. The first model gives the name."""
    lists = []
    for name in LISTS:
        records: dict[str, Any] = {}
        for record in (record for model in models for record in getattr(model, name)):
            if records.setdefault(record.key, record) != record:
                raise ModelError(
                    Problem(place_of(record), "is in two of the files, and differs between them.")
                )
        lists.append(tuple(records.values()))
    notes = "\n\n".join(filter(None, (model.header.notes for model in models)))[: limits.MAX_NOTES_LENGTH]
    return Model(models[0].header.model_copy(update={"notes": notes}), *lists)
