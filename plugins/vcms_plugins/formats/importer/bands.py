"""Lists as they are printed: the part stands above its rows, or is the name of their sheet."""

import re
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
    if (layout := _without_part(sheet, options)) is None:
        return sheet
    headings, top = sheet.rows[layout.header.at][1], layout.header.number
    labels = (_band(cells)[0] for number, cells in sheet.rows if number <= top + 2)
    label = next((own for own in labels if is_one_of(own, vocabulary.PART.names)), None)
    bands = {number: name for number, cells in sheet.rows for own, name in [_band(cells)] if own == label and name}
    # One band alone may be a filter of the report, such as `Item: all`.
    if len(bands) < 2 and not ((bands or len(sheet.names) > 1) and _is_one_routing(layout)):
        return sheet
    rows, part = [], "" if bands else sheet.names[0]
    for number, cells in sheet.rows:
        if number in bands:
            part = bands[number]
        else:
            rows.append((number, ["Part No." if cells == headings else part if number > top else "", *cells]))
    return replace(sheet, rows=rows)


def _without_part(sheet: Sheet, options: Choices) -> Layout | None:
    """The layout of a list that lacks nothing but its part."""
    headers = [header for header in headers_of(sheet, options.header_row) if not header.is_stacked]
    for name, roles in _TELLING.items() if headers and options.columns().keys().isdisjoint(("part", "job")) else ():
        layout = lay_over(FORMS[name], headers, {}, (), False)
        if layout.columns.keys() & roles and {*layout.missing} <= {"part"}:
            return layout if layout.missing else None
    return None


def _band(cells: Sequence[str]) -> tuple[str, str]:
    """The label and the name of `Part: A100`, in one cell or in two."""
    first, *others = filter(None, cells)
    label, _, name = first.partition(":")
    return label, name.strip() or next(iter(others), "")


def _is_one_routing(layout: Layout) -> bool:
    heading = layout.columns.get("sequence") or layout.columns.get("operation")
    numbers = [natural_key(own) for own in layout.values(heading) if re.search(r"\d$", own)] if heading else []
    return bool(numbers) and all(number < later for number, later in pairwise(numbers))
