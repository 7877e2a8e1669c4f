"""One thread's plan in the making, and the journal that takes a move back.

All of a plan lies in one block of memory. So a snapshot is one copy, and one journal serves every array.
"""

from typing import Any

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import Data, Delays
from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints, address_of
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice

COST, CHANGES, SHORT, BOUGHT, JOB_HOURS, STRAIN, UNCOVERED, UNCOVERED_COST, UNDERLOAD = range(9)
"""These are the totals. Only the first five are the model's: the others steer the search."""
BOOKED_COST, BOOKED_SHORT, BOOKED_BOUGHT, BOOKED_JOB_HOURS = range(4)
"""These are the columns of `supply_booked`."""
TODAY = -1
"""The grouping's last row holds today's cells, so that it comes before period 0."""
MOST_SHIFTS = 16
"""One move may shift this many units in each period."""
MOST_TERMS = 16
"""A goal may have this many terms, and as many limits."""
LABELS_A_STEP = 48
"""A search for a path keeps this many labels a step, besides one for each option. That bounds its time."""


class Scratch(Bundle):
    """This is working space. Nothing in here outlives a move."""

    journal_size: int
    journal_at: Ints
    journal_was: Ints
    in_journal: Flags

    unbalanced_size: int
    unbalanced: Ints  # t × nodes + node
    is_unbalanced: Flags
    frontier: Ints
    reach: Floats  # [node] distance in the labour network; infinite between searches
    via: Ints

    label_cost: Floats  # a label is one way to have done the steps so far
    label_cell: Ints
    label_place: Ints
    label_option: Ints
    label_parent: Ints
    path: Ints  # [t, step] the cheapest found for each period
    path_route: Ints
    time_on: Floats  # [station]
    setup_on: Floats
    fill_number: int
    blocked: Ints  # [t, station] the fill in which it ran out of labour

    shifts: int
    shift_member: Ints
    shift_period: Ints
    shift_from: Ints  # cells
    shift_to: Ints
    shift_left: Ints  # slots
    shift_joined: Ints
    shift_opened: Flags  # whether the unit was the first of its member in that cell
    period_shifted: Flags
    party: Ints

    chosen_size: int
    chosen: Ints  # the products that a move plans again
    is_chosen: Flags
    move_number: int
    estimated: Ints  # [stream] the move in which it was last estimated
    gainers: Ints
    marked_cells: Ints  # [t] as bits
    cell_hours: Floats
    cell_time: Floats  # [cell] of the path that is being quoted
    cell_setup: Floats
    route_hours: float  # of the smallest lot on the route that is being searched
    cheapest: Floats  # [t]

    noted_size: int
    noted: Ints  # the rows of the plugins' terms to which a path adds
    is_noted: Flags
    noted_a_piece: Floats  # [row]
    noted_a_lot: Floats


class Style(Bundle):
    """The style is how the current move plans a product."""

    noise: float
    setup_weight: float
    chunk: float
    """The share of open demand that the first lot may take."""
    sparing: bool
    """First fill only the hours that are free: without overtime or, while limits are soft, without overload."""
    backwards: bool
    roomy: bool
    """Prefer a path that has room for all the pieces to a cheaper one that takes only some."""
    tops_up: bool
    """A new lot may be too small at first, and then takes pieces from the others."""
    least_room: float
    """The path that is being searched for must have room for this many pieces."""
    pin_bonus: float
    careful: int
    """For this many more moves, labour is balanced after each lot and not just at the end."""


class Steering(Bundle):
    """The steering is what the schedule sets between rounds."""

    soft: bool
    """Whether machines and labour may be overloaded, at a price."""
    refining: bool
    """Whether the first grouping is being refined: the first period's grouping then stands for all."""
    stiffness: float
    firming: float
    base_price: float
    least_uncovered_price: float
    hard_uncovered_price: float
    underload_price: float
    """This stands in for a strict least of hours, and grows while a cell lacks any."""
    grouping_temperature: float
    crew_temperature: float
    lot_temperature: float
    screen_slack: float
    grouping_share: float
    crew_share: float
    variety: float
    spent: Floats  # work by kind of move
    regret: Floats  # [product] running sum of what each costs above its least
    work: int
    moves: int

    terms: int
    """Without terms, the goal is the cost."""
    limits: int
    term: Floats  # [term, (cost, changes, imbalance, short, bought, lead time, constant)]
    limit: Floats
    cost_weight: float
    job_hour_price: float
    """Paths are chosen as if an hour of one job's lead time cost this much."""
    limit_price: Floats  # [row] of exceeding a plugin's limit


class State(Bundle):
    """The state is one thread's plan, with all that is derived from it."""

    data: Data
    delays: Delays
    scratch: Scratch
    style: Style
    steering: Steering
    dice: Dice
    memory: Ints
    origin: int

    totals: Floats
    cell: Ints  # [t, slot]
    units: Ints
    size: Ints  # [t, kind, cell]
    changed: Floats  # [t, member] changes into period t
    cell_bits: Ints  # [member] its cells in the first period
    able_from: Ints  # [skill] the period of training: -1 if skilled, the number of periods if untrained

    regular: Floats  # [t, slot] hours
    limit: Floats  # with all overtime
    load: Floats  # [t, station]
    price: Floats  # of an hour, while limits are soft
    firmness: Floats  # grows while the station stays overloaded, and makes its price rise faster
    overtime_paid: Floats
    strain: Floats

    counted_hours: Floats  # [t, station] as counted in `hours_in_cell`
    counted_cell: Ints
    hours_in_cell: Floats  # [t, cell]
    total_in_cell: Floats  # [cell] in all periods
    due_in_cell: Floats  # [cell] the least for that

    queued: Floats  # [t, station, figure] as counted in `queue`
    queued_cell: Ints
    queue: Floats  # [machine, cell, figure]
    queue_hours: Floats  # [machine, cell] as counted in the totals

    balance: Floats  # [t, node] inflow less outflow less need
    wage: Floats  # [t, node] what one more hour of labour costs there
    uncovered_price: Floats  # [t, station]
    flow: Floats  # [t, arc]
    arc_cost: Floats
    arc_room: Floats

    lots: Ints  # [product] how many
    lot_period: Ints
    lot_route: Ints
    lot_quantity: Floats
    lot_tied: Floats  # the pieces that serve the demand which names its route
    lot_piece_cost: Floats
    lot_fixed_cost: Floats
    lot_job_hours: Floats  # of one job, without queueing
    lot_path: Ints
    order_is_made: Ints  # [order] 1 if a lot holds it
    order_lot: Ints
    operation_lots: Ints  # [t, operation] how many lots do it in a cell, if parts are kept together
    operation_cell: Ints

    made: Floats  # [stream, t]
    bought: Floats
    short: Floats
    net: Floats  # closing stock less closing late
    late: Floats  # closing late, if orders stay whole: one may then be late while another is in stock
    supply_booked: Floats  # [product, (cost, short, bought, job hours)] as counted in the totals

    hour_price: Floats  # [t, station] what the estimate charges
    labour_price: Floats
    piece_estimate: Floats  # [stream, t]
    cells_visited: Ints
    estimate: Floats  # [stream]

    limited: Floats  # [row] the sum that a plugin's limit holds
    booked_cell: Ints  # [t, station] the cell in which its lots are counted in those sums
    counted_labour: Floats  # [t, pool] as counted in them
    unrationed_room: Floats  # [t, pool, (regular, overtime)]


def new_state(data: Data, dice: Dice, delays: Delays | None = None) -> State:
    """Gives a state with nothing in it yet. With `delays`, it keeps the lead time up to date too."""
    if delays is None:
        per_item = "has_queue open_hours stretch jobs_a_piece waits job_hours job_square displaced_hours unmade_hours"
        delays = _blank(Delays, {per_item: (0,), "open_share": (0, 0)})
    timed_periods, timed_machines = (data.periods, data.members.machines) if delays.are_booked else (0, 0)
    m, p, periods = data.members, data.products, data.periods
    slots, members, arcs = len(m.member_of), len(m.first_slot) - 1, len(data.network.tail)
    products, streams, lots = len(p.whole), len(p.product_of), int(p.first_lot[-1])
    shapes: dict[str, tuple[int, ...]] = {"totals": (9,), "size": (periods, 2, m.cells)}
    for names, shape in {
        "cell units": (periods + 1, slots),
        "changed": (periods, members),
        "cell_bits": (members,),
        "able_from": (len(data.network.skill_worker),),
        "regular limit": (periods, slots),
        "load price firmness overtime_paid strain uncovered_price hour_price labour_price": (periods, m.stations),
        "balance wage": (periods, slots + 1),
        "flow arc_cost arc_room": (periods, arcs),
        "counted_hours counted_cell": (periods, m.stations if m.limits_cell_hours else 0),
        "hours_in_cell": (periods, m.cells),
        "total_in_cell due_in_cell": (m.cells,),
        "queued": (timed_periods, m.stations, 4),
        "queued_cell": (timed_periods, m.stations),
        "queue": (timed_machines, m.cells + 1, 4),
        "queue_hours": (timed_machines, m.cells + 1),
        "lot_job_hours": (lots if delays.are_booked else 0,),
        "lots": (products,),
        "lot_period lot_route lot_quantity lot_tied lot_piece_cost lot_fixed_cost": (lots,),
        "lot_path": (int(p.first_path[-1]),),
        "made bought short net piece_estimate cells_visited": (streams, periods),
        "late": (streams if p.keeps_orders_whole else 0, periods),
        "order_is_made order_lot": (len(p.order_pieces),),
        "operation_lots operation_cell": (periods, int(p.operation.max(initial=-1)) + 1),
        "supply_booked": (products, 4),
        "estimate": (streams,),
        "limited": (data.added.limits,),
        "booked_cell": (periods, m.stations if data.added.counts_lots else 0),
        "counted_labour": (periods, slots if data.added.rations_labour else 0),
        "unrationed_room": (periods, slots if data.added.rations_labour else 0, 2),
    }.items():
        shapes |= dict.fromkeys(names.split(), shape)
    memory = np.zeros(sum(int(np.prod(shape)) for shape in shapes.values()), dtype=np.int64)
    arrays, start = {}, 0
    for name, shape in shapes.items():
        end = start + int(np.prod(shape))
        words = memory[start:end].reshape(shape)
        start = end
        arrays[name] = words.view(np.float64) if State.__annotations__[name] == Floats else words

    steps = int(np.diff(p.first_step).max(initial=1))
    widest = int(np.diff(p.first_option).max(initial=1))
    labels = (steps + 1) * (widest + LABELS_A_STEP)
    scratch = _blank(
        Scratch,
        {
            "journal_at journal_was in_journal": (len(memory),),
            "unbalanced is_unbalanced": (periods * (slots + 1),),
            "frontier reach via": (slots + 1,),
            "label_cost label_cell label_place label_option label_parent": (labels,),
            "path": (periods, steps),
            "path_route period_shifted cheapest marked_cells": (periods,),
            "time_on setup_on": (m.stations,),
            "blocked": (periods, m.stations),
            "shift_member shift_period shift_from shift_to": (MOST_SHIFTS * periods,),
            "shift_left shift_joined shift_opened": (MOST_SHIFTS * periods,),
            "party": (members,),
            "chosen is_chosen": (products,),
            "estimated gainers": (streams,),
            "cell_hours cell_time cell_setup": (m.cells,),
            "noted is_noted noted_a_piece noted_a_lot": (data.added.limits + 1,),
        },
    )
    scratch.reach[:] = np.inf
    steering = _blank(
        Steering,
        {"spent": (3,), "regret": (products,), "term limit": (MOST_TERMS, 7), "limit_price": (data.added.limits,)},
    )
    return State(
        data=data, delays=delays, scratch=scratch, style=_blank(Style, {}), steering=steering, dice=dice,
        memory=memory, origin=memory.ctypes.data, **arrays,
    )  # fmt: skip


def _blank(kind: Any, shapes: dict[str, tuple[int, ...]]) -> Any:
    dtypes = {Floats: np.float64, Ints: np.int64, Flags: np.bool_}
    shape_of = {name: shape for names, shape in shapes.items() for name in names.split()}
    fields = kind.__annotations__.items()
    return kind(**{name: np.zeros(shape_of[name], dtypes[hint]) if hint in dtypes else 0 for name, hint in fields})


@kernel
def _save_in_journal(state: State, address: int) -> None:
    """Saves the word at this address in the journal, the first time that a move changes it."""
    scratch, at = state.scratch, (address - state.origin) >> 3  # a word has 8 bytes
    if not scratch.in_journal[at]:
        scratch.in_journal[at] = True
        scratch.journal_at[scratch.journal_size] = at
        scratch.journal_was[scratch.journal_size] = state.memory[at]
        scratch.journal_size += 1


@kernel
def put(state: State, array: Any, index: Any, value: float) -> None:
    """Sets one item of the plan. Every write that a move makes goes through here or through `add`."""
    _save_in_journal(state, address_of(array, index))
    array[index] = value


@kernel
def add(state: State, array: Any, index: Any, amount: float) -> None:
    """Adds to one item of the plan, in a way that can be taken back."""
    _save_in_journal(state, address_of(array, index))
    array[index] += amount


@kernel
def end_move(state: State, keep: bool) -> None:
    """Keeps all that was written since the last move, or takes it back."""
    scratch = state.scratch
    for entry in range(scratch.journal_size):
        scratch.in_journal[scratch.journal_at[entry]] = False
        if not keep:
            state.memory[scratch.journal_at[entry]] = scratch.journal_was[entry]
    for entry in range(scratch.unbalanced_size):
        scratch.is_unbalanced[scratch.unbalanced[entry]] = False
    for entry in range(scratch.chosen_size):
        scratch.is_chosen[scratch.chosen[entry]] = False
    scratch.journal_size = scratch.unbalanced_size = scratch.chosen_size = scratch.shifts = 0
