"""Turns a schedule into the timetable that charts and lists show."""

import math

from vcms_api import Delivery, Duty, Plan, Resource, Task, Timetable
from vcms_plugins.floor import data
from vcms_plugins.floor.score.bookings import Booking, Bookings
from vcms_plugins.floor.score.rules import Tally
from vcms_plugins.models.schedule.problem import ScheduleProblem


def timetable_of(problem: ScheduleProblem, floor: data.Floor, plan: Plan) -> Timetable | None:
    """Gives a schedule's timetable, or None if the schedule lacks a step."""
    bookings = Bookings(floor, plan.schedule, plan.duties)
    if not bookings.is_complete:
        return None
    tally = Tally(floor, bookings)
    in_time = sorted(tally.bookings, key=lambda booking: (booking.start, booking.end))
    duties = (
        Duty(booking.job.order, booking.operation.name, head.name, head.number, start, end)
        for booking in in_time
        for head, start, end in booking.duties
    )
    return Timetable(
        start=floor.start,
        now=problem.now,
        tasks=tuple(_task(problem, booking, tally.setups[booking]) for booking in in_time),
        duties=tuple(sorted(duties, key=lambda duty: duty.start)),
        deliveries=tuple(_delivery(job, tally.done[job.order]) for job in floor.jobs),
        units=tuple(_resource(unit, is_outside=floor.kinds[unit.name] == "outside") for unit in floor.units),
        heads=tuple(_resource(head, is_outside=False) for head in floor.heads),
    )


def _task(problem: ScheduleProblem, booking: Booking, setup: float) -> Task:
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
    )


def _delivery(job: data.Job, done: float) -> Delivery:
    due = job.due if math.isfinite(job.due) else None
    return Delivery(job.order, job.part, job.quantity, job.weight, job.release, due, done)


def _resource(own: data.Resource, *, is_outside: bool) -> Resource:
    return Resource(own.name, own.number, own.cells[0], own.calendar, is_outside)
