"""Works out how the solvers fared on one shop by their runs' figure, and on average over the shops."""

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
    """The name of the figure: the first objective, or the method's own."""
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


class Average(NamedTuple):
    """One solver's standings, averaged over the shops on which every solver has a plan."""

    solver: str
    shops: int
    objective: str | None
    """It is None if the shops have different ones, and so are `best` and `mean`."""
    best: float | None
    mean: float | None
    gap: float | None


def by_shop(runs: Sequence[Run]) -> dict[str, list[Run]]:
    """Groups runs by the name of their shop, in the order in which the shops first appear."""
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.shop, []).append(run)
    return groups


def by_solver(runs: Sequence[Run]) -> dict[str, list[Run]]:
    """Groups runs by the name of their solver, in the order in which the solvers first appear."""
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.solver, []).append(run)
    return groups


def standings(runs: Sequence[Run], objective: Objective, best_known: float | None) -> Iterator[Standing]:
    """Gives each solver's standing on one shop. Without a best known value, the best of these runs stands in."""
    best_of, worst_of = (max, min) if objective.maximise else (min, max)
    if best_known is None:
        best_known = best_of(_values(runs), default=None)
    plans = [plan for run in runs for plan in run.result.plans]
    bound = worst_of((plan.bounds[objective.name] for plan in plans if objective.name in plan.bounds), default=None)
    for solver, solver_runs in by_solver(runs).items():
        values = _values(solver_runs)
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


def averages(table: Sequence[Standing]) -> Iterator[Average]:
    """Gives each solver's average, if there are several shops. A solver that has no plan on any is left out."""
    with_plans = {(row.shop, row.solver): row for row in table if row.with_plan}
    shops = list(dict.fromkeys(row.shop for row in table))
    solvers = list(dict.fromkeys(solver for _, solver in with_plans))
    common = [shop for shop in shops if all((shop, solver) in with_plans for solver in solvers)]
    if len(shops) < 2 or not common:
        return
    for solver in solvers:
        rows = [with_plans[shop, solver] for shop in common]
        gap = _mean([row.gap for row in rows])
        if len({row.objective for row in rows}) > 1:
            yield Average(solver, len(rows), None, None, None, gap)
        else:
            best, mean = _mean([row.best for row in rows]), _mean([row.mean for row in rows])
            yield Average(solver, len(rows), rows[0].objective, best, mean, gap)


def _mean(figures: Sequence[float | None]) -> float | None:
    """There is no mean if a figure is missing."""
    known = [figure for figure in figures if figure is not None]
    return statistics.fmean(known) if len(known) == len(figures) else None


def _values(runs: Sequence[Run]) -> list[float]:
    return [run.value for run in runs if run.value is not None]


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
