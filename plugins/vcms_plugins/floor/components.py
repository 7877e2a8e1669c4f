"""The demand that assemblies add for their components, level by level."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

from vcms_api import Shop
from vcms_plugins.floor.scrap import pieces_per_good_piece
from vcms_plugins.floor.streams import DECIMALS, RowKey, Share

_CRUMB = 1e-6
"""So much above a whole number comes from dividing floats, and is not rounded up."""


class _Need(NamedTuple):
    """Good pieces of a part that are wanted in a period, and not yet begun."""

    period: str
    route: str | None
    pieces: float
    provided: frozenset[str] = frozenset()
    """The components that other orders make for these pieces."""


def demand_for_components(shop: Shop, shares: Mapping[RowKey, list[Share]]) -> Mapping[str, Mapping[str, float]]:
    """Gives the pieces to add, by part and period. A part without a routing gets none, and passes its need on."""
    if not shop.components:
        return {}
    components: dict[str, dict[str, float]] = defaultdict(dict)
    parents = defaultdict(list)
    for row in shop.components:
        components[row.part][row.component] = 1.0 if row.quantity is None else row.quantity
        parents[row.component].append(row.part)
    made = set(shop.part_names)
    divisible = {key[0] for key, own in shares.items() if any(share.pieces % 1 for share in own)}
    own_needs = _needs_of_demand(shop, shares)
    from_parents: dict[str, list[_Need]] = defaultdict(list)
    added = {}
    for part in TopologicalSorter(parents).static_order():
        needs = from_parents[part]
        if part in made and needs:
            added[part] = _by_period(needs, is_whole=part not in divisible)
            needs = [_Need(period, None, pieces) for period, pieces in added[part].items()]
        for need in _less_stock(shop, part, [*own_needs[part], *needs]):
            started = need.pieces * (_started_per_good_piece(shop, part, need.route) if part in made else 1.0)
            for component, quantity in components[part].items():
                if quantity and component not in need.provided:
                    from_parents[component].append(need._replace(route=None, pieces=started * quantity))
    return added


def _needs_of_demand(shop: Shop, shares: Mapping[RowKey, list[Share]]) -> dict[str, list[_Need]]:
    """Pieces in progress have their components already, and are left out."""
    feeders = defaultdict(set)
    for order in shop.orders:
        if order.feeds:
            feeders[order.feeds].add(order.part)
    are_included = shop.setting("component_orders") == "included"
    every_component = frozenset(row.component for row in shop.components)
    needs = defaultdict(list)
    for (part, period, route), own in shares.items():
        for share in (share for share in own if share.stream.operation is None):
            provided: frozenset[str] = frozenset()
            if share.order:
                provided = every_component if are_included else frozenset(feeders[share.order])
            needs[part].append(_Need(period, route, share.pieces, provided))
    return needs


def _by_period(needs: list[_Need], *, is_whole: bool) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for need in needs:
        totals[need.period] += need.pieces
    if is_whole:
        return {period: float(math.ceil(pieces - _CRUMB)) for period, pieces in totals.items()}
    return {period: round(pieces, DECIMALS) for period, pieces in totals.items()}


def _less_stock(shop: Shop, part: str, needs: list[_Need]) -> Iterator[_Need]:
    """Opening stock meets the earliest needs that name no route."""
    stock = shop.part(part).stock or 0.0
    for need in sorted(needs, key=lambda need: shop.period_names.index(need.period)):
        taken = min(stock, need.pieces) if need.route is None else 0.0
        stock -= taken
        if need.pieces > taken:
            yield need._replace(pieces=need.pieces - taken)


def _started_per_good_piece(shop: Shop, part: str, route: str | None) -> float:
    """Where the demand names no route, the first one counts."""
    routes = shop.operations(part)
    return pieces_per_good_piece(routes.get(route) or next(iter(routes.values())))[0]
