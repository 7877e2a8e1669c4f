"""Which of two scored plans is the better, by more than rounding."""

import math
from collections.abc import Iterable, Sequence

from vcms_api.data.plan import Plan
from vcms_api.plugin.goal import Objective


def leads(plan: Plan, other: Plan, objectives: Sequence[Objective]) -> list[bool]:
    """For each objective in which they differ: whether `plan` is the better."""
    pairs = ((own, plan.objectives[own.name], other.objectives[own.name]) for own in objectives)
    return [own.beats(a, b) for own, a, b in pairs if not math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)]


def dominates(plan: Plan, other: Plan, objectives: Sequence[Objective]) -> bool:
    return set(leads(plan, other, objectives)) == {True}


def unbeaten(plans: Iterable[Plan], objectives: Sequence[Objective]) -> list[Plan]:
    """Those that no other dominates, none twice, in the order of their objectives."""
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: [own.loss.value(plan.objectives) for own in objectives]):
        if all(any(leads(plan, earlier, objectives)) for earlier in kept):
            kept = [*(earlier for earlier in kept if not dominates(plan, earlier, objectives)), plan]
    return kept
