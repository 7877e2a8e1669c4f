"""Improves a sketch by hopping from one local optimum to the next: a kick, then settling, then the annealing's test."""

from vcms_plugins.models.shop.search.sketching.booking import keep, remember_as_best, return_to_best, take_back
from vcms_plugins.models.shop.search.sketching.focus import focus_on_all, focus_on_changes
from vcms_plugins.models.shop.search.sketching.kicks import (
    evict_a_unit,
    fetch_a_unit,
    make_a_lot_whole,
    refill_a_cell,
    send_a_lot,
    send_a_station,
)
from vcms_plugins.models.shop.search.sketching.packing import repack
from vcms_plugins.models.shop.search.sketching.settling import settle, settle_lots, settle_units
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Sketch
from vcms_plugins.numerics.kernels.compiling import compile_for, entry, kernel
from vcms_plugins.numerics.kernels.dice import chance, exponential, uniform
from vcms_plugins.numerics.kernels.pile import pop, push

SETTLE, MUTATE, REPACK, GO_ON = range(4)
"""Hopping first settles new decisions, perhaps after a large kick or a repacking, or it goes on where it was."""
_LOT_MARK, _STATION_MARK, _FETCH_MARK, _WHOLE_MARK = 0.28, 0.43, 0.71, 0.86
"""A uniform draw below a mark chooses its kick. Above the last, a unit is evicted."""
_EXCHANGE_CHANCE = 0.25
_LOTS_FIRST_CHANCE = 0.25
_LEAST_GAIN = 0.1
"""While a sketch settles, a move must gain this share of the temperature."""
_FIRST_HOPE, _SECOND_HOPE, _LAST_HOPE = 0.5, 0.15, 0.03
"""After each stage of settling, a kick is given up if its cost is this share of the stake for a unit too high."""


@kernel
def _kick(sketch: Sketch, temperature: float) -> bool:
    """Makes one kick, and tells whether the units are to follow before the lots."""
    mark = uniform(sketch.dice)
    if mark < _LOT_MARK:
        send_a_lot(sketch)
        return not chance(sketch.dice, _LOTS_FIRST_CHANCE)
    if mark < _STATION_MARK:
        send_a_station(sketch, chance(sketch.dice, _EXCHANGE_CHANCE))
        return True
    if mark < _FETCH_MARK:
        fetch_a_unit(sketch, temperature)
    elif mark < _WHOLE_MARK:
        make_a_lot_whole(sketch, temperature)
    else:
        evict_a_unit(sketch, temperature)
    return mark >= _WHOLE_MARK


@kernel
def _release_lots(sketch: Sketch) -> None:
    while sketch.agenda.held_lots.size:
        push(sketch.agenda.lots, pop(sketch.agenda.held_lots))


@kernel
def _hop_once(sketch: Sketch, temperature: float, stake: float) -> None:
    stations, agenda = sketch.stations, sketch.agenda
    ceiling = stations.cost + temperature * exponential(sketch.dice)
    hope = ceiling + temperature + _LAST_HOPE * stake
    if _kick(sketch, temperature):
        settle_units(sketch)
    if stations.cost < ceiling + _FIRST_HOPE * stake:
        settle_lots(sketch)
        _release_lots(sketch)
        if stations.cost < hope + _SECOND_HOPE * stake:
            settle_units(sketch)
            settle_lots(sketch)
        while agenda.held_machines.size:
            push(agenda.machines, pop(agenda.held_machines))
        settle(sketch, hope)
    if stations.cost > ceiling:
        take_back(sketch)
    else:
        keep(sketch)
    sketch.work += 1


@kernel
def _mutate(sketch: Sketch) -> None:
    if chance(sketch.dice, 0.5):
        refill_a_cell(sketch)
    else:
        send_a_station(sketch, True)
    settle_units(sketch)
    settle_lots(sketch)
    _release_lots(sketch)


@kernel
def _begin(sketch: Sketch, beginning: int, stake: float) -> None:
    return_to_best(sketch)
    if beginning == MUTATE:
        focus_on_all(sketch)
        _mutate(sketch)
    elif beginning == REPACK:
        focus_on_changes(sketch)
        repack(sketch, stake)
        return_to_best(sketch)
    for machine in range(len(sketch.stations.units)):
        push(sketch.agenda.machines, machine)
    for lot in range(len(sketch.paths.route)):
        push(sketch.agenda.lots, lot)
    settle(sketch, BARRED)
    keep(sketch)


@entry
def hop(
    sketch: Sketch, beginning: int, work: int, first_temperature: float, last_temperature: float, stake: float
) -> None:
    """Starts from the decisions that were put aside, and ends with the best that it finds.

    `work` is for all lots, so a narrow focus takes only its share of it. `stake` is that for a unit.
    """
    sketch.least_gain = _LEAST_GAIN * first_temperature
    if beginning != GO_ON:
        _begin(sketch, beginning, stake)
    sketch.best_cost, settled, due = BARRED, sketch.work, work * focus_on_changes(sketch)
    while True:
        if sketch.stations.cost < sketch.best_cost - _LEAST_GAIN**2 * last_temperature:
            remember_as_best(sketch)
        if sketch.work - settled >= due:
            break
        temperature = first_temperature * (last_temperature / first_temperature) ** ((sketch.work - settled) / due)
        sketch.least_gain = _LEAST_GAIN * temperature
        _hop_once(sketch, temperature, stake)
    return_to_best(sketch)


def load(sketch: Sketch) -> None:
    """Loads or compiles the entry, without running it."""
    compile_for(hop, sketch, SETTLE, 0, 1.0, 1.0, 1.0)
