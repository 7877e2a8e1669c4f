"""The rules on how demand is cut into lots."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from vcms_plugins.models.program import Expression, Program, Rows, totals
from vcms_plugins.models.shop.algebra.lots import Lots, Visit
from vcms_plugins.models.shop.algebra.supply import Streams
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.lot_rules import operation_key


class Cutting:
    """These are the rows for a least lot size, whole orders, and one cell for each part."""

    def __init__(self, program: Program, problem: ShopProblem, lots: Lots, streams: Streams) -> None:
        self._program, self._problem, self._lots, self._streams = program, problem, lots.lots, streams
        self._facts, self._rules = problem.facts, problem.lot_rules

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives those of the rules that are in force."""
        if self._rules.has_least_lots:
            yield self.lot_size
        if self._rules.keeps_orders_whole:
            yield self.whole_orders
        if self._rules.keeps_parts_together:
            yield self.one_cell

    def lot_size(self) -> Rows:
        """A lot holds the least lot size, or else all that its demand needs."""
        for lot in self._lots:
            yield self._rules.least_lot(lot.course, lot.period) * lot.is_made <= lot.pieces

    def whole_orders(self) -> Rows:
        """Each order is wholly in one lot, or wholly bought in one period, or wholly short."""
        periods, lots_in = self._facts.periods, defaultdict(list)
        for index, lot in enumerate(self._lots):
            lots_in[lot.period, lot.course].append(index)
        shares: list[tuple[Hashable, Expression]] = []
        orders = (order for own in self._rules.orders.values() for order in own)
        for number, order in enumerate(orders):
            stream, due = order.stream, periods.index(order.period)
            figures_of: dict[Hashable, list[Hashable]] = {(number, "short"): [("short", order.period, stream)]}
            for period in self._problem.periods_for(order):
                late = [("late", waiting, stream) for waiting in periods[due : periods.index(period)]]
                figures_of[number, "bought", period] = [("bought", period, stream), *late]
                for index in (index for course in self._facts.courses(stream) for index in lots_in[period, course]):
                    figures_of[number, "lot", index] = [index, ("made", period, stream), *late]
            flags = self._program.flags("meets_order", figures_of)
            yield sum(flags.values()) == 1
            shares += [(figure, order.pieces * flags[way]) for way, own in figures_of.items() for figure in own]
        pieces = totals(shares)
        yield from (lot.pieces == pieces[index] for index, lot in enumerate(self._lots))
        for (period, stream), row in self._streams.figures.items():
            yield from (row[column] == pieces[column, period, stream] for column in ("made", "bought", "short", "late"))

    def one_cell(self) -> Rows:
        """In a period, all lots of a part do each operation in the same cell."""
        visits: dict[Hashable, list[Visit]] = defaultdict(list)
        for lot in self._lots:
            for step, own in zip(self._facts.steps(lot.course), lot.operations, strict=True):
                visits[lot.period, operation_key(lot.part, step)] += [visit for visit in own if visit.cell is not None]
        for number, rivals in enumerate(visits.values()):
            is_done_in = self._program.flags("is_done_in", dict.fromkeys((number, v.cell) for v in rivals))
            yield sum(is_done_in.values()) <= 1
            yield from (visit.is_taken <= is_done_in[number, visit.cell] for visit in rivals)
