"""Puts titles, sentences and tables on the worksheets of a report."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Any

from vcms_api import Grid, Share, shown
from vcms_plugins.formats.excel.book import HEADER, Book

WIDEST = 50
"""A column is at most so many characters wide. Longer text wraps."""
ALARM = "#B3261E"
LINE_HEIGHT = 15
"""The height of a line of text, in points."""
_TALLEST_ROW = 400
"""Excel allows a row little more than so many points."""
_LONGEST_NAME = 25
"""Excel allows a worksheet's name 31 characters, and a number may have to follow."""
_PADDING = 3
_ROWS_TO_MEASURE = 500
_OVER_FULL = 1.005
"""From here on, a share reads as more than 100%."""
_A4 = 9


def new_worksheet(book: Book, name: str, *, is_wide: bool = True, reserved: Collection[str] = ()) -> Any:
    """Adds a worksheet under the nearest name that Excel allows, and that is neither taken nor reserved."""
    taken = {own.lower() for own in (*reserved, *book.workbook.sheetnames)}
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)[:_LONGEST_NAME]
    free, number = stem, 1
    while free.lower() in taken:
        number += 1
        free = f"{stem} ({number})"
    sheet = book.workbook.add_worksheet(free)
    sheet.hide_gridlines(2)
    sheet.set_paper(_A4)
    if is_wide:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def write_sentences(book: Book, sheet: Any, top: int, sentences: Sequence[str], *, columns: int, letters: int) -> int:
    """Writes each sentence across so many columns, which hold so many letters. It gives the next row to write in."""
    wrapped = book.style(text_wrap=True, valign="top")
    for row, sentence in enumerate(sentences, top):
        sheet.merge_range(row, 0, row, columns - 1, "", wrapped)
        _fit_row(sheet, row, len(sentence), letters)
        book.write(sheet, row, 0, sentence, wrapped)
    return top + len(sentences) + 1


def write_table(book: Book, sheet: Any, top: int, table: Grid, widest: int = WIDEST) -> int:
    """Writes a table under its title. It gives the next row to write in."""
    book.write(sheet, top, 0, table.title, book.style(bold=True, font_size=12))
    note = table.help if table.rows else table.when_empty
    if note:
        top += 1
        book.write(sheet, top, 0, note, book.style(font_color="#5B6470"))
    if not table.rows:
        return top + 2
    for column, heading in enumerate(table.columns):
        align = "left" if table.is_text(column) else "right"
        book.write(sheet, top + 1, column, heading, book.style(**HEADER, align=align, text_wrap=True))
    for row, values in enumerate(table.rows, top + 2):
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        if longest > widest - _PADDING:
            _fit_row(sheet, row, longest, widest - _PADDING)
        for column, value in enumerate(values):
            is_endless = isinstance(value, float) and not math.isfinite(value)
            book.write(sheet, row, column, shown(value) if is_endless else value, _style(book, value))
    return top + len(table.rows) + 3


def fit_columns(sheet: Any, tables: Sequence[Grid], widest: int = WIDEST) -> list[int]:
    """Makes the columns wide enough for all of these tables, and gives their widths."""
    widths = []
    for column in range(max((len(table.columns) for table in tables), default=0)):
        wide_enough = [table for table in tables if column < len(table.columns)]
        texts = [shown(row[column]) for table in wide_enough for row in table.rows[:_ROWS_TO_MEASURE]]
        texts += [f"{table.columns[column]}  " for table in wide_enough]  # with room for the filter's button
        widths.append(min(widest, max(map(len, texts)) + _PADDING))
        sheet.set_column(column, column, widths[-1])
    return widths


def _fit_row(sheet: Any, row: int, length: int, letters_a_line: int) -> None:
    """Excel does not fit a merged row by itself, and other programs fit none."""
    sheet.set_row(row, min(_TALLEST_ROW, LINE_HEIGHT * (length // letters_a_line + 1)))


def _style(book: Book, value: Any) -> Any:
    ruled = {"bottom": 1, "bottom_color": "#D9DEE5", "valign": "top"}
    if isinstance(value, Share):
        alarm = {"bold": True, "font_color": ALARM} if value > _OVER_FULL else {}
        return book.style(num_format="0.0%" if "." in shown(value) else "0%", **alarm, **ruled)
    if isinstance(value, int | float):
        decimals = len(shown(value).partition(".")[2])
        return book.style(num_format=f"#,##0.{'0' * decimals}" if decimals else "#,##0", **ruled)
    return book.style(text_wrap=True, **ruled)
