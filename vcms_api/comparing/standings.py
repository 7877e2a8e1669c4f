"""How the solvers fared on one shop, by its first objective."""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vcms_api.comparing.trials import Run
from vcms_api.plugin.goal import Objective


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
    return {run.result.solver: [own for own in runs if own.result.solver == run.result.solver] for run in runs}


def standings(runs: Sequence[Run], objective: Objective, given: float | None) -> Iterator[Standing]:
    name, (better, worse) = objective.name, (max, min) if objective.maximise else (min, max)

    def values(own: Sequence[Run]) -> list[float]:
        return [better(plan.objectives[name] for plan in run.result.plans) for run in own if run.result.plans]

    def gap(value: float | None, reference: float | None) -> float | None:
        if value is None or reference is None or (value and not reference):
            return None
        behind = reference - value if objective.maximise else value - reference
        return 0.0 if math.isclose(value, reference, rel_tol=1e-9) else behind / abs(reference)

    known = better(values(runs), default=None) if given is None else given
    bound = worse((p.bounds[name] for run in runs for p in run.result.plans if name in p.bounds), default=None)
    for solver, own in by_solver(runs).items():
        found = values(own)
        mean = statistics.fmean(found) if found else None
        times = [seconds for run in own if (seconds := _reached_at(run, objective, known)) is not None]
        yield Standing(
            own[0].shop, solver, name, len(own), len(found), sum(run.result.status == "optimal" for run in own),
            better(found, default=None), mean, statistics.stdev(found) if len(found) > 1 else None,
            known, gap(mean, known), bound, gap(mean, bound), len(times), statistics.fmean(times) if times else None,
        )  # fmt: skip


def _reached_at(run: Run, objective: Objective, known: float | None) -> float | None:
    for seconds, value in run.curve:
        if known is not None and (objective.beats(value, known) or math.isclose(value, known, rel_tol=1e-7)):
            return seconds
    return None
