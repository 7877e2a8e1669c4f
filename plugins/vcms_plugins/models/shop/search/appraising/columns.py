"""Turns paths into columns, and finds a lot's cheapest path at the program's prices.

A step in a cell that the part's rules bar costs a further trip, since a program without any path would say nothing.
"""

from vcms_plugins.models.shop.search.appraising.tableau import Columns, Tableau, row_of
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.sketching.booking import nothing, steps_of
from vcms_plugins.models.shop.search.sketching.routing import propose_what_was_found
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Paths, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import least, smaller, where


@inner_kernel
def priced_cost(tableau: Tableau, column: int) -> float:
    """Gives what a whole lot costs on a column's path, with the prices of its hours."""
    columns, cost = tableau.columns, tableau.columns.cost[column]
    for at in range(columns.entries[column]):
        cost += columns.hours[column, at] * tableau.rows.price[columns.row[column, at]]
    return float(cost)


@inner_kernel
def some_hours_save(tableau: Tableau) -> bool:
    """Tells whether a cell wants more hours, so that a step there may cost less than nothing."""
    return bool(tableau.rows.prices[tableau.rows.cells_kind, 0] < 0.0)


@kernel
def copy_column(columns: Columns, source: int, target: int) -> None:
    """Copies a column with its share."""
    columns.lot[target], columns.share[target] = columns.lot[source], columns.share[source]
    columns.cost[target], columns.entries[target] = columns.cost[source], columns.entries[source]
    for at in range(columns.entries[source]):
        columns.row[target, at], columns.hours[target, at] = columns.row[source, at], columns.hours[source, at]
        columns.setup[target, at] = columns.setup[source, at]


@inner_kernel
def _add_entry(columns: Columns, row: int, hours: float, setup: float) -> None:
    offer, at = columns.offer, columns.entries[columns.offer]
    columns.row[offer, at], columns.hours[offer, at], columns.setup[offer, at] = row, hours, setup
    columns.entries[offer] += 1


@kernel
def offer_path(tableau: Tableau, sketch: Sketch, lot: int, paths: Paths, owner: int, first: int) -> bool:
    """Offers a lot the path of its `owner`, whose visits begin at `first`. Tells whether each station has a unit."""
    routes, lots, crews, columns = sketch.routes, tableau.lots, tableau.crews, tableau.columns
    route, t, a_piece, is_open = paths.route[owner], lots.first_due[lot] - paths.ahead[owner], 0.0, 1
    columns.lot[columns.offer], columns.share[columns.offer], columns.entries[columns.offer] = lot, 0.0, 0
    for at in range(steps_of(routes, route)):
        option, cell = paths.option[first + at], paths.cell[first + at]
        machine, setup = routes.machine[option], lots.all_setups[lot] * routes.setup[option]
        hours, labour = lots.all_pieces[lot] * routes.time[option] + setup, crews.labour[machine]
        _add_entry(columns, row_of(tableau.rows, machine, t, cell), hours, setup)
        if tableau.limits_crews and crews.kind[machine] != NOBODY:
            _add_entry(columns, row_of(tableau.rows, crews.kind[machine], t, cell), labour * hours, labour * setup)
        if sketch.seats.limits_hours:
            _add_entry(columns, row_of(tableau.rows, tableau.rows.cells_kind, 0, cell), hours, setup)
        a_piece += routes.running_cost[option]
        if at > 0 and cell != paths.cell[first + at - 1]:
            a_piece += routes.entry_cost[routes.first_step[route] + at]
        if not lots.may_visit[lot] >> cell & 1:
            a_piece += routes.escape[routes.first_step[route] + at]
        is_open &= sketch.stations.present[machine, t] >> cell
    columns.cost[columns.offer] = lots.all_pieces[lot] * a_piece + lots.holding_cost[lot, paths.ahead[owner]]
    return is_open > 0


@inner_kernel
def _search(tableau: Tableau, sketch: Sketch, lot: int, route: int, ahead: int, ceiling: float) -> float:
    """Gives the least cost of a lot on a route, but stops as soon as that has reached the ceiling."""
    routes, lots, crews, prices = sketch.routes, tableau.lots, tableau.crews, tableau.rows.prices
    pieces, t, cheapest = lots.all_pieces[lot], lots.first_due[lot] - ahead, lots.holding_cost[lot, ahead]
    reach, cell_prices = nothing(sketch) + cheapest, prices[tableau.rows.cells_kind, 0]
    only_rises = not some_hours_save(tableau)
    for at in range(steps_of(routes, route)):
        if cheapest >= ceiling and only_rises:
            break
        step, best, choice = routes.first_step[route] + at, nothing(sketch) + BARRED, nothing(sketch)
        for option in range(routes.first_option[step], routes.first_option[step + 1]):
            machine = routes.machine[option]
            hours = pieces * routes.time[option] + lots.all_setups[lot] * routes.setup[option]
            price = prices[machine, t] + cell_prices
            if tableau.limits_crews and crews.kind[machine] != NOBODY:
                price += prices[crews.kind[machine], t] * crews.labour[machine]
            cost = price * hours + pieces * routes.running_cost[option]
            cost = where(sketch.stations.present[machine, t], cost, BARRED)
            best, choice = smaller(best, cost), where(cost < best, option - routes.first_option[step], choice)
        best += where(lots.may_visit[lot], nothing(sketch), pieces * routes.escape[step])
        reach = smaller(reach, cheapest + pieces * routes.entry_cost[step]) + best
        sketch.reach[at], sketch.choice[at], cheapest = reach, choice, least(reach)
    return float(cheapest)


@kernel
def offer_cheapest_path(tableau: Tableau, sketch: Sketch, lot: int, ceiling: float) -> bool:
    """Offers a lot its cheapest path, and tells whether any is below the ceiling."""
    lots, has_found = tableau.lots, False
    for route in range(lots.first_route[lot], lots.end_route[lot]):
        for ahead in range(lots.first_due[lot] + 1):
            cost = _search(tableau, sketch, lot, route, ahead, ceiling)
            if cost < ceiling:
                propose_what_was_found(sketch, lots.all_pieces[lot], route, ahead)
                ceiling, has_found = cost, True
    if has_found:
        offer_path(tableau, sketch, lot, sketch.proposal, 0, 0)
    tableau.work += 1
    return has_found
