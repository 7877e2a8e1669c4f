"""Fits the days of machines and people to each other, in a shop that states hours but no shifts.

Every assumed day begins in the morning. So a machine with the hours of two shifts would have nobody for the second,
and machines with half a day would all want their people at once.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from vcms_api import Calendar, Shop
from vcms_plugins.floor.data.records import Job, Resource

_SLOTS_AN_HOUR = 2
_SLACK = 0.1
"""The others' days may be longer than one's own by this share of it, and still need no further shift."""
_LEAST_SHARED_HOURS = 0.01
_NEXT_TO_NOBODY = 0.01
"""A time for which nobody is there counts as having so many heads, so that the first head's gain is finite."""

_Resources = tuple[Resource, ...]
_Day = tuple[float, float]
"""The hours at which a working day begins and ends."""
_Cover = dict[tuple[str, int], float]
"""Heads by machine and slot of the day."""


def staggered(
    shop: Shop, units: _Resources, heads: _Resources, skills: Collection[tuple[str, str]], jobs: Iterable[Job]
) -> tuple[_Resources, _Resources]:
    """Gives the units and the heads with their days moved, unless that would leave a machine with nobody."""
    if shop.shifts or not heads:
        return units, heads
    with_hours = {row.machine for row in shop.machines if row.hours and shop.machine(row.machine).kind != "outside"}
    labour = {machine: hours for machine, hours in _labour_hours(jobs).items() if machine in with_hours and hours}
    days = {unit.name: _day(unit.calendar) for unit in units if unit.name in labour}
    needs = {machine: labour[machine] / (closes - opens) for machine, (opens, closes) in days.items()}
    people = {head.name: _day(head.calendar) for head in heads}
    skilled = sorted((worker, machine) for worker, machine in skills if worker in people and machine in days)
    days = _days_of_machines(days, needs, people, skilled)
    moved_heads = _on_shifts(heads, days, needs, skilled)
    if _attended(moved_heads, days, skilled) != {machine for _, machine in skilled}:
        return units, heads
    return tuple(_moved(unit, days[unit.name]) if unit.name in days else unit for unit in units), moved_heads


def _attended(heads: _Resources, days: Mapping[str, _Day], skills: Iterable[tuple[str, str]]) -> set[str]:
    """Names the machines that share some of their day with someone who can run them."""
    days_of = defaultdict(list)
    for head in heads:
        days_of[head.name].append(_day(head.calendar))
    return {
        machine
        for worker, machine in skills
        for begins, ends in days_of[worker]
        if min(ends, days[machine][1]) - max(begins, days[machine][0]) > _LEAST_SHARED_HOURS
    }


def _days_of_machines(
    days: Mapping[str, _Day], needs: Mapping[str, float], people: Mapping[str, _Day], skills: Iterable[tuple[str, str]]
) -> dict[str, _Day]:
    """The busiest machines choose first, each that part of its people's day in which they have the least to do."""
    workers_of = defaultdict(list)
    for worker, machine in skills:
        workers_of[machine].append(worker)
    load: dict[tuple[str, int], float] = defaultdict(float)
    chosen = {}
    for machine in sorted(days, key=lambda machine: -needs[machine]):
        workers = workers_of[machine]
        shifts = _shifts(days[machine], [people[worker] for worker in workers])
        taken = {shift: [(worker, slot) for worker in workers for slot in _slots(shift)] for shift in shifts}
        chosen[machine] = min(shifts, key=lambda shift: sum(load[key] for key in taken[shift]))
        for key in taken[chosen[machine]]:
            load[key] += needs[machine] / len(workers)
    return chosen


def _on_shifts(
    heads: _Resources, days: Mapping[str, _Day], needs: Mapping[str, float], skills: Iterable[tuple[str, str]]
) -> _Resources:
    """Those with the fewest skills choose first, each the shift in which their machines lack people the most."""
    days_of: dict[str, dict[str, _Day]] = defaultdict(dict)
    for worker, machine in skills:
        days_of[worker][machine] = days[machine]
    cover: _Cover = defaultdict(lambda: _NEXT_TO_NOBODY)
    moved = {}
    for head in sorted(heads, key=lambda head: len(days_of[head.name])):
        own_days = days_of[head.name]
        choices = {shift: _cover(shift, own_days, needs) for shift in _shifts(_day(head.calendar), own_days.values())}
        shift = max(choices, key=lambda shift: _gain(choices[shift], cover, needs))
        for key, share in choices[shift].items():
            cover[key] += share
        moved[head] = _moved(head, shift)
    return tuple(moved[head] for head in heads)


def _moved(resource: Resource, day: _Day) -> Resource:
    later = day[0] - _day(resource.calendar)[0]
    week = [(start + later, end + later) for start, end in resource.calendar.week]
    return resource._replace(calendar=Calendar(week, resource.calendar.closed))


def _slots(day: _Day) -> range:
    first = round(day[0] * _SLOTS_AN_HOUR)
    return range(first, first + max(1, round((day[1] - day[0]) * _SLOTS_AN_HOUR)))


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
    """Gives the usual day, and as many shifts of its length as it takes to span the others' days."""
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
    slots_of = {machine: _slots(day) for machine, day in days.items()}
    for slot in _slots(shift):
        open_now = [machine for machine, slots in slots_of.items() if slot in slots]
        total = sum(needs[machine] for machine in open_now)
        shares.update({(machine, slot): needs[machine] / total for machine in open_now})
    return shares


def _gain(added: _Cover, cover: _Cover, needs: Mapping[str, float]) -> float:
    """A head gains the more, the more work there is and the fewer are there for it."""
    return sum(needs[machine] * math.log1p(share / cover[machine, slot]) for (machine, slot), share in added.items())
