"""The mixed-integer program. It never overstates a plan's risk or cost, so it bounds the true optimum."""

from collections import defaultdict
from collections.abc import Mapping
from math import exp, log

import numpy as np
from highspy import Highs, HighsModelStatus, HighsVarType
from numpy.typing import ArrayLike

from riskcore.optimize.exposures import Exposure, Table
from riskcore.optimize.goal import Task
from riskcore.optimize.space import Plans

Sum = dict[int, float]  # a coefficient for each variable

_DEPTH = 16.0  # no tangent lies further under an exposure's largest log
_SPACING = 0.5
_NEGLIGIBLE = 1e-8
_SETTLED = (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt)


class Program:
    def __init__(self, task: Task, tables: list[Table], exposures: list[Exposure], unit: float) -> None:
        """The objective is the task's value in `unit`s, which should be about as large as it is."""
        self._task, self._tables, self._unit = task, tables, unit
        self._highs = Highs()
        self._highs.silent()
        self._upper: list[float] = []
        self._touched: set[tuple[str, int]] = set()
        self.found: list[Plans] = []
        space = task.space
        for free, on in zip(space.is_free, space.least, strict=True):
            self._variable(float(free or on), lower=float(on), whole=True)
        self._one = self._variable(1, lower=1)
        self._entries = [self._entries_of(table) for table in tables]
        self._curved = [(e, self._variable(1), top) for e in exposures if e.terms and (top := _top(e)) > 0]
        for needing, needed in space.needs:
            self._at_most({needing: 1, needed: -1}, 0)
        for row in range(space.choices.shape[0]):
            self._at_most(dict.fromkeys(space.choices[[row]].indices, 1), 1)
        self._state_goal(exposures)
        for curved in self._curved:
            task.clock.check()
            lowest = log(max(curved[0].values.min() / curved[2], 1e-300)) + sum(
                min(t, 0) for t in curved[0].terms.values()
            )
            for depth in np.arange(0, max(lowest, -_DEPTH / 2) - _SPACING, -_SPACING):
                self._tangent(*curved, depth)
                task.clock.check()
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(task.clock.is_up()))
        self._highs.cbMipImprovingSolution.subscribe(lambda event: self._keep(event.data_out.mip_solution))

    def bound(self, gap: float, seed: int) -> tuple[float, bool]:
        """The least value that any plan can have, to within `gap`, and whether the solver finished."""
        highs, best = self._highs, self._task.best
        options = {"time_limit": self._task.clock.left, "mip_abs_gap": gap / self._unit, "mip_rel_gap": 0.0}
        for name, value in (
            options | {"random_seed": seed % 2**31, "mip_feasibility_tolerance": 1e-8}
        ).items():
            highs.setOptionValue(name, value)
        if best is not None:
            highs.setSolution(len(best), np.arange(len(best), dtype=np.int32), best.astype(float))
        highs.run()
        status = highs.getModelStatus()
        if status == HighsModelStatus.kInfeasible:
            return np.inf, True
        if status == HighsModelStatus.kOptimal:
            self._keep(highs.getSolution().col_value)
        least = highs.getInfo().mip_dual_bound * self._unit if status in _SETTLED else 0.0
        return max(0.0, least), status == HighsModelStatus.kOptimal

    def touch(self, plan: Plans) -> bool:
        """Makes the program exact at a plan. Returns whether it was not so already."""
        before = len(self._touched)
        for exposure, variable, top in self._curved:
            entry = sum(
                int(plan[column]) << bit
                for bit, column in enumerate(self._tables[exposure.table].mitigations)
            )
            if exposure.values[entry] > 0:
                depth = log(exposure.values[entry] / top) + sum(
                    t for column, t in exposure.terms.items() if plan[column]
                )
                self._tangent(exposure, variable, top, max(depth, -_DEPTH))
        return len(self._touched) > before

    def rule_out(self, plan: Plans) -> None:
        free = self._task.space.free
        self._at_most({column: 1 if plan[column] else -1 for column in free.tolist()}, plan[free].sum() - 1)

    def _keep(self, values: ArrayLike) -> None:
        self.found.append(np.array(values)[: self._task.space.size] > 0.5)

    def _variable(self, upper: float, *, lower: float = 0.0, whole: bool = False) -> int:
        self._highs.addVar(lower, upper)
        if whole:
            self._highs.changeColIntegrality(len(self._upper), HighsVarType.kInteger)
        self._upper.append(upper)
        return len(self._upper) - 1

    def _at_most(self, terms: Mapping[int, float], most: float, least: float = -np.inf) -> None:
        """The solver would drop a tiny coefficient, so it is dropped here, in a way that keeps every plan."""
        kept = {variable: value for variable, value in terms.items() if abs(value) >= _NEGLIGIBLE}
        most -= sum(value * self._upper[v] for v, value in terms.items() if -_NEGLIGIBLE < value < 0)
        self._highs.addRow(
            least, most, len(kept), np.array(list(kept), np.int32), np.array(list(kept.values()), float)
        )

    def _entries_of(self, table: Table) -> list[int]:
        """A variable for each entry. Whole values of the mitigations leave just one of them at 1."""
        if not table.mitigations:
            return [self._one]
        self._task.clock.check()
        count = 2 ** len(table.mitigations)
        entries = list(range(len(self._upper), len(self._upper) + count))
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._upper += [1.0] * count
        self._at_most(dict.fromkeys(entries, 1), 1, 1)
        for bit, column in enumerate(table.mitigations):
            self._at_most({column: -1, **{v: 1 for n, v in enumerate(entries) if n >> bit & 1}}, 0, 0)
        return entries

    def _tangent(self, exposure: Exposure, variable: int, top: float, depth: float) -> None:
        """exp lies above its tangents. The variable is the exposure as a share of `top`."""
        if (key := (exposure.risk, round(depth * 1e4))) in self._touched:
            return
        self._touched.add(key)
        # Any term this steep takes the tangent below 0 by itself, so a steeper one would only weaken it.
        steepest = depth - 1
        rising = sum(max(term, 0) for term in exposure.terms.values())
        logs = np.maximum(np.log(np.maximum(exposure.values / top, 1e-300)), steepest - rising)
        terms = {column: max(term, steepest) for column, term in exposure.terms.items()}
        terms |= dict(zip(self._entries[exposure.table], logs, strict=True))
        self._at_most({**terms, variable: -exp(-depth)}, depth - 1)

    def _state_goal(self, exposures: list[Exposure]) -> None:
        task, model = self._task, self._task.space.model
        sums = {
            e.risk: dict(zip(self._entries[e.table], e.values, strict=True)) for e in exposures if not e.terms
        }
        sums |= {exposure.risk: {variable: top} for exposure, variable, top in self._curved}
        tops = {exposure.risk: _top(exposure) for exposure in exposures}
        at_risk = defaultdict[str, Sum](lambda: defaultdict(float))
        most = defaultdict[str, float](float)
        for impact in (impact for impact in model.impacts if impact.risk in sums):
            most[impact.objective] += impact.value * tops[impact.risk]
            for variable, value in sums[impact.risk].items():
                at_risk[impact.objective][variable] += impact.value * value

        shortfall, loss = defaultdict[int, float](float), defaultdict[int, float](float)
        for objective, weight, ceiling in zip(model.objectives, task.weights, task.most_at_risk, strict=True):
            own, largest = at_risk[objective.id], most[objective.id]
            if ceiling < largest:
                self._scaled_limit(own, ceiling)
            capped = own
            if largest > 1 and ceiling > 1 and weight and (task.goal.aim == "attainment" or task.goal.target):
                lost, given_up = self._variable(1), self._variable(1, whole=True)
                self._at_most({**own, lost: -1, given_up: 1 - largest}, 0)
                self._at_most({given_up: 1, lost: -1}, 0)
                capped = {lost: 1}
            for total, terms in ((loss, own), (shortfall, capped)):
                for variable, value in terms.items():
                    total[variable] += weight * value
        if task.goal.target:
            self._scaled_limit(shortfall, task.most_shortfall)
        for resource in np.flatnonzero(np.isfinite(task.budget)).tolist():
            self._scaled_limit(self._cost(resource), task.budget[resource])
        value = {"attainment": shortfall, "loss": loss, "cost": self._cost(task.resource)}[task.goal.aim]
        costs = np.minimum(np.array(list(value.values()), float) / self._unit, 1e12)
        self._highs.changeColsCost(len(value), np.array(list(value), np.int32), costs)

    def _scaled_limit(self, terms: Sum, most: float) -> None:
        """Its terms are all 0 or more, so lowering a huge one only lets more plans in."""
        scale = most or max(terms.values(), default=1) or 1
        self._at_most({v: min(value / scale, 1e9) for v, value in terms.items()}, most / scale + 1e-11)

    def _cost(self, resource: int) -> Sum:
        cost = defaultdict(float, enumerate(self._task.space.costs[:, resource]))
        for table, entries in zip(self._tables, self._entries, strict=True):
            for variable, value in zip(entries, table.repair_cost[resource], strict=True):
                cost[variable] += value
        return cost


def _top(exposure: Exposure) -> float:
    return float(exposure.values.max() * exp(sum(max(term, 0) for term in exposure.terms.values())))
