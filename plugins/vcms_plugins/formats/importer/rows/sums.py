"""The rows that add up other rows."""

import math
from collections.abc import Collection, Iterable
from itertools import product

from vcms_plugins.formats.importer.language.words import is_total
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.sheets.numbers import MARKS, figure_or_zero

TOTAL = "a total"
_ROUNDING = 2e-3
"""A printed sum is that of figures with more decimals than are shown."""


def skip_labelled_totals(records: Records, keys: Collection[str]) -> None:
    """Skips each row with a word such as Total, in which any of these roles is empty."""
    records.skip(TOTAL, lambda row: not all(map(row.get, keys)) and any(map(is_total, row.cells)))


def skip_sums(records: Records, keys: Collection[str], headings: Iterable[str]) -> None:
    """Skips each row that names none of these roles and adds up a column: since the last such row, or from the top."""
    rows = records.rows
    for key in keys:
        no_names = set(filter(_is_no_name, {row[key] for row in rows}))
        rows = [row for row in rows if row[key] in no_names] if no_names else []
    nameless = {row.number for row in rows}
    if not nameless:
        return
    sums = set()
    for heading, mark in product(headings, MARKS):
        group = whole = 0.0
        for row in records.rows:
            figure = figure_or_zero(records.cell(row, heading), mark)
            if row.number not in nameless:
                group, whole = group + figure, whole + figure
                continue
            if figure and any(math.isclose(own, figure, rel_tol=_ROUNDING) for own in (group, whole)):
                sums.add(row.number)
            group = 0.0
    records.skip(TOTAL, lambda row: row.number in sums)


def _is_no_name(text: str) -> bool:
    return text[:1] in ("", "*") or is_total(text)
