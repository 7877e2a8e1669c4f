"""The floor as the arrays that all threads of a search share, and none changes.

An array called `first_…` marks off rows of another: item i has those from `first[i]` up to `first[i + 1]`.
"""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE, Calendars, Heads, Kinds
from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, between

ROUNDING = 1e-9
"""Two times that differ by fewer hours than this are the same."""
LEAST_HOURS = 1e-8
"""Every operation takes at least so long, so that those on one unit have an order."""


class UnitRow(Row):
    """This is a unit of a machine. An outside machine has one."""

    kind: int
    calendar: int
    """It is NONE for a unit that never closes."""
    cell: int
    """It is NONE for a unit in no cell."""
    place: int
    """A transfer between two units of the same place is no handover."""
    is_outside: bool


class BookedRow(Row):
    """This is where an operation stood in the schedule that the shop has been working to."""

    unit: int
    """It is NONE for an operation that was not in it."""
    start: float
    end: float
    is_held: bool
    has_started: bool
    is_finished: bool


class BookedDutyRow(Row):
    """This is a duty of that schedule, or a part of one, during which both its head and its unit are open."""

    head: int
    start: float
    end: float


class FloorArrays(Bundle):
    """These are the jobs, the machines and the people. The first three tables are those of the simulator."""

    jobs: Table
    operations: Table
    options: Table
    due: Floats
    earliest: Floats
    """No operation starts before this, whatever comes before it."""
    successor: Ints
    """An operation's next step, or the first step of the job that its own feeds, or NONE."""
    first_predecessor: Ints
    predecessors: Ints
    first_unit: Ints
    """The units of each kind."""
    units: Table
    kinds: Kinds
    heads: Heads
    home: Ints
    """Each head's cell, or NONE."""
    calendars: Calendars
    booked: Table
    first_booked_duty: Ints
    booked_duties: Table
    move_hours: float
    handover_hours: float
    family_setup: float
    usual_hours: float
    """The time that passes during a mean operation, closed times included."""


@kernel
def option_on(floor: FloorArrays, operation: int, unit: int) -> int:
    """Gives the option by which a unit does an operation, or NONE if it cannot."""
    for option in range(floor.operations[operation].first, floor.operations[operation].end):
        if floor.options[option].kind == floor.units[unit].kind:
            return option
    return NONE


@kernel
def random_unit(floor: FloorArrays, dice: Dice, operation: int) -> int:
    """Draws one of the units that can do an operation."""
    kind = floor.options[between(dice, floor.operations[operation].first, floor.operations[operation].end)].kind
    return between(dice, floor.first_unit[kind], floor.first_unit[kind + 1])


@kernel
def is_last_step(floor: FloorArrays, operation: int) -> bool:
    """Tells whether an operation is the last of its job."""
    return bool(floor.operations[operation].steps_after == 0)


@kernel
def is_first_step(floor: FloorArrays, operation: int) -> bool:
    """Tells whether an operation is the first of its job."""
    return bool(floor.jobs[floor.operations[operation].job].first == operation)


@kernel
def is_handover(floor: FloorArrays, unit: int, other: int) -> bool:
    """Tells whether a transfer between two units leaves its cell."""
    return bool(floor.units[unit].place != floor.units[other].place)


@kernel
def hours_between(floor: FloorArrays, operation: int, option: int, unit: int, next_unit: int) -> float:
    """Gives the hours from an operation's end until its successor may start on the next unit."""
    wait = float(floor.options[option].wait)
    if is_last_step(floor, operation):
        return wait
    return wait + (floor.handover_hours if is_handover(floor, unit, next_unit) else floor.move_hours)


@kernel
def is_related(floor: FloorArrays, option: int, other: int) -> bool:
    """Tells whether two options share a setup. The other may be NONE."""
    return bool(other != NONE and floor.options[option].family == floor.options[other].family)


@kernel
def setup_after(floor: FloorArrays, option: int, before: int) -> float:
    """Gives an option's setup after another one on the same unit, or after NONE."""
    setup = float(floor.options[option].setup)
    return setup * floor.family_setup if is_related(floor, option, before) else setup


@kernel
def machine_hours(floor: FloorArrays, option: int, setup: float) -> float:
    """Gives the open hours for which an option needs its unit."""
    return float(max(setup + floor.options[option].run, LEAST_HOURS))
