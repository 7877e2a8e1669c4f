"""Fits the hours of machines and workers to the periods, in whichever order the files come."""

from collections.abc import Iterable
from typing import Any

from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language.periods import bucket_of
from vcms_plugins.formats.sheets.numbers import tidy

_HOURS_PER = "hours_per"
"""This setting keeps what the hours are for, as long as the shop has no periods that are weeks or months."""
_IN_A_YEAR = {"week": 52, "month": 12, "year": 1, "day": 260}
_TABLES = ("machines", "workers")
_COLUMNS = ("hours", "overtime_hours")


def known_periods(joined: Joined) -> list[str]:
    """Gives the periods that any table names so far."""
    tables = ("periods", "machines", "workers", "demand")
    return sorted({str(row["period"]) for table in tables for row in joined.rows(table) if row.get("period")})


def _kept_span(joined: Joined) -> str | None:
    kept = joined.into.setting(_HOURS_PER) if joined.into else None
    return kept if kept in _IN_A_YEAR else None


def stated_spans(joined: Joined) -> list[str]:
    """Gives what the hours are said to be for, by the new sheets and then by the shop."""
    spans = [span for sheet in joined.sheets for span in sheet.spans.values()]
    return [*spans, *filter(None, [_kept_span(joined)])]


def fit_hours_to_periods(joined: Joined) -> None:
    """Turns hours by the day, week, month or year into hours a period. Without such periods, it notes their span."""
    if not any(joined.has(table) for table in (*_TABLES, "demand", "periods")):
        return
    periods = joined.rows("periods") if joined.has("periods") or not joined.has("demand") else []
    names = sorted({str(row["period"]) for row in (*periods, *joined.rows("demand")) if row.get("period")})
    bucket = bucket_of(names) or (None if names else bucket_of(known_periods(joined)))
    spans = stated_spans(joined)
    is_pending = bucket is None and not names and bool(spans)
    target = (_kept_span(joined) or spans[0]) if is_pending else bucket
    for sheet in joined.sheets:
        for role, span in sheet.spans.items():
            heading = sheet.records.columns[role]
            if bucket not in _IN_A_YEAR:
                sheet.records.warn(
                    f'"{heading}" is taken as the hours of one period. Check that a period is a {target or span}.'
                )
            if target in _IN_A_YEAR and target != span:
                sheet.records.assume(f'"{heading}" is turned into hours a {target}, with 52 weeks or 12 months a year.')
                _convert((entry.values for own in sheet.tables.values() for entry in own), [role], span, target)
    if joined.into:
        _fit_kept_hours(joined, _kept_span(joined) or bucket_of(joined.into.period_names), target)
    _note_span(joined, target if is_pending else None)


def _fit_kept_hours(joined: Joined, span: str | None, target: str | None) -> None:
    if span not in _IN_A_YEAR or target not in _IN_A_YEAR or span == target:
        return
    for table in _TABLES:
        rows = joined.old_rows(table)
        if not joined.has(table) and any(row[column] for row in rows for column in _COLUMNS):
            rows = [row for row in rows if not row["period"]]
            _convert(rows, _COLUMNS, span, target)
            joined.add(table, f"{table} as they were", rows)
            joined.warnings.append(
                f"The hours of the {table} were for a {span}, and are turned into hours a {target}, as the periods are "
                "now. Any rows for single periods are left out."
            )


def _convert(rows: Iterable[dict[str, Any]], columns: Iterable[str], span: str, target: str) -> None:
    for row in rows:
        for column in columns:
            if row.get(column):
                row[column] = tidy(float(row[column]) * _IN_A_YEAR[span] / _IN_A_YEAR[target])


def _note_span(joined: Joined, span: str | None) -> None:
    if span == _kept_span(joined):
        return
    noted = [{"key": _HOURS_PER, "value": span}] if span else []
    others = [] if joined.has("settings") else [row for row in joined.old_rows("settings") if row["key"] != _HOURS_PER]
    joined.add("settings", "settings", [*others, *noted])
