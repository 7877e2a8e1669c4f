"""Chooses the unit on which an operation is booked."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import FloorArrays, is_first_step, is_handover, is_last_step
from vcms_plugins.models.schedule.search.booking.gaps import arrival, first_gap
from vcms_plugins.models.schedule.search.booking.ledger import place_at
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.numerics.kernels.bundle import Bundle
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, uniform

LEAST_LOAN_WAIT = 1e-3
"""With this, a head is lent only if nobody of the unit's own cell is free at the same moment."""


class Leanings(Bundle):
    """These say how far a choice may depart from the earliest end. Each is in hours."""

    dice: Dice
    noise: float
    handover: float
    """What a handover counts beyond the time that it takes."""
    loan_wait: float
    """How long a unit waits for somebody of its own cell."""
    busy: float
    """What an hour for which the unit is kept counts, since other work could have had it."""


@kernel
def choose_unit(floor: FloorArrays, occupancy: Occupancy, leanings: Leanings, operation: int) -> tuple[int, int]:
    """Gives the option and the unit by which an operation would be over soonest if people were there for it."""
    first, end = floor.operations[operation].first, floor.operations[operation].end
    kind = floor.options[first].kind
    chosen_option, chosen_unit, least = int(first), int(floor.first_unit[kind]), math.inf
    if end - first == 1 and floor.first_unit[kind + 1] - chosen_unit == 1:
        return chosen_option, chosen_unit
    for option in range(first, end):
        row = floor.options[option]
        for unit in range(floor.first_unit[row.kind], floor.first_unit[row.kind + 1]):
            extra = row.wait + leanings.busy * (row.setup + row.run) + leanings.noise * uniform(leanings.dice)
            extra += _handover_hours(floor, occupancy, leanings, operation, unit)
            time = arrival(floor, occupancy, operation, unit)
            if time + row.run + extra < least:
                _, _, over = first_gap(floor, occupancy, option, unit, time, place_at(occupancy, unit, time))
                if over + extra < least:
                    chosen_option, chosen_unit, least = option, unit, over + extra
    return chosen_option, chosen_unit


@kernel
def _handover_hours(floor: FloorArrays, occupancy: Occupancy, leanings: Leanings, operation: int, unit: int) -> float:
    """Gives what the handovers to and from a unit count, apart from the time that the first takes."""
    hours = 0.0
    if not is_first_step(floor, operation) and is_handover(floor, occupancy.slots[operation - 1].unit, unit):
        hours += leanings.handover
    if not is_last_step(floor, operation) and not _can_stay(floor, occupancy, operation + 1, unit):
        hours += leanings.handover + max(0.0, floor.handover_hours - floor.move_hours)
    return hours


@kernel
def _can_stay(floor: FloorArrays, occupancy: Occupancy, operation: int, unit: int) -> bool:
    """Tells whether an operation is booked in a unit's place or, if it is not booked, could be."""
    if occupancy.slots[operation].unit != NONE:
        return not is_handover(floor, unit, occupancy.slots[operation].unit)
    for option in range(floor.operations[operation].first, floor.operations[operation].end):
        kind = floor.options[option].kind
        for other in range(floor.first_unit[kind], floor.first_unit[kind + 1]):
            if not is_handover(floor, unit, other):
                return True
    return False
