"""Finds the orders that wait for a component. The plan balances each part by itself, so its tables do not say."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

from vcms_api.data.shop import Shop
from vcms_api.reporting.orders.sharing import NOISE, Claim, rank


def missing_components(shop: Shop, claims: Sequence[Claim]) -> dict[str, dict[str, float]]:
    """Gives, for each order that lacks any, the pieces of each component that it does not get in its period."""
    shortfall = _Shortfall(shop, claims)
    for component, uses in _uses_from_the_bottom(shop).items():
        shortfall.pass_to_assemblies(component, uses)
    shortfall.pass_to_fed_orders()
    return {
        claim.order.order: shortfall.missing[at]
        for at, claim in enumerate(claims)
        if claim.order and shortfall.missing[at]
    }


def _uses_from_the_bottom(shop: Shop) -> dict[str, dict[str, float]]:
    """Gives the pieces of each component in each of its assemblies. One without a routing passes its need on."""
    direct: dict[str, dict[str, float]] = defaultdict(dict)
    for row in shop.components:
        if row.quantity != 0:
            direct[row.component][row.part] = row.quantity or 1.0
    routed = {row.part for row in shop.routings}
    uses: dict[str, dict[str, float]] = {}
    for component in TopologicalSorter(direct).static_order():
        uses[component] = defaultdict(float)
        for part, pieces in direct.get(component, {}).items():
            for assembly, parts in ({part: 1.0} if part in routed else uses[part]).items():
                uses[component][assembly] += pieces * parts
    return dict(reversed(uses.items()))


class _Shortfall:
    """What each claim lacks. Claims are known by their index."""

    def __init__(self, shop: Shop, claims: Sequence[Claim]) -> None:
        self._shop, self._claims = shop, claims
        self.missing: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._held_up: dict[int, float] = defaultdict(float)
        """The pieces of a claim that cannot be finished without what is missing."""
        self._of_part: dict[str, list[int]] = defaultdict(list)
        for at, claim in enumerate(claims):
            self._of_part[claim.part].append(at)
        self._fed = {(order.feeds, order.part) for order in shop.orders if order.feeds}

    def pass_to_assemblies(self, component: str, uses: Mapping[str, float]) -> None:
        """The least important assemblies of each period go without."""
        suppliers = [at for at in self._of_part[component] if self._is_for_any_assembly(self._claims[at])]
        users = [at for part in uses for at in self._of_part[part] if self._needs(self._claims[at], component)]
        users.sort(key=lambda at: rank(self._claims[at]))
        lost = 0.0
        for period in self._shop.period_names:
            lost += sum(self._lost(at) for at in suppliers if self._claims[at].period == period)
            late = sum(self._claims[at].late.get(period, 0.0) for at in suppliers)
            lacking = lost + late
            for at in reversed(users):
                claim = self._claims[at]
                needed = uses[claim.part] * (sum(claim.made.values()) + claim.short)
                pieces = min(lacking, needed) if claim.period == period else 0.0
                if pieces > NOISE:
                    lacking -= pieces
                    self.missing[at][component] = pieces
                    self._held_up[at] = max(self._held_up[at], pieces / uses[claim.part])
            lost = min(lost, lacking)

    def pass_to_fed_orders(self) -> None:
        """An order lacks what an order that feeds it has lost, or has not made by the end of the fed order's period."""
        orders = {at: claim.order for at, claim in enumerate(self._claims) if claim.order}
        index = {order.order: at for at, order in orders.items()}
        periods = self._shop.period_names
        fed_by: dict[int, list[int]] = defaultdict(list)
        for at, order in orders.items():
            if order.feeds in index:
                fed_by[index[order.feeds]].append(at)
        for at in TopologicalSorter(fed_by).static_order():
            period = self._claims[at].period
            for feeder in fed_by.get(at, ()):
                claim = self._claims[feeder]
                made_later = sum(claim.made.get(later, 0.0) for later in periods[periods.index(period) + 1 :])
                pieces = self._lost(feeder) + max(made_later, claim.late.get(period, 0.0))
                if pieces > NOISE:
                    self.missing[at][claim.part] += pieces
                    share = min(1.0, pieces / orders[feeder].quantity)
                    self._held_up[at] = max(self._held_up[at], share * orders[at].quantity)

    def _lost(self, at: int) -> float:
        return max(self._claims[at].short, self._held_up[at])

    def _is_for_any_assembly(self, claim: Claim) -> bool:
        """Where VCMS adds the components' demand itself, an order for a component is a customer's."""
        if claim.order is None:
            return True
        return not claim.order.feeds and self._shop.setting("component_orders") == "included"

    def _needs(self, claim: Claim, component: str) -> bool:
        """An order in progress has its components, and one that is fed gets them from its feeder."""
        if claim.order is None:
            return True
        if (claim.order.order, component) in self._fed:
            return False
        route, steps = self._shop.steps_left(claim.order)
        return len(steps) == len(self._shop.operations(claim.part)[route])
