"""Which of several plans are worth showing."""

import math
from collections.abc import Iterable, Sequence

from vcms_api import Objective, Outcome


def losses(outcome: Outcome, objectives: Sequence[Objective]) -> tuple[float, ...]:
    """Gives a plan's value in each objective, as something to minimise."""
    return tuple(objective.loss.value(outcome.plan.objectives) for objective in objectives)


def is_below(one: float, other: float) -> bool:
    """Tells whether one number is below another by more than rounding."""
    return one < other and not math.isclose(one, other, rel_tol=1e-8, abs_tol=1e-8)


def covers(one: Outcome, other: Outcome, objectives: Sequence[Objective]) -> bool:
    """Tells whether one plan is at least as good as the other in every objective."""
    return not any(map(is_below, losses(other, objectives), losses(one, objectives)))


def distinct(outcomes: Iterable[Outcome], objectives: Sequence[Objective]) -> list[Outcome]:
    """Gives the outcomes that no other beats, none twice, in the order given."""
    kept: list[Outcome] = []
    for outcome in outcomes:
        if not any(covers(earlier, outcome, objectives) for earlier in kept):
            kept = [*(earlier for earlier in kept if not covers(outcome, earlier, objectives)), outcome]
    return kept
