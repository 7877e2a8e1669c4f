"""The geometry of a chart on the page. Its bars of one colour are a single path, which keeps the page light."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from vcms_api import Chart, Series, shown
from vcms_plugins.formats.charts import MOST_CATEGORIES, colour_of, has_second_axis

WIDTH, HEIGHT = 760, 220
"""The size of the plot, without its labels."""
_LETTER = 6.5
"""The usual width of a letter in a label."""
_LONGEST_LABEL = 22
_SLANTED_PITCH = 16
"""Slanted labels need so much room from one to the next."""
_WIDEST_SLOT = 120
"""A category is never wider than this, so that a few bars do not look like walls."""
_MOST_SPACED = 100
"""With more categories than this, the bars are too thin to have gaps between them, and lines get no dots."""
_MOST_STEPS = 6


class Label(NamedTuple):
    """A text at a position along an axis."""

    text: str
    position: float


class Axis:
    """A scale from round number to round number, which includes zero and all the given values."""

    def __init__(self, values: Iterable[float], *, is_share: bool) -> None:
        every = [0.0, *values]
        least, most = min(every), max(every)
        if math.isclose(least, most, abs_tol=1e-300):
            most = 1.0
        least_step = most / _MOST_STEPS - least / _MOST_STEPS
        magnitude = 10.0 ** math.floor(math.log10(least_step))
        self._step = next(factor * magnitude for factor in (1, 2, 5, 10, 20) if factor * magnitude >= least_step)
        self._bottom = math.floor(round(least / self._step, 6))
        self._top = math.ceil(round(most / self._step, 6))
        self._is_share = is_share

    def y(self, value: float) -> float:
        """Gives the distance of a value from the top of the plot."""
        return round(HEIGHT * (self._top - value / self._step) / (self._top - self._bottom), 1)

    def ticks(self) -> list[Label]:
        """Gives the round numbers with their places."""
        values = (steps * self._step for steps in range(self._bottom, self._top + 1))
        return [Label(f"{shown(100 * value)}%" if self._is_share else shown(value), self.y(value)) for value in values]


class ChartPicture:
    """A chart that has categories and series, ready for the template. It shows as many labels as can be read."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart = chart.thinned(MOST_CATEGORIES)
        self._slot = min(_WIDEST_SLOT, WIDTH / len(chart.categories))
        self._is_spaced = len(chart.categories) <= _MOST_SPACED
        self.plot_width, self.plot_height = round(self._slot * len(chart.categories), 1), HEIGHT
        self.left_axis = self._axis([series for series in chart.series if not has_second_axis(chart, series)])
        on_the_right = [series for series in chart.series if has_second_axis(chart, series)]
        self.right_axis = self._axis(on_the_right) if on_the_right else None
        self.legend = [(series, colour_of(series, position)) for position, series in enumerate(chart.series)]

        names = [_shortened(name) for name in chart.categories]
        longest = _LETTER * max(map(len, names))
        self.is_slanted = longest > self._slot - _LETTER
        every = math.ceil(_SLANTED_PITCH / self._slot) if self.is_slanted else 1
        self.labels = [Label(names[index], self._middle(index)) for index in range(0, len(names), every)]
        slanted_reach = longest * math.sqrt(0.5) if self.is_slanted else 0.0
        widest_tick = _LETTER * max(len(tick.text) for tick in self.left_axis.ticks())
        self.left, self.top = round(max(widest_tick, slanted_reach) + 12), 26
        self.width = round(self.left + self.plot_width + 60)
        self.height = round(self.top + HEIGHT + slanted_reach + 24)

    def bars(self) -> dict[str, str]:
        """Gives the path of the bars of each colour."""
        bar_series = [(series, colour) for series, colour in self.legend if series.kind == "bars"]
        columns = [self._column_of(series, place) for place, (series, _) in enumerate(bar_series)]
        group_width = self._slot * (0.76 if self._is_spaced else 1.0)
        width = group_width / max(1, len(set(columns)))
        paths: dict[str, str] = defaultdict(str)
        ends: dict[tuple[int, int, bool], float] = defaultdict(float)
        for (series, colour), column in zip(bar_series, columns, strict=True):
            axis, offset = self._axis_of(series), width * sorted(set(columns)).index(column) - group_width / 2
            for index, value in enumerate(series.values):
                if value:
                    start = ends[column, index, value > 0]
                    ends[column, index, value > 0] += value
                    own_colour = series.colours[index] if len(series.colours) > 1 else colour
                    corner = f"{self._middle(index) + offset:.2f} {axis.y(start)}"
                    paths[own_colour] += f"M{corner}V{axis.y(start + value)}h{width:.2f}V{axis.y(start)}z"
        return dict(paths)

    def lines(self) -> Iterator[tuple[str, str, str]]:
        """Gives each line's colour, its path and the path of its dots. A missing value breaks the line."""
        for series, colour in self.legend:
            if series.kind != "bars":
                axis, line, dots, command = self._axis_of(series), "", "", "M"
                for index, value in enumerate(series.values):
                    if value is not None:
                        point = f"{self._middle(index)} {axis.y(value)}"
                        line += f"{command}{point}"
                        dots += f"M{point}h0"
                    command = "M" if value is None else "L"
                if series.kind == "points":
                    yield colour, "", dots
                else:
                    yield colour, line, dots if self._is_spaced else ""

    def _column_of(self, series: Series, place: int) -> int:
        """Bars that are stacked share a column, if they share an axis."""
        if self.chart.is_stacked:
            return 1 if has_second_axis(self.chart, series) else 0
        return place

    def _middle(self, index: int) -> float:
        return round((index + 0.5) * self._slot, 2)

    def _axis_of(self, series: Series) -> Axis:
        return self.right_axis if self.right_axis and series.is_share else self.left_axis

    def _axis(self, measured: list[Series]) -> Axis:
        values = [value for series in measured for value in series.values if value is not None]
        if self.chart.is_stacked:
            for stack in zip(*(series.values for series in measured if series.kind == "bars"), strict=True):
                values.append(sum(value for value in stack if value and value > 0))
                values.append(sum(value for value in stack if value and value < 0))
        return Axis(values, is_share=measured[0].is_share)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
