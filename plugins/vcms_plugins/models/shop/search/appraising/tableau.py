"""The linear program of an appraisal as arrays.

Each lot has one *key* column, which takes the share that its other columns leave. Those others are *extras*, and there
is one for each *tight* row, whose load is held at an edge. Only they need the inverse of a matrix, and they are few.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.models.shop.search.sketching.sketch import Lots, Seats
from vcms_plugins.numerics.kernels.bundle import Floats, ForwardBundle, Ints
from vcms_plugins.numerics.kernels.lanes import LaneArray, figures_in, new_lanes
from vcms_plugins.numerics.kernels.pile import Pile, new_pile

REGULAR, OVERTIME, OVERLOAD = range(3)
"""A row's load lies in one of these *bands*, each of which has its price for an hour."""
_MOST_TIGHT_ROWS = 400
"""A program that needs more ends where it is, and so appraises the cells too high."""
_OVERLOAD_MARKUP = 3
"""An hour of overload costs this multiple of the sketch's price for an excess, so that trips come first."""


class Columns(ForwardBundle):
    """The keys come first, in the order of their lots. Then come the extras, and last the `offer` that may enter."""

    offer: int
    lot: Ints
    share: Floats  # of its lot
    cost: Floats  # of the whole lot, without the prices of hours
    steps: Ints
    row: Ints  # [column, step]
    hours: Floats
    setup: Floats  # the part of those hours


class Rows(ForwardBundle):
    """The rows are numbered as the figures in lanes by machine and stretch are."""

    prices: LaneArray  # [machine, stretch] of an hour
    price: NDArray[np.float32]  # [row] the same memory
    lanes: int
    load: Floats
    band: Ints  # a tight row is at the upper edge of its band
    edge: Floats  # [row, band] the hours at which the band begins
    band_price: Floats  # [row, band]
    place: Ints  # in the basis, or NOBODY if it is not tight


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
    columns: Columns
    rows: Rows
    basis: Basis
    direction: Direction
    cost: float
    least_gain: float  # of a path that enters
    work: int


def _new_rows(seats: Seats) -> Rows:
    prices = new_lanes(seats.hours.shape, seats.cells)
    shape, count = figures_in(prices).shape, figures_in(prices).size
    band_price = np.zeros((*shape, OVERLOAD + 1))
    band_price[..., OVERLOAD] = _OVERLOAD_MARKUP * seats.excess_price
    overtime_price = np.where(seats.overtime_hours > 0, seats.overtime_cost[:, None], math.inf)
    band_price[..., OVERTIME] = np.minimum(overtime_price[:, :, None], band_price[..., OVERLOAD])
    return Rows(
        prices=prices,
        price=figures_in(prices).reshape(count),
        lanes=shape[-1],
        load=np.zeros(count),
        **{name: np.zeros(count, dtype=np.int64) for name in ("band", "place")},
        edge=np.tile([-math.inf, math.inf, math.inf, math.inf], (count, 1)),
        band_price=band_price.reshape(count, -1),
    )


def new_tableau(seats: Seats, lots: Lots, least_gain: float) -> Tableau:
    """Gives a program with no cells or paths in it yet."""
    rows, steps = _new_rows(seats), int(np.diff(lots.first_visit).max())
    places = min(_MOST_TIGHT_ROWS, int(seats.first_unit[-1]) * seats.hours.shape[1]) + 1
    count = len(lots.stream_of) + places + 1
    return Tableau(
        lots=lots,
        columns=Columns(
            offer=count - 1,
            **{name: np.zeros(count, dtype=np.int64) for name in ("lot", "steps")},
            **{name: np.zeros(count) for name in ("share", "cost")},
            row=np.zeros((count, steps), dtype=np.int64),
            **{name: np.zeros((count, steps)) for name in ("hours", "setup")},
        ),
        rows=rows,
        basis=Basis(size=0, row=np.zeros(places, np.int64), inverse=np.zeros((places, places)), fall=np.zeros(places)),
        direction=Direction(
            columns=new_pile(count), share=np.zeros(count), rows=new_pile(len(rows.load)), load=np.zeros_like(rows.load)
        ),
        cost=0.0,
        least_gain=least_gain,
        work=0,
    )
