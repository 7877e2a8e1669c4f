"""The tables with a row for each cell or part."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from vcms_api import Grid, Share
from vcms_plugins.analyses.simulation.findings import Findings
from vcms_plugins.analyses.simulation.groups import Groups
from vcms_plugins.analyses.simulation.intervals import Floats, interval
from vcms_plugins.analyses.simulation.wording import days

_Figures = dict[str, dict[str, Floats]]
"""A group's figures by case, name and run."""


class _Column(NamedTuple):
    heading: str
    shown: Callable[[float], float]


_COLUMNS = {
    "lead_time": _Column("Days", days),
    "lead_time_90": _Column("9 in 10", days),
    "on_time": _Column("On time", Share),
    "wip": _Column("In progress", lambda orders: round(orders, 1)),
    "wip_value": _Column("Value", round),
    "setups": _Column("Setup hours", round),
}


def group_tables(findings: Findings, kind: str, groups: Groups, help_: str = "") -> Iterator[Grid]:
    """Yields a table of the lead times and one of the other figures. The largest change or lead time comes first."""
    if not groups:
        return
    is_compared = "proposal" in findings.cases
    figures = {name: findings.of_orders(positions) for name, positions in groups.items()}
    leading = {name: interval(_change_or_lead_time(own)) for name, own in figures.items()}
    names = sorted(groups, key=lambda name: -abs(leading[name].mean))

    def headings(*keys: str) -> list[str]:
        endings = (" today", " after") if is_compared else ("",)
        return [_COLUMNS[key].heading + ending for key in keys for ending in endings]

    def lead_times(name: str) -> tuple[str | float | None, ...]:
        change = [days(leading[name].mean)] if is_compared else []
        means, tails = _means(figures[name], "lead_time"), _means(figures[name], "lead_time_90")
        return (name, len(groups[name]), *means, *change, days(leading[name].margin), *tails)

    change_heading = ["Change"] if is_compared else []
    columns = (kind, "Orders", *headings("lead_time"), *change_heading, "±", *headings("lead_time_90"))
    yield Grid(f"Lead time by {kind.lower()}", columns, tuple(map(lead_times, names)), help=help_)
    keys = [key for key in ("on_time", "wip", "wip_value", "setups") if key in findings.of_shop["today"]]
    rows = tuple((name, *_means(figures[name], *keys)) for name in names)
    yield Grid(f"Delivery and work in progress by {kind.lower()}", (kind, *headings(*keys)), rows)


def _change_or_lead_time(figures: _Figures) -> Floats:
    today = figures["today"]["lead_time"]
    return figures["proposal"]["lead_time"] - today if "proposal" in figures else today


def _means(figures: _Figures, *keys: str) -> list[float | None]:
    return [
        _COLUMNS[key].shown(float(case[key].mean())) if key in case else None
        for key in keys
        for case in figures.values()
    ]
