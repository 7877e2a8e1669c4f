"""Draws charts of lines and points as one SVG picture, with a panel for each. Its axes need not begin at zero."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from vcms_api.data.sections import Chart, Series

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""These are Okabe and Ito's, which people with any kind of colour blindness can tell apart."""
SIGNATURE = "Written by VCMS."
_DASHES = ("none", "6 3", "2 3", "9 3 2 3")
"""Series that share a colour are told apart by these."""
_MARKS = ("m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-4-4l8 8m0-8l-8 8", "m-4-4h8v8h-8z", "m0-5l5 8h-10z")
"""These are a ring, a cross, a square and a triangle. They are hollow, so that equal points all show."""
_LEFT_MARGIN, _TOP_MARGIN, _LEGEND_INDENT, _LEGEND_PITCH = 110, 40, 58, 18
_PLOT_WIDTH, _PLOT_HEIGHT, _PANEL_HEIGHT = 540, 240, 340
_LETTER = 7
"""A letter of a label is about so wide."""
_MOST_STEPS = 6
_MOST_MARKED = 30
"""A line through more points than this has no marks on them."""


class _Axis:
    """A scale of some length, from a round number below the values to one above them."""

    def __init__(self, values: Sequence[float], length: float) -> None:
        least, most = min(values, default=0.0), max(values, default=1.0)
        if math.isclose(least, most, rel_tol=1e-9, abs_tol=1e-12):
            margin = abs(least) / 100 or 1.0
            least, most = least - margin, most + margin
        least_step = (most - least) / _MOST_STEPS
        if all(float(value).is_integer() for value in values):
            least_step = max(1.0, least_step)
        exponent = math.floor(math.log10(least_step))
        self._step = next(each * 10.0**exponent for each in (1, 2, 5, 10, 20) if each * 10.0**exponent >= least_step)
        self._decimals = max(0, -math.floor(math.log10(self._step)))
        self._first, self._last = math.floor(least / self._step), math.ceil(most / self._step)
        self._length = length

    def place(self, value: float) -> float:
        return self._length * (value / self._step - self._first) / (self._last - self._first)

    def ticks(self) -> Iterator[tuple[float, str]]:
        for steps in range(self._first, self._last + 1):
            yield self.place(steps * self._step), f"{steps * self._step:,.{self._decimals}f}"


def as_svg(charts: Iterable[Chart]) -> str:
    """Gives the charts as one picture in SVG, one below the other. Bars are drawn as points."""
    charts = list(charts)
    longest_name = max((len(series.name) for chart in charts for series in chart.series), default=0)
    width = _LEFT_MARGIN + _PLOT_WIDTH + _LEGEND_INDENT + _LETTER * longest_name + 10
    panels, top = [], 0
    for chart in charts:
        panels += [f'<g transform="translate({_LEFT_MARGIN},{_TOP_MARGIN + top})">', *_panel(chart), "</g>"]
        top += max(_PANEL_HEIGHT, 2 * _TOP_MARGIN + _LEGEND_PITCH * len(chart.series))
    height = max(top, _PANEL_HEIGHT)
    size = f'width="{width}" height="{height}"'
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" role="img" '
        'font-family="sans-serif" font-size="12" style="max-width:100%;height:auto">'
    )
    return "\n".join([opening, f"<!-- {SIGNATURE} -->", f'<rect {size} fill="white"/>', *panels, "</svg>\n"])


def _panel(chart: Chart) -> Iterator[str]:
    up = _Axis([value for series in chart.series for value in _figures(series) if value is not None], _PLOT_HEIGHT)
    places, ticks = _along_the_bottom(chart)
    yield _text(0, -16, chart.title, 'font-weight="bold"')
    for place, words in up.ticks():
        yield f'<path d="M0 {_PLOT_HEIGHT - place:.1f}H{_PLOT_WIDTH}" stroke="#ddd"/>'
        yield _text(-8, _PLOT_HEIGHT - place + 4, words, 'text-anchor="end"')
    for place, words in ticks:
        yield f'<path d="M{place:.1f} {_PLOT_HEIGHT}v4" stroke="#999"/>'
        yield _text(place, _PLOT_HEIGHT + 18, words, 'text-anchor="middle"')
    unit = chart.unit or ("%" if all(series.is_share for series in chart.series) else "")
    yield _text(_PLOT_WIDTH / 2, _PLOT_HEIGHT + 38, chart.across, 'text-anchor="middle"')
    yield _text(-_PLOT_HEIGHT / 2, 16 - _LEFT_MARGIN, unit, 'text-anchor="middle" transform="rotate(-90)"')
    colours: list[str] = []
    for position, series in enumerate(chart.series):
        colour = series.colours[0] if series.colours else COLOURS[position % len(COLOURS)]
        dashes = _DASHES[colours.count(colour) % len(_DASHES)]
        colours.append(colour)
        heights = (None if value is None else _PLOT_HEIGHT - up.place(value) for value in _figures(series))
        points = [None if y is None else f"{x:.1f} {y:.1f}" for x, y in zip(places, heights, strict=True)]
        legend_x, legend_y = _PLOT_WIDTH + 16, 8 + _LEGEND_PITCH * position
        line = _through(points)
        if len(chart.series) > 1:
            line += f"M{legend_x} {legend_y}h34"
            points.append(f"{legend_x + 17} {legend_y}")
            yield _text(_PLOT_WIDTH + _LEGEND_INDENT, legend_y + 4, series.name)
        pen = f'fill="none" stroke="{escape(colour)}" stroke-width="1.6" stroke-linecap="round"'
        if series.kind == "line":
            yield f'<path d="{line}" {pen} stroke-dasharray="{dashes}"/>'
        if series.kind != "line" or len(places) <= _MOST_MARKED:
            marks = "".join(f"M{point}{_MARKS[position % len(_MARKS)]}" for point in points if point)
            yield f'<path class="marks" d="{marks}" {pen}/>'


def _figures(series: Series) -> list[float | None]:
    """Shares are drawn in percent, and what is not finite is left out."""
    scale = 100 if series.is_share else 1
    return [scale * value if value is not None and math.isfinite(value) else None for value in series.values]


def _along_the_bottom(chart: Chart) -> tuple[list[float], list[tuple[float, str]]]:
    """Gives the place of each category, and the labels of the axis. Named ones get as many labels as can be read."""
    if chart.positions:
        axis = _Axis(chart.positions, _PLOT_WIDTH)
        return list(map(axis.place, chart.positions)), list(axis.ticks())
    slot = _PLOT_WIDTH / max(1, len(chart.categories))
    places = [(index + 0.5) * slot for index in range(len(chart.categories))]
    every = math.ceil(_LETTER * (max(map(len, chart.categories), default=0) + 1) / slot)
    return places, list(zip(places, chart.categories, strict=True))[::every]


def _through(points: Sequence[str | None]) -> str:
    """Gives the path of a line. A missing point breaks it, and a point that stands alone shows as a dot."""
    pairs = zip([None, *points], points, strict=False)
    return "".join(f"L{point}" if before else f"M{point}h0" for before, point in pairs if point)


def _text(x: float, y: float, words: str, attributes: str = "") -> str:
    printable = "".join(filter(str.isprintable, words))
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(printable)}</text>'
