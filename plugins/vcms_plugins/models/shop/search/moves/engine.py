"""The kernels that Python calls."""

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.additions import update_limit_prices
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.bookkeeping.labour import rebalance, train
from vcms_plugins.models.shop.search.bookkeeping.lots import find_lot, lots_of, open_lot, resize_lot, would_share_part
from vcms_plugins.models.shop.search.bookkeeping.state import State, end_move
from vcms_plugins.models.shop.search.bookkeeping.workload import book_underload, update_underload_price
from vcms_plugins.models.shop.search.moves.energy import decide, energy, imbalance
from vcms_plugins.models.shop.search.moves.first_grouping import try_grouping
from vcms_plugins.models.shop.search.moves.taking_apart import regroup, rehome, retrain, ruin_products
from vcms_plugins.models.shop.search.moves.upkeep import recount, shed_excess, update_estimates, update_prices
from vcms_plugins.models.shop.search.planning.filling import CAREFUL_MOVES
from vcms_plugins.models.shop.search.planning.replanning import choose, pick_style, replan
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import compile_for, entry, kernel
from vcms_plugins.numerics.kernels.dice import below, chance, exponential

LOTS, GROUPING, CREW = range(3)
"""These are the kinds of move."""
_TRAINING_SHARE = 0.3
"""This share of the crew moves changes a training. The others move heads."""
_VARIETY_FOR_LOTS = 0.6
_VARIETY_FOR_OTHERS = 0.2
"""A move on lots needs chance to find anything new. Other moves are best judged by a greedy plan."""
_WORK_A_MOVE = 10
"""Every move counts this much work, so that one which is refused at once still advances the cycle."""


@kernel
def _next_kind(state: State) -> int:
    """Gives the kind of move that is furthest behind its share of the work."""
    steering = state.steering
    total = steering.spent[LOTS] + steering.spent[GROUPING] + steering.spent[CREW]
    if steering.spent[GROUPING] < steering.grouping_share * total:
        return GROUPING
    return CREW if steering.spent[CREW] < steering.crew_share * total else LOTS


@kernel
def _take_apart(state: State, kind: int, ceiling: float) -> bool:
    members, trainable = state.data.members, len(state.data.network.trainable)
    if kind == GROUPING:
        return regroup(state, ceiling)
    if kind == LOTS:
        if len(state.lots) > 0:
            ruin_products(state)
        return True
    if trainable > 0 and (not members.has_crews or chance(state.dice, _TRAINING_SHARE)):
        return retrain(state)
    return members.has_crews and rehome(state)


@kernel
def _replan_chosen(state: State, variety: float) -> None:
    scratch = state.scratch
    for at in range(scratch.chosen_size):
        other = at + below(state.dice, scratch.chosen_size - at) if chance(state.dice, state.steering.variety) else at
        scratch.chosen[at], scratch.chosen[other] = scratch.chosen[other], scratch.chosen[at]
        pick_style(state, scratch.chosen[at], variety)
        replan(state, scratch.chosen[at])


@entry
def anneal(state: State, moves: int, work: int) -> None:
    """Tries moves until the counters reach either figure."""
    steering = state.steering
    while steering.moves < moves and steering.work < work:
        kind, before = _next_kind(state), steering.work
        temperature = (steering.lot_temperature, steering.grouping_temperature, steering.crew_temperature)[kind]
        ceiling = energy(state, 0.0) + temperature * exponential(state.dice)
        if _take_apart(state, kind, ceiling):
            variety = _VARIETY_FOR_LOTS if kind == LOTS else _VARIETY_FOR_OTHERS
            _replan_chosen(state, variety * steering.variety)
            decide(state, ceiling)
        else:
            end_move(state, False)
        state.style.careful = max(0, state.style.careful - 1)
        steering.moves += 1
        steering.work += _WORK_A_MOVE
        steering.spent[kind] += steering.work - before


@entry
def group(state: State, moves: int) -> None:
    """Tries this many changes to the first grouping."""
    for _ in range(moves):
        try_grouping(state)


@entry
def rebuild(state: State, everything: bool) -> None:
    """Makes a whole, valid state of the decisions in it. `everything` plans all open demand too."""
    recount(state)
    if not state.steering.soft:
        shed_excess(state)
        state.style.careful = CAREFUL_MOVES
    if everything:
        for product in range(len(state.lots)):
            choose(state, product)
    _replan_chosen(state, 0.0)
    book_underload(state)
    rebalance(state)
    end_move(state, True)


@entry
def refresh(state: State, price_step: float) -> float:
    """Prepares the next round of moves, and gives the imbalance."""
    if price_step > 0:
        update_prices(state, price_step)
    update_underload_price(state)
    update_limit_prices(state)
    update_estimates(state)
    end_move(state, True)
    return imbalance(state)


@entry
def drop_needless_training(state: State) -> None:
    """Drops each training that does not pay. Where shortages make the temperature high, it would otherwise linger."""
    never = state.data.periods
    for skill in state.data.network.trainable:
        if state.able_from[skill] < never:
            ceiling = energy(state, 0.0)
            train(state, skill, never)
            decide(state, ceiling)


@entry
def adopt_lot(state: State, product: int, t: int, route: int, path: Ints, quantity: float, tied: float) -> int:
    """Adds a lot of a given plan, and gives its number, or NOBODY if it has no place. `rebuild` must follow."""
    for option in path:
        if would_share_part(state, t, option):
            return NOBODY
    lot = find_lot(state, product, t, path)
    if lot < 0 and lots_of(state, product)[1] < state.data.products.first_lot[product + 1]:
        lot = open_lot(state, product, t, route, path)
    if lot >= 0:
        resize_lot(state, product, lot, state.lot_quantity[lot] + quantity, state.lot_tied[lot] + tied)
    end_move(state, True)
    return lot


def load(state: State) -> None:
    """Loads or compiles every entry, without running any."""
    compile_for(anneal, state, 0, 0)
    compile_for(group, state, 0)
    compile_for(rebuild, state, False)
    compile_for(refresh, state, 0.0)
    compile_for(drop_needless_training, state)
    compile_for(adopt_lot, state, 0, 0, 0, np.zeros(1, dtype=np.int64), 0.0, 0.0)
