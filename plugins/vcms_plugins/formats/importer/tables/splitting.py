"""Parts a sheet whose tables stand below or beside each other."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from vcms_api import folded
from vcms_plugins.formats.importer.asking import NumberedRow
from vcms_plugins.formats.importer.language.periods import is_date
from vcms_plugins.formats.importer.tables.headers import is_own_table, is_wording
from vcms_plugins.formats.sheets.numbers import is_number
from vcms_plugins.formats.sheets.sheet import Sheet

_ROWS_LOOKED_AT = 20
_MOST_TABLES = 50
"""A sheet with more than this is a printed list with a heading over each group, and stays whole."""


def split(sheet: Sheet, is_known: Callable[[str], bool]) -> list[Sheet]:
    """Gives each table as a sheet. The first keeps the sheet's name, and the others are named by their place."""
    if not sheet.rows or is_own_table(sheet):
        return [sheet]
    starts = _starts(sheet.rows, is_known)
    if len(starts) > _MOST_TABLES:
        starts = [0]
    pieces: list[Sheet] = []
    for start, end in pairwise([*starts, len(sheet.rows)]):
        for left, rows in _side_by_side(sheet.rows[start:end], is_known):
            place = [f"row {rows[0][0]}"] if start else []
            if left:
                place.append(f"column {left + 1}")
            if place and pieces:
                title = [cell for cell in rows[0][1] if cell]
                names = (title[0] if len(title) == 1 else "",)
                pieces.append(replace(sheet, file=f"{sheet.file} (from {', '.join(place)})", names=names, rows=rows))
            else:
                pieces.append(replace(sheet, rows=rows))
    return pieces


def _width(row: NumberedRow) -> int:
    return len(row[1]) - row[1].count("")


def _starts(rows: Sequence[NumberedRow], is_known: Callable[[str], bool]) -> list[int]:
    """Gives the place of each table's first row, which may be its title."""
    header = next((at for at in range(min(len(rows), 30)) if _heads_a_table(rows, at, is_known, is_first=True)), None)
    if header is None:
        return [0]
    starts, seen = [0], [_names(rows[header])]
    for at in range(header + 2, len(rows) - 1):
        if not is_wording(rows[at][1]):
            continue
        has_title = _width(rows[at - 1]) == 1
        is_set_off = rows[at][0] > rows[at - 1][0] + 1 or has_title
        if at < header + 2 + has_title:
            continue
        if not is_set_off and (
            is_wording(rows[at - 1][1]) or 3 * sum(map(is_known, filter(None, rows[at][1]))) < 2 * _width(rows[at])
        ):
            continue
        own = _names(rows[at])
        is_a_repeat = any(own <= earlier for earlier in seen[-1:])
        if not is_a_repeat and _heads_a_table(rows, at, is_known) and not _continues(rows, header, at):
            starts.append(at - has_title)
            seen.append(own)
            header = at
    return starts


def _names(row: NumberedRow) -> set[str]:
    return {folded(cell) for cell in row[1] if cell}


def _heads_a_table(
    rows: Sequence[NumberedRow], at: int, is_known: Callable[[str], bool], *, is_first: bool = False
) -> bool:
    """Headings are words over a row of about their width. They are known ones, or stand over figures."""
    cells = rows[at][1]
    if at + 1 == len(rows) or not is_wording(cells) or any(cell.endswith(":") for cell in cells):
        return False
    width = _width(rows[at])
    known = sum(is_known(cell) for cell in cells if cell)
    if 2 * _width(rows[at + 1]) < width or (width == 2 and known < 2):  # two columns may be labels and their values
        return False
    over_figures = sum(bool(cell) and _is_figure(below) for cell, below in zip(cells, rows[at + 1][1], strict=False))
    return 2 * known >= width or over_figures > 0 or (known > 0 and (is_first or is_known(cells[0])))


def _is_figure(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _continues(rows: Sequence[NumberedRow], header: int, at: int) -> bool:
    """A row of words belongs to the table above, if its values stand there too, or it only leaves the figures out."""
    above = [cells for _, cells in rows[max(header + 1, at - _ROWS_LOOKED_AT) : at]]
    columns = list(zip_longest(*above, fillvalue=""))
    filled = [(cell, column) for cell, column in zip(rows[at][1], columns, strict=False) if cell]
    return 2 * sum(cell in column for cell, column in filled) >= max(1, _width(rows[at]))


def _side_by_side(
    rows: Sequence[NumberedRow], is_known: Callable[[str], bool]
) -> list[tuple[int, Sequence[NumberedRow]]]:
    """Empty columns part two tables if each has its headings, and they differ in length or share a heading."""
    top = [cells for _, cells in rows[: 10 * _ROWS_LOOKED_AT]]
    is_filled = [any(column) for column in zip_longest(*top, fillvalue="")]
    spans = []
    for filled, group in groupby(range(len(is_filled)), is_filled.__getitem__):
        places = list(group)
        if filled:
            spans.append((places[0], places[-1] + 1))
    if len(spans) < 2 or any(right - left < 2 for left, right in spans):
        return [(0, rows)]
    pieces = [
        (left, [(number, cells[left:right]) for number, cells in rows if any(cells[left:right])])
        for left, right in spans
    ]
    headers = [
        next((row for at, row in enumerate(own[:5]) if _heads_a_table(own, at, is_known)), None) for _, own in pieces
    ]
    found = [header for header in headers if header]
    if len(found) < len(pieces):
        return [(0, rows)]
    share_a_heading = any(_names(one) & _names(other) for one, other in pairwise(found))
    are_dense = all(5 * len(own) >= 4 * (own[-1][0] - own[0][0]) for _, own in pieces)
    differ_in_length = len({own[-1][0] for _, own in pieces}) > 1
    return list(pieces) if share_a_heading or (are_dense and differ_in_length) else [(0, rows)]
