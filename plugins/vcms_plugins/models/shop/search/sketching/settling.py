"""Lets the units and lots of a sketch follow each other after a change. Only those that it may concern are tried."""

from vcms_plugins.models.shop.search.sketching.booking import steps_of
from vcms_plugins.models.shop.search.sketching.reseating import offer_freed_seats, reseat
from vcms_plugins.models.shop.search.sketching.routing import reroute
from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.pile import clear, pop, push

_MOST_ROUNDS = 50
_MOST_TRIES_A_UNIT = 5
"""These limits end the rare circles that rounding or the planner's rules can cause."""
_USES_A_WORK = 32


@kernel
def settle_units(sketch: Sketch) -> None:
    """Moves units until none on the agenda gains by it."""
    agenda = sketch.agenda
    if not sketch.units_may_move:
        clear(agenda.machines)
        return
    for _ in range(_MOST_TRIES_A_UNIT * sketch.seats.first_unit[len(sketch.stations.units)]):
        if not agenda.machines.size and agenda.relieved:
            offer_freed_seats(sketch)
        if not agenda.machines.size:
            return
        machine = pop(agenda.machines)
        if not agenda.held_machines.holds[machine]:
            reseat(sketch, machine)


@kernel
def _cells_for(sketch: Sketch, visit: int, t: int) -> int:
    """Gives the cells in which a visit is, or has a unit."""
    machine = sketch.routes.machine[sketch.paths.option[visit]]
    return int(sketch.stations.present[machine, t] | 1 << sketch.paths.cell[visit])


@kernel
def _tell_lots(sketch: Sketch, machine: int) -> None:
    """Lists the lots at a machine's tighter stations, and those that could use a new unit with the steps around it."""
    lots, paths, agenda = sketch.lots, sketch.paths, sketch.agenda
    stretches, any_tighter, any_roomier = len(sketch.stations.size), 0, 0
    for t in range(stretches):
        agenda.tighter[machine, t] &= sketch.stations.costly[machine, t]
        any_tighter, any_roomier = any_tighter | agenda.tighter[machine, t], any_roomier | agenda.roomier[machine, t]
    if not any_tighter | any_roomier:
        return
    for use in range(lots.first_use[machine], lots.first_use[machine + 1]):
        lot, visit = lots.use_lot[use], lots.use_visit[use]
        due, cell = lots.first_due[lot], 1 << paths.cell[visit]
        t, tighter, roomier = due - paths.ahead[lot], any_tighter, any_roomier
        if due + 1 == lots.end_due[lot]:
            tighter, roomier = agenda.tighter[machine, t], agenda.roomier[machine, t] | agenda.roomier[machine, due]
        if lots.use_route[use] == paths.route[lot]:
            tighter &= cell
            roomier &= -1 if t < due else ~cell
            if roomier and visit > lots.first_visit[lot]:
                roomier &= _cells_for(sketch, visit - 1, t)
            if roomier and visit + 1 < lots.first_visit[lot] + steps_of(sketch.routes, paths.route[lot]):
                roomier &= _cells_for(sketch, visit + 1, t)
        if tighter | roomier:
            push(agenda.lots, lot)
    for t in range(stretches):
        agenda.tighter[machine, t] = agenda.roomier[machine, t] = 0
    sketch.work += 1 + (lots.first_use[machine + 1] - lots.first_use[machine]) // _USES_A_WORK


@kernel
def settle_lots(sketch: Sketch) -> None:
    """Moves lots until none on the agenda gains by it."""
    agenda = sketch.agenda
    for _ in range(_MOST_ROUNDS):
        while agenda.unheard.size:
            _tell_lots(sketch, pop(agenda.unheard))
        if not agenda.lots.size:
            return
        for at in range(agenda.lots.size):
            if not agenda.held_lots.holds[agenda.lots.items[at]]:
                reroute(sketch, agenda.lots.items[at])
        clear(agenda.lots)


@kernel
def settle(sketch: Sketch, ceiling: float) -> None:
    """Moves units and lots in turn, as long as any gains and the cost is below the ceiling."""
    for _ in range(_MOST_ROUNDS):
        if sketch.stations.cost >= ceiling or not (sketch.agenda.lots.size or sketch.agenda.machines.size):
            return
        settle_units(sketch)
        settle_lots(sketch)
