"""The rules on how demand is cut into lots. Each yields a sentence for every place where it is broken."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from vcms_api import Supply, listing
from vcms_plugins.models.shop.problem.lot_rules import operation_key
from vcms_plugins.models.shop.problem.orders import Order
from vcms_plugins.models.shop.problem.packing import PlannedLot, pack_orders
from vcms_plugins.models.shop.problem.streams import Stream
from vcms_plugins.models.shop.score.tally import Tally
from vcms_plugins.models.tolerance import exceeds


def lots_are_large_enough(tally: Tally) -> Iterator[str]:
    """A lot holds the least lot size, or else all that its demand needs."""
    rules = tally.problem.lot_rules
    for lot in tally.lots if rules.has_least_lots else ():
        least = rules.least_lot(tally.course_of(lot), lot.period)
        if exceeds(least, lot.quantity):
            yield f"{lot} holds {lot.quantity:g} pieces; min_lot_size and min_lot_share ask for {least:g}."


def orders_stay_whole(tally: Tally) -> Iterator[str]:
    """Each order is wholly in one lot, or wholly bought in one period, or wholly short."""
    rules = tally.problem.lot_rules
    if not rules.keeps_orders_whole:
        return
    orders: dict[str, list[Order]] = defaultdict(list)
    lots: dict[str, list[PlannedLot]] = defaultdict(list)
    supply: dict[Stream, list[Supply]] = defaultdict(list)
    for stream, own in rules.orders.items():
        orders[stream.part] += own
    for lot in tally.lots:
        lots[lot.part].append(PlannedLot(lot.period, tally.course_of(lot), lot.quantity))
    for row in tally.plan.supply:
        supply[tally.stream_of(row)].append(row)
    for part, own in orders.items():
        if pack_orders(tally.problem, own, lots[part], supply) is None:
            sizes = listing(f"{order.pieces:g} in {order.period}" for order in own)
            yield f'The plan splits an order of "{part}", but split_orders is no. Its orders are {sizes}.'


def parts_are_not_shared(tally: Tally) -> Iterator[str]:
    """In a period, all lots of a part do each operation in the same cell."""
    first_cell: dict[tuple[str, Hashable], str] = {}
    for row in tally.plan.work if tally.problem.lot_rules.keeps_parts_together else ():
        step = tally.steps[row.part, row.route, row.operation]
        if step and row.cell is not None:
            cell = first_cell.setdefault((row.period, operation_key(row.part, step)), row.cell)
            if cell != row.cell:
                yield (
                    f'In {row.period}, operation {row.operation} of "{row.part}" is done in cells "{cell}" '
                    f'and "{row.cell}", but split_parts is no.'
                )
