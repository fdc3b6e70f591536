"""Where the fields of a record name other items."""

from collections.abc import Callable
from typing import Any

from riskcore.estimates.formulas.syntax import Node, parse, text_of
from riskcore.model.items import ListName

Renamer = Callable[[ListName, str], str]

# A field holds ids of one list, wherever in a record it stands.
_IDS: dict[str, ListName] = {
    **dict.fromkeys(("inputs", "members", "entry_points", "initiator", "risk", "end_state"), "risks"),
    **dict.fromkeys(("needs", "mitigation"), "mitigations"),
    **dict.fromkeys(("parents", "factor"), "factors"),
    "objective": "objectives",
    "evidence": "evidence",
    "phase": "phases",
}
_NESTED = ("pivots", "sequences", "steps", "judgements")
# A panel stays with its project. The estimate and its basis come.
_PANEL = ("panel", "round", "question")


def rewritten(fields: dict[str, Any], new_id: Renamer) -> dict[str, Any]:
    """A record's fields, with each id of another item passed through `new_id`."""
    return {field: _value(field, value, new_id) for field, value in fields.items() if field not in _PANEL}


def _value(field: str, value: Any, new_id: Renamer) -> Any:
    if not value:
        return value
    if name := _IDS.get(field):
        return new_id(name, value) if isinstance(value, str) else [new_id(name, key) for key in value]
    if field in _NESTED:
        return [rewritten(part, new_id) for part in value]
    if field == "source":
        return rewritten(value, new_id)
    if field == "costs":
        return {new_id("resources", key): amount for key, amount in value.items()}
    if field == "repair":
        return {new_id("phases", key): _value("costs", costs, new_id) for key, costs in value.items()}
    if field == "sources":
        return {_path(path, new_id): rewritten(source, new_id) for path, source in value.items()}
    if field == "formula":
        root = parse(value).root
        return value if (renamed := _formula(root, new_id)) == root else text_of(renamed)
    return value


def _path(path: str, new_id: Renamer) -> str:
    field, *keys = path.split("/")
    lists: tuple[ListName, ...] = ("phases", "resources") if field == "repair" else ("resources",)
    return "/".join([field, *map(new_id, lists, keys)])


def _formula(node: Node, new_id: Renamer) -> Node:
    if node.kind == "parameter":
        return node._replace(name=new_id("parameters", node.name))
    return node._replace(arguments=tuple(_formula(argument, new_id) for argument in node.arguments))
