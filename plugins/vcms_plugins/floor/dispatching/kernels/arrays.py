"""The floor as arrays, which all runs share and none changes.

An array called `first` marks off rows of another: item i has those from `first[i]` up to `first[i + 1]`.
Cells are numbered from 0, and the number after the last stands for no cell.
"""

from vcms_plugins.floor.dispatching.kernels.rows import Row
from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints

NONE = -1
"""This stands where there is no job, operation, unit or head, or no planned cell."""


class JobRow(Row):
    """This is an order. Its operations are those from `first` up to `end`."""

    first: int
    end: int
    release: float
    urgency: float
    """The rank by due date, and at the same date by weight."""
    weight: float
    feeds: int
    hours: float
    """The planned hours on the shop's own machines."""


class OperationRow(Row):
    """This is one step of one job. Its options are those from `first` up to `end`."""

    first: int
    end: int
    job: int
    steps_after: int
    cell: int
    """The cell that the plan gives it."""
    hours: float
    """The planned hours on the shop's own machines."""
    latest_start: float
    """If it starts after this, its job is late even without further queues and transfers."""
    batch_share: float
    """The share of the lot that is one transfer batch."""


class OptionRow(Row):
    """This is a machine on which an operation can be done. Its hours are for the whole lot."""

    operation: int
    kind: int
    setup: float
    run: float
    labour: float
    wait: float
    family: int
    """Options that share a setup have the same number. These numbers follow those of the kinds."""


class Kinds(Bundle):
    """These are the machines. `first` marks off their units, and `first_head` their rows of `heads`."""

    first: Ints
    is_outside: Flags
    needs_head: Flags
    open_share: Floats
    """The share of the week for which its units are open."""
    units_in: Ints
    """The number of units, by period, kind and cell."""
    first_head: Ints
    heads: Ints
    """The heads that are skilled on each kind, those with the fewest skills first."""


class Units(Bundle):
    """These are the units of the shop's own machines, kind after kind."""

    kind: Ints
    calendar: Ints
    cell: Ints
    """The cell, by period and unit."""


class Heads(Bundle):
    """These are the people. `first` marks off their rows of `kinds`."""

    calendar: Ints
    cell: Ints
    """The home cell, by period and head."""
    first: Ints
    kinds: Ints


class Calendars(Bundle):
    """These are the distinct calendars up to the horizon. `first` marks off their edges."""

    first: Ints
    edges: Floats
    """A calendar opens and closes in turn at these times. Its last edge is infinite."""
    open_before: Floats
    """The hours for which the calendar has been open before each edge."""
    first_unit: Ints
    units: Ints
    first_head: Ints
    heads: Ints
    horizon: float


class Layout(Bundle):
    """These are the floor's periods, settings and breakdowns."""

    period_starts: Floats
    no_cell: int
    move_hours: float
    handover_hours: float
    family_setup: float
    mtbf: Floats
    """By kind. It is infinite for one that does not break down."""
    mttr: Floats
