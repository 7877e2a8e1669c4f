"""Fills the page's templates, which escape every name."""

from collections.abc import Sequence
from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined

from vcms_api import Grid, Report, Share, shown
from vcms_plugins.formats.html import pictures

_LINES_A_PAGE = 50
_FEWEST_ROWS = 4
_CUT = ("Part family", "Work that leaves", "Work that arrives")
"""The tables of a cell's sheet that have their most important rows first, and may lose the others."""


def render(report: Report, title: str) -> str:
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.tests["share"] = lambda value: isinstance(value, Share)
    return environment.get_template("report.html").render(
        report=report, title=title, today=date.today(), pictures=pictures, rows_that_fit=rows_that_fit
    )


def rows_that_fit(grids: Sequence[Grid]) -> dict[str, int]:
    """By title: how many rows each table of a cell's sheet gets, so that the sheet is one page."""
    rows = {grid.title: min(len(grid.rows), _FEWEST_ROWS) if grid.title in _CUT else len(grid.rows) for grid in grids}
    parts = sum(len(shown(row[0])) + 2 for grid in grids if grid.title == _CUT[0] for row in grid.rows)
    # Narrow tables stand side by side, and the parts that are cut are named in small print.
    free = _LINES_A_PAGE - parts // 220 - sum((rows[g.title] + 3) / (1 if g.title == _CUT[0] else 2) for g in grids)
    for grid, share, lines in ((grid, *own) for grid in grids if (own := _share_of(grid))):
        more = max(0, min(len(grid.rows) - rows[grid.title], int(free * share / lines)))
        rows[grid.title] += more
        free -= more * lines
    return rows


def _share_of(grid: Grid) -> tuple[float, float] | None:
    """Of the lines that are still free, and the lines that a row takes."""
    return {_CUT[0]: (0.75, 1.15), _CUT[1]: (0.5, 1.0), _CUT[2]: (1.0, 1.0)}.get(grid.title)
