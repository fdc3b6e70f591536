"""Works out what a file holds, and what it would do to its project. Nothing here writes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Literal

from pydantic import Field

from ddp_web.api.views import Body
from ddp_web.exchange import earlier
from ddp_web.exchange.merging import Difference, Merge, Records, records_of
from ddp_web.exchange.models import Import
from ddp_web.modelling import reading
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.snapshot import Snapshot, TableName
from riskcore import Model, ModelError
from riskcore.formats import model_file, sources
from riskcore.formats.fmeca import naming, worksheet
from riskcore.formats.fmeca.conversion import Conversion
from riskcore.formats.fmeca.options import Options
from riskcore.formats.open_psa import objectives
from riskcore.formats.tables.cells import letters
from riskcore.validation.errors import Problem, quoted
from riskcore.validation.fields import Amount, Id, Name

Progress = Callable[[float, str], None]
_ITEMS: tuple[TableName, ...] = ("phases", "resources", "objectives", "risks", "mitigations")
_NOT_IN_A_WORKSHEET = ("header", "phases", "resources", "scenarios")


class Choices(Body):
    options: Options | None = Field(None, description="Left out, those of the file's last version hold.")
    name: Name | None = Field(None, min_length=1, description="Of a new project.")
    as_new_rows: bool = Field(False, description="Add a worksheet's rows, even if it is like an earlier one.")
    on_clash: Literal["project", "file"] = Field("project", description="Who wins where both have changed.")
    objectives: bool = Field(True, description="For Open-PSA, add an objective for each top event.")
    end_states: list[Id] = Field([], description="For Open-PSA, the end states that get an objective too.")
    mission_time: Amount | None = Field(None, description="For Open-PSA, in hours. 8760, when left out.")


@dataclass
class Study:
    source: sources.Source
    choices: Choices
    options: Options
    snapshot: Snapshot | None
    model: Model | None = None
    table: worksheet.Worksheet | None = None
    identities: list[naming.Identity] = field(default_factory=list)
    roots: list[str] = field(default_factory=list)
    base: Records = field(default_factory=dict)
    compared_with: str | None = None
    faults: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)

    @property
    def headings(self) -> list[str]:
        return [column.heading.title for column in self.table.columns] if self.table else []

    def merge_into(self, draft: Draft) -> list[Difference]:
        assert self.model and self.snapshot
        new, base = records_of(self.model), self.base
        is_bif = self.source.name.lower().endswith(".bif")
        if self.table:
            new, base = (self._without_phases(records) for records in (new, base))
        elif is_bif:
            new, base = {"factors": new["factors"]}, {}
        elif not base:
            new = {**new, "header": {}} if any(self.snapshot.tables[n] for n in _ITEMS[2:]) else new
        merge = Merge(draft, new, base, prefer_file=self.choices.on_clash == "file")
        for name in () if self.table or is_bif else _ITEMS:
            merge.follow_order(name)
        return merge.differences

    def _without_phases(self, records: Records) -> Records:
        """A worksheet has none, so its mitigations go into the project's first."""
        assert self.snapshot
        phase = {"phase": self.snapshot.model.phases[0].id}
        mitigations = {key: m.model_copy(update=phase) for key, m in records.get("mitigations", {}).items()}
        return {n: r for n, r in records.items() if n not in _NOT_IN_A_WORKSHEET} | {
            "mitigations": mitigations
        }


def of(job: Import, progress: Progress) -> Study:
    """Raises `ModelError` for a file that no choice of the user's could make readable."""
    choices = Choices.model_validate(job.choices)
    options = choices.options or Options()
    progress(0.1, "Opening the file")
    source = sources.opened(bytes(job.content), job.file_name, options.encoding, choices.mission_time)
    if source.kind == "open_psa" and source.model:
        source.model = objectives.with_objectives(
            source.model, choices.end_states, for_tops=choices.objectives
        )
    snapshot = reading.current(job.project) if job.project else None
    study = Study(source, choices, options, snapshot, source.model)
    applied = list(earlier.standing(job.project, snapshot)) if job.project and snapshot else []
    if source.kind == "worksheet":
        try:
            _read_worksheet(study, [] if choices.as_new_rows else applied, progress)
        except ModelError as error:
            study.faults = list(error.problems)
    elif job.project and snapshot:
        _find_base(study, job, applied)
    return study


def _find_base(study: Study, job: Import, applied: list[Import]) -> None:
    assert job.project and study.snapshot
    origin, model = study.source.origin, study.source.model
    assert model
    ids = {*model.risk_by_id, *model.objective_by_id}
    for last in (other for other in applied if not other.identities and other.origin == origin):
        before = model_file.read(bytes(last.model_file))
        known = {*before.risk_by_id, *before.objective_by_id}
        if origin or len(ids & known) >= max(1, min(len(ids), len(known)) / 2):
            study.base, study.compared_with = records_of(before), _described(last)
            return
    if exported := earlier.exported_state(job.project, study.snapshot, origin):
        study.base, study.compared_with = (
            exported,
            f"revision {origin.rpartition(' ')[2]}, when it was exported",
        )
    elif not any(study.snapshot.tables[name] for name in _ITEMS[2:]) and not study.snapshot.tables["factors"]:
        study.base = records_of(study.snapshot.model)  # an empty project has no work to keep


def _described(last: Import) -> str:
    return f"{last.file_name}, as imported on {last.touched_at:%Y-%m-%d}"


def _read_worksheet(study: Study, applied: list[Import], progress: Progress) -> None:
    progress(0.3, "Finding the table")
    try:
        study.table = worksheet.read(study.source.sheets, study.options)
        last = earlier.closest(list(map(naming.identity_of, study.table.failures)), applied)
    except worksheet.NoWorksheetError:
        last = None
        if not any(other.file_name == study.source.name for other in applied):
            raise
    if study.choices.options is None:
        _take_over_options(
            study, last or next((o for o in applied if o.file_name == study.source.name), None)
        )
    table = study.table = study.table or worksheet.read(study.source.sheets, study.options)
    last = last or earlier.closest(list(map(naming.identity_of, table.failures)), applied)
    study.faults = table.faults
    if table.faults:
        return
    progress(0.5, "Making the model")
    before = model_file.read(bytes(last.model_file)) if last else None
    taken = study.snapshot.tables["risks"].keys() if study.snapshot else set()
    study.identities = naming.identities(table.failures, earlier.identities_of(last) if last else (), taken)
    if last and before:
        study.base, study.compared_with = records_of(before), _described(last)
    elif taken and not study.choices.as_new_rows:
        # The project may have come from this sheet by way of a model file, or be a copy of one that did.
        fresh = naming.identities(table.failures)
        if sum(row.id in taken for row in fresh) >= len(fresh) / 2:
            study.identities, study.compared_with = fresh, "the project's risks of the same names"
    conversion = Conversion(table, study.identities, study.options, before)
    study.model, study.roots = conversion.model(study.source.title), conversion.roots


def _take_over_options(study: Study, last: Import | None) -> None:
    options = Choices.model_validate(last.choices).options if last else None
    if not last or not options or options == study.options:
        return
    study.options = options
    try:
        study.table = worksheet.read(study.source.sheets, options)
    except ModelError:
        study.table = None
    study.remarks.append(Problem("The file", f"is read with the choices made for {last.file_name}."))
    if study.headings == last.headings:
        return
    # Rows and letters may point at other things now, so each choice follows its heading.
    is_there = any(sheet.name == options.sheet for sheet in study.source.sheets)
    keeps_header = (
        study.table
        and sum(title in last.headings for title in study.headings if title) > len(study.headings) / 2
    )
    fresh: dict[str, object] = {
        "sheet": options.sheet if is_there else None,
        "header_rows": options.header_rows if keeps_header else None,
        "columns": {},
    }
    study.options = options.model_copy(update=fresh)
    study.table = worksheet.read(study.source.sheets, study.options)
    columns, titles = {}, {letters(number): title for number, title in enumerate(last.headings)}
    for letter, role in options.columns.items():
        title = titles.get(letter, "")
        near = (
            get_close_matches(title, set(study.headings) - (set(last.headings) - {title}), 1) if title else []
        )
        if near and study.headings.count(near[0]) == 1:
            columns[letters(study.headings.index(near[0]))] = role
        else:
            cause = f"was chosen as {role} last time, but is not found now. Check the columns."
            study.remarks.append(Problem(f"The column {quoted(title or letter)}", cause))
    study.options, study.table = study.options.model_copy(update={"columns": columns}), None
