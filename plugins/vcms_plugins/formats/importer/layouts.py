"""Lays one form over a sheet: finds its header, and the column for each role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from vcms_api import folded
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.forms import Form
from vcms_plugins.formats.importer.grids import corner_kinds, is_visit
from vcms_plugins.formats.importer.headers import Header
from vcms_plugins.formats.importer.headings import is_one_of, match, match_loosely
from vcms_plugins.formats.importer.people import is_personal
from vcms_plugins.formats.importer.periods import is_period
from vcms_plugins.formats.importer.words import words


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
        return not self.missing and (self.form.across is None or bool(self.across)) and not self._is_data

    @property
    def _is_data(self) -> bool:
        """Whether the part's heading is what most rows below it say, as `Item` in a column of types."""
        values = self.values(heading) if (heading := self.columns.get("part", "")) else []
        return 2 * values.count(heading) > max(2, len(values))

    @property
    def explained(self) -> int:
        """The number of columns that it accounts for, with the pieces of a worker's name and the factors of hours."""
        has_people = "worker" in self.columns or (self.form.name == "skills-grid" and self.across)
        beside = {*filter(is_personal, self.headings)} if has_people else set()
        if "hours" in self.columns:
            beside.update(heading for heading in self.headings if is_one_of(heading, vocabulary.BESIDE_HOURS))
        return len(self.columns) + len(self.across) + len(beside.difference(self.columns.values()))

    def values(self, heading: str) -> list[str]:
        return self.header.values[self.headings.index(heading)]


def lay_over(
    form: Form, headers: Sequence[Header], chosen: Mapping[str, str], spent: Sequence[str], is_named: bool
) -> Layout:
    """At the first header that explains the most. `chosen` headings have their role, and `spent` ones none."""
    layouts = (_layout(form, header, chosen, spent, is_named) for header in headers)
    return max(layouts, key=lambda own: (own.fits, len(own.columns), not own.header.is_stacked, own.explained))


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
    is_bare = form.name == "demand-columns" and not headings[0] and header.values[0] and "part" not in given
    if is_bare and any(map(is_period, headings[1:2])) and not match(headings, form.roles):
        given["part"] = headings[0] = "(corner)"
    open_roles = {role: about for role, about in form.roles.items() if role not in chosen and role not in given}
    values = {h: own for h, own in zip(headings, header.values, strict=True) if h and h not in spent}
    units = [h for h, own in values.items() if words(h)[-1:] == ("unit",) and own and own[0].replace("/", "").isalpha()]
    columns = match(headings, open_roles, {*given.values(), *spent, *units})
    columns |= match_loosely(
        {heading: own for heading, own in values.items() if heading not in (*columns.values(), *given.values())},
        {role: about for role, about in open_roles.items() if role not in columns},
    )
    if form.adjust:
        columns |= given
        form.adjust(columns, values)
    columns = {
        role: name for role, name in columns.items() if role not in chosen and name not in given.values()
    } | given
    layout = Layout(form, header, headings, {role: columns[role] for role in form.roles if role in columns})
    if form.across and not layout.missing:
        free = [at for at, heading in enumerate(headings) if heading and heading not in columns.values()]
        layout.across = form.across([headings[at] for at in free], [header.values[at] for at in free], is_named)
    return layout
