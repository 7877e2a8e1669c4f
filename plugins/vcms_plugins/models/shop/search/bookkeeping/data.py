"""The problem as flat arrays, which all threads share and none changes."""

from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints

NO_CELL = -1
NOBODY = -1
MACHINE, WORKER = 0, 1
PIN, FORBID, TOGETHER, APART = range(4)
CELL_BIT_MASK = 63
"""A set of cells is kept as the bits of one word, so cells that are 64 apart share a bit."""


class Members(Bundle):
    """The members are the machines, and then the workers."""

    machines: int
    cells: int
    stations: int
    grouped: Ints
    """The members that are in cells: the machines among them, then the workers."""
    grouped_machines: int
    has_crews: bool  # whether any workers are in cells
    fewest: Ints  # [kind] units a cell
    most: Ints
    first_slot: Ints
    member_of: Ints  # [slot]
    units: Ints  # [t, member], with today's in the last row
    hours: Floats  # [t, member] a unit
    overtime_hours: Floats
    overtime_cost: Floats
    slowdown: Floats
    hourly_cost: Floats
    place: Ints  # [member] index into distance, or NOBODY
    distance: Floats
    listed_today: Flags
    keep_today: bool
    same_cells: bool
    limits_cell_hours: bool
    """Whether a cell has a least or a most of machine hours. Only then are they booked."""
    most_cell_hours: float  # in each period
    least_cell_hours: float  # in all periods together
    least_head_hours: float  # for each head and period
    has_least: bool
    least_is_strict: bool
    underload_cost: float
    change_cost: float
    first_rule: Ints  # [member]
    rule_kind: Ints
    rule_other: Ints  # a cell or a member
    rule_fewest: Ints  # the units that a pin keeps in its cell
    rule_holds: Flags  # [rule, t]


class Network(Bundle):
    """Labour flows from a root through pools to stations. The nodes are the slots, then the root."""

    root: int
    loan_cost: float
    rounding_offset: float
    """Adding this offset and taking it off again rounds hours so that all their sums are exact."""
    most_hours: float
    """This is more hours than any period can need."""
    tail: Ints  # [arc]
    head: Ints
    arc_skill: Ints  # NOBODY for arcs from the root
    first_link: Ints  # [slot]; the arcs from the root come first: a pool's regular hours, then its overtime
    link_arc: Ints
    skill_worker: Ints
    skill_machine: Ints
    trainable: Ints  # the skills that need training
    training_cost: Floats  # [t, skill]; infinite while the worker is away


class Products(Bundle):
    """These are the products, with their streams of demand, routes, steps and options."""

    first_stream: Ints  # a stream that names no route comes last
    first_route: Ints
    first_lot: Ints  # room for lots
    first_path: Ints  # [lot]
    whole: Flags
    negligible: Floats  # a quantity too small to count
    travel_cost: Floats  # [product, t]
    production_cost: Floats
    holding_cost: Floats
    subcontract_cost: Floats  # infinite where it cannot be bought
    shortage_cost: Floats
    delay_cost: Floats  # infinite where it cannot be late
    least_cost: Floats  # of making a piece: production and running alone
    first_rule: Ints
    rule_kind: Ints
    rule_cell: Ints
    rule_holds: Flags

    product_of: Ints  # [stream]
    stream_route: Ints  # NOBODY if any route will do
    demand: Floats  # [stream, t]
    stock: Floats
    usual_lot: Floats
    least_total: Floats  # no way to meet its demand costs less

    first_step: Ints  # [route]
    route_stream: Ints  # the stream that names it, or NOBODY
    setup_cost: Floats
    crossing_cost: Floats  # [route, t] a piece

    first_option: Ints  # [step]
    slot: Ints  # [option]
    time: Floats
    setup: Floats
    labour_time: Floats
    labour_setup: Floats

    has_least_lots: bool
    least_lot: Floats  # [route, t]
    keeps_orders_whole: bool
    first_order: Ints  # [product]
    order_stream: Ints
    order_due: Ints
    order_pieces: Floats
    keeps_parts_together: bool
    operation: Ints  # [option] the part's operation that stays in one cell; NOBODY on a machine outside the cells
    next_of_part: Ints  # [product] the products of a part form a ring

    first_user: Ints  # [machine]
    user: Ints  # the streams that can use it, those with most at stake first


class Delays(Bundle):
    """This is what the lead time depends on. The arrays are empty in a run that does not ask for it."""

    are_booked: bool
    jobs: float
    move: float
    handover: float
    variability: float
    has_queue: Flags  # [machine]
    open_hours: Floats  # of a unit, in all periods
    open_share: Floats  # [t, machine]
    stretch: Floats  # [machine] elapsed hours for each open one
    jobs_a_piece: Floats  # [route]
    waits: Floats
    job_hours: Floats  # [option] the mean over the part's jobs
    job_square: Floats  # the mean of their squares
    displaced_hours: Floats  # [stream] for a piece that is made a period ahead or late
    unmade_hours: Floats  # for a piece that is short or bought


class Added(Bundle):
    """These are the plugins' terms. Each limit is a row that must stay at or below its most, and the last is cost."""

    counts_lots: bool
    counts_trips: bool
    rations_labour: bool
    prices_labour: bool
    rewards_work: bool
    """Whether a limit may need more work, so that a dearer lot can be the better one."""
    depends_on_cells: bool
    limits: int
    most: Floats  # [row]
    margin: Floats  # for rounding
    is_cap: Flags  # whether all its weights are positive
    largest_weight: Floats

    keys_a_period: int
    """A period's keys are those of machines in cells, of trips from cell to cell, of parts, and of workers."""
    first_trip_key: int
    first_piece_key: int
    first_worker_key: int
    first_entry: Ints  # [key]
    entry_row: Ints
    entry_part: Ints  # NOBODY if it holds for all
    entry_weight: Floats

    route_of: Ints  # [option]
    part_of: Ints  # [route]
    trips_a_piece: Floats  # [route, t]
    worker_cost: Floats  # [t, member] an hour


class Data(Bundle):
    """This is all that the kernels know of the problem."""

    periods: int
    members: Members
    network: Network
    products: Products
    added: Added
    affinity: Floats  # [member, member] about what it costs to have them in no common cell
