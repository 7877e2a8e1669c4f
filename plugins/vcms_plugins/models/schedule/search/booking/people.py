"""Finds heads for an operation's labour, and keeps each head's free stretches."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import ROUNDING, FloorArrays
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.models.schedule.search.hours import first_above, next_open
from vcms_plugins.numerics.kernels.compiling import kernel

_SHORTEST_DUTY = 0.1
"""Nobody is sent to a machine for fewer hours than this, unless they finish its labour."""
_STAYING_BONUS = 1e-4
"""Of heads that are free at the same moment, the one who can stay longest is better by up to so many hours."""


@kernel
def is_loan(floor: FloorArrays, head: int, unit: int) -> bool:
    """Tells whether a duty on a unit takes a head from its home cell to another."""
    home, cell = floor.home[head], floor.units[unit].cell
    return bool(home != cell and home != NONE and cell != NONE)


@kernel
def stretch_at(occupancy: Occupancy, head: int, time: float) -> int:
    """Gives a head's first free stretch that is not over at a time."""
    first = occupancy.first_stretch[head]
    return first_above(occupancy.free_until, first, first + occupancy.stretch_counts[head], time)


@kernel
def find_duties(
    floor: FloorArrays, occupancy: Occupancy, unit: int, time: float, hours: float, limit: float, loan_wait: float
) -> tuple[int, float]:
    """Gives the first of a chain of duties that do so many hours from a time on, and the end of the last.

    It gives NONE if they cannot end by the limit. A unit waits up to `loan_wait` hours for somebody of its own cell.
    The duties do not yet take their heads' time.
    """
    first = last = NONE
    closes = -math.inf
    while hours > ROUNDING:
        if time >= closes - ROUNDING:
            time, closes = next_open(floor.calendars, floor.units[unit].calendar, time)
        head, start, end = NONE, time, time
        if time < math.inf and time + hours <= limit + ROUNDING:
            head, start, end = _next_head(floor, occupancy, unit, time, min(hours, closes - time), loan_wait)
        if head == NONE or start + hours > limit + ROUNDING or occupancy.spare_duty[0] == NONE:
            discard_duties(occupancy, first)
            return NONE, math.inf
        time = start
        if start < closes - ROUNDING:
            time = min(end, closes, start + hours)
            hours -= time - start
            last = add_duty(occupancy, last, head, start, time)
            if first == NONE:
                first = last
            if time == start:  # what is left is too little to show in so large a number
                break
    return first, time


@kernel
def _next_head(
    floor: FloorArrays, occupancy: Occupancy, unit: int, time: float, hours: float, loan_wait: float
) -> tuple[int, float, float]:
    """Gives the skilled head who can come soonest for up to so many hours, with the stretch for which it is free."""
    kind = floor.units[unit].kind
    shortest = min(hours, _SHORTEST_DUTY) - ROUNDING
    chosen, chosen_start, chosen_end, least = NONE, math.inf, math.inf, math.inf
    for row in range(floor.kinds.first_head[kind], floor.kinds.first_head[kind + 1]):
        head = floor.kinds.heads[row]
        delay = loan_wait if is_loan(floor, head, unit) else 0.0
        if occupancy.duty_room[head] == 0 or time + delay - _STAYING_BONUS >= least:
            continue
        stretch = stretch_at(occupancy, head, time + max(shortest, ROUNDING))
        while occupancy.free_until[stretch] - occupancy.free_from[stretch] < shortest:
            stretch += 1
        start, end = max(time, occupancy.free_from[stretch]), occupancy.free_until[stretch]
        if start < math.inf:
            merit = start + delay - _STAYING_BONUS * min(1.0, (end - start) / hours)
            if merit < least:
                chosen, chosen_start, chosen_end, least = head, start, end, merit
    return chosen, chosen_start, chosen_end


@kernel
def add_duty(occupancy: Occupancy, last: int, head: int, start: float, end: float) -> int:
    """Chains a new duty to the last one, or to NONE, and gives it. There must be room for it."""
    duty = int(occupancy.spare_duty[0])
    row = occupancy.duties[duty]
    occupancy.spare_duty[0] = row.next
    occupancy.duty_room[head] -= 1
    row.head, row.start, row.end, row.next = head, start, end, NONE
    if last != NONE:
        occupancy.duties[last].next = duty
    return duty


@kernel
def discard_duties(occupancy: Occupancy, duty: int) -> None:
    """Makes a chain of duties spare. They must not hold their heads' time."""
    while duty != NONE:
        row = occupancy.duties[duty]
        following = row.next
        occupancy.duty_room[row.head] += 1
        row.next = occupancy.spare_duty[0]
        occupancy.spare_duty[0] = duty
        duty = following


@kernel
def take_time(occupancy: Occupancy, head: int, start: float, end: float) -> None:
    """Cuts a duty out of the free stretch of a head in which it lies."""
    if end <= start:
        return
    stretch = stretch_at(occupancy, head, start)
    free_from, free_until = occupancy.free_from[stretch], occupancy.free_until[stretch]
    if free_from < start:
        occupancy.free_until[stretch] = start
        if end < free_until:
            _insert_stretch(occupancy, head, stretch + 1, end, free_until)
    elif end < free_until:
        occupancy.free_from[stretch] = end
    else:
        _remove_stretch(occupancy, head, stretch)


@kernel
def give_time_back(occupancy: Occupancy, head: int, start: float, end: float) -> None:
    """Makes a head free for the time of a duty, and joins that to the stretches which it touches."""
    if end <= start:
        return
    after = stretch_at(occupancy, head, start)
    joins_before = after > occupancy.first_stretch[head] and occupancy.free_until[after - 1] == start
    joins_after = occupancy.free_from[after] == end
    if joins_before and joins_after:
        occupancy.free_until[after - 1] = occupancy.free_until[after]
        _remove_stretch(occupancy, head, after)
    elif joins_before:
        occupancy.free_until[after - 1] = end
    elif joins_after:
        occupancy.free_from[after] = start
    else:
        _insert_stretch(occupancy, head, after, start, end)


@kernel
def _insert_stretch(occupancy: Occupancy, head: int, stretch: int, start: float, end: float) -> None:
    for place in range(occupancy.first_stretch[head] + occupancy.stretch_counts[head], stretch, -1):
        occupancy.free_from[place] = occupancy.free_from[place - 1]
        occupancy.free_until[place] = occupancy.free_until[place - 1]
    occupancy.free_from[stretch], occupancy.free_until[stretch] = start, end
    occupancy.stretch_counts[head] += 1


@kernel
def _remove_stretch(occupancy: Occupancy, head: int, stretch: int) -> None:
    for place in range(stretch, occupancy.first_stretch[head] + occupancy.stretch_counts[head]):
        occupancy.free_from[place] = occupancy.free_from[place + 1]
        occupancy.free_until[place] = occupancy.free_until[place + 1]
    occupancy.stretch_counts[head] -= 1
