"""The convergence curves, as one picture: a panel for each shop, and a line for each run."""

from collections.abc import Iterator, Sequence
from html import escape

from vcms_api.comparing.trials import Run

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_LEFT, _TOP, _WIDTH, _HEIGHT, _PANEL = 100, 40, 560, 240, 340


def draw_curves(runs: Sequence[Run]) -> str:
    solvers = list(dict.fromkeys(run.result.solver for run in runs))
    shops = list(dict.fromkeys(run.shop for run in runs if run.curve))
    panels = (
        f'<g transform="translate({_LEFT},{_TOP + at * _PANEL})">\n'
        + "\n".join(_panel([run for run in runs if run.shop == shop and run.curve], solvers))
        + "\n</g>\n"
        for at, shop in enumerate(shops)
    )
    size = f'width="{_LEFT + _WIDTH + 170}" height="{max(1, len(shops)) * _PANEL}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">\n'
        f'<rect {size} fill="white"/>\n{"".join(panels)}</svg>\n'
    )


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape("".join(filter(str.isprintable, words)))}</text>'
    )


def _panel(runs: Sequence[Run], solvers: Sequence[str]) -> Iterator[str]:
    """First plans are far off, so the scale is that of what follows the first twentieth of each run."""
    end = max(max(run.result.seconds, run.curve[-1][0]) for run in runs) or 1.0
    shown = [run.curve[-1][1] for run in runs]
    shown += [value for run in runs for seconds, value in run.curve if seconds > run.curve[0][0] + end / 20]
    margin = (max(shown) - min(shown)) / 20 or abs(shown[0]) / 100 or 1.0
    low, span = min(shown) - margin, max(shown) - min(shown) + 2 * margin
    yield _text(0, -14, f"{runs[0].shop}: best {runs[0].result.objectives[0]} so far")
    for tick in range(5):
        x, y = _WIDTH * tick / 4, _HEIGHT * (1 - tick / 4)
        yield f'<path d="M0 {y}H{_WIDTH}" stroke="#ddd"/>'
        yield _text(-8, y + 4, f"{low + span * tick / 4:,.{0 if span > 40 else 4}f}", "end")
        yield _text(x, _HEIGHT + 18, f"{end * tick / 4:.1f} s", "middle")
    yield f'<svg width="{_WIDTH}" height="{_HEIGHT}">'
    for run in runs:
        spots = [(_WIDTH * at / end, _HEIGHT * min(2, max(-1, 1 - (value - low) / span))) for at, value in run.curve]
        steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y in spots[1:])
        last = max(spots[-1][0] + 2, _WIDTH * run.result.seconds / end)
        yield _line(f"M{spots[0][0]:.1f} {spots[0][1]:.1f}{steps}H{last:.1f}", solvers.index(run.result.solver))
    yield "</svg>"
    for row, solver in enumerate(dict.fromkeys(run.result.solver for run in runs)):
        yield _line(f"M{_WIDTH + 16} {10 + 20 * row}h34", solvers.index(solver))
        yield _text(_WIDTH + 58, 14 + 20 * row, solver)


def _line(path: str, style: int) -> str:
    colour, dashes = _COLOURS[style % len(_COLOURS)], _DASHES[style % len(_DASHES)]
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-dasharray="{dashes}" stroke-width="1.6"/>'
