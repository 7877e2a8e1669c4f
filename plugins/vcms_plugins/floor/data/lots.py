"""The jobs of a shop without orders: its demand, cut into lots."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime

from vcms_api import Shop
from vcms_plugins.floor.components import demand_for_components
from vcms_plugins.floor.data.operations import Routings
from vcms_plugins.floor.data.records import HOUR, Job
from vcms_plugins.floor.streams import DECIMALS, share_out_demand

_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2
"""Its multiples spread evenly, so parts with like names or like numbers of lots are not released together."""

_Wanted = Mapping[tuple[str, str | None], float]
"""The pieces of a period, by part and the route that the demand names."""


def jobs_of_demand(shop: Shop, routings: Routings, start: datetime, lot_hours: float | None) -> Iterator[Job]:
    """Yields each period's lots in the order of their release. They are released evenly, and due at its end."""
    number = 0
    for period, wanted in _demand(shop).items():
        lots: list[tuple[float, str, str | None, float, float]] = []
        for part, named_route in wanted:
            route = named_route or routings.first_route(part)
            batch = shop.batch(part, route, period)
            sizes = lot_sizes(wanted[part, named_route], batch, _most_pieces(shop, routings, part, route, lot_hours))
            offset = (number + len(lots)) * _GOLDEN_SHARE % 1
            lots += [((at + offset) / len(sizes), part, route, batch, size) for at, size in enumerate(sizes)]
        begins, ends = ((moment - start) / HOUR for moment in shop.timeline.span(period))
        for position, (_, part, route, batch, size) in enumerate(sorted(lots, key=lambda lot: lot[0])):
            number += 1
            yield Job(
                order=f"Lot {number}",
                part=part,
                route=route,
                quantity=size,
                batch=batch,
                release=begins + (ends - begins) * position / len(lots),
                due=ends,
                weight=1.0,
                feeds=None,
                value=None,
                operations=routings.operations(part, route, size),
                period=period,
            )


def assumed_of_lots(shop: Shop, count: int, lot_hours: float | None) -> Iterator[str]:
    """Yields the sentences that say how the demand was cut."""
    if not shop.demand:
        yield "There is no demand, so one piece of each part is made."
    longest = "a working week" if lot_hours is None else f"{lot_hours:g} hours"
    yield (
        f"There are no orders, so the demand is run in {count:,} lots of whole batches, each at most about {longest} "
        "of its slowest step (lot_hours). A period's lots are released evenly over it, and are due at its end."
    )
    if shop.components:
        yield "Components are made in lots of their own, for which their assemblies do not wait."


def _demand(shop: Shop) -> dict[str, _Wanted]:
    """Components are added, and opening stock meets the earliest demand that names no route."""
    if not shop.demand:
        return {shop.period_names[0]: {(part, None): 1.0 for part in shop.part_names}}
    pieces: dict[str, dict[tuple[str, str | None], float]] = {name: defaultdict(float) for name in shop.period_names}
    for row in shop.demand:
        pieces[row.period][row.part, row.route] += row.quantity
    for part, by_period in demand_for_components(shop, share_out_demand(shop)).items():
        for period, added in by_period.items():
            pieces[period][part, None] += added
    for part in shop.part_names:
        stock = shop.part(part).stock or 0.0
        for wanted in pieces.values():
            taken = min(stock, wanted.get((part, None), 0.0))
            if taken:
                stock -= taken
                wanted[part, None] = round(wanted[part, None] - taken, DECIMALS)
    return {period: {key: wanted[key] for key in wanted if wanted[key] > 0} for period, wanted in pieces.items()}


def _most_pieces(shop: Shop, routings: Routings, part: str, route: str | None, lot_hours: float | None) -> float:
    """Gives the good pieces that fill `lot_hours`, or a week of one unit, at the slowest step inside the shop."""
    most = math.inf
    for operation in routings.operations(part, route, 1.0):
        option = operation.options[0]
        if option.time and shop.machine(option.machine).kind != "outside":
            hours = lot_hours or shop.timeline.calendar("machine", option.machine).weekly_hours
            most = min(most, hours / (operation.pieces * option.time))
    return most


def lot_sizes(pieces: float, batch: float, most_pieces: float) -> list[float]:
    """Cuts pieces into lots that differ by a batch at most. The last holds the batch that is not full."""
    batches = max(1, math.ceil(round(pieces / batch, DECIMALS)))
    count = min(batches, max(1, math.ceil(round(pieces / most_pieces, DECIMALS))))
    sizes = [batch * ((at + 1) * batches // count - at * batches // count) for at in range(count - 1)]
    return [*sizes, round(pieces - sum(sizes), DECIMALS)]
