"""Turns paths into columns, and finds a lot's cheapest path at the program's prices."""

from vcms_plugins.models.shop.search.appraising.tableau import Columns, Tableau
from vcms_plugins.models.shop.search.sketching.booking import nothing, steps_of
from vcms_plugins.models.shop.search.sketching.routing import propose_what_was_found
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Paths, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import least, smaller, where


@inner_kernel
def priced_cost(tableau: Tableau, column: int) -> float:
    """Gives what a whole lot costs on a column's path, with the prices of its hours."""
    columns, cost = tableau.columns, tableau.columns.cost[column]
    for at in range(columns.steps[column]):
        cost += columns.hours[column, at] * tableau.rows.price[columns.row[column, at]]
    return float(cost)


@kernel
def copy_column(columns: Columns, source: int, target: int) -> None:
    """Copies a column with its share."""
    columns.lot[target], columns.share[target] = columns.lot[source], columns.share[source]
    columns.cost[target], columns.steps[target] = columns.cost[source], columns.steps[source]
    for at in range(columns.steps[source]):
        columns.row[target, at], columns.hours[target, at] = columns.row[source, at], columns.hours[source, at]
        columns.setup[target, at] = columns.setup[source, at]


@kernel
def offer_path(tableau: Tableau, sketch: Sketch, lot: int, paths: Paths, owner: int, first: int) -> bool:
    """Offers a lot the path of its `owner`, whose visits begin at `first`. Tells whether all its stations have units."""
    routes, lots, columns, offer = sketch.routes, tableau.lots, tableau.columns, tableau.columns.offer
    route, t, a_piece, is_open = paths.route[owner], lots.first_due[lot] - paths.ahead[owner], 0.0, 1
    columns.lot[offer], columns.share[offer], columns.steps[offer] = lot, 0.0, steps_of(routes, route)
    for at in range(columns.steps[offer]):
        option, cell = paths.option[first + at], paths.cell[first + at]
        machine, setup = routes.machine[option], lots.all_setups[lot] * routes.setup[option]
        columns.row[offer, at] = (machine * len(sketch.stations.size) + t) * tableau.rows.lanes + cell
        columns.hours[offer, at], columns.setup[offer, at] = lots.all_pieces[lot] * routes.time[option] + setup, setup
        a_piece += routes.running_cost[option]
        if at > 0 and cell != paths.cell[first + at - 1]:
            a_piece += routes.entry_cost[routes.first_step[route] + at]
        is_open &= sketch.stations.present[machine, t] >> cell
    columns.cost[offer] = lots.all_pieces[lot] * a_piece + lots.holding_cost[lot, paths.ahead[owner]]
    return is_open > 0


@inner_kernel
def _search(tableau: Tableau, sketch: Sketch, lot: int, route: int, ahead: int, ceiling: float) -> float:
    """Gives the least cost of a lot on a route, but stops as soon as that has reached the ceiling."""
    routes, lots = sketch.routes, tableau.lots
    pieces, t, cheapest = lots.all_pieces[lot], lots.first_due[lot] - ahead, lots.holding_cost[lot, ahead]
    reach = nothing(sketch) + cheapest
    for at in range(steps_of(routes, route)):
        if cheapest >= ceiling:
            break
        step, best, choice = routes.first_step[route] + at, nothing(sketch) + BARRED, nothing(sketch)
        for option in range(routes.first_option[step], routes.first_option[step + 1]):
            machine = routes.machine[option]
            hours = pieces * routes.time[option] + lots.all_setups[lot] * routes.setup[option]
            cost = tableau.rows.prices[machine, t] * hours + pieces * routes.running_cost[option]
            cost = where(sketch.stations.present[machine, t], cost, BARRED)
            best, choice = smaller(best, cost), where(cost < best, option - routes.first_option[step], choice)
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
