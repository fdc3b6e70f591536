"""What goes with a deleted record. It is part of the same change, so one undo brings it all back."""

from collections.abc import Iterator, Mapping, Set
from typing import Any, cast, get_args

from ddp_web.modelling import factors, paths
from ddp_web.modelling.draft import Draft
from ddp_web.modelling.snapshot import TableName
from riskcore.estimates.derived import Derived
from riskcore.model.items import (
    CommonCause,
    Effect,
    EventTree,
    Factor,
    Function,
    Impact,
    Mitigation,
    Record,
    Risk,
    Scenario,
)
from riskcore.model.numbers import NumberList
from riskcore.model.places import label, place_of
from riskcore.validation.errors import ModelError, Problem, quoted

# Fields that list items: their table, and the table of those items.
_LISTING: dict[str, tuple[TableName, TableName]] = {
    "needs": ("mitigations", "mitigations"),
    "selection": ("scenarios", "mitigations"),
    "entry_points": ("functions", "risks"),
}


def remove_dependents(draft: Draft, removed: Mapping[TableName, Set[str]]) -> None:
    tables: tuple[TableName, ...] = ("phases", "resources", "objectives", "risks", "mitigations")
    phases, resources, objectives, risks, mitigations = (removed.get(name, frozenset()) for name in tables)

    if removed.keys() & {"evidence", "factors"}:
        _drop_sources(draft, removed)
    if "factors" in removed:
        factors.remove_arrows(draft, removed["factors"])
    if risks:
        _release(draft, risks)
    if risks or objectives:
        for key, (_, impact) in list(draft.table("impacts").items()):
            if impact.risk in risks or impact.objective in objectives:
                draft.remove("impacts", key)
    if risks or mitigations:
        for key, (_, effect) in list(draft.table("effects").items()):
            if effect.risk in risks or effect.mitigation in mitigations:
                draft.remove("effects", key)
    for field, (name, listed) in _LISTING.items():
        gone = removed.get(listed, frozenset())
        for _, record in list(draft.table(name).values()) if gone else ():
            if not gone.isdisjoint(getattr(record, field)):
                left = tuple(key for key in getattr(record, field) if key not in gone)
                draft.put(name, record.model_copy(update={field: left}))
    if risks or phases or resources:
        for _, risk in list(draft.table("risks").values()):
            inputs = tuple(child for child in risk.inputs if child not in risks)
            repair = {
                phase: _without(costs, resources) for phase, costs in _without(risk.repair, phases).items()
            }
            if inputs != risk.inputs or repair != risk.repair:
                needed = risk.min and min(risk.min, len(inputs) or risk.min)
                changes = {"inputs": inputs, "min": needed, "repair": repair}
                draft.put("risks", Risk.model_validate(paths.merged(risk.model_dump(mode="json"), changes)))
    if phases or resources:
        for _, mitigation in list(draft.table("mitigations").values()):
            if mitigation.phase in phases:
                cause = f"still holds the mitigation {label(mitigation)}. Move it to another phase first."
                raise ModelError(Problem(f"Phase {quoted(mitigation.phase)}", cause))
            if not resources.isdisjoint(mitigation.costs):
                costs = _without(mitigation.costs, resources)
                draft.put(
                    "mitigations",
                    Mitigation.model_validate(
                        paths.merged(mitigation.model_dump(mode="json"), {"costs": costs})
                    ),
                )


def _drop_sources(draft: Draft, removed: Mapping[TableName, Set[str]]) -> None:
    """The numbers stay as they are."""
    for name in get_args(NumberList):
        for _, record in list(draft.table(name).values()):
            lost = {path for path, (table, key) in _leanings(record) if key in removed.get(table, ())}
            if lost:
                draft.put(name, record.model_copy(update={"sources": _without(record.sources, lost)}))


def _leanings(record: Record) -> Iterator[tuple[str, tuple[TableName, str]]]:
    for path, source in getattr(record, "sources", {}).items():
        if isinstance(source, Derived) and (item := source.leans_on()):
            yield path, cast(tuple[TableName, str], item)


def _release(draft: Draft, risks: Set[str]) -> None:
    """Dropping a pivot or a member unasked would quietly change what the rest means."""
    for _, group in draft.table("common_causes").values():
        if lost := risks & set(group.members):
            cause = f"still has the member {quoted(min(lost))}. Take it out of the group first."
            raise ModelError(Problem(place_of(group), cause))
    for _, tree in list(draft.table("event_trees").values()):
        if lost := risks & tree.tied_risks:
            cause = f"still rests on the risk {quoted(min(lost))}. Tie that event to another risk first."
            raise ModelError(Problem(place_of(tree), cause))
        sequences = tuple(
            s.model_copy(update={"end_state": None}) if s.end_state in risks else s for s in tree.sequences
        )
        if sequences != tree.sequences:
            draft.put("event_trees", tree.model_copy(update={"sequences": sequences}))


def references(record: Record) -> Iterator[tuple[TableName, str]]:
    yield from (item for _, item in _leanings(record))
    if isinstance(record, Impact):
        yield from (("risks", record.risk), ("objectives", record.objective))
    elif isinstance(record, Effect):
        yield from (("risks", record.risk), ("mitigations", record.mitigation))
    elif isinstance(record, Mitigation):
        yield from (("resources", resource) for resource in record.costs)
        yield from (("mitigations", needed) for needed in record.needs)
    elif isinstance(record, CommonCause):
        yield from (("risks", member) for member in record.members)
    elif isinstance(record, EventTree):
        yield from (("risks", risk) for risk in record.tied_risks)
        yield from (("risks", s.end_state) for s in record.sequences if s.end_state)
    elif isinstance(record, Function):
        yield from (("risks", risk) for risk in record.entry_points)
    elif isinstance(record, Factor):
        yield from (("factors", parent) for parent in record.parents)
    elif isinstance(record, Scenario):
        yield from (("mitigations", mitigation) for mitigation in record.selection)
    elif isinstance(record, Risk):
        yield from (("risks", child) for child in record.inputs)
        yield from (("phases", phase) for phase in record.repair)
        yield from (("resources", resource) for costs in record.repair.values() for resource in costs)


def _without(amounts: Mapping[str, Any], keys: Set[str]) -> dict[str, Any]:
    return {key: amount for key, amount in amounts.items() if key not in keys}
