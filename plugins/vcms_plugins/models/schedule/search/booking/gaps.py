"""Finds the first gap in which an operation can be done, and books it there."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import (
    ROUNDING,
    FloorArrays,
    hours_between,
    is_related,
    machine_hours,
    option_on,
    setup_after,
)
from vcms_plugins.models.schedule.search.booking.ledger import enter, operation_in, option_in, place_at
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.models.schedule.search.booking.people import add_duty, discard_duties, find_duties, stretch_at
from vcms_plugins.models.schedule.search.hours import after_open_hours, next_open
from vcms_plugins.numerics.kernels.compiling import kernel

FORGIVEN_HOURS = 1e-5
"""A booking that another program made may lack so many hours. The scorer forgives ten times as much."""


@kernel
def is_due_for_booking(floor: FloorArrays, occupancy: Occupancy, operation: int) -> bool:
    """Tells whether all that comes directly before an operation is booked."""
    for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
        if occupancy.slots[floor.predecessors[row]].unit == NONE:
            return False
    return True


@kernel
def arrival(floor: FloorArrays, occupancy: Occupancy, operation: int, unit: int) -> float:
    """Gives the moment from which an operation may start on a unit. All that comes directly before it is booked."""
    time = float(floor.earliest[operation])
    for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
        before = floor.predecessors[row]
        slot = occupancy.slots[before]
        time = max(time, slot.end + hours_between(floor, before, slot.option, slot.unit, unit))
    return time


@kernel
def _gap_before(floor: FloorArrays, occupancy: Occupancy, option: int, unit: int, place: int) -> tuple[float, float]:
    """Gives the start and the end of the gap before a place. It is empty if the option would spoil a shared setup."""
    before, after = operation_in(occupancy, unit, place - 1), operation_in(occupancy, unit, place)
    start = -math.inf if before == NONE else occupancy.slots[before].end
    if after == NONE:
        return start, math.inf
    following = occupancy.slots[after]
    if following.relies_on_family and not is_related(floor, following.option, option):
        shares_setup = is_related(floor, following.option, option_in(occupancy, unit, place - 1))
        if shares_setup:
            return start, -math.inf
    return start, following.start


@kernel
def first_gap(
    floor: FloorArrays, occupancy: Occupancy, option: int, unit: int, time: float, place: int
) -> tuple[int, float, float]:
    """Gives the first place, from this one on, before which a unit has the hours for an option, whoever is there.

    With it come the start and the end, which are infinite if they lie beyond the horizon.
    """
    calendar = floor.units[unit].calendar
    least_hours = floor.options[option].run - ROUNDING
    last_place = occupancy.first_place[unit] + occupancy.lengths[unit]
    while True:
        while place < last_place and occupancy.slots[occupancy.sequence[place]].start - time < least_hours:
            time = max(time, occupancy.ends[place])
            place += 1
        opens, closes = _gap_before(floor, occupancy, option, unit, place)
        time = max(time, opens)
        hours = machine_hours(floor, option, setup_after(floor, option, option_in(occupancy, unit, place - 1)))
        if time + hours <= closes + ROUNDING:
            start, open_until = next_open(floor.calendars, calendar, time)
            end = start + hours
            if end > open_until:
                end = after_open_hours(floor.calendars, calendar, start, hours)
            if end <= closes + ROUNDING:
                return place, start, end
        time = max(time, occupancy.ends[place])
        place += 1


@kernel
def book(
    floor: FloorArrays, occupancy: Occupancy, operation: int, option: int, unit: int, time: float, loan_wait: float
) -> bool:
    """Books an operation on a unit as soon as it can be done from a time on, and tells whether there was such a gap.

    It starts when somebody comes to it, except that one that has started keeps its start if its unit allows that.
    """
    time = max(time, arrival(floor, occupancy, operation, unit))
    place = place_at(occupancy, unit, time)
    calendar, booked = floor.units[unit].calendar, floor.booked[operation]
    while True:
        place, start, end = first_gap(floor, occupancy, option, unit, time, place)
        if end == math.inf:
            return False
        opens, closes = _gap_before(floor, occupancy, option, unit, place)
        keeps_start = booked.has_started and max(time, opens) <= booked.start + FORGIVEN_HOURS
        setup = setup_after(floor, option, option_in(occupancy, unit, place - 1))
        labour = setup + floor.options[option].labour
        duty = NONE
        is_attended = floor.kinds.needs_head[floor.units[unit].kind] and labour > ROUNDING
        if is_attended:
            duty, end_of_labour = find_duties(floor, occupancy, unit, start, labour, closes, loan_wait)
            if duty != NONE and occupancy.duties[duty].start > start:
                start = occupancy.duties[duty].start
                end = after_open_hours(floor.calendars, calendar, start, machine_hours(floor, option, setup))
            end = max(end, end_of_labour)
        if end < math.inf and end <= closes + ROUNDING:
            _fill_slot(floor, occupancy, operation, option, unit, setup, duty)
            slot = occupancy.slots[operation]
            slot.start, slot.end = (max(time, opens) if keeps_start else start), end
            enter(floor, occupancy, operation)
            return True
        discard_duties(occupancy, duty)
        if closes == math.inf:
            return False
        time = max(time, occupancy.ends[place])
        place += 1


@kernel
def _fill_slot(
    floor: FloorArrays, occupancy: Occupancy, operation: int, option: int, unit: int, setup: float, duty: int
) -> None:
    slot = occupancy.slots[operation]
    slot.unit, slot.option, slot.duty = unit, option, duty
    slot.relies_on_family = setup < floor.options[option].setup


@kernel
def book_as_before(floor: FloorArrays, occupancy: Occupancy, operation: int) -> bool:
    """Books an operation and its duties as the shop had them, and tells whether all rules still allow that."""
    booked = floor.booked[operation]
    unit = booked.unit
    if unit == NONE or booked.start < arrival(floor, occupancy, operation, unit) - FORGIVEN_HOURS:
        return False
    option = option_on(floor, operation, unit)
    place = place_at(occupancy, unit, booked.end - ROUNDING)
    opens, closes = _gap_before(floor, occupancy, option, unit, place)
    if opens > booked.start + FORGIVEN_HOURS or closes < booked.end - FORGIVEN_HOURS:
        return False
    setup = setup_after(floor, option, option_in(occupancy, unit, place - 1))
    hours = setup + floor.options[option].run - FORGIVEN_HOURS
    if hours > 0 and after_open_hours(floor.calendars, floor.units[unit].calendar, booked.start, hours) > booked.end:
        return False
    duty = NONE
    labour = setup + floor.options[option].labour - FORGIVEN_HOURS
    if floor.kinds.needs_head[floor.units[unit].kind] and labour > 0:
        duty = _duties_as_before(floor, occupancy, operation, labour)
        if duty == NONE:
            return False
    _fill_slot(floor, occupancy, operation, option, unit, setup, duty)
    occupancy.slots[operation].start, occupancy.slots[operation].end = booked.start, booked.end
    enter(floor, occupancy, operation)
    return True


@kernel
def _duties_as_before(floor: FloorArrays, occupancy: Occupancy, operation: int, hours: float) -> int:
    """Gives the chain of an operation's booked duties, or NONE if their heads are no longer free for so many hours."""
    first = last = NONE
    for row in range(floor.first_booked_duty[operation], floor.first_booked_duty[operation + 1]):
        duty = floor.booked_duties[row]
        stretch = stretch_at(occupancy, duty.head, (duty.start + duty.end) / 2)
        start, end = max(duty.start, occupancy.free_from[stretch]), min(duty.end, occupancy.free_until[stretch])
        if start < end and occupancy.duty_room[duty.head] > 0 and occupancy.spare_duty[0] != NONE:
            hours -= end - start
            last = add_duty(occupancy, last, duty.head, start, end)
            if first == NONE:
                first = last
    if hours > 0:
        discard_duties(occupancy, first)
        return NONE
    return first
