"""The rules that a selection should keep. They bind the optimiser; any selection can still be evaluated."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from riskcore.model.lists import Lists
from riskcore.validation.errors import quoted


def alternatives(model: Lists) -> dict[str, list[str]]:
    """The mitigations of each choice."""
    members = defaultdict(list)
    for mitigation in model.mitigations:
        for choice in mitigation.one_of:
            members[choice].append(mitigation.id)
    return members


def broken_by(selection: Collection[str], model: Lists) -> Iterator[str]:
    chosen = set(selection)

    def name(key: str) -> str:
        return quoted(model.mitigation_by_id[key].name)

    for key in selection:
        for needed in model.mitigation_by_id[key].needs:
            if needed not in chosen:
                why = "is excluded" if model.mitigation_by_id[needed].status == "excluded" else "is off"
                yield f"{name(key)} needs {name(needed)}, which {why}."
    for choice, members in alternatives(model).items():
        if len(both := [key for key in members if key in chosen]) > 1:
            yield f"{name(both[0])} and {name(both[1])} are both of {quoted(choice)}, which allows only one."
