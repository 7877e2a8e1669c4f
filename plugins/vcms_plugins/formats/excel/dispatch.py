"""A schedule's dispatch lists as worksheets, on which each list begins a new page."""

import math
from collections.abc import Sequence
from typing import Any

from vcms_api import DispatchList, Grid, Report, shown
from vcms_plugins.formats.dispatch_lists import lists_by_title
from vcms_plugins.formats.excel.book import HEADER, Book
from vcms_plugins.formats.excel.worksheets import new_worksheet

_SIZE, _TITLE_SIZE = 14, 28
"""The sizes of the type, in points."""
_LINE_HEIGHT = 19
_WIDEST = 16
"""Text wraps after so many letters, so that a page need not be shrunk much to hold all columns."""
_LETTER = 1.25
"""A letter of that type takes so many of the letters in which Excel measures a column."""
_MARGIN = 0.4


def write_dispatch_lists(book: Book, report: Report) -> None:
    """Adds a worksheet for the cells, one for the machines and one for the people."""
    for title, lists in lists_by_title(report).items():
        sheet, columns = new_worksheet(book, title), _all_columns(lists)
        sheet.set_margins(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
        for at, column in enumerate(columns):
            sheet.set_column(at, at, _LETTER * _letters(lists, column) + 1)
        top, page_breaks = 0, []
        for own in lists:
            page_breaks.append(top)
            top = _write_list(book, sheet, top, own.table, columns)
        sheet.set_h_pagebreaks(page_breaks[1:])


def _all_columns(lists: Sequence[DispatchList]) -> list[str]:
    """A list leaves out its empty columns, but those of one worksheet must line up."""
    columns: list[str] = []
    for own in lists:
        at = 0
        for column in own.table.columns:
            if column not in columns:
                columns.insert(at, column)
            at = columns.index(column) + 1
    return columns


def _letters(lists: Sequence[DispatchList], column: str) -> int:
    tables = (own.table for own in lists if column in own.table.columns)
    texts = (shown(row[table.columns.index(column)]) for table in tables for row in table.rows)
    return min(_WIDEST, max(*map(len, column.split()), *map(len, texts)))


def _write_list(book: Book, sheet: Any, top: int, table: Grid, columns: Sequence[str]) -> int:
    """Writes one list under its title. It gives the next row to write in."""
    book.write(sheet, top, 0, table.title, book.style(bold=True, font_size=_TITLE_SIZE))
    sheet.set_row(top, 2 * _LINE_HEIGHT)
    book.write(sheet, top + 1, 0, table.help, book.style(font_size=_SIZE))
    book.write_rows(sheet, top + 2, [columns], book.style(**HEADER, font_size=_SIZE, text_wrap=True))
    sheet.set_row(top + 2, 2 * _LINE_HEIGHT)
    style = book.style(font_size=_SIZE, text_wrap=True, valign="top", align="left", bottom=1, bottom_color="#8A919C")
    for row, line in enumerate(table.to_dict(), top + 3):
        book.write_rows(sheet, row, [[line.get(column) for column in columns]], style)
        longest = max(len(shown(value)) for value in line.values())
        sheet.set_row(row, _LINE_HEIGHT * math.ceil(longest / _WIDEST))
    return top + len(table.rows) + 4
