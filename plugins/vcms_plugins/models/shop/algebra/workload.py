"""The least and the most machine hours of each cell."""

import math
from collections.abc import Iterator

from vcms_plugins.models.program import Expression, Program, Rows, totals
from vcms_plugins.models.shop.algebra.lots import Lots
from vcms_plugins.models.shop.algebra.seats import Seats
from vcms_plugins.models.shop.problem import ShopProblem


class CellHours:
    def __init__(self, program: Program, problem: ShopProblem, seats: Seats, lots: Lots) -> None:
        self._program, self._problem, self._seats = program, problem, seats
        self.by_period = totals(((t, c), hours) for (t, _, c), hours in lots.hours.items())

    def cell_hours(self) -> Rows:
        """No cell has more than the most in a period, or lacks hours unless that has a price."""
        workload = self._problem.workload
        for (t, c), hours in list(self.by_period.items()) if workload.most < math.inf else ():
            if c is not None:
                yield f"max_cell_hours {workload.most:g} in period {t}", hours <= workload.most
        for lacks in self._lacks() if workload.is_strict else ():
            yield from ((workload.leasts, lack <= 0) for lack in lacks)

    def cost(self) -> Expression:
        price = self._problem.workload.underload_cost
        if not (price and self._problem.workload.has_least):
            return 0
        return price * sum(self._program.largest("underload", (0, *lacks)) for lacks in self._lacks())

    def _lacks(self) -> Iterator[tuple[Expression, Expression]]:
        """Yields what each cell lacks of its own least, and of that for its heads."""
        facts, workload = self._problem.facts, self._problem.workload
        for c in self._problem.cells.names:
            hours = sum(self.by_period[t, c] for t in facts.periods)
            heads = sum(self._seats.units(t, "worker", w, c) for t in facts.periods for w in facts.workers)
            yield workload.least * len(facts.periods) - hours, workload.least_a_head * heads - hours
