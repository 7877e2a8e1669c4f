"""The ε-constraint method: the front, found by tightening bounds on all objectives but the first."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from vcms_api import Infeasible, InputError, Method, Objective, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.front import covers, distinct, is_below, losses
from vcms_plugins.methods.goals import Series, as_loss, at_most, leading
from vcms_plugins.methods.lists import Amounts, by_objective
from vcms_plugins.methods.payoff import Payoff, work_out_payoff

_POINTS = 21
"""By default, the bounds on the second objective are a twentieth of its range apart."""
_POINTS_UNPROVEN = 11
"""A heuristic uses all the time it gets for each point, so it has fewer."""
_ROWS_A_SECOND = 6000
"""A heuristic needs more time for each point, and a second for so many rows of work."""
_POINTS_EACH = 5
"""Where several objectives are bounded, each has so many bounds, since their numbers multiply."""
_FINEST = 1e-5
"""A solver cannot tell a bound from the last point if they are closer than this share."""
_MOST_BOUNDS = 1000
"""Every bound of a fixed grid is tried and logged, so a grid has no more than this."""

Bounds = dict[Objective, float]
"""The largest loss that each bounded objective may have."""


class EpsilonOptions(Options):
    """These are the options of `epsilon`."""

    step: Amounts = Field(None, description="How much each point must beat the last in the second objective.")
    points: int | None = Field(
        None,
        ge=2,
        description=f"Without a step: the bounds on a grid over the pay-off range. By default up to {_POINTS}.",
    )
    grid: Amounts = Field(
        None,
        description="The spacing of a fixed grid of bounds, from the second objective's worst pay-off. It is that of "
        "the workforce paper.",
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.step and self.points:
            raise ValueError("give step or points, not both")
        if self.step and not all(self.step.values()):
            raise ValueError("step must be above 0")
        if self.grid and (self.step or self.points):
            raise ValueError("give grid without step or points")
        if self.grid and not all(self.grid.values()):
            raise ValueError("grid must be above 0")
        return self


class _Trial(NamedTuple):
    """A trial is one solve under bounds: what it found, if anything, and how long it took."""

    bounds: Bounds
    found: Outcome | None
    is_proven: bool
    seconds: float

    def answer_to(self, bounds: Bounds) -> Outcome | None:
        """Gives this trial's plan if it is also proven under these bounds: they are no looser, and it keeps them."""
        if not (self.found and self.is_proven):
            return None
        are_no_looser = all(bounds.get(objective, math.inf) <= own for objective, own in self.bounds.items())
        reached = losses(self.found, list(bounds))
        return self.found if are_no_looser and not any(map(is_below, bounds.values(), reached)) else None


class _Sweep:
    def __init__(
        self, series: Series, payoff: Payoff, steps: dict[str, float], grid: dict[str, float], points: int
    ) -> None:
        self._series = series
        self._payoff = payoff
        self._steps = steps
        self._grid = grid
        self._points = points
        self._objectives = payoff.objectives
        self._last = payoff.rows[0]
        is_large = not series.all_proven and len(self._last.plan.work) > _ROWS_A_SECOND / 3
        self._stages = 1 if is_large else len(self._objectives)  # there, breaking ties gains next to nothing
        self.is_complete = True
        self.trials: list[_Trial] = []

    def along(self, depth: int, bounds: Bounds) -> list[Outcome]:
        """Finds the points under the bounds, as the objectives up to `depth` are bounded ever tighter."""
        if depth == 0:
            return self._point(bounds)
        objective = self._objectives[depth]
        found = []
        bound: float | None = math.inf
        while bound is not None:
            own = {objective: bound} if bound < math.inf else {}
            points = self.along(depth - 1, bounds | own)
            if not points:
                break
            found += points
            if objective.name in self._grid:  # a fixed grid takes no notice of what was found
                bound = self._next(objective, min(bound, self._payoff.worst(objective)))
                continue
            reached = max(losses(point, [objective])[0] for point in points)
            is_in_doubt = bound < math.inf and not self._series.all_proven and objective.name not in self._steps
            if is_in_doubt and not is_below(self._payoff.best(objective), reached):
                reached = bound  # a heuristic that has fallen back on the far end may do better at the next bound
            bound = self._next(objective, min(bound, reached))
        return found

    def _next(self, objective: Objective, reached: float) -> float | None:
        best = self._payoff.best(objective)
        span = self._payoff.span(objective)
        if not is_below(best, reached):
            return None
        step = self._steps.get(objective.name, span / (self._points - 1))
        finest = _FINEST * max(1.0, abs(reached))
        if objective.name in self._steps:
            bound = reached - max(step, finest)
        elif objective.name in self._grid:
            step = self._grid[objective.name]
            bound = reached - step
        else:
            bound = best + step * math.floor((reached - finest - best) / step)
        sweeps = 1 if len(self._objectives) == 2 else self._points
        self._series.goals_left = self._stages * sweeps * min(_POINTS, math.ceil((bound - best) / step))
        if is_below(best, bound):
            return bound
        return None if len(self._objectives) == 2 else best  # with two, the pay-off table holds that end

    def _point(self, bounds: Bounds) -> list[Outcome]:
        if not bounds:
            return [self._payoff.rows[0]]
        known = self.trials[-1].answer_to(bounds) if self.trials else None
        if known:
            self.trials.append(_Trial(bounds, known, is_proven=True, seconds=0.0))
            return [known]
        if not self._series.study.seconds_left():
            self.is_complete = False
            return []
        stages = [(objective.loss,) for objective in self._objectives[: self._stages]]
        limits = tuple(at_most(objective.loss, bound) for objective, bound in bounds.items())
        began = time.perf_counter()
        try:  # the last point just breaks the limits, and is a better start than a distant one that keeps them
            found = self._series.in_turn(stages, limits, start=self._last.plan)
            is_proven = found is not None and found.proven
        except Infeasible:
            found, is_proven = None, True
        self.trials.append(_Trial(bounds, found, is_proven, time.perf_counter() - began))
        if found and all(found.plan.objectives != row.plan.objectives for row in self._payoff.rows):
            self._last = found
        return [found] if found else []


def _spacings(study: Study, payoff: Payoff, grid: dict[str, float]) -> dict[str, float]:
    """Gives the spacing of each fixed grid, widened with a warning where it would have too many bounds."""
    bounded = payoff.objectives[1:]
    most = int(_MOST_BOUNDS ** (1 / len(bounded)))
    spacings = dict(grid)
    for objective in bounded:
        least = (payoff.worst(objective) - payoff.best(objective)) / most
        if grid.get(objective.name, math.inf) < least:
            spacings[objective.name] = least
            study.warn(f"The grid of {objective.name} was widened to {least:g}, so that it has at most {most} bounds.")
    return spacings


def _log(trials: Sequence[_Trial], front: Sequence[Outcome], objectives: Sequence[Objective]) -> list[dict[str, Any]]:
    """Gives a row for each trial. A point of the front counts as efficient in the first row that has it."""
    unseen = list(front)
    rows = []
    for bounds, found, is_proven, seconds in trials:
        others = [point for point in unseen if not (found and covers(found, point, objectives))]
        limits = {each.name: as_loss(each, bounds[each]) for each in bounds}
        rows.append(
            {
                **{f"{each.name}_bound": limits.get(each.name) for each in objectives[1:]},
                **{each.name: found.plan.objectives[each.name] if found else None for each in objectives},
                "efficient": len(others) < len(unseen),
                "proven": is_proven,
                "seconds": round(seconds, 3),
            }
        )
        unseen = others
    return rows


def run(study: Study) -> list[Outcome]:
    """Gives the front, in the order of the first objective. It raises InputError if there is only one objective."""
    objectives = study.objectives
    if len(objectives) < 2:
        raise InputError(
            f"The method epsilon needs two objectives or more, and has only {objectives[0].name}. "
            "If the model has others, name each with --objective."
        )
    steps = by_objective("step", study.options.step, objectives[1:])
    grid = by_objective("grid", study.options.grid, objectives[1:])
    points = study.options.points or (_POINTS if len(objectives) == 2 else _POINTS_EACH)
    series = Series(study, len(objectives) * (len(objectives) + min(points, _POINTS_EACH)))
    payoff = work_out_payoff(series)
    if payoff is None:
        return []
    if not (study.options.points or series.all_proven):
        affordable = study.seconds_left() * _ROWS_A_SECOND / max(1, len(payoff.rows[0].plan.work))
        points = min(points, _POINTS_UNPROVEN, 3 + int(affordable))
    sweep = _Sweep(series, payoff, steps, _spacings(study, payoff, grid), points)
    front = distinct([*payoff.rows, *sweep.along(len(objectives) - 1, {})], objectives)
    if not sweep.is_complete:
        study.warn("The run ended before the whole front was found. Give it more time, or ask for fewer points.")
    orders = (leading(leader, objectives) for leader in objectives)
    ends = (min(front, key=partial(losses, objectives=order)) for order in orders)
    Payoff(objectives, tuple(ends)).report(study)  # a heuristic may have bettered them on the way
    study.report("bounds", _log(sweep.trials, front, objectives))
    front.sort(key=lambda point: losses(point, objectives))
    return [replace(point, proven=series.all_proven and sweep.is_complete) for point in front]


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `epsilon`."""
    help_ = "The front: the best first objective under ever tighter bounds on the others."
    return [Method(name="epsilon", help=help_, options=EpsilonOptions, run=run, usual_objectives=2)]
