"""What really happened, as the import of a log keeps it in a shop."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import sqrt
from statistics import fmean

import numpy as np
from scipy.optimize import brentq

from vcms_api import Shop, first_moment, last_moment

DAY = timedelta(days=1)
_USUALLY_DONE = 0.9
"""An order had time to finish if the log goes on for as long as this share of its orders took."""
_LEAST_KEPT = 0.25
"""In a log that is short for its lead times, at least this share of the orders counts, the earliest first."""
_FEWEST_REPEATS = 5
WIDEST_SPREAD = 3.0


@dataclass(frozen=True)
class LoggedOrder:
    """An order with the start of its first booking and the end of its last."""

    name: str
    part: str
    route: str
    first: datetime
    last: datetime

    @property
    def days(self) -> float:
        """Its real lead time, as far as the log shows it."""
        return (self.last - self.first) / DAY


def logged_orders(shop: Shop) -> list[LoggedOrder]:
    """Gives the orders that came from a log, the earliest first. Any other shop has none.

    Only a log's import fills `guessed_hours`, and it ties each order to a route of the order's own name.
    """
    if all(machine.guessed_hours is None for machine in shop.machines):
        return []
    orders = [
        LoggedOrder(row.order, row.part, row.route, first_moment(row.release), last_moment(row.due))
        for row in shop.orders
        if row.route and row.order.startswith(row.route) and row.release and row.due
    ]
    return sorted(orders, key=lambda order: order.first)


def with_time_to_finish(orders: Sequence[LoggedOrder]) -> list[LoggedOrder]:
    """Gives the orders that began early enough. Of the later ones, the log's end hides the long waits."""
    end = max(order.last for order in orders)
    usual = float(np.quantile([order.days for order in orders], _USUALLY_DONE)) * DAY
    latest = max(end - usual, orders[int(_LEAST_KEPT * len(orders))].first)
    return [order for order in orders if order.first <= latest]


def spread_of_times(shop: Shop, orders: Sequence[LoggedOrder]) -> float | None:
    """Gives the coefficient of variation of the hours a piece, among the orders of one part on one machine.

    It is None if too few of them repeat. A few times lie closer to their own mean than to the true one: for n gamma
    distributed times, the squares of time / mean - 1 are expected to add up to n (n - 1) cv² / (n + cv²).
    """
    routes = {(order.part, order.route) for order in orders}
    times = defaultdict(list)
    for row in shop.routings:
        if row.time and (row.part, row.route) in routes:
            times[row.part, row.machine].append(row.time)
    sizes = [len(own) for own in times.values()]
    if sum(sizes) - len(sizes) < _FEWEST_REPEATS:
        return None
    seen = sum(float(np.sum((np.array(own) / fmean(own) - 1) ** 2)) for own in times.values())

    def excess(variance: float) -> float:
        return sum(size * (size - 1) * variance / (size + variance) for size in sizes) - seen

    if excess(WIDEST_SPREAD**2) <= 0:
        return WIDEST_SPREAD
    return sqrt(brentq(excess, 0, WIDEST_SPREAD**2))
