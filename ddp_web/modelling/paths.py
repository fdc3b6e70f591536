"""Fields by path, such as `costs/mass` or `repair/test/cost`: the grain at which edits merge."""

import copy
from collections.abc import Mapping
from typing import Any

from ddp_web.modelling.snapshot import Entry
from riskcore.model.errors import ModelError, Problem, quoted

_DEPTH = {"costs": 2, "repair": 3}


def flat(entry: Entry | None) -> dict[str, Any]:
    return {} if entry is None else flattened(entry.record.model_dump(mode="json"))


def flattened(fields: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    leaves = {}
    for field, value in fields.items():
        if isinstance(value, dict):
            leaves.update(flattened(value, f"{prefix}{field}/"))
        else:
            leaves[prefix + field] = value
    return leaves


def differing(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    return [path for path in {**before, **after} if before.get(path) != after.get(path)]


def merged(fields: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A plain field is replaced whole. A path sets one amount, or with null removes it."""
    result = dict(fields)
    for path, value in changes.items():
        field, *steps = path.split("/")
        if not steps:
            result[field] = value
            continue
        node = result[field] = copy.deepcopy(result.get(field, {}))
        for step in steps[:-1]:
            node = node.setdefault(step, {}) if isinstance(node, dict) else None
        if len(steps) + 1 != _DEPTH.get(field) or not isinstance(node, dict):
            cause = 'is not a path. The paths are "costs/RESOURCE" and "repair/PHASE/RESOURCE".'
            raise ModelError(Problem(f"The field {quoted(path)}", cause))
        if value is None:
            node.pop(steps[-1], None)
        else:
            node[steps[-1]] = value
    return result
