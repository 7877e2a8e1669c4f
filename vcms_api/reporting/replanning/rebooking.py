"""Makes a schedule the one that a shop works to, so that planning again changes as little of it as it can."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from numbers import Real
from typing import Any

from vcms_api.data.errors import InputError, listing, suggest
from vcms_api.data.moments import first_moment, read_moment
from vcms_api.data.ordering import NaturalKey, natural_key
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import BookedDuty, BookedOperation, Setting, units
from vcms_api.data.timetable import Timetable
from vcms_api.reporting.advice.dated_changes import with_year
from vcms_api.reporting.schedules.cells import in_cells_of
from vcms_api.scoring.cases import expect_plan, expect_shop, open_case

Moment = str | datetime | float
"""A date with its time of day, or hours after the start."""
Pin = tuple[str, str | None]
Move = tuple[str, str, str, int, float]
_Step = tuple[str, NaturalKey]
_SAME_HOURS = 1e-6
_MOST_HOURS = 100 * 365 * 24
"""A time that lies further from the start than a century is a slip."""


def rebook(
    shop: Shop,
    plan: Plan,
    *,
    now: Moment | None = None,
    frozen_hours: float = 0,
    pins: Iterable[Pin] = (),
    moves: Iterable[Move] = (),
    start: str | None = None,
) -> Shop:
    """Gives the shop with a schedule as its bookings, in place of any earlier bookings and pins. Solve that one.

    What starts before `now` has started, and what starts in the `frozen_hours` after it stays. Without `now`, the
    shop keeps its present moment. A pin is an order and one of its operations, or None for all of them. A move is an
    order, an operation, a machine, a unit and a start in the plan's hours, and pins the operation there. `start` is
    the moment from which the plan's hours count, if it was made for another start than the shop has.
    The schedule's cells become today's. Bad input raises InputError.
    """
    expect_shop(shop)
    expect_plan(plan)
    if not plan.is_schedule:
        raise InputError("The plan is no schedule, so there is nothing to book. Make one with vcms schedule.")
    if not (isinstance(frozen_hours, Real) and 0 <= frozen_hours < math.inf):
        raise InputError(f"The frozen span must be 0 hours or more, not {frozen_hours!r}.")
    with suppress(InputError):  # where its cells no longer fit, the schedule is booked in today's
        shop = in_cells_of(shop, plan)
    origin = _origin(shop, plan, start)
    counted_from = read_moment(origin)
    present = shop.setting("now") if now is None else _read("The present moment", now, origin)
    booked = {
        _step(row.order, row.operation): BookedOperation(
            row.order, row.operation, row.machine, row.unit, counted_from, row.start, row.end
        )
        for row in plan.schedule
    }
    for step in _pinned(booked, pins):
        booked[step] = booked[step]._replace(pinned="yes")
    hours_gone = (first_moment(present) - origin) / timedelta(hours=1) if present else 0.0
    moved = dict(_moved(shop, plan, booked, move, max(0.0, hours_gone)) for move in moves)
    settings = {row.key: row.value for row in shop.settings} | {"now": present, "frozen_hours": frozen_hours or None}
    unset = [key for key in ("now", "frozen_hours") if settings[key] is None]
    return shop.replace(
        booked_operations=list((booked | moved).values()),
        booked_duties=list(_duties(plan, counted_from, moved)),
        settings=[Setting(key, value) for key, value in settings.items() if key not in unset],
    )


def _step(order: str, operation: object) -> _Step:
    return order, natural_key(str(operation))


def _origin(shop: Shop, plan: Plan, start: str | None) -> datetime:
    """Where the shop names no start, the model tells from when it counts."""
    if start is not None:
        return first_moment(_read("The start", start, shop.timeline.span(shop.period_names[0]).start))
    return shop.timeline.start or _timetable(shop, plan).start


def _timetable(shop: Shop, plan: Plan) -> Timetable:
    case, _ = open_case(shop, "schedule", {})
    timetable = case.problem().timetable(plan)
    if timetable is None:
        raise InputError('The schedule is for other orders, and names no start. Give the shop the setting "start".')
    return timetable


def _read(what: str, moment: Moment, origin: datetime) -> str:
    """Gives a moment as tables hold it, to the second."""
    if isinstance(moment, Real):
        if not abs(moment) < _MOST_HOURS:
            raise InputError(f"{what} cannot be {moment!r} hours after the start.")
        moment = origin + timedelta(seconds=round(3600 * float(moment)))
    try:
        return read_moment(with_year(moment, origin))
    except ValueError as error:
        raise InputError(f"{what}: {error}") from None


def _pinned(booked: Mapping[_Step, BookedOperation], pins: Iterable[Pin]) -> Iterator[_Step]:
    for pin in pins:
        order, operation = _parts(pin, "pin", ("order", "operation"))
        yield from _steps_of(booked, order) if operation is None else [_known(booked, order, operation)]


def _parts(given: Any, what: str, names: Sequence[str]) -> Sequence[Any]:
    if isinstance(given, str) or not isinstance(given, Sequence) or len(given) != len(names):
        raise InputError(f"Give each {what} as ({', '.join(names)}), not as {given!r}.")
    return given


def _steps_of(booked: Mapping[_Step, BookedOperation], order: str) -> list[_Step]:
    steps = [step for step in booked if step[0] == order]
    if not steps:
        raise InputError(f'The schedule has no order "{order}". {suggest(str(order), {step[0] for step in booked})}')
    return steps


def _known(booked: Mapping[_Step, BookedOperation], order: str, operation: str) -> _Step:
    if _step(order, operation) not in booked:
        known = listing([booked[step].operation for step in sorted(_steps_of(booked, order))])
        raise InputError(f'The schedule has no operation {operation} of "{order}". It has {known}.')
    return _step(order, operation)


def _moved(
    shop: Shop, plan: Plan, booked: Mapping[_Step, BookedOperation], move: Move, now: float
) -> tuple[_Step, BookedOperation]:
    """Gives the booking at its new place. It has no end, which only the model can work out."""
    order, operation, machine, unit, start = _parts(move, "move", ("order", "operation", "machine", "unit", "start"))
    step = _known(booked, order, operation)
    name = f'Operation {operation} of "{order}"'
    able = _machines_for(shop, plan, step)
    if machine not in able:
        raise InputError(f'{name} cannot be done on "{machine}". Move it to {listing(able)}.')
    count = max(units(shop.machine(machine, period)) for period in shop.period_names)
    if unit not in range(1, count + 1):
        raise InputError(f'{name} cannot go to unit {unit} of "{machine}", which has {count}. Choose another unit.')
    if booked[step].start < now - _SAME_HOURS:
        raise InputError(f"{name} has started, so it cannot be moved. Set the present moment before its start.")
    if not (isinstance(start, Real) and abs(float(start)) < _MOST_HOURS):
        raise InputError(f"{name} cannot start at hour {start!r}. Give the hours after the start of the plan.")
    if start < now - _SAME_HOURS:
        raise InputError(f"{name} cannot be moved into the past. Choose a later start.")
    return step, booked[step]._replace(machine=machine, unit=unit, start=float(start), end=None, pinned="yes")


def _machines_for(shop: Shop, plan: Plan, step: _Step) -> list[str]:
    """Where the jobs are lots of the demand, only the timetable knows their parts."""
    order = next((row for row in shop.orders if row.order == step[0]), None)
    if order is None:
        part = next(own.part for own in _timetable(shop, plan).deliveries if own.order == step[0])
        routes = list(shop.operations(part).values())
    else:
        routes = [shop.steps_left(order)[1]]
    rows = (row for route in routes for own in route for row in own if natural_key(row.operation) == step[1])
    return list(dict.fromkeys(row.machine for row in rows))


def _duties(plan: Plan, counted_from: str, moved: Mapping[_Step, BookedOperation]) -> Iterator[BookedDuty]:
    counts: Counter[_Step] = Counter()
    for row in plan.duties:
        step = _step(row.order, row.operation)
        counts[step] += 1
        if step not in moved:
            who = row.worker, row.head
            yield BookedDuty(row.order, row.operation, counts[step], *who, counted_from, row.start, row.end)
