"""What a printed list has between its rows: headings and titles on each page, ruled lines and remarks."""

import re
from collections.abc import Sequence

from vcms_plugins.formats.importer.words import is_ruled

_REMARK = re.compile(
    r"(?i)#.*|[-=_*+ ]{3,}|\W*(page|seite|printed|gedruckt|exported|end of|ende der|source:|note:|legende?:) .*"
    r"|\(?\d+ (rows|records|zeilen).*"
)
_PAGE = re.compile(r"(?i)(page|seite):? \d+( ?(of|von|/) ?\d+)?")


def _wording(cells: Sequence[str]) -> str:
    return re.sub(r"[\W\d]", "", "".join(cells))


class Furniture:
    def __init__(self, titles: Sequence[Sequence[str]], header: Sequence[Sequence[str]], *, is_plain: bool) -> None:
        self._header, self._is_plain = header, is_plain
        self._width = max(sum(map(bool, cells)) for cells in header)
        # A short title could be a part's name, but for its figures.
        self._titles = {wording for cells in titles if len(wording := _wording(cells)) > 7}

    def what_is(self, cells: Sequence[str]) -> str | None:
        """None for a row of the table."""
        if cells in self._header:
            return "the headings again"
        if is_ruled(cells):
            return "a ruled line"
        filled = list(filter(None, cells))
        if len(filled) >= self._width:
            return None
        if len(filled) == 1 and _REMARK.fullmatch(filled[0]) and not (self._is_plain and re.match(r"#\S", filled[0])):
            return "a remark"
        if (self._titles and _wording(filled) in self._titles) or (
            len(filled) < 4 and any(map(_PAGE.fullmatch, filled))
        ):
            return "the head or foot of a page"
        return None
