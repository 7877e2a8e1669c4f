"""The rules on how demand is cut into lots. Each yields a sentence for every place where it is broken."""

from collections.abc import Hashable, Iterator

from vcms_api import listing
from vcms_plugins.models.shop.problem.lot_rules import operation_key
from vcms_plugins.models.shop.score.tally import Tally
from vcms_plugins.models.shop.score.whole_orders import packings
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
    for part, orders, _, ways in packings(tally):
        if ways is None:
            sizes = listing(f"{order.pieces:g} in {order.period}" for order in orders)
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
