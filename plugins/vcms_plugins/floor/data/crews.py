"""Puts people on early and late shifts, in a shop that states hours but no shifts.

Every assumed day begins in the morning. So a machine with the hours of two shifts would have nobody for the second.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from vcms_api import Calendar, Shop
from vcms_plugins.floor.data.records import Job, Resource

_SLOTS_AN_HOUR = 2
_SLACK = 0.1
"""A machine's day may be longer than a person's by this share of it, and still need no further shift."""
_NEXT_TO_NOBODY = 0.01
"""A time for which nobody is there counts as having so many heads, so that the first head's gain is finite."""

_Day = tuple[float, float]
"""The hours at which a working day begins and ends."""
_Cover = dict[tuple[str, int], float]
"""Heads by machine and slot of the day."""


def on_shifts(
    shop: Shop, heads: Sequence[Resource], skills: Collection[tuple[str, str]], jobs: Iterable[Job]
) -> tuple[Resource, ...]:
    """Gives the heads with their days moved, so that machines get people in proportion to their work all day long.

    Those with the fewest skills choose first, each the shift in which the machines that it can run lack the most.
    """
    if shop.shifts or not heads:
        return tuple(heads)
    with_hours = {row.machine for row in shop.machines if row.hours}
    labour = {machine: hours for machine, hours in _labour_hours(jobs).items() if machine in with_hours and hours}
    days = {machine: _day(shop.timeline.calendar("machine", machine, 0)) for machine in labour}
    needs = {machine: labour[machine] / (days[machine][1] - days[machine][0]) for machine in labour}
    machines_of = defaultdict(list)
    for worker, machine in sorted(skills):
        if machine in labour and shop.machine(machine).kind != "outside":
            machines_of[worker].append(machine)
    cover: _Cover = defaultdict(lambda: _NEXT_TO_NOBODY)
    moved = {}
    for head in sorted(heads, key=lambda head: len(machines_of[head.name])):
        own_days = {machine: days[machine] for machine in machines_of[head.name]}
        choices = {shift: _cover(shift, own_days, needs) for shift in _shifts(_day(head.calendar), own_days.values())}
        shift = max(choices, key=lambda shift: _gain(choices[shift], cover, needs))
        for key, share in choices[shift].items():
            cover[key] += share
        later = shift[0] - _day(head.calendar)[0]
        week = [(start + later, end + later) for start, end in head.calendar.week]
        moved[head] = head._replace(calendar=Calendar(week, head.calendar.closed))
    return tuple(moved[head] for head in heads)


def _labour_hours(jobs: Iterable[Job]) -> dict[str, float]:
    hours: dict[str, float] = defaultdict(float)
    for operation in (operation for job in jobs for operation in job.operations):
        for option in operation.options:
            hours[option.machine] += (option.setup + operation.pieces * option.labour_time) / len(operation.options)
    return hours


def _day(calendar: Calendar) -> _Day:
    """All days of an assumed calendar are like Monday."""
    start, end = calendar.week[0]
    return start, min(end, 24.0)


def _shifts(usual: _Day, days: Collection[_Day]) -> list[_Day]:
    """Gives a person's usual day, and as many shifts of its length as it takes to span the machines' days."""
    length = usual[1] - usual[0]
    opens, closes = min((day[0] for day in days), default=0.0), max((day[1] for day in days), default=0.0)
    count = math.ceil((closes - opens) / length - _SLACK)
    if count < 2:
        return [usual]
    starts = [opens + (closes - opens - length) * at / (count - 1) for at in range(count)]
    return [usual, *((start, start + length) for start in starts)]


def _cover(shift: _Day, days: Mapping[str, _Day], needs: Mapping[str, float]) -> _Cover:
    """Shares each slot of a shift among the machines that are open in it, by their needs."""
    shares = {}
    first = round(shift[0] * _SLOTS_AN_HOUR)
    for slot in range(first, first + round((shift[1] - shift[0]) * _SLOTS_AN_HOUR)):
        hour = (slot + 0.5) / _SLOTS_AN_HOUR
        open_now = [machine for machine, (opens, closes) in days.items() if opens <= hour < closes]
        total = sum(needs[machine] for machine in open_now)
        shares.update({(machine, slot): needs[machine] / total for machine in open_now})
    return shares


def _gain(added: _Cover, cover: _Cover, needs: Mapping[str, float]) -> float:
    """A head gains the more, the more work there is and the fewer are there for it."""
    return sum(needs[machine] * math.log1p(share / cover[machine, slot]) for (machine, slot), share in added.items())
