"""This module reads Excel's "XML Spreadsheet 2003", which ERP systems often save under the name .xls."""

import datetime
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from vcms_plugins.formats.sheets.number_formats import FIRST_REAL_DATE, as_meant
from vcms_plugins.formats.sheets.sheet import Sheet, check_size
from vcms_plugins.formats.sheets.workbooks import NOT_CALCULATED, RawSheet, reporting_damage

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_TOP = 2000
"""The root element, which names the namespace, begins within so many characters."""
_DAY_ZERO = datetime.datetime(1899, 12, 31)
_DAY_AFTER_FALSE_LEAP_DAY = datetime.datetime(1900, 3, 1)
"""Excel counts a 29 February 1900."""


def is_excel_xml(text: str) -> bool:
    """A web page that Excel saved may name the namespace too, but it has no workbook as its root."""
    top = text[:_TOP]
    return _NAMESPACE in top and "Workbook" in top and "<html" not in top.lower()


def read_excel_xml(text: str, file: str) -> list[Sheet]:
    """The result has each worksheet."""
    with reporting_damage(file):
        workbook = ElementTree.fromstring(text.lstrip())
        formats = {
            _attribute(style, "ID"): _attribute(number_format, "Format")
            for style in workbook.iterfind("{*}Styles/{*}Style")
            for number_format in style.iterfind("{*}NumberFormat")
        }
        return [_grid(sheet, formats, file).as_sheet(file) for sheet in workbook.iterfind("{*}Worksheet")]


def _grid(sheet: Element, formats: dict[str, str], file: str) -> RawSheet:
    visibility = sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    grid = RawSheet(_attribute(sheet, "Name"), is_hidden="Hidden" in visibility)
    row_number = width = 0
    for row in sheet.iterfind("{*}Table/{*}Row"):
        row_number = int(_attribute(row, "Index") or row_number + 1)
        if _attribute(row, "Hidden") == "1":
            grid.hidden_rows.add(row_number - 1)
        column_number = 0
        for cell in row.iterfind("{*}Cell"):
            column_number = int(_attribute(cell, "Index") or column_number + 1)
            place = (row_number - 1, column_number - 1)
            value = _value(cell, formats.get(_attribute(cell, "StyleID"), ""))
            if value != "":
                width = max(width, column_number)
                check_size(file, row_number, row_number * width)
                grid.put(place, value)
            if _attribute(cell, "MergeDown"):
                grid.merged.append((place, row_number - 1 + int(_attribute(cell, "MergeDown"))))
            column_number += int(_attribute(cell, "MergeAcross") or 0)
        row_number += int(_attribute(row, "Span") or 0)
    return grid


def _value(cell: Element, number_format: str) -> Any:
    data = cell.find(f"{{{_NAMESPACE}}}Data")
    if data is None:
        return NOT_CALCULATED if _attribute(cell, "Formula") else ""
    kind, text = _attribute(data, "Type"), "".join(data.itertext())
    try:
        if kind == "Number":
            meant = as_meant(float(text), number_format)
            return float(text) if meant is None else meant
        if kind == "DateTime":
            return _moment_or_duration(datetime.datetime.fromisoformat(text).replace(tzinfo=None))
    except ValueError:
        return text
    return text


def _moment_or_duration(moment: datetime.datetime) -> datetime.datetime | datetime.timedelta:
    duration = moment - _DAY_ZERO
    if moment >= _DAY_AFTER_FALSE_LEAP_DAY:
        duration += datetime.timedelta(days=1)
    return duration if 0 <= duration.days < FIRST_REAL_DATE else moment


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{_NAMESPACE}}}{name}") or element.get(name, "")
