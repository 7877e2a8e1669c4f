"""The rules on how demand is cut into lots, as arrays. Those of a rule that is off are empty."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np

from vcms_plugins.models.shop.problem.lot_rules import operation_key
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Members
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints
from vcms_plugins.models.shop.search.encoding.index import Index
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


def encode_lot_rules(index: Index, members: Members) -> dict[str, Any]:
    """Gives the fields of `Products` that hold these rules."""
    rules = index.problem.lot_rules
    orders = [order for own in index.orders for order in own]
    stream_index = {stream: at for at, stream in enumerate(index.streams)}
    return {
        "has_least_lots": rules.has_least_lots,
        "least_lot": _least_lots(index),
        "keeps_orders_whole": rules.keeps_orders_whole,
        "first_order": firsts(index.orders),
        "order_stream": ints(stream_index[order.stream] for order in orders),
        "order_due": ints(index.periods.index(order.period) for order in orders),
        "order_pieces": floats(order.pieces for order in orders),
        "keeps_parts_together": rules.keeps_parts_together,
        "operation": _operations(index, members) if rules.keeps_parts_together else ints([]),
        "next_of_part": _next_of_part(index) if rules.keeps_parts_together else ints([]),
    }


def _least_lots(index: Index) -> Floats:
    rules = index.problem.lot_rules
    routes = index.routes if rules.has_least_lots else []
    return index.by_period((rules.least_lot(route.course, period) for period in index.periods) for route in routes)


def _operations(index: Index, members: Members) -> Ints:
    numbers: dict[Hashable, int] = {}
    slots, found = np.diff(members.first_slot), []
    for course, steps in index.routes:
        for step in steps:
            number = numbers.setdefault(operation_key(course.part, step), len(numbers))
            for machine in step.machines:
                is_in_cells = index.facts.kinds[machine] == "cell"
                found += [number if is_in_cells else NOBODY] * slots[index.member_index["machine", machine]]
    return ints(found)


def _next_of_part(index: Index) -> Ints:
    products = defaultdict(list)
    for at, product in enumerate(index.products):
        products[product.part].append(at)
    following = np.zeros(len(index.products), dtype=np.int64)
    for own in products.values():
        following[own] = np.roll(own, -1)
    return following
