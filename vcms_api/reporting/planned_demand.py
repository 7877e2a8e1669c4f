"""The demand that a plan has met. It holds what the model has added for components."""

from collections import defaultdict

from vcms_api.data.plan import Plan, Supply
from vcms_api.data.shop import Shop

_DECIMALS = 6
"""Later decimals are a solver's rounding."""


def demand_met(shop: Shop, plan: Plan) -> dict[Supply, float]:
    """Gives the demand to which each row of the supply balances."""
    on_hand = {(part, None, None): shop.part(part).stock or 0.0 for part in shop.part_names}
    carried: dict[tuple[str, str | None, str | None], float] = defaultdict(float, on_hand.items())
    demand = {}
    for row in sorted(plan.supply, key=lambda row: shop.period_names.index(row.period)):
        stream, left = (row.part, row.route, row.operation), row.stock - row.late
        demand[row] = carried[stream] + row.made + row.bought + row.short - left
        carried[stream] = left
    return demand


def demand_of_rows(shop: Shop, plan: Plan) -> dict[Supply, float]:
    """Gives the demand of each row of the supply: the shop's own, unless the model has added to it or split it."""
    stated = {(row.period, row.part, row.route): row.quantity for row in shop.demand if row.quantity}
    rows = {(row.period, row.part, row.route) for row in plan.supply}
    if shop.components or any(row.operation for row in plan.supply) or not stated.keys() <= rows:
        return {row: round(pieces, _DECIMALS) for row, pieces in demand_met(shop, plan).items()}
    return {row: stated.get((row.period, row.part, row.route), 0.0) for row in plan.supply}
