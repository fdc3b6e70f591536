"""Brings a file's model into a project, field by field, and keeps the work done there meanwhile."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from typing_extensions import TypedDict

from ddp_web.modelling import cascade, paths
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.snapshot import KINDS, Entry, TableName, Tables, in_order
from riskcore import Model, ModelError
from riskcore.model.items import LISTS, Effect, Named, Record
from riskcore.model.parsing import parse_record

Records = Mapping[TableName, Mapping[str, Any]]
Outcome = Literal["added", "changed", "removed", "kept", "overwritten"]


class Difference(TypedDict):
    """`kept` and `overwritten` are clashes: the project and the file have both changed."""

    outcome: Outcome
    list: TableName
    name: str
    field: str  # empty for a whole record
    project: Any
    file: Any


def records_of(model: Model) -> Records:
    return {
        "header": {"": model.header},
        **{name: {r.key: r for r in getattr(model, name)} for name in LISTS},
    }


def records_in(tables: Tables) -> Records:
    return {name: {key: table[key].record for key in in_order(table)} for name, table in tables.items()}


class Merge:
    def __init__(self, draft: Draft, new: Records, base: Records, *, prefer_file: bool) -> None:
        """`base` is what the file held when it last met the project. Only the tables in `new` are touched."""
        self._draft, self._new, self._base, self._prefer_file = draft, new, base, prefer_file
        self._clash: Outcome = "overwritten" if prefer_file else "kept"
        self.differences: list[Difference] = []
        for name, records in new.items():
            for key, record in records.items():
                self._bring(name, base.get(name, {}).get(key), record)
        self._remove_what_the_file_dropped()
        self._leave_out_what_cannot_stand()

    def follow_order(self, name: TableName) -> None:
        """If the file's list was rearranged, its records trade places to match."""
        table = self._draft.table(name)
        if name in self._base and list(self._base[name]) != list(self._new[name]):
            wanted = [key for key in self._new[name] if key in table]
            if wanted != [key for key in in_order(table) if key in self._new[name]]:
                for key, position in zip(wanted, sorted(table[key].position for key in wanted), strict=True):
                    self._draft.put(name, table[key].record, position)
                self._note("changed", name, None, "order", None, "as in the file")

    def _bring(self, name: TableName, old: Record | None, new: Record) -> None:
        entry = self._draft.table(name).get(new.key)
        if new == old or (entry and entry.record == new):
            return
        if entry is None:
            value = getattr(new, "value", None)
            self._note(self._clash if old else "added", name, new, "", "deleted" if old else None, value)
            if not old or self._prefer_file:
                self._draft.put(name, new)
            return
        ours, theirs, was = paths.flat(entry), _flat(new), _flat(old)
        changed = [p for p in paths.differing(ours, theirs) if not old or was.get(p) != theirs.get(p)]
        clashing = {path for path in changed if not old or was.get(path) != ours.get(path)}
        taken = {path: theirs.get(path) for path in changed if self._prefer_file or path not in clashing}
        try:
            fields = paths.merged(entry.record.model_dump(mode="json"), taken)
            self._draft.put(name, new if entry.record == old else parse_record(KINDS[name], fields))
        except ModelError:
            # The two sets of changes do not fit together, as when one made a gate and the other a likelihood.
            clashing = set(changed)
            self._draft.put(name, new if self._prefer_file else entry.record)
        for path in changed:
            outcome = self._clash if path in clashing else "changed"
            self._note(outcome, name, new, path, ours.get(path), theirs.get(path))

    def _remove_what_the_file_dropped(self) -> None:
        draft = self._draft
        dropped = {
            (name, key): entry.record
            for name, records in self._new.items()
            for key in self._base.get(name, {})
            if key not in records and (entry := draft.table(name).get(key))
        }
        kept = set() if self._prefer_file else self._worked_on(dropped)
        gone: defaultdict[TableName, set[str]] = defaultdict(set)
        for (name, key), record in dropped.items():
            is_kept = (name, key) in kept
            outcome: Outcome = "kept" if is_kept else "removed"
            self._note(
                outcome, name, record, "", getattr(record, "value", None), "deleted" if is_kept else None
            )
            if not is_kept:
                draft.remove(name, key)
                gone[name].add(key)
        cascade.remove_dependents(draft, gone)

    def _worked_on(self, dropped: Mapping[tuple[TableName, str], Record]) -> set[tuple[TableName, str]]:
        """What was changed or linked to in the project stays, with all that it needs to keep its meaning."""
        if not dropped:
            return set()
        links: defaultdict[tuple[TableName, str], list[tuple[TableName, str]]] = defaultdict(list)
        for place, record in dropped.items():
            for end in cascade.references(record) if place[0] in ("impacts", "effects") else ():
                links[end] += [place] if end[0] == "risks" else []
        waiting = [(n, key) for (n, key), record in dropped.items() if record != self._base[n][key]]
        for name, entry in self._entries():
            if (name, entry.record.key) not in dropped:
                waiting += cascade.references(entry.record)
        above = defaultdict(list)
        for place, record in dropped.items():
            for cause in getattr(record, "inputs", ()):
                above["risks", cause].append(place)
        kept: set[tuple[TableName, str]] = set()
        while waiting:
            if (place := waiting.pop()) in dropped and place not in kept:
                kept.add(place)
                waiting += [*cascade.references(dropped[place]), *links[place], *above[place]]
        return kept

    def _leave_out_what_cannot_stand(self) -> None:
        """The file may link to an item that the project has deleted, or has made a gate."""
        draft = self._draft
        missing: defaultdict[TableName, set[str]] = defaultdict(set)
        for name, entry in self._entries():
            record = entry.record
            lost = [
                (table, key) for table, key in cascade.references(record) if key not in draft.table(table)
            ]
            for table, key in lost:
                missing[table].add(key)
            needs_event = (
                isinstance(record, Effect) and record.kind in ("prevention", "induction") and not lost
            )
            is_misplaced = needs_event and draft.table("risks")[record.risk].record.gate
            if is_misplaced and record.key not in draft.original(name):
                draft.remove(name, record.key)
                self._note("kept", name, record, "", "its risk is now a gate", record.value)
            elif lost:
                self._note(
                    "kept", name, record, "", "what it refers to is deleted", getattr(record, "value", None)
                )
        cascade.remove_dependents(draft, missing)
        unadded = {
            (d["list"], d["name"]) for d in self.differences if d["outcome"] == "kept" and not d["field"]
        }
        self.differences = [
            d for d in self.differences if d["outcome"] != "added" or (d["list"], d["name"]) not in unadded
        ]

    def _entries(self) -> Iterator[tuple[TableName, Entry]]:
        return ((name, entry) for name in LISTS for entry in list(self._draft.table(name).values()))

    def _note(
        self, outcome: Outcome, name: TableName, record: Record | None, field: str, ours: Any, theirs: Any
    ) -> None:
        if field.startswith("inputs/"):
            field = f"cause “{self._name('risks', field.removeprefix('inputs/'))}”"
        self.differences.append(
            Difference(
                outcome=outcome, list=name, name=self._title(record), field=field, project=ours, file=theirs
            )
        )

    def _title(self, record: Record | None) -> str:
        if isinstance(record, Named):
            return record.name
        if record is None or not record.key:
            return ""
        ends = [self._name(table, key) for table, key in cascade.references(record)]
        return f"{ends[1]} on {ends[0]} ({record.kind})" if isinstance(record, Effect) else " on ".join(ends)

    def _name(self, table: TableName, key: str) -> str:
        entry = self._draft.original(table).get(key)
        record = entry.record if entry else self._new.get(table, {}).get(key)
        return str(record.name) if record else key


def _flat(record: Record | None) -> dict[str, Any]:
    return paths.flat(Entry(0, record) if record else None)
