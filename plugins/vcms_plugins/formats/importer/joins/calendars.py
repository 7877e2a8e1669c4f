"""Gives times to the calendars that machines and people name, and a shift to people who have no hours."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median_low
from typing import Any

from vcms_api import Calendar, folded, listing
from vcms_plugins.formats.importer.joins.hours import has_unknown_periods
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.joins.lists import names_in_use, whole_list
from vcms_plugins.formats.importer.language import weeks
from vcms_plugins.formats.importer.rows.patterns import (
    USUAL_LENGTH,
    USUAL_START,
    Pattern,
    pattern_hinted_at,
    pattern_of,
)
from vcms_plugins.formats.sheets.numbers import rough_figure

Rows = list[dict[str, Any]]

DEFAULT = "default"
_FIRST_SHIFT = weeks.calendar_of_shift("1")
_LONGEST_WEEK = 60
"""Nobody works a calendar with more hours alone."""
_DAY_BEGINS = 4
"""A shift that starts before this hour is the night shift of the day before."""


def by_calendar(shifts: Rows) -> dict[str, Rows]:
    """Gives the rows of each calendar, by its folded name."""
    found: dict[str, Rows] = {}
    for row in shifts:
        found.setdefault(folded(row["calendar"]), []).append(row)
    return found


def week_of(shifts: Rows) -> Calendar:
    """Makes the calendar of these rows. The core will report those that cannot be read."""
    week = []
    for row in shifts:
        day, start, end = weeks.weekday(row["day"]), weeks.hour_of_day(row["start"]), weeks.hour_of_day(row["end"])
        if day is not None and start is not None and end is not None:
            week.append((24 * day + start, 24 * day + end + (24 if end <= start else 0)))
    return Calendar(week)


def add_calendars(joined: Joined) -> None:
    """Completes the shifts, so that each calendar that is named has some, and each person has hours."""
    has_exports = any(not sheet.records.is_own_layout for sheet in joined.sheets)
    has_shift_table = any("shifts" in sheet.tables and not sheet.records.is_own_layout for sheet in joined.sheets)
    stated = joined.rows("shifts")
    if has_shift_table:
        _keep_other_calendars(joined)
    single = _single_shifts(stated)
    if has_shift_table and single and DEFAULT not in by_calendar(stated):
        _open_in_all_shifts(joined, single)
    if _brings_people_without_hours(joined, has_exports):
        _give_people_hours(joined, single[0][0]["calendar"] if single else _FIRST_SHIFT)
    _define_named_calendars(joined, single, has_exports)
    if joined.rows("shifts") and has_exports and has_unknown_periods(joined):
        joined.warnings.append(
            "The periods have no dates, so shifts give each the hours of a week. If they are longer, set hours_per."
        )


def _keep_other_calendars(joined: Joined) -> None:
    """Calendars that were made from a number of shifts are made anew, with the times that are now known."""
    new = by_calendar(joined.rows("shifts"))
    has_single = bool(_single_shifts(joined.rows("shifts")))
    kept = [row for row in joined.old_rows("shifts") if folded(row["calendar"]) not in new]
    if has_single:
        kept = [row for row in kept if not (pattern_of(row["calendar"]) or weeks.is_one_shift(row["calendar"]))]
    if kept:
        joined.add("shifts", "shifts as they were", kept)


def _single_shifts(shifts: Rows) -> list[Rows]:
    """Gives the rows of the first, the second and the third shift, as far as they are known from the first on."""
    single = [rows for rows in by_calendar(shifts).values() if weeks.is_one_shift(rows[0]["calendar"])]
    single = [rows for rows in single if len(rows) > 2]  # a weekend's shift is none of them
    single.sort(key=lambda rows: ((weeks.hour_of_day(rows[0]["start"]) or 0) - _DAY_BEGINS) % 24)
    numbered = {weeks.shift_number(rows[0]["calendar"]): rows for rows in reversed(single)}
    if None in numbered and len(numbered) == 1:
        return single
    count = next(number for number in range(4) if number + 1 not in numbered)
    return [numbered[number + 1] for number in range(count)]


def _open_in_all_shifts(joined: Joined, single: Sequence[Rows]) -> None:
    joined.drop_rows("shifts", lambda row: folded(row["calendar"]) == DEFAULT)
    shifts = {(row["day"], row["start"]): {**row, "calendar": DEFAULT} for rows in single for row in rows}
    joined.add("shifts", "all shifts", list(shifts.values()))
    joined.assumed.append("A machine without a calendar of its own is open in all shifts.")


def _has_limits(machines: Rows, shifts: Rows) -> bool:
    return bool(shifts) or any(row.get("hours") or row.get("calendar") for row in machines)


def _brings_people_without_hours(joined: Joined, has_exports: bool) -> bool:
    """A shop's own tables mean what they say, and new orders change nobody's hours."""
    tables = {table for sheet in joined.sheets for table in sheet.tables}
    has_workers_in_steps = any(step.worker for step in joined.steps)
    if tables.isdisjoint(("machines", "workers", "skills", "shifts")) and not has_workers_in_steps:
        return False
    are_first_people = joined.into is not None and not joined.into.worker_names
    return (has_exports or are_first_people) and _has_limits(joined.rows("machines"), joined.rows("shifts"))


def _give_people_hours(joined: Joined, first_shift: str) -> None:
    default = by_calendar(joined.rows("shifts")).get(DEFAULT)
    if default and week_of(default).weekly_hours <= _LONGEST_WEEK:
        return
    rows = joined.rows("workers")
    limited = {folded(row["worker"]) for row in rows if row.get("hours") not in (None, "") or row.get("calendar")}
    people = {key: name for key, name in names_in_use(joined, "worker").items() if key not in limited}
    if not people:
        return
    stated = [rough_figure(str(row.get("hours") or "")) for row in joined.rows("machines")]
    given: dict[str, Any]
    if has_unknown_periods(joined) and any(stated):
        hours = median_low(own for own in stated if own)
        given, said = {"hours": hours}, f"the {hours:g} hours a period that a usual machine has"
    else:
        given, said = {"calendar": first_shift}, f'a single shift, "{first_shift}"'
    listed = whole_list(joined, "worker")
    for key in people:
        listed[key].update(given)
    joined.warnings.append(
        f"No sheet gives the hours of these people, so they get {said}: {listing(sorted(people.values()))}."
    )


def _define_named_calendars(joined: Joined, single: Sequence[Rows], has_exports: bool) -> None:
    defined = by_calendar(joined.rows("shifts"))
    named = dict.fromkeys(row.get("calendar") for table in ("machines", "workers") for row in joined.rows(table))
    for name in [name for name in named if name and folded(name) not in (*defined, DEFAULT)]:
        shifts = list(_usual_shifts(name, single, defined))
        is_a_guess = not shifts or (weeks.is_one_shift(name) and not weeks.shift_number(name))
        if not shifts and has_exports:
            shifts = _guessed_shifts(name, single, defined)
        if not shifts:
            continue
        joined.rows_to_change("shifts")
        joined.add("shifts", "usual shifts", shifts)
        times = dict.fromkeys(f"{row['start']} to {row['end']}" for row in shifts)
        days = dict.fromkeys(row["day"] for row in shifts)
        joined.assumed.append(f'The calendar "{name}" is given these times: {", ".join(times)}, on {" ".join(days)}.')
        if is_a_guess:
            weekly = week_of(shifts).weekly_hours
            joined.warnings.append(
                f'No sheet gives the times of "{name}", so it has {weekly:g} hours a week until a table of shifts does.'
            )


def _guessed_shifts(name: str, single: Sequence[Rows], defined: Mapping[str, Rows]) -> Rows:
    """The calendar keeps its name, so that a later table of shifts finds its machines and people."""
    pattern = pattern_hinted_at(name)
    if pattern is None and DEFAULT in defined:
        return [{**row, "calendar": name} for row in defined[DEFAULT]]
    pattern = pattern or Pattern(1)
    return [row for number in range(int(pattern.shifts)) for row in _shift_of_pattern(name, pattern, number, single)]


def _usual_shifts(name: str, single: Sequence[Rows], defined: Mapping[str, Rows]) -> Iterator[dict[str, Any]]:
    """Shifts take the times of those that are known, so that machines and people are there together."""
    pattern = pattern_of(name)
    if pattern:
        for number in range(int(pattern.shifts)):
            yield from _shift_of_pattern(name, pattern, number, single)
    elif weeks.is_one_shift(name):
        number = (weeks.shift_number(name) or 1) - 1
        same = defined.get(folded(name.partition(" ")[2])) or (single[number] if number < len(single) else None)
        if same:
            yield from ({**row, "calendar": name} for row in same)
        else:
            yield from _shift_of_pattern(name, Pattern(3), number, ())


def _shift_of_pattern(name: str, pattern: Pattern, number: int, single: Sequence[Rows]) -> Iterator[dict[str, Any]]:
    apart = min(max(pattern.length, USUAL_LENGTH), 24 / pattern.shifts)
    starts = dict.fromkeys(weeks.WEEKDAYS[: int(pattern.days)], USUAL_START + number * apart)
    known = [weeks.hour_of_day(rows[0]["start"]) or 0 for rows in single[: int(pattern.shifts)]]
    gaps = [(later - start) % 24 for start, later in pairwise(known)]
    if len(known) == pattern.shifts and all(gap >= pattern.length for gap in gaps):
        days = list(dict.fromkeys(row["day"] for row in single[number]))
        starts = dict.fromkeys(days if len(days) == pattern.days else starts, known[number])
    for day, start in starts.items():
        times = {"start": weeks.clock_time(start), "end": weeks.clock_time(start + pattern.length)}
        yield {"calendar": name, "day": day, **times}
