"""Draws the convergence curves as one picture, with a panel for each shop and a line for each run."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from vcms_api.comparing.trials import Run

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_LEFT_MARGIN, _TOP_MARGIN, _LEGEND_WIDTH = 100, 40, 170
_PLOT_WIDTH, _PLOT_HEIGHT, _PANEL_HEIGHT = 560, 240, 340
_GRID_STEPS = 4
_EARLY_SHARE = 0.05
"""First plans are far off, so the scale leaves out what a run finds within this share of the time after its first."""
_SPAN_WITHOUT_DECIMALS = 40


class _Axes(NamedTuple):
    """The seconds and the values that a panel shows."""

    seconds: float
    lowest: float
    span: float

    def x(self, seconds: float) -> float:
        return _PLOT_WIDTH * seconds / self.seconds

    def y(self, value: float) -> float:
        """A value far outside the scale is drawn one plot's height beyond its edge, where it is cut off."""
        share_from_top = 1 - (value - self.lowest) / self.span
        return _PLOT_HEIGHT * min(2, max(-1, share_from_top))


def draw_curves(runs: Sequence[Run]) -> str:
    """Gives the picture as SVG. A solver has the same colour in every panel."""
    solvers = list(dict.fromkeys(run.result.solver for run in runs))
    shops = list(dict.fromkeys(run.shop for run in runs if run.curve))
    size = f'width="{_LEFT_MARGIN + _PLOT_WIDTH + _LEGEND_WIDTH}" height="{max(1, len(shops)) * _PANEL_HEIGHT}"'
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
        f'<rect {size} fill="white"/>',
    ]
    for position, shop in enumerate(shops):
        elements.append(f'<g transform="translate({_LEFT_MARGIN},{_TOP_MARGIN + position * _PANEL_HEIGHT})">')
        elements += _panel([run for run in runs if run.shop == shop and run.curve], solvers)
        elements.append("</g>")
    elements.append("</svg>\n")
    return "\n".join(elements)


def _panel(runs: Sequence[Run], solvers: Sequence[str]) -> Iterator[str]:
    axes = _axes_for(runs)
    yield _text(0, -14, f"{runs[0].shop}: best {runs[0].result.objectives[0]} so far")
    yield from _grid_lines(axes)
    yield f'<svg width="{_PLOT_WIDTH}" height="{_PLOT_HEIGHT}">'  # an inner picture cuts off what lies outside it
    for run in runs:
        yield _line(_staircase(run, axes), solvers.index(run.result.solver))
    yield "</svg>"
    for row, solver in enumerate(dict.fromkeys(run.result.solver for run in runs)):
        yield _line(f"M{_PLOT_WIDTH + 16} {10 + 20 * row}h34", solvers.index(solver))
        yield _text(_PLOT_WIDTH + 58, 14 + 20 * row, solver)


def _axes_for(runs: Sequence[Run]) -> _Axes:
    longest = max(max(run.result.seconds, run.curve[-1][0]) for run in runs) or 1.0
    values = [run.curve[-1][1] for run in runs]
    for run in runs:
        early_until = run.curve[0][0] + _EARLY_SHARE * longest
        values += [value for seconds, value in run.curve if seconds > early_until]
    spread = max(values) - min(values)
    margin = spread / 20 or abs(values[0]) / 100 or 1.0
    return _Axes(longest, min(values) - margin, spread + 2 * margin)


def _grid_lines(axes: _Axes) -> Iterator[str]:
    """Gives the horizontal lines, and the labels of both axes."""
    decimals = 0 if axes.span > _SPAN_WITHOUT_DECIMALS else 4
    for step in range(_GRID_STEPS + 1):
        share = step / _GRID_STEPS
        x, y = _PLOT_WIDTH * share, _PLOT_HEIGHT * (1 - share)
        yield f'<path d="M0 {y}H{_PLOT_WIDTH}" stroke="#ddd"/>'
        yield _text(-8, y + 4, f"{axes.lowest + axes.span * share:,.{decimals}f}", "end")
        yield _text(x, _PLOT_HEIGHT + 18, f"{axes.seconds * share:.1f} s", "middle")


def _staircase(run: Run, axes: _Axes) -> str:
    """Gives the path of a run. Its last step is at least two pixels long, so that it shows."""
    points = [(axes.x(seconds), axes.y(value)) for seconds, value in run.curve]
    first_x, first_y = points[0]
    steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y in points[1:])
    last_x = max(points[-1][0] + 2, axes.x(run.result.seconds))
    return f"M{first_x:.1f} {first_y:.1f}{steps}H{last_x:.1f}"


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    printable = "".join(filter(str.isprintable, words))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(printable)}</text>'


def _line(path: str, style: int) -> str:
    colour = _COLOURS[style % len(_COLOURS)]
    dashes = _DASHES[style % len(_DASHES)]
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-dasharray="{dashes}" stroke-width="1.6"/>'
