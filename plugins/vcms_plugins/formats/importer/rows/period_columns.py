"""Demand that stands in a column for each period."""

import math
import re
from collections.abc import Sequence

from vcms_api import Dates
from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.language.headings import is_one_of
from vcms_plugins.formats.importer.language.periods import is_period, period_in
from vcms_plugins.formats.importer.language.words import is_total
from vcms_plugins.formats.importer.rows.dates import ask_date_order
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import OrderLine
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import figure_or_zero

_OVERDUE = "past due, overdue, backlog, late, ruckstand"
_LONG_PERIOD = re.compile(r"(?i).*\bq\W?\d.*|20\d\d")
_MOST_DAYS_AS_PERIODS = 14
"""A forecast with more columns for days that follow each other is summed into weeks or months."""
_POSITIVE = "the positive figures are demand"
_NEGATIVE = "the negative figures are demand, and the positive ones stock"


def period_headings(headings: Sequence[str]) -> list[str]:
    """Gives the headings that are periods, such as `W12` or `Jan 27`, with that of what is overdue."""
    if not any(map(is_period, headings)):
        return []
    return [heading for heading in headings if is_period(heading) or is_one_of(heading, _OVERDUE)]


def read_period_columns(records: Records, rows: Sequence[Row]) -> tuple[list[OrderLine], list[str]]:
    """Gives the demand of these rows, and the periods in the order of their columns."""
    records.uses |= {heading: "a total" for heading in records.unread if is_total(heading)}
    rows = [row.with_values(**{heading: records.cell(row, heading) for heading in records.across}) for row in rows]
    respell(records, records.across, rows)
    _drop_sums(records, rows)
    periods = _periods(records)
    sign = _sign(records, rows)
    days = [Dates(()).read(name) if re.fullmatch(r"\d{4}-\d\d-\d\d", name) else None for name in periods]
    known = [day for day in days if day]
    is_daily = len(set(known)) > _MOST_DAYS_AS_PERIODS and (max(known) - min(known)).days < 2 * len(known)
    lines = []
    for row in rows:
        for heading, period, day in zip(records.across, periods, days, strict=True):
            quantity = sign * (figure(records, row, heading, may_be_negative=True) or 0.0)
            if quantity > 0:
                when = day.date() if day and is_daily else period
                lines.append(OrderLine(row, row["part"], quantity, when, route=row["route"]))
    return lines, [] if is_daily else periods


def _sign(records: Records, rows: Sequence[Row]) -> int:
    """A report of stock and needs shows what is missing as negative."""
    negative = [
        (row, row[heading]) for row in rows for heading in records.across if re.match(r"-[\d.]*[1-9]", row[heading])
    ]
    if not negative:
        return 1
    said = samples(own for _, own in negative)
    text = f"The columns for periods hold negative figures too, such as {said}. Which are demand?"
    are_many = 2 * len({row.number for row, _ in negative}) > len(rows)
    choices = [_NEGATIVE, _POSITIVE] if are_many else [_POSITIVE, _NEGATIVE]
    shown = {row.number: row for row, _ in negative}.values()
    return -1 if records.ask("negative-demand", text, choices, (), shown) == _NEGATIVE else 1


def _drop_sums(records: Records, rows: Sequence[Row]) -> None:
    """A quarter or a year that adds up the shorter periods just before it is no demand."""
    shorter: list[float] = []
    for heading in list(records.across):
        total = sum(figure_or_zero(row[heading], "point") for row in rows)
        if not _LONG_PERIOD.fullmatch(heading):
            shorter.append(total)
        elif total and any(math.isclose(sum(shorter[at:]), total) for at in range(len(shorter) - 1)):
            records.across.remove(heading)
            records.uses[heading] = "a total"
            records.assume(f'"{heading}" adds up the periods before it, so it is no demand.')


def _periods(records: Records) -> list[str]:
    """Gives the period of each column. What is overdue falls into the first."""
    names = [heading for heading in records.across if not is_one_of(heading, _OVERDUE)]
    for name in names:
        if re.search(r" \(\d+\)$", name):
            records.fault(None, name, "stands twice. Put the year into each heading.")
            break
    dated = [name for name in map(period_in, names) if not re.fullmatch(r"\d{1,4}|\d{6}", name)]
    try:
        dates = Dates(dated, order=records.options.dates, are_periods=True)
    except ValueError as unclear:
        dates = ask_date_order(records, dated, str(unclear), str(unclear), ())
    moments = {name: dates.read(name) for name in dated}
    days = {name: moment.date().isoformat() for name, moment in moments.items() if moment}
    named = (period_in(heading if heading in names else names[0]) for heading in records.across)
    return [days.get(name, name) for name in named]
