"""Fits a cell's sheet onto one page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vcms_api import Grid, shown

_LINES, _LETTERS = 56, 124
"""An A4 page holds so many lines of so many letters."""
_SMALL_PRINT = 1.5
"""A line of small print holds so many times more."""
_FEWEST_ROWS = 3
_ROWS_TO_MEASURE = 10
_FAMILY = "Part family"
_CUT = (_FAMILY, _FAMILY, "Work that leaves", "Work that arrives")
"""The tables that have their most important rows first, and may lose the others, in the turns in which they grow."""


@dataclass
class Fitted:
    """A table with the room that it gets on the page."""

    grid: Grid
    rows: int
    """How many of its rows are printed."""
    is_wide: bool
    """Narrow tables stand side by side."""

    def lines(self, row: int) -> float:
        """Gives the lines that a row takes. A line of a narrow table counts half."""
        width = _LETTERS if self.is_wide else _LETTERS / 2
        return math.ceil(_letters(self.grid, row) / width) * width / _LETTERS

    def all_lines(self) -> float:
        """Gives the lines that the title, the headings and the printed rows take."""
        heading = 3.5 if self.is_wide else 2.0
        return heading + sum(map(self.lines, range(self.rows)))


def _letters(table: Grid, row: int) -> int:
    return sum(
        max(len(shown(value)), len(title.split()[0])) + 1
        for value, title in zip(table.rows[row], table.columns, strict=True)
    )


def fit(tables: Sequence[Grid]) -> list[Fitted]:
    """Decides which tables stand side by side, and how many rows of the long ones are printed."""
    fitted = {table.title: _at_its_smallest(table) for table in tables}
    family = fitted[_FAMILY].grid.to_dict() if _FAMILY in fitted else []
    small_print = sum(len(shown(row["Part"])) + 2 for row in family)
    free = _LINES - small_print / (_SMALL_PRINT * _LETTERS) - sum(table.all_lines() for table in fitted.values())
    turns = [fitted[title] for title in _CUT if title in fitted]
    for _ in range(_LINES):
        for table in turns:
            if table.rows < len(table.grid.rows) and table.lines(table.rows) <= free:
                free -= table.lines(table.rows)
                table.rows += 1
    return list(fitted.values())


def _at_its_smallest(table: Grid) -> Fitted:
    top = range(min(len(table.rows), _ROWS_TO_MEASURE))
    is_wide = table.title == _FAMILY or sum(_letters(table, row) for row in top) > len(top) * _LETTERS / 2
    rows = min(len(table.rows), _FEWEST_ROWS) if table.title in _CUT else len(table.rows)
    return Fitted(table, rows, is_wide)
