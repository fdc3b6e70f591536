"""What a search reports. Every plan in it has been evaluated afresh by the engine."""

from typing_extensions import TypedDict

from riskcore.optimize.goal import ROUNDING, Task
from riskcore.optimize.proof import TOLERANCE, allowance
from riskcore.optimize.space import Plans


class Proof(TypedDict):
    optimal: bool  # proved to be within 0.01 % of the best possible
    gap: float | None  # how far from the best possible it can be, as a share; null if that is not known
    upper_bound: float | None  # on attainment, where that is the aim
    lower_bound: float | None  # on the loss or the cost, where that is


class Plan(Proof):
    selection: list[str]
    attainment: float
    attainment_share: float
    loss: float
    cost: dict[str, float]


class Saving(TypedDict):
    objective: str
    attainment: float  # the objective's own, in the plan
    attributed_cost: float
    saving: float
    plan: Plan


class Findings(TypedDict):
    plans: list[Plan]  # the best one, or the frontier by rising cost
    knee: int | None
    alternatives: list[Plan]
    good_plans: int
    shares: dict[str, float]  # of the good plans, those that have each mitigation
    savings: list[Saving]
    other_spending: float  # of the current plan, what no saving's row accounts for


def nothing() -> Findings:
    return Findings(
        plans=[], knee=None, alternatives=[], good_plans=0, shares={}, savings=[], other_spending=0
    )


def described(task: Task, plan: Plans, least: float | None = None) -> Plan:
    """`least` bounds the task's value from below."""
    result, aim = task.space.evaluator.evaluate(task.space.ids(plan)), task.goal.aim
    proof = Proof(optimal=False, gap=None, upper_bound=None, lower_bound=None)
    # The best plan for a tree's upper bound need not be the best for the tree.
    if least is not None and result["exact"]:
        cost = list(result["cost"].values())[task.resource]
        value = {"attainment": task.total - result["attainment"], "loss": result["loss"], "cost": cost}[aim]
        proof["optimal"], least = value - least <= allowance(task, value), min(least, value)
        least = value if value - least <= ROUNDING * value else least
        if aim == "attainment":
            bound = proof["upper_bound"] = result["attainment"] + (value - least)
        else:
            bound, proof["lower_bound"] = value, least
        proof["gap"] = min((value - least) / (bound or 1), TOLERANCE if proof["optimal"] else 1)
    return Plan(
        selection=result["selection"],
        attainment=result["attainment"],
        attainment_share=result["attainment_share"],
        loss=result["loss"],
        cost=result["cost"],
        **proof,
    )


def standing(plan: Proof) -> str:
    if plan["optimal"]:
        return "proved best"
    # Rounded up, since it is a promise.
    gap = plan["gap"]
    return (
        "best found"
        if gap is None or gap > 0.5
        else f"within {-(-gap * 1e4 // 1) / 100:g} % of the best possible"
    )
