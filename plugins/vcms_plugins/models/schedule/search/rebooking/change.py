"""One move in progress: the operations that it has taken off, those that wait to be booked, and how to undo it."""

import numpy as np

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.choosing import LEAST_LOAN_WAIT, Leanings
from vcms_plugins.models.schedule.search.booking.ledger import enter, operation_in, place_at, strike_out
from vcms_plugins.models.schedule.search.booking.occupancy import FIGURES, Occupancy, Slot
from vcms_plugins.models.schedule.search.booking.people import discard_duties
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice

MOST_STEPS = 600
"""A move that would take off more operations than this, counting each time, is given up."""


class _Mark(Row):
    """This is what a move knows of one operation."""

    is_touched: bool
    is_waiting: bool
    key: float
    """Of the operations that wait, the one with the least key is booked first."""


class Change(Bundle):
    """This is a thread's schedule, with the move that it is trying."""

    floor: FloorArrays
    occupancy: Occupancy
    dice: Dice
    leanings: Leanings
    marks: Table
    old_slots: Table
    """The slot that each touched operation had before the move."""
    old_figures: Floats
    touched: Ints
    touched_count: int
    waiting: Ints
    """The operations that wait to be booked, with the least key last."""
    waiting_count: int
    exposed: Ints
    """Operations whose setup may have grown, since the one before them on their unit was taken off."""
    exposed_count: int
    steps: int
    job: int
    """The job that the move is about."""
    operation: int
    unit: int
    """The unit that the operation is to have, or NONE."""
    not_before: float
    """The operation is booked no sooner than this, so that it can wait for one of its family."""
    pushes: bool
    """Whether the job's operations push others out of their way."""
    keeps_units: float
    """The chance that an operation returns to its unit."""
    plans_again: bool
    """Whether the shop has a schedule that it has been working to."""


def new_change(floor: FloorArrays, occupancy: Occupancy, dice: Dice) -> Change:
    """Gives a change that will work on this occupancy."""
    count = len(floor.operations)
    return Change(
        floor=floor,
        occupancy=occupancy,
        dice=dice,
        leanings=Leanings(dice=dice, noise=0.0, handover=0.0, loan_wait=LEAST_LOAN_WAIT, busy=0.0),
        marks=_Mark.table(count),
        old_slots=Slot.table(count),
        old_figures=np.zeros(FIGURES),
        **{name: np.zeros(MOST_STEPS, np.int64) for name in ("touched", "waiting", "exposed")},
        **dict.fromkeys(("touched_count", "waiting_count", "exposed_count", "steps", "job", "operation", "unit"), 0),
        not_before=0.0,
        pushes=False,
        keeps_units=0.0,
        plans_again=bool((floor.booked["unit"] != NONE).any()),
    )


@kernel
def take_off(change: Change, operation: int) -> bool:
    """Takes an operation off, and tells whether it is off now. It is not put among those that wait."""
    occupancy, mark = change.occupancy, change.marks[operation]
    slot = occupancy.slots[operation]
    if slot.unit == NONE:
        return True
    if change.floor.booked[operation].is_held or change.steps == MOST_STEPS:
        return False
    change.steps += 1
    was_touched = mark.is_touched
    if not was_touched:
        mark.is_touched, mark.key = True, slot.start
        change.old_slots[operation] = slot
        change.touched[change.touched_count] = operation
        change.touched_count += 1
    following = strike_out(change.floor, occupancy, operation)
    if was_touched:
        discard_duties(occupancy, slot.duty)
    if following != NONE and occupancy.slots[following].relies_on_family:
        change.exposed[change.exposed_count] = following
        change.exposed_count += 1
    return True


@kernel
def clear_unit(change: Change, unit: int, start: float, end: float, most: int) -> None:
    """Takes off what a unit does between two moments, but no more than so many operations."""
    occupancy = change.occupancy
    place = place_at(occupancy, unit, start)
    for _ in range(most):
        operation = operation_in(occupancy, unit, place)
        if operation == NONE or occupancy.slots[operation].start >= end:
            return
        if not take_off(change, operation):
            place += 1


@kernel
def put_in_line(change: Change, operation: int) -> None:
    """Has an operation that is off wait to be booked, at the place that its key gives it."""
    mark = change.marks[operation]
    if mark.is_waiting:
        return
    mark.is_waiting = True
    place = change.waiting_count
    while place > 0 and change.marks[change.waiting[place - 1]].key < mark.key:
        change.waiting[place] = change.waiting[place - 1]
        place -= 1
    change.waiting[place] = operation
    change.waiting_count += 1


@kernel
def keep(change: Change) -> None:
    """Makes the move final."""
    for row in range(change.touched_count):
        discard_duties(change.occupancy, change.old_slots[change.touched[row]].duty)
    _forget(change)


@kernel
def undo(change: Change) -> None:
    """Puts every operation back where it was before the move."""
    floor, occupancy = change.floor, change.occupancy
    for row in range(change.touched_count):
        operation = change.touched[row]
        if occupancy.slots[operation].unit != NONE:
            strike_out(floor, occupancy, operation)
            discard_duties(occupancy, occupancy.slots[operation].duty)
    for row in range(change.touched_count):
        operation = change.touched[row]
        occupancy.slots[operation] = change.old_slots[operation]
        enter(floor, occupancy, operation)
    for figure in range(FIGURES):
        occupancy.figures[figure] = change.old_figures[figure]
    _forget(change)


@kernel
def _forget(change: Change) -> None:
    for row in range(change.touched_count):
        mark = change.marks[change.touched[row]]
        mark.is_touched = mark.is_waiting = False
    change.touched_count = change.waiting_count = change.exposed_count = change.steps = 0
