"""A chart as lines of text: a bar for each category, with its figures beside it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rich import box
from rich.console import Console
from rich.table import Table

from vcms_api.cli.output import heading
from vcms_api.data.grid import Share, shown
from vcms_api.data.sections import Chart, Series

_BAR_WIDTH = 30
"""The longest bar has so many characters, which leaves room for a name and a few figures in 80 columns."""
_MARKS = "#=+:*o"
"""Each series has a mark of its own. They are ASCII, so that every console and pipe can show them."""


def print_chart(out: Console, chart: Chart, most: int | None = None) -> None:
    """Prints the first `most` categories, with the series that have a figure among them.

    Lines are only given as figures, unless the chart has nothing else.
    """
    with_figures = (series for series in chart.series if any(value is not None for value in series.values[:most]))
    chart = replace(chart, series=tuple(with_figures) or chart.series)
    if not (chart.categories and chart.series):
        return
    drawn = [series for series in chart.series if series.kind == "bars"] or list(chart.series)
    marks = [_MARKS[index % len(_MARKS)] for index in range(len(drawn))]
    scales = _scales(drawn, is_stacked=chart.is_stacked)
    between_bars = "" if chart.is_stacked else "\n"
    legend = "  ".join(f"{mark} {series.name}" for mark, series in zip(marks, drawn, strict=True))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="none")
    table.add_column(chart.across, overflow="fold")
    for series in chart.series:
        table.add_column(series.name, justify="right", overflow="fold")
    table.add_column(legend if len(drawn) > 1 else chart.unit, overflow="crop")
    for index, category in enumerate(chart.categories[:most]):
        bars = (
            mark * round(_length(series, index) * scales[series.is_share])
            for mark, series in zip(marks, drawn, strict=True)
        )
        table.add_row(category, *(_figure(series, index) for series in chart.series), between_bars.join(bars))
    heading(out, chart.title)
    out.print(table)
    if table.row_count < len(chart.categories):
        out.print(f" and {len(chart.categories) - table.row_count:,} more (--full)")


def _scales(drawn: Sequence[Series], *, is_stacked: bool) -> dict[bool, float]:
    """Gives the characters for one unit, for the series that are shares and for those that are not."""
    scales = {}
    for is_share in {series.is_share for series in drawn}:
        alike = [series for series in drawn if series.is_share == is_share]
        by_category = ([_length(series, index) for series in alike] for index in range(len(alike[0].values)))
        longest = max(sum(lengths) if is_stacked else max(lengths) for lengths in by_category)
        scales[is_share] = _BAR_WIDTH / longest if longest else 0.0
    return scales


def _length(series: Series, index: int) -> float:
    """A value that is missing, negative or infinite has no bar, only its figure."""
    value = series.values[index]
    return value if value is not None and 0 < value < math.inf else 0.0


def _figure(series: Series, index: int) -> str:
    value = series.values[index]
    return shown(Share(value) if series.is_share and value is not None else value)
