"""Puts the cells' titles into a table that holds their names."""

from collections.abc import Mapping
from dataclasses import replace

from vcms_api.data.grid import Grid, Value

_CELL_COLUMNS = ("Cell", "From cell", "To cell", "Home cell", "In cell", "Next best cell", "Also in")


def with_titles(table: Grid, titles: Mapping[str, str]) -> Grid:
    """Gives the table with a title in place of each cell's name, in the columns that hold cells."""
    columns = [at for at, heading in enumerate(table.columns) if heading in _CELL_COLUMNS]
    if not columns:
        return table
    rows = []
    for row in table.rows:
        values = list(row)
        for at in columns:
            values[at] = _titled(row[at], titles)
        rows.append(tuple(values))
    return replace(table, rows=tuple(rows))


def _titled(cells: Value, titles: Mapping[str, str]) -> Value:
    """The value is one cell, or a list of several."""
    if not isinstance(cells, str):
        return cells
    return titles.get(cells) or ", ".join(titles.get(cell, cell) for cell in cells.split(", "))
