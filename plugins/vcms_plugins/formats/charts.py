"""What the formats share in drawing a chart."""

from vcms_api import Chart, Grid, Series, Share

MOST_CATEGORIES = 400
"""A chart on a page has room for about so many bars. More would be thinner than a pixel, and slow to draw."""
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Okabe and Ito's, which people with any kind of colour blindness can tell apart."""


def colour_of(series: Series, position: int) -> str:
    """Gives the colour of a series in the legend: its own first one, or else one by its position in the chart."""
    return series.colours[0] if series.colours else _COLOURS[position % len(_COLOURS)]


def has_second_axis(chart: Chart, series: Series) -> bool:
    """Tells whether the series is measured on the right, as shares are beside other figures."""
    return series.is_share and not all(other.is_share for other in chart.series)


def table_of(chart: Chart) -> Grid:
    """Gives the chart's figures, with a row for each category and a column for each series."""
    columns = [
        [Share(value) if series.is_share and value is not None else value for value in series.values]
        for series in chart.series
    ]
    rows = tuple(zip(chart.positions or chart.categories, *columns, strict=True))
    return Grid(chart.title, (chart.across or "Category", *(series.name for series in chart.series)), rows)
