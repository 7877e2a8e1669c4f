"""Shares a plan's lots, stock, lateness and shortage out among the orders. The plan itself knows only parts."""

from collections import defaultdict, deque
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from vcms_api.data.moments import last_moment
from vcms_api.data.ordering import NaturalKey, natural_key
from vcms_api.data.plan import Plan, Supply
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Order
from vcms_api.plugin.specs import WholeOrder
from vcms_api.reporting.period_plan import Lot, PeriodPlan
from vcms_api.reporting.planned_demand import demand_met

NOISE = 1e-6
"""Fewer pieces than this are a solver's rounding."""


class Stream(NamedTuple):
    """Demand that the plan balances by itself: that of a part, perhaps on one route, perhaps from a later step on."""

    part: str
    route: str | None
    first_step: NaturalKey | None


@dataclass
class Claim:
    """What one order gets. Without an order, it stands for the rest of a period's demand, such as a forecast."""

    order: Order | None
    part: str
    period: str
    owed: float
    left_out: float = 0.0
    short: float = 0.0
    late: dict[str, float] = field(default_factory=dict)
    from_stock: float = 0.0
    bought: float = 0.0
    made: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    lots: list[tuple[Lot, float]] = field(default_factory=list)
    """Each lot that holds pieces for it, with their number."""


@dataclass
class _Source:
    """Pieces that are at hand. Those of the opening stock have no period."""

    pieces: float
    period: str | None = None
    lot: Lot | None = None
    is_bought: bool = False


def rank(claim: Claim) -> tuple[bool, float, datetime]:
    """Sorts the heaviest order first, then the one that is due first, and any other demand last."""
    order = claim.order
    if order is None:
        return True, 0.0, datetime.max
    weight = 1.0 if order.weight is None else order.weight
    return False, -weight, last_moment(order.due) if order.due else datetime.max


def share_out(shop: Shop, plan: Plan, in_period: Callable[[str], PeriodPlan]) -> list[Claim]:
    """Gives a claim for each order, in the order of the shop's table, and then those of the other demand."""
    supply: dict[Stream, dict[str, Supply]] = defaultdict(dict)
    for row in plan.supply:
        supply[_stream(row.part, row.route, row.operation)][row.period] = row
    claims = []
    claims_of: dict[Stream, list[Claim]] = {stream: [] for stream in supply}
    for order in shop.orders:
        claims.append(Claim(order, order.part, shop.timeline.period_of(order), order.quantity))
        claims_of.setdefault(_stream_of_order(shop, order, supply), []).append(claims[-1])
    demand, unshared_lots = demand_met(shop, plan), _UnsharedLots(shop, in_period)
    for stream in sorted(claims_of, key=lambda stream: stream.route is None):  # a lot serves its own route first
        claims += _balance(shop, stream, supply[stream], demand, claims_of[stream], unshared_lots)
    whole_orders = in_period(shop.period_names[0]).problem.whole_orders(plan)
    for at, order in enumerate(shop.orders):
        if order.order in whole_orders:
            claims[at] = _whole_claim(shop, order, whole_orders[order.order], in_period)
    return claims


def _whole_claim(shop: Shop, order: Order, whole: WholeOrder, in_period: Callable[[str], PeriodPlan]) -> Claim:
    claim = Claim(order, order.part, shop.timeline.period_of(order), owed=0.0, from_stock=whole.from_stock)
    left_out = order.quantity - whole.from_stock - whole.pieces
    claim.left_out = left_out if left_out > NOISE else 0.0
    if whole.period is None:
        claim.short = whole.pieces
        return claim
    periods = shop.period_names
    claim.late = dict.fromkeys(periods[periods.index(claim.period) : periods.index(whole.period)], whole.pieces)
    if whole.lot is None:
        claim.bought = whole.pieces
    else:
        claim.made[whole.period] = whole.pieces
        claim.lots = [
            (lot, whole.pieces) for lot in in_period(whole.period).lots[order.part] if lot[0].lot == whole.lot
        ]
    return claim


def _stream(part: str, route: str | None, operation: str | None) -> Stream:
    return Stream(part, route, natural_key(operation) if operation else None)


def _stream_of_order(shop: Shop, order: Order, planned: Container[Stream]) -> Stream:
    """A model that plans an order in progress from its first step has no stream of its own for it."""
    route, steps = shop.steps_left(order)
    if len(steps) < len(shop.operations(order.part)[route]):
        for named in (route, order.route):
            stream = _stream(order.part, named, steps[0][0].operation)
            if stream in planned:
                return stream
    return Stream(order.part, order.route, None)


class _UnsharedLots:
    """The pieces of each lot that no stream has taken yet."""

    def __init__(self, shop: Shop, in_period: Callable[[str], PeriodPlan]) -> None:
        self._shop, self._in_period = shop, in_period
        self._taken: dict[tuple[str, str, int], float] = defaultdict(float)

    def take(self, stream: Stream, period: str, pieces: float) -> Iterator[_Source]:
        """Gives so many pieces. Those that the plan makes without saying in which lot have none."""
        for at, lot in enumerate(self._in_period(period).lots.get(stream.part, ())):
            share = min(pieces, lot[-1].quantity - self._taken[period, stream.part, at])
            if share > NOISE and self._serves(lot, stream):
                self._taken[period, stream.part, at] += share
                pieces -= share
                yield _Source(share, period, lot)
        if pieces > NOISE:
            yield _Source(pieces, period)

    def _serves(self, lot: Lot, stream: Stream) -> bool:
        first = lot[0]
        is_in_progress = len(lot) < len(self._shop.operations(first.part).get(first.route, ()))
        first_step = natural_key(first.operation) if is_in_progress else None
        return stream.route in (None, first.route) and stream.first_step == first_step


def _balance(
    shop: Shop,
    stream: Stream,
    supply: Mapping[str, Supply],
    demand: Mapping[Supply, float],
    orders: Sequence[Claim],
    lots: _UnsharedLots,
) -> list[Claim]:
    """Follows one stream through the periods. It fills in the orders' claims, and gives those of its other demand."""
    has_stock = bool(supply) and stream.route is None and stream.first_step is None
    stock = (shop.part(stream.part).stock or 0.0) if has_stock else 0.0
    sources = deque([_Source(stock)])
    others: list[Claim] = []
    waiting: list[Claim] = []
    for period in shop.period_names:
        row = supply.get(period) or Supply(period, stream.part)
        due = sorted((claim for claim in orders if claim.period == period), key=rank)
        beyond_orders = demand.get(row, 0.0) - sum(claim.owed for claim in due)
        if beyond_orders > NOISE:
            others.append(Claim(None, stream.part, period, beyond_orders))
            due.append(others[-1])
        for claim, pieces in _from_the_last(due, -beyond_orders):
            claim.left_out = pieces
            claim.owed -= pieces
        for claim, pieces in _from_the_last(due, row.short):
            claim.short = pieces
            claim.owed -= pieces
        waiting = sorted((claim for claim in (*waiting, *due) if claim.owed > NOISE), key=rank)
        for claim, pieces in _from_the_last(waiting, row.late):
            claim.late[period] = pieces
        if row.made > NOISE:
            sources.extend(lots.take(stream, period, row.made))
        sources.append(_Source(row.bought, period, is_bought=True))
        for claim in waiting:
            _deliver(claim, claim.owed - claim.late.get(period, 0.0), sources)
    return others


def _from_the_last(claims: Sequence[Claim], pieces: float) -> Iterator[tuple[Claim, float]]:
    """Spreads so many pieces over what these claims are owed, from the last claim backwards."""
    for claim in reversed(claims):
        share = min(pieces, claim.owed)
        if share > NOISE:
            pieces -= share
            yield claim, share


def _deliver(claim: Claim, pieces: float, sources: deque[_Source]) -> None:
    """Hands the oldest pieces to a claim."""
    claim.owed -= pieces
    while pieces > NOISE and sources:
        source = sources[0]
        share = min(pieces, source.pieces)
        pieces -= share
        source.pieces -= share
        if source.pieces <= NOISE:
            sources.popleft()
        if source.period is None:
            claim.from_stock += share
        elif source.is_bought:
            claim.bought += share
        else:
            claim.made[source.period] += share
            if source.lot:
                claim.lots.append((source.lot, share))
