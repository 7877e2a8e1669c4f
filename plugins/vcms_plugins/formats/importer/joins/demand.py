"""Sums the order lines of all sheets into periods, from the start on."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from vcms_api import dated_spans, folded, listing, order_periods
from vcms_plugins.formats.importer.joins import orders, start
from vcms_plugins.formats.importer.joins.hours import known_periods, stated_spans
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.joins.next_month import keep_forecasts, keep_orders
from vcms_plugins.formats.importer.joins.orders import SheetLines
from vcms_plugins.formats.importer.joins.progress import note_progress
from vcms_plugins.formats.importer.language import periods
from vcms_plugins.formats.importer.language.periods import Bucket
from vcms_plugins.formats.importer.rows.added_columns import added_values
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, OrderLine
from vcms_plugins.formats.sheets.numbers import tidy

_BUCKETS: dict[str, Bucket] = {"week": "week", "month": "month"}
_FAR_OFF = timedelta(days=2 * 365)


class _Calendar:
    """Names the period of a day. It follows the periods that the shop has, since its hours are for those."""

    def __init__(self, days: Sequence[date], given: Bucket | None, joined: Joined, forecast: Sequence[str]) -> None:
        known = known_periods(joined)
        of_hours = [_BUCKETS[span] for span in stated_spans(joined) if span in _BUCKETS]
        usual = of_hours[0] if of_hours else periods.bucket_for(days)
        self.bucket: Bucket = given or periods.bucket_of(known) or periods.bucket_of(forecast) or usual
        self._starts = periods.days_among(known) if periods.bucket_of(known) == self.bucket else []

    def names(self, first: date, last: date) -> list[str]:
        """Names all periods from one day to another, those without demand too."""
        return list(dict.fromkeys(map(self.name, periods.days_from(first, last))))

    def first_day(self, day: date) -> date:
        """Gives the first day of the period that holds a day."""
        spans = dated_spans([self.name(day)]) if self.bucket != "all" and not self._starts else None
        if spans:
            return spans[self.name(day)].start.date()
        return date.fromisoformat(self.name(day)) if self._starts else day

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
        start.start_with_log(joined)
        keep_orders(joined)
        return
    sheets = {id(sheet): sheet for sheet, _ in lines}.values()
    names = _name_periods(joined, lines, [name for sheet in sheets for name in sheet.periods])
    note_progress(joined, lines)
    orders.add_orders(lines)
    keep_orders(joined)
    sums = _sum_up(lines, has_orders=joined.has("orders"))
    later = keep_forecasts(joined, sums, names)
    names = order_periods({*names, *later}) if later and names else names
    first = lines[0][0].records
    if names and names != order_periods({str(line.when) for _, line in lines}) and not joined.has("periods"):
        joined.add("periods", first.sheet.file, [{"period": name} for name in names])
    was_tied = not joined.has("routings") and any(row["route"] for row in joined.old_rows("demand"))
    if was_tied and not any(line.route for _, line in lines):
        first.warn("the old demand named its routes, and this does not. The plan will choose among them.")


def _sum_up(lines: SheetLines, *, has_orders: bool) -> dict[tuple[object, ...], Entry]:
    """Adds each sheet's rows of demand, and gives them by part, period and route."""
    sums: dict[tuple[object, ...], Entry] = {}
    for sheet, line in lines:
        key = (folded(line.part), line.when, line.route)
        if key not in sums:
            values: dict[str, object] = {"part": line.part, "route": line.route, "quantity": 0.0, "due": line.due}
            values |= {"ordered": 0.0} if has_orders else {}
            sums[key] = Entry(line.row.number, values | {"period": line.when} if line.when else values)
            sheet.tables.setdefault("demand", []).append(sums[key])
        total = sums[key].values
        total["quantity"] = tidy(total["quantity"] + line.quantity)
        if has_orders:
            total["ordered"] = tidy(total["ordered"] + (line.ordered if line.order is None else line.quantity))
        _take_added_values(sheet, line, sums[key])
    return sums


def _take_added_values(sheet: Findings, line: OrderLine, total: Entry) -> None:
    """What a plugin's column means is not known, so its values are not summed with the quantities."""
    for column, value in added_values(line.row, "demand").items():
        if total.values.setdefault(column, value) != value:
            sheet.records.warn(f"lines of one part and period differ in {column}, and the first counts.")


def _lines_that_count(joined: Joined) -> SheetLines:
    has_own = joined.has("demand") or any(sheet.lines for sheet in joined.sheets)
    _regroup_saved_demand(joined)
    for sheet in joined.sheets:
        if sheet.side_lines and "quantity" in sheet.records.columns:
            said = "is not the demand, which has a sheet of its own" if has_own else "is the demand"
            sheet.records.assume(f'"{sheet.records.columns["quantity"]}" {said}.')
    lines = orders.take_off_done(
        [(sheet, line) for sheet in joined.sheets for line in (sheet.lines if has_own else sheet.side_lines)]
    )
    for _, line in lines:
        orders.note_due(line)
    last = max((line.when for _, line in lines if isinstance(line.when, date)), default=None)
    undated = [(sheet, line) for sheet, line in lines if last and line.when is None]
    for _, line in undated:
        line.when = last
    if undated:
        said = listing(line.job or line.part for _, line in undated)
        undated[0][0].records.warn(f"these have no date, so they fall into the last period: {said}.")
    return lines


def _regroup_saved_demand(joined: Joined) -> None:
    """Where saved orders are summed anew, the demand gives only its own pieces, each on its period's first day."""
    saved = [sheet for sheet in joined.sheets if "ordered" in sheet.records.uses and sheet.lines]
    if not saved or not any("order" in sheet.records.columns and sheet.lines for sheet in joined.sheets):
        return
    for sheet in saved:
        spans = dated_spans(list({str(line.when) for line in sheet.lines})) or {}
        sheet.lines = [line for line in sheet.lines if line.quantity > line.ordered]
        for line in sheet.lines:
            line.quantity, line.ordered = line.quantity - line.ordered, 0.0
            line.when = spans[str(line.when)].start.date() if spans else line.when
    for sheet in joined.sheets:
        sheet.tables.pop("periods", None)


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
    calendar, begin = _calendar_and_start(joined, lines, days, forecast)
    names = calendar.names(begin or days[0], max(days[-1], begin or days[0]))
    records.assume(f"dates from {days[0]} to {days[-1]} are summed by {calendar.bucket} (--set period=...).")
    far = [str(line.row.number) for day, _, line in dated if abs(day - days[len(days) // 2]) > _FAR_OFF]
    if far:
        records.warn(f"the date in row {listing(far)} is over two years from most others. Check the year.")
    name_of = {day: calendar.name(max(day, begin or day)) for day in set(days)}
    others = set()
    for _, line in lines:
        first_day = (
            periods.first_day_of(line.when) if isinstance(line.when, str) and calendar.bucket == "month" else None
        )
        if isinstance(line.when, date):
            line.when = name_of[line.when]
        elif first_day:
            line.when = calendar.name(first_day)
        elif line.when and line.when not in names:
            others.add(line.when)
    if others:
        records.warn(
            f"these periods stand beside those of the dates. Check that none overlap: {listing(sorted(others))}."
        )
    every = order_periods({*names, *(str(line.when) for _, line in lines if line.when)})
    if len(every) > 1 and not dated_spans(every):  # the core cannot place the orders among such periods
        joined.start = None
        for _, line in lines:
            if line.order is not None:
                line.order["period"] = line.when
    return every


def _calendar_and_start(
    joined: Joined, lines: SheetLines, days: Sequence[date], forecast: Sequence[str]
) -> tuple[_Calendar, date | None]:
    """Gives the periods' calendar, and the day on which the plan begins. Only orders propose one."""
    first = lines[0][0].records
    begin = start.stated_start(joined, first)
    dues = sorted(line.when for _, line in lines if line.order is not None and isinstance(line.when, date))
    if dues and not begin:
        sheets = {id(sheet): sheet.records for sheet, line in lines if line.order is not None}
        proposal = start.day_of_export(joined, list(sheets.values()), dues)
        if proposal is None:
            earliest = min([start.without_strays(dues)[0], *_other_beginnings(joined, lines, dues[-1])])
            calendar = _Calendar([earliest, days[-1]], first.options.period, joined, forecast)
            reason = "the first day of the first period"
            return calendar, start.settle_start(joined, calendar.first_day(earliest), reason, dues[-1])
        begin = start.settle_start(joined, *proposal, dues[-1])
    begin = begin or start.stored_start(joined)
    extent = [begin, max(begin, days[-1])] if begin else days
    return _Calendar(extent, first.options.period, joined, forecast), begin


def _other_beginnings(joined: Joined, lines: SheetLines, last_due: date) -> list[date]:
    """Gives the first days of the plain demand's periods, and of listed periods that reach to the last order."""
    plain = dated_spans(list({str(line.when) for _, line in lines if line.order is None and line.when})) or {}
    listed = dated_spans([str(row["period"]) for row in joined.rows("periods")]) or {}
    still_hold = not start.stored_start(joined) and any(span.end.date() > last_due for span in listed.values())
    spans = plain | listed if still_hold or joined.has("periods") else plain
    return [span.start.date() for span in spans.values()]
