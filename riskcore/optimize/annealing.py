"""Many annealing chains at once, one to a row of the batch."""

import numpy as np
from numpy.random import Generator

from riskcore.optimize.goal import Scores, Task
from riskcore.optimize.space import Numbers, Plans

_CHAINS = 192
_DRAWS = 6


def _log_value(task: Task, scores: Scores, pull: Numbers) -> Numbers:
    """As a log, so that one temperature suits any model and budget."""
    value = scores.value + (pull * scores.overflow if task.goal.aim == "attainment" else 0)
    logs: Numbers = np.log(value + (task.grain[task.resource] if task.goal.aim == "cost" else 1e-200))
    return logs


def _moved(task: Task, plans: Plans, random: Generator) -> Plans:
    """Each chain flips one mitigation and, mostly, one or two more the other way."""
    free, rows = task.space.free, np.arange(len(plans))
    drawn = free[random.integers(len(free), size=(len(plans), 1 + 2 * _DRAWS))]
    states, luck, moved = plans[rows[:, None], drawn], random.random(len(plans)), plans.copy()
    moved[rows, drawn[:, 0]] = ~states[:, 0]
    for start, chance in ((1, 0.6), (1 + _DRAWS, 0.15)):
        other = start + (states[:, start : start + _DRAWS] != states[:, :1]).argmax(axis=1)
        moving = rows[(luck < chance) & (states[rows, other] != states[:, 0])]
        moved[moving, drawn[moving, other[moving]]] = states[moving, 0]
    return task.space.mended(plans, moved) if task.space.has_rules else moved


def anneal(task: Task, random: Generator, steps: int) -> None:
    """Chains may step outside the limits, at a price that each adapts to stay near their edge."""
    space = task.space
    if not len(space.free):
        return
    count = min(_CHAINS, task.step)
    plans = np.repeat((space.least if task.best is None else task.best)[None], count, axis=0)
    plans[: count // 4] = space.least
    pull = random.choice([0.0, 0.02, 0.1, 0.4], count)
    heat = np.exp(random.uniform(np.log(0.003), np.log(0.15), count))
    cooling, fine = 0.01 ** (1 / steps), np.ones(count)
    scores = task.score(plans)
    value, overflow, excess = scores.value.copy(), scores.overflow.copy(), scores.excess.copy()
    for step in range(steps):
        tries = _moved(task, plans, random)
        scores = task.score(tries)
        fading = pull * max(0.02, 1 - 1.5 * step / steps)
        before = _log_value(task, scores._replace(value=value, overflow=overflow), fading)
        rise = _log_value(task, scores, fading) - before + fine * (scores.excess - excess)
        taken = rise <= heat * random.exponential(size=count)
        for held, new in (
            (plans, tries),
            (value, scores.value),
            (overflow, scores.overflow),
            (excess, scores.excess),
        ):
            held[taken] = new[taken]
        fine = np.clip(fine * np.where(excess > 0, 1.025, 0.93), 1e-3, 1e6)
        heat *= cooling
        if step % 25 == 24 and step > steps / 3:
            # The worst chains take up the plans of better ones.
            order = np.argsort(
                _log_value(task, scores._replace(value=value, overflow=overflow), pull.mean() * 0.1)
                + np.median(fine) * 2 * excess
            )
            worst, better = order[-(count // 5) :], random.choice(order[: count // 4], count // 5)
            for held in (plans, value, overflow, excess, fine):
                held[worst] = held[better]
