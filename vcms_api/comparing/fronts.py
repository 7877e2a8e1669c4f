"""Measures fronts by their hypervolume, and by the five measures of Rabbani and others (2019)."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from vcms_api.comparing.standings import by_solver
from vcms_api.comparing.trials import Run
from vcms_api.plugin.goal import Objective

Point = tuple[float, ...]
"""A point holds a plan's objectives, with those to maximise negated, so that less is always better."""
Front = list[Point]

HYPERVOLUME = Objective("hypervolume", "The share of a reference box that the front dominates.", maximise=True)
_REFERENCE = 1.1
"""This is the hypervolume's reference point, where 0 is the best of an objective in any run and 1 the worst."""
_TOLERANCE = 1e-9
"""Two values that differ by less than this share count as equal, since sums are rounded."""


class FrontMeasures(NamedTuple):
    """The fronts of one solver on one shop. Each figure is the mean over its seeds."""

    shop: str
    solver: str
    hypervolume: float
    """The share of the box up to the reference point that the front dominates."""
    points: float
    spacing: float
    """The standard deviation of the distances from each point to its nearest."""
    diversification: float
    """The root of the sum of the distances from each point to its farthest."""
    space_covered: float
    """The sum, over the points, of the product of their objectives."""
    coverage: Mapping[str, float]
    """For each other solver: the share of its points that a point of this one beats or equals."""


def with_fronts(runs: Sequence[Run]) -> list[Run]:
    """Gives those runs on one shop whose fronts can be compared, or none if no run has several plans.

    The fronts with the most objectives count. Runs that pursued other objectives are left out.
    """
    names = max((run.result.objectives for run in runs if len(run.result.plans) > 1), key=len, default=())
    return [run for run in runs if run.result.plans and run.result.objectives == names]


def hypervolumes(runs: Sequence[Run], objectives: Mapping[str, Objective], scaled_by: Sequence[Run]) -> list[float]:
    """Gives the hypervolume of each run, in the box that the plans of `scaled_by` span. All runs must have plans."""
    pursued = [objectives[name] for name in scaled_by[0].result.objectives]
    all_points = [point for run in scaled_by for point in _front_of(run, pursued)]
    return [_hypervolume(_front_of(run, pursued), all_points) for run in runs]


def measure_fronts(runs: Sequence[Run], objectives: Mapping[str, Objective]) -> Iterator[FrontMeasures]:
    """Gives the measures of each solver on one shop, or nothing if no run has several plans."""
    comparable = with_fronts(runs)
    if not comparable:
        return
    pursued = [objectives[name] for name in comparable[0].result.objectives]
    fronts_of_solver = {
        solver: [_front_of(run, pursued) for run in solver_runs]
        for solver, solver_runs in by_solver(comparable).items()
    }
    all_points = [point for fronts in fronts_of_solver.values() for front in fronts for point in front]
    for solver, fronts in fronts_of_solver.items():
        coverage = {
            other: statistics.fmean(_share_covered(*pair) for pair in product(fronts, other_fronts))
            for other, other_fronts in fronts_of_solver.items()
            if other != solver
        }
        yield FrontMeasures(
            shop=runs[0].shop,
            solver=solver,
            hypervolume=statistics.fmean(_hypervolume(front, all_points) for front in fronts),
            points=statistics.fmean(map(len, fronts)),
            spacing=statistics.fmean(map(_spacing, fronts)),
            diversification=statistics.fmean(map(_diversification, fronts)),
            space_covered=statistics.fmean(_space_covered(front, pursued) for front in fronts),
            coverage=coverage,
        )


def _front_of(run: Run, objectives: Sequence[Objective]) -> Front:
    return [tuple(objective.loss.value(plan.objectives) for objective in objectives) for plan in run.result.plans]


def _hypervolume(front: Front, all_points: Sequence[Point]) -> float:
    """Each objective is first scaled to its range among all points."""
    import moocore

    ranges = [(min(values), max(values) - min(values) or 1.0) for values in zip(*all_points, strict=True)]
    scaled = [[(value - low) / span for value, (low, span) in zip(point, ranges, strict=True)] for point in front]
    reference = [_REFERENCE] * len(ranges)
    return float(moocore.hypervolume(scaled, ref=reference)) / math.prod(reference)


def _spacing(front: Front) -> float:
    if len(front) < 2:
        return 0.0
    # The least distance is that from the point to itself.
    to_nearest = [sorted(math.dist(point, other) for other in front)[1] for point in front]
    return statistics.stdev(to_nearest)


def _diversification(front: Front) -> float:
    to_farthest = [max(math.dist(point, other) for other in front) for point in front]
    return math.sqrt(sum(to_farthest))


def _space_covered(front: Front, objectives: Sequence[Objective]) -> float:
    """The sign undoes the negation of the objectives to maximise."""
    sign = math.prod(objective.loss.weights[objective.name] for objective in objectives)
    return sign * sum(map(math.prod, front))


def _share_covered(front: Front, other: Front) -> float:
    """Gives the share of the other front's points that a point of this front beats or equals."""

    def covers(ours: Point, theirs: Point) -> bool:
        return all(our <= their + _TOLERANCE * abs(their) for our, their in zip(ours, theirs, strict=True))

    return statistics.fmean(any(covers(ours, theirs) for ours in front) for theirs in other)
