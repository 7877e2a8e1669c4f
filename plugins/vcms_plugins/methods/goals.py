"""What the methods share: goals in turn, and the time for each."""

from collections.abc import Sequence
from dataclasses import replace

from vcms_api import Goal, Linear, Objective, Outcome, Plan, Study

Terms = tuple[Linear, ...]

_TIES = 0.25


def at_most(term: Linear, value: float) -> Linear:
    """The limit that keeps a term at or below a value."""
    return Linear(term.weights, term.constant - value)


def blend(objectives: Sequence[Objective], weights: Sequence[float], origins: Sequence[float]) -> Linear:
    """The sum of weight × (loss − origin)."""
    pairs = list(zip(objectives, weights, strict=True))
    signed = {o.name: weight * o.loss.weights[o.name] for o, weight in pairs if weight}
    return Linear(signed, -sum(weight * origin for weight, origin in zip(weights, origins, strict=True)))


def as_loss(objective: Objective, value: float) -> float:
    """Turns a value into a loss, and a loss back into a value."""
    return objective.loss.value({objective.name: value})


def leading(leader: Objective, objectives: Sequence[Objective]) -> tuple[Objective, ...]:
    """The order of one row of the pay-off table."""
    return leader, *(other for other in objectives if other != leader)


class Series:
    """Shares a study's time among the goals that are still to come."""

    def __init__(self, study: Study, goals: int) -> None:
        self.study, self.goals_left = study, goals
        self.all_proven = True
        self._has_plan = False

    def minimise(
        self, goal: Goal, *, seconds: float | None = None, start: Plan | None = None, effort: float = 1.0
    ) -> Outcome | None:
        """A solver that has proven every goal so far ends each by itself, so it gets more than an even share."""
        left = max(1, self.goals_left)
        share = max(2 / (left + 1), 1 / 4) if self.all_proven else min(1.0, effort / left) if left > 1 else 1.0
        if seconds is not None:
            share = min(share, seconds / (self.study.seconds_left() or seconds))
        self.goals_left -= 1
        found = self.study.minimise(goal, share=share, start=start)
        if found is None and not self._has_plan and share < 1 and self.study.seconds_left():
            found = self.study.minimise(goal)  # any plan is worth more than time for the other goals
        self._has_plan |= found is not None
        self.all_proven &= found is not None and found.proven
        return found

    def in_turn(
        self, stages: Sequence[Terms], limits: Terms = (), *, seconds: float | None = None, start: Plan | None = None
    ) -> Outcome | None:
        """Minimises each stage while the earlier ones keep their value. The bounds are those of the first.

        From a `start`, the later stages only break ties, and get little of the time.
        """
        best: Outcome | None = None
        for terms in stages:
            goal = Goal(terms, limits)
            effort = 1.0 if start is None else _TIES if best else len(stages) - _TIES * (len(stages) - 1)
            if (found := self.minimise(goal, seconds=seconds, start=None if best else start, effort=effort)) is None:
                return best and replace(best, proven=False)
            best = (
                Outcome(replace(found.plan, bounds=best.plan.bounds), proven=best.proven and found.proven)
                if best
                else found
            )
            limits = (*limits, *(at_most(term, goal.value(found.plan.objectives)) for term in terms))
        return best

    def led_by(self, leader: Objective, *, seconds: float | None = None) -> Outcome | None:
        """One row of the pay-off table."""
        order = leading(leader, self.study.objectives)
        return self.in_turn([(objective.loss,) for objective in order], seconds=seconds)
