"""Lays one form over a sheet: finds its header, and the column for each role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from vcms_api import folded
from vcms_plugins.formats.importer.forms import Form
from vcms_plugins.formats.importer.grids import corner_kinds, is_visit
from vcms_plugins.formats.importer.headings import distinct, match
from vcms_plugins.formats.importer.words import PIECES, UNIT_OF, is_ruled, words
from vcms_plugins.formats.sheets.sheet import Sheet

_HEADER_WITHIN = 30
_SAMPLE = 40
_UNIT_WORDS = {
    *UNIT_OF,
    *PIECES,
    "per",
    "ss",
    "lot",
    "m",
    "eur",
    "usd",
    "week",
    "month",
    "kg",
    "qty",
    "unit",
    "einheit",
}


@dataclass
class Header:
    """A row that may hold the headings."""

    sheet: Sheet
    at: int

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
        return self.at + 1 + bool(self._units)

    @cached_property
    def headings(self) -> list[str]:
        cells = list(self.sheet.rows[self.at][1])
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
    top = range(len(sheet.rows) if number else min(len(sheet.rows), _HEADER_WITHIN))
    return [Header(sheet, at) for at in top if number in (None, sheet.rows[at][0])]


@dataclass
class Layout:
    form: Form
    header: Header
    headings: list[str]
    columns: dict[str, str]
    across: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        return [need.split()[0] for need in self.form.needs if self.columns.keys().isdisjoint(need.split())]

    @property
    def fits(self) -> bool:
        return not self.missing and (self.form.across is None or bool(self.across))

    @property
    def explained(self) -> int:
        return len(self.columns) + len(self.across)

    def values(self, heading: str) -> list[str]:
        return self.header.values[self.headings.index(heading)]


def lay_over(
    form: Form, headers: Sequence[Header], chosen: Mapping[str, str], spent: Sequence[str], is_named: bool
) -> Layout:
    """At the first header that explains the most. `chosen` headings have their role, and `spent` ones none."""
    layouts = (_layout(form, header, chosen, spent, is_named) for header in headers)
    return max(layouts, key=lambda layout: (layout.fits, len(layout.columns), layout.explained))


def _layout(form: Form, header: Header, chosen: Mapping[str, str], spent: Sequence[str], is_named: bool) -> Layout:
    headings = list(header.headings)
    spelled = {folded(heading): heading for heading in headings if heading}
    given = {
        role: spelled[key] for role, name in chosen.items() if role in form.roles and (key := folded(name)) in spelled
    }
    if form.is_grid and "name" not in given:
        filled = [at for at, values in enumerate(header.values) if values] or [0]
        are_figures = all(map(is_visit, header.values[filled[0]])) and not corner_kinds(headings[filled[0]])
        side = next((at for at in filled if are_figures and corner_kinds(headings[at])), filled[0])
        given["name"] = headings[side] = headings[side] or "(corner)"
    open_roles = {role: about for role, about in form.roles.items() if role not in chosen and role not in given}
    columns = match(headings, open_roles, {*given.values(), *spent})
    if form.adjust:
        form.adjust(columns, [heading if heading not in spent else "" for heading in headings], header.sample)
    columns = {
        role: name for role, name in columns.items() if role not in chosen and name not in given.values()
    } | given
    layout = Layout(form, header, headings, {role: columns[role] for role in form.roles if role in columns})
    if form.across and not layout.missing:
        free = [at for at, heading in enumerate(headings) if heading and heading not in columns.values()]
        layout.across = form.across([headings[at] for at in free], [header.values[at] for at in free], is_named)
    return layout
