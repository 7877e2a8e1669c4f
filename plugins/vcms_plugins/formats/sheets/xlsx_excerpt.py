"""This module cuts out of an xlsx sheet the few cells and rows that are worth a survey.

A parser takes seconds to report every cell of a long sheet, while a search for plain strings takes next to no time.
The search only picks elements, and may pick too many. The survey reads them.
"""

import string
from collections.abc import Iterable, Iterator

from vcms_plugins.formats.sheets.xlsx_survey import column_of

_ADDRESS = b' r="'
_ERROR = b't="e"'
_HIDDEN = (b'hidden="1"', b'hidden="true"', b' ht="0"')


class SheetXml:
    """The XML of a sheet can be searched if it is regular: it has an address on each row and cell, and no comments."""

    def __init__(self, xml: bytes) -> None:
        start, end = xml.find(b"sheetData"), xml.rfind(b"sheetData")
        self._prefix = xml[xml.rfind(b"<", 0, start) + 1 : start]
        self._rows = xml[start:end]
        self._searched = self._rows.replace(b"'", b'"')
        elements = self._count(b"<%sc ", b"<%sc>", b"<%srow ", b"<%srow>")
        self.is_regular = start >= 0 and b"<!" not in self._rows and self._searched.count(_ADDRESS) == elements

    def extent(self) -> tuple[int, int]:
        """The result is the height and the width that the sheet spans, with its empty cells."""
        rows = self._searched.split(self._tag(b"</%srow>"))
        last_cells = [row.rpartition(_ADDRESS)[2].partition(b'"')[0].decode() for row in rows if _ADDRESS in row]
        height = max((int(address.lstrip(string.ascii_letters)) for address in last_cells), default=0)
        columns = {address.rstrip(string.digits) for address in last_cells}
        return height, max(map(column_of, columns), default=-1) + 1

    def excerpt(self, styles: Iterable[str], is_calculated: bool) -> bytes:
        """The excerpt has the hidden rows, the errors, the cells of these styles, and formulas that are in doubt."""
        signs = [_ERROR, *(f' s="{style}"'.encode() for style in styles)]
        if is_calculated and self._has_a_result_for_each_formula():
            signs.append(self._tag(b"<%sv></"))
        else:
            signs += [self._tag(b"<%sf>"), self._tag(b"<%sf ")]
        elements = [self._tag(b"<%sworksheet>")]
        elements += [self._start_tag(start).rstrip(b"/>") + b"/>" for start in self._starts(b"<%srow ", _HIDDEN)]
        cell_end = self._tag(b"</%sc>")
        for start in self._starts(b"<%sc ", signs):
            if not self._start_tag(start).endswith(b"/>"):
                elements.append(self._rows[start : self._rows.index(cell_end, start) + len(cell_end)])
        elements.append(self._tag(b"</%sworksheet>"))
        return b"".join(elements)

    def _has_a_result_for_each_formula(self) -> bool:
        return self._count(b"<%sf>", b"<%sf ") == self._count(b"f><%sv>", b"/><%sv>")

    def _starts(self, tag: bytes, signs: Iterable[bytes]) -> list[int]:
        """The result tells where each element of a kind starts that is the last before one of the signs."""
        opening = self._tag(tag)
        starts = {self._searched.rfind(opening, 0, place) for sign in signs for place in self._places(sign)}
        return sorted(starts - {-1})

    def _places(self, sign: bytes) -> Iterator[int]:
        place = self._searched.find(sign)
        while place >= 0:
            yield place
            place = self._searched.find(sign, place + len(sign))

    def _start_tag(self, start: int) -> bytes:
        return self._rows[start : self._rows.index(b">", start) + 1]

    def _count(self, *tags: bytes) -> int:
        return sum(self._searched.count(self._tag(tag)) for tag in tags)

    def _tag(self, pattern: bytes) -> bytes:
        """Some programs put a prefix before the name of each element."""
        return pattern % self._prefix
