"""Works out how the solvers fared on one shop, by its first objective."""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vcms_api.comparing.trials import Run
from vcms_api.plugin.goal import Objective

_NO_GAP = 1e-9
"""A value within this share of its reference has no gap, since sums are rounded."""
_REACHED = 1e-7
"""A run within this share of the best known value has reached it, which may have been given with few digits."""


class Standing(NamedTuple):
    """One solver on one shop, over all seeds. A figure is None where no run gives it."""

    shop: str
    solver: str
    objective: str
    runs: int
    with_plan: int
    proven: int
    best: float | None
    mean: float | None
    spread: float | None
    """The standard deviation."""
    best_known: float | None
    """As it was given, or else the best of all runs on this shop."""
    gap: float | None
    """By what share the mean is worse than the best known."""
    bound: float | None
    """The tightest from any run on this shop."""
    gap_to_bound: float | None
    reached: int
    """The runs that reached the best known."""
    seconds_to_reach: float | None
    """Their mean."""


def by_solver(runs: Sequence[Run]) -> dict[str, list[Run]]:
    """Groups runs by the name of their solver, in the order in which the solvers first appear."""
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.result.solver, []).append(run)
    return groups


def standings(runs: Sequence[Run], objective: Objective, best_known: float | None) -> Iterator[Standing]:
    """Gives each solver's standing on one shop. Without a best known value, the best of these runs stands in."""
    best_of, worst_of = (max, min) if objective.maximise else (min, max)
    if best_known is None:
        best_known = best_of(_best_values(runs, objective), default=None)
    plans = [plan for run in runs for plan in run.result.plans]
    bound = worst_of((plan.bounds[objective.name] for plan in plans if objective.name in plan.bounds), default=None)
    for solver, solver_runs in by_solver(runs).items():
        values = _best_values(solver_runs, objective)
        mean = statistics.fmean(values) if values else None
        times_or_none = [_seconds_to_reach(run, objective, best_known) for run in solver_runs]
        times = [seconds for seconds in times_or_none if seconds is not None]
        yield Standing(
            shop=solver_runs[0].shop,
            solver=solver,
            objective=objective.name,
            runs=len(solver_runs),
            with_plan=len(values),
            proven=sum(run.result.status == "optimal" for run in solver_runs),
            best=best_of(values, default=None),
            mean=mean,
            spread=statistics.stdev(values) if len(values) > 1 else None,
            best_known=best_known,
            gap=_gap(mean, best_known, objective),
            bound=bound,
            gap_to_bound=_gap(mean, bound, objective),
            reached=len(times),
            seconds_to_reach=statistics.fmean(times) if times else None,
        )


def _best_values(runs: Sequence[Run], objective: Objective) -> list[float]:
    """Gives the best value of each run that has a plan."""
    best_of = max if objective.maximise else min
    return [best_of(plan.objectives[objective.name] for plan in run.result.plans) for run in runs if run.result.plans]


def _gap(value: float | None, reference: float | None, objective: Objective) -> float | None:
    """Gives the share by which a value is worse than its reference. There is no share of a reference of zero."""
    if value is None or reference is None:
        return None
    if math.isclose(value, reference, rel_tol=_NO_GAP):
        return 0.0
    if reference == 0:
        return None
    behind = reference - value if objective.maximise else value - reference
    return behind / abs(reference)


def _seconds_to_reach(run: Run, objective: Objective, best_known: float | None) -> float | None:
    if best_known is None:
        return None
    for seconds, value in run.curve:
        if objective.beats(value, best_known) or math.isclose(value, best_known, rel_tol=_REACHED):
            return seconds
    return None
