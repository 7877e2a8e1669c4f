"""The tables of a web page, which is what many an ERP system saves under the name .xls."""

from html.parser import HTMLParser
from pathlib import Path

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.sheet import Sheet, check_size

_WIDEST = 1000


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._at: int | None = None
        """The place in the last row of the cell that is open."""
        self._from_above: dict[tuple[int, int], int] = {}
        """For a row and a place that a merged cell covers, the row of that cell."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._at = None
        elif tag in ("td", "th") and self.rows:
            number, row = len(self.rows) - 1, self.rows[-1]
            while (above := self._from_above.pop((number, len(row)), None)) is not None:
                row.append(self.rows[above][len(row)])
            spans = {key: min(int(value), _WIDEST) for key, value in attrs if value and value.isdecimal()}
            self._at = len(row)
            self._from_above |= {(number + below, len(row)): number for below in range(1, spans.get("rowspan", 1))}
            row += [""] * max(1, spans.get("colspan", 1))
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._at = None

    def handle_data(self, data: str) -> None:
        if self._at is not None:
            self.rows[-1][self._at] += data


def read_markup(text: str, path: Path) -> Sheet:
    parser = _Rows()
    parser.feed(text)
    if not parser.rows:
        raise InputError(
            Fault("is XML, or a web page without a table. Open it in Excel and save it as .xlsx.", path.name)
        )
    check_size(path.name, len(parser.rows), sum(map(len, parser.rows)))
    rows = enumerate(([" ".join(cell.split()) for cell in row] for row in parser.rows), 1)
    return Sheet(path.name, (path.stem,), [row for row in rows if any(row[1])])
