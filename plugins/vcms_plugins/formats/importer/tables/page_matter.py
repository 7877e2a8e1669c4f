"""What a printed list has between its rows: headings and titles on each page, ruled lines and remarks."""

import re
from collections.abc import Sequence

from vcms_plugins.formats.importer.language.words import is_ruled
from vcms_plugins.formats.importer.tables.headers import Header

_REMARK = re.compile(
    r"(?i)#.*|[-=_*+ ]{3,}|\W*(page|seite|printed|gedruckt|exported|end of|ende der|source:|note:|legende?:) .*"
    r"|\(?\d+ (rows?|records|zeilen).*"
)
_PAGE = re.compile(r"(?i)(page|seite):? \d+( ?(of|von|/) ?\d+)?")
_SHORTEST_TITLE = 8
"""A shorter title could be a part's name, but for its figures."""


def _wording(cells: Sequence[str]) -> str:
    return re.sub(r"[\W\d]", "", "".join(cells))


class PageMatter:
    """Tells the rows below a header that are no rows of its table."""

    def __init__(self, header: Header, *, is_own_layout: bool = False) -> None:
        top = [cells for _, cells in header.sheet.rows[: header.first_row]]
        self._header = top[header.at :]
        self._is_own_layout = is_own_layout
        self._width = max((sum(map(bool, cells)) for cells in self._header), default=2)
        self._titles = {own for own in map(_wording, top[: header.at]) if len(own) >= _SHORTEST_TITLE}

    def what_is(self, cells: Sequence[str]) -> str | None:
        """Says what a row is, or gives None for a row of the table."""
        if cells in self._header:
            return "the headings again"
        if not cells[0][:1].isalnum() and is_ruled(cells):
            return "a ruled line"
        if len(cells) - cells.count("") >= self._width:
            return None
        filled = list(filter(None, cells))
        may_be_a_name = self._is_own_layout and re.match(r"#\S", filled[0])
        if len(filled) == 1 and _REMARK.fullmatch(filled[0]) and not may_be_a_name:
            return "a remark"
        is_a_title = self._titles and _wording(filled) in self._titles
        if is_a_title or (len(filled) < 4 and any(map(_PAGE.fullmatch, filled))):
            return "the head or foot of a page"
        return None
