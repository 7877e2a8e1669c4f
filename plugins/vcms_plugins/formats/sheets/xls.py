"""This module reads the binary workbooks of Excel 97 to 2003. It uses xlrd, as calamine gives errors as empty."""

import datetime
import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from vcms_plugins.formats.sheets.number_formats import as_meant
from vcms_plugins.formats.sheets.sheet import Sheet
from vcms_plugins.formats.sheets.workbooks import Place, RawSheet, reporting_damage

_FIRST_DAY_OF_1901 = 367
_BEGIN, _FORMULA, _CALCULATION_ENGINE = 0x0809, 0x0006, 0x01C1
"""These are the codes of the records that Microsoft's specification calls BOF, Formula and RecalcId."""
_WORKSHEET = b"\x10\x00"


def read_xls(data: bytes, file: str) -> list[Sheet]:
    """The result has each worksheet."""
    with reporting_damage(file):
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        formulas = _doubtful_formulas(data)
        sheets = []
        for index, sheet in enumerate(book.sheets()):
            grid = RawSheet(
                sheet.name,
                is_hidden=bool(sheet.visibility),
                values=[[_value(cell, book) for cell in row] for row in sheet.get_rows()],
                merged=[((top, left), below - 1) for top, below, left, _ in sheet.merged_cells],
                hidden_rows={row for row, about in sheet.rowinfo_map.items() if about.hidden},
                doubtful_formulas=formulas.get(index, []),
            )
            sheets.append(grid.as_sheet(file))
        return sheets


def _value(cell: Any, book: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    if number_format and number_format.format_str:
        meant = as_meant(float(cell.value), number_format.format_str)
        if meant is not None:
            return meant
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return cell.value
    if cell.value < _FIRST_DAY_OF_1901:
        return datetime.timedelta(days=cell.value)
    return xlrd.xldate_as_datetime(cell.value, book.datemode)


def _doubtful_formulas(data: bytes) -> dict[int, list[Place]]:
    """The result has the formulas of each worksheet, unless a spreadsheet has noted that it calculated them."""
    formulas: dict[int, list[Place]] = {}
    sheet = -1
    for code, content in _records(data):
        if code == _CALCULATION_ENGINE:
            return {}
        if code == _BEGIN and content[2:4] == _WORKSHEET:
            sheet += 1
        elif code == _FORMULA:
            row, column = struct.unpack_from("<HH", content)
            formulas.setdefault(sheet, []).append((row, column))
    return formulas


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """xlrd does not tell a formula from its result, so the records of the file are walked."""
    stream = xlrd.compdoc.CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    position = 0
    while position + 4 <= len(stream):
        code, length = struct.unpack_from("<HH", stream, position)
        position += 4
        yield code, stream[position : position + length]
        position += length
