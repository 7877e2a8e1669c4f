"""All that changes during one run."""

from vcms_plugins.floor.dispatching.kernels.arrays import (
    Calendars,
    Heads,
    Kinds,
    Layout,
    Units,
)
from vcms_plugins.floor.dispatching.kernels.heaps import Heaps
from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints
from vcms_plugins.numerics.kernels.dice import Dice

FIFO, DUE, SHORTEST, FAMILY = range(4)
"""These are the rules."""
STAGES = 5
WORKED, QUEUEING, AWAITING_PERSON, IN_HANDOVER, CLOSED = range(STAGES)
"""These are the stages, in one of which a job spends each of its hours."""
IDLE, WORKING, IN_REPAIR, SHUT, UNSTAFFED, AWAITING_LOT, AWAITING_STEP = range(7)
"""These are a unit's modes. It awaits a lot that is on its way, or the end of the step before."""


class Rules(Bundle):
    """This is the policy in numbers."""

    rule: int
    overflow: bool
    overlap: bool
    load_limit: float
    """The most planned hours that the whole floor may hold."""
    keeps_duties: bool
    groups: int
    """The number of queues in a lane: one for each kind, and under the rule `family` one for each family too."""


class JobState(Row):
    """This says where a job is."""

    blockers: int
    """The number of things that it still awaits: its release date, and the jobs that feed it."""
    current: int
    """The first operation that has not ended. Its stage is the job's."""
    since: float
    entered: float
    done: float
    setups: float
    handovers: int


class OperationState(Row):
    """This says how far an operation is."""

    factor: float
    """The ratio of its real times to the planned ones."""
    urgency: float
    """Its place under the rules `due` and `family`. The least goes first."""
    stage: int
    lot_leaves: float
    """When the whole lot leaves the step before. It is infinite until that step ends."""
    is_sent_ahead: bool
    from_kind: int
    from_cell: int
    """With `from_kind`, where the step before is done. Both are NONE for a job's first step."""
    queued_at: float
    queue_kind: int
    queue_cell: int
    """With `queue_kind`, the station in whose queue it is counted."""
    option: int
    unit: int
    turn: int
    """Rises in the order in which the units took their operations."""
    cell: int
    start: float
    end: float


class UnitState(Bundle):
    """This says what each unit is doing. A stint is a stretch of work or repair without a break."""

    mode: Ints
    operation: Ints
    head: Ints
    has_loan: Flags
    """Whether its head was from another cell when the stint began."""
    family: Ints
    work_left: Floats
    labour_left: Floats
    last_batch: Floats
    """The hours of work that must wait until the whole lot is here."""
    sends_at: Floats
    """The first batch moves on when so much work is left. It is negative if none is to move on."""
    stint_start: Floats
    stint_hours: Floats
    until_failure: Floats
    repair_left: Floats
    streams: Ints
    """The state of each unit's own random numbers."""


class Staff(Bundle):
    """This says which heads are free, and which units need one."""

    is_on_duty: Flags
    is_free: Flags
    free_for: Ints
    """The number of free heads that are skilled on each kind."""
    callers: Ints
    """The units that need a head, in the order of the rule."""
    caller_keys: Floats
    caller_count: int
    has_changed: bool


class Tallies(Bundle):
    """These are the sums over a run. The arrays are by kind and cell."""

    busy: Floats
    queue: Ints
    queue_since: Floats
    queue_hours: Floats
    longest_queue: Ints
    jobs_in_progress: int
    progress_since: float
    job_hours: float
    loans: float


class Duties(Bundle):
    """These are the duties that have ended since Python last took them."""

    operation: Ints
    head: Ints
    start: Floats
    end: Floats
    count: int


class Run(Bundle):
    """This is one run: the floor, the policy and the state."""

    jobs: Table
    by_release: Ints
    operations: Table
    options: Table
    kinds: Kinds
    units: Units
    heads: Heads
    calendars: Calendars
    layout: Layout
    rules: Rules
    job_state: Table
    stage_hours: Floats
    """The hours, by job and stage."""
    operation_state: Table
    lane: Ints
    """The lane in which each option queues."""
    unit_state: UnitState
    staff: Staff
    tallies: Tallies
    duties: Duties
    heaps: Heaps
    dice: Dice
    next_edge: Ints
    is_open: Flags
    """Whether each calendar is open."""
    stirred: Ints
    """The kinds whose idle units may find work at this moment."""
    is_stirred: Flags
    stirred_count: int
    has_begun: bool
    now: float
    period: int
    tickets: int
    """Counts the entries in queues and the turns. Of two entries that the rule ranks alike, the earlier wins."""
    load: float
    jobs_on_floor: int
    jobs_left: int
