"""Keeps a closure that was entered afterwards from undoing work that is finished."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vcms_api import Calendar, Span
from vcms_plugins.floor.data import Floor, Resource
from vcms_plugins.models.schedule.booked import Booked, BookedSchedule

_Who = tuple[str, int]
_LACKING_HOURS = 1e-5
"""A booking that lacks no more hours than this has all that it needs."""


def with_past_as_booked(floor: Floor, schedule: BookedSchedule) -> Floor:
    """Gives the floor without those parts of closures in which finished operations were worked on.

    A closure that the booked schedule has allowed for stays, as does one that hits an operation which is still running.
    """
    units = {(unit.name, unit.number): unit.calendar for unit in floor.units}
    heads = {(head.name, head.number): head.calendar for head in floor.heads}
    on_units: dict[_Who, list[Span]] = defaultdict(list)
    of_heads: dict[_Who, list[Span]] = defaultdict(list)
    for booked, hours, labour in _finished(floor, schedule):
        unit, span = units[booked.machine, booked.unit], _span(floor, booked.start, booked.end)
        duties = [(duty[:2], _span(floor, duty.start, duty.end)) for duty in booked.duties if duty[:2] in heads]
        if not (_is_hit(unit, span) or any(_is_hit(heads[who], own) for who, own in duties)):
            continue
        if unit.open_hours(*span) < hours - _LACKING_HOURS:
            on_units[booked.machine, booked.unit].append(span)
        attended = sum(heads[who].open_hours(*part) for who, own in duties for part in unit.open_spans(*own))
        if attended < labour - _LACKING_HOURS:
            for who, own in duties:
                on_units[booked.machine, booked.unit].append(own)
                of_heads[who].append(own)
    if not on_units:
        return floor
    return replace(floor, units=_reopened(floor.units, on_units), heads=_reopened(floor.heads, of_heads))


def _finished(floor: Floor, schedule: BookedSchedule) -> Iterator[tuple[Booked, float, float]]:
    """Yields each finished booking, with the machine hours and the hours of labour that it needs."""
    finished = [(own, step) for step, own in schedule.booked.items() if own.is_finished(schedule.now)]
    if not finished:
        return
    operations = {(job.order, operation.name): operation for job in floor.jobs for operation in job.operations}
    last_family: dict[_Who, object] = {}
    for booked, step in sorted(finished, key=lambda pair: (pair[0].start, pair[0].end)):
        pieces = operations[step].pieces
        option = next(option for option in operations[step].options if option.machine == booked.machine)
        is_shared = last_family.get((booked.machine, booked.unit)) == option.family
        last_family[booked.machine, booked.unit] = option.family
        setup = option.setup * (floor.family_setup if is_shared else 1.0)
        yield booked, setup + pieces * option.time, setup + pieces * option.labour_time


def _span(floor: Floor, start: float, end: float) -> Span:
    return Span(floor.moment(start), floor.moment(end))


def _is_hit(calendar: Calendar, span: Span) -> bool:
    return any(closed.start < span.end and span.start < closed.end for closed in calendar.closed)


def _reopened(resources: Sequence[Resource], worked: Mapping[_Who, Sequence[Span]]) -> tuple[Resource, ...]:
    return tuple(
        own._replace(calendar=_open_during(own.calendar, worked[own.name, own.number]))
        if (own.name, own.number) in worked
        else own
        for own in resources
    )


def _open_during(calendar: Calendar, worked: Sequence[Span]) -> Calendar:
    for start, end in worked:
        before = [Span(closed.start, min(closed.end, start)) for closed in calendar.closed]
        after = [Span(max(closed.start, end), closed.end) for closed in calendar.closed]
        calendar = Calendar(calendar.week, [*before, *after])
    return calendar
