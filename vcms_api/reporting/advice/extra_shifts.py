"""Gives a machine, a worker or the whole shop a further shift in every week, and finds the people to man it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from vcms_api.data.calendars import Calendar
from vcms_api.data.errors import InputError, listing
from vcms_api.data.moments import WEEKDAYS, read_time_of_day, read_weekday
from vcms_api.data.shop import Shop
from vcms_api.data.tables import DEFAULT_CALENDAR, Shift, units

LONGEST_WEEK = 60
"""Nobody is put on an extra shift that takes the week beyond so many hours. Further people are."""
_LEAST_GAIN = 1 / 60
_MOST_NAMED = 3
_SHIFT = re.compile(
    r"(?i)(?P<days>\D+?)\s+(?P<start>\d[\d:]*\s*(?:[ap]m)?)\s*(?:-|to)\s*(?P<end>\d[\d:]*\s*(?:[ap]m)?)"
)


class ExtraShift(NamedTuple):
    """A further shift, and who works it."""

    times: str
    """Such as `Mon-Fri 14:00-22:00`."""
    shifts: Sequence[Shift]
    machines: Sequence[str]
    workers: Sequence[str]
    """Those who work it on top of their own shifts."""
    doubled: Sequence[str]
    """Those beside whom further people with the same skills work it."""


def plan_extra_shift(shop: Shop, text: str, names: Sequence[str]) -> ExtraShift:
    """Says who works a shift that is for these machines and workers, or else for all machines."""
    times, shifts = _read(text)
    wanted = [name for name in shop.machine_names if name in names or not names]
    machines = [name for name in wanted if _gain(shop, "machine", name, shifts) > _LEAST_GAIN]
    named = [name for name in shop.worker_names if name in names and name not in shop.machine_names]
    crew = _crew(shop, machines, named, shifts)
    gains = {name: _gain(shop, "worker", name, shifts) for name in crew}
    needed = [name for name in crew if gains[name] > _LEAST_GAIN]
    if not (machines or needed):
        who = listing(names) if names else "any machine"
        raise InputError(f"The shift {times} adds no hours for {who}: that time is open already. Choose another.")
    weeks = {name: shop.timeline.calendar("worker", name).weekly_hours + gains[name] for name in needed}
    doubled = [name for name in needed if weeks[name] > LONGEST_WEEK and name not in named]
    return ExtraShift(times, shifts, machines, [name for name in needed if name not in doubled], doubled)


def extra_shift_note(shop: Shop, text: str, names: Sequence[str]) -> str:
    """Says what the shift is, and who mans it."""
    extra = plan_extra_shift(shop, text, names)
    own = [name for name in extra.workers if name not in names]
    crew = []
    if own:
        heads = sum(units(shop.worker(name)) for name in own)
        crew.append(listing(own) if len(own) <= _MOST_NAMED else f"{heads} of today's people")
    if extra.doubled:
        heads = sum(units(shop.worker(name)) for name in extra.doubled)
        crew.append("one more person" if heads == 1 else f"{heads} more people")
    manned = f" (manned by {' and '.join(crew)})" if crew else ""
    return f"extra shift {extra.times} for {listing(names) if names else 'all machines'}{manned}"


def with_extra_shift(shop: Shop, text: str, names: Sequence[str]) -> Shop:
    """Gives the shop in which all who work the shift have a calendar that holds it."""
    extra = plan_extra_shift(shop, text, names)
    calendars: dict[str, list[Shift]] = {}
    for row in shop.shifts:
        calendars.setdefault(row.calendar, []).append(row)
    rows: dict[str, list[dict[str, Any]]] = {"machines": [], "workers": [], "skills": [], "cells": []}
    for kind, own in (("machine", extra.machines), ("worker", extra.workers)):
        rows[f"{kind}s"] += ({kind: name} for name in getattr(shop, f"{kind}_names"))  # a table must list all
        for name in own:
            title, usual = _usual_shifts(shop, kind, name)
            calendar = _add_calendar(calendars, f"{title} + {extra.times}", [*usual, *extra.shifts])
            rows[f"{kind}s"] += _rows_following(shop, kind, name, calendars[calendar])
    for name in extra.doubled:
        calendar = _add_calendar(calendars, extra.times, extra.shifts)
        double = f"Like {name}, {extra.times}"
        rows["workers"] += (
            row | {"worker": double} for row in _rows_following(shop, "worker", name, calendars[calendar])
        )
        rows["skills"] += (row._asdict() | {"worker": double} for row in shop.skills if row.worker == name)
        homes = (row for row in shop.cells if (row.kind, row.name) == ("worker", name))
        rows["cells"] += (row._asdict() | {"name": double} for row in homes)
    return shop.update(shifts=[row for own in calendars.values() for row in own], **rows)


def _read(text: str) -> tuple[str, list[Shift]]:
    found = _SHIFT.fullmatch(str(text).strip().replace("\N{EN DASH}", "-"))
    if not found:
        raise InputError(
            f'"{text}" is no shift. Write its days and times, such as "Sat 6-14" or "Mon-Fri 14:00-22:00".'
        )
    days: list[str] = []
    stretches = []
    try:
        start, end = read_time_of_day(found["start"]), read_time_of_day(found["end"])
        for stretch in found["days"].split(","):
            ends = [read_weekday(word) for word in stretch.split("-", 1)]
            first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
            days += (WEEKDAYS * 2)[first : first + (last - first) % len(WEEKDAYS) + 1]
            stretches.append("-".join(ends))
    except ValueError as error:
        raise InputError(f'In the shift "{text}", {error}') from None
    return f"{','.join(stretches)} {start}-{end}", [Shift("", day, start, end) for day in days]


def _gain(shop: Shop, kind: str, name: str, shifts: Sequence[Shift]) -> float:
    """Gives the hours a week that the shifts add."""
    usual = shop.timeline.calendar(kind, name)
    return Calendar([*usual.week, *Calendar.of_shifts(shifts).week]).weekly_hours - usual.weekly_hours


def _crew(shop: Shop, machines: Sequence[str], named: Sequence[str], shifts: Sequence[Shift]) -> list[str]:
    """Finds a skilled head for each unit, as far as there are any. Those who are there at that time come first."""
    crew = list(named)
    free_heads = {name: units(shop.worker(name)) for name in shop.worker_names}
    gains = {name: _gain(shop, "worker", name, shifts) for name in shop.worker_names}
    skilled: dict[str, list[str]] = {machine: [] for machine in machines}
    for row in shop.skills:
        if row.machine in skilled and row.level != "trainable":
            skilled[row.machine].append(row.worker)
    for machine in sorted(machines, key=lambda name: len(skilled[name])):
        unmanned = units(shop.machine(machine))
        for worker in sorted(skilled[machine], key=lambda name: (name not in crew, gains[name])):
            heads = min(unmanned, free_heads[worker])
            unmanned -= heads
            free_heads[worker] -= heads
            if heads and worker not in crew:
                crew.append(worker)
    return crew


def _usual_shifts(shop: Shop, kind: str, name: str) -> tuple[str, list[Shift]]:
    """Gives the name and the shifts of the calendar that is followed, or of the one that is assumed from `hours`."""
    title = getattr(shop, kind)(name).calendar or DEFAULT_CALENDAR
    shifts = [row for row in shop.shifts if row.calendar == title]
    if shifts:
        return title, shifts
    assumed = shop.timeline.calendar(kind, name)
    for opens, closes in assumed.week:
        for at, day in enumerate(WEEKDAYS):
            start, end = max(0, opens - 24 * at), min(24, closes - 24 * at)
            if end - start > _LEAST_GAIN:
                shifts.append(Shift("", day, _clock(start), _clock(end)))
    return f"{assumed.weekly_hours:.3g} h a week", shifts


def _clock(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(hours * 60), 60))


def _add_calendar(calendars: dict[str, list[Shift]], title: str, shifts: Sequence[Shift]) -> str:
    """Adds a calendar, unless it is there, and gives its name. Of shifts that start together, the longest stays."""
    by_length = sorted(shifts, key=lambda shift: Calendar.of_shifts([shift]).weekly_hours)
    longest = {(shift.day, shift.start): shift for shift in by_length}
    name, number = title, 1
    while name in calendars and Calendar.of_shifts(calendars[name]) != Calendar.of_shifts(shifts):
        number += 1
        name = f"{title} ({number})"
    in_order = sorted(longest.values(), key=lambda shift: (WEEKDAYS.index(shift.day), shift.start))
    calendars.setdefault(name, [shift._replace(calendar=name) for shift in in_order])
    return name


def _rows_following(shop: Shop, kind: str, name: str, shifts: Sequence[Shift]) -> Iterator[dict[str, Any]]:
    """Gives the rows of one who follows these shifts from now on. Stated hours change as the week does."""
    growth = Calendar.of_shifts(shifts).weekly_hours / shop.timeline.calendar(kind, name).weekly_hours
    special = [row for row in getattr(shop, f"{kind}s") if getattr(row, kind) == name and row.period]
    for row in [getattr(shop, kind)(name)._replace(calendar=shifts[0].calendar), *special]:
        yield row._asdict() | {"hours": row.hours and round(row.hours * growth, 2)}
