"""Plans products again, under the rules that span their lots."""

import math

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY, PIN
from vcms_plugins.models.shop.search.bookkeeping.labour import rebalance
from vcms_plugins.models.shop.search.bookkeeping.lots import close_lots, lots_of, path_of, shrink_lot
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.bookkeeping.supply import book_supply, closing_late, reopen
from vcms_plugins.models.shop.search.planning.filling import fill
from vcms_plugins.models.shop.search.planning.small_lots import mend_small_lots
from vcms_plugins.models.shop.search.planning.whole_orders import fill_orders, reopen_orders
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance, exponential, uniform

_PIN_TRIES = 4
_PIN_BONUS_GROWTH = 30
"""The bonus for a pinned cell grows this steeply, so that a few tries span all costs that may stand against it."""
_PIN_TOLERANCE = 1e-9
_NOISE_CHANCE = 0.5
_LEAST_NOISE_DECADE = -1.5
_NOISE_DECADES = 2.2
"""Noise runs from a thirtieth of a piece's avoidable cost, which breaks ties, to five times that cost."""
_SETUP_WEIGHT_CHANCE = 0.4
_MOST_SETUP_WEIGHT = 4
_SETUP_WEIGHT_BIAS = 3
"""Setups mostly count less than they cost, since later demand may share the lot. The power makes the mean weight 1."""
_SPLIT_CHANCE = 0.25
_SPARING_CHANCE = 0.3
_BACKWARDS_CHANCE = 0.3
_ROOMY_CHANCE = 0.5
_TOP_UP_CHANCE = 0.4
"""These are the chances of `chunk`, `sparing`, `backwards`, `roomy` and `tops_up`, which `Style` explains."""


@kernel
def choose(state: State, product: int) -> bool:
    """Adds a product to those that the move plans again. Gives False if it is among them."""
    scratch = state.scratch
    if scratch.is_chosen[product]:
        return False
    scratch.is_chosen[product], scratch.chosen[scratch.chosen_size] = True, product
    scratch.chosen_size += 1
    return True


@kernel
def _pin_surplus(state: State, lot: int, cell: int) -> float:
    """Gives a lot's machine hours in a cell, less those in the others."""
    products, surplus = state.data.products, 0.0
    for option in path_of(state, lot):
        own = state.cell[state.lot_period[lot], products.slot[option]]
        if own != NO_CELL:
            hours = products.setup[option] + state.lot_quantity[lot] * products.time[option]
            surplus += hours if own == cell else -hours
    return surplus


@kernel
def _against_a_pin(state: State, product: int) -> int:
    """Gives the lot that does most to break a pin, or NOBODY."""
    products = state.data.products
    first, end = lots_of(state, product)
    for rule in range(products.first_rule[product], products.first_rule[product + 1]):
        if products.rule_kind[rule] != PIN:
            continue
        for t in range(state.data.periods):
            total, least, worst = 0.0, math.inf, NOBODY
            for lot in range(first, end):
                if state.lot_period[lot] == t and products.rule_holds[rule, t]:
                    surplus = _pin_surplus(state, lot, products.rule_cell[rule])
                    total += surplus
                    if surplus < least:
                        least, worst = surplus, lot
            if total < -_PIN_TOLERANCE:
                return worst
    return NOBODY


@kernel
def _out_of_turn(state: State, product: int) -> int:
    """Gives a lot that serves other demand while its route's own goes unmet, or NOBODY."""
    products, negligible = state.data.products, state.data.products.negligible[product]
    first, end = lots_of(state, product)
    for lot in range(first, end):
        own, t = products.route_stream[state.lot_route[lot]], state.lot_period[lot]
        serves_other = own != NOBODY and state.lot_quantity[lot] - state.lot_tied[lot] > negligible
        if serves_other and max(state.short[own, t], state.bought[own, t], closing_late(state, own, t)) > negligible:
            return lot
    return NOBODY


@kernel
def _pieces_to_drop(state: State, product: int, lot: int) -> float:
    """Gives all of a lot that breaks a pin, or a random part of it: less may be enough."""
    pieces = state.lot_quantity[lot]
    if chance(state.dice, state.steering.variety):
        part = uniform(state.dice) * pieces // 1 + 1
        return float(min(pieces, part))
    return float(pieces)


@kernel
def _is_short(state: State, product: int) -> bool:
    products = state.data.products
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        for t in range(state.data.periods):
            if state.short[stream, t] > products.negligible[product]:
                return True
    return False


@kernel
def _meet_demand(state: State, product: int, may_make: bool) -> None:
    """Meets the open demand under the rules for lots. Rather than go short, a remainder is topped up."""
    products, style = state.data.products, state.style
    may_top_up = may_make
    while True:
        if style.careful and not state.steering.soft:
            rebalance(state)
        if products.keeps_orders_whole:
            reopen_orders(state, product)
            fill_orders(state, product, may_make)
            return
        if not reopen(state, product):
            close_lots(state, product)
            continue
        fill(state, product, may_make)
        if not products.has_least_lots:
            return
        tops_up, style.tops_up = style.tops_up and may_top_up, False
        may_top_up = may_top_up and not tops_up
        if mend_small_lots(state, product, tops_up):
            continue
        if not (may_top_up and _is_short(state, product)):
            return
        style.tops_up = True


@kernel
def replan(state: State, product: int) -> None:
    """Meets what is open of a product's demand. A pin is tried with ever more weight, and then enforced."""
    products, style = state.data.products, state.style
    tries, style.pin_bonus = 0, 0.0
    while True:
        _meet_demand(state, product, tries <= _PIN_TRIES)
        lot = _against_a_pin(state, product)
        if lot != NOBODY and tries < _PIN_TRIES:
            close_lots(state, product)
            style.pin_bonus = _PIN_BONUS_GROWTH * style.pin_bonus + state.steering.base_price * exponential(state.dice)
            tries += 1
            continue
        if lot != NOBODY:
            shrink_lot(state, product, lot, _pieces_to_drop(state, product, lot))
        elif (
            products.first_stream[product + 1] - products.first_stream[product] > 1
            and _out_of_turn(state, product) != NOBODY
        ):
            lot = _out_of_turn(state, product)
            shrink_lot(state, product, lot, state.lot_quantity[lot] - state.lot_tied[lot])
        else:
            break
        tries = _PIN_TRIES + 1
    book_supply(state, product)


@kernel
def pick_style(state: State, product: int, variety: float) -> None:
    """Sets a greedy style or, with chance `variety`, one that reaches what greed cannot."""
    products, style, dice = state.data.products, state.style, state.dice
    style.noise, style.setup_weight, style.chunk = 0.0, 1.0, 1.0
    style.sparing = style.backwards = style.tops_up = False
    style.roomy = products.keeps_parts_together  # the first lot then decides where all the others go
    if not chance(dice, variety):
        return
    if products.keeps_parts_together or products.has_least_lots:
        style.roomy = chance(dice, _ROOMY_CHANCE)
        style.tops_up = products.has_least_lots and chance(dice, _TOP_UP_CHANCE)
    if chance(dice, _NOISE_CHANCE):
        first, end = lots_of(state, product)
        scale = products.crossing_cost[products.first_route[product], 0] + products.holding_cost[product, 0]
        if first < end:
            scale += state.lot_piece_cost[first] - products.least_cost[product, 0]
        style.noise = abs(scale) * 10 ** (_NOISE_DECADES * uniform(dice) + _LEAST_NOISE_DECADE)
    if chance(dice, _SETUP_WEIGHT_CHANCE):
        style.setup_weight = _MOST_SETUP_WEIGHT * uniform(dice) ** _SETUP_WEIGHT_BIAS
    if chance(dice, _SPLIT_CHANCE):
        style.chunk = uniform(dice)
    style.sparing = chance(dice, _SPARING_CHANCE)
    style.backwards = chance(dice, _BACKWARDS_CHANCE)
