"""The charts of a comparison: its curves by time, generation and evaluation, and its fronts."""

import statistics
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter, itemgetter
from typing import Literal

from vcms_api.comparing.fronts import with_fronts
from vcms_api.comparing.standings import by_shop, by_solver
from vcms_api.comparing.trials import Run
from vcms_api.data.grid import label, shown
from vcms_api.data.sections import Chart, Series
from vcms_api.host.dominance import unbeaten
from vcms_api.plugin.goal import Objective
from vcms_api.reporting import charts
from vcms_api.reporting.plots import COLOURS

Steps = Sequence[tuple[float, float | None]]
"""Each step is a position, and the value that holds from there on."""
Line = tuple[float | None, ...]

_POSITIONS = 300
"""A curve is read at so many positions at most, which is about one for every two pixels."""
_EARLY_SHARE = 0.05
"""First plans are far off, so a curve leaves out what a run finds within this share of the time after its first."""


def by_time(runs: Sequence[Run]) -> Iterator[Chart]:
    """Gives a chart for each shop, with the best and the mean of each solver's runs at each moment."""
    colours = _colours(runs)
    for shop, on_shop in by_shop([run for run in runs if run.curve]).items():
        longest = max(max(run.result.seconds, run.curve[-1][0]) for run in on_shop)
        positions = [longest * step / _POSITIONS for step in range(_POSITIONS)] + [longest]
        figure, series = on_shop[0].figure, []
        for solver, own in by_solver(on_shop).items():
            steps = [_without_the_start(run.curve, _EARLY_SHARE * longest) for run in own]
            best = _joined(steps, positions, max if figure.maximise else min)
            series.append(Series(f"{solver}, best run" if len(own) > 1 else solver, best, colours=colours[solver]))
            if len(own) > 1:
                mean = _joined(steps, positions, statistics.fmean)
                series.append(Series(f"{solver}, mean of the runs", mean, colours=colours[solver]))
        yield _chart(f"{shop}: best {figure.name} so far", positions, series, figure, "Seconds")


def by_work(runs: Sequence[Run], axis: Literal["generation", "evaluations"]) -> Iterator[Chart]:
    """Gives a chart for each shop, with the best so far and the population's mean, both averaged over the seeds."""
    colours, position_of = _colours(runs), attrgetter(axis)
    for shop, on_shop in by_shop([run for run in runs if run.generations]).items():
        every = sorted({position_of(point) for run in on_shop for point in run.generations})
        positions = [*every[: -1 : 1 + len(every) // _POSITIONS], every[-1]]
        series = []
        for solver, own in by_solver(on_shop).items():
            end = max(position_of(run.generations[-1]) for run in own)
            for name, value_of in (("best so far", attrgetter("best")), ("population's mean", attrgetter("mean"))):
                steps = [[(position_of(point), value_of(point)) for point in run.generations] for run in own]
                line = _joined(steps, positions, statistics.fmean)
                values = tuple(value if at <= end else None for at, value in zip(positions, line, strict=True))
                series.append(Series(f"{solver}, {name}", values, colours=colours[solver]))
        figure = on_shop[0].figure
        yield _chart(f"{shop}: {figure.name} by {axis}", positions, series, figure, label(axis))


def of_fronts(runs: Sequence[Run], objectives: Mapping[str, Objective]) -> Iterator[Chart]:
    """Gives the charts of one shop's fronts. A solver's front holds the plans that none of its seeds beats."""
    comparable = with_fronts(runs)
    if comparable:
        pursued = [objectives[name] for name in comparable[0].result.objectives]
        fronts = {
            solver: unbeaten((plan for run in own for plan in run.result.plans), pursued)
            for solver, own in by_solver(comparable).items()
        }
        yield from charts.fronts(runs[0].shop, fronts, [objective.name for objective in pursued])


def _colours(runs: Sequence[Run]) -> dict[str, tuple[str]]:
    """A solver has the same colour in every chart."""
    return {solver: (COLOURS[position % len(COLOURS)],) for position, solver in enumerate(by_solver(runs))}


def _without_the_start(curve: Sequence[tuple[float, float]], seconds: float) -> Steps:
    first_kept = bisect_right(curve, curve[0][0] + seconds, key=itemgetter(0)) - 1
    return curve[first_kept:]


def _joined(runs: Sequence[Steps], positions: Sequence[float], join: Callable[[list[float]], float]) -> Line:
    """Joins the runs' values at each position at which all have one. A run that has ended keeps its last."""
    line = []
    for position in positions:
        passed = [bisect_right(steps, position, key=itemgetter(0)) for steps in runs]
        values = [steps[count - 1][1] if count else None for steps, count in zip(runs, passed, strict=True)]
        known = [value for value in values if value is not None]
        line.append(join(known) if len(known) == len(runs) else None)
    return tuple(line)


def _chart(title: str, positions: Sequence[float], series: Sequence[Series], figure: Objective, across: str) -> Chart:
    lines = tuple(replace(own, kind="line") for own in series)
    categories = tuple(map(shown, positions))
    return Chart(title, categories, lines, unit=label(figure.name), positions=tuple(positions), across=across)
