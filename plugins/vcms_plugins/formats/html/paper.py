"""Fits a cell's sheet onto one page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vcms_api import Grid, shown

_LINES, _LETTERS = 56, 124
"""Of an A4 page."""
_FEWEST_ROWS = 3
_CUT = ("Part family", "Part family", "Work that leaves", "Work that arrives")
"""The tables that have their most important rows first, and may lose the others, in the turns in which they grow."""


@dataclass
class Fitted:
    grid: Grid
    rows: int
    """How many are printed."""
    is_wide: bool
    """Narrow tables stand side by side."""

    def lines(self, row: int) -> float:
        width = _LETTERS if self.is_wide else _LETTERS / 2
        return math.ceil(_letters(self.grid, row) / width) * width / _LETTERS


def _letters(grid: Grid, row: int) -> int:
    return sum(
        max(len(shown(value)), len(title.split()[0])) + 1
        for value, title in zip(grid.rows[row], grid.columns, strict=True)
    )


def fit(grids: Sequence[Grid]) -> list[Fitted]:
    tables = {}
    for grid in grids:
        top = range(min(len(grid.rows), 10))
        is_wide = grid.title == _CUT[0] or sum(_letters(grid, row) for row in top) > len(top) * _LETTERS / 2
        rows = min(len(grid.rows), _FEWEST_ROWS) if grid.title in _CUT else len(grid.rows)
        tables[grid.title] = Fitted(grid, rows, is_wide)
    small_print = sum(len(shown(row[0])) + 2 for grid in grids if grid.title == _CUT[0] for row in grid.rows)
    free = _LINES - small_print / (1.5 * _LETTERS)
    free -= sum(2 + 1.5 * own.is_wide + sum(map(own.lines, range(own.rows))) for own in tables.values())
    for own in [tables[title] for title in _CUT if title in tables] * _LINES:
        if own.rows < len(own.grid.rows) and own.lines(own.rows) <= free:
            free -= own.lines(own.rows)
            own.rows += 1
    return list(tables.values())
