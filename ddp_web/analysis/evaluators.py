"""One compiled model for each revision in use."""

import threading
from hashlib import sha256
from time import monotonic
from uuid import UUID
from weakref import WeakKeyDictionary

# The standard library's holds one lock for all instances in Python 3.11: a slow model would stall the rest.
from django.utils.functional import cached_property

from ddp_web import rooms
from ddp_web.modelling.snapshot import Snapshot
from riskcore import Evaluator, Model
from riskcore.evaluation import tracking
from riskcore.evaluation.evaluator import Selection
from riskcore.evaluation.results import Result

_NOT_COMPUTED_WITH = {"name", "folder", "owner", "notes", "selected", "state", "due", "nature", "at"}
_TELL_SECONDS = 0.7


class Analysis:
    def __init__(self, revision: int, model: Model) -> None:
        self.revision, self.model = revision, model
        self._evaluator: Evaluator | None = None
        self._compiling = threading.Lock()
        self.room: UUID | None = None  # the project whose pages hear how a slow tree is getting on

    @property
    def evaluator(self) -> Evaluator:
        with self._compiling:
            self._evaluator = self._evaluator or self._compile()
            return self._evaluator

    def _compile(self) -> Evaluator:
        started = told = monotonic()

        def tell(progress: float | None) -> None:
            nonlocal told
            if self.room and (progress is None or monotonic() >= told + _TELL_SECONDS):
                rooms.tell(self.room, {"type": "solving", "progress": progress})
                told = monotonic()

        try:
            return Evaluator(self.model, progress=tell)
        finally:
            if told > started:
                tell(None)

    @cached_property
    def plan(self) -> Result:
        return self.evaluator.evaluate()

    @cached_property
    def unmitigated(self) -> Result:
        return self.evaluator.unmitigated()

    @cached_property
    def digest(self) -> str:
        """Of all that decides what a selection gives, and whether it is allowed."""
        model = self.model
        records = [*model.objectives, *model.risks, *model.mitigations, *model.impacts, *model.effects]
        records += [*model.parameters, *model.common_causes, *model.event_trees, *model.evidence]
        records += model.factors
        lines = sorted(record.model_dump_json(exclude=_NOT_COMPUTED_WITH) for record in records)
        lines += [repr(model.header.mission_time)]
        lines += [item.id for item in (*model.phases, *model.resources)]
        return sha256("\n".join(lines).encode()).hexdigest()

    def evaluate(self, selection: Selection) -> Result:
        if selection == "done":
            return tracking.done_result(self.evaluator)
        is_plan = selection is None or selection == self.plan["selection"]
        return self.plan if is_plan else self.evaluator.evaluate(selection)


# Each lasts as long as its snapshot is remembered.
_analyses: WeakKeyDictionary[Snapshot, Analysis] = WeakKeyDictionary()


def analysis_of(snapshot: Snapshot, room: UUID | None = None) -> Analysis:
    analysis = _analyses.setdefault(snapshot, Analysis(snapshot.revision, snapshot.model))
    analysis.room = room or analysis.room
    return analysis
