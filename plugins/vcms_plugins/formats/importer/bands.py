"""Lists as they are printed: the part stands above its rows, or is the name of their sheet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from vcms_api import natural_key
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.forms import FORMS
from vcms_plugins.formats.importer.headers import headers_of
from vcms_plugins.formats.importer.headings import is_one_of
from vcms_plugins.formats.importer.layouts import Layout, lay_over
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.sheets.sheet import Sheet

_TELLING = {"routings": {"operation", "sequence"}, "demand": {"date", "period"}}
"""The forms that are printed in this way, each with the roles that show it."""


def with_part_column(sheet: Sheet, options: Choices) -> Sheet:
    """The sheet with each row's part in front. Any other sheet comes back as it is."""
    headers = [header for header in headers_of(sheet, options.header_row) if not header.is_stacked]
    if not headers or options.columns().keys() & {"part", "job"}:
        return sheet
    layouts = (lay_over(FORMS[name], headers, {}, (), False) for name in _TELLING)
    layout = next(
        (own for own in layouts if own.columns.keys() & _TELLING[own.form.name] and {*own.missing} <= {"part"}), None
    )
    if layout is None or not layout.missing:
        return sheet
    headings, top = sheet.rows[layout.header.at][1], layout.header.number
    if any(_part_in(cells) for number, cells in sheet.rows if number <= top + 2):
        part = ""
    elif len(sheet.names) > 1 and layout.form.name == "routings" and _is_one_routing(layout):
        part = sheet.names[0]
    else:
        return sheet
    rows = []
    for number, cells in sheet.rows:
        if named := _part_in(cells):
            part = named
        else:
            rows.append((number, ["Part No." if cells == headings else part if number > top else "", *cells]))
    return replace(sheet, rows=rows)


def _part_in(cells: Sequence[str]) -> str | None:
    """`Part: A100`, in one cell or in two."""
    first, *others = filter(None, cells)
    label, _, name = first.partition(":")
    return (name.strip() or next(iter(others), None)) if is_one_of(label, vocabulary.PART.names) else None


def _is_one_routing(layout: Layout) -> bool:
    numbers = layout.values(layout.columns.get("sequence") or layout.columns["operation"])
    return all(natural_key(number) < natural_key(later) for number, later in pairwise(numbers))
