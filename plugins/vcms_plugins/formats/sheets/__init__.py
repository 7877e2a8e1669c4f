"""Gets grids of text out of delimited files and workbooks, whatever they hold."""

from pathlib import Path

from vcms_plugins.formats.sheets.delimited import read_delimited
from vcms_plugins.formats.sheets.sheet import Sheet

TEXT_ENDINGS = (".csv", ".tsv", ".tab")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The content decides, not the ending: many an ERP system calls a text file .xls."""
    data = path.read_bytes()
    if not data.startswith((_ZIP, _COMPOUND)):
        return [read_delimited(data, path, encoding)]
    from vcms_plugins.formats.sheets import workbooks

    return (workbooks.read_zipped if data.startswith(_ZIP) else workbooks.read_binary)(data, path.name)


def table_files(folder: Path, endings: tuple[str, ...] = TEXT_ENDINGS) -> list[Path]:
    files = (file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    return sorted(file for file in files if file.suffix.lower() in endings and file.is_file())
