"""One thread's plan in the making, and the journal that takes a move back.

All of a plan lies in one block of memory. So a snapshot is one copy, and one journal serves every array.
"""

from typing import Any

import numpy as np

from vcms_plugins.models.shop.search.data import Data
from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints, address_of
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice

COST, CHANGES, SHORT, BOUGHT, STRAIN, UNCOVERED, UNCOVERED_COST = range(7)
"""The totals. Only the first four are the model's: the others steer the search while limits are soft."""
TODAY = -1
"""The layout's last row holds today's cells, so that it comes before period 0."""
MOST_SHIFTS = 16
"""Units that one move may shift, in each period."""
MOST_TERMS = 16
LABELS_A_STEP = 48


class Scratch(Bundle):
    """Working space. Nothing in here outlives a move."""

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
    cheapest: Floats  # [t]


class Style(Bundle):
    """How the current move plans a product."""

    noise: float
    setup_weight: float
    chunk: float
    """The share of open demand that the first lot may take."""
    sparing: bool
    """First fill only the hours that are free: without overtime or, while limits are soft, without overload."""
    backwards: bool
    pin_bonus: float
    careful: int
    """For this many more moves, labour is balanced after each lot and not just at the end."""


class Steering(Bundle):
    """What the schedule sets between rounds."""

    soft: bool
    """Whether machines and labour may be overloaded, at a price."""
    refining: bool
    """Whether the first grouping is being refined: the first period's layout then stands for all."""
    stiffness: float
    firming: float
    base_price: float
    least_uncovered_price: float
    hard_uncovered_price: float
    layout_heat: float
    crew_heat: float
    lot_heat: float
    screen_slack: float
    layout_share: float
    crew_share: float
    variety: float
    spent: Floats  # work by kind of move
    regret: Floats  # [product] running sum of what each costs above its least
    work: int
    moves: int

    terms: int
    """Without terms, the goal is the cost."""
    limits: int
    term: Floats  # [term, (cost, changes, imbalance, short, bought, constant)]
    limit: Floats
    cost_weight: float


class State(Bundle):
    data: Data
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
    lot_path: Ints

    made: Floats  # [stream, t]
    bought: Floats
    short: Floats
    net: Floats  # closing stock less closing late
    supply_booked: Floats  # [product, (cost, short, bought)] as counted in the totals

    hour_price: Floats  # [t, station] what the estimate charges
    labour_price: Floats
    piece_estimate: Floats  # [stream, t]
    cells_visited: Ints
    estimate: Floats  # [stream]


def new_state(data: Data, dice: Dice) -> State:
    """A state with nothing in it yet."""
    m, p, periods = data.members, data.products, data.periods
    slots, members, arcs = len(m.member_of), len(m.first_slot) - 1, len(data.network.tail)
    products, streams, lots = len(p.whole), len(p.product_of), int(p.first_lot[-1])
    shapes: dict[str, tuple[int, ...]] = {"totals": (7,), "size": (periods, 2, m.cells)}
    for names, shape in {
        "cell units": (periods + 1, slots),
        "changed": (periods, members),
        "cell_bits": (members,),
        "able_from": (len(data.network.skill_worker),),
        "regular limit": (periods, slots),
        "load price firmness overtime_paid strain uncovered_price hour_price labour_price": (periods, m.stations),
        "balance wage": (periods, slots + 1),
        "flow arc_cost arc_room": (periods, arcs),
        "lots": (products,),
        "lot_period lot_route lot_quantity lot_tied lot_piece_cost lot_fixed_cost": (lots,),
        "lot_path": (int(p.first_path[-1]),),
        "made bought short net piece_estimate cells_visited": (streams, periods),
        "supply_booked": (products, 3),
        "estimate": (streams,),
    }.items():
        shapes |= dict.fromkeys(names.split(), shape)
    memory = np.zeros(sum(int(np.prod(shape)) for shape in shapes.values()), dtype=np.int64)
    arrays, start = {}, 0
    for name, shape in shapes.items():
        words = memory[start : (start := start + int(np.prod(shape)))].reshape(shape)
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
            "cell_hours": (m.cells,),
        },
    )
    scratch.reach[:] = np.inf
    steering = _blank(Steering, {"spent": (3,), "regret": (products,), "term limit": (MOST_TERMS, 6)})
    return State(
        data=data, scratch=scratch, style=_blank(Style, {}), steering=steering, dice=dice,
        memory=memory, origin=memory.ctypes.data, **arrays,
    )  # fmt: skip


def _blank(kind: Any, shapes: dict[str, tuple[int, ...]]) -> Any:
    dtypes = {Floats: np.float64, Ints: np.int64, Flags: np.bool_}
    shape_of = {name: shape for names, shape in shapes.items() for name in names.split()}
    fields = kind.__annotations__.items()
    return kind(**{name: np.zeros(shape_of[name], dtypes[hint]) if hint in dtypes else 0 for name, hint in fields})


@kernel
def note(s: State, address: int) -> None:
    w, at = s.scratch, (address - s.origin) >> 3
    if not w.in_journal[at]:
        w.in_journal[at] = True
        w.journal_at[w.journal_size] = at
        w.journal_was[w.journal_size] = s.memory[at]
        w.journal_size += 1


@kernel
def put(s: State, array: Any, index: Any, value: float) -> None:
    """Every write that a move makes to the plan goes through here."""
    note(s, address_of(array, index))
    array[index] = value


@kernel
def add(s: State, array: Any, index: Any, amount: float) -> None:
    note(s, address_of(array, index))
    array[index] += amount


@kernel
def end_move(s: State, keep: bool) -> None:
    """Keeps all that was written since the last move, or takes it back."""
    w = s.scratch
    for entry in range(w.journal_size):
        w.in_journal[w.journal_at[entry]] = False
        if not keep:
            s.memory[w.journal_at[entry]] = w.journal_was[entry]
    for entry in range(w.unbalanced_size):
        w.is_unbalanced[w.unbalanced[entry]] = False
    for entry in range(w.chosen_size):
        w.is_chosen[w.chosen[entry]] = False
    w.journal_size = w.unbalanced_size = w.chosen_size = w.shifts = 0
