"""Kicks force a change on a sketch. What they move is held, so that the rest has to follow."""

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.sketching.booking import home_of, move_unit, own_cost, steps_of, swap_path
from vcms_plugins.models.shop.search.sketching.reseating import counter_move, leeway, some_noise, update_quotes
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Sketch
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance
from vcms_plugins.numerics.kernels.lanes import in_lane, lane_of_least, larger, least, where
from vcms_plugins.numerics.kernels.pile import push

_ALLOWED = BARRED / 2
_TRIES = 30
"""So many lots or machines are drawn in search of one that suits a kick."""
_WHOLE_STREAM_CHANCE = 0.6
_OTHER_ROUTE_CHANCE = 0.3
_ALL_STRETCHES_CHANCE = 0.5
_WIDE_NOISE, _NARROW_NOISE = 1.0, 0.4
"""A lot's new cell is drawn by the steps that lack a unit there, with noise of about so many steps."""


@kernel
def _a_lot(sketch: Sketch) -> int:
    return int(sketch.focus.lots.items[below(sketch.dice, sketch.focus.lots.size)])


@kernel
def _a_visit(sketch: Sketch, lot: int) -> int:
    return int(sketch.lots.first_visit[lot]) + below(sketch.dice, steps_of(sketch.routes, sketch.paths.route[lot]))


@kernel
def _machine_at(sketch: Sketch, visit: int) -> int:
    return int(sketch.routes.machine[sketch.paths.option[visit]])


@kernel
def _a_span(sketch: Sketch, t: int) -> int:
    """Draws a span that holds a stretch."""
    lots = sketch.lots
    while len(lots.span_first) > 1 and not chance(sketch.dice, _ALL_STRETCHES_CHANCE / 2):
        span = below(sketch.dice, len(lots.span_first))
        if lots.span_first[span] <= t < lots.span_end[span]:
            return span
    return 0


@kernel
def _a_likely_cell(sketch: Sketch, lot: int, noise: float) -> int:
    """Draws another cell for a lot."""
    routes, route, lacking = sketch.routes, sketch.paths.route[lot], some_noise(sketch) * noise
    for step in range(routes.first_step[route], routes.first_step[route + 1]):
        present = 0
        for option in range(routes.first_option[step], routes.first_option[step + 1]):
            present |= sketch.stations.present[routes.machine[option], sketch.lots.first_due[lot]]
        lacking = where(present, lacking, lacking + 1.0)
    others = sketch.lots.may_visit[lot] & ~(1 << sketch.paths.cell[_a_visit(sketch, lot)])
    return int(lane_of_least(where(others, lacking, BARRED)))


@kernel
def send_whole(sketch: Sketch, lot: int, route: int, cell: int) -> None:
    """Has a lot made on time and wholly in one cell, if it may go there. It prefers machines that the cell has."""
    routes, lots, proposal = sketch.routes, sketch.lots, sketch.proposal
    if not lots.may_visit[lot] >> cell & 1:
        return
    proposal.route[0], proposal.ahead[0] = route, 0
    for at in range(steps_of(routes, route)):
        step = routes.first_step[route] + at
        first, end = routes.first_option[step], routes.first_option[step + 1]
        option = sketch.paths.option[lots.first_visit[lot] + at] if route == sketch.paths.route[lot] else first
        for other in range(first, end):
            has_own = sketch.stations.present[routes.machine[option], lots.first_due[lot]] >> cell & 1
            if not has_own and sketch.stations.present[routes.machine[other], lots.first_due[lot]] >> cell & 1:
                option = other
        proposal.cell[at], proposal.option[at] = cell, option
    swap_path(sketch, lot)
    push(sketch.agenda.held_lots, lot)
    sketch.work += 1


@kernel
def _send_station(sketch: Sketch, machine: int, origin: int, target: int) -> None:
    """Sends all lots that visit a station to another cell, but for those that are held."""
    lots, paths = sketch.lots, sketch.paths
    for use in range(lots.first_use[machine], lots.first_use[machine + 1]):
        lot = lots.use_lot[use]
        is_there = lots.use_route[use] == paths.route[lot] and paths.cell[lots.use_visit[use]] == origin
        if is_there and not sketch.agenda.held_lots.holds[lot]:
            send_whole(sketch, lot, paths.route[lot], target)


@kernel
def _force_unit(sketch: Sketch, machine: int, span: int, origin: int, target: int, noise: float) -> None:
    cost, other, left, joined = counter_move(sketch, machine, span, origin, target, noise)
    if cost < _ALLOWED and sketch.units_may_move:
        move_unit(sketch, machine, span, origin, target)
        push(sketch.agenda.held_machines, machine)
        if other != NOBODY:
            move_unit(sketch, other, span, left, joined)


@kernel
def _fetch(sketch: Sketch, machine: int, span: int, cell: int, noise: float) -> None:
    """Brings a cell a unit of a machine, mostly from where it is missed least."""
    update_quotes(sketch)
    less = sketch.quotes.less[span, machine]
    origins = less < _ALLOWED
    losses = where(origins & ~(1 << cell), (larger(less, 0.0) + sketch.least_gain) * some_noise(sketch), BARRED)
    if least(losses) < _ALLOWED:
        _force_unit(sketch, machine, span, lane_of_least(losses), cell, noise)


@kernel
def send_a_lot(sketch: Sketch) -> None:
    """Sends a lot to another cell, often with the other lots of its stream."""
    lots, lot = sketch.lots, _a_lot(sketch)
    route, cell = int(sketch.paths.route[lot]), _a_likely_cell(sketch, lot, _WIDE_NOISE)
    if chance(sketch.dice, _OTHER_ROUTE_CHANCE):
        route = between(sketch.dice, lots.first_route[lot], lots.end_route[lot])
    first, end, span = lot, lot + 1, _a_span(sketch, lots.first_due[lot])
    if chance(sketch.dice, _WHOLE_STREAM_CHANCE):
        first, end = lots.first_lot[lots.stream_of[lot]], lots.first_lot[lots.stream_of[lot] + 1]
    for other in range(first, end):
        if lots.span_first[span] <= lots.first_due[other] < lots.span_end[span]:
            send_whole(sketch, other, route, cell)


@kernel
def send_a_station(sketch: Sketch, in_exchange: bool) -> None:
    """Sends the lots of one station to another cell, perhaps in exchange for those of a station there."""
    lots, dice, machines = sketch.lots, sketch.dice, len(sketch.stations.units)
    for _ in range(_TRIES):
        machine = below(dice, machines)
        if lots.first_use[machine] < lots.first_use[machine + 1]:
            use = between(dice, lots.first_use[machine], lots.first_use[machine + 1])
            if sketch.focus.cells >> sketch.paths.cell[lots.use_visit[use]] & 1:
                break
    else:
        return
    origin, target = sketch.paths.cell[lots.use_visit[use]], _a_likely_cell(sketch, lots.use_lot[use], _WIDE_NOISE)
    _send_station(sketch, machine, origin, target)
    for _ in range(_TRIES if in_exchange else 0):
        other = below(dice, machines)
        if other != machine and sketch.stations.present[other, 0] >> target & 1:
            _send_station(sketch, other, target, origin)
            return


@kernel
def refill_a_cell(sketch: Sketch) -> None:
    """Sends the lots of one cell to wherever they fit, and brings it those of a station elsewhere."""
    paths, cell = sketch.paths, below(sketch.dice, sketch.seats.cells)
    for lot in range(len(paths.route)):
        if home_of(sketch, lot) == cell:
            send_whole(sketch, lot, paths.route[lot], _a_likely_cell(sketch, lot, _NARROW_NOISE))
    visit = _a_visit(sketch, _a_lot(sketch))
    _send_station(sketch, _machine_at(sketch, visit), paths.cell[visit], cell)


@kernel
def fetch_a_unit(sketch: Sketch, noise: float) -> None:
    """Brings a unit to where it would save a crossing or relieve a station."""
    lots, paths = sketch.lots, sketch.paths
    for _ in range(_TRIES):
        lot = _a_lot(sketch)
        visit, t = _a_visit(sketch, lot), between(sketch.dice, lots.first_due[lot], lots.end_due[lot])
        machine, cell = _machine_at(sketch, visit), paths.cell[visit]
        if visit > lots.first_visit[lot] and paths.cell[visit - 1] != cell:
            if chance(sketch.dice, 0.5):
                cell = paths.cell[visit - 1]
            else:
                machine = _machine_at(sketch, visit - 1)
        elif not (sketch.stations.costly[machine, t] >> cell & 1 or paths.ahead[lot]):
            continue
        _fetch(sketch, machine, _a_span(sketch, t), cell, noise)
        return


@kernel
def _leaves_its_cell(sketch: Sketch, lot: int) -> bool:
    first, t = sketch.lots.first_visit[lot], sketch.lots.first_due[lot]
    for visit in range(first, first + steps_of(sketch.routes, sketch.paths.route[lot])):
        if not sketch.stations.present[_machine_at(sketch, visit), t] >> sketch.paths.cell[visit] & 1:
            return True
    return own_cost(sketch, lot) > 0


@kernel
def make_a_lot_whole(sketch: Sketch, noise: float) -> None:
    """Puts a lot that leaves its cell wholly into one, and brings it all the machines that it lacks there."""
    lot = _a_lot(sketch)
    for _ in range(_TRIES):
        if not _leaves_its_cell(sketch, lot):
            lot = _a_lot(sketch)
    cell = int(sketch.paths.cell[_a_visit(sketch, lot)])
    if chance(sketch.dice, 0.5):
        cell = _a_likely_cell(sketch, lot, _NARROW_NOISE)
    first, t = sketch.lots.first_visit[lot], sketch.lots.first_due[lot]
    end, span = first + steps_of(sketch.routes, sketch.paths.route[lot]), _a_span(sketch, t)
    send_whole(sketch, lot, sketch.paths.route[lot], cell)
    for visit in range(first, end):
        push(sketch.agenda.held_machines, _machine_at(sketch, visit))
    for visit in range(first, end):
        if not sketch.stations.present[_machine_at(sketch, visit), t] >> cell & 1:
            _fetch(sketch, _machine_at(sketch, visit), span, cell, noise)


@kernel
def evict_a_unit(sketch: Sketch, noise: float) -> None:
    """Sends any unit to a cell with room, mostly to where it does most good."""
    quotes, span = sketch.quotes, _a_span(sketch, below(sketch.dice, len(sketch.stations.size)))
    update_quotes(sketch)
    for _ in range(_TRIES):
        machine = below(sketch.dice, len(sketch.stations.units))
        origins = (quotes.less[span, machine] < _ALLOWED) & sketch.focus.cells
        if origins:
            break
    origin = lane_of_least(where(origins, some_noise(sketch), BARRED))
    costs = quotes.more[span, machine] + some_noise(sketch) * noise
    costs = where(leeway(sketch, span)[0] & ~(1 << origin), costs, BARRED)
    if least(costs) + in_lane(quotes.less[span, machine], origin) < _ALLOWED:
        _force_unit(sketch, machine, span, origin, lane_of_least(costs), noise)
