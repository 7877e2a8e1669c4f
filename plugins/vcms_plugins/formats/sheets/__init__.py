"""This package gets grids of text out of text files and workbooks, whatever they hold."""

import re
from dataclasses import replace
from pathlib import Path

from vcms_plugins.formats.sheets.bordered import is_bordered, read_bordered
from vcms_plugins.formats.sheets.delimited import read_delimited
from vcms_plugins.formats.sheets.sheet import Sheet, check_width
from vcms_plugins.formats.sheets.text import read_text
from vcms_plugins.formats.sheets.web_page import read_web_page

TEXT_ENDINGS = (".csv", ".tsv", ".tab")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_MARKUP_START = re.compile(r"\s*<(\?xml|!doctype|html|head|meta|style|table|(ss:)?workbook)", re.IGNORECASE)


def read_sheets(path: Path, encoding: str | None = None, *, any_width: bool = False) -> list[Sheet]:
    """The content decides how a file is read, not the ending: many an ERP system calls a text file .xls.

    `any_width` lifts the limit on columns, for a saved plan, whose matrix has a column for each machine.
    """
    data = path.read_bytes()
    if data.startswith(_ZIP_SIGNATURE):
        sheets = _read_zipped(data, path.name)
    elif data.startswith(_XLS_SIGNATURE):
        from vcms_plugins.formats.sheets.xls import read_xls

        sheets = read_xls(data, path.name)
    else:
        text = read_text(data, path.name, encoding)
        sheets = [replace(sheet, encoding=text.encoding) for sheet in _read_text_file(text.content, path)]
    if not any_width:
        for sheet in sheets:
            check_width(sheet)
    return sheets


def table_files(folder: Path, endings: tuple[str, ...] = TEXT_ENDINGS) -> list[Path]:
    """The tables of a folder are its files with these endings, without hidden files and Excel's lock files."""
    files = (file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    return sorted(file for file in files if file.suffix.lower() in endings and file.is_file())


def _read_zipped(data: bytes, file: str) -> list[Sheet]:
    from vcms_plugins.formats.sheets.ods import read_ods
    from vcms_plugins.formats.sheets.workbooks import open_archive, reporting_damage
    from vcms_plugins.formats.sheets.xlsx import read_xlsx

    with reporting_damage(file), open_archive(data, file) as archive:
        if "content.xml" in archive.namelist():
            return read_ods(archive, file)
        return read_xlsx(archive, data, file)


def _read_text_file(text: str, path: Path) -> list[Sheet]:
    text = text.replace("\u00a0", " ")
    if _MARKUP_START.match(text):
        from vcms_plugins.formats.sheets.excel_xml import is_excel_xml, read_excel_xml

        if is_excel_xml(text):
            return read_excel_xml(text, path.name)
        return [read_web_page(text, path)]
    if is_bordered(text):
        return [read_bordered(text, path)]
    return [read_delimited(text, path)]
