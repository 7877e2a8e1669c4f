"""Demand: rows by period, dated order lines, and forecasts with a column for each period."""

import re
from collections.abc import Sequence
from datetime import date

from vcms_api import Dates, folded, listing
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.harvest import Harvest, Want
from vcms_plugins.formats.importer.headings import is_one_of, match
from vcms_plugins.formats.importer.numbers import is_number
from vcms_plugins.formats.importer.plain import spell_periods
from vcms_plugins.formats.importer.records import Records, Row
from vcms_plugins.formats.importer.words import is_total, words

_MONTH = (
    r"(jan|feb|m[aä]e?r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"(uary?|ruary?|ch|z|il|e|i|y|ust|t|tember|ober|ember)?"
)
_PERIOD = re.compile(
    rf"(?i)(\d{{2,4}}\W*)?(w|wk|kw|cw|week|woche|q|month|monat|periode?)\W*\d\d?(\W+\d{{2,4}})?|(\d+\W*)?{_MONTH}[\W\d]*"
    r"|\d{1,4}([./-] ?\d{1,4}){1,2}\.?( 00:00(:00)?)?|[45]\d{4}|20\d\d(\d\d){0,2}|w/[ce] .*\d.*"
)
_OF_ORDER_LINES = {"qty", "quantity", "menge", "date", "datum", "value", "amount", "ordered", "shipped", "open"}
_OVERDUE = "past due, overdue, backlog, late, ruckstand"


def due_dates(records: Records) -> list[date | None]:
    """One for each row."""
    dates = records.dates(["date"]) if "date" in records.columns else None
    days: list[date | None] = []
    for row in records.rows:
        moment = dates.read(row["date"]) if dates else None
        if dates and row["date"] and moment is None:
            records.fault(row, "date", f'"{row["date"]}" is no whole date. Write it with its year, as 2027-01-31.')
        days.append(moment and moment.date())
    return days


def adjust_columns(columns: dict[str, str], headings: list[str], body: Sequence[Sequence[str]]) -> None:
    """`Due` holds hours in a shop's own table, and dates in anybody else's."""
    if "due" in columns and "period" not in columns:
        at = headings.index(columns["due"])
        values = [cells[at] for cells in body if at < len(cells) and cells[at]]
        if any(not is_number(value) or re.fullmatch(r"\d{5}|\d{8}", value) for value in values):
            columns["date"] = columns.pop("due")
    if "period" in columns:
        columns.pop("date", None)


def read_demand(records: Records, harvest: Harvest) -> None:
    when = "period" if "period" in records.columns else "date" if "date" in records.columns else "part"
    records.skip_last_if_sum("part", [records.columns["quantity"]])
    records.skip_totals(["part", when])
    is_own_table = records.is_plain and when != "date" and set(records.headings) <= {"", *records.columns.values()}
    records.fill_down("part")
    records.skip_closed()
    records.check_names(["part"])
    records.respell([role for role in ("quantity", "due") if role in records.columns])
    spell_periods(records)
    if is_own_table and not (records.options.period or records.columns.keys() & {"job", "year", "status", "closed"}):
        harvest.tables.append(records.table("demand", ((row, row) for row in records.rows)))
        return
    if not records.is_plain:
        records.skip("no quantity", lambda row: not row["quantity"])
        records.skip("a negative quantity, such as a return", lambda row: re.fullmatch(r"-[\d.]+", row["quantity"]))
        records.skip(f"no {when}", lambda row: not row[when])
        _skip_unrouted(records, harvest)
    _want(records, harvest, when)


def _want(records: Records, harvest: Harvest, when: str) -> None:
    routes = {(folded(row["part"]), row.get("route")) for row in harvest.rows("routings")}
    for row, day in zip(records.rows, due_dates(records), strict=True):
        if missing := next((role for role in ("part", when, "quantity") if not row[role]), None):
            records.fault(row, missing, "is empty. Fill it in.")
        elif (quantity := records.figure(row, "quantity")) is not None and (day or when != "date"):
            route = row["route"] or (row["job"] if (folded(row["part"]), row["job"]) in routes else "")
            period = day or _with_year(row) or None
            harvest.wants.append(
                Want(records, row, row["part"], period, quantity, route or None, records.figure(row, "due"))
            )


def _with_year(row: Row) -> str:
    return f"{row['year']}-{row['period']:0>2}" if row["year"] and row["period"] else row["period"]


def _skip_unrouted(records: Records, harvest: Harvest) -> None:
    """Orders hold bought goods too. If few parts are known, or one has just lost its zeros, something else is wrong."""
    known, parts = harvest.names("part", "routings"), {row["part"] for row in records.rows}
    unknown, unpadded = (
        {part for part in parts if part and folded(part) not in known},
        {part.lstrip("0") for part in known},
    )
    if unknown and 2 * len(unknown) <= len(parts) and unpadded.isdisjoint(folded(part).lstrip("0") for part in unknown):
        records.warn(f"these parts have no routing, so their demand is left out: {listing(sorted(unknown), 12)}.")
        records.skip("the part has no routing", lambda row: row["part"] in unknown)


def is_period(heading: str) -> bool:
    return bool(_PERIOD.fullmatch(re.sub(r" \(\d+\)$", "", heading)))


def period_columns(free: Sequence[str], body: Sequence[Sequence[str]], is_named: bool) -> list[str]:
    """Headings such as `W12` or `Jan 27`. In a sheet that is named as demand, also `1`, `P1` or `Spring`."""
    found = list(filter(is_period, free))
    if found:
        return [heading for heading in free if heading in found or is_one_of(heading, _OVERDUE)]
    numbered = [heading for heading in free if re.fullmatch(r"(?i)[pmt]?\W?\d+", heading)]
    others = [heading for heading in free if not is_total(heading) and not is_one_of(heading, vocabulary.ASIDE)]
    are_figures = all(
        2 * sum(map(is_number, own)) >= len(own) for h, own in zip(free, body, strict=True) if h in others
    )
    are_lines = any(_OF_ORDER_LINES.intersection(words(heading)) for heading in free) or match(free, vocabulary.DEMAND)
    return numbered or (others if is_named and len(others) > 1 and are_figures and not are_lines else [])


def read_forecast(records: Records, harvest: Harvest) -> None:
    records.skip(
        "a total",
        lambda row: any(map(is_total, row.cells)) and folded(row["part"]) not in harvest.names("part", "routings"),
    )
    records.skip_last_if_sum("part", records.across)
    records.check_names(["part"])
    _skip_unrouted(records, harvest)
    records.used.update(filter(is_total, records.headings))
    periods = _periods(records)
    places = [(heading, records.headings.index(heading)) for heading in records.across]
    for row in records.rows:
        row.update((heading, row.cells[at]) for heading, at in places)
    records.respell(records.across)
    harvest.periods += periods
    for row in records.rows:
        if not row["part"]:
            records.fault(row, "part", "is empty. Fill it in.")
        for heading, period in zip(records.across, periods, strict=True):
            if quantity := records.figure(row, heading):
                harvest.wants.append(Want(records, row, row["part"], period, quantity, row["route"] or None))


def _periods(records: Records) -> list[str]:
    """What is overdue falls into the first period."""
    names = [heading for heading in records.across if not is_one_of(heading, _OVERDUE)]
    if twice := next((name for name in names if re.search(r" \(\d+\)$", name)), None):
        records.fault(None, twice, "stands twice. Put the year into each heading.")
    dated = [name for name in names if not re.fullmatch(r"\d{1,4}|\d{6}", name)]
    try:
        dates = Dates(dated, order=records.options.dates, are_periods=True)
        days = {name: day.date().isoformat() for name in dated if (day := dates.read(name))}
    except ValueError as unclear:
        advice = "Use --set dates=day-first or --set dates=month-first."
        records.fault(None, str(unclear), f"is the day or the month first? {advice}")
        days = {}
    return [days.get(name, name) for name in (each if each in names else names[0] for each in records.across)]
