"""Books again what a move has taken off, and whatever must follow."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import ROUNDING, hours_between, is_related, option_on
from vcms_plugins.models.schedule.search.booking.choosing import choose_unit
from vcms_plugins.models.schedule.search.booking.gaps import arrival, book, book_as_before, is_due_for_booking
from vcms_plugins.models.schedule.search.booking.ledger import option_in, place_of
from vcms_plugins.models.schedule.search.hours import after_open_hours
from vcms_plugins.models.schedule.search.rebooking.change import Change, clear_unit, put_in_line, take_off
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices, cost_of
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance

_PUSHES, _MOST_PUSHED = 0.7, 3
"""Where the move's job pushes, each of its steps does so with this chance, and to no more than so many others."""
_OWN_RETURNS, _OTHER_RETURNS = 0.5, 0.9
"""These are the chances that a step of the move's job, or of another, tries the booking that the shop had for it."""


@kernel
def recreate(change: Change, prices: Prices, most_cost: float) -> bool:
    """Makes the schedule whole again, and tells whether that succeeded. It gives up once the cost is too high."""
    floor, occupancy = change.floor, change.occupancy
    while change.waiting_count > 0 or change.exposed_count > 0:
        if change.waiting_count == 0:
            if not _mend_setup(change):
                return False
            continue
        change.waiting_count -= 1
        operation = change.waiting[change.waiting_count]
        change.marks[operation].is_waiting = False
        if is_due_for_booking(floor, occupancy, operation):
            if not (_book_again(change, operation) and _let_successor_follow(change, operation)):
                return False
            if floor.operations[operation].steps_after == 0 and cost_of(prices, occupancy.figures) > most_cost:
                return False
    return True


@kernel
def _book_again(change: Change, operation: int) -> bool:
    floor, occupancy, dice = change.floor, change.occupancy, change.dice
    is_in_focus = floor.operations[operation].job == change.job
    may_return = change.plans_again and chance(dice, _OWN_RETURNS if is_in_focus else _OTHER_RETURNS)
    if may_return and book_as_before(floor, occupancy, operation):
        return True
    if operation == change.operation and change.unit != NONE:
        option, unit = option_on(floor, operation, change.unit), change.unit
    elif chance(dice, change.keeps_units):
        option, unit = change.old_slots[operation].option, change.old_slots[operation].unit
    else:
        option, unit = choose_unit(floor, occupancy, change.leanings, operation)
    if is_in_focus and change.pushes and operation != change.operation and chance(dice, _PUSHES):
        _push_aside(change, operation, option, unit)
    not_before = change.not_before if operation == change.operation else 0.0
    return book(floor, occupancy, operation, option, unit, not_before, change.leanings.loan_wait)


@kernel
def _push_aside(change: Change, operation: int, option: int, unit: int) -> None:
    """Takes off what keeps an operation from starting on a unit as soon as it arrives."""
    floor = change.floor
    start = arrival(floor, change.occupancy, operation, unit)
    hours = floor.options[option].setup + floor.options[option].run
    end = after_open_hours(floor.calendars, floor.units[unit].calendar, start, hours)
    clear_unit(change, unit, start, end, _MOST_PUSHED)
    for row in range(change.touched_count):
        other = change.touched[row]
        if other != operation and change.occupancy.slots[other].unit == NONE:
            put_in_line(change, other)


@kernel
def _let_successor_follow(change: Change, operation: int) -> bool:
    """Has an operation's successor booked again if it is off, would now start too early, or might start earlier."""
    floor, slots = change.floor, change.occupancy.slots
    successor = floor.successor[operation]
    if successor == NONE:
        return True
    slot, following = slots[operation], slots[successor]
    if following.unit != NONE:
        arrives = slot.end + hours_between(floor, operation, slot.option, slot.unit, following.unit)
        is_too_early = following.start < arrives - ROUNDING
        might_gain = slot.end < change.old_slots[operation].end - ROUNDING and following.start > arrives + ROUNDING
        if not (is_too_early or might_gain):
            return True
        if not take_off(change, successor):
            return not is_too_early
    put_in_line(change, successor)
    return True


@kernel
def _mend_setup(change: Change) -> bool:
    """Has an operation booked again if it has lost the neighbour whose setup it shared."""
    occupancy = change.occupancy
    change.exposed_count -= 1
    operation = change.exposed[change.exposed_count]
    slot = occupancy.slots[operation]
    if slot.unit == NONE or not slot.relies_on_family:
        return True
    if is_related(change.floor, slot.option, option_in(occupancy, slot.unit, place_of(occupancy, operation) - 1)):
        return True
    if not take_off(change, operation):
        return False
    put_in_line(change, operation)
    return True
