"""Chooses what a move takes off, and in which order it is booked again."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import is_first_step
from vcms_plugins.models.schedule.search.booking.choosing import LEAST_LOAN_WAIT
from vcms_plugins.models.schedule.search.booking.gaps import arrival
from vcms_plugins.models.schedule.search.booking.ledger import done_at, has_moved
from vcms_plugins.models.schedule.search.rebooking.change import Change, clear_unit, put_in_line, take_off
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, exponential, uniform

_DRAWS = 12
"""So many jobs are drawn in search of one that is late, or so many operations in search of one that has moved."""
_LONGEST_TAIL = 15
"""No more steps of a job than this are taken off at once. The others follow only if they must."""
_MOST_ON_A_UNIT = 12
_MOST_RELATED_UNITS = 12


@kernel
def ruin(change: Change, prices: Prices) -> None:
    """Takes off an operation, the rest of its job, and what stands where it might go."""
    floor, dice = change.floor, change.dice
    operation = _choose_operation(change, prices)
    slot = change.occupancy.slots[operation]
    unit = _random_unit(change, operation) if chance(dice, change.tuning[1]) else slot.unit
    time = min(arrival(floor, change.occupancy, operation, unit), slot.start)
    if chance(dice, change.tuning[2]):
        time += uniform(dice) * (slot.start - time)
    end = time + change.tuning[3] * floor.usual_hours * exponential(dice)
    change.operation, change.job = operation, floor.operations[operation].job
    change.unit = unit if unit != slot.unit else NONE
    _draw_leanings(change)
    take_off(change, operation)
    if chance(dice, change.tuning[4]):
        _take_off_tail(change, operation)
    clear_unit(change, unit, time, end, _MOST_ON_A_UNIT)
    if chance(dice, change.tuning[5]):
        _clear_related_units(change, unit, time, end)
    if chance(dice, change.tuning[6]):
        for row in range(change.touched_count):
            _take_off_tail(change, change.touched[row])
    _draw_order(change, time, end)


@kernel
def _choose_operation(change: Change, prices: Prices) -> int:
    floor, occupancy, dice = change.floor, change.occupancy, change.dice
    operation = below(dice, len(floor.operations))
    if chance(dice, change.tuning[0]):
        job = _urgent_job(change, prices)
        operation = between(dice, floor.jobs[job].first, floor.jobs[job].end)
        first, end = floor.first_predecessor[operation], floor.first_predecessor[operation + 1]
        if is_first_step(floor, operation) and first < end and chance(dice, 0.5):
            feeder = floor.operations[floor.predecessors[between(dice, first, end)]].job
            operation = between(dice, floor.jobs[feeder].first, floor.jobs[feeder].end)
    elif change.keeps_bookings > 0:
        for _ in range(_DRAWS):
            if not has_moved(floor, occupancy, operation):
                operation = below(dice, len(floor.operations))
    return operation


@kernel
def _urgent_job(change: Change, prices: Prices) -> int:
    """Draws a late job if it soon finds one, or for the makespan one that is done late."""
    floor, occupancy = change.floor, change.occupancy
    job = below(change.dice, len(floor.jobs))
    for _ in range(_DRAWS):
        other = below(change.dice, len(floor.jobs))
        if prices.needs_makespan:
            if done_at(floor, occupancy, other) > done_at(floor, occupancy, job):
                job = other
        elif done_at(floor, occupancy, other) > floor.due[other]:
            return other
    return job


@kernel
def _random_unit(change: Change, operation: int) -> int:
    floor = change.floor
    kind = floor.options[between(change.dice, floor.operations[operation].first, floor.operations[operation].end)].kind
    return between(change.dice, floor.first_unit[kind], floor.first_unit[kind + 1])


@kernel
def _draw_leanings(change: Change) -> None:
    dice, leanings, hours = change.dice, change.leanings, change.floor.usual_hours
    change.pushes = chance(dice, change.tuning[7])
    change.keeps_units = uniform(dice) * change.tuning[8]
    leanings.noise = hours * uniform(dice) ** 4
    leanings.busy = uniform(dice)
    leanings.handover = hours * exponential(dice) * change.tuning[9]
    leanings.loan_wait = LEAST_LOAN_WAIT
    if chance(dice, change.tuning[10]):
        leanings.loan_wait += hours * exponential(dice)
    elif chance(dice, change.tuning[11]):
        leanings.loan_wait = -LEAST_LOAN_WAIT


@kernel
def _take_off_tail(change: Change, operation: int) -> None:
    steps = min(change.floor.operations[operation].steps_after, _LONGEST_TAIL)
    for later in range(operation + 1, operation + 1 + steps):
        take_off(change, later)


@kernel
def _clear_related_units(change: Change, unit: int, start: float, end: float) -> None:
    """Clears the units that compete with this one for a head or, where it needs none, some others."""
    floor, dice = change.floor, change.dice
    kind = floor.units[unit].kind
    if floor.kinds.needs_head[kind]:
        head = floor.kinds.heads[between(dice, floor.kinds.first_head[kind], floor.kinds.first_head[kind + 1])]
        for _ in range(min(_MOST_RELATED_UNITS, floor.heads.first[head + 1] - floor.heads.first[head]) * 2):
            other = floor.heads.kinds[between(dice, floor.heads.first[head], floor.heads.first[head + 1])]
            if floor.first_unit[other] < floor.first_unit[other + 1]:
                other_unit = between(dice, floor.first_unit[other], floor.first_unit[other + 1])
                clear_unit(change, other_unit, start, end, _MOST_ON_A_UNIT)
    elif len(floor.units) <= _MOST_RELATED_UNITS:
        for other_unit in range(len(floor.units)):
            clear_unit(change, other_unit, start, end, _MOST_ON_A_UNIT)
    else:
        for _ in range(_MOST_RELATED_UNITS):
            clear_unit(change, below(dice, len(floor.units)), start, end, _MOST_ON_A_UNIT)


@kernel
def _draw_order(change: Change, start: float, end: float) -> None:
    """Puts the move's job first or last, or shakes the order. Otherwise the operations keep the order that they had."""
    floor, dice = change.floor, change.dice
    spread = (end - start) * uniform(dice) if chance(dice, change.tuning[12]) else 0.0
    is_last = chance(dice, change.tuning[13])
    is_whole_job = chance(dice, change.tuning[14])
    for row in range(change.touched_count):
        operation = change.touched[row]
        mark = change.marks[operation]
        mark.key += spread * uniform(dice)
        if operation == change.operation or (is_whole_job and floor.operations[operation].job == change.job):
            mark.key = mark.key + (end - start) + floor.usual_hours if is_last else -1.0
    for row in range(change.touched_count - 1, -1, -1):
        put_in_line(change, change.touched[row])
