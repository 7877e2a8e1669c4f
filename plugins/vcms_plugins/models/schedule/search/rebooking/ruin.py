"""Chooses what a move takes off, and in which order it is booked again.

The chances were chosen together, by a regression over short runs on generated shops of 60 and 600 orders.
"""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import is_first_step, is_related, option_on, random_unit
from vcms_plugins.models.schedule.search.booking.choosing import LEAST_LOAN_WAIT
from vcms_plugins.models.schedule.search.booking.gaps import arrival
from vcms_plugins.models.schedule.search.booking.ledger import done_at, has_moved, operation_in, place_at
from vcms_plugins.models.schedule.search.rebooking.change import Change, clear_unit, put_in_line, take_off
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, exponential, uniform

_DRAWS = 12
"""So many are drawn in search of a late job, of an operation that has moved, or of one of the same family."""
_URGENT, _MOVED, _FEEDER = 0.85, 0.4, 0.5
"""These are the chances that a move is about a late job, a moved operation, or a job that feeds the late one."""
_OTHER_UNIT, _ANY_TIME = 0.2, 0.85
"""These are the chances that it aims at a random unit, and at any moment of the operation's wait and not its first."""
_RELATIVE, _RELATIVE_FOR_SETUPS = 0.02, 0.3
"""This is the chance that it aims at the end of an operation of the same family, and that where setups count."""
_MEAN_LENGTH = 2.0
"""The stretch of time that it clears is on average as long as so many usual operations."""
_OWN_TAIL, _ALL_TAILS, _RELATED_UNITS = 0.5, 0.35, 0.1
"""These are the chances that it also takes off its job's later steps, those of all jobs, and other units' work."""
_LONGEST_TAIL, _MOST_ON_A_UNIT, _MOST_RELATED_UNITS = 15, 12, 12
_SHAKEN, _BY_DUE_DATE = 0.2, 0.3
_LAST, _WHOLE_JOB = 0.2, 0.4
"""These are the chances that its operation is booked last and not first, and that its job's other steps go with it."""
_PUSHES, _MOST_KEEPING_UNITS = 0.15, 0.7
_HANDOVER_LENGTH = 0.2
"""In choosing a unit, a handover counts on average as this share of a usual operation."""
_WAITS_FOR_OWN, _BORROWS_FIRST = 0.05, 0.3
_FAR = 1e9
"""This is more hours than any schedule lasts."""


@kernel
def ruin(change: Change, prices: Prices) -> None:
    """Takes off an operation, and what stands where it might go."""
    floor, dice = change.floor, change.dice
    operation = _choose_operation(change, prices)
    slot = change.occupancy.slots[operation]
    unit = random_unit(floor, dice, operation) if chance(dice, _OTHER_UNIT) else slot.unit
    start = min(arrival(floor, change.occupancy, operation, unit), slot.start)
    if chance(dice, _ANY_TIME):
        start += uniform(dice) * (slot.start - start)
    change.not_before = 0.0
    if chance(dice, _RELATIVE_FOR_SETUPS if prices.counts_setups else _RELATIVE):
        change.not_before = _end_of_a_relative(change, operation, unit)
        start = change.not_before or start
    end = start + _MEAN_LENGTH * floor.usual_hours * exponential(dice)
    change.operation, change.job = operation, floor.operations[operation].job
    change.unit = unit if unit != slot.unit else NONE
    take_off(change, operation)
    if chance(dice, _OWN_TAIL):
        _take_off_tail(change, operation)
    clear_unit(change, unit, start, end, _MOST_ON_A_UNIT)
    if chance(dice, _RELATED_UNITS):
        _clear_related_units(change, unit, start, end)
    if chance(dice, _ALL_TAILS):
        for row in range(change.touched_count):
            _take_off_tail(change, change.touched[row])
    _draw_leanings(change)
    _draw_order(change, end - start)


@kernel
def _choose_operation(change: Change, prices: Prices) -> int:
    floor, occupancy, dice = change.floor, change.occupancy, change.dice
    operation = below(dice, len(floor.operations))
    if change.plans_again and chance(dice, _MOVED):
        for _ in range(_DRAWS):
            if not has_moved(floor, occupancy, operation):
                operation = below(dice, len(floor.operations))
    elif chance(dice, _URGENT):
        job = _urgent_job(change, prices)
        operation = between(dice, floor.jobs[job].first, floor.jobs[job].end)
        first, end = floor.first_predecessor[operation], floor.first_predecessor[operation + 1]
        if is_first_step(floor, operation) and first < end and chance(dice, _FEEDER):
            feeder = floor.operations[floor.predecessors[between(dice, first, end)]].job
            operation = between(dice, floor.jobs[feeder].first, floor.jobs[feeder].end)
    return operation


@kernel
def _urgent_job(change: Change, prices: Prices) -> int:
    """Draws a late job if it soon finds one, or for the makespan one that is done late."""
    floor, occupancy = change.floor, change.occupancy
    job = below(change.dice, len(floor.jobs))
    for _ in range(_DRAWS):
        other = below(change.dice, len(floor.jobs))
        if prices.counts_makespan:
            if done_at(floor, occupancy, other) > done_at(floor, occupancy, job):
                job = other
        elif done_at(floor, occupancy, other) > floor.due[other]:
            return other
    return job


@kernel
def _end_of_a_relative(change: Change, operation: int, unit: int) -> float:
    """Draws an operation on a unit whose setup this one could share, most likely a near one. It gives 0 for none."""
    floor, occupancy = change.floor, change.occupancy
    option = option_on(floor, operation, unit)
    place = place_at(occupancy, unit, occupancy.slots[operation].start)
    for draw in range(_DRAWS):
        other = operation_in(occupancy, unit, place + between(change.dice, -2 - draw, 2 + draw))
        if other != NONE and other != operation and is_related(floor, option, occupancy.slots[other].option):
            return float(occupancy.slots[other].end)
    return 0.0


@kernel
def _take_off_tail(change: Change, operation: int) -> None:
    steps = min(change.floor.operations[operation].steps_after, _LONGEST_TAIL)
    for later in range(operation + 1, operation + 1 + steps):
        take_off(change, later)


@kernel
def _clear_related_units(change: Change, unit: int, start: float, end: float) -> None:
    """Clears units that compete with this one for a head or, where it needs none, any others."""
    floor, dice = change.floor, change.dice
    kind = floor.units[unit].kind
    if floor.kinds.needs_head[kind]:
        head = floor.kinds.heads[between(dice, floor.kinds.first_head[kind], floor.kinds.first_head[kind + 1])]
        for _ in range(min(_MOST_RELATED_UNITS, floor.heads.first[head + 1] - floor.heads.first[head])):
            other = floor.heads.kinds[between(dice, floor.heads.first[head], floor.heads.first[head + 1])]
            if floor.first_unit[other] < floor.first_unit[other + 1]:
                other_unit = between(dice, floor.first_unit[other], floor.first_unit[other + 1])
                clear_unit(change, other_unit, start, end, _MOST_ON_A_UNIT)
    else:
        for _ in range(_MOST_RELATED_UNITS):
            clear_unit(change, below(dice, len(floor.units)), start, end, _MOST_ON_A_UNIT)


@kernel
def _draw_leanings(change: Change) -> None:
    dice, leanings, hours = change.dice, change.leanings, change.floor.usual_hours
    change.pushes = chance(dice, _PUSHES)
    change.keeps_units = uniform(dice) * _MOST_KEEPING_UNITS
    leanings.noise = hours * uniform(dice) ** 4  # mostly little, and now and then a whole operation
    leanings.busy = uniform(dice)
    leanings.handover = _HANDOVER_LENGTH * hours * exponential(dice)
    leanings.loan_wait = LEAST_LOAN_WAIT
    if chance(dice, _WAITS_FOR_OWN):
        leanings.loan_wait += hours * exponential(dice)
    elif chance(dice, _BORROWS_FIRST):
        leanings.loan_wait = -LEAST_LOAN_WAIT


@kernel
def _draw_order(change: Change, length: float) -> None:
    """Puts the move's operation first or last. The others keep their order, are shaken, or go by their due dates."""
    floor, dice = change.floor, change.dice
    spread = length * uniform(dice) if chance(dice, _SHAKEN) else 0.0
    is_by_due_date, hours_a_weight = chance(dice, _BY_DUE_DATE), floor.usual_hours * exponential(dice)
    is_last, is_whole_job = chance(dice, _LAST), chance(dice, _WHOLE_JOB)
    for row in range(change.touched_count - 1, -1, -1):
        operation = change.touched[row]
        mark, job = change.marks[operation], floor.operations[operation].job
        if is_by_due_date:
            mark.key = min(floor.due[job], mark.key + _FAR) - hours_a_weight * floor.jobs[job].weight
        else:
            mark.key += spread * uniform(dice)
        if operation == change.operation or (is_whole_job and job == change.job):
            mark.key = mark.key + length + floor.usual_hours if is_last else -_FAR
        put_in_line(change, operation)
