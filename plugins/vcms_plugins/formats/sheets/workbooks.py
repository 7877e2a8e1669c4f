"""The sheets of xlsx, ods and xls files."""

import datetime
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.repacking import repack
from vcms_plugins.formats.sheets.sheet import Sheet, Typed, check_size

Area = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell, as row and column from 0."""


@contextmanager
def _damage(file: str) -> Iterator[None]:
    """A damaged workbook makes the libraries fail in any way, a panic in Rust included."""
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:
        advice = "If it has a password, remove that. Else open it in Excel, and save it again."
        raise InputError(Fault(f"cannot be read as a workbook ({str(error)[:100]}). {advice}", file)) from None


def read_zipped(data: bytes, file: str) -> list[Sheet]:
    import python_calamine as calamine

    sheets, cells = [], 0
    with _damage(file), calamine.load_workbook(repack(data, file)) as book:
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                check_size(file, last_row + 1, cells := cells + (last_row + 1) * (last_column + 1))
                is_hidden = about.visible != calamine.SheetVisibleEnum.Visible
                grid = sheet.to_python(skip_empty_area=False)
                sheets.append(_sheet(file, about.name, grid, sheet.merged_cell_ranges or (), is_hidden))
    return sheets


def read_binary(data: bytes, file: str) -> list[Sheet]:
    """By xlrd, as calamine gives an error in a cell as an empty one, and such a file cannot be repacked."""
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 367:
                return datetime.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer() and cell.value >= 0:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if style and set(style.format_str) == {"0"}:
                return f"{int(cell.value):0{len(style.format_str)}}"
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    with _damage(file):
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        return [
            _sheet(
                file,
                sheet.name,
                [list(map(value, row)) for row in sheet.get_rows()],
                [((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in sheet.merged_cells],
                bool(sheet.visibility),
            )
            for sheet in book.sheets()
        ]


def _sheet(file: str, name: str, grid: list[list[Any]], merged: Iterable[Area], is_hidden: bool) -> Sheet:
    for (top, left), (bottom, _) in merged:  # what is merged downwards holds for each of its rows
        for row in grid[top + 1 : bottom + 1]:
            if left < len(row) and left < len(grid[top]):
                row[left] = grid[top][left]
    rows = ((number, list(map(_text, row))) for number, row in enumerate(grid, 1) if row.count("") < len(row))
    return Sheet(f"{file}, {name}", (name, PurePath(file).stem), [row for row in rows if any(row[1])], None, is_hidden)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\u00a0", " ").strip()
    if isinstance(value, float):
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return Typed(value.isoformat(" ").removesuffix(" 00:00:00"))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return Typed(f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000"))
    return Typed(value)
