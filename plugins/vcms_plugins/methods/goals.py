"""What the methods share: goals in turn, and the time for each."""

from collections.abc import Sequence
from dataclasses import replace

from vcms_api import Goal, Linear, Objective, Outcome, Plan, Study

Terms = tuple[Linear, ...]

_TIES = 0.25
"""A stage that only breaks ties gets this much of an even share of the time."""
_LEAST_EXACT_SHARE = 1 / 4
"""A solver that proves its goals gets at least this share of the time left for each."""


def at_most(term: Linear, value: float) -> Linear:
    """Gives the limit that keeps a term at or below a value."""
    return Linear(term.weights, term.constant - value)


def blend(objectives: Sequence[Objective], weights: Sequence[float], origins: Sequence[float]) -> Linear:
    """Gives the sum of weight × (loss − origin) over the objectives."""
    pairs = list(zip(objectives, weights, strict=True))
    signed = {objective.name: weight * objective.loss.weights[objective.name] for objective, weight in pairs if weight}
    return Linear(signed, -sum(weight * origin for weight, origin in zip(weights, origins, strict=True)))


def as_loss(objective: Objective, value: float) -> float:
    """Turns a value into a loss, and a loss back into a value."""
    return objective.loss.value({objective.name: value})


def leading(leader: Objective, objectives: Sequence[Objective]) -> tuple[Objective, ...]:
    """Gives the order of the objectives in one row of the pay-off table: the leader, and then the others."""
    return leader, *(other for other in objectives if other != leader)


class Series:
    """A series shares a study's time among the goals that are still to come."""

    def __init__(self, study: Study, goals: int) -> None:
        self.study, self.goals_left = study, goals
        self.all_proven = True
        self._has_plan = False

    def minimise(
        self, goal: Goal, *, seconds: float | None = None, start: Plan | None = None, effort: float = 1.0
    ) -> Outcome | None:
        """Solves one goal in its share of the time, or in `seconds` if that is less. It gives None without a plan.

        `effort` scales an even share. A solver that has proven every goal so far ends each by itself, so it gets more.
        """
        left = max(1, self.goals_left)
        if self.all_proven:
            share = max(2 / (left + 1), _LEAST_EXACT_SHARE)
        elif left > 1:
            share = min(1.0, effort / left)
        else:
            share = 1.0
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
            if start is None:
                effort = 1.0
            elif best is None:
                effort = len(stages) - _TIES * (len(stages) - 1)
            else:
                effort = _TIES
            found = self.minimise(goal, seconds=seconds, start=None if best else start, effort=effort)
            if found is None:
                return None if best is None else replace(best, proven=False)
            if best is None:
                best = found
            else:
                best = Outcome(replace(found.plan, bounds=best.plan.bounds), proven=best.proven and found.proven)
            limits = (*limits, *(at_most(term, goal.value(found.plan.objectives)) for term in terms))
        return best

    def led_by(self, leader: Objective, *, seconds: float | None = None) -> Outcome | None:
        """Works out the row of the pay-off table in which this objective comes first."""
        order = leading(leader, self.study.objectives)
        return self.in_turn([(objective.loss,) for objective in order], seconds=seconds)
