"""Walks over gates. None recurses, since a tree may be thousands of gates deep."""

from collections.abc import Iterable, Mapping, Sequence

Inputs = Mapping[str, Sequence[str]]  # gates only: whatever is absent is a basic event


class CycleError(Exception):
    def __init__(self, path: list[str]) -> None:
        self.path = path


def inputs_first(inputs: Inputs, roots: Iterable[str]) -> list[str]:
    """Every risk at or below `roots`, depth first, each after all its inputs."""
    done: dict[str, None] = {}
    for root in roots:
        path = {root: iter(inputs.get(root, ()))}
        while path:
            risk = next(reversed(path))
            child = next((child for child in path[risk] if child not in done), None)
            if child is None:
                done[path.popitem()[0]] = None
            elif child in path:
                trail = list(path)
                raise CycleError([*trail[trail.index(child) :], child])
            else:
                path[child] = iter(inputs.get(child, ()))
    return list(done)


def heights(inputs: Inputs) -> dict[str, int]:
    """A basic event has height 0, and a gate one more than its highest input."""
    height: dict[str, int] = {}
    for risk in inputs_first(inputs, inputs):
        height[risk] = 1 + max((height[child] for child in inputs[risk]), default=0) if risk in inputs else 0
    return height
