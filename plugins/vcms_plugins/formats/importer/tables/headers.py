"""The rows at the top of a table that may hold its headings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, zip_longest

from vcms_api import TABLES
from vcms_plugins.formats.importer.language.periods import is_date, is_period
from vcms_plugins.formats.importer.language.units import PIECES, UNIT_OF
from vcms_plugins.formats.importer.language.words import is_ruled, words
from vcms_plugins.formats.sheets.numbers import is_number
from vcms_plugins.formats.sheets.sheet import Sheet

CORNER = "(corner)"
"""This stands for the heading of a first column that has none."""
_HEADER_WITHIN = 30
_MOST_CANDIDATES = 3
_ROWS_LOOKED_AT = 200
_BANNER = re.compile(r"(?i)20\d\d|kw|cw|wk|week|woche|month|monat|period")
_UNIT_WORDS = {*UNIT_OF, *PIECES, "per", "ss", "lot", "m", "eur", "usd", "week", "month", "kg", "qty", "einheit"}


def is_made_up(heading: str) -> bool:
    """Tells whether a heading is ours, for a column that has none in the file."""
    return bool(re.fullmatch(r"\((corner|column \d+)\)", heading))


@dataclass(frozen=True, eq=False)
class Header:
    """One way to read the top of a table."""

    sheet: Sheet
    at: int
    """The place of the headings among the sheet's rows."""
    depth: int = 1
    """The number of rows that they take. A table without headings has 0."""

    @property
    def number(self) -> int:
        """The row of the headings as a spreadsheet numbers it, or 0."""
        return self.sheet.rows[self.at][0] if self.depth else 0

    @property
    def first_row(self) -> int:
        """The place of the first row below the headings and their units."""
        return self.at + self.depth + bool(self._units)

    @cached_property
    def headings(self) -> list[str]:
        """One for each column. A repeated heading gets a number, and only an empty column goes without."""
        cells = list(self.sheet.rows[self.at][1]) if self.depth else []
        if self.depth == 2:
            cells = _joined(cells, self.sheet.rows[self.at + 1][1])
        for at, unit in enumerate(self._units[: len(cells)]):
            if cells[at] and unit != cells[at] and words(unit):
                cells[at] = f"{cells[at]} ({unit.strip('()[]')})"
        return _distinct(self._with_unheaded(cells))

    @cached_property
    def _units(self) -> Sequence[str]:
        """The next row, if it holds nothing but units."""
        if self.depth != 1 or self.at + 1 == len(self.sheet.rows):
            return ()
        own, cells = self.sheet.rows[self.at][1], self.sheet.rows[self.at + 1][1]
        below = [cell for cell, above in zip(cells, own, strict=False) if cell != above]  # not merged over both rows
        said = {word for cell in below for word in words(cell)}
        is_labelled = any(cell[:1] in ("(", "[") for cell in below) or not all(below) or len(below) < len(cells)
        if said and said <= _UNIT_WORDS and (is_labelled or UNIT_OF.keys() & said):
            return cells
        return ()

    def _with_unheaded(self, cells: list[str]) -> list[str]:
        body = [row for _, row in self.sheet.rows[self.first_row : self.first_row + _ROWS_LOOKED_AT]]
        filled = [sum(map(bool, column)) for column in zip_longest(*body, fillvalue="")]
        headings = [*cells, *[""] * (len(filled) - len(cells))]
        for at, count in enumerate(filled):
            if headings[at] or not count:
                continue
            if at and not is_made_up(headings[at - 1]) and headings[at - 1] and 5 * filled[at - 1] < count:
                # A heading that is merged over two columns stands in the left one, and the values may not.
                headings[at - 1], headings[at] = "", headings[at - 1]
            elif self.depth and not any(filled[:at]):
                headings[at] = CORNER
            else:
                headings[at] = f"(column {at + 1})"
        return headings


def likely_headers(sheet: Sheet, is_known: Callable[[str], bool], number: int | None) -> list[Header]:
    """Gives the likeliest first. `number` is the row that the user has named, if any."""
    if number is not None:
        places = [at for at, (own, _) in enumerate(sheet.rows) if own == number]
    elif is_own_table(sheet):
        return [Header(sheet, 0)]
    else:
        places = list(range(min(len(sheet.rows), _HEADER_WITHIN)))
    rows = [cells for _, cells in sheet.rows[: max(places, default=0) + _ROWS_LOOKED_AT]]
    for at in places:
        if at + 1 < len(rows) and _spans_periods(rows[at], rows[at + 1]):
            return [Header(sheet, at, 2)]
    if number is None and places:
        first = _first_wide(rows, places)
        known = {at: sum(map(is_known, set(rows[at]) - {""})) for at in places if at == first or not _is_data(rows, at)}
        if max(known.values()) <= 1 and _is_like_the_next(rows, first) and not is_known(rows[first][0]):
            return [Header(sheet, first, 0)]
        best = sorted((at for at in known if known[at]), key=lambda at: -known[at])[:_MOST_CANDIDATES]
        places = sorted({*best, first}, key=lambda at: (-known[at] - (at == first), at))
    pairs = sorted({top for at in places for top in (at - 1, at) if top >= 0 and (number is None or top == at)})
    double = [at for at in pairs if at + 2 < len(rows) and is_wording(rows[at]) and is_wording(rows[at + 1])]
    return [*(Header(sheet, at) for at in places), *(Header(sheet, at, 2) for at in double)]


def is_own_table(sheet: Sheet) -> bool:
    """Tells whether a sheet is a table as VCMS saves it, which needs no search."""
    table = TABLES.get(sheet.names[0])
    first = sheet.rows[0][1] if sheet.rows else ()
    return table is not None and len(first) > 1 and {*first} <= {*table.column_names}


def is_wording(cells: Sequence[str]) -> bool:
    """Tells whether a row has several cells, and words in all of them."""
    for cell in cells:
        if cell[:1].isdigit():
            return False
    return len(cells) - cells.count("") > 1 and not is_ruled(cells)


def _first_wide(rows: Sequence[Sequence[str]], places: Sequence[int]) -> int:
    """Titles are narrower than their table, or hold one text over and over."""
    widths = [len(set(rows[at]) - {""}) for at in places]
    return next(at for at, width in zip(places, widths, strict=True) if 3 * width >= 2 * max(widths))


def _is_data(rows: Sequence[Sequence[str]], at: int) -> bool:
    """Values come again further down their columns, and headings do not, unless the whole row does."""
    filled = [(place, cell) for place, cell in enumerate(rows[at]) if cell]
    below = [row for row in rows[at + 1 : at + 40] if row != rows[at]]
    recurring = sum(any(row[place : place + 1] == [cell] for row in below) for place, cell in filled)
    return 2 * recurring > len(filled)


def _is_like_the_next(rows: Sequence[Sequence[str]], at: int) -> bool:
    """Without headings, the first row has numbers and dates where the next has. Numbers that count up are headings."""
    if at + 1 == len(rows) or not rows[at][0]:
        return False
    own, below = ([is_number(cell) or is_date(cell) for cell in row] for row in rows[at : at + 2])
    whole = [int(cell) for cell in rows[at][1:] if cell.isdecimal() and len(cell) < 10]
    counts_up = len(whole) > 2 and all(later == number + 1 for number, later in pairwise(whole))
    return any(own) and own == below and not counts_up and sum(map(is_period, rows[at])) < 2


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Makes one heading of two rows. A year holds for the months to its right."""
    headings, banner = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if above:
            banner = above if _BANNER.fullmatch(above) else ""
        first = banner if is_period(f"{banner} {below}") else above
        headings.append(" ".join(dict.fromkeys((first, below))).strip())
    return headings


def _spans_periods(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Tells `2027` over `Jan`, `Feb`, and `Week` over `1`, `2`."""
    start = next((at for at, cell in enumerate(upper) if _BANNER.fullmatch(cell)), 0)
    is_one_heading = all(not (a and b) or a == b for a, b in zip(upper[:start], lower, strict=False))
    if not start or not is_one_heading:
        return False
    return sum(is_period(heading) and " " in heading for heading in _joined(upper, lower)[start:]) > 1


def _distinct(cells: Sequence[str]) -> list[str]:
    seen: dict[str, int] = {}
    headings = []
    for cell in cells:
        heading = " ".join(cell.split())
        seen[heading] = seen.get(heading, 0) + 1
        headings.append(f"{heading} ({seen[heading]})" if heading and seen[heading] > 1 else heading)
    return headings
