"""Enters an operation's slot in the occupancy, or strikes it out, and keeps the figures in step."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import (
    FloorArrays,
    is_first_step,
    is_handover,
    is_last_step,
    setup_after,
)
from vcms_plugins.models.schedule.search.booking.occupancy import (
    HANDOVERS,
    LATENESS,
    LEAD_TIME,
    LOANS,
    MAKESPAN,
    MOVED,
    PRESSED,
    SETUPS,
    Occupancy,
)
from vcms_plugins.models.schedule.search.booking.people import give_time_back, is_loan, take_time
from vcms_plugins.models.schedule.search.hours import first_above
from vcms_plugins.numerics.kernels.compiling import entry, kernel

_UNMOVED_HOURS = 1e-4
"""An operation that starts within so many hours of its booking has not moved."""


@kernel
def place_at(occupancy: Occupancy, unit: int, time: float) -> int:
    """Gives the place in the sequence of a unit's first operation that ends after a time, or the place after all."""
    first = occupancy.first_place[unit]
    return first_above(occupancy.ends, first, first + occupancy.lengths[unit], time)


@kernel
def place_of(occupancy: Occupancy, operation: int) -> int:
    """Gives the place in the sequence of an operation that is booked on a unit of the shop."""
    slot = occupancy.slots[operation]
    return place_at(occupancy, slot.unit, slot.end) - 1


@kernel
def operation_in(occupancy: Occupancy, unit: int, place: int) -> int:
    """Gives a unit's operation at a place of the sequence, or NONE before its first and after its last."""
    first = occupancy.first_place[unit]
    return int(occupancy.sequence[place]) if first <= place < first + occupancy.lengths[unit] else NONE


@kernel
def option_in(occupancy: Occupancy, unit: int, place: int) -> int:
    """Gives the option of a unit's operation at a place of the sequence, or NONE."""
    operation = operation_in(occupancy, unit, place)
    return NONE if operation == NONE else int(occupancy.slots[operation].option)


@kernel
def enter(floor: FloorArrays, occupancy: Occupancy, operation: int) -> None:
    """Books an operation as its slot says. Its unit and its heads must be free then."""
    slot = occupancy.slots[operation]
    unit = slot.unit
    place = NONE
    if not floor.units[unit].is_outside:
        place = place_at(occupancy, unit, slot.end)
        for later in range(occupancy.first_place[unit] + occupancy.lengths[unit], place, -1):
            occupancy.sequence[later] = occupancy.sequence[later - 1]
            occupancy.ends[later] = occupancy.ends[later - 1]
        occupancy.sequence[place], occupancy.ends[place] = operation, slot.end
        occupancy.lengths[unit] += 1
    slot.loans = 0.0
    duty = slot.duty
    while duty != NONE:
        row = occupancy.duties[duty]
        take_time(occupancy, row.head, row.start, row.end)
        if is_loan(floor, row.head, unit):
            slot.loans += row.end - row.start
        duty = row.next
    _count_own(floor, occupancy, operation, place, 1.0)
    _count_following(floor, occupancy, operation, place, 1.0)


@kernel
def strike_out(floor: FloorArrays, occupancy: Occupancy, operation: int) -> int:
    """Frees an operation's unit and heads, and gives the next operation on the unit, or NONE. Its duties are kept."""
    slot = occupancy.slots[operation]
    unit = slot.unit
    place = NONE if floor.units[unit].is_outside else place_of(occupancy, operation)
    _count_own(floor, occupancy, operation, place, -1.0)
    _count_following(floor, occupancy, operation, place, -1.0)
    if place != NONE:
        occupancy.lengths[unit] -= 1
        for later in range(place, occupancy.first_place[unit] + occupancy.lengths[unit]):
            occupancy.sequence[later] = occupancy.sequence[later + 1]
            occupancy.ends[later] = occupancy.ends[later + 1]
    duty = slot.duty
    while duty != NONE:
        row = occupancy.duties[duty]
        give_time_back(occupancy, row.head, row.start, row.end)
        duty = row.next
    slot.unit = NONE
    return operation_in(occupancy, unit, place)


@kernel
def done_at(floor: FloorArrays, occupancy: Occupancy, job: int) -> float:
    """Gives the moment at which a job is done. Its last step must be booked."""
    slot = occupancy.slots[floor.jobs[job].end - 1]
    return float(slot.end + floor.options[slot.option].wait)


@kernel
def has_moved(floor: FloorArrays, occupancy: Occupancy, operation: int) -> bool:
    """Tells whether an operation of the schedule that the shop has been working to now stands elsewhere."""
    slot, booked = occupancy.slots[operation], floor.booked[operation]
    return bool(booked.unit != NONE and (slot.unit != booked.unit or abs(slot.start - booked.start) > _UNMOVED_HOURS))


@kernel
def _count_own(floor: FloorArrays, occupancy: Occupancy, operation: int, place: int, sign: float) -> None:
    """Adds to the figures, or takes from them, what an operation causes with those before it."""
    slot, figures = occupancy.slots[operation], occupancy.figures
    figures[SETUPS] += sign * setup_after(floor, slot.option, option_in(occupancy, slot.unit, place - 1))
    figures[LOANS] += sign * slot.loans
    if has_moved(floor, occupancy, operation):
        figures[MOVED] += sign
    if not is_first_step(floor, operation):
        _count_transfer(floor, occupancy, operation - 1, sign)
    if is_last_step(floor, operation):
        job = floor.operations[operation].job
        done = done_at(floor, occupancy, job)
        hours_late = max(0.0, done - floor.due[job])
        figures[LATENESS] += sign * floor.jobs[job].weight * hours_late
        figures[PRESSED] += sign * occupancy.pressure[job] * hours_late
        figures[LEAD_TIME] += sign * (done - floor.jobs[job].release) / len(floor.jobs)


@kernel
def _count_following(floor: FloorArrays, occupancy: Occupancy, operation: int, place: int, sign: float) -> None:
    """Adds to the figures, or takes from them, what an operation changes for the next on its unit and in its job."""
    slot = occupancy.slots[operation]
    following = NONE if place == NONE else option_in(occupancy, slot.unit, place + 1)
    if following != NONE:
        without = setup_after(floor, following, option_in(occupancy, slot.unit, place - 1))
        occupancy.figures[SETUPS] += sign * (setup_after(floor, following, slot.option) - without)
    if not is_last_step(floor, operation):
        _count_transfer(floor, occupancy, operation, sign)


@kernel
def _count_transfer(floor: FloorArrays, occupancy: Occupancy, operation: int, sign: float) -> None:
    unit, next_unit = occupancy.slots[operation].unit, occupancy.slots[operation + 1].unit
    if unit != NONE and next_unit != NONE and is_handover(floor, unit, next_unit):
        occupancy.figures[HANDOVERS] += sign


@kernel
def count_makespan(floor: FloorArrays, occupancy: Occupancy) -> None:
    """Sets the makespan of a whole schedule."""
    makespan = 0.0
    for job in range(len(floor.jobs)):
        makespan = max(makespan, done_at(floor, occupancy, job))
    occupancy.figures[MAKESPAN] = makespan


@entry
def count_afresh(floor: FloorArrays, occupancy: Occupancy) -> None:
    """Works out all figures of a whole schedule, free of the rounding that adding and taking away has left."""
    for figure in range(len(occupancy.figures)):
        occupancy.figures[figure] = 0.0
    for operation in range(len(occupancy.slots)):
        is_outside = floor.units[occupancy.slots[operation].unit].is_outside
        _count_own(floor, occupancy, operation, NONE if is_outside else place_of(occupancy, operation), 1.0)
    count_makespan(floor, occupancy)
