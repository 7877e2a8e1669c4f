"""Lists as they are printed: the part stands above its rows, or is the name of their sheet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from vcms_api import natural_key
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_like, is_one_of, likeliest
from vcms_plugins.formats.importer.tables.headers import Header
from vcms_plugins.formats.sheets.sheet import Sheet

_MOST_STEPS = 100


def with_part_column(header: Header) -> Sheet | None:
    """Gives the sheet with each row's part in front, or None if it is no such list."""
    sheet, headings = header.sheet, header.headings
    if header.depth != 1 or likeliest(headings, vocabulary.PART) or any(is_like(h, vocabulary.PART) for h in headings):
        return None
    width = sum(map(bool, headings))
    top = (cells for number, cells in sheet.rows[: header.at + 3] if number != header.number)
    labels = (_band(cells)[0] for cells in top if ":" in "".join(cells) or sum(map(bool, cells)) < width)
    label = next((own for own in labels if is_one_of(own, vocabulary.PART.names)), None)
    bands = {}
    for number, cells in sheet.rows if label else ():
        own, name = _band(cells)
        if own == label and name:
            bands[number] = name
    # One band alone may be a filter of the report, such as `Item: all`.
    is_named = bool(bands) or len(sheet.names) > 1
    if len(bands) < 2 and not (is_named and _is_one_routing(header)):
        return None
    part = "" if bands else sheet.names[0]
    rows = []
    for number, cells in sheet.rows:
        if number in bands:
            part = bands[number]
        elif cells == sheet.rows[header.at][1]:
            rows.append((number, ["Part No.", *cells]))
        else:
            rows.append((number, [part if number > header.number else "", *cells]))
    return replace(sheet, rows=rows)


def _band(cells: Sequence[str]) -> tuple[str, str]:
    """Gives the label and the name of `Part: A100`, in one cell or in two."""
    first, *others = filter(None, cells)
    label, _, name = first.partition(":")
    return label, name.strip() or next(iter(others), "")


def _is_one_routing(header: Header) -> bool:
    """Its steps have machines, and numbers that rise from the first row to the last, but for alternatives."""
    headings = header.headings
    steps = likeliest(headings, vocabulary.SEQUENCE) or likeliest(headings, vocabulary.OPERATION)
    has_machine = likeliest(headings, vocabulary.MACHINE) or any(is_like(h, vocabulary.MACHINE) for h in headings)
    if not steps or not has_machine or likeliest(headings, vocabulary.JOB):
        return False
    body = [cells for _, cells in header.sheet.rows[header.first_row :]]
    if len(body) >= _MOST_STEPS:
        return False
    columns = list(zip_longest(*body, fillvalue=""))
    numbered = columns[headings.index(steps)] if headings.index(steps) < len(columns) else ()
    # Where the operations are codes, another column counts the steps from 1.
    return _rises(numbered) or any(own[:1] == ("1",) and len(set(own)) > 2 and _rises(own) for own in columns[:3])


def _rises(cells: Sequence[str]) -> bool:
    numbers = [natural_key(cell) for cell in cells if re.search(r"\d$", cell)]
    rises = sum(number < later for number, later in pairwise(numbers))
    never_falls = all(number <= later for number, later in pairwise(numbers))
    return bool(numbers) and never_falls and 6 * rises >= len(numbers) - 1
