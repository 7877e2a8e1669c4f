"""The steps of the simplex method: a path takes pieces, or a tight row leaves its edge, until something blocks it."""

import math

from vcms_plugins.models.shop.search.appraising.basis import column_of, loosen, replace, swap_key, tighten
from vcms_plugins.models.shop.search.appraising.columns import copy_column
from vcms_plugins.models.shop.search.appraising.tableau import Tableau
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.pile import pop, push

_ROUNDING, _LEAST_RATE = 1e-10, 1e-7
"""A rate below the first is taken for 0, and one below the second blocks nothing."""
_PRICE_TOLERANCE = 1e-4
"""A tight row's price may leave its range by this share of that range."""
_WORK_A_PIVOT, _ROWS_A_WORK = 3, 8


@inner_kernel
def _shift(tableau: Tableau, column: int, rate: float) -> None:
    columns, direction = tableau.columns, tableau.direction
    push(direction.columns, column)
    direction.share[column] += rate
    for at in range(columns.entries[column]):
        push(direction.rows, columns.row[column, at])
        direction.load[columns.row[column, at]] += rate * columns.hours[column, at]


@kernel
def _shift_from_key(tableau: Tableau, column: int, rate: float) -> None:
    _shift(tableau, column, rate)
    _shift(tableau, tableau.columns.lot[column], -rate)


@kernel
def _first_block(tableau: Tableau, released: int) -> tuple[float, int, int]:
    """Gives how far the pivot can go, and the column that is then empty or else the row that is then at an edge."""
    rows, direction = tableau.rows, tableau.direction
    length, emptied, blocked = math.inf, NOBODY, NOBODY
    for at in range(direction.columns.size):
        column = direction.columns.items[at]
        fall = -direction.share[column]
        if fall > _LEAST_RATE and tableau.columns.share[column] < length * fall:
            length, emptied = tableau.columns.share[column] / fall, column
    for at in range(direction.rows.size):
        row = direction.rows.items[at]
        rate = direction.load[row]
        if abs(rate) > _LEAST_RATE and (rows.place[row] == NOBODY or row == released):
            room = (rows.edge[row, rows.band[row] + (rate > 0)] - rows.load[row]) / rate
            if room < length:
                length, emptied, blocked = room, NOBODY, row
    return max(0.0, length), emptied, blocked


@kernel
def _change_basis(tableau: Tableau, released: int, emptied: int, blocked: int, gain: float) -> None:
    columns = tableau.columns
    if blocked != NOBODY:
        tableau.rows.band[blocked] -= tableau.direction.load[blocked] < 0
        if blocked == released:
            return
        extra = tighten(tableau, blocked)
    elif emptied < column_of(tableau, 0):
        extra = swap_key(tableau, emptied)
        if extra == NOBODY:
            copy_column(columns, columns.offer, emptied)
            return
    else:
        extra = emptied - column_of(tableau, 0)
    replace(tableau, extra, gain)
    if released == NOBODY:
        copy_column(columns, columns.offer, column_of(tableau, extra))
    else:
        loosen(tableau, released, extra)


@kernel
def _pivot(tableau: Tableau, released: int, gain: float) -> None:
    """Moves the released row, or else the offer, while the extras keep the other tight rows at their edges."""
    basis, direction = tableau.basis, tableau.direction
    for extra in range(basis.size):
        if abs(basis.fall[extra]) > _ROUNDING:
            _shift_from_key(tableau, column_of(tableau, extra), -basis.fall[extra])
        else:
            basis.fall[extra] = 0.0
    length, emptied, blocked = _first_block(tableau, released)
    if length < math.inf and max(emptied, blocked) != NOBODY:
        for at in range(direction.columns.size):
            tableau.columns.share[direction.columns.items[at]] += length * direction.share[direction.columns.items[at]]
        for at in range(direction.rows.size):
            tableau.rows.load[direction.rows.items[at]] += length * direction.load[direction.rows.items[at]]
        tableau.cost -= length * gain
        _change_basis(tableau, released, emptied, blocked, gain)
    tableau.work += _WORK_A_PIVOT + (direction.rows.size + basis.size) // _ROWS_A_WORK
    while direction.columns.size:
        direction.share[pop(direction.columns)] = 0.0
    while direction.rows.size:
        direction.load[pop(direction.rows)] = 0.0


@kernel
def take_offer(tableau: Tableau, gain: float) -> None:
    """Sends pieces down the offered path, on which their whole lot would gain so much."""
    basis, direction = tableau.basis, tableau.direction
    _shift_from_key(tableau, tableau.columns.offer, 1.0)
    for extra in range(basis.size):
        basis.fall[extra] = 0.0
    for at in range(direction.rows.size):
        place, rate = tableau.rows.place[direction.rows.items[at]], direction.load[direction.rows.items[at]]
        if place != NOBODY and rate != 0:
            for extra in range(basis.size):
                basis.fall[extra] += rate * basis.inverse[place, extra]
    _pivot(tableau, NOBODY, gain)


@kernel
def release_a_row(tableau: Tableau) -> bool:
    """Lets a tight row into the band below or above if its price is not between theirs. Tells whether any was."""
    basis, rows, released, gain, rate = tableau.basis, tableau.rows, NOBODY, 0.0, 0.0
    for place in range(basis.size):
        row = basis.row[place]
        below, above = rows.band_price[row, rows.band[row]], rows.band_price[row, rows.band[row] + 1]
        own = max(below - rows.price[row], rows.price[row] - above)
        if own > max(gain, _PRICE_TOLERANCE * (above - below)):
            released, gain, rate = row, own, 1.0 if rows.price[row] > above else -1.0
    if released == NOBODY:
        return False
    rows.band[released] += rate > 0
    for extra in range(basis.size):
        basis.fall[extra] = -rate * basis.inverse[rows.place[released], extra]
    _pivot(tableau, released, gain)
    return True
