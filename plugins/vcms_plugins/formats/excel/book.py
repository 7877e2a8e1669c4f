"""A workbook in which text stays text and figures keep every digit."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter

from vcms_api import Fault, InputError, replace_files

HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "top"}


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a float may need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Book:
    """An XlsxWriter workbook, with its styles shared."""

    def __init__(self, workbook: Any, path: Path) -> None:
        self.workbook, self._path = workbook, path
        self._styles: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        """Gives the format with these properties."""
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
        """Writes one value, never as a formula. It raises InputError if Excel cannot hold it."""
        if value is None or value == "":
            failed = sheet.write_blank(row, column, None, style)
        elif isinstance(value, str):
            failed = sheet.write_string(row, column, value, style)
        else:
            failed = sheet.write_number(row, column, _Exact(value), style)
        if failed:
            message = f"{sheet.name}, row {row + 1} is more than Excel can hold. Save as CSV or JSON."
            raise InputError(Fault(message, str(self._path)))

    def write_rows(self, sheet: Any, top: int, rows: Iterable[Sequence[Any]], style: Any = None) -> None:
        """Writes the rows from `top` down, beginning in the first column."""
        for number, row in enumerate(rows, top):
            for at, value in enumerate(row):
                self.write(sheet, number, at, value, style)


@contextmanager
def new_book(path: Path) -> Iterator[Book]:
    """Gives a workbook to fill. The file is replaced once the workbook is whole."""
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    yield Book(workbook, path)
    workbook.close()
    replace_files({path: content.getvalue()})
