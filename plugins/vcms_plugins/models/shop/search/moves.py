"""The moves. Each takes something apart, and leaves the products that it chose to be planned again."""

import math

from vcms_plugins.models.shop.search.data import MACHINE, NOBODY, WORKER
from vcms_plugins.models.shop.search.energy import energy
from vcms_plugins.models.shop.search.labour import reconnect, train
from vcms_plugins.models.shop.search.layout import book_shifts, shifts_are_allowed
from vcms_plugins.models.shop.search.lots import close_lots, lots_of, shrink_lot, visits
from vcms_plugins.models.shop.search.proposals import costly_product, propose_for_some_periods, station_for
from vcms_plugins.models.shop.search.replanning import choose
from vcms_plugins.models.shop.search.screen import passes_screen, price_new_stations
from vcms_plugins.models.shop.search.state import State
from vcms_plugins.models.shop.search.stations import book_station
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, exponential, uniform


@kernel
def _a_user(s: State, machine: int) -> int:
    p = s.data.products
    if p.first_user[machine] == p.first_user[machine + 1]:
        return NOBODY
    return int(p.product_of[p.user[between(s.dice, p.first_user[machine], p.first_user[machine + 1])]])


@kernel
def _lot_on(s: State, product: int, t: int, station: int) -> int:
    first, end = lots_of(s, product)
    for lot in range(first, end):
        if s.lot_period[lot] == t and visits(s, lot, station):
            return lot
    return NOBODY


@kernel
def _ruin(s: State, product: int, lot: int) -> None:
    """Takes all of a product's lots, or one of them, or some pieces of that one."""
    choose(s, product)
    if lot == NOBODY or not chance(s.dice, 0.7 * s.steering.variety + 0.1):
        close_lots(s, product)
        return
    pieces = s.lot_quantity[lot]
    if chance(s.dice, 0.6):
        whole = s.data.products.whole[product]
        pieces = (pieces + 1) ** uniform(s.dice) // 1 if whole else pieces * 0.001 ** uniform(s.dice)
    shrink_lot(s, product, lot, pieces)


@kernel
def ruin_products(s: State) -> None:
    """One product, and perhaps some of its rivals for the hours of a station or its workers."""
    p, m, dice = s.data.products, s.data.members, s.dice
    product = costly_product(s) if chance(dice, 0.3) else below(dice, len(p.whole))
    first, end = lots_of(s, product)
    lot = between(dice, first, end) if first < end else NOBODY
    t, route = below(dice, s.data.periods), between(dice, p.first_route[product], p.first_route[product + 1])
    if lot != NOBODY and chance(dice, 0.5):
        t, route = s.lot_period[lot], s.lot_route[lot]
    if chance(dice, 0.2 * s.steering.variety):
        choose(s, product)
    else:
        _ruin(s, product, lot)
    while chance(dice, 0.65 * s.steering.variety):
        if chance(dice, 0.15):
            rival = below(dice, len(p.whole))
            first, end = lots_of(s, rival)
            _ruin(s, rival, between(dice, first, end) if first < end else NOBODY)
            continue
        station = station_for(s, between(dice, p.first_step[route], p.first_step[route + 1]))
        for _ in range(4):
            rival = _a_user(s, m.member_of[station])
            lot = NOBODY if rival == NOBODY else _lot_on(s, rival, t, station)
            if lot != NOBODY:
                if chance(dice, 0.3):  # the rival may want to go where others are in its way
                    t, route = below(dice, s.data.periods), s.lot_route[lot]
                _ruin(s, rival, lot)
                break


@kernel
def _stir(s: State, machine: int) -> None:
    """Chooses a few products that may want to answer a change around a machine."""
    while chance(s.dice, 0.7 * s.steering.variety):
        product = _a_user(s, machine) if chance(s.dice, 0.7) else NOBODY
        product = costly_product(s) if product == NOBODY else product
        if choose(s, product) and chance(s.dice, 0.5):
            close_lots(s, product)


@kernel
def _reconnect_shifted(s: State) -> None:
    w = s.scratch
    for at in range(2 * w.shifts):
        t, slot = w.shift_period[at // 2], (w.shift_left if at % 2 else w.shift_joined)[at // 2]
        if at % 2 == 0 or slot != w.shift_joined[at // 2]:
            reconnect(s, t, slot)
            if slot < s.data.members.stations:
                book_station(s, t, slot)


@kernel
def regroup(s: State, ceiling: float) -> bool:
    """Moves machine units between cells. False if that is not allowed, or clearly too dear."""
    m, p, w = s.data.members, s.data.products, s.scratch
    propose_for_some_periods(s, MACHINE)
    if not shifts_are_allowed(s):
        return False
    book_shifts(s)
    price_new_stations(s)
    slack = s.steering.screen_slack * exponential(s.dice)
    if not passes_screen(s, ceiling - energy(s, 0.0) + slack):
        return False
    for at in range(w.shifts):
        machine, t = w.shift_member[at], w.shift_period[at]
        for user in range(p.first_user[machine], p.first_user[machine + 1]) if machine < m.machines else range(0):
            product = p.product_of[p.user[user]]
            is_ruled = p.first_rule[product] < p.first_rule[product + 1]
            if not w.is_chosen[product] and (
                is_ruled or s.supply_booked[product, 1] > 0 or _lot_on(s, product, t, w.shift_left[at]) != NOBODY
            ):
                choose(s, product)
    for at in range(w.chosen_size):
        close_lots(s, w.chosen[at])
    _reconnect_shifted(s)
    if len(p.whole) > 0 and w.shift_member[0] < m.machines:
        _stir(s, w.shift_member[0])
    return True


@kernel
def rehome(s: State) -> bool:
    """Moves heads between cells."""
    propose_for_some_periods(s, WORKER)
    if not shifts_are_allowed(s):
        return False
    book_shifts(s)
    _reconnect_shifted(s)
    if len(s.data.products.whole) > 0 and chance(s.dice, 0.3):
        _stir(s, below(s.dice, s.data.members.machines))
    return True


@kernel
def retrain(s: State) -> bool:
    """Adds a training, moves it to another period or drops it, and perhaps drops another for it."""
    n, dice, never = s.data.network, s.dice, s.data.periods
    skill = n.trainable[below(dice, len(n.trainable))]
    period = never if s.able_from[skill] < never and chance(dice, 0.7) else below(dice, never) * below(dice, 2)
    while period < never and n.training_cost[period, skill] == math.inf:
        period += 1
    if period == s.able_from[skill]:
        return False
    train(s, skill, period)
    for _ in range(len(n.trainable) // 2 if chance(dice, 0.3) else 0):
        other = n.trainable[below(dice, len(n.trainable))]
        related = n.skill_machine[other] == n.skill_machine[skill] or n.skill_worker[other] == n.skill_worker[skill]
        if related and other != skill and s.able_from[other] < never:
            train(s, other, never)
            break
    if len(s.data.products.whole) > 0:
        _stir(s, n.skill_machine[skill])
    return True
