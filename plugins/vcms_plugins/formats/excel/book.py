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
    def __init__(self, workbook: Any, path: Path) -> None:
        self.workbook, self._path = workbook, path
        self._styles: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        if (key := tuple(sorted(properties.items()))) not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def write_rows(self, sheet: Any, top: int, rows: Iterable[Sequence[Any]], style: Any = None) -> None:
        for number, row in enumerate(rows, top):
            for at, value in enumerate(row):
                if value is None or value == "":
                    continue
                if isinstance(value, str):
                    failed = sheet.write_string(number, at, value, style)
                else:
                    failed = sheet.write_number(number, at, _Exact(value), style)
                if failed:
                    message = f"{sheet.name}, row {number + 1} is more than Excel can hold. Save as CSV or JSON."
                    raise InputError(Fault(message, str(self._path)))


@contextmanager
def new_book(path: Path) -> Iterator[Book]:
    """The file is replaced once the workbook is whole."""
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    yield Book(workbook, path)
    workbook.close()
    replace_files({path: content.getvalue()})
