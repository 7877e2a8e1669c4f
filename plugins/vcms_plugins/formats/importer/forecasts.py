"""Demand with a column for each period."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from vcms_api import Dates, folded, listing
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.harvest import Harvest, Want
from vcms_plugins.formats.importer.headings import is_one_of, match
from vcms_plugins.formats.importer.numbers import figure_or_zero, is_number
from vcms_plugins.formats.importer.periods import is_period, period_in
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.unrouted import skip_unrouted
from vcms_plugins.formats.importer.words import is_total, words

_OF_ORDER_LINES = {"qty", "quantity", "menge", "date", "datum", "value", "amount", "ordered", "shipped", "open"}
_OVERDUE = "past due, overdue, backlog, late, ruckstand"
_LONG_PERIOD = re.compile(r"(?i).*\bq\W?\d.*|20\d\d")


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
    records.skip_sums(["part"], records.across)
    records.check_names(["part"])
    records.follow_names("part", harvest.names("part", "routings"))
    skip_unrouted(records, harvest)
    records.used.update(filter(is_total, records.headings))
    places = [(heading, records.headings.index(heading)) for heading in records.across]
    for row in records.rows:
        row.update((heading, row.cells[at]) for heading, at in places)
    records.respell(records.across)
    _drop_sums(records)
    periods = _periods(records)
    harvest.periods += periods
    rows_of = Counter((row["part"], row["route"]) for row in records.rows)
    if several := [part for (part, _), rows in rows_of.items() if part and rows > 1]:
        records.warn(f"the rows of each of these are added up, so check that all are demand: {listing(several)}.")
    for row in records.rows:
        if not row["part"]:
            records.fault(row, "part", "is empty. Fill it in.")
        for heading, period in zip(records.across, periods, strict=True):
            if quantity := records.figure(row, heading):
                harvest.wants.append(Want(records, row, row["part"], period, quantity, row["route"] or None))


def _drop_sums(records: Records) -> None:
    """A quarter or a year that adds up the shorter periods just before it."""
    shorter: list[float] = []
    for heading in list(records.across):
        total = sum(figure_or_zero(row[heading], "point") for row in records.rows)
        if not _LONG_PERIOD.fullmatch(heading):
            shorter.append(total)
        elif total and any(math.isclose(sum(shorter[at:]), total) for at in range(len(shorter) - 1)):
            records.across.remove(heading)
            records.assume(f'"{heading}" adds up the periods before it, so it is no demand.')


def _periods(records: Records) -> list[str]:
    """What is overdue falls into the first period."""
    names = [heading for heading in records.across if not is_one_of(heading, _OVERDUE)]
    if twice := next((name for name in names if re.search(r" \(\d+\)$", name)), None):
        records.fault(None, twice, "stands twice. Put the year into each heading.")
    dated = [name for name in map(period_in, names) if not re.fullmatch(r"\d{1,4}|\d{6}", name)]
    try:
        dates = Dates(dated, order=records.options.dates, are_periods=True)
        days = {name: day.date().isoformat() for name in dated if (day := dates.read(name))}
    except ValueError as unclear:
        advice = "Use --set dates=day-first or --set dates=month-first."
        records.fault(None, str(unclear), f"is the day or the month first? {advice}")
        days = {}
    named = (period_in(heading if heading in names else names[0]) for heading in records.across)
    return [days.get(name, name) for name in named]
