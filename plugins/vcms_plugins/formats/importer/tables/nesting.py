"""A table inside a column: databases keep a job's steps as a list of objects in one cell."""

import json
from dataclasses import replace
from typing import Any

from vcms_plugins.formats.importer.language.lists import records_in_brackets
from vcms_plugins.formats.importer.tables.headers import Header
from vcms_plugins.formats.sheets.sheet import Sheet

_ROWS_LOOKED_AT = 20


def unfolded(header: Header) -> Sheet | None:
    """Gives the sheet with a row for each object and a column for each key, or None if no column holds objects."""
    sheet = header.sheet
    body = sheet.rows[header.first_row :]
    for at in range(len(header.headings) if header.depth == 1 else 0):
        top = [cells[at] for _, cells in body[:_ROWS_LOOKED_AT] if at < len(cells) and cells[at]]
        if 2 * sum(bool(records_in_brackets(cell)) for cell in top) > len(top):
            break
    else:
        return None
    objects = [records_in_brackets(cells[at]) if at < len(cells) else None for _, cells in body]
    keys = list(dict.fromkeys(str(key) for own in objects for each in own or () for key in each))
    number, headings = sheet.rows[header.at]
    # The keys come first, so that a step's own hours outrank those of its job, which have the same heading.
    rows = [(number, [*keys, *headings[:at], *headings[at + 1 :]])]
    for (number, cells), own in zip(body, objects, strict=True):
        for each in own or [{}]:
            rows.append((number, [*(_text(each.get(key)) for key in keys), *cells[:at], *cells[at + 1 :]]))
    return replace(sheet, rows=rows)


def _text(value: Any) -> str:
    if value is None:
        return ""
    return value.strip() if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
