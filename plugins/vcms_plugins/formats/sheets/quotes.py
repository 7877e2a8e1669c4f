"""This module splits delimited text into rows, and tells a cell of several lines from a stray quotation mark.

A mark at the start of a cell quotes all that follows, up to the next mark. If someone typed it by mistake, it
swallows rows. So where the quoting is faulty, the lines within a quoted cell are tried as rows of their own. A row
that is well quoted and fits is taken as it is, unless an inch or ditto mark at the end of another row closes it.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from vcms_api import Fault, InputError

_LINES_TRIED = 50
"""So many lines after a mark are enough to see whether they are rows."""


def split_rows(text: str, separator: str, file: str) -> Iterator[list[str]]:
    """Each row of the text is given as its cells, and an empty line as none."""
    # The added line lets a mark that is left open in the last row show as it does in any other.
    lines = [*io.StringIO(text, newline=""), "\n"]
    position = number = width_above = 0
    while position < len(lines):
        number += 1
        try:
            cells, line_count = _row_at(lines, position, separator)
            is_closed = position + line_count < len(lines)
        except csv.Error:
            if len(lines[position]) >= csv.field_size_limit():
                message = f"has a cell of more than {csv.field_size_limit():,} characters. Shorten it."
                raise InputError(Fault(message, file, number)) from None
            cells, line_count, is_closed = [], _LINES_TRIED, False
        if line_count > 1:
            joined = lines[position : position + line_count]
            if not is_closed or _holds_rows(joined, separator, len(cells), width_above):
                if not _fit_as_rows(joined, separator, width_above):
                    advice = "Remove the mark, or close it at the end of its cell."
                    raise InputError(Fault(f"a quotation mark swallows the rows below. {advice}", file, number))
                cells, line_count = _as_own_row(lines[position], separator), 1
        position += line_count
        width_above = len(cells) or width_above
        yield cells


def _row_at(lines: Sequence[str], position: int, separator: str) -> tuple[list[str], int]:
    """The result is the row that starts at a line, by the rules of CSV, and the number of lines that it takes."""
    line = lines[position]
    if '"' not in line:
        return line.rstrip("\r\n").split(separator) if line.strip() else [], 1
    following = map(lines.__getitem__, range(position, len(lines)))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True)
    return next(reader), reader.line_num


def _holds_rows(lines: Sequence[str], separator: str, joined_width: int, width_above: int) -> bool:
    """The lines that a pair of marks joins are suspect if they look like rows, and not like a note or an address."""
    first, *others = _as_own_rows(lines, separator)
    if len(first) < 2 or not others:
        return False
    alike = sum(_is_like(row, first) for row in others)
    equally_wide = all(len(row) == len(first) for row in others)
    if not _is_well_quoted(lines, separator):
        return alike > 0 or equally_wide
    ends_in_inches = lines[-1].partition('"')[0][-1:].isdigit()
    has_ditto_marks = '"' in first and '"' in others[-1]
    if joined_width == width_above or width_above == 0:
        return (ends_in_inches or has_ditto_marks) and _ends_in_a_twin(lines, separator)
    is_first_unfinished = len(first) != width_above and len(first) < joined_width
    if is_first_unfinished:
        return False
    if ends_in_inches or has_ditto_marks:
        return alike == len(others) or (len(first) > 2 and (equally_wide or 2 * alike >= len(others)))
    return len(first) > 2 and equally_wide and alike == len(others)


def _ends_in_a_twin(lines: Sequence[str], separator: str) -> bool:
    """The last line is a twin of the first if, beside the quoted cell, both have digits in just the same cells.

    Prose has a space after each comma, and rows have none unless the first has.
    """
    first, last = _as_own_row(lines[0], separator), _as_own_row(lines[-1], separator)
    spaced = separator + " "
    is_prose = lines[-1].count(spaced) >= len(last) - 1 and spaced not in lines[0].rpartition('"')[0]
    if len(first) < 3 or len(last) != len(first) or is_prose:
        return False
    quoted = len(next(csv.reader(lines[:1], delimiter=separator, skipinitialspace=True))) - 1
    pairs = [pair for place, pair in enumerate(zip(first, last, strict=True)) if place != quoted and all(pair)]
    has_digits = any(_has_digit(above) for above, _ in pairs)
    return has_digits and all(_has_digit(above) == _has_digit(below) for above, below in pairs)


def _fit_as_rows(lines: Sequence[str], separator: str, width_above: int) -> bool:
    """Lines fit as rows if each has as many cells as the row above them."""
    widths = {len(row) for row in _as_own_rows(lines, separator)}
    return widths == {width_above}


def _as_own_rows(lines: Sequence[str], separator: str) -> list[list[str]]:
    return [_as_own_row(line, separator) for line in lines[:_LINES_TRIED] if line.strip()]


def _as_own_row(line: str, separator: str) -> list[str]:
    """The line is split as if a mark that it leaves open were not there. A mark that stands alone is kept."""
    line = line.rstrip("\r\n")[: csv.field_size_limit() - 1]
    cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
    if not cells or not cells[-1].endswith("\n"):
        return cells
    opened, *rest = cells[-1].removesuffix("\n").split(separator)
    return [*cells[:-1], opened or '"', *rest]


def _is_like(row: Sequence[str], first: Sequence[str]) -> bool:
    """A line is like a row if it has about as many cells, and most of the row's cells with digits have them too."""
    if len(row) < 2 or abs(len(row) - len(first)) > len(first) // 4:
        return False
    below_digits = [_has_digit(cell) for cell, above in zip(row, first, strict=False) if _has_digit(above)]
    return 2 * sum(below_digits) > len(below_digits)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _is_well_quoted(lines: Iterable[str], separator: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True
