"""Tells where an order's time has gone, from the start of a schedule until the order is done."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from vcms_api.data.calendars import Calendar
from vcms_api.data.errors import InputError, expect, suggest
from vcms_api.data.ordering import natural_key
from vcms_api.data.timetable import Delivery, Duty, Task, Timetable
from vcms_api.reporting.replanning.stretches import Stretch, during, length, open_stretches, split
from vcms_api.reporting.replanning.wording import unit_names, unit_of

Cause = Literal[
    "release", "feeding order", "busy", "no person", "off shift", "closure", "handover", "move", "vendor", "wait",
    "past", "held", "sequence", "work",
]  # fmt: skip
_TEXTS: dict[Cause, str] = {
    "release": "It is not released yet",
    "feeding order": "It waits for {other}, which feeds it",
    "busy": "{unit} is busy with {other}",
    "no person": "Nobody is free to run {unit}",
    "off shift": "{unit} is off shift",
    "closure": "{unit} is down, or closed for a holiday",
    "handover": "It is handed over to {unit}",
    "move": "It moves to {unit}",
    "vendor": "It is at the vendor {unit}",
    "wait": "It has to rest after {unit}",
    "past": "It had not started on {unit} when the schedule was made",
    "held": "It is frozen or pinned at a later time on {unit}",
    "sequence": "{unit} is free, but the schedule has it wait",
    "work": "It is set up and run on {unit}",
}
_ROUNDING = 1e-6


class Wait(NamedTuple):
    """The hours that an order spends for one cause, at one of its operations or before the first."""

    cause: Cause
    hours: float
    start: float
    end: float
    """The hours lie between these two times, and other causes may lie there too."""
    text: str
    """A sentence without its full stop, such as `Mill #2 is busy with A7`."""
    operation: str | None = None
    machine: str | None = None
    other: str | None = None
    """The order that has the unit, or that feeds this one."""


class Waits:
    """The chains of waits in a timetable. Make it once, and ask it for one order at a time."""

    def __init__(self, timetable: Timetable) -> None:
        expect(timetable, Timetable, "Pass the timetable of a schedule.")
        self._timetable = timetable
        self._deliveries = {delivery.order: delivery for delivery in timetable.deliveries}
        self._units = {(unit.name, unit.number): unit for unit in timetable.units}
        self._names = unit_names(timetable)
        self._attended = {(duty.order, duty.operation) for duty in timetable.duties}
        self._feeders: dict[str | None, list[Delivery]] = defaultdict(list)
        self._of_order: dict[str, list[Task]] = defaultdict(list)
        self._on_unit: dict[tuple[str, int], list[Task]] = defaultdict(list)
        self._of_head: dict[tuple[str, int], list[Duty]] = defaultdict(list)
        for delivery in timetable.deliveries:
            self._feeders[delivery.feeds].append(delivery)
        for task in timetable.tasks:
            self._of_order[task.order].append(task)
            if not self._units[unit_of(task)].is_outside:
                self._on_unit[unit_of(task)].append(task)
        for duty in timetable.duties:
            self._of_head[duty.worker, duty.head].append(duty)

    def of(self, order: str) -> tuple[Wait, ...]:
        """Gives an order's waits and work, step by step. Their hours add up to the hour at which it is done.

        It raises InputError for an unknown order.
        """
        if order not in self._deliveries:
            raise InputError(f'The schedule has no order "{order}". {suggest(order, self._deliveries)}')
        return tuple(wait for wait in self._chain(self._deliveries[order]) if wait.hours > _ROUNDING)

    def _chain(self, delivery: Delivery) -> Iterator[Wait]:
        time = delivery.release
        yield Wait("release", time, 0.0, time, _TEXTS["release"])
        feeder = max(self._feeders[delivery.order], key=lambda own: own.done, default=None)
        if feeder is not None and feeder.done > time:
            text = _TEXTS["feeding order"].format(other=feeder.order)
            yield Wait("feeding order", feeder.done - time, time, feeder.done, text, other=feeder.order)
            time = feeder.done
        for task in sorted(self._of_order[delivery.order], key=lambda own: natural_key(own.operation)):
            arrival = min(time + task.transfer, task.start)
            yield self._wait("handover" if task.is_handover else "move", task, [(time, arrival)])
            yield from sorted(self._in_queue(task, arrival), key=lambda wait: wait.start)
            time = task.end + task.wait
            if self._units[unit_of(task)].is_outside:
                yield self._wait("vendor", task, [(task.start, time)])
            else:
                yield from self._on_its_unit(task)
                yield self._wait("wait", task, [(task.end, time)])

    def _in_queue(self, task: Task, arrival: float) -> Iterator[Wait]:
        """An hour has the first cause that applies to it, in the order in which they are tried here.

        A night counts for the order that is next to finish on the unit, since the task would wait without it too.
        """
        if task.start - arrival <= _ROUNDING:
            return
        left, off_shift, closures = self._open_and_closed(task, arrival, task.start)
        yield self._wait("closure", task, closures)
        others: dict[str, list[Stretch]] = defaultdict(list)
        ahead = list(during(self._on_unit[unit_of(task)], arrival, task.start))
        for other in ahead:
            nights, off_shift = split(off_shift, [(arrival, other.end)])
            others[other.order] += sorted([*nights, *split([(other.start, other.end)], left)[0]])
        yield self._wait("off shift", task, off_shift)
        yield from (self._wait("busy", task, stretches, order) for order, stretches in others.items())
        _, left = split(left, [(other.start, other.end) for other in ahead])
        if (task.order, task.operation) in self._attended:
            left, unattended = self._with_and_without_people(task.machine, left)
            yield self._wait("no person", task, unattended)
        if task.start >= self._timetable.now:
            past, left = split(left, [(0.0, self._timetable.now)])
            yield self._wait("past", task, past)
        yield self._wait("held" if task.is_held and task.start >= self._timetable.now else "sequence", task, left)

    def _on_its_unit(self, task: Task) -> Iterator[Wait]:
        """The open hours that its work does not need are those in which it waits for somebody."""
        open_times, off_shift, closures = self._open_and_closed(task, task.start, task.end)
        whole = [(task.start, task.end)]
        work = min(task.hours, length(open_times))
        yield self._wait("work", task, whole)._replace(hours=work)
        yield self._wait("off shift", task, off_shift)
        yield self._wait("closure", task, closures)
        cause: Cause = "no person" if (task.order, task.operation) in self._attended else "sequence"
        yield self._wait(cause, task, whole)._replace(hours=length(open_times) - work)

    def _open_and_closed(self, task: Task, start: float, end: float) -> tuple[list[Stretch], ...]:
        """Gives the times in which the unit is open, those outside its shifts, and those of its closures."""
        calendar = self._units[unit_of(task)].calendar
        shifts, off_shift = split([(start, end)], open_stretches(self._timetable, Calendar(calendar.week), start, end))
        open_times, closures = split(shifts, open_stretches(self._timetable, calendar, start, end))
        return open_times, off_shift, closures

    def _with_and_without_people(self, machine: str, times: list[Stretch]) -> tuple[list[Stretch], list[Stretch]]:
        """Gives the times in which somebody who can run the machine is there and free, and the others."""
        without = times
        for head in self._timetable.heads:
            if without and machine in head.skills:
                start, end = without[0][0], without[-1][1]
                duties = [(duty.start, duty.end) for duty in during(self._of_head[head.name, head.number], start, end)]
                _, free = split(open_stretches(self._timetable, head.calendar, start, end), duties)
                _, without = split(without, free)
        return split(times, without)[1], without

    def _wait(self, cause: Cause, task: Task, times: Sequence[Stretch], other: str | None = None) -> Wait:
        start, end = (times[0][0], times[-1][1]) if times else (task.start, task.start)
        text = _TEXTS[cause].format(unit=self._names[unit_of(task)], other=other)
        return Wait(cause, length(times), start, end, text, task.operation, task.machine, other)
