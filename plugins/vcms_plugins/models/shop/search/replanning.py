"""Plans products again, under the rules that span their lots."""

import math

from vcms_plugins.models.shop.search.data import NO_CELL, NOBODY, PIN
from vcms_plugins.models.shop.search.filling import fill
from vcms_plugins.models.shop.search.labour import rebalance
from vcms_plugins.models.shop.search.lots import close_lots, lots_of, path_of, shrink_lot
from vcms_plugins.models.shop.search.state import State
from vcms_plugins.models.shop.search.supply import book_supply, reopen
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance, exponential, uniform

_PIN_TRIES = 4


@kernel
def choose(s: State, product: int) -> bool:
    """Adds a product to those that the move plans again. False if it is among them."""
    w = s.scratch
    if w.is_chosen[product]:
        return False
    w.is_chosen[product], w.chosen[w.chosen_size] = True, product
    w.chosen_size += 1
    return True


@kernel
def _pin_surplus(s: State, lot: int, cell: int) -> float:
    """A lot's machine hours in a cell, less those in the others."""
    p, surplus = s.data.products, 0.0
    for option in path_of(s, lot):
        own = s.cell[s.lot_period[lot], p.slot[option]]
        if own != NO_CELL:
            surplus += (p.setup[option] + s.lot_quantity[lot] * p.time[option]) * (1 if own == cell else -1)
    return surplus


@kernel
def _against_a_pin(s: State, product: int) -> int:
    """The lot that does most to break a pin, or NOBODY."""
    p = s.data.products
    first, end = lots_of(s, product)
    for rule in range(p.first_rule[product], p.first_rule[product + 1]):
        for t in range(s.data.periods if p.rule_kind[rule] == PIN else 0):
            total, least, worst = 0.0, math.inf, NOBODY
            for lot in range(first, end):
                if s.lot_period[lot] == t and p.rule_holds[rule, t]:
                    surplus = _pin_surplus(s, lot, p.rule_cell[rule])
                    total += surplus
                    if surplus < least:
                        least, worst = surplus, lot
            if total < -1e-9:
                return worst
    return NOBODY


@kernel
def _out_of_turn(s: State, product: int) -> int:
    """A lot that serves other demand while its route's own goes unmet, or NOBODY."""
    p, crumb = s.data.products, s.data.products.crumb[product]
    first, end = lots_of(s, product)
    for lot in range(first, end):
        own, t = p.route_stream[s.lot_route[lot]], s.lot_period[lot]
        serves_other = own != NOBODY and s.lot_quantity[lot] - s.lot_tied[lot] > crumb
        if serves_other and max(s.short[own, t], s.bought[own, t], -s.net[own, t]) > crumb:
            return lot
    return NOBODY


@kernel
def _pieces_to_drop(s: State, product: int, lot: int) -> float:
    """All of a lot that breaks a pin, or a random part of it: less may be enough."""
    pieces = s.lot_quantity[lot]
    if chance(s.dice, s.steering.variety):
        part = uniform(s.dice) * pieces // 1 + 1
        return float(min(pieces, part))
    return float(pieces)


@kernel
def replan(s: State, product: int) -> None:
    """Meets what is open of a product's demand. A pin is tried with ever more weight, and then enforced."""
    p, style = s.data.products, s.style
    tries, style.pin_bonus = 0, 0.0
    while True:
        if style.careful and not s.steering.soft:
            rebalance(s)
        if not reopen(s, product):
            close_lots(s, product)
            continue
        fill(s, product, tries <= _PIN_TRIES)
        lot = _against_a_pin(s, product)
        if lot != NOBODY and tries < _PIN_TRIES:
            close_lots(s, product)
            style.pin_bonus = 30 * style.pin_bonus + s.steering.base_price * exponential(s.dice)
            tries += 1
            continue
        if lot != NOBODY:
            shrink_lot(s, product, lot, _pieces_to_drop(s, product, lot))
        elif p.first_stream[product + 1] - p.first_stream[product] > 1 and _out_of_turn(s, product) != NOBODY:
            lot = _out_of_turn(s, product)
            shrink_lot(s, product, lot, s.lot_quantity[lot] - s.lot_tied[lot])
        else:
            break
        tries = _PIN_TRIES + 1
    book_supply(s, product)


@kernel
def pick_style(s: State, product: int, variety: float) -> None:
    """Greedy, but with chance `variety` in one of the ways that reach what greed cannot."""
    p, style, dice = s.data.products, s.style, s.dice
    style.noise, style.setup_weight, style.chunk = 0.0, 1.0, 1.0
    style.sparing = style.backwards = False
    if not chance(dice, variety):
        return
    if chance(dice, 0.5):
        first, end = lots_of(s, product)
        scale = p.crossing_cost[p.first_route[product], 0] + p.holding_cost[product, 0]
        scale += (s.lot_piece_cost[first] - p.least_cost[product, 0]) * (first < end)
        style.noise = abs(scale) * 10 ** (2.2 * uniform(dice) - 1.5)
    if chance(dice, 0.4):
        style.setup_weight = 4 * uniform(dice) ** 3
    if chance(dice, 0.25):
        style.chunk = uniform(dice)
    style.sparing = chance(dice, 0.3)
    style.backwards = chance(dice, 0.3)
