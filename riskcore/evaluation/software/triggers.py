"""The conditions under which each software event matters: the rest of its class C cut sets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from math import fsum, prod

from riskcore.evaluation.software.classes import trigger_sums, triggered
from riskcore.logic.cut_sets.family import Family, Sieve, Steps
from riskcore.logic.cut_sets.ranking import likeliest

# For one outcome. What is not told apart still counts, as one sum.
MOST_SETS, MOST_EVENTS = 50, 100
_MOST_COMPARED = 200


@dataclass
class Triggers:
    chances: dict[frozenset[str], float] = field(default_factory=dict)
    outcomes: dict[frozenset[str], dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    unlisted: float = 0.0
    is_whole: bool = True

    def likeliest_first(self) -> list[frozenset[str]]:
        return sorted(self.chances, key=lambda each: (-self.chances[each], len(each), sorted(each)))

    def chance_of_any(self) -> float:
        """Their sum, so never too low. A trigger that holds another adds nothing to it."""
        triggers = self.likeliest_first()
        first = triggers[:_MOST_COMPARED]
        least = (self.chances[each] for each in triggers if not any(other < each for other in first))
        return min(1.0, fsum(least) + self.unlisted)


def gather(
    found: defaultdict[str, Triggers],
    outcome: str,
    family: Family,
    members: Mapping[str, Sequence[str]],
    likelihoods: Mapping[str, float],
) -> Steps[None]:
    """Adds those of one outcome. `members` has the basic events behind each software event of the family."""
    software = frozenset(members)
    sizes = trigger_sums(family, software, dict.fromkeys(family.events, 1), 1)
    yield 0.0
    sums = trigger_sums(family, software, likelihoods, 1.0)
    weights = {event: 1.0 if event in software else likelihoods[event] for event in family.events}
    events = sorted((event for event in sizes if sizes[event]), key=lambda event: (-sums[event], event))
    for place, event in enumerate(events):
        yield place / len(events)
        sets = triggered(likeliest(family, weights, Sieve(any_of=[event]), 0), software)
        most = min(MOST_SETS, sizes[event]) if place < MOST_EVENTS else 0
        triggers = [frozenset(each) - software for each in islice(sets, most)]
        chances = [prod(weights[each] for each in sorted(trigger)) for trigger in triggers]
        for member in members[event]:
            own = found[member]
            own.chances.update(zip(triggers, chances, strict=True))
            for trigger in triggers:
                own.outcomes[trigger][outcome] = None
            if len(triggers) < sizes[event]:
                # The other way round, min() would keep the NaN of a sum that overflowed.
                own.unlisted += max(0.0, min(1.0, sums[event] - fsum(chances)))
                own.is_whole = False
            own.is_whole &= not family.order_limit
