"""The simulation's tables and charts."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from vcms_api import Chart, Grid, Series, Share, listing
from vcms_plugins.analyses.simulation.findings import Findings
from vcms_plugins.analyses.simulation.group_tables import group_tables
from vcms_plugins.analyses.simulation.intervals import Interval, interval
from vcms_plugins.analyses.simulation.wording import HOURS_A_DAY, days

_Value = str | float | None
_CASES = {"today": "Today", "proposal": "Proposal"}
_CASE_COLOURS = {"today": "#8a919c", "proposal": "#0072b2"}
_STAGES = {
    "worked": "Worked on",
    "queueing": "Queueing",
    "awaiting_person": "Waiting for a person",
    "handover": "Handover",
    "closed": "Closed or in repair",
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
_MOST_NAMES = 4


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


def case_series(case: str, values: Iterable[float | None]) -> Series:
    """Gives the bars of today or the proposal, in the colour that they have on the manager's page."""
    return Series(_CASES[case], tuple(values), colours=(_CASE_COLOURS[case],))


def charts(findings: Findings) -> Iterator[Chart]:
    if any(effect.is_in_use for effect in findings.reasons.effects):
        yield _waterfall(findings)
    if not findings.is_overloaded:
        series = (case_series(name, map(days, case.stages().values())) for name, case in findings.cases.items())
        yield Chart("Where an order's days go", tuple(_STAGES.values()), tuple(series), unit="days")


def _waterfall(findings: Findings) -> Chart:
    """Each bar is the lead time once its effect is added, and its name holds the step."""
    hours = findings.of_shop["today"]["lead_time"].mean()
    bars = [("Today", hours, _TOTAL_COLOUR)]
    for effect in findings.reasons.effects:
        if effect.is_in_use:
            hours += effect.hours
            colour = _LOSS_COLOUR if effect.hours > 0 else _GAIN_COLOUR
            is_better_pooling = effect.name == "lost_pooling" and effect.hours < 0
            name = "Better pooling" if is_better_pooling else _EFFECTS[effect.name]
            bars.append((f"{name} ({days(effect.hours):+,g})", hours, colour))
    bars.append(("Proposal", hours, _TOTAL_COLOUR))
    names, levels, colours = zip(*bars, strict=True)
    series = Series("Lead time", tuple(map(days, levels)), colours=colours)
    return Chart("From today to the proposal, one effect at a time", names, (series,), unit="days")


def tables(findings: Findings) -> Iterator[Grid]:
    """Yields the shop's table first, and then ever finer ones."""
    yield _shop(findings)
    if findings.is_overloaded:
        yield _loads(findings)
        return
    if any(case.queues() for case in findings.cases.values()):
        yield _queues(findings)
    titles = findings.cases.get("proposal", findings.today).titles
    cells = {titles.get(cell, cell): positions for cell, positions in findings.cells.items()}
    yield from group_tables(findings, "Cell", cells, "An order counts for the cell that does most of its work.")
    yield from group_tables(findings, "Part", findings.parts)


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
    rows = []
    for name, case in findings.cases.items():
        for load in case.loads:
            if load.is_overload:
                short_of = "People" if load.is_of_people else "Machine hours"
                where = listing(load.machines, _MOST_NAMES)
                rows.append((_CASES[name], short_of, where, case.title(load.cell), Share(load.share)))
    return _grid("What is overloaded", ("Case", "Short of", "At", "Cell", "Load"), rows)


def _grid(title: str, columns: Sequence[str], rows: Sequence[Sequence[_Value]]) -> Grid:
    """Leaves out the columns that say nothing."""
    used = [at for at in range(len(columns)) if any(row[at] is not None for row in rows)]
    return Grid(title, tuple(columns[at] for at in used), tuple(tuple(row[at] for at in used) for row in rows))


def _queues(findings: Findings) -> Grid:
    rows = []
    for name, case in findings.cases.items():
        for (machine, cell), mean, longest in case.queues()[:_LONGEST_QUEUES]:
            rows.append((_CASES[name], machine, case.title(cell), round(mean, 1), round(longest)))
    return _grid("The longest queues", ("Case", "Machine", "Cell", "Orders waiting", "At worst"), rows)
