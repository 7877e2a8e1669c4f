"""When each booking began and ended, and how many hours it counts."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from statistics import median, median_low
from typing import NamedTuple

from vcms_api import Dates
from vcms_plugins.formats.importer.language.units import HOURS_IN, Unit
from vcms_plugins.formats.importer.language.words import word_set, words
from vcms_plugins.formats.importer.rows.dates import date_reader
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.records import Records, Row, name_rows

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?", re.IGNORECASE)
_FIGURE = re.compile(r"\d{1,9}\.?\d*(e-\d+)?|\.\d+")
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_FAR_OFF = timedelta(days=2 * 365)
_DATE_OR_TIME = word_set("date time datum zeit uhrzeit fecha hora data heure")
_MOST_DISAGREEMENT = 8
"""Durations that differ from their timestamps by more than this factor in every unit do not show their unit."""

Stamps = tuple[datetime | None, datetime | None]


class Timing(NamedTuple):
    """When a booking was, and what it counts."""

    start: datetime
    end: datetime
    hours: float
    setup_hours: float
    """These come from a column of their own, on top of `hours`."""


def read_timings(records: Records, durations: Durations) -> list[Timing | None]:
    """Gives each row's timing, or None if it is skipped or at fault. A booked duration counts before the timestamps."""
    rows = records.rows
    for role in ("start", "end"):
        _join_date_and_time(records, role)
    dates = date_reader(records, ["date", "start", "end"])
    stamps = [_stamps(records, row, dates) for row in rows]
    spans = [(end - start) / _HOUR if start and end else None for start, end in stamps]
    unit = _unit_by_spans(records, durations, spans)
    booked, setups = (
        [durations.hours(row, role, own) if _FIGURE.fullmatch(row[role]) else None for row in rows]
        for role, own in (("duration", unit), ("setup", None))
    )
    timings = [_timing(records, *each) for each in zip(rows, stamps, booked, setups, strict=True)]
    if "duration" in records.columns:
        by_stamps = sum(span for span in spans if span and span > 0)
        other = f" By start and end they would be {by_stamps:,.0f}." if by_stamps else ""
        records.assume(f'hours are those of "{records.columns["duration"]}".{other}')
        unbooked = zip(rows, timings, booked, setups, strict=True)
        fell_back = [row.number for row, timing, hours, setup in unbooked if timing and hours is None and not setup]
        if fell_back:
            records.assume(f"start and end give the hours of {name_rows(fell_back)}, for want of a duration.")
    for oddity in _oddities([(row.number, timing) for row, timing in zip(rows, timings, strict=True) if timing]):
        records.warn(oddity)
    return timings


def _join_date_and_time(records: Records, role: str) -> None:
    """Joins two columns such as `End Date` and `End Time`."""
    if role not in records.columns:
        return
    own = records.columns[role]
    subject = set(words(own)) - _DATE_OR_TIME
    others = [h for h in records.fit.profiles if h != own and set(words(h)) - _DATE_OR_TIME == subject]
    for other in others[:1]:
        for row in records.rows:
            day, clock = sorted((row[role], records.cell(row, other)), key=lambda text: ":" in text)
            if day and ":" not in day and _CLOCK.fullmatch(clock):
                row[role] = f"{day} {clock}"
                records.uses[other] = f"a piece of the {role}"


def _stamps(records: Records, row: Row, dates: Dates) -> Stamps:
    """Gives the start and the end. A time of day takes its date from the date's column, or else from the start."""

    def read(role: str, day: datetime | None = None) -> datetime | None:
        text = row[role]
        moment = dates.read(f"{day:%Y-%m-%d} {text}" if day and _CLOCK.fullmatch(text) else text)
        if text and moment is None:
            advice = "Write it as 2027-01-31 14:30."
            if _CLOCK.fullmatch(text):
                advice = "Name the column of dates with --set date_column=HEADING."
            records.fault(row, role, f'"{text}" is no date. {advice}')
        return moment.astimezone(UTC).replace(tzinfo=None) if moment and moment.tzinfo else moment

    has_own_date = row["start"] and not _CLOCK.fullmatch(row["start"])
    day = None if has_own_date else read("date")
    start = read("start", day)
    end = read("end", start or day)
    if start and end and end < start and _CLOCK.fullmatch(row["end"]):
        end += _DAY  # a night shift
    return (start if start or end else day), end


def _unit_by_spans(records: Records, durations: Durations, spans: Sequence[float | None]) -> Unit | None:
    """Gives the unit in which the durations agree with the hours between start and end, if nothing else shows one."""
    if "duration" not in records.columns or durations.has_unit("duration"):
        return None
    figures = (float(row["duration"]) if _FIGURE.fullmatch(row["duration"]) else 0 for row in records.rows)
    ratios = [
        math.log(span / figure) for figure, span in zip(figures, spans, strict=True) if figure and span and span > 0
    ]
    if not ratios:
        return None
    unit = min(HOURS_IN, key=lambda unit: abs(math.log(HOURS_IN[unit]) - median(ratios)))
    if abs(math.log(HOURS_IN[unit]) - median(ratios)) > math.log(_MOST_DISAGREEMENT):
        return None
    if unit != "hours":
        records.assume(f'"{records.columns["duration"]}" is in {unit}, going by start and end.')
    return unit


def _timing(records: Records, row: Row, stamps: Stamps, hours: float | None, setup: float | None) -> Timing | None:
    (start, end), unreadable = stamps, '"{}" is no duration. Write it as 1.5 or 1:30.'
    if row["setup"] and setup is None:
        records.fault(row, "setup", unreadable.format(row["setup"]))
    if hours is None and start and end and end >= start:
        hours = max(0.0, (end - start) / _HOUR - (setup or 0.0))
    elif hours is None and setup and not row["duration"]:
        hours = 0.0
    known = start or end
    if hours is not None and known:
        length = min(hours + (setup or 0.0), 1e5) * _HOUR
        start = start or known - length
        return Timing(start, end if end and end > start else start + length, hours, setup or 0.0)
    if start and end:
        records.fault(row, "end", f'"{row["end"]}" is before the start. Correct it.')
    elif row["duration"] and hours is None:
        records.fault(row, "duration", unreadable.format(row["duration"]))
    else:
        records.skipped["no date, or neither an end nor a duration"].append(row.number)
    return None


def _oddities(timed: Sequence[tuple[int, Timing]]) -> Iterator[str]:
    long = [number for number, timing in timed if timing.hours > 24]
    if long:
        yield f"more than 24 hours are booked in {name_rows(long)}. Check for a clock that was left running."
    usual = median_low(timing.start for _, timing in timed) if timed else datetime.min
    far = [number for number, timing in timed if abs(timing.start - usual) > _FAR_OFF]
    if far:
        yield f"the date in {name_rows(far)} is more than two years from most others. Check the year."
