"""The model as a whole."""

from dataclasses import dataclass
from functools import cached_property

from riskcore.model import gaps, rules
from riskcore.model.lists import Lists
from riskcore.validation.errors import Problem


@dataclass(frozen=True, repr=False)
class Model(Lists):
    """A valid model, which cannot change. `riskcore.load` and `riskcore.from_dict` make one."""

    def __post_init__(self) -> None:
        rules.check(self)

    def __repr__(self) -> str:
        sizes = f"{len(self.objectives)} objectives, {len(self.risks)} risks"
        return f"<Model {self.name!r}: {sizes}, {len(self.mitigations)} mitigations>"

    @property
    def name(self) -> str:
        return self.header.name

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        """What is unfinished, but does not stop an evaluation."""
        return tuple(gap.problem for gap in gaps.find(self) if gap.kind in gaps.WARNINGS)
