"""The moves. Each takes something apart, and leaves the products that it chose to be planned again."""

import math

from vcms_plugins.models.shop.search.bookkeeping.cells import book_shifts, keeps_cells_the_same, shifts_are_allowed
from vcms_plugins.models.shop.search.bookkeeping.data import MACHINE, NOBODY, WORKER
from vcms_plugins.models.shop.search.bookkeeping.labour import reconnect, train
from vcms_plugins.models.shop.search.bookkeeping.lots import close_lots, lots_of, shrink_lot, visits
from vcms_plugins.models.shop.search.bookkeeping.state import BOOKED_SHORT, State
from vcms_plugins.models.shop.search.bookkeeping.stations import book_station
from vcms_plugins.models.shop.search.bookkeeping.workload import underload_saved
from vcms_plugins.models.shop.search.moves.energy import energy
from vcms_plugins.models.shop.search.moves.proposals import costly_product, propose_for_some_periods, station_for
from vcms_plugins.models.shop.search.moves.screen import passes_screen, price_new_stations
from vcms_plugins.models.shop.search.planning.replanning import choose
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, exponential, uniform

# The chances below mix small steps, which are often kept, with wide ones, which leave a local optimum.
_COSTLY_PRODUCT_CHANCE = 0.3
"""The product is drawn by its avoidable cost, and otherwise evenly, so that cheap ones also make way."""
_KEEP_LOTS_CHANCE = 0.2
"""The product keeps its lots, and only takes the hours that its rivals set free."""
_ONE_LOT_CHANCE = 0.7
_LEAST_ONE_LOT_CHANCE = 0.1
"""Only one of a product's lots is taken apart. The first chance is scaled by the variety, and the second is added."""
_PART_OF_LOT_CHANCE = 0.6
_SMALLEST_PART = 0.001
"""Only part of that lot is taken. Its size is drawn on a log scale, since a few pieces may be all that is in excess."""
_WHOLE_PART_CHANCE = 0.5
"""If parts are kept together, the part's other products are taken apart too, since they hold it in its cells."""
_AROUND_THE_LOT_CHANCE = 0.5
"""Rivals are sought where the lot is, and otherwise where it might go."""
_ANOTHER_RIVAL_CHANCE = 0.65
"""One more rival is taken apart, which makes about two at full variety."""
_ANY_RIVAL_CHANCE = 0.15
"""The rival is any product, since products without a common machine may still compete for workers."""
_TRIES_FOR_A_RIVAL = 4
"""Not every user of a machine has a lot on the station, so several are drawn."""
_FOLLOW_RIVAL_CHANCE = 0.3
"""The next rivals are sought on this one's route, where others may be in its way."""
_ANOTHER_PRODUCT_CHANCE = 0.7
"""One more product is planned again after a change around a machine."""
_USER_CHANCE = 0.7
"""That product uses the machine, and is otherwise a costly one."""
_CLOSE_LOTS_CHANCE = 0.5
"""That product loses its lots, and otherwise only tries again for its open demand."""
_REPLAN_AFTER_HEADS_CHANCE = 0.3
"""Products are planned again after heads have moved. Mostly the flow of labour answers that by itself."""
_DROP_TRAINING_CHANCE = 0.7
"""A training is dropped, and otherwise moved to another period."""
_SWAP_TRAINING_CHANCE = 0.3
"""Another training of the same worker or machine is dropped, since one often replaces the other."""
_UNSCREENED_CHANCE = 0.03
"""The screen knows nothing of what the plugins charge or limit by cell, so it then lets some moves pass."""


@kernel
def _a_user(state: State, machine: int) -> int:
    products = state.data.products
    if products.first_user[machine] == products.first_user[machine + 1]:
        return NOBODY
    user = between(state.dice, products.first_user[machine], products.first_user[machine + 1])
    return int(products.product_of[products.user[user]])


@kernel
def _lot_on(state: State, product: int, t: int, station: int) -> int:
    first, end = lots_of(state, product)
    for lot in range(first, end):
        if state.lot_period[lot] == t and visits(state, lot, station):
            return lot
    return NOBODY


@kernel
def _ruin(state: State, product: int, lot: int) -> None:
    """Takes all of a product's lots, or one of them, or some pieces of that one."""
    choose(state, product)
    if lot == NOBODY or not chance(state.dice, _ONE_LOT_CHANCE * state.steering.variety + _LEAST_ONE_LOT_CHANCE):
        close_lots(state, product)
        return
    pieces = state.lot_quantity[lot]
    if chance(state.dice, _PART_OF_LOT_CHANCE):
        exponent, whole = uniform(state.dice), state.data.products.whole[product]
        pieces = (pieces + 1) ** exponent // 1 if whole else pieces * _SMALLEST_PART**exponent
    shrink_lot(state, product, lot, pieces)


@kernel
def _ruin_part(state: State, product: int) -> None:
    """Takes all lots of the part's other products."""
    other = state.data.products.next_of_part[product]
    while other != product:
        choose(state, other)
        close_lots(state, other)
        other = state.data.products.next_of_part[other]


@kernel
def ruin_products(state: State) -> None:
    """Takes apart one product, and perhaps some of its rivals for the hours of a station or its workers."""
    products, members, dice = state.data.products, state.data.members, state.dice
    product = costly_product(state) if chance(dice, _COSTLY_PRODUCT_CHANCE) else below(dice, len(products.whole))
    first, end = lots_of(state, product)
    lot = between(dice, first, end) if first < end else NOBODY
    t = below(dice, state.data.periods)
    route = between(dice, products.first_route[product], products.first_route[product + 1])
    if lot != NOBODY and chance(dice, _AROUND_THE_LOT_CHANCE):
        t, route = state.lot_period[lot], state.lot_route[lot]
    if chance(dice, _KEEP_LOTS_CHANCE * state.steering.variety):
        choose(state, product)
    else:
        _ruin(state, product, lot)
        if products.keeps_parts_together and chance(dice, _WHOLE_PART_CHANCE):
            _ruin_part(state, product)
    while chance(dice, _ANOTHER_RIVAL_CHANCE * state.steering.variety):
        if chance(dice, _ANY_RIVAL_CHANCE):
            rival = below(dice, len(products.whole))
            first, end = lots_of(state, rival)
            _ruin(state, rival, between(dice, first, end) if first < end else NOBODY)
            continue
        station = station_for(state, between(dice, products.first_step[route], products.first_step[route + 1]))
        for _ in range(_TRIES_FOR_A_RIVAL):
            rival = _a_user(state, members.member_of[station])
            lot = NOBODY if rival == NOBODY else _lot_on(state, rival, t, station)
            if lot != NOBODY:
                if chance(dice, _FOLLOW_RIVAL_CHANCE):
                    t, route = below(dice, state.data.periods), state.lot_route[lot]
                _ruin(state, rival, lot)
                break


@kernel
def _choose_around(state: State, machine: int) -> None:
    """Chooses a few products that may want to answer a change around a machine."""
    while chance(state.dice, _ANOTHER_PRODUCT_CHANCE * state.steering.variety):
        product = _a_user(state, machine) if chance(state.dice, _USER_CHANCE) else NOBODY
        product = costly_product(state) if product == NOBODY else product
        if choose(state, product) and chance(state.dice, _CLOSE_LOTS_CHANCE):
            close_lots(state, product)


@kernel
def _reconnect_shifted(state: State) -> None:
    scratch = state.scratch
    for at in range(scratch.shifts):
        t, joined, left = scratch.shift_period[at], scratch.shift_joined[at], scratch.shift_left[at]
        for slot in (joined, left):
            reconnect(state, t, slot)
            if slot < state.data.members.stations:
                book_station(state, t, slot)
            if left == joined:
                break


@kernel
def regroup(state: State, ceiling: float) -> bool:
    """Moves machine units between cells. Gives False if that is not allowed, or clearly too dear."""
    members, products, scratch = state.data.members, state.data.products, state.scratch
    propose_for_some_periods(state, MACHINE)
    if not (shifts_are_allowed(state) and keeps_cells_the_same(state)):
        return False
    book_shifts(state)
    price_new_stations(state)
    slack = state.steering.screen_slack * exponential(state.dice)
    slack += underload_saved(state, scratch.shift_to[0], math.inf)  # the screen knows nothing of that
    if state.data.added.depends_on_cells and chance(state.dice, _UNSCREENED_CHANCE):
        slack = math.inf
    if not passes_screen(state, ceiling - energy(state, 0.0) + slack):
        return False
    for at in range(scratch.shifts):
        machine, t = scratch.shift_member[at], scratch.shift_period[at]
        if machine >= members.machines:
            continue
        for user in range(products.first_user[machine], products.first_user[machine + 1]):
            product = products.product_of[products.user[user]]
            is_ruled = products.first_rule[product] < products.first_rule[product + 1]
            if not scratch.is_chosen[product] and (
                is_ruled
                or state.supply_booked[product, BOOKED_SHORT] > 0
                or _lot_on(state, product, t, scratch.shift_left[at]) != NOBODY
            ):
                choose(state, product)
    for at in range(scratch.chosen_size):
        close_lots(state, scratch.chosen[at])
    _reconnect_shifted(state)
    if len(products.whole) > 0 and scratch.shift_member[0] < members.machines:
        _choose_around(state, scratch.shift_member[0])
    return True


@kernel
def rehome(state: State) -> bool:
    """Moves heads between cells. Gives False if that is not allowed."""
    propose_for_some_periods(state, WORKER)
    if not (shifts_are_allowed(state) and keeps_cells_the_same(state)):
        return False
    book_shifts(state)
    _reconnect_shifted(state)
    if len(state.data.products.whole) > 0 and chance(state.dice, _REPLAN_AFTER_HEADS_CHANCE):
        _choose_around(state, below(state.dice, state.data.members.machines))
    return True


@kernel
def retrain(state: State) -> bool:
    """Adds a training, moves it to another period or drops it, and perhaps drops another for it."""
    network, dice, never = state.data.network, state.dice, state.data.periods
    skill = network.trainable[below(dice, len(network.trainable))]
    if state.able_from[skill] < never and chance(dice, _DROP_TRAINING_CHANCE):
        period = never
    else:
        period = below(dice, never)
        if below(dice, 2) == 0:  # a training in the first period serves longest
            period = 0
    while period < never and network.training_cost[period, skill] == math.inf:
        period += 1
    if period == state.able_from[skill]:
        return False
    train(state, skill, period)
    tries = len(network.trainable) // 2 if chance(dice, _SWAP_TRAINING_CHANCE) else 0
    for _ in range(tries):
        other = network.trainable[below(dice, len(network.trainable))]
        related = (
            network.skill_machine[other] == network.skill_machine[skill]
            or network.skill_worker[other] == network.skill_worker[skill]
        )
        if related and other != skill and state.able_from[other] < never:
            train(state, other, never)
            break
    if len(state.data.products.whole) > 0:
        _choose_around(state, network.skill_machine[skill])
    return True
