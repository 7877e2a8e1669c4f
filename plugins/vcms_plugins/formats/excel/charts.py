"""Draws a chart as one of Excel's own, which a planner can restyle or paste into a slide."""

from typing import Any

from vcms_api import Chart, Series
from vcms_plugins.formats.charts import MOST_CATEGORIES, colour_of, has_second_axis, table_of
from vcms_plugins.formats.excel.book import HEADER, Book

CHART_ROWS = 19
"""A chart covers so many rows, with a gap below it."""
_SIZE = {"width": 760, "height": 360}
_MOST_SPACED = 60
"""With more categories than this, the bars are too thin to have gaps between them."""
_STAYS_IN_PLACE = 3
"""A chart neither moves nor shrinks when a filter hides the rows behind it."""
_FIRST_ROW = 2
"""On the worksheet of figures, a chart's title, unit and headings stand above this row."""


class ChartDrawer:
    """Draws the charts of one workbook. Their figures stand side by side on one worksheet.

    A chart refers to that worksheet for its words too, since Excel would take some texts for formulas.
    """

    def __init__(self, book: Book, figures_sheet: Any) -> None:
        self._book, self._figures_sheet = book, figures_sheet
        self._left = 0

    def draw(self, sheet: Any, top: int, left: int, chart: Chart) -> None:
        """Draws the chart with its corner in this row and column. It must have a category and a series."""
        chart = chart.thinned(MOST_CATEGORIES)
        self._write_figures(chart)
        layers: dict[str, Any] = {}
        # Excel draws bars and lines as two charts, of which the first must use the left axis.
        for position, series in sorted(enumerate(chart.series), key=lambda each: has_second_axis(chart, each[1])):
            layer_type = _chart_type(chart, series)
            if layer_type["type"] not in layers:
                layers[layer_type["type"]] = self._book.workbook.add_chart(layer_type)
            layers[layer_type["type"]].add_series(self._series(chart, series, position))
        first, *others = layers.values()
        for other in others:
            first.combine(other)
        for layer in layers.values():
            layer.set_y2_axis(_share_axis(chart))
        self._label(first, chart)
        sheet.insert_chart(top, left, first, {"description": chart.title, "object_position": _STAYS_IN_PLACE})
        self._left += len(chart.series) + 2

    def _write_figures(self, chart: Chart) -> None:
        book, sheet, table = self._book, self._figures_sheet, table_of(chart)
        sheet.set_column(self._left, self._left + len(chart.series), 18)
        book.write(sheet, 0, self._left, chart.title, book.style(bold=True))
        book.write(sheet, 0, self._left + 1, chart.unit)
        for column, heading in enumerate(table.columns, self._left):
            book.write(sheet, 1, column, heading, book.style(**HEADER))
        for row, values in enumerate(table.rows, _FIRST_ROW):
            for column, value in enumerate(values, self._left):
                book.write(sheet, row, column, value)

    def _series(self, chart: Chart, series: Series, position: int) -> dict[str, Any]:
        name, column = self._figures_sheet.name, self._left + 1 + position
        last_row = _FIRST_ROW + len(chart.categories) - 1
        options: dict[str, Any] = {
            "name": [name, 1, column],
            "categories": [name, _FIRST_ROW, self._left, last_row, self._left],
            "values": [name, _FIRST_ROW, column, last_row, column],
            "y2_axis": has_second_axis(chart, series),
        }
        colour = colour_of(series, position)
        if series.kind == "points":
            marker = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
            return options | {"line": {"none": True}, "marker": marker}
        if series.kind == "line":
            return options | {"line": {"color": colour, "width": 1.75}}
        if len(series.colours) > 1:
            options["points"] = [{"fill": {"color": own}} for own in series.colours]
        return options | {"fill": {"color": colour}, "gap": 40 if len(chart.categories) <= _MOST_SPACED else 0}

    def _label(self, drawn: Any, chart: Chart) -> None:
        name = self._figures_sheet.name
        left_axis: dict[str, Any] = {"major_gridlines": {"visible": True, "line": {"color": "#E4E8ED"}}}
        if all(series.is_share for series in chart.series):
            left_axis["num_format"] = "0%"
        if chart.unit:
            left_axis |= {"name": [name, 0, self._left + 1], "name_font": {"bold": False}}
        drawn.set_title({"name": [name, 0, self._left], "name_font": {"size": 12}})
        bottom_axis: dict[str, Any] = {"label_position": "low", "major_tick_mark": "none"}
        if chart.across:
            bottom_axis |= {"name": [name, 1, self._left], "name_font": {"bold": False}}
        drawn.set_x_axis(bottom_axis)
        drawn.set_y_axis(left_axis)
        drawn.set_legend({"position": "bottom"} if len(chart.series) > 1 else {"none": True})
        drawn.set_size(_SIZE)


def _chart_type(chart: Chart, series: Series) -> dict[str, str]:
    if chart.positions:
        return {"type": "scatter", "subtype": "straight"}
    if series.kind != "bars":
        return {"type": "line"}
    return {"type": "column", "subtype": "stacked"} if chart.is_stacked else {"type": "column"}


def _share_axis(chart: Chart) -> dict[str, Any]:
    """Excel would let the axis of shares that end at 100% run on to 120%."""
    shares = [value for series in chart.series if series.is_share for value in series.values if value is not None]
    if all(0 <= share <= 1 for share in shares):
        return {"num_format": "0%", "min": 0, "max": 1}
    return {"num_format": "0%"}
