"""Turns a schedule into the timetable that charts and lists show."""

import math

from vcms_api import Delivery, Duty, Plan, Resource, Task, Timetable
from vcms_plugins.floor import data
from vcms_plugins.floor.score.bookings import Booking, Bookings
from vcms_plugins.floor.score.rules import Tally, is_handover
from vcms_plugins.models.schedule.problem import ScheduleProblem


def timetable_of(problem: ScheduleProblem, plan: Plan) -> Timetable | None:
    """Gives a schedule's timetable, or None if the schedule lacks a step."""
    floor = problem.floor
    bookings = Bookings(floor, plan.schedule, plan.duties)
    if not bookings.is_complete:
        return None
    tally = Tally(floor, bookings)
    in_time = sorted(tally.bookings, key=lambda booking: (booking.start, booking.end))
    before = {later: earlier for earlier, later in tally.transfers()}
    duties = (
        Duty(booking.job.order, booking.operation.name, head.name, head.number, start, end)
        for booking in in_time
        for head, start, end in booking.duties
    )
    return Timetable(
        start=floor.start,
        now=problem.now,
        tasks=tuple(_task(problem, tally, booking, before.get(booking)) for booking in in_time),
        duties=tuple(sorted(duties, key=lambda duty: duty.start)),
        deliveries=tuple(_delivery(job, tally.done[job.order]) for job in floor.jobs),
        units=tuple(_resource(unit, is_outside=floor.kinds[unit.name] == "outside") for unit in floor.units),
        heads=tuple(_head(floor, head) for head in floor.heads),
    )


def _task(problem: ScheduleProblem, tally: Tally, booking: Booking, before: Booking | None) -> Task:
    floor, option, setup = problem.floor, booking.option, tally.setups[booking]
    a_piece = max(option.time, option.labour_time) if tally.is_attended(booking) else option.time
    leaves_cell = before is not None and is_handover(before, booking)
    way = floor.handover_hours if leaves_cell else floor.move_hours
    booked = problem.booked.get((booking.job.order, booking.operation.name))
    return Task(
        order=booking.job.order,
        operation=booking.operation.name,
        part=booking.job.part,
        pieces=booking.operation.pieces,
        machine=booking.unit.name,
        unit=booking.unit.number,
        cell=booking.cell,
        start=booking.start,
        end=booking.end,
        setup=setup,
        is_held=booked is not None and booked.is_held,
        hours=setup + booking.operation.pieces * a_piece,
        wait=option.wait,
        transfer=0.0 if before is None else way,
        is_handover=leaves_cell,
    )


def _delivery(job: data.Job, done: float) -> Delivery:
    due = job.due if math.isfinite(job.due) else None
    return Delivery(job.order, job.part, job.quantity, job.weight, job.release, due, done, job.feeds)


def _resource(own: data.Resource, *, is_outside: bool) -> Resource:
    return Resource(own.name, own.number, own.cells[0], own.calendar, is_outside)


def _head(floor: data.Floor, head: data.Resource) -> Resource:
    machines = frozenset(machine for machine in floor.kinds if (head.name, machine) in floor.skills)
    return _resource(head, is_outside=False)._replace(skills=machines)
