"""Solves the linear program of a sketch's cells, beginning with the sketch's own paths."""

import math

from vcms_plugins.models.shop.search.appraising.basis import column_of
from vcms_plugins.models.shop.search.appraising.columns import (
    copy_column,
    offer_cheapest_path,
    offer_path,
    priced_cost,
    some_hours_save,
)
from vcms_plugins.models.shop.search.appraising.manning import free_crews, limit_crews
from vcms_plugins.models.shop.search.appraising.pivoting import release_a_row, take_offer
from vcms_plugins.models.shop.search.appraising.tableau import (
    OVERLOAD,
    OVERTIME,
    REGULAR,
    Crews,
    Tableau,
    new_tableau,
    row_of,
)
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Lots, Sketch
from vcms_plugins.models.shop.search.sketching.streams import parents_of
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import compile_for, entry, kernel
from vcms_plugins.numerics.kernels.lanes import figures_in, in_lane

_LEAST_GAIN = 2e-5
"""A path must gain this share of the stake for a unit."""
_SETTLED_GAINS = 10
"""The program ends once two passes over the lots have gained less than so many least gains."""
_HOPE, _EARLIER_HOPE = 3.0, 1.0
"""All further passes are taken to gain at most these multiples of what the last two have."""
_MOST_PASSES, _MOST_RELEASES = 100, 200
"""These limits end the circles that rounding could cause."""


@kernel
def _set_machine_hours(tableau: Tableau, sketch: Sketch) -> None:
    seats, rows, (machines, stretches) = sketch.seats, tableau.rows, sketch.stations.units.shape
    for machine in range(machines):
        for t in range(stretches):
            overtime = seats.overtime_hours[machine, t]
            for cell in range(seats.cells):
                row = row_of(rows, machine, t, cell)
                units = in_lane(sketch.stations.units[machine, t], cell)
                rows.edge[row, OVERTIME] = units * seats.hours[machine, t]
                rows.edge[row, OVERLOAD] = rows.edge[row, OVERTIME] + units * overtime if overtime > 0 else math.inf


@kernel
def _begin(tableau: Tableau, sketch: Sketch, parents: Ints) -> None:
    """Puts each lot wholly on its parent's path, or on the cheapest if that lacks a unit. No row is tight."""
    columns, rows = tableau.columns, tableau.rows
    for row in range(len(rows.load)):
        rows.load[row], rows.price[row], rows.place[row] = 0.0, rows.band_price[row, REGULAR], NOBODY
    tableau.basis.size, tableau.cost = 0, sketch.grouping_cost
    for lot in range(len(parents)):
        if not offer_path(tableau, sketch, lot, sketch.paths, parents[lot], sketch.lots.first_visit[parents[lot]]):
            offer_cheapest_path(tableau, sketch, lot, BARRED)
        columns.share[columns.offer] = 1.0
        copy_column(columns, columns.offer, lot)
        tableau.cost += columns.cost[lot]
        for at in range(columns.entries[lot]):
            rows.load[columns.row[lot, at]] += columns.hours[lot, at]
    for row in range(len(rows.load)):
        rows.band[row] = REGULAR
        if rows.band_price[row, REGULAR] < 0:
            tableau.cost += rows.band_price[row, REGULAR] * (rows.load[row] - rows.edge[row, OVERTIME])
        for band in (OVERTIME, OVERLOAD):
            if rows.load[row] > rows.edge[row, band]:
                tableau.cost += (rows.band_price[row, band] - rows.price[row]) * (rows.load[row] - rows.edge[row, band])
                rows.band[row], rows.price[row] = band, rows.band_price[row, band]
    tableau.work += len(parents)


@kernel
def _pass_over_the_lots(tableau: Tableau, sketch: Sketch) -> None:
    for lot in range(len(tableau.lots.stream_of)):
        cost = priced_cost(tableau, lot)
        may_gain = cost > tableau.least_gain or some_hours_save(tableau)
        has_room = tableau.basis.size + 1 < len(tableau.basis.row)
        if may_gain and has_room and offer_cheapest_path(tableau, sketch, lot, cost - tableau.least_gain):
            gain = cost - priced_cost(tableau, tableau.columns.offer)
            if gain > 0:
                take_offer(tableau, gain)
                for _ in range(_MOST_RELEASES):
                    if not release_a_row(tableau):
                        break


@kernel
def _further_setups(tableau: Tableau) -> float:
    """Prices the setups that the parts of a split lot would each need in full. A tiny part is not worth its own."""
    columns, cost = tableau.columns, 0.0
    for column in range(column_of(tableau, tableau.basis.size)):
        share = columns.share[column]
        for at in range(columns.entries[column] if share < 1 else 0):
            hours = min((1 - share) * columns.setup[column, at], share * columns.hours[column, at])
            cost += hours * tableau.rows.price[columns.row[column, at]]
    return cost


@kernel
def _solve(tableau: Tableau, sketch: Sketch, parents: Ints, ceiling: float) -> float:
    _begin(tableau, sketch, parents)
    gain = math.inf
    for _ in range(_MOST_PASSES):
        before, earlier_gain = tableau.cost, gain
        _pass_over_the_lots(tableau, sketch)
        gain = before - tableau.cost
        has_settled = gain <= 0 or gain + earlier_gain < _SETTLED_GAINS * tableau.least_gain
        if has_settled or tableau.cost - _HOPE * gain - _EARLIER_HOPE * earlier_gain > ceiling:
            break
    return float(tableau.cost + _further_setups(tableau))


@entry
def _appraise(tableau: Tableau, sketch: Sketch, parents: Ints, ceiling: float) -> float:
    """Solves for the machines alone, and again with the crews that this needs if they would have to borrow hours."""
    _set_machine_hours(tableau, sketch)
    free_crews(tableau)
    cost = _solve(tableau, sketch, parents, ceiling)
    if cost < ceiling:
        limit_crews(tableau, sketch.seats.cells, _SETTLED_GAINS * tableau.least_gain)
    return _solve(tableau, sketch, parents, ceiling) if tableau.limits_crews else cost


class Appraiser:
    """An appraiser belongs to one sketch, whose present cells it appraises for these lots."""

    def __init__(self, sketch: Sketch, lots: Lots, crews: Crews, unit_stake: float) -> None:
        self._tableau = new_tableau(sketch.seats, lots, crews, _LEAST_GAIN * unit_stake)
        load = self._tableau.rows.load.reshape(-1, sketch.seats.hours.shape[1], self._tableau.rows.lanes)
        self.hours = load[: len(sketch.seats.hours), :, : sketch.seats.cells]
        """These are the last appraisal's hours by machine, stretch and cell."""
        self.prices = figures_in(self._tableau.rows.prices)[: len(sketch.seats.hours), :, : sketch.seats.cells]
        """These are its prices for a further hour, likewise."""
        self._arguments = (self._tableau, sketch, parents_of(lots, sketch.lots))

    @property
    def work(self) -> int:
        """The work that it has done so far."""
        return self._tableau.work

    def cost(self, ceiling: float = math.inf) -> float:
        """Gives the cost of the cells. One that is unlikely to fall below the ceiling may be left too high."""
        return _appraise(*self._arguments, ceiling)

    def load(self) -> None:
        """Loads or compiles the entry, without running it."""
        compile_for(_appraise, *self._arguments, math.inf)
