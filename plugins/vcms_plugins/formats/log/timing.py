"""When each booking began and ended, and how many hours it counts."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from statistics import median_low
from typing import NamedTuple

from vcms_plugins.formats.log.headings import DateOrder, LogOptions
from vcms_plugins.formats.log.ledger import Ledger, Row, name_rows
from vcms_plugins.formats.log.times import HOURS_IN, date_order, duration_unit, read_duration, read_time

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?", re.IGNORECASE)
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_FAR_OFF = timedelta(days=2 * 365)

Stamps = tuple[datetime | None, datetime | None]


class Timing(NamedTuple):
    start: datetime
    end: datetime
    hours: float
    setup_hours: float
    """From a column of their own, on top of `hours`."""


def read_timings(ledger: Ledger, rows: Sequence[Row], options: LogOptions) -> list[Timing | None]:
    """None for a row that is skipped or at fault. A booked duration counts before the timestamps."""
    try:
        order = options.dates or date_order(row.cells[role] for row in rows for role in ("date", "start", "end"))
    except ValueError as unclear:
        message = f'in "{unclear}", is the day or the month first? Use --set dates=day-first or dates=month-first.'
        ledger.fault(None, "date" if "date" in ledger.headings else "start", message)
        return [None] * len(rows)
    stamps = [_stamps(ledger, row, order) for row in rows]
    spans = [(end - start) / _HOUR if start and end else None for start, end in stamps]
    durations, setups = (_durations(ledger, rows, spans, role, options) for role in ("duration", "setup"))
    timings = [_timing(ledger, *each) for each in zip(rows, stamps, durations, setups, strict=True)]
    if "duration" in ledger.headings:
        by_stamps = sum(span for span in spans if span and span > 0)
        other = f" By start and end they would be {by_stamps:,.0f}." if by_stamps else ""
        ledger.assumed.append(f'Hours are those of "{ledger.headings["duration"]}".{other}')
        unbooked = zip(rows, timings, durations, setups, strict=True)
        if fell_back := [row for row, timing, hours, setup in unbooked if timing and hours is None and not setup]:
            ledger.assumed.append(f"Start and end give the hours of {name_rows(fell_back)}, for want of a duration.")
    ledger.warnings += _oddities([(row, timing) for row, timing in zip(rows, timings, strict=True) if timing])
    return timings


def _stamps(ledger: Ledger, row: Row, order: DateOrder) -> Stamps:
    """Start and end. A time of day takes its date from the date's column, or else from the start."""

    def read(role: str, day: datetime | None = None) -> datetime | None:
        text = row.cells[role]
        moment = read_time(f"{day:%Y-%m-%d} {text}" if day and _CLOCK.fullmatch(text) else text, order)
        if text and moment is None:
            advice = "Write it as 2027-01-31 14:30, or name the column of dates with --set date_column=HEADING."
            ledger.fault(row, role, f'"{text}" is no date. {advice}')
        return moment

    has_own_date = row.cells["start"] and not _CLOCK.fullmatch(row.cells["start"])
    day = None if has_own_date else read("date")
    start = read("start", day)
    end = read("end", start or day)
    if start and end and end < start and _CLOCK.fullmatch(row.cells["end"]):
        end += _DAY  # a night shift
    return (start if start or end else day), end


def _durations(
    ledger: Ledger, rows: Sequence[Row], spans: Sequence[float | None], role: str, options: LogOptions
) -> list[float | None]:
    figures = [read_duration(row.cells[role]) for row in rows]
    if not any(figures):
        return figures
    pairs = [(figure, span) for figure, span in zip(figures, spans, strict=True) if figure and span]
    unit = options.duration_unit or duration_unit(ledger.headings[role], pairs if role == "duration" else ())
    if unit is None:
        advice = "Use --set duration_unit=hours (where 1:30 is an hour and a half), minutes or seconds."
        ledger.fault(None, role, f"does not show its unit. {advice}")
    elif unit != "hours":
        ledger.assumed.append(f'"{ledger.headings[role]}" is in {unit}.')
    return [figure and figure * HOURS_IN[unit or "hours"] for figure in figures]


def _timing(ledger: Ledger, row: Row, stamps: Stamps, hours: float | None, setup: float | None) -> Timing | None:
    (start, end), unreadable = stamps, '"{}" is no duration. Write it as 1.5 or 1:30.'
    if row.cells["setup"] and setup is None:
        ledger.fault(row, "setup", unreadable.format(row.cells["setup"]))
    if hours is None and start and end and end >= start:
        hours = max(0.0, (end - start) / _HOUR - (setup or 0.0))
    elif hours is None and setup and not row.cells["duration"]:
        hours = 0.0
    if hours is not None and (known := start or end):
        length = min(hours + (setup or 0.0), 1e5) * _HOUR
        start = start or known - length
        return Timing(start, end if end and end > start else start + length, hours, setup or 0.0)
    if start and end:
        ledger.fault(row, "end", f'"{row.cells["end"]}" is before the start. Correct it.')
    elif row.cells["duration"] and hours is None:
        ledger.fault(row, "duration", unreadable.format(row.cells["duration"]))
    else:
        ledger.skipped["no date, or neither an end nor a duration"].append(row)
    return None


def _oddities(timed: Sequence[tuple[Row, Timing]]) -> Iterator[str]:
    if long := [row for row, timing in timed if timing.hours > 24]:
        yield f"More than 24 hours are booked in {name_rows(long)}. Check for a clock that was left running."
    usual = median_low(timing.start for _, timing in timed) if timed else datetime.min
    if far := [row for row, timing in timed if abs(timing.start - usual) > _FAR_OFF]:
        yield f"The date in {name_rows(far)} is more than two years from most others. Check the year."
