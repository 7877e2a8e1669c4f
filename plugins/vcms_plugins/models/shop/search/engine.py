"""The kernels that Python calls."""

import numba
import numpy as np

from vcms_plugins.models.shop.search.energy import decide, energy, imbalance
from vcms_plugins.models.shop.search.filling import CAREFUL_MOVES
from vcms_plugins.models.shop.search.grouping import try_grouping
from vcms_plugins.models.shop.search.labour import rebalance, train
from vcms_plugins.models.shop.search.lots import find_lot, lots_of, open_lot, resize_lot
from vcms_plugins.models.shop.search.moves import regroup, rehome, retrain, ruin_products
from vcms_plugins.models.shop.search.replanning import choose, pick_style, replan
from vcms_plugins.models.shop.search.state import State, end_move
from vcms_plugins.models.shop.search.upkeep import recount, shed_excess, update_estimates, update_prices
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import below, chance, exponential

LOTS, LAYOUT, CREW = range(3)


@kernel
def _next_kind(s: State) -> int:
    """The kind of move that is furthest behind its share of the work."""
    steering = s.steering
    total = steering.spent[LOTS] + steering.spent[LAYOUT] + steering.spent[CREW]
    if steering.spent[LAYOUT] < steering.layout_share * total:
        return LAYOUT
    return CREW if steering.spent[CREW] < steering.crew_share * total else LOTS


@kernel
def _take_apart(s: State, kind: int, ceiling: float) -> bool:
    m, trainable = s.data.members, len(s.data.network.trainable)
    if kind == LAYOUT:
        return regroup(s, ceiling)
    if kind == LOTS:
        if len(s.lots) > 0:
            ruin_products(s)
        return True
    if trainable > 0 and (m.grouped_machines == len(m.grouped) or chance(s.dice, 0.3)):
        return retrain(s)
    return m.grouped_machines < len(m.grouped) and rehome(s)


@kernel
def _replan_chosen(s: State, variety: float) -> None:
    w = s.scratch
    for at in range(w.chosen_size):
        other = at + below(s.dice, w.chosen_size - at) if chance(s.dice, s.steering.variety) else at
        w.chosen[at], w.chosen[other] = w.chosen[other], w.chosen[at]
        pick_style(s, w.chosen[at], variety)
        replan(s, w.chosen[at])


@entry
def anneal(s: State, moves: int, work: int) -> None:
    """Tries moves until the counters reach either figure."""
    steering = s.steering
    while steering.moves < moves and steering.work < work:
        kind, before = _next_kind(s), steering.work
        heat = (steering.lot_heat, steering.layout_heat, steering.crew_heat)[kind]
        ceiling = energy(s, 0.0) + heat * exponential(s.dice)
        if _take_apart(s, kind, ceiling):
            _replan_chosen(s, (0.6 if kind == LOTS else 0.2) * steering.variety)
            decide(s, ceiling)
        else:
            end_move(s, False)
        s.style.careful = max(0, s.style.careful - 1)
        steering.moves += 1
        steering.work += 10
        steering.spent[kind] += steering.work - before


@entry
def group(s: State, moves: int) -> None:
    for _ in range(moves):
        try_grouping(s)


@entry
def rebuild(s: State, everything: bool) -> None:
    """Makes a whole, valid state of the decisions in it. `everything` plans all open demand too."""
    recount(s)
    if not s.steering.soft:
        shed_excess(s)
        s.style.careful = CAREFUL_MOVES
    for product in range(len(s.lots) if everything else 0):
        choose(s, product)
    _replan_chosen(s, 0.0)
    rebalance(s)
    end_move(s, True)


@entry
def refresh(s: State, price_step: float) -> float:
    """Prepares the next round of moves, and gives the imbalance."""
    if price_step > 0:
        update_prices(s, price_step)
    update_estimates(s)
    end_move(s, True)
    return imbalance(s)


@entry
def drop_needless_training(s: State) -> None:
    """Where shortages make the heat high, a training that buys nothing would else linger."""
    never = s.data.periods
    for skill in s.data.network.trainable:
        if s.able_from[skill] < never:
            ceiling = energy(s, 0.0)
            train(s, skill, never)
            decide(s, ceiling)


@entry
def adopt_lot(s: State, product: int, t: int, route: int, path: Ints, quantity: float, tied: float) -> None:
    """Adds a lot of a given plan, if there is room. `rebuild` must follow."""
    lot = find_lot(s, product, t, path)
    if lot < 0 and lots_of(s, product)[1] < s.data.products.first_lot[product + 1]:
        lot = open_lot(s, product, t, route, path)
    if lot >= 0:
        resize_lot(s, product, lot, s.lot_quantity[lot] + quantity, s.lot_tied[lot] + tied)
    end_move(s, True)


def load(s: State) -> None:
    """Loads or compiles every entry, without running any."""
    path = np.zeros(1, dtype=np.int64)
    for function, *arguments in (
        (anneal, 0, 0),
        (group, 0),
        (rebuild, False),
        (refresh, 0.0),
        (drop_needless_training,),
        (adopt_lot, 0, 0, 0, path, 0.0, 0.0),
    ):
        function.compile(tuple(map(numba.typeof, (s, *arguments))))  # type: ignore[union-attr]
