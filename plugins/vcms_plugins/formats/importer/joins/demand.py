"""Sums the order lines of all sheets into periods."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from vcms_api import folded, listing, order_periods
from vcms_plugins.formats.importer.joins.hours import known_periods, stated_spans
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language import periods
from vcms_plugins.formats.importer.language.periods import Bucket
from vcms_plugins.formats.importer.rows.added_columns import added_values
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, OrderLine
from vcms_plugins.formats.sheets.numbers import tidy

_BUCKETS: dict[str, Bucket] = {"week": "week", "month": "month"}
_FAR_OFF = timedelta(days=2 * 365)

SheetLines = list[tuple[Findings, OrderLine]]


class _Calendar:
    """Names the period of a day. It follows the periods that the shop has, since its hours are for those."""

    def __init__(self, days: Sequence[date], given: Bucket | None, joined: Joined, forecast: Sequence[str]) -> None:
        known = known_periods(joined)
        of_hours = [_BUCKETS[span] for span in stated_spans(joined) if span in _BUCKETS]
        usual = of_hours[0] if of_hours else periods.bucket_for(days)
        self.bucket: Bucket = given or periods.bucket_of(known) or periods.bucket_of(forecast) or usual
        self._starts = periods.days_among(known) if periods.bucket_of(known) == self.bucket else []
        self.names = list(dict.fromkeys(map(self.name, periods.days_from(min(days), max(days)))))
        """All periods from the first day to the last, those without demand too."""

    def name(self, day: date) -> str:
        if not self._starts:
            return periods.period_of(day, self.bucket)
        if self.bucket == "week":
            return (day - timedelta((day - self._starts[0]).days % 7)).isoformat()
        return day.replace(day=1).isoformat()


def add_demand(joined: Joined) -> None:
    """Adds the table of demand to each sheet that has lines, and a table of periods where their order needs one."""
    lines = _lines_that_count(joined)
    if not lines:
        return
    sheets = {id(sheet): sheet for sheet, _ in lines}.values()
    names = _name_periods(joined, lines, [name for sheet in sheets for name in sheet.periods])
    sums: dict[tuple[object, ...], Entry] = {}
    for sheet, line in lines:
        key = (folded(line.part), line.when, line.route)
        if key not in sums:
            values: dict[str, object] = {"part": line.part, "route": line.route, "quantity": 0.0, "due": line.due}
            sums[key] = Entry(line.row.number, values | {"period": line.when} if line.when else values)
            sheet.tables.setdefault("demand", []).append(sums[key])
        sums[key].values["quantity"] = tidy(sums[key].values["quantity"] + line.quantity)
        _take_added_values(sheet, line, sums[key])
    first = lines[0][0].records
    if names and names != order_periods({str(line.when) for _, line in lines}) and not joined.has("periods"):
        joined.add("periods", first.sheet.file, [{"period": name} for name in names])
    was_tied = not joined.has("routings") and any(row["route"] for row in joined.old_rows("demand"))
    if was_tied and not any(line.route for _, line in lines):
        first.warn("the old demand named its routes, and this does not. The plan will choose among them.")


def _take_added_values(sheet: Findings, line: OrderLine, total: Entry) -> None:
    """What a plugin's column means is not known, so its values are not summed with the quantities."""
    for column, value in added_values(line.row, "demand").items():
        if total.values.setdefault(column, value) != value:
            sheet.records.warn(f"lines of one part and period differ in {column}, and the first counts.")


def _lines_that_count(joined: Joined) -> SheetLines:
    has_own = joined.has("demand") or any(sheet.lines for sheet in joined.sheets)
    for sheet in joined.sheets:
        if sheet.side_lines and "quantity" in sheet.records.columns:
            said = "is not the demand, which has a sheet of its own" if has_own else "is the demand"
            sheet.records.assume(f'"{sheet.records.columns["quantity"]}" {said}.')
    lines = [(sheet, line) for sheet in joined.sheets for line in (sheet.lines if has_own else sheet.side_lines)]
    last = max((line.when for _, line in lines if isinstance(line.when, date)), default=None)
    undated = [(sheet, line) for sheet, line in lines if last and line.when is None]
    for _, line in undated:
        line.when = last
    if undated:
        said = listing(line.job or line.part for _, line in undated)
        undated[0][0].records.warn(f"these have no date, so they fall into the last period: {said}.")
    return lines


def _name_periods(joined: Joined, lines: SheetLines, forecast: Sequence[str]) -> list[str]:
    """Gives each dated line the name of its period, and returns all periods in their order where that is known."""
    given = lines[0][0].records.options.period
    named = {line.when for _, line in lines if isinstance(line.when, str)}
    if given and len(periods.days_among(named)) == len(named):
        for _, line in lines:
            line.when = date.fromisoformat(line.when) if isinstance(line.when, str) else line.when
    dated = [(line.when, sheet, line) for sheet, line in lines if isinstance(line.when, date)]
    if not dated:
        columns = list(dict.fromkeys(forecast))  # without a year, W1 may well follow W52
        return order_periods(columns) if all(re.search(r"\d{4}", name) for name in columns) else columns
    days, records = sorted(day for day, _, _ in dated), dated[0][1].records
    calendar = _Calendar(days, given, joined, forecast)
    records.assume(f"dates from {days[0]} to {days[-1]} are summed by {calendar.bucket} (--set period=...).")
    far = [str(line.row.number) for day, _, line in dated if abs(day - days[len(days) // 2]) > _FAR_OFF]
    if far:
        records.warn(f"the date in row {listing(far)} is over two years from most others. Check the year.")
    name_of = {day: calendar.name(day) for day in set(days)}
    others = set()
    for _, line in lines:
        first_day = (
            periods.first_day_of(line.when) if isinstance(line.when, str) and calendar.bucket == "month" else None
        )
        if isinstance(line.when, date):
            line.when = name_of[line.when]
        elif first_day:
            line.when = calendar.name(first_day)
        elif line.when and line.when not in calendar.names:
            others.add(line.when)
    if others:
        records.warn(
            f"these periods stand beside those of the dates. Check that none overlap: {listing(sorted(others))}."
        )
    return order_periods({*calendar.names, *(str(line.when) for _, line in lines if line.when)})
