"""Shares each trade's heads out among the cells, for the loads that an appraisal has found."""

import math

from vcms_plugins.models.shop.search.appraising.tableau import OVERTIME, Tableau, row_of
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def free_crews(tableau: Tableau) -> None:
    """Gives all crews unlimited hours."""
    rows = tableau.rows
    tableau.limits_crews = False
    for row in range(row_of(rows, len(tableau.crews.kind), 0, 0), row_of(rows, rows.cells_kind, 0, 0)):
        rows.edge[row, OVERTIME] = math.inf


@kernel
def _open_hours(tableau: Tableau, kind: int, t: int, cell: int) -> float:
    row = row_of(tableau.rows, kind, t, cell)
    return max(0.0, float(tableau.rows.load[row] - tableau.rows.edge[row, OVERTIME]))


@kernel
def _seat_a_trade(tableau: Tableau, trade: int, cells: int) -> float:
    """Sends party after party to the cell in which it finds most work. Gives the hours that none of them covers."""
    crews, rows = tableau.crews, tableau.rows
    kind, stretches, lacking = len(crews.kind) + trade, crews.hours.shape[1], 0.0
    for t in range(stretches):
        for cell in range(cells):
            rows.edge[row_of(rows, kind, t, cell), OVERTIME] = 0.0
            lacking += _open_hours(tableau, kind, t, cell)
    for _ in range(crews.parties[trade]):
        home, most = 0, 0.0
        for cell in range(cells):
            found = 0.0
            for t in range(stretches):
                found += min(_open_hours(tableau, kind, t, cell), crews.hours[trade, t])
            if found > most:
                home, most = cell, found
        for t in range(stretches):
            rows.edge[row_of(rows, kind, t, home), OVERTIME] += crews.hours[trade, t]
        lacking -= most
    return lacking


@kernel
def limit_crews(tableau: Tableau, cells: int, least_loans: float) -> None:
    """Limits the crews of the trades that would pay more than the least for loans. Any other has heads to spare."""
    crews, rows, stretches = tableau.crews, tableau.rows, tableau.crews.hours.shape[1]
    for machine in range(len(crews.kind)):
        for t in range(stretches if crews.kind[machine] != NOBODY else 0):
            for cell in range(cells):
                labour = crews.labour[machine] * rows.load[row_of(rows, machine, t, cell)]
                rows.load[row_of(rows, crews.kind[machine], t, cell)] += labour
    for trade in range(len(crews.parties)):
        kind = len(crews.kind) + trade
        if _seat_a_trade(tableau, trade, cells) * crews.loan_cost > least_loans:
            tableau.limits_crews = True
        else:
            for row in range(row_of(rows, kind, 0, 0), row_of(rows, kind + 1, 0, 0)):
                rows.edge[row, OVERTIME] = math.inf
