"""What the calibration tells the planner."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from statistics import fmean

from vcms_api import Chart, Grid, Section, Series, listing
from vcms_plugins.analyses.calibration.fitting import Comparison, Days, mean_days
from vcms_plugins.analyses.calibration.history import LoggedOrder
from vcms_plugins.analyses.calibration.title import TITLE

_MOST_ORDERS = 10
_CLOSE_ENOUGH = 0.05
"""A simulated mean within this share of the real one needs no explanation."""


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """What the log says of the settings, and how well the simulation then repeats it."""

    orders: Sequence[LoggedOrder]
    finished: Sequence[LoggedOrder]
    """The orders that had time to finish."""
    handover_hours: float
    time_cv: float | None
    simulated: Days
    without_wait: Days
    trial: Mapping[str, Comparison]
    """With the wait of one half of the orders: the other half's `finished` orders, and `all` of that half."""
    counts: Mapping[str, int]
    """The machines that were simulated with more units than the shop gives them."""


def section(found: Calibration) -> Section:
    """Gives the settings to take, then the evidence for them."""
    figures = {
        "handover_hours": found.handover_hours,
        "counts": found.counts,
        "time_cv": found.time_cv,
        "trial": {name: asdict(comparison) for name, comparison in found.trial.items()},
    }
    return Section(
        TITLE,
        sentences=(*_of_handover(found), *_of_spread(found.time_cv), *_of_trial(found), *_cautions(found)),
        charts=(_chart(found),),
        tables=(_overview(found), _single_orders(found)),
        figures=figures,
    )


def _of_handover(found: Calibration) -> Iterator[str]:
    real, bare = mean_days(found.finished), _mean(found.without_wait, found.finished)
    if found.handover_hours:
        yield (
            f"An order waits about {found.handover_hours:,.0f} hours ({found.handover_hours / 24:.1f} days) between "
            f"two machines, beyond its queue. Set handover_hours to {found.handover_hours:g}."
        )
    else:
        yield "The log shows no wait between two machines beyond the queues. Set handover_hours to 0."
    if found.counts:
        counts = listing([f'{count} for "{machine}"' for machine, count in found.counts.items()], len(found.counts))
        yield (
            f"Also set the machines' count to {counts}, and divide their hours among the units. More was booked there "
            "than fits into the shifts, so the figures below take these counts."
        )
    yield (
        f"From their first booking to their last, orders really took {real:.1f} days. The simulation gives "
        f"{_mean(found.simulated, found.finished):.1f} with this wait, and {bare:.1f} without any."
    )
    if bare > real * (1 + _CLOSE_ENOUGH):
        yield "So the simulation is too slow. Check the counts and the shifts, and whether lots move in batches."
    if len(found.finished) < len(found.orders):
        yield (
            f"This counts the {len(found.finished):,} of {len(found.orders):,} orders that began by "
            f"{found.finished[-1].first:%Y-%m-%d}. Later ones look faster than they were, because the log's end cuts "
            "them off."
        )


def _of_spread(time_cv: float | None) -> Iterator[str]:
    if time_cv is None:
        yield "Too few parts were made more than once to tell the spread of times."
    else:
        yield (
            f"The hours a piece vary by {time_cv:.0%} among the orders of one part on one machine. Take "
            f"time_cv={time_cv:.2f} to simulate planned times, and time_cv=0 for this log with its real ones."
        )


def _of_trial(found: Calibration) -> Iterator[str]:
    trial = found.trial["finished"]
    yield (
        f"As a test, the wait was fitted to half of the orders alone. For the other {trial.orders:,}, the simulation "
        f"then gives {trial.simulated:.1f} days, and they took {trial.real:.1f} ({trial.deviation:+.0%})."
    )
    yield (
        f"It misses a single one of them by {trial.error:.1f} days on average. "
        f"Guessing the mean for each misses by {trial.error_of_guess:.1f}."
    )


def _cautions(found: Calibration) -> Iterator[str]:
    if found.handover_hours:
        yield (
            "The wait stands for all that the simulation does not explain, such as missing material. "
            "Cells would not remove all of it, so set move_hours to what you expect to remain inside a cell."
        )


def _mean(days: Days, orders: Sequence[LoggedOrder]) -> float:
    return fmean(days[order.name] for order in orders)


def _chart(found: Calibration) -> Chart:
    weeks: dict[date, list[LoggedOrder]] = defaultdict(list)
    for order in found.orders:
        weeks[order.first.date() - timedelta(order.first.weekday())].append(order)
    series = (
        Series("Real", tuple(round(mean_days(own), 1) for own in weeks.values())),
        Series("Simulated", tuple(round(_mean(found.simulated, own), 1) for own in weeks.values())),
    )
    return Chart("Lead time by the week in which orders began", tuple(map(str, weeks)), series, unit="days")


def _overview(found: Calibration) -> Grid:
    groups = {"Had time to finish": found.finished, "Began later": found.orders[len(found.finished) :]}
    if groups["Began later"]:
        groups["All"] = found.orders
    rows: list[tuple[str | float, ...]] = []
    for name, own in groups.items():
        if own:
            means = (mean_days(own), _mean(found.simulated, own), _mean(found.without_wait, own))
            rows.append((name, len(own), *(round(mean, 1) for mean in means)))
    columns = ("Orders", "Number", "Real", "Simulated", "Without a wait")
    help_ = "Orders that began later are cut off where the log ends, in the simulation too."
    return Grid("Mean lead time in days", columns, tuple(rows), help=help_)


def _single_orders(found: Calibration) -> Grid:
    worst = sorted(found.finished, key=lambda order: -abs(found.simulated[order.name] - order.days))[:_MOST_ORDERS]
    rows = tuple(
        (order.name, order.part, f"{order.first:%Y-%m-%d}", round(order.days, 1), round(found.simulated[order.name], 1))
        for order in worst
    )
    return Grid("The orders that it misses most, in days", ("Order", "Part", "Began", "Real", "Simulated"), rows)
