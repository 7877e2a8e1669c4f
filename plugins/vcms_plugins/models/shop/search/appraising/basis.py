"""Keeps the inverse of the basis and the tight rows' prices up to date, as columns and rows come and go."""

from vcms_plugins.models.shop.search.appraising.columns import copy_column
from vcms_plugins.models.shop.search.appraising.tableau import Columns, Tableau
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel

_ROUNDING = 1e-13


@inner_kernel
def column_of(tableau: Tableau, extra: int) -> int:
    """Gives an extra's column."""
    return len(tableau.lots.stream_of) + extra


@inner_kernel
def _hours_in(columns: Columns, column: int, row: int) -> float:
    hours = 0.0
    for at in range(columns.entries[column]):
        hours += columns.hours[column, at] if columns.row[column, at] == row else 0.0
    return hours


@kernel
def tighten(tableau: Tableau, row: int) -> int:
    """Adds a row, with its spare hours as a further extra. Gives that extra, which must then be replaced."""
    basis, columns, size = tableau.basis, tableau.columns, tableau.basis.size
    for other in range(size):
        basis.inverse[other, size] = basis.inverse[size, other] = 0.0
    for extra in range(size):
        column = column_of(tableau, extra)
        hours = _hours_in(columns, column, row) - _hours_in(columns, columns.lot[column], row)
        if hours != 0:
            for place in range(size):
                basis.inverse[place, size] -= hours * basis.inverse[place, extra]
    basis.inverse[size, size], basis.fall[size] = 1.0, tableau.direction.load[row]
    basis.row[size], tableau.rows.place[row], basis.size = row, size, size + 1
    return int(size)


@kernel
def swap_key(tableau: Tableau, lot: int) -> int:
    """Makes one of a lot's extras its key. Gives that extra, which must then be replaced, or NOBODY if it has none."""
    basis, columns, chosen = tableau.basis, tableau.columns, NOBODY
    for extra in range(basis.size):
        if columns.lot[column_of(tableau, extra)] != lot:
            continue
        for place in range(basis.size):
            if chosen == NOBODY:
                basis.inverse[place, extra] = -basis.inverse[place, extra]
            else:
                basis.inverse[place, chosen] -= basis.inverse[place, extra]
        chosen = extra if chosen == NOBODY else chosen
    if chosen != NOBODY:
        copy_column(columns, column_of(tableau, chosen), lot)
        basis.fall[chosen] = -tableau.direction.share[lot]
    return chosen


@kernel
def replace(tableau: Tableau, extra: int, gain: float) -> None:
    """Puts what enters the basis in place of an extra. Its `gain` at the old prices is 0 at the new ones."""
    basis, size = tableau.basis, tableau.basis.size
    for place in range(size):
        if abs(basis.inverse[place, extra]) > _ROUNDING:
            factor = basis.inverse[place, extra] / basis.fall[extra]
            for other in range(size):
                basis.inverse[place, other] -= factor * basis.fall[other]
            basis.inverse[place, extra] = factor
            tableau.rows.price[basis.row[place]] += gain * factor


@kernel
def loosen(tableau: Tableau, row: int, extra: int) -> None:
    """Takes out a row whose spare hours have just become this extra. The last row and extra fill the gaps."""
    basis, rows, place, last = tableau.basis, tableau.rows, tableau.rows.place[row], tableau.basis.size - 1
    for other in range(last + 1):
        basis.inverse[place, other] = basis.inverse[last, other]
    for other in range(last):
        basis.inverse[other, extra] = basis.inverse[other, last]
    copy_column(tableau.columns, column_of(tableau, last), column_of(tableau, extra))
    basis.row[place], rows.place[basis.row[last]] = basis.row[last], place
    rows.place[row], rows.price[row], basis.size = NOBODY, rows.band_price[row, rows.band[row]], last
