"""Analyses too long for a request. Asking again for the same one finds it, running or finished."""

from abc import abstractmethod
from collections.abc import Generator
from datetime import timedelta
from hashlib import sha256
from time import monotonic
from typing import Any, ClassVar
from uuid import UUID

import orjson
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from ddp_web import long_jobs
from ddp_web.accounts.models import User
from ddp_web.accounts.turns import take_turn
from ddp_web.analysis.evaluators import Analysis, analysis_of
from ddp_web.analysis.models import Study
from ddp_web.api.views import Body
from ddp_web.modelling import reading
from ddp_web.projects.models import Project

TASK = "ddp.study"
MOST_UNFINISHED, MOST_KEPT = 3, 30
_UNFINISHED = ("queued", "running")
_LOOK_SECONDS = 0.3
_STILL_WANTED = timedelta(seconds=3)  # pages ask every second

Work = Generator[float, None, Any]  # yields the share that is done, and returns the findings


class Question(Body):
    """A kind of study."""

    kinds: ClassVar[dict[str, type["Question"]]] = {}

    @abstractmethod
    def basis(self, analysis: Analysis) -> Any:
        """Checks the request, and gives what the findings depend on besides the model's numbers."""

    @abstractmethod
    def work(self, analysis: Analysis) -> Work: ...

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        Question.kinds[cls.__name__] = cls


def _key(question: Question, analysis: Analysis) -> str:
    parts = [type(question).__name__, analysis.digest, question.basis(analysis)]
    return sha256(orjson.dumps(parts, option=orjson.OPT_SORT_KEYS)).hexdigest()


def ask(*, user: User, project: Project, question: Question, analysis: Analysis, again: bool) -> Study:
    """Any member may, since a study changes nothing. One that stopped or failed starts over with `again`."""
    own, now = project.studies.filter(key=(key := _key(question, analysis))), timezone.now()
    if (study := own.first()) and (
        study.state in (*_UNFINISHED, "done") or not (again or study.state == "dropped")
    ):
        if study.state in _UNFINISHED and study.asked_at < now - _STILL_WANTED / 2:
            own.update(asked_at=now)
        return study
    with transaction.atomic():
        take_turn(user)
        # Someone who flips switches wants the latest answer, so their earlier questions make way.
        unfinished = Study.objects.filter(user=user, state__in=_UNFINISHED)
        surplus = list(unfinished.order_by("-asked_at").values_list("pk", flat=True)[MOST_UNFINISHED - 1 :])
        unfinished.filter(pk__in=surplus, asked_at__lt=now - _STILL_WANTED).update(state="dropped")
        if unfinished.count() >= MOST_UNFINISHED:
            return Study(state="queued")  # not stored: it begins when it is asked for again and there is room
        old = (
            project.studies.exclude(state__in=_UNFINISHED).exclude(key=key).order_by("-asked_at")[MOST_KEPT:]
        )
        Study.objects.filter(pk__in=list(old.values_list("pk", flat=True))).delete()
        own.exclude(state__in=(*_UNFINISHED, "done")).delete()
        fields = {"user": user, "kind": type(question).__name__, "request": question.model_dump(mode="json")}
        study, is_new = project.studies.get_or_create(key=key, defaults=fields)
        if is_new:
            transaction.on_commit(lambda: long_jobs.send(TASK, str(study.pk)))
    return study


def stop(*, project: Project, question: Question, analysis: Analysis) -> Study | None:
    own = project.studies.filter(key=_key(question, analysis))
    own.filter(state__in=_UNFINISHED).update(state="stopped")
    return own.first()


def run(study_id: UUID) -> None:
    """Safe to send twice: only one worker can take it."""
    if not Study.objects.filter(pk=study_id, state="queued").update(
        state="running", touched_at=timezone.now()
    ):
        return
    running = Study.objects.filter(pk=study_id, state="running")
    with long_jobs.carried_out(running, "study"):
        study = Study.objects.select_related("project").get(pk=study_id)
        question = Question.kinds[study.kind].model_validate(study.request)
        analysis = analysis_of(reading.current(study.project), study.project.pk)
        if _key(question, analysis) == study.key:
            _carry_out(question.work(analysis), running)
        else:
            running.update(state="dropped")  # the model has moved on


def _carry_out(work: Work, running: QuerySet[Study]) -> None:
    next_look = monotonic() + _LOOK_SECONDS
    try:
        while True:
            progress = next(work)
            if monotonic() > next_look:
                if not running.update(progress=progress, touched_at=timezone.now()):
                    return work.close()
                next_look = monotonic() + _LOOK_SECONDS
    except StopIteration as end:
        running.update(state="done", progress=1, findings=orjson.dumps(end.value).decode())


def sweep() -> None:
    long_jobs.send_overdue(TASK, Study.objects.filter(state="queued"))
    # Whoever still wants one whose worker died asks again, and so starts it afresh.
    long_jobs.end_silent(Study.objects.filter(state="running"), state="dropped")
