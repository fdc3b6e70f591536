"""A slow, literal evaluator to hold the engine against. It shares no code with `riskcore`.

It enumerates every state of the basic events, follows a detection down every path, and finds roots by
bisection, all in decimals, which neither underflow nor round where floats do.
"""

from decimal import Decimal, localcontext
from itertools import product
from math import prod

ZERO, ONE = Decimal(0), Decimal(1)
DIGITS = 60


def at_least(needed, likelihoods):
    """The chance that `needed` or more of some independent events occur."""
    exactly, enough = [ONE] + [ZERO] * (needed - 1), ZERO
    for p in likelihoods:
        enough += exactly[-1] * p
        exactly = [same * (1 - p) + fewer * p for same, fewer in zip(exactly, [ZERO, *exactly], strict=False)]
    return enough


def input_factor(needed, likelihoods, escape):
    """The k by which every input must shrink for a gate that needs `needed` of them to shrink by `escape`."""
    with localcontext(prec=DIGITS):
        escape, likelihoods = Decimal(escape), [Decimal(p) for p in likelihoods]
        if escape in (0, 1):
            return escape
        whole = at_least(needed, likelihoods)
        if whole == 0 or needed == len(likelihoods):
            return escape ** (ONE / needed)
        low, high = Decimal("1e-400"), ONE
        for _ in range(64):
            middle = (low * high).sqrt()
            if at_least(needed, [middle * p for p in likelihoods]) < escape * whole:
                low = middle
            else:
                high = middle
        return high


class Trees:
    def __init__(self, risks):
        self.risks = {risk["id"]: risk for risk in risks}
        self.events = [risk["id"] for risk in risks if not risk.get("gate")]
        self.states = []
        for values in product([False, True], repeat=len(self.events)):
            state = dict(zip(self.events, values, strict=True))
            self.states.append({risk: self.occurs(risk, state) for risk in self.risks})

    def inputs(self, risk):
        return self.risks[risk].get("inputs", [])

    def needed(self, gate):
        kind = self.risks[gate]["gate"]
        return {"and": len(self.inputs(gate)), "or": 1, "atleast": self.risks[gate].get("min")}[kind]

    def height(self, risk):
        return 0 if risk in self.events else 1 + max(map(self.height, self.inputs(risk)), default=0)

    def occurs(self, risk, state):
        if risk in state:
            return state[risk]
        if not self.inputs(risk):
            return False
        count = sum(self.occurs(child, state) for child in self.inputs(risk))
        if self.risks[risk]["gate"] == "not":
            return count == 0
        if self.risks[risk]["gate"] == "xor":
            return count % 2 == 1
        return count >= self.needed(risk)

    def likelihoods(self, basic):
        totals = dict.fromkeys(self.risks, ZERO)
        for state in self.states:
            chance = prod(basic[event] if state[event] else 1 - basic[event] for event in self.events)
            for risk in self.risks:
                totals[risk] += chance * state[risk]
        return {risk: min(ONE, total) for risk, total in totals.items()} | basic

    def paths(self, risk, escape, likelihoods):
        """A basic event and its factor, once for each path that reaches it."""
        if risk in self.events:
            yield risk, escape
        elif inputs := self.inputs(risk):
            factor = input_factor(self.needed(risk), [likelihoods[child] for child in inputs], escape)
            for child in inputs:
                yield from self.paths(child, factor, likelihoods)

    def detected(self, basic, escapes):
        for height in sorted({self.height(risk) for risk in escapes}):
            likelihoods = self.likelihoods(basic)
            for risk, escape in escapes.items():
                if self.height(risk) == height:
                    reached = list(self.paths(risk, escape, likelihoods))
                    basic = {
                        event: p * min((factor for end, factor in reached if end == event), default=ONE)
                        for event, p in basic.items()
                    }
        return basic


def evaluate(model, selection):
    """The result for the data of a model file and some mitigation ids."""
    with localcontext(prec=DIGITS):
        return _floats(_evaluate(model, selection))


def _evaluate(model, selection):
    phases = [phase if isinstance(phase, str) else phase["id"] for phase in model.get("phases", ["project"])]
    resources = [resource["id"] for resource in model.get("resources", [{"id": "cost"}])]
    weights = {item["id"]: Decimal(item.get("weight", 1)) for item in model.get("objectives", [])}
    trees = Trees(model.get("risks", []))
    on = {
        item["id"]: item
        for item in model.get("mitigations", [])
        if item.get("status") == "required" or (item["id"] in selection and item.get("status") != "excluded")
    }

    def effects(kind, phase=None):
        for effect in model.get("effects", []):
            mitigation = on.get(effect["mitigation"])
            if mitigation is None or effect.get("kind", mitigation.get("kind", "prevention")) != kind:
                continue
            if phase in (None, mitigation.get("phase", phases[0])):
                yield effect["risk"], Decimal(effect["value"])

    stated = {event: trees.risks[event].get("likelihood") for event in trees.events}
    basic = {event: ONE if p is None else Decimal(p) for event, p in stated.items()}
    repairs = dict.fromkeys(resources, ZERO)
    for phase in phases:
        for event, value in effects("induction", phase):
            basic[event] = min(ONE, basic[event] + value)
        for event, value in effects("prevention", phase):
            basic[event] *= 1 - value
        escapes = {}
        for risk, value in effects("detection", phase):
            escapes[risk] = escapes.get(risk, ONE) * (1 - value)
        after = trees.detected(basic, escapes)
        for event in trees.events:
            for resource, cost in trees.risks[event].get("repair", {}).get(phase, {}).items():
                repairs[resource] += (basic[event] - after[event]) * Decimal(cost)
        basic = after

    likelihoods = trees.likelihoods(basic)
    severity = dict.fromkeys(trees.risks, ONE)
    for risk, value in effects("alleviation"):
        severity[risk] *= 1 - value
    for risk, value in effects("aggravation"):
        severity[risk] *= value
    at_risk, losses = dict.fromkeys(weights, ZERO), dict.fromkeys(trees.risks, ZERO)
    for impact in model.get("impacts", []):
        share = likelihoods[impact["risk"]] * severity[impact["risk"]] * Decimal(impact["value"])
        at_risk[impact["objective"]] += share
        losses[impact["risk"]] += share * weights[impact["objective"]]
    attained = {objective: 1 - min(ONE, share) for objective, share in at_risk.items()}
    return {
        "attainment": sum(weights[objective] * attained[objective] for objective in weights),
        "loss": sum(losses.values()),
        "cost": {
            resource: repair + sum(Decimal(item.get("costs", {}).get(resource, 0)) for item in on.values())
            for resource, repair in repairs.items()
        },
        "repair_cost": repairs,
        "objectives": {o: {"at_risk": at_risk[o], "attainment": attained[o]} for o in weights},
        "risks": {risk: {"likelihood": likelihoods[risk], "loss": losses[risk]} for risk in trees.risks},
    }


def _floats(value):
    return {key: _floats(inner) for key, inner in value.items()} if isinstance(value, dict) else float(value)
