"""What every kind of evidence offers."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from riskcore.estimates.source import Source, Stated
from riskcore.validation.errors import quoted, suggestion

WHOLE = ""


class Use(NamedTuple):
    """A call on one part of an item of evidence. Parts of one item share their draws, by its id."""

    id: str
    name: str
    part: str
    mission_time: float


class Data(Stated):
    @abstractmethod
    def parts(self) -> Mapping[str, str]:
        """The name of each probability that it estimates, by id. `WHOLE` is the main one."""

    @abstractmethod
    def estimate(self, use: Use) -> Source:
        """Raises `ValueError`, with the reason, if the data give no number."""

    def source(self, use: Use) -> Source:
        if use.part not in (parts := self.parts()):
            hint = suggestion(use.part, parts)
            raise ValueError(f"the evidence {quoted(use.name)} has no part {quoted(use.part)}.{hint}")
        try:
            return self.estimate(use)
        except ValueError as error:
            raise ValueError(f"the evidence {quoted(use.name)} gives no number: {error}") from None
