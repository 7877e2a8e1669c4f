"""The linear program of an appraisal as arrays.

Each lot has one *key* column, which takes the share that its other columns leave. Those others are *extras*, and there
is one for each *tight* row, whose load is held at an edge. Only they need the inverse of a matrix, and they are few.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.models.shop.search.allotting.trades import find_trades
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Data
from vcms_plugins.models.shop.search.sketching.sketch import Lots, Seats
from vcms_plugins.models.shop.search.sketching.streams import NO_LIMIT_HOURS, by_stretch
from vcms_plugins.numerics.kernels.bundle import Floats, ForwardBundle, Ints
from vcms_plugins.numerics.kernels.compiling import inner_kernel
from vcms_plugins.numerics.kernels.lanes import LaneArray, figures_in, new_lanes
from vcms_plugins.numerics.kernels.pile import Pile, new_pile

REGULAR, OVERTIME, OVERLOAD = range(3)
"""A row's load lies in one of these *bands*, each of which has its price for an hour."""
_MOST_TIGHT_ROWS = 400
"""A program that needs more ends where it is, and so appraises the cells too high."""
_MOST_PARTIES = 100
_ENTRIES_A_STEP = 3
_OVERLOAD_MARKUP = 3
"""An hour of overload costs this multiple of the sketch's price for an excess, so that trips come first."""


class Columns(ForwardBundle):
    """The keys come first, in the order of their lots. Then come the extras, and last the `offer` that may enter."""

    offer: int
    lot: Ints
    share: Floats  # of its lot
    cost: Floats  # of the whole lot, without the prices of hours
    entries: Ints  # one for each step's station, and one each for its crew and its cell if their hours are limited
    row: Ints  # [column, entry]
    hours: Floats
    setup: Floats  # the part of those hours


class Rows(ForwardBundle):
    """There is a row for each *kind* of hours, stretch and cell.

    The kinds are the machines, the trades and last the cells' own hours, which all count in the first stretch.
    A cell's first band ends at its least hours. Each hour in it saves some underload, so its price is negative.
    """

    prices: LaneArray  # [kind, stretch] of an hour
    price: NDArray[np.float32]  # [row] the same memory
    lanes: int
    cells_kind: int
    load: Floats
    band: Ints  # a tight row is at the upper edge of its band
    edge: Floats  # [row, band] the hours at which the band begins
    band_price: Floats  # [row, band]
    place: Ints  # in the basis, or NOBODY if it is not tight


class Crews(ForwardBundle):
    """These are the heads of each trade, in equal parties. A crew's work beyond its hours is done on loan."""

    kind: Ints  # [machine] of the hours of its trade, or NOBODY
    labour: Floats  # [machine] for each of its own hours
    parties: Ints  # [trade]
    hours: Floats  # [trade, stretch] a party
    loan_cost: float


class Basis(ForwardBundle):
    """The basis has `size` tight rows and as many extras. Its matrix holds each extra's hours less those of its key."""

    size: int
    row: Ints  # [place]
    inverse: Floats  # [place, extra]
    fall: Floats  # [extra] the rate at which its share falls in the present pivot


class Direction(ForwardBundle):
    """These are the rates at which shares and loads rise in a pivot."""

    columns: Pile
    share: Floats
    rows: Pile
    load: Floats


class Tableau(ForwardBundle):
    """This is the whole program. Its lots are those of one stream and stretch each."""

    lots: Lots
    crews: Crews
    columns: Columns
    rows: Rows
    basis: Basis
    direction: Direction
    limits_crews: bool
    cost: float
    least_gain: float  # of a path that enters
    work: int


@inner_kernel
def row_of(rows: Rows, kind: int, t: int, cell: int) -> int:
    """Gives a row's number."""
    return int((kind * rows.prices.shape[1] + t) * rows.lanes + cell)


def new_crews(data: Data, machines: Ints, stretches: int) -> Crews:
    """Gives the crews for a sketch whose machines are these members."""
    members, trades = data.members, find_trades(data)
    workers = members.machines + np.flatnonzero(trades.of_member[members.machines :] != NOBODY)
    heads, hours = np.zeros(trades.number, dtype=np.int64), np.zeros((trades.number, data.periods))
    present = members.units[:-1, workers]
    np.add.at(heads, trades.of_member[workers], present.max(axis=0))
    np.add.at(hours, trades.of_member[workers], (present * members.hours[:, workers].clip(max=NO_LIMIT_HOURS)).T)
    parties, trade = heads.clip(1, _MOST_PARTIES), trades.of_member[machines]
    return Crews(
        kind=np.where(trade == NOBODY, NOBODY, len(machines) + trade),
        labour=trades.labour[machines],
        parties=parties,
        hours=by_stretch(hours, stretches) / parties[:, None],
        loan_cost=data.network.loan_cost,
    )


def _new_rows(seats: Seats, crews: Crews) -> Rows:
    machines, stretches = seats.hours.shape
    prices = new_lanes((machines + len(crews.parties) + 1, stretches), seats.cells)
    shape, count = figures_in(prices).shape, figures_in(prices).size
    overload_price = _OVERLOAD_MARKUP * seats.excess_price
    overtime_price = np.where(seats.overtime_hours > 0, seats.overtime_cost[:, None], math.inf)
    band_price = np.zeros((*shape, OVERLOAD + 1))
    band_price[:machines, :, :, OVERTIME] = overtime_price.clip(max=overload_price)[:, :, None]
    band_price[machines:, :, :, OVERTIME] = min(crews.loan_cost, overload_price)
    band_price[:, :, :, OVERLOAD] = overload_price
    edge = np.tile([-math.inf, math.inf, math.inf, math.inf], (*shape, 1))
    if seats.limits_hours:
        edge[-1, 0, : seats.cells, 1:-1] = seats.least_hours, max(seats.least_hours, seats.most_hours)
        band_price[-1, 0, : seats.cells] = -seats.underload_price, 0.0, overload_price
    return Rows(
        prices=prices,
        price=figures_in(prices).reshape(count),
        lanes=shape[-1],
        cells_kind=shape[0] - 1,
        load=np.zeros(count),
        **{name: np.zeros(count, dtype=np.int64) for name in ("band", "place")},
        edge=edge.reshape(count, -1),
        band_price=band_price.reshape(count, -1),
    )


def new_tableau(seats: Seats, lots: Lots, crews: Crews, least_gain: float) -> Tableau:
    """Gives a program with no cells or paths in it yet."""
    rows, entries = _new_rows(seats, crews), _ENTRIES_A_STEP * int(np.diff(lots.first_visit).max())
    stations, crews_and_cells = int(seats.first_unit[-1]) * seats.hours.shape[1], (len(crews.parties) + 1) * seats.cells
    places = min(_MOST_TIGHT_ROWS, stations + crews_and_cells) + 1
    count = len(lots.stream_of) + places + 1
    return Tableau(
        lots=lots,
        crews=crews,
        columns=Columns(
            offer=count - 1,
            **{name: np.zeros(count, dtype=np.int64) for name in ("lot", "entries")},
            **{name: np.zeros(count) for name in ("share", "cost")},
            row=np.zeros((count, entries), dtype=np.int64),
            **{name: np.zeros((count, entries)) for name in ("hours", "setup")},
        ),
        rows=rows,
        basis=Basis(size=0, row=np.zeros(places, np.int64), inverse=np.zeros((places, places)), fall=np.zeros(places)),
        direction=Direction(
            columns=new_pile(count), share=np.zeros(count), rows=new_pile(len(rows.load)), load=np.zeros_like(rows.load)
        ),
        limits_crews=False,
        cost=0.0,
        least_gain=least_gain,
        work=0,
    )
