"""Fits the hours of machines and workers to the periods, in whichever order the files come."""

import re
from collections.abc import Iterable
from typing import Any

from vcms_api import folded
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


def _period_names(joined: Joined) -> list[str]:
    periods = joined.rows("periods") if joined.has("periods") or not joined.has("demand") else []
    return sorted({str(row["period"]) for row in (*periods, *joined.rows("demand")) if row.get("period")})


def has_unknown_periods(joined: Joined) -> bool:
    """Tells whether the shop has demand, and nothing says how long its periods are."""
    names = _period_names(joined)
    are_dated = bool(names) and all(re.search(r"\d{4}", name) for name in names)
    return bool(joined.rows("demand")) and not (are_dated or bucket_of(names) or joined.setting(_HOURS_PER))


def weekly_hours(joined: Joined, hours: float) -> float:
    """Gives the hours of a period as those of a week."""
    span = bucket_of(_period_names(joined)) or joined.setting(_HOURS_PER)
    return hours * _IN_A_YEAR.get(span, _IN_A_YEAR["week"]) / _IN_A_YEAR["week"]


def _span_to_note(joined: Joined, spans: list[str], has_periods: bool) -> str | None:
    """Where orders or a start will open the periods, these are weeks or months as the setting says."""
    if not spans:
        return None
    span = spans[0] if has_periods else _kept_span(joined) or spans[0]
    will_be_dated = joined.setting("start") or any(row.get("due") for row in joined.rows("orders"))
    return "month" if will_be_dated and not has_periods and span not in ("week", "month") else span


def fit_hours_to_periods(joined: Joined) -> None:
    """Turns hours by the day, week, month or year into hours a period. Without such periods, it notes their span."""
    if not any(joined.has(table) for table in (*_TABLES, "demand", "periods", "orders", "settings")):
        return
    names = _period_names(joined)
    bucket = bucket_of(names) or (None if names else bucket_of(known_periods(joined)))
    had_hours = any(row["hours"] for table in _TABLES for row in joined.old_rows(table))
    old_span = (bucket_of(joined.into.period_names) or _kept_span(joined)) if joined.into else None
    spans = [*stated_spans(joined), *([old_span] if old_span and had_hours else [])]
    noted = None if bucket else _span_to_note(joined, spans, bool(names))
    target = bucket or noted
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
    _fit_kept_hours(joined, old_span, target)
    is_stated = any("settings" in sheet.tables for sheet in joined.sheets) and joined.setting(_HOURS_PER)
    if not is_stated:
        joined.set_setting(_HOURS_PER, noted)


def count_efficiency_once(joined: Joined) -> None:
    """Stated hours may allow for the efficiency already, so an export that gives only that does not add it to them."""
    stated = {
        folded(row["machine"]): row for row in joined.rows("machines") if row.get("hours") and not row.get("period")
    }
    old = {folded(row["machine"]): row["efficiency"] for row in joined.old_rows("machines") if not row["period"]}
    for sheet in joined.sheets:
        records = sheet.records
        if "machines" not in sheet.tables or records.is_own_layout or "hours" in records.columns:
            continue
        names = {folded(row["machine"]) for row in records.rows if row["efficiency"]} & stated.keys()
        changed = [name for name in names if stated[name].get("efficiency") != old.get(name)]
        for name in changed:
            stated[name]["efficiency"] = old.get(name)
        if changed:
            records.warn("its efficiency is not used for machines with stated hours, which may allow for it already.")


def _fit_kept_hours(joined: Joined, span: str | None, target: str | None) -> None:
    if span not in _IN_A_YEAR or target not in _IN_A_YEAR or span == target:
        return
    for table in _TABLES:
        rows = joined.old_rows(table)
        if joined.has(table):
            _carry_over(joined, table, span, target)
        elif any(row[column] for row in rows for column in _COLUMNS):
            rows = [row for row in rows if not row["period"]]
            _convert(rows, _COLUMNS, span, target)
            joined.add(table, f"{table} as they were", rows)
            joined.warnings.append(
                f"The hours of the {table} were for a {span}, and are turned into hours a {target}, as the periods are "
                "now. Any rows for single periods are left out."
            )


def _carry_over(joined: Joined, table: str, span: str, target: str) -> None:
    """A new list that has no column for hours keeps the old ones."""
    kind = table.removesuffix("s")
    old = {folded(row[kind]): row for row in joined.old_rows(table) if not row["period"]}
    _convert(old.values(), _COLUMNS, span, target)
    for row in joined.rows(table):
        own = {} if row.get("period") else old.get(folded(row[kind]), {})
        row.update({column: own[column] for column in _COLUMNS if column not in row and own.get(column)})


def _convert(rows: Iterable[dict[str, Any]], columns: Iterable[str], span: str, target: str) -> None:
    for row in rows:
        for column in columns:
            if row.get(column):
                row[column] = tidy(float(row[column]) * _IN_A_YEAR[span] / _IN_A_YEAR[target])
