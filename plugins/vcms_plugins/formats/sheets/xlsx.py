"""This module reads xlsx workbooks. calamine gives the values, and a survey of the XML adds what it loses."""

import datetime
import io
import posixpath
import zipfile
from xml.etree import ElementTree

import python_calamine as calamine

from vcms_plugins.formats.sheets.number_formats import FIRST_REAL_DATE, is_clock, is_padded
from vcms_plugins.formats.sheets.sheet import MOST_CELLS, MOST_ROWS, Sheet, check_size
from vcms_plugins.formats.sheets.workbooks import RawSheet
from vcms_plugins.formats.sheets.xlsx_excerpt import SheetXml
from vcms_plugins.formats.sheets.xlsx_survey import Survey

_BUILT_IN_CLOCKS = {"18": "h:mm", "19": "h:mm:ss", "20": "h:mm", "21": "h:mm:ss", "45": "mm:ss", "47": "mm:ss.0"}
_LAST_YEAR_OF_DURATIONS = (datetime.date(1904, 1, 1) + datetime.timedelta(FIRST_REAL_DATE)).year
"""calamine gives a long duration as a date, counted from 1900 or from 1904."""


def read_xlsx(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Sheet]:
    """The result has each worksheet, and no chart sheet."""
    workbook_part = next(part for kind, part in _related(archive, "").values() if kind == "officeDocument")
    workbook = _parsed(archive, workbook_part)
    related = _related(archive, workbook_part)
    sheet_parts = {sheet.get("name"): related[_relation(sheet)][1] for sheet in workbook.iterfind("{*}sheets/{*}sheet")}
    formats = {}
    for kind, part in related.values():
        if kind == "styles":
            formats = _telling_formats(_parsed(archive, part))
    # A program that cannot calculate asks the spreadsheet to do so, which then drops the request.
    is_calculated = all(
        settings.get("fullCalcOnLoad") not in ("1", "true") for settings in workbook.iterfind("{*}calcPr")
    )
    sheets, cell_count = [], 0
    with calamine.load_workbook(io.BytesIO(data)) as book:
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                grid = RawSheet(about.name, is_hidden=about.visible != calamine.SheetVisibleEnum.Visible)
                xml = _read_part(archive, sheet_parts[about.name])
                sheet_xml, survey = SheetXml(xml), None
                # calamine takes memory for every cell up to the last, so the size is checked first.
                if _needs_whole_survey(sheet_xml, formats, cell_count):
                    survey = Survey(xml, formats)
                    check_size(file, survey.height, cell_count + survey.height * survey.width)
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
                cell_count += _load_values(sheet, grid, file, cell_count)
                del sheet  # its cells take as much memory again as the grid's
                if survey is None:
                    survey = Survey(sheet_xml.excerpt(_misread_styles(formats, grid), is_calculated), formats)
                survey.correct(grid, is_calculated)
                sheets.append(grid.as_sheet(file))
    return sheets


def _needs_whole_survey(sheet_xml: SheetXml, formats: dict[str, str], cells_before: int) -> bool:
    """No search finds the cells of style 0, which name none, or tells whether a sheet's far cells are filled."""
    if not sheet_xml.is_regular or "0" in formats:
        return True
    height, width = sheet_xml.extent()
    return height > MOST_ROWS or cells_before + height * width > MOST_CELLS


def _misread_styles(formats: dict[str, str], grid: RawSheet) -> list[str]:
    """calamine drops the zeros of every padded style, but misreads a clock only where it gives an early date."""
    has_long_times = any(map(is_clock, formats.values())) and _has_early_dates(grid)
    return [style for style, code in formats.items() if is_padded(code) or has_long_times]


def _load_values(sheet: calamine.CalamineSheet, grid: RawSheet, file: str, cells_before: int) -> int:
    """The grid is filled from the sheet, and the result is the number of cells that it spans."""
    last_row, last_column = sheet.end or (0, 0)
    cell_count = (last_row + 1) * (last_column + 1)
    check_size(file, last_row + 1, cells_before + cell_count)
    grid.values = sheet.to_python(skip_empty_area=False)
    grid.merged = [(first, bottom) for first, (bottom, _) in sheet.merged_cell_ranges or ()]
    return cell_count


def _has_early_dates(grid: RawSheet) -> bool:
    return any(
        isinstance(value, datetime.date) and value.year <= _LAST_YEAR_OF_DURATIONS
        for row in grid.values
        for value in row
    )


def _telling_formats(styles: ElementTree.Element) -> dict[str, str]:
    """The result has the number format of each style that pads with zeros or shows a clock, by the style's index."""
    codes = dict(_BUILT_IN_CLOCKS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = own.get("formatCode", "")
    used = [codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(index): code for index, code in enumerate(used) if is_padded(code) or is_clock(code)}


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The result has the kind and the path of each part to which a part refers, by the id of the reference."""
    folder, name = posixpath.split(part)
    related = {}
    for link in _parsed(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        related[link.get("Id", "")] = (posixpath.basename(link.get("Type", "")), path)
    return related


def _relation(sheet: ElementTree.Element) -> str:
    return next(value for key, value in sheet.items() if key.endswith("}id"))


def _parsed(archive: zipfile.ZipFile, part: str) -> ElementTree.Element:
    return ElementTree.fromstring(_read_part(archive, part))


def _read_part(archive: zipfile.ZipFile, part: str) -> bytes:
    """The names of parts are the same in any case, and some programs write them with backslashes."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return archive.read(names.get(part.lower(), part))
