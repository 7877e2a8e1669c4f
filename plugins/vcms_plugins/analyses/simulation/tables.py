"""The simulation's tables and charts."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from vcms_api import Chart, Grid, Series, Share
from vcms_plugins.analyses.simulation.findings import Findings, paired_differences
from vcms_plugins.analyses.simulation.groups import Groups
from vcms_plugins.analyses.simulation.intervals import Interval, interval
from vcms_plugins.analyses.simulation.wording import HOURS_A_DAY

_Value = str | float | None
_CASES = {"today": "Today", "proposal": "Proposal"}
_STAGES = {
    "worked": "Worked on",
    "queueing": "Queueing",
    "awaiting_person": "Waiting for a person",
    "handover": "Handover",
    "closed": "Closed",
}
_EFFECTS = {
    "lost_pooling": "Lost pooling",
    "fewer_handovers": "Fewer handovers",
    "shared_setups": "Shared setups",
    "overflow": "Overflow",
    "overlap": "Overlap",
}
_TOTAL_COLOUR, _LOSS_COLOUR, _GAIN_COLOUR = "#4477aa", "#cc6677", "#228833"
_LONGEST_QUEUES = 5


class _Row(NamedTuple):
    """How one of the shop's figures is shown."""

    title: str
    factor: float
    decimals: int


_ROWS = {
    "lead_time": _Row("Lead time, days", 1 / HOURS_A_DAY, 1),
    "lead_time_90": _Row("9 orders in 10 within, days", 1 / HOURS_A_DAY, 1),
    "on_time": _Row("Orders on time, %", 100, 0),
    "wip": _Row("Orders in progress", 1, 1),
    "wip_value": _Row("Value in progress", 1, 0),
    "setups": _Row("Setup hours", 1, 0),
}


def _days(hours: float) -> float:
    days = hours / HOURS_A_DAY
    return round(days, 1 if abs(days) >= 1 else 2) + 0.0  # adding 0.0 turns -0.0 into 0.0


def charts(findings: Findings) -> Iterator[Chart]:
    if any(effect.is_in_use for effect in findings.reasons.effects):
        yield _waterfall(findings)
    if not findings.is_overloaded:
        series = (
            Series(_CASES[name], tuple(map(_days, case.stages().values()))) for name, case in findings.cases.items()
        )
        yield Chart("Where an order's days go", tuple(_STAGES.values()), tuple(series), unit="days")


def _waterfall(findings: Findings) -> Chart:
    """Each bar is the lead time once its effect is added, and its name holds the step."""
    hours = findings.of_shop["today"]["lead_time"].mean()
    bars = [("Today", hours, _TOTAL_COLOUR)]
    for effect in findings.reasons.effects:
        if effect.is_in_use:
            hours += effect.hours
            colour = _LOSS_COLOUR if effect.hours > 0 else _GAIN_COLOUR
            bars.append((f"{_EFFECTS[effect.name]} ({_days(effect.hours):+,g})", hours, colour))
    bars.append(("Proposal", hours, _TOTAL_COLOUR))
    names, levels, colours = zip(*bars, strict=True)
    series = Series("Lead time", tuple(map(_days, levels)), colours=colours)
    return Chart("From today to the proposal, one effect at a time", names, (series,), unit="days")


def tables(findings: Findings, titles: Mapping[str, str]) -> Iterator[Grid]:
    """Yields the shop's table first, and then ever finer ones."""

    def title(cell: str) -> str:
        return titles.get(cell, cell)

    yield _shop(findings)
    if findings.is_overloaded:
        yield _loads(findings)
        return
    yield _queues(findings, title)
    cells = {title(cell): positions for cell, positions in findings.cells.items()}
    yield from _groups(findings, "Cell", cells, "An order counts for the cell that does most of its work.")
    yield from _groups(findings, "Part", findings.parts, "")


def _shop(findings: Findings) -> Grid:
    is_compared = "proposal" in findings.cases
    rows = []
    for name, row in _ROWS.items():
        by_case = [interval(own[name]) if name in own else None for own in findings.of_shop.values()]
        if any(by_case):
            values = [_with_margin(own, row) for own in by_case]
            change = [_with_margin(findings.differences.get(name), row, sign="+")] if is_compared else []
            rows.append((row.title, *values, *change))
    columns = ("Figure", *(_CASES[name] for name in findings.cases), *(["Change"] if is_compared else []))
    return Grid("The whole shop", columns, tuple(rows), help="The true mean lies within ± with 95% confidence.")


def _with_margin(figure: Interval | None, row: _Row, sign: str = "") -> str | None:
    """A small figure gets more decimals, and a margin that rounds to nothing is left out."""
    if figure is None:
        return None
    mean = figure.mean * row.factor
    decimals = row.decimals + 1 if 0 < abs(mean) < 1 else row.decimals
    margin = round(figure.margin * row.factor, decimals)
    text = f"{mean:{sign}z,.{decimals}f}"
    return f"{text} ± {margin:,.{decimals}f}" if margin else text


def _loads(findings: Findings) -> Grid:
    rows = [
        (_CASES[name], "People" if load.is_of_people else "Machine", ", ".join(load.machines), Share(load.share))
        for name, case in findings.cases.items()
        for load in case.loads
        if load.is_overload
    ]
    return Grid("What is overloaded", ("Case", "Short of", "At", "Load"), tuple(rows))


def _queues(findings: Findings, title: Callable[[str], str]) -> Grid:
    rows = []
    for name, case in findings.cases.items():
        for (machine, cell), mean, longest in case.queues()[:_LONGEST_QUEUES]:
            rows.append((_CASES[name], machine, title(cell) if cell else None, round(mean, 1), round(longest)))
    columns = ("Case", "Machine", "Cell", "Orders waiting", "At worst")
    return Grid("The longest queues", columns, tuple(rows), when_empty="No order ever queues.")


def _groups(findings: Findings, kind: str, groups: Groups, help_: str) -> Iterator[Grid]:
    """Yields a table of the lead times and one of the other figures. The largest change or lead time comes first."""
    figures = {name: findings.of_orders(positions) for name, positions in groups.items()}
    changes = {name: paired_differences(own).get("lead_time") for name, own in figures.items()}

    def size(name: str) -> float:
        change = changes[name]
        return abs(change.mean) if change else float(figures[name]["today"]["lead_time"].mean())

    def means(name: str, key: str) -> Iterator[_Value]:
        for own in figures[name].values():
            mean = float(own[key].mean()) if key in own else None
            yield None if mean is None else _GROUP_FIGURES[key][1](mean)

    def headings(key: str) -> list[str]:
        heading = _GROUP_FIGURES[key][0]
        return [f"{heading} today", f"{heading} after"] if is_compared else [heading]

    if not groups:
        return
    is_compared = "proposal" in findings.cases
    names = sorted(groups, key=size, reverse=True)
    rows = []
    for name in names:
        change = changes[name] or interval(figures[name]["today"]["lead_time"])
        days = (*means(name, "lead_time"), *([_days(change.mean)] if is_compared else []), _days(change.margin))
        rows.append((name, len(groups[name]), *days, *means(name, "lead_time_90")))
    columns = (kind, "Orders", *headings("lead_time"), *(["Change"] if is_compared else []), "±")
    yield Grid(f"Lead time by {kind.lower()}", (*columns, *headings("lead_time_90")), tuple(rows), help=help_)
    keys = [key for key in ("on_time", "wip", "wip_value", "setups") if key in findings.of_shop["today"]]
    rows = [(name, *(value for key in keys for value in means(name, key))) for name in names]
    columns = (kind, *(heading for key in keys for heading in headings(key)))
    yield Grid(f"Delivery and work in progress by {kind.lower()}", columns, tuple(rows))


_GROUP_FIGURES: dict[str, tuple[str, Callable[[float], float]]] = {
    "lead_time": ("Days", _days),
    "lead_time_90": ("9 in 10", _days),
    "on_time": ("On time", Share),
    "wip": ("In progress", lambda orders: round(orders, 1)),
    "wip_value": ("Value", round),
    "setups": ("Setup hours", round),
}
"""The heading of each figure of a cell or a part, and how its mean is shown."""
