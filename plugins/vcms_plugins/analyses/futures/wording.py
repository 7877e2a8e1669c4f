"""What the futures tell the manager."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple, get_args

from vcms_api import Chart, Grid, Section, Series, Share
from vcms_plugins.analyses.futures.drawing import Swings
from vcms_plugins.analyses.futures.title import TITLE
from vcms_plugins.analyses.futures.trying import Outcome, Verdict
from vcms_plugins.analyses.simulation.tables import case_series
from vcms_plugins.analyses.simulation.wording import duration

_VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
_FULL = 1.0


class WeakSpot(NamedTuple):
    """A machine in a cell, with its load in each future in which it has the highest."""

    machine: str
    cell: str | None
    loads: list[float]


def section(outcomes: Sequence[Outcome], swings: Swings, titles: Mapping[str, str], assumed: Sequence[str]) -> Section:
    """Gives the count, the machine that gives way first, and what was drawn."""
    counts = Counter(outcome.verdict for outcome in outcomes)
    spots = _weak_spots(outcomes)
    drawn = (
        f"In each future the orders keep their dates and change their size: all together by about {swings.total:.0%}, "
        f"each cell's family of parts by {swings.family:.0%}, and each part by {swings.part:.0%}."
    )
    figures = {
        "futures": len(outcomes),
        "verdicts": {verdict: counts[verdict] for verdict in _VERDICTS},
        "gives_way": [{"machine": spot.machine, "cell": spot.cell, "futures": len(spot.loads)} for spot in spots],
        "outcomes": [{"demand": own.demand, "today": own.today, "proposal": own.proposal} for own in outcomes],
    }
    return Section(
        TITLE,
        sentences=(*_of_counts(outcomes), *_of_weak_spot(spots, len(outcomes), titles), drawn, *assumed),
        charts=tuple(_charts(outcomes)),
        tables=(_table(spots, titles),),
        short_title="Futures",
        figures=figures,
    )


def _of_counts(outcomes: Sequence[Outcome]) -> Iterator[str]:
    counts = Counter(outcome.verdict for outcome in outcomes)
    others = [f" They are {verdict} in {counts[verdict]}." for verdict in ("slower", "no different") if counts[verdict]]
    yield f"The proposed cells beat today in {counts['faster']} of {len(outcomes)} futures.{''.join(others)}"
    overloaded = [outcome for outcome in outcomes if outcome.is_overloaded]
    if overloaded:
        shorter = sum(outcome.proposal < outcome.today for outcome in overloaded)
        yield (
            f"In {len(overloaded)}, work comes faster than the shop can do it, with or without the cells. These count "
            f"for neither side. The cells work off the orders sooner in {shorter} of them."
        )
    gains = [outcome.today - outcome.proposal for outcome in outcomes if not outcome.is_overloaded]
    if len(gains) > 1:
        yield f"In the best future an order is {_gain(max(gains))} than today, and in the worst {_gain(min(gains))}."


def _gain(hours: float) -> str:
    return f"{duration(abs(hours))} {'slower' if hours < 0 else 'faster'}"


def _of_weak_spot(spots: Sequence[WeakSpot], futures: int, titles: Mapping[str, str]) -> Iterator[str]:
    for spot in spots[:1]:
        over = sum(load > _FULL for load in spot.loads)
        where = "" if spot.cell is None else f" in cell {titles.get(spot.cell, spot.cell)}"
        highest = f"has the highest load in {len(spot.loads)} of {futures} futures"
        if over:
            yield f"{spot.machine}{where} gives way first. It {highest}, and more work than hours in {over} of those."
        else:
            yield f"{spot.machine}{where} would give way first. It {highest}, but at most {max(spot.loads):.0%}."


def _weak_spots(outcomes: Sequence[Outcome]) -> list[WeakSpot]:
    loads = defaultdict(list)
    for outcome in outcomes:
        if outcome.weakest is not None:
            loads[outcome.weakest.machines[0], outcome.weakest.cell].append(outcome.weakest.share)
    spots = (WeakSpot(machine, cell, own) for (machine, cell), own in loads.items())
    return sorted(spots, key=lambda spot: (-len(spot.loads), -fmean(spot.loads)))


def _charts(outcomes: Sequence[Outcome]) -> Iterator[Chart]:
    """The futures are gathered by their work, to the nearest tenth of today's. An overloaded one has no lead time."""
    bands = defaultdict(list)
    for outcome in sorted(outcomes, key=lambda outcome: outcome.demand):
        bands[f"{round(10 * outcome.demand) / 10:.0%} of the work"].append(outcome)
    verdicts = [Counter(outcome.verdict for outcome in band) for band in bands.values()]
    counts = tuple(
        Series(verdict.capitalize(), tuple(own[verdict] for own in verdicts))
        for verdict in _VERDICTS
        if any(own[verdict] for own in verdicts)
    )
    yield Chart("How the cells fare, by the future's work", tuple(bands), counts, unit="futures", is_stacked=True)
    carried = [[outcome for outcome in band if not outcome.is_overloaded] for band in bands.values()]
    if any(carried):
        today = case_series("today", (_mean_days([outcome.today for outcome in band]) for band in carried))
        proposal = case_series("proposal", (_mean_days([outcome.proposal for outcome in band]) for band in carried))
        yield Chart("Mean lead time, by the future's work", tuple(bands), (today, proposal), unit="days")


def _mean_days(hours: Sequence[float]) -> float | None:
    return round(fmean(hours) / 24, 2) if hours else None


def _table(spots: Sequence[WeakSpot], titles: Mapping[str, str]) -> Grid:
    rows = tuple(
        (
            spot.machine,
            titles.get(spot.cell or "", spot.cell),
            len(spot.loads),
            Share(fmean(spot.loads)),
            Share(max(spot.loads)),
        )
        for spot in spots
    )
    columns = ("Machine", "Cell", "Futures", "Mean load", "Highest load")
    return Grid(
        "Machines that give way first", columns, rows, help="The loads are of the futures in which it is first."
    )
