"""Reads the schedule that a shop works to, and tells which of its operations are held."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from vcms_api import Shop, first_moment, listing, natural_key
from vcms_plugins.floor.data import HOUR, Floor, Job

Step = tuple[str, str]
"""An order, and the name of one of its operations on the floor."""
_SAME_HOURS = 1e-6


class BookedDuty(NamedTuple):
    """A duty of the schedule that the shop has been working to."""

    worker: str
    head: int
    start: float
    end: float


class Booked(NamedTuple):
    """An operation of the schedule that the shop has been working to. Times are hours after the floor's start."""

    machine: str
    unit: int
    start: float
    end: float
    duties: tuple[BookedDuty, ...] = ()
    is_held: bool = False
    """A held operation keeps its unit and is never brought forward. It is delayed only where a rule forces that."""

    def has_started(self, now: float) -> bool:
        """Tells whether work on it has begun by this hour."""
        return self.is_held and self.start < now - _SAME_HOURS

    def is_finished(self, now: float) -> bool:
        """Tells whether it is over by this hour."""
        return self.has_started(now) and self.end <= now + _SAME_HOURS


class BookedSchedule(NamedTuple):
    """What is booked on a floor, and what the planner is to be told of that."""

    now: float
    booked: Mapping[Step, Booked]
    assumed: Sequence[str] = ()
    warnings: Sequence[str] = ()


def read_booked(shop: Shop, floor: Floor) -> BookedSchedule:
    """Gives the bookings of the steps that are still to do, on units that can still do them."""
    moment = shop.setting("now")
    now = max(0.0, (first_moment(moment) - floor.start) / HOUR) if moment else 0.0
    if not shop.booked_operations:
        return BookedSchedule(now, {})
    frozen_until = now + (shop.setting("frozen_hours") or 0.0)
    found, pinned = _matched(shop, floor)
    lost = set(_without_their_unit(floor, found))
    started = _started(floor, {step: own for step, own in found.items() if step not in lost}, now)
    frozen = {step for step, own in found.items() if now - _SAME_HOURS <= own.start < frozen_until - _SAME_HOURS}
    held = started | frozen | pinned
    overdue = [step for step, own in found.items() if own.start < now - _SAME_HOURS and step not in started]
    cut = [step for step, own in found.items() if own.start < -_SAME_HOURS and step in started]
    booked = {step: own._replace(is_held=step in held) for step, own in found.items() if step not in lost}
    for step in pinned.intersection(overdue, booked):
        booked[step] = booked[step]._replace(start=now, end=now, duties=())
    assumed = [
        *_naming("These were booked to have started, but the data say otherwise, so they are planned anew", overdue),
        *_naming("These were running at the start. They keep their units, and all their hours are planned", cut),
    ]
    warnings = _naming("These were to stay, but their units can no longer do them", sorted(lost & held))
    return BookedSchedule(now, booked, assumed, warnings)


def name_of(step: Step) -> str:
    """Gives a text such as `operation 20 of "A7"`."""
    return f'operation {step[1]} of "{step[0]}"'


def _naming(sentence: str, steps: Sequence[Step]) -> list[str]:
    return [f"{sentence}: {listing(map(name_of, steps))}."] if steps else []


def _matched(shop: Shop, floor: Floor) -> tuple[dict[Step, Booked], set[Step]]:
    """Gives the rows of the steps that the floor has, in its own hours, and those of them that are pinned."""
    steps = {(job.order, natural_key(own.name)): (job.order, own.name) for job in floor.jobs for own in job.operations}

    @cache
    def shift(counted_from: str) -> float:
        return (first_moment(counted_from) - floor.start) / HOUR

    def stretch(row: Any) -> tuple[float, float]:
        end = row.start if row.end is None else max(row.start, row.end)
        return row.start + shift(row.counted_from), end + shift(row.counted_from)

    duties = defaultdict(list)
    for duty in shop.booked_duties:
        duties[duty.order, natural_key(duty.operation)].append(BookedDuty(duty.worker, duty.head or 1, *stretch(duty)))
    found, pinned = {}, set()
    for row in shop.booked_operations:
        key = row.order, natural_key(row.operation)
        if key in steps:
            found[steps[key]] = Booked(row.machine, row.unit or 1, *stretch(row), tuple(duties[key]))
            if row.pinned == "yes":
                pinned.add(steps[key])
    return found, pinned


def _started(floor: Floor, found: Mapping[Step, Booked], now: float) -> set[Step]:
    """Gives the steps that were booked to start before now, and that have nothing unfinished before them.

    The orders tell the state of the shop at its start. So a step that was to be over by then has not been done.
    """
    jobs = {job.order: job for job in floor.jobs}
    feeders: dict[str, list[str]] = {order: [] for order in jobs}
    for job in floor.jobs:
        if job.feeds in feeders:
            feeders[job.feeds].append(job.order)
    started: set[Step] = set()
    finished_orders: set[str] = set()
    for order in TopologicalSorter(feeders).static_order():
        is_clear = finished_orders.issuperset(feeders[order])
        for step in _steps(jobs[order]):
            own = found.get(step)
            if is_clear and own and own.start < now - _SAME_HOURS and (own.start >= 0 or own.end > _SAME_HOURS):
                started.add(step)
                is_clear = own.end <= now + _SAME_HOURS
            else:
                is_clear = False
        if is_clear:
            finished_orders.add(order)
    return started


def _steps(job: Job) -> Iterator[Step]:
    return ((job.order, operation.name) for operation in job.operations)


def _without_their_unit(floor: Floor, found: Mapping[Step, Booked]) -> Iterator[Step]:
    units = {(unit.name, unit.number) for unit in floor.units}
    for job in floor.jobs:
        for step, operation in zip(_steps(job), job.operations, strict=True):
            own = found.get(step)
            if own is None:
                continue
            is_able = any(option.machine == own.machine for option in operation.options)
            if not is_able or (own.machine, own.unit) not in units:
                yield step
