"""This module reads the tables of a web page, which is what many an ERP system saves under the name .xls."""

from html.parser import HTMLParser
from pathlib import Path

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.sheet import Sheet, check_size

_LARGEST_SPAN = 1000
"""Browsers let a cell span no more columns than this."""


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._open_column: int | None = None
        """The place in the last row of the cell that is open."""
        self._from_above: dict[tuple[int, int], int] = {}
        """For a row and a place that a merged cell covers, the row of that cell."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table" and self.rows and self.rows[-1]:
            self.rows.append([])  # An empty row parts one table from the next.
            self._open_column = None
        elif tag == "tr":
            self.rows.append([])
            self._open_column = None
        elif tag in ("td", "th") and self.rows:
            spans = {key: min(int(value), _LARGEST_SPAN) for key, value in attrs if value and value.isdecimal()}
            self._fill_from_above()
            self._open_cell(spans.get("rowspan", 1), spans.get("colspan", 1))
        elif tag == "br":
            self.handle_data(" ")

    def _fill_from_above(self) -> None:
        """A cell that is merged downwards holds for each of its rows."""
        number, row = len(self.rows) - 1, self.rows[-1]
        while (number, len(row)) in self._from_above:
            above = self._from_above.pop((number, len(row)))
            row.append(self.rows[above][len(row)])

    def _open_cell(self, height: int, width: int) -> None:
        number, row = len(self.rows) - 1, self.rows[-1]
        self._open_column = len(row)
        for below in range(1, height):
            self._from_above[number + below, len(row)] = number
        row.extend([""] * max(1, width))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._open_column = None
        if tag == "tr" and self.rows:
            self._fill_from_above()

    def handle_data(self, data: str) -> None:
        if self._open_column is not None:
            self.rows[-1][self._open_column] += data


def read_web_page(text: str, path: Path) -> Sheet:
    """All tables of the page become one sheet, one below the other."""
    parser = _Rows()
    parser.feed(text)
    if not parser.rows:
        raise InputError(
            Fault("is XML, or a web page without a table. Open it in Excel and save it as .xlsx.", path.name)
        )
    check_size(path.name, len(parser.rows), sum(map(len, parser.rows)))
    grid = [[" ".join(cell.split()) for cell in row] for row in parser.rows]
    return Sheet(path.name, (path.stem,), [(number, cells) for number, cells in enumerate(grid, 1) if any(cells)])
