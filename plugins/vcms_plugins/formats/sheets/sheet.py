"""A sheet is a grid of text as a spreadsheet holds it, within limits on its size."""

from collections.abc import Sequence
from dataclasses import dataclass

from vcms_api import Fault, InputError

MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
MOST_COLUMNS = 2_000
MOST_UNPACKED = 500 * 2**20


class Typed(str):
    """This text is from a number, date or time cell, so its spelling is ours: `1.234` has a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    """A sheet holds the cells of a text file, or of one sheet of a workbook."""

    file: str
    """The file's name and, in a workbook, the sheet's."""
    names: tuple[str, ...]
    """What may tell its content: the sheet's name, then the file's."""
    rows: Sequence[tuple[int, Sequence[str]]]
    """Each row that is not empty, with the number that a spreadsheet would show for it."""
    separator: str | None = None
    is_hidden: bool = False
    encoding: str | None = None
    """The encoding of a text file, as a user would name it."""
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of the rows that a filter, or the user, has hidden."""


def check_size(file: str, rows: int, cells: int) -> None:
    """A file is refused if it spans too many rows or cells, the empty ones among them included."""
    for what, number, most in (("rows", rows, MOST_ROWS), ("cells", cells, MOST_CELLS)):
        if number > most:
            advice = "Delete stray values far from the table, export less, or split the file."
            raise InputError(Fault(f"spans {number:,} {what}, and the limit is {most:,}. {advice}", file))


def check_width(sheet: Sheet) -> None:
    """A sheet is refused if too many of its columns hold something."""
    if all(len(cells) <= MOST_COLUMNS for _, cells in sheet.rows):
        return
    filled = {column for _, cells in sheet.rows for column, cell in enumerate(cells) if cell}
    if len(filled) > MOST_COLUMNS:
        advice = "Delete the columns that are not needed, or list the values in rows."
        message = f"has {len(filled):,} filled columns, and the limit is {MOST_COLUMNS:,}. {advice}"
        raise InputError(Fault(message, sheet.file))
