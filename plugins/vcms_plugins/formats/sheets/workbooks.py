"""This module holds what all kinds of workbook share: a grid of values, and how it becomes a sheet of text."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePath
from typing import Any

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.sheet import MOST_UNPACKED, Sheet, Typed

NOT_CALCULATED = "#NOT CALCULATED!"

Place = tuple[int, int]
"""A place is a row and a column, both counted from 0."""


@dataclass
class RawSheet:
    """A raw sheet holds the values of one sheet of a workbook. An empty cell is "", and rows may differ in length."""

    name: str
    is_hidden: bool = False
    values: list[list[Any]] = field(default_factory=list)
    merged: list[tuple[Place, int]] = field(default_factory=list)
    """Each merged area is given by its first cell and its last row."""
    hidden_rows: set[int] = field(default_factory=set)
    """The rows are counted from 0."""
    doubtful_formulas: list[Place] = field(default_factory=list)
    """These cells hold formulas that a program wrote, and that no spreadsheet has calculated since."""

    def get(self, place: Place) -> Any:
        """A place beyond the values is empty."""
        row, column = place
        if row < len(self.values) and column < len(self.values[row]):
            return self.values[row][column]
        return ""

    def put(self, place: Place, value: Any) -> None:
        """The grid grows as far as the place needs."""
        row, column = place
        while len(self.values) <= row:
            self.values.append([])
        cells = self.values[row]
        if len(cells) <= column:
            cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = value

    def as_sheet(self, file: str) -> Sheet:
        """The sheet has each value as text, and leaves out the empty rows."""
        self._mark_uncalculated()
        self._fill_merged()
        text_of = lru_cache(maxsize=None, typed=True)(_text)  # Most values stand in many cells.
        rows = []
        for number, values in enumerate(self.values, 1):
            if values.count("") < len(values):
                cells = list(map(text_of, values))
                if any(cells):
                    rows.append((number, cells))
        hidden_rows = frozenset(number for number, _ in rows if number - 1 in self.hidden_rows)
        names = (self.name, PurePath(file).stem)
        return Sheet(f"{file}, {self.name}", names, rows, is_hidden=self.is_hidden, hidden_rows=hidden_rows)

    def _mark_uncalculated(self) -> None:
        """Programs store 0 or nothing for a result. A column with other results was calculated, and its 0 is true."""
        calculated = {column for row, column in self.doubtful_formulas if _is_result(self.get((row, column)))}
        for row, column in self.doubtful_formulas:
            if column not in calculated:
                self.put((row, column), NOT_CALCULATED)

    def _fill_merged(self) -> None:
        """A cell that is merged downwards holds for each of its rows."""
        for (top, column), bottom in self.merged:
            value = self.get((top, column))
            if value != "":
                for row in range(top + 1, min(bottom + 1, len(self.values))):
                    self.put((row, column), value)


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    """A damaged workbook makes the libraries fail in any way, a panic in Rust included."""
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:
        advice = "If it has a password, remove that. Else open it in Excel, and save it again."
        raise InputError(Fault(f"cannot be read as a workbook ({str(error)[:100]}). {advice}", file)) from None


def open_archive(data: bytes, file: str) -> zipfile.ZipFile:
    """A zipped workbook is refused before it is unpacked if its parts, pictures aside, are too large."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = [part for part in archive.infolist() if part.filename.lower().endswith((".xml", ".rels"))]
    size = sum(part.file_size for part in parts)
    if size > MOST_UNPACKED:
        advice = "Copy the sheets that are needed into a new workbook."
        message = f"unpacks to {size >> 20:,} MB, and the limit is {MOST_UNPACKED >> 20} MB. {advice}"
        raise InputError(Fault(message, file))
    return archive


def _is_result(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip("0") not in ("", NOT_CALCULATED)
    return bool(value) and value != datetime.time()


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\u00a0", " ").strip()
    if isinstance(value, float):
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return Typed(value.isoformat(" ").removesuffix(" 00:00:00"))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        sign = "-" if value.days < 0 else ""
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        return Typed(f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000"))
    return Typed(value)
