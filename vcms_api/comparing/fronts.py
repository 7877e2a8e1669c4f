"""Measures of fronts: the hypervolume, and the five of Rabbani and others (2019)."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from vcms_api.comparing.standings import by_solver
from vcms_api.comparing.trials import Run
from vcms_api.plugin.goal import Objective

Point = tuple[float, ...]

_BEYOND = 1.1
"""The hypervolume's reference point, where 0 is the best of an objective in any run and 1 the worst."""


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


def measure_fronts(runs: Sequence[Run], objectives: Mapping[str, Objective]) -> Iterator[FrontMeasures]:
    """Nothing, unless a run has several plans. Runs that pursued other objectives than those are left out."""
    names = max((run.result.objectives for run in runs if len(run.result.plans) > 1), key=len, default=())
    if not names:
        return
    import moocore

    signs = [objectives[name].loss.weights[name] for name in names]
    fronts = {
        solver: [
            [tuple(objectives[n].loss.value(p.objectives) for n in names) for p in run.result.plans] for run in own
        ]
        for solver, own in by_solver(
            [run for run in runs if run.result.plans and run.result.objectives == names]
        ).items()
    }
    columns = list(zip(*(point for own in fronts.values() for front in own for point in front), strict=True))
    ranges = [(min(column), max(column) - min(column) or 1.0) for column in columns]

    def measures(front: list[Point]) -> tuple[float, ...]:
        scaled = [[(value - low) / span for value, (low, span) in zip(point, ranges, strict=True)] for point in front]
        volume = float(moocore.hypervolume(scaled, ref=[_BEYOND] * len(names))) / _BEYOND ** len(names)
        distances = [sorted(math.dist(point, other) for other in front) for point in front]
        spacing = statistics.stdev(own[1] for own in distances) if len(front) > 1 else 0.0
        space = math.prod(signs) * sum(map(math.prod, front))
        return volume, len(front), spacing, math.sqrt(sum(own[-1] for own in distances)), space

    for solver, own in fronts.items():
        volume, points, spacing, spread, space = map(statistics.fmean, zip(*map(measures, own), strict=True))
        others = ((other, product(own, theirs)) for other, theirs in fronts.items() if other != solver)
        coverage = {other: statistics.fmean(_covered(*pair) for pair in pairs) for other, pairs in others}
        yield FrontMeasures(runs[0].shop, solver, volume, points, spacing, spread, space, coverage)


def _covered(front: list[Point], other: list[Point]) -> float:
    def covers(one: Point, point: Point) -> bool:
        return all(a <= b + 1e-9 * abs(b) for a, b in zip(one, point, strict=True))

    return statistics.fmean(any(covers(one, point) for one in front) for point in other)
