"""What becomes of each order in a plan."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from vcms_api.data.descriptions import named
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.grid import shown
from vcms_api.data.moments import last_moment
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Order
from vcms_api.reporting.orders.assemblies import missing_components
from vcms_api.reporting.orders.sharing import Claim, share_out
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.reporting.summary.shortages import Obstacles

Status = Literal["short", "late", "lacks a component", "left out", "overdue", "on time"]
"""The worst comes first, and an order has the worst that applies."""
_DECIMALS = 6


@dataclass(frozen=True, kw_only=True)
class PlannedOrder:
    """One order in a plan. Its quantity is what is made, taken from stock, bought, short and left out."""

    order: Order
    period: str
    """The period in whose demand it counts."""
    status: Status
    is_overdue: bool
    """Whether it was due before the plan's start."""
    cells: tuple[str, ...]
    """The cells that work on it, the one with most of its hours first."""
    made: Mapping[str, float]
    """The pieces that are made for it in each period."""
    from_stock: float
    bought: float
    late: Mapping[str, float]
    """The pieces that are still owed at the end of its own period, and of each later one."""
    short: float
    left_out: float
    """The pieces by which the planner has lowered the demand below the orders."""
    missing: Mapping[str, float]
    """The pieces of each component that it does not get in time."""
    wants: tuple[str, ...]
    """What stands in its way, such as "hours on Mill"."""


def plan_orders(
    shop: Shop, plan: Plan, in_period: Callable[[str], PeriodPlan], obstacles: Obstacles
) -> Iterator[PlannedOrder]:
    """Gives the orders as the shop lists them."""
    claims = share_out(shop, plan, in_period)
    missing = missing_components(shop, claims)
    start = shop.timeline.start
    for order, claim in zip(shop.orders, claims, strict=False):
        lacks = _tidy(missing.get(order.order, {}))
        is_overdue = bool(start and order.due and last_moment(order.due) <= start)
        wants = [f"{shown(pieces)} of {named(shop, 'part', part)}" for part, pieces in lacks.items()]
        if claim.short or claim.late:
            wants += obstacles.wants(order, claim.period, is_short=bool(claim.short))
        yield PlannedOrder(
            order=order,
            period=claim.period,
            status=_status(claim, lacks_component=bool(lacks), is_overdue=is_overdue),
            is_overdue=is_overdue,
            cells=_cells(claim, in_period),
            made=_tidy(claim.made),
            from_stock=round(claim.from_stock, _DECIMALS),
            bought=round(claim.bought, _DECIMALS),
            late=_tidy(claim.late),
            short=round(claim.short, _DECIMALS),
            left_out=round(claim.left_out, _DECIMALS),
            missing=lacks,
            wants=tuple(wants),
        )


def _tidy(pieces: Mapping[str, float]) -> Mapping[str, float]:
    return FrozenDict((name, round(number, _DECIMALS)) for name, number in pieces.items())


def _status(claim: Claim, *, lacks_component: bool, is_overdue: bool) -> Status:
    if claim.short:
        return "short"
    if claim.late:
        return "late"
    if lacks_component:
        return "lacks a component"
    if claim.left_out:
        return "left out"
    return "overdue" if is_overdue else "on time"


def _cells(claim: Claim, in_period: Callable[[str], PeriodPlan]) -> tuple[str, ...]:
    work: dict[str, float] = defaultdict(float)
    for lot, pieces in claim.lots:
        for cell, hours in in_period(lot[0].period).work_by_cell([lot]).items():
            work[cell] += hours * pieces / lot[-1].quantity
    return tuple(sorted(work, key=lambda cell: -work[cell]))
