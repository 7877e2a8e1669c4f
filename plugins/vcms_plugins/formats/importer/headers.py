"""The rows at the top of a sheet that may hold its headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from vcms_api import TABLES
from vcms_plugins.formats.importer.headings import distinct
from vcms_plugins.formats.importer.periods import is_period
from vcms_plugins.formats.importer.words import PIECES, UNIT_OF, is_ruled, words
from vcms_plugins.formats.sheets.sheet import Sheet

_HEADER_WITHIN = 30
_SAMPLE = 40
_BANNER = re.compile(r"(?i)20\d\d|kw|cw|wk|week|woche|month|monat|period")
_UNIT_WORDS = {*UNIT_OF, *PIECES, "per", "ss", "lot", "m", "eur", "usd", "week", "month", "kg", "qty", "einheit"}


@dataclass
class Header:
    """A row that may hold the headings."""

    sheet: Sheet
    at: int
    is_stacked: bool = False
    """Each heading goes on in the next row."""

    @property
    def number(self) -> int:
        return self.sheet.rows[self.at][0]

    @cached_property
    def _units(self) -> Sequence[str]:
        """The next row, if it holds nothing but units."""
        cells = self.sheet.rows[self.at + 1][1] if self.at + 1 < len(self.sheet.rows) else ()
        own = self.sheet.rows[self.at][1]
        below = [cell for cell, above in zip(cells, own, strict=False) if cell != above]  # merged over both rows
        are_units = all(_UNIT_WORDS.issuperset(words(cell)) for cell in below) and any(map(words, below))
        is_labelled = any(cell[:1] in ("(", "[") for cell in below) or not all(below) or len(below) < len(cells)
        return (
            cells if are_units and (is_labelled or UNIT_OF.keys() & {w for cell in below for w in words(cell)}) else ()
        )

    @property
    def first_row(self) -> int:
        return self.at + 1 + bool(self.is_stacked or self._units)

    @cached_property
    def headings(self) -> list[str]:
        cells = list(self.sheet.rows[self.at][1])
        if self.is_stacked:
            return distinct(_stacked(cells, self.sheet.rows[self.at + 1][1]))
        for at, unit in enumerate(self._units[: len(cells)]):
            if cells[at] and unit != cells[at] and words(unit):
                cells[at] = f"{cells[at]} ({unit.strip('()[]')})"
        return distinct(cells)

    @cached_property
    def sample(self) -> list[Sequence[str]]:
        top = self.sheet.rows[self.first_row : self.first_row + _SAMPLE]
        return [cells for _, cells in top if not is_ruled(cells)]

    @cached_property
    def values(self) -> list[list[str]]:
        """The top values of each column that are not empty."""
        return [
            [cells[at] for cells in self.sample if at < len(cells) and cells[at]] for at in range(len(self.headings))
        ]


def headers_of(sheet: Sheet, number: int | None) -> list[Header]:
    """Single rows come first, so that two count as one header only where that explains more."""
    if number is None and _is_as_saved(sheet):
        return [Header(sheet, 0)]
    top = range(len(sheet.rows) if number else min(len(sheet.rows), _HEADER_WITHIN))
    places = [at for at in top if number in (None, sheet.rows[at][0])]
    stacked = [at for at in places if sum(_is_wording(cells) for _, cells in sheet.rows[at : at + 2]) == 2]
    for at in places:
        if at + 1 < len(sheet.rows) and _spans_periods(sheet.rows[at][1], sheet.rows[at + 1][1]):
            return [Header(sheet, at, is_stacked=True)]
    return [*(Header(sheet, at) for at in places), *(Header(sheet, at, is_stacked=True) for at in stacked)]


def _is_as_saved(sheet: Sheet) -> bool:
    """A shop's own table needs no search."""
    table, first = TABLES.get(sheet.names[0]), sheet.rows[0][1] if sheet.rows else ()
    return table is not None and len(first) > 1 and {*first} <= {*table.column_names}


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A year holds for the months to its right."""
    headings, banner = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        banner = (above if _BANNER.fullmatch(above) else "") if above else banner
        own = banner if is_period(f"{banner} {below}") else above
        headings.append(" ".join(dict.fromkeys((own, below))))
    return headings


def _spans_periods(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """`2027` over `Jan`, `Feb`, or `Week` over `1`, `2`."""
    start = next((at for at, cell in enumerate(upper) if _BANNER.fullmatch(cell)), 0)
    is_one_heading = all(not (a and b) or a == b for a, b in zip(upper[:start], lower, strict=False))
    periods = [own for own in _stacked(upper, lower)[start:] if is_period(own) and " " in own] if start else []
    return is_one_heading and len(periods) > 1


def _is_wording(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return len(filled) > 1 and not is_ruled(filled) and not any(cell[0].isdigit() for cell in filled)
