"""The jobs of a shop that has orders."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from vcms_api import Shop, first_moment, last_moment
from vcms_plugins.floor.components import demand_for_components
from vcms_plugins.floor.data.operations import Routings
from vcms_plugins.floor.data.records import HOUR, Job
from vcms_plugins.floor.streams import share_out_demand


def release_of(shop: Shop, order: Any) -> datetime | None:
    """Gives an order's release, by its own date or by `release_days`. None means the start."""
    days = shop.setting("release_days")
    if order.release:
        return first_moment(order.release)
    if order.due and days is not None:
        return last_moment(order.due) - timedelta(days=days)
    return None


def jobs_of_orders(shop: Shop, routings: Routings, start: datetime) -> Iterator[Job]:
    """Yields one job for each order, in the table's order."""
    for order in shop.orders:
        route, steps_left = shop.steps_left(order)
        steps = len(steps_left)
        if order.route is None and not order.operation:
            route, steps = routings.first_route(order.part), 0
        period = shop.timeline.period_of(order)
        yield Job(
            order=order.order,
            part=order.part,
            route=route,
            quantity=order.quantity,
            batch=shop.batch(order.part, route, period),
            release=max(0.0, ((release_of(shop, order) or start) - start) / HOUR),
            due=(last_moment(order.due) - start) / HOUR if order.due else math.inf,
            weight=1.0 if order.weight is None else order.weight,
            feeds=order.feeds,
            value=order.value,
            operations=routings.operations(order.part, route, order.quantity, steps),
            period=period,
        )


def assumed_of_orders(shop: Shop) -> Iterator[str]:
    """Yields a sentence for each thing that the orders leave open or leave out."""
    undated = sum(1 for order in shop.orders if release_of(shop, order) is None and not order.operation)
    if undated:
        yield (
            f"Orders without a release ({undated:,} of {len(shop.orders):,}) are all released at the start. "
            "Set release_days to release each so long before it is due."
        )
    shares = share_out_demand(shop)
    forecast = sum(share.pieces for own in shares.values() for share in own if share.order is None)
    if forecast:
        yield f"Only the orders are run. The demand's other {forecast:,.10g} pieces are left out."
    components = demand_for_components(shop, shares)
    if components:
        yield "Components that have no orders of their own are taken to be at hand."
