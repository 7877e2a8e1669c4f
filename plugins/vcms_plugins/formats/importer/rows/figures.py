"""The numbers in the rows, with whichever decimal mark the sheet has."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from vcms_plugins.formats.importer.rows.records import SPREADSHEET_ERROR, Records, Row
from vcms_plugins.formats.sheets.numbers import Mark, UnclearMark, mark_of_counts, plain_number, shown_mark

_MONEY = re.compile(r"\d{1,3}([.,]\d{3})+[.,]\d\d|\d+[.,]00")
_COUNTS = ("quantity", "per", "batch", "stock")
_MARK_CHOICES: dict[str, Mark] = {"a decimal comma": "comma", "a decimal point": "point"}


def respell(records: Records, roles: Collection[str], rows: Sequence[Row] | None = None) -> None:
    """Rewrites numbers in place, with a decimal point. The mark is the given one, else the column's or the sheet's."""
    rows = records.rows if rows is None else rows
    values = {role: {row[role] for row in rows if type(row[role]) is str} - {""} for role in roles}
    shown = {role: records.options.decimal or shown_mark(values[role]) for role in roles}
    marks = set(shown.values()) - {None}
    of_sheet = marks.pop() if len(marks) == 1 else None
    for role in roles:
        if all(value.isdigit() for value in values[role]):
            continue
        mark = shown[role] or of_sheet
        if mark is None and records.sheet.separator == "," and not any("," in value for value in values[role]):
            mark = "point"
        mark = mark or _mark_of_money(records) or _mark_of_pieces(records, role, values) or _ask(records, role, rows)
        _rewrite(records, rows, role, values[role], mark)


def _mark_of_money(records: Records) -> Mark | None:
    """Amounts of money show the mark, even in a column that is not read."""
    marks = {shown_mark([cell]) for row in records.rows[:200] for cell in row.cells if _MONEY.fullmatch(cell)}
    return marks.pop() if len(marks) == 1 else None


def _mark_of_pieces(records: Records, role: str, values: Mapping[str, set[str]]) -> Mark | None:
    if role in records.across:
        counts = {value for own in values if own in records.across for value in values[own]}
    else:
        counts = values[role] if role in _COUNTS else set()
    mark = mark_of_counts(counts)
    if mark:
        thousand = "1,000" if mark == "point" else "1.000"
        records.assume(f"pieces are whole, so {thousand} is a thousand (--set decimal=...).")
    return mark


def _ask(records: Records, role: str, rows: Sequence[Row]) -> Mark | None:
    for row in rows:
        try:
            if type(row[role]) is str:
                plain_number(row[role], None)
        except UnclearMark as unclear:
            text = f"{unclear} Which does this sheet use?"
            choices = list(_MARK_CHOICES) if records.sheet.separator == ";" else list(reversed(_MARK_CHOICES))
            flag = "decimal=point or --set decimal=comma"
            return _MARK_CHOICES[records.ask("decimal-mark", text, choices, [role], [row], flag)]
    return None


def _rewrite(records: Records, rows: Sequence[Row], role: str, values: Collection[str], mark: Mark | None) -> None:
    plain, wrong = {}, {}
    for text in values:
        try:
            plain[text] = plain_number(text, mark)
        except ValueError as error:
            wrong[text] = str(error)
    for row in rows:
        text = row[role]
        if text and type(text) is str:
            row[role] = plain.get(text, "1")  # any valid figure, so that a fault is reported once
            if text in wrong:
                records.fault(row, role, wrong[text])


def figure(records: Records, row: Row, role: str, *, may_be_negative: bool = False) -> float | None:
    """Gives a respelled value as a number. It gives None for an empty one, and for one at fault."""
    text = row[role]
    if not text:
        return None
    value = _value(text)
    if value is not None and value < 0 and not may_be_negative:
        records.fault(row, role, f"{value:g} must be 0 or more.")
        return None
    if value is not None:
        return value
    if SPREADSHEET_ERROR.fullmatch(text):
        records.fault_in_formula(row, role)
    else:
        records.fault(row, role, f'"{text}" is not a number. Write it as 1.5 or 1,5, or leave it empty.')
    return None


@lru_cache(maxsize=1 << 15)
def _value(text: str) -> float | None:
    """Python would also read `1_000`, `inf` and the digits of other scripts."""
    with suppress(ValueError):
        if text.isascii() and "_" not in text and math.isfinite(float(text)):
            return float(text)
    return None
