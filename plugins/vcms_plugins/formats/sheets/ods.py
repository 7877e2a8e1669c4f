"""This module reads OpenDocument workbooks. It parses their XML, as calamine tells no merged cells or errors."""

import datetime
import re
import zipfile
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from vcms_plugins.formats.sheets.sheet import Sheet, check_size
from vcms_plugins.formats.sheets.workbooks import NOT_CALCULATED, RawSheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SHEET, _ROW, _CELL = f"{_TABLE}table", f"{_TABLE}table-row", f"{_TABLE}table-cell"
_NAMED_STYLE, _HIDING_PROPERTY = f"{_STYLE}style", f"{_STYLE}table-properties[@{_TABLE}display='false']"
_REPEATS, _SPAN, _FORMULA = f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-spanned", f"{_TABLE}formula"
_KIND, _NUMBER, _STRING, _PARAGRAPH = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_OFFICE}string-value", f"{_TEXT}p"
_CALC_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPREADSHEETS = ("office", "gnumeric", "calligra")
"""The name of a program that calculates, such as LibreOffice or MicrosoftOffice, has one of these in it."""
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LONGEST_GAP = 1000
"""A run of spaces in a cell is cut to this length."""


def read_ods(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    """The rows are read one by one, so that a sheet which is too large is refused before it takes the memory."""
    is_calculated = _was_saved_by_spreadsheet(archive)
    sheets = []
    hidden_styles = set()
    table = _Table(file, is_calculated, cell_count=0)
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == _ROW:
                table.add_row(element)
                element.clear()
            elif element.tag == _SHEET:
                table.grid.name = element.get(f"{_TABLE}name", "")
                table.grid.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheets.append(table.grid.as_sheet(file))
                table = _Table(file, is_calculated, table.cell_count)
                element.clear()
            elif element.tag == _NAMED_STYLE and element.find(_HIDING_PROPERTY) is not None:
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


class _Table:
    """A table gathers the rows of one sheet."""

    def __init__(self, file: str, is_calculated: bool, cell_count: int) -> None:
        self.grid = RawSheet("")
        self.cell_count = cell_count
        self._file = file
        self._is_calculated = is_calculated
        self._next_row = 0

    def add_row(self, row: Element) -> None:
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        numbers = range(self._next_row, self._next_row + repeats)
        self._next_row += repeats
        values = self._values(row, numbers)
        if values:
            self._check_size(numbers, len(values))
            self.cell_count += repeats * len(values)
            self.grid.values.extend([] for _ in range(len(self.grid.values), numbers.start))
            self.grid.values.extend(values.copy() for _ in numbers)
            if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                self.grid.hidden_rows.update(numbers)

    def _check_size(self, numbers: range, width: int) -> None:
        check_size(self._file, numbers.stop, self.cell_count + len(numbers) * width)

    def _values(self, row: Element, numbers: range) -> list[Any]:
        values: list[Any] = []
        end = 0
        for cell in row:
            start, end = end, end + int(cell.get(_REPEATS, 1))
            if cell.tag != _CELL:
                continue
            value = _value(cell)
            has_formula = _FORMULA in cell.attrib
            if value == "" and not has_formula:
                continue
            if end == len(values) + 1:
                values.append(value)
            else:
                self._check_size(numbers, end)
                values += [""] * (start - len(values)) + [value] * (end - start)
            if has_formula and not self._is_calculated:
                self._check_size(numbers, end)
                self.grid.doubtful_formulas += [(number, column) for number in numbers for column in range(start, end)]
            if _SPAN in cell.attrib:
                bottom = numbers.start + int(cell.attrib[_SPAN]) - 1
                self.grid.merged += [((numbers.start, column), bottom) for column in range(start, end)]
        return values


def _was_saved_by_spreadsheet(archive: zipfile.ZipFile) -> bool:
    if "meta.xml" not in archive.namelist():
        return False
    program = ElementTree.fromstring(archive.read("meta.xml")).findtext(".//{*}generator", "")
    return any(name in program.lower() for name in _SPREADSHEETS)


def _value(cell: Element) -> Any:
    kind = cell.get(_KIND)
    shown = "\n".join([_shown(part) for part in cell if part.tag == _PARAGRAPH])
    if cell.get(_CALC_KIND) == "error":
        return shown if shown.startswith("#") else "#ERROR!"
    if kind in ("float", "percentage", "currency") and cell.get(_NUMBER):
        number = float(cell.attrib[_NUMBER])
        is_padded = len(shown) > 1 and shown.startswith("0") and shown.isdecimal() and int(shown) == number
        return shown if is_padded else number
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time":
        return _duration(cell.attrib[f"{_OFFICE}time-value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    if kind != "string" and len(cell) == 0 and _FORMULA in cell.attrib:
        return NOT_CALCULATED
    return cell.get(_STRING) or shown


def _shown(element: Element) -> str:
    text = element.text or ""
    for part in element:
        if part.tag == f"{_TEXT}s":
            text += " " * min(int(part.get(f"{_TEXT}c", 1)), _LONGEST_GAP)
        elif part.tag == f"{_TEXT}tab":
            text += "\t"
        elif part.tag == f"{_TEXT}line-break":
            text += "\n"
        else:
            text += _shown(part)
        text += part.tail or ""
    return text


def _duration(text: str) -> datetime.timedelta | str:
    """A duration is stored as ISO 8601 spells it, such as `PT30H00M00S`."""
    parts = _DURATION.fullmatch(text)
    if parts is None:
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    duration = datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -duration if parts[1] else duration
