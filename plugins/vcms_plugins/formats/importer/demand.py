"""Demand: rows by period, dated order lines, and forecasts with a column for each period."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise

from vcms_api import folded, listing, plain_name
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.harvest import Harvest, Want
from vcms_plugins.formats.importer.headings import heading_among, is_one_of, match_loosely
from vcms_plugins.formats.importer.numbers import figure_or_zero, is_number
from vcms_plugins.formats.importer.placeholders import placeholders
from vcms_plugins.formats.importer.plain import spell_periods
from vcms_plugins.formats.importer.records import Records, Row, name_rows
from vcms_plugins.formats.importer.unrouted import skip_unrouted
from vcms_plugins.formats.importer.words import words

_WEEK_OR_MONTH = re.compile(r"(?i)(\d{4}\W*)?(w|wk|kw|cw|week|q)\W*\d.*|(\d\d?|[^\W\d]+)\W+20\d\d|20\d\d\W\d\d?")
_AT_ONCE = re.compile(r"(?i)asap|sofort|urgent|overdue|past due")
_NO_DATE = re.compile(
    r"(?i)[0\W]+|.*9999.*|tb[acd]|n/a|null|open|offen|on hold"
    r"|.*\b(0001|1753|1899|190[01]|2[1-9]00|[2-8]999|3000|4712)\b.*"
)


def due_dates(records: Records) -> list[date | None]:
    """One for each row."""
    dates = records.dates(["date"]) if "date" in records.columns else None
    days: list[date | None] = []
    urgent = [row for row in records.rows if _AT_ONCE.fullmatch(row["date"])]
    if dates and urgent and (known := {own.date() for row in records.rows if (own := dates.read(row["date"]))}):
        records.assume(f"what is wanted at once, in {name_rows([row.number for row in urgent])}, has the first date.")
        first = min(known - placeholders(known) or known)
        for row in urgent:
            row["date"] = first.isoformat()
    for row in records.rows:
        moment = dates.read(row["date"]) if dates else None
        if dates and row["date"] and moment is None and not _NO_DATE.fullmatch(row["date"]):
            records.fault(row, "date", f'"{row["date"]}" is no whole date. Write it with its year, as 2027-01-31.')
        days.append(moment and moment.date())
    if unreal := placeholders(filter(None, days)):
        rows = [row for row, day in zip(records.rows, days, strict=True) if day in unreal]
        said = listing(dict.fromkeys(row["date"] for row in rows))
        records.warn(f"a date so far off counts as none: {said}, in {name_rows([row.number for row in rows])}.")
    return [None if day in unreal else day for day in days]


def adjust_columns(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    """Headings whose role depends on their values, or on the others."""
    # Due holds hours in a shop's own table, and dates in anybody else's.
    due = values.get(columns.get("due", ""), ())
    if "period" not in columns and any(not is_number(value) or re.fullmatch(r"\d{5}|\d{8}", value) for value in due):
        columns["date"] = columns.pop("due")
    if "date" in columns and is_one_of(columns["date"], "date, datum, order date, auftragsdatum"):
        columns |= match_loosely(values, {"date": vocabulary.PROMISED})
    if (
        {"date", "period"} <= columns.keys()
        and "year" not in columns
        and all(len(own) < 3 for own in values.get(columns["period"], ()))
        and plain_name(columns["period"]) != "period"
    ):
        del columns["period"]  # the week of that date, without its year
    dates = values.get(columns.get("date", ""), ())
    if "period" not in columns and dates and all(map(_WEEK_OR_MONTH.fullmatch, dates)):
        columns["period"] = columns["date"]
    if "period" in columns:
        columns.pop("date", None)
    _adjust_quantity(columns, values)
    bare_number = next((heading for heading in values if words(heading) in (("no",), ("nr",))), None)
    if "part" not in columns and bare_number and heading_among(values, "type, art"):
        columns["part"] = bare_number  # Business Central


def _adjust_quantity(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    counts = [h for h, own in values.items() if all(map(is_number, own)) and not {*own} <= {"0", "1"}]
    if any({"price", "preis"}.intersection(words(h)) for h in values) and not heading_among(values, vocabulary.SHIPPED):
        counts = [heading for heading in counts if not is_one_of(heading, "balance, balance due, outstanding, offen")]
    if still_open := heading_among(counts, vocabulary.STILL_OPEN):
        columns["quantity"] = still_open
    elif units := heading_among(counts, "units"):
        columns.setdefault("quantity", units)


def read_demand(records: Records, harvest: Harvest) -> None:
    when = "period" if "period" in records.columns else "date" if "date" in records.columns else "part"
    records.skip_sums(["part", when], [records.columns["quantity"]])
    records.skip_totals(["part", when])
    is_own_table = records.is_plain and when != "date" and set(records.headings) <= {"", *records.columns.values()}
    records.follow_names("part", harvest.names("part", "routings"))
    _skip_text_lines(records)
    records.fill_down("part")
    if when != "part" and not records.is_plain:
        _continue_orders(records, when)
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
        records.skip(f"no {when}", lambda row: not row[when] or (when == "date" and _NO_DATE.fullmatch(row[when])))
        skip_unrouted(records, harvest)
        _check_shipped(records)
    _want(records, harvest, when)


def _skip_text_lines(records: Records) -> None:
    """A line without a part that has a description of its own, such as freight, does not continue the one above."""
    if heading := heading_among(records.headings, vocabulary.DESCRIPTION):
        of_parts = {records.cell(row, heading) for row in records.rows if row["part"]} | {""}
        records.skip("no part", lambda row: not row["part"] and records.cell(row, heading) not in of_parts)


def _continue_orders(records: Records, when: str) -> None:
    """An order's number, date and status may stand on its first line alone."""
    continued = []
    for above, row in pairwise(records.rows):
        if above[when] and not row[when] and not row.cells[0] and records.cell(row, records.columns["part"]):
            row.update((role, above[role]) for role in (when, "status", "job") if not row[role])
            continued.append(row.number)
    if continued:
        records.assume(f"the {when} of {name_rows(continued)} is that of the row above.")


def _check_shipped(records: Records) -> None:
    quantity, shipped = records.columns["quantity"], heading_among(records.headings, vocabulary.SHIPPED)
    if not shipped or shipped == quantity or is_one_of(quantity, vocabulary.STILL_OPEN):
        return
    if any(figure_or_zero(records.cell(row, shipped), "point") for row in records.rows):
        records.warn(f'"{shipped}" is not taken off "{quantity}". To plan only what is open, export that quantity.')


def _want(records: Records, harvest: Harvest, when: str) -> None:
    routes = {(folded(row["part"]), row.get("route")) for row in harvest.rows("routings")}
    if "route" in records.columns and not records.is_plain and not any(route for _, route in routes):
        records.assume(f'"{records.columns["route"]}" is not read, as the routings name no routes.')
        for row in records.rows:
            row["route"] = ""
    spellings: dict[object, str] = {}
    for row in records.rows if when == "period" and not records.is_plain else ():  # KW 1, KW01
        row["period"] = spellings.setdefault(tuple(word.lstrip("0") for word in words(row["period"])), row["period"])
    for row, day in zip(records.rows, due_dates(records), strict=True):
        if missing := next((role for role in ("part", when, "quantity") if not row[role]), None):
            records.fault(row, missing, "is empty. Fill it in.")
        elif when == "date" and not day:
            records.skipped["no date"].append(row.number)
        elif (quantity := records.figure(row, "quantity")) is not None:
            route = row["route"] or (row["job"] if (folded(row["part"]), row["job"]) in routes else "")
            period = day or _with_year(row) or None
            harvest.wants.append(
                Want(records, row, row["part"], period, quantity, route or None, records.figure(row, "due"))
            )


def _with_year(row: Row) -> str:
    return f"{row['year']}-{row['period']:0>2}" if row["year"] and row["period"] else row["period"]
