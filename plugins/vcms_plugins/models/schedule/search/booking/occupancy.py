"""A schedule in the making: what occupies each unit, and when each head is free."""

import math

import numpy as np

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.floor.dispatching.resources import firsts
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints

LATENESS, LEAD_TIME, MAKESPAN, SETUPS, HANDOVERS, LOANS, MOVED, PRESSED = range(8)
"""These are the figures: the model's objectives in their order, the operations that have left their booking, and the
lateness with each job's counted times its pressure."""
FIGURES = 8
_HOURS_A_DUTY, _SPARE_DUTIES = 2.0, 3
"""There is room for a duty for every so many hours of labour, and for so many more for each operation."""
_BUSIEST_HEAD, _LEAST_ROOM = 4, 100
"""A head has room for this multiple of the mean head's share of the duties, and so many more."""


class Slot(Row):
    """This is when and where an operation is booked. Its unit is NONE while it is not."""

    unit: int
    option: int
    start: float
    end: float
    duty: int
    """Its first duty, or NONE."""
    loans: float
    relies_on_family: bool
    """Whether its hours suffice only after an operation of the same family."""


class DutyRow(Row):
    """This is a duty. It is chained to the next of its operation, or to the next spare one."""

    head: int
    start: float
    end: float
    next: int


class Occupancy(Bundle):
    """This holds all that changes when an operation is booked or taken off."""

    slots: Table
    first_place: Ints
    """Where each unit's operations begin in `sequence`. It has `lengths` of them, in the order of time."""
    lengths: Ints
    sequence: Ints
    ends: Floats
    """The end of each operation in `sequence`."""
    first_stretch: Ints
    """Where each head's free stretches begin. It has `stretch_counts` of them, and then one that is infinitely far."""
    stretch_counts: Ints
    free_from: Floats
    free_until: Floats
    duties: Table
    spare_duty: Ints
    """Its one entry is the first duty that is not in use."""
    duty_room: Ints
    """The number of further duties that each head can be given."""
    pressure: Floats
    """What the annealing adds to each job's weight, because it has long been late."""
    figures: Floats
    """They count the operations that are booked. Only `count_makespan` sets the makespan."""


def empty_occupancy(floor: FloorArrays, room: int) -> Occupancy:
    """Gives an occupancy in which nothing is booked. `room` multiplies the usual room for duties."""
    candidates = np.bincount(floor.options["kind"], minlength=len(floor.first_unit) - 1)
    first_place = firsts(np.where(floor.units["is_outside"], 0, candidates[floor.units["kind"]]))
    duty_count = room * _duties_expected(floor)
    heads = len(floor.home)
    duty_room = min(duty_count, _BUSIEST_HEAD * duty_count // max(1, heads) + room * _LEAST_ROOM)
    spans = [_open_spans(floor, calendar) for calendar in floor.heads.calendar]
    first_stretch = firsts(len(own) + duty_room + 1 for own in spans)
    free = np.full((2, first_stretch[-1]), math.inf)
    for first, own in zip(first_stretch, spans, strict=False):
        free[:, first : first + len(own)] = own.T
    return Occupancy(
        slots=Slot.table(len(floor.operations), unit=NONE, option=NONE, duty=NONE),
        first_place=first_place,
        lengths=np.zeros(len(floor.units), np.int64),
        sequence=np.zeros(first_place[-1], np.int64),
        ends=np.zeros(first_place[-1]),
        first_stretch=first_stretch,
        stretch_counts=np.array([len(own) for own in spans], np.int64),
        free_from=free[0],
        free_until=free[1],
        duties=DutyRow.table(duty_count + 1, next=np.append(np.arange(1, duty_count + 1), NONE)),
        spare_duty=np.zeros(1, np.int64),
        duty_room=np.full(heads, duty_room, np.int64),
        pressure=np.zeros(len(floor.jobs)),
        figures=np.zeros(FIGURES),
    )


def copy_of(occupancy: Occupancy) -> Occupancy:
    """Gives an occupancy that shares nothing with this one."""
    return Occupancy(**{name: getattr(occupancy, name).copy() for name in Occupancy.__annotations__})


def _duties_expected(floor: FloorArrays) -> int:
    if not len(floor.home):
        return 0
    usual = floor.options[floor.operations["first"]]
    hours = float((usual["setup"] + usual["labour"]).sum())
    horizon_spans = len(floor.calendars.edges)
    return _SPARE_DUTIES * len(usual) + min(math.ceil(hours / _HOURS_A_DUTY), horizon_spans * len(floor.units))


def _open_spans(floor: FloorArrays, calendar: int) -> Floats:
    edges = floor.calendars.edges[floor.calendars.first[calendar] : floor.calendars.first[calendar + 1]]
    return edges[: len(edges) // 2 * 2].reshape(-1, 2)
