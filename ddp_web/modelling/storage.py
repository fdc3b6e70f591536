"""Moves records between tables and memory. The number of queries does not depend on the model."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import JSONField
from pydantic_core import to_json

from ddp_web.modelling import models
from ddp_web.modelling.snapshot import KINDS, Delta, Entry, TableName, Tables
from ddp_web.projects.models import Project
from riskcore.model.items import Header

_ROWS: dict[TableName, Any] = {
    "phases": models.Phase,
    "resources": models.Resource,
    "objectives": models.Objective,
    "risks": models.Risk,
    "mitigations": models.Mitigation,
    "impacts": models.Impact,
    "effects": models.Effect,
    "scenarios": models.Scenario,
    "factors": models.Factor,
    "parameters": models.Parameter,
    "common_causes": models.CommonCause,
    "event_trees": models.EventTree,
    "evidence": models.Evidence,
    "functions": models.Function,
}
_REFERENCES: dict[str, TableName] = {
    "phase": "phases",
    "objective": "objectives",
    "risk": "risks",
    "mitigation": "mitigations",
    "scenario": "scenarios",
    "common_cause": "common_causes",
}
# Fields that list texts: their table, the table of rows that holds them, and the column in that.
_LISTED: dict[str, tuple[TableName, Any, str]] = {
    "needs": ("mitigations", models.Need, "needed"),
    "one_of": ("mitigations", models.Alternative, "choice"),
    "selection": ("scenarios", models.ScenarioMitigation, "mitigation"),
    "members": ("common_causes", models.CommonCauseMember, "member"),
}
_IN_OWN_TABLES = ("inputs", "repair", "costs", *_LISTED)
BATCH = 10_000
_TURN_SECONDS = 0.11  # a writer that waits for SQLite looks every 0.1 s


def _columns(table: TableName) -> list[str]:
    return [field for field in KINDS[table].model_fields if field != "id" and field not in _IN_OWN_TABLES]


def read(project: Project) -> Tables:
    nested = _read_nested(project.pk)
    header = Header(**{field: getattr(project, field) for field in Header.model_fields})
    tables: dict[TableName, dict[str, Entry]] = {"header": {"": Entry(0.0, header)}}
    for table, rows in _ROWS.items():
        kind, fields = KINDS[table], _columns(table)
        columns = [f"{field}__key" if field in _REFERENCES else field for field in fields]
        tables[table] = {}
        found = rows.objects.filter(project=project).order_by("position")
        for key, position, *values in found.values_list("key", "position", *columns):
            raw = dict(zip(fields, values, strict=True))
            if kind.key_fields == ("id",):
                raw.update(nested.get((table, key), ()), id=key)
            tables[table][key] = Entry(position, kind.model_validate(raw))
    return tables


def _read_nested(project_id: UUID) -> dict[tuple[TableName, str], dict[str, Any]]:
    nested: dict[tuple[TableName, str], dict[str, Any]] = defaultdict(dict)
    inputs = models.GateInput.objects.filter(risk__project=project_id).order_by("position")
    for risk, child in inputs.values_list("risk__key", "input__key"):
        nested["risks", risk].setdefault("inputs", []).append(child)
    repairs = models.RepairCost.objects.filter(risk__project=project_id).order_by("pk")
    for risk, phase, resource, amount in repairs.values_list(
        "risk__key", "phase__key", "resource__key", "amount"
    ):
        nested["risks", risk].setdefault("repair", {}).setdefault(phase, {})[resource] = amount
    costs = models.MitigationCost.objects.filter(mitigation__project=project_id).order_by("pk")
    for mitigation, resource, amount in costs.values_list("mitigation__key", "resource__key", "amount"):
        nested["mitigations", mitigation].setdefault("costs", {})[resource] = amount
    for field, (table, rows, column) in _LISTED.items():
        parent = table.removesuffix("s")
        found = rows.objects.filter(**{f"{parent}__project": project_id}).order_by("pk")
        for key, text in found.values_list(
            f"{parent}__key", column if column == "choice" else f"{column}__key"
        ):
            nested[table, key].setdefault(field, []).append(text)
    return nested


def write(project_id: UUID, deltas: Sequence[Delta]) -> None:
    by_table = defaultdict(list)
    for delta in deltas:
        by_table[delta.table].append(delta)
    writer = _Writer(project_id)
    for header in by_table["header"]:
        Project.objects.filter(pk=project_id).update(**header.record.model_dump(mode="json"))
    for table in _ROWS:
        writer.upsert(table, [(delta.key, delta.after) for delta in by_table[table] if delta.after])
    writer.replace_nested(by_table["risks"], by_table["mitigations"])
    for field, (table, _, _) in _LISTED.items():
        writer.replace_listed(field, by_table[table])
    for table, rows in reversed(_ROWS.items()):
        for keys in batches([delta.key for delta in by_table[table] if not delta.after]):
            rows.objects.filter(project=project_id, key__in=keys).delete()


def batches(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


class _Writer:
    def __init__(self, project_id: UUID) -> None:
        self._project_id = project_id
        # Tables are written in dependency order, so each is complete by the time that its ids are read.
        self._ids = cache(self._read_ids)

    def _read_ids(self, table: TableName) -> dict[str, int]:
        return dict(_ROWS[table].objects.filter(project=self._project_id).values_list("key", "pk"))

    def upsert(self, table: TableName, entries: Sequence[tuple[str, Entry]]) -> None:
        """Plain SQL, which both databases take: the ORM would spend ten times as long on building it."""
        if not entries:
            return
        meta, fields = _ROWS[table]._meta, _columns(table)
        project = meta.get_field("project").get_db_prep_save(self._project_id, connection)
        names = [f'"{meta.get_field(field).column}"' for field in ("position", *fields)]
        statement = (
            f'INSERT INTO {meta.db_table} (project_id, "key", {", ".join(names)}) '
            f"VALUES (%s, %s, %s, {', '.join(map(_placeholder, fields))}) "
            f'ON CONFLICT (project_id, "key") DO UPDATE SET {", ".join(f"{n} = excluded.{n}" for n in names)}'
        )

        as_json = {field for field in fields if isinstance(meta.get_field(field), JSONField)}

        def values(record: Any) -> Iterator[Any]:
            for field in fields:
                if field in _REFERENCES:
                    yield project
                value = getattr(record, field)
                yield to_json(value).decode() if field in as_json else value

        for batch in batches(entries):
            rows = [(project, key, at, *values(record)) for key, (at, record) in batch]
            with transaction.atomic(savepoint=False), connection.cursor() as cursor:
                cursor.executemany(statement, rows)
            if len(batch) == BATCH and not connection.in_atomic_block:
                time.sleep(_TURN_SECONDS)

    def replace_nested(self, risks: Sequence[Delta], mitigations: Sequence[Delta]) -> None:
        ids = self._ids
        gates, repaired = _changed(risks, "inputs"), _changed(risks, "repair")
        costed = _changed(mitigations, "costs")
        inputs = [
            models.GateInput(risk_id=ids("risks")[key], input_id=ids("risks")[child], position=position)
            for key, children in gates.items()
            for position, child in enumerate(children)
        ]
        repairs = [
            models.RepairCost(
                risk_id=ids("risks")[key],
                phase_id=ids("phases")[phase],
                resource_id=ids("resources")[resource],
                amount=amount,
            )
            for key, repair in repaired.items()
            for phase, costs in repair.items()
            for resource, amount in costs.items()
        ]
        costs = [
            models.MitigationCost(
                mitigation_id=ids("mitigations")[key], resource_id=ids("resources")[resource], amount=amount
            )
            for key, amounts in costed.items()
            for resource, amount in amounts.items()
        ]
        self._replace(models.GateInput, "risk", gates, inputs)
        self._replace(models.RepairCost, "risk", repaired, repairs)
        self._replace(models.MitigationCost, "mitigation", costed, costs)

    def replace_listed(self, field: str, deltas: Sequence[Delta]) -> None:
        (table, kind, column), lists = _LISTED[field], _changed(deltas, field)
        parent = table.removesuffix("s")
        named: TableName = "risks" if column == "member" else "mitigations"

        def row(key: str, text: str) -> Any:
            own = {column: text} if column == "choice" else {f"{column}_id": self._ids(named)[text]}
            return kind(**{f"{parent}_id": self._ids(table)[key]}, **own)

        self._replace(kind, parent, lists, [row(key, text) for key, texts in lists.items() for text in texts])

    def _replace(self, kind: Any, parent: str, keys: Collection[str], rows: Sequence[Any]) -> None:
        for parents in batches([self._ids(_REFERENCES[parent])[key] for key in keys]):
            kind.objects.filter(**{f"{parent}__in": parents}).delete()
        kind.objects.bulk_create(rows, batch_size=BATCH)


def _placeholder(field: str) -> str:
    if field not in _REFERENCES:
        return "%s"
    return f'(SELECT id FROM {_ROWS[_REFERENCES[field]]._meta.db_table} WHERE project_id = %s AND "key" = %s)'


def _changed(deltas: Sequence[Delta], field: str) -> dict[str, Any]:
    """The new value of a nested field, for each remaining record where it differs."""
    changed = {}
    for _, key, before, after in deltas:
        if after and (getattr(after.record, field) or None) != (
            (before and getattr(before.record, field)) or None
        ):
            changed[key] = getattr(after.record, field)
    return changed
