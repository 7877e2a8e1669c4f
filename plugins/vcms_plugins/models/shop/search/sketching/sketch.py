"""A sketch as arrays. What differs from cell to cell is a row of lanes, and a set of cells is a mask."""

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.numerics.kernels.bundle import Flags, Floats, ForwardBundle, Ints
from vcms_plugins.numerics.kernels.dice import Dice, new_dice
from vcms_plugins.numerics.kernels.lanes import LaneArray, as_lanes, new_lanes
from vcms_plugins.numerics.kernels.pile import Pile, new_pile

BARRED = 1e30
"""This is the cost of what is not allowed. Unlike infinity, it can be subtracted from itself."""
_NOISE_ROWS = 512
_NO_HOURS = 1e-12


class Seats(ForwardBundle):
    """These are the machines that are in cells, with their hours and what their units cost in each cell."""

    cells: int
    all_cells: int  # as a mask
    fewest: int  # units a cell
    most: int
    first_unit: Ints
    hours: Floats  # [machine, stretch] a unit
    all_hours: Floats  # [machine] a unit, in all stretches together
    overtime_hours: Floats  # [machine, stretch] a unit; 0 if trips are cheaper
    overtime_cost: Floats  # [machine]
    excess_price: float
    """This is the price of an hour for which no unit in any cell has room."""

    has_queues: bool
    """Whether the sketch is for the lead time. All its costs are then hours of jobs."""
    queueing: NDArray[np.float32]  # by unit and point, the hours that jobs queue with the units up to this one
    points: int  # a unit
    points_a_load: Floats  # [machine] for each hour on one unit
    absence_price: Floats  # [machine] of an hour in a cell that has no unit

    limits_hours: bool
    least_hours: float  # a cell
    most_hours: float
    underload_price: float

    today: LaneArray  # [machine]
    change_cost: Floats  # [machine, stretch] of a unit that joins a cell as the stretch begins
    is_ruled: Flags  # [machine]
    least_units: LaneArray  # [machine] by the planner's rules
    most_units: LaneArray
    first_rule: Ints  # [machine]
    rule_other: Ints
    rule_joins: Flags  # together, or else apart
    rule_price: float  # a stretch


class Routes(ForwardBundle):
    """These are the routes, with only those steps that must be done in a cell."""

    first_step: Ints
    entry_cost: Floats  # [step] of a piece that comes to it from another cell
    escape: Floats  # [step] of a piece that goes to another cell for this step alone
    first_option: Ints
    machine: Ints  # [option]
    time: Floats
    setup: Floats
    running_cost: Floats  # a piece, above the step's least


class Lots(ForwardBundle):
    """A lot is a stream's demand of all stretches or of one, or an equal share of that if it is large."""

    first_lot: Ints  # [stream]
    stream_of: Ints  # [lot]
    first_route: Ints
    end_route: Ints
    may_visit: Ints  # as a mask
    first_visit: Ints  # room for the steps of its longest route
    first_due: Ints  # the stretches whose demand it meets
    end_due: Ints
    pieces: Floats  # [lot, stretch]
    setups: Floats
    all_pieces: Floats  # [lot]
    all_setups: Floats
    stake: Floats  # what its crossings would cost if every move left its cell
    holding_cost: Floats  # [lot, stretches ahead]

    first_use: Ints  # [machine]; a use is a step of a lot's route that the machine can do
    use_lot: Ints
    use_route: Ints
    use_visit: Ints

    span_first: Ints  # a span is a range of stretches for which a unit may move, and the first has them all
    span_end: Ints


class Paths(ForwardBundle):
    """These say how each lot is made. They all lie in `memory`."""

    memory: Ints
    route: Ints  # [lot]
    ahead: Ints  # by how many stretches it is made early
    cell: Ints  # [visit]
    option: Ints


class Stations(ForwardBundle):
    """These are the units in each cell, and what follows for them from the paths."""

    cost: float  # of the whole sketch
    units: LaneArray  # [machine, stretch]
    load: LaneArray
    escape: LaneArray  # what the trips would cost if all of that load went to another cell
    overflow_cost: LaneArray
    present: Ints  # the cells that have a unit
    costly: Ints  # those whose overflow costs something
    excess: Floats  # [machine] its load less the hours of all its units
    size: LaneArray  # [stretch]
    cell_load: LaneArray  # [0] in all stretches together


class Quotes(ForwardBundle):
    """These say what it would cost if a cell had one unit more or less. Those of `stale` machines are out of date."""

    stale: Pile
    more: LaneArray  # [span, machine]
    less: LaneArray
    least_more: Floats
    least_less: Floats


class Agenda(ForwardBundle):
    """The agenda lists what a kick has changed, and what may therefore be worth moving."""

    changed_lots: Pile
    changed_machines: Pile
    held_lots: Pile  # those that may not move for now
    held_machines: Pile
    lots: Pile  # to be routed again
    machines: Pile  # to be seated again
    unheard: Pile  # the machines whose lots have not yet heard of a change
    tighter: Ints  # [machine, stretch] the stations whose overflow has grown
    roomier: Ints  # those that have gained a unit
    relieved: int  # the cells that have lost work or a unit


class Focus(ForwardBundle):
    """These are the cells and lots that get kicks. A lot's home is the cell of its middle step."""

    has_earlier_homes: bool
    earlier_homes: Ints  # [lot] in the sketch's parent
    cells: int
    lots: Pile


class Rentals(ForwardBundle):
    """These are the units that the stations rent while lots are repacked, and the prices that they pay."""

    sweeps: int  # over the lots in focus
    units_an_hour: Floats  # [machine, stretch]
    units: LaneArray  # [machine]
    fill: LaneArray
    overflow_cost: LaneArray
    stress: LaneArray  # the factor by which an overflow counts
    lacking: Floats  # [machine] the units rented, less those that it has
    unit_fine: Floats
    size: LaneArray  # [0]
    seat_fine: LaneArray
    filling_fine: float
    rent: float
    fill_price: float
    more: LaneArray  # [step] the units that would be rented if one lot moved


class Sketch(ForwardBundle):
    """After the problem comes the present state, and then the one from before the last kick."""

    seats: Seats
    routes: Routes
    lots: Lots
    dice: Dice
    noise: LaneArray  # draws of the exponential distribution
    only: LaneArray  # [cell] 1 in its lane
    trip_factor: Floats  # [machine, stretch] on the price of an overflow

    paths: Paths
    stations: Stations
    kept_paths: Paths
    kept_stations: Stations
    best_paths: Paths
    best_units: LaneArray
    best_cost: float
    grouping_cost: float  # of the best units' changes and broken rules
    burden: Floats  # [stream] its part of the cost
    homes: Ints  # [lot]

    quotes: Quotes
    agenda: Agenda
    focus: Focus
    rentals: Rentals
    proposal: Paths  # of one lot
    reach: LaneArray  # [step] the least cost of a lot up to it
    choice: LaneArray  # [step] the alternative that gives this
    units_may_move: bool
    least_gain: float
    work: int


def split_paths(memory: Ints, lots: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Gives the routes, stretches ahead, cells and options that lie in the memory of so many lots' paths."""
    options = lots + len(memory) // 2
    return memory[:lots], memory[lots : 2 * lots], memory[2 * lots : options], memory[options:]


def _new_paths(lots: int, visits: int) -> Paths:
    memory = np.zeros(2 * (lots + visits), dtype=np.int64)
    route, ahead, cell, option = split_paths(memory, lots)
    return Paths(memory=memory, route=route, ahead=ahead, cell=cell, option=option)


def _new_stations(seats: Seats) -> Stations:
    shape = seats.hours.shape
    return Stations(
        cost=0.0,
        **{name: new_lanes(shape, seats.cells) for name in ("units", "load", "escape", "overflow_cost")},
        **{name: np.zeros(shape, dtype=np.int64) for name in ("present", "costly")},
        excess=np.zeros_like(seats.all_hours),
        size=new_lanes(shape[1:], seats.cells),
        cell_load=new_lanes((1,), seats.cells),
    )


def _new_rentals(seats: Seats, steps: int) -> Rentals:
    machines = len(seats.hours)
    return Rentals(
        sweeps=0,
        units_an_hour=1 / np.maximum(seats.hours, _NO_HOURS),
        **{name: new_lanes((machines,), seats.cells) for name in ("units", "fill", "overflow_cost", "stress")},
        **{name: np.zeros(machines) for name in ("lacking", "unit_fine")},
        **{name: new_lanes((1,), seats.cells) for name in ("size", "seat_fine")},
        **dict.fromkeys(("filling_fine", "rent", "fill_price"), 0.0),
        more=new_lanes((steps,), seats.cells),
    )


def new_sketch(seats: Seats, routes: Routes, lots: Lots, random: np.random.Generator) -> Sketch:
    """Gives a sketch with no decisions in it yet."""
    count, machines, steps = len(lots.stream_of), len(seats.hours), int(np.diff(lots.first_visit).max())
    quoted = (len(lots.span_first), machines)
    return Sketch(
        seats=seats,
        routes=routes,
        lots=lots,
        dice=new_dice(int(random.integers(2**62))),
        noise=as_lanes(random.exponential(size=(_NOISE_ROWS, seats.cells))),
        only=as_lanes(np.eye(seats.cells)),
        trip_factor=np.ones_like(seats.hours),
        **{name: _new_paths(count, int(lots.first_visit[-1])) for name in ("paths", "kept_paths", "best_paths")},
        **{name: _new_stations(seats) for name in ("stations", "kept_stations")},
        best_units=new_lanes(seats.hours.shape, seats.cells),
        best_cost=0.0,
        grouping_cost=0.0,
        burden=np.zeros(len(lots.first_lot) - 1),
        homes=np.zeros(count, dtype=np.int64),
        quotes=Quotes(
            stale=new_pile(machines),
            **{name: new_lanes(quoted, seats.cells) for name in ("more", "less")},
            **{name: np.zeros(quoted) for name in ("least_more", "least_less")},
        ),
        agenda=Agenda(
            **{name: new_pile(count) for name in ("changed_lots", "held_lots", "lots")},
            **{name: new_pile(machines) for name in ("changed_machines", "held_machines", "machines", "unheard")},
            **{name: np.zeros(seats.hours.shape, dtype=np.int64) for name in ("tighter", "roomier")},
            relieved=0,
        ),
        focus=Focus(has_earlier_homes=False, earlier_homes=np.zeros(count, np.int64), cells=0, lots=new_pile(count)),
        rentals=_new_rentals(seats, steps),
        proposal=_new_paths(1, steps),
        **{name: new_lanes((steps,), seats.cells) for name in ("reach", "choice")},
        units_may_move=True,
        least_gain=0.0,
        work=0,
    )
