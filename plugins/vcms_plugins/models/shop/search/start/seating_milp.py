"""One period's grouping under the planner's rules, as a small integer program."""

import math
from collections.abc import Sequence

import highspy
import numpy as np

from vcms_plugins.models.shop.problem import Rule
from vcms_plugins.numerics.kernels.bundle import Ints


class SeatingMilp:
    """The program keeps as many units as it can in the cells where they are wanted."""

    def __init__(
        self,
        names: Sequence[str],
        cells: Sequence[str],
        units: Ints,
        wanted: Ints | None,
        beside: "SeatingMilp | None" = None,
    ) -> None:
        """A grouping `beside` another one is solved together with it."""
        self._cells, self._units = cells, dict(zip(names, units.tolist(), strict=True))
        self._lp: highspy.Highs = beside._lp if beside else highspy.Highs()
        self._lp.silent()
        # A name's units in a cell are those that are wanted there, which earn 1 each, and the others.
        room = np.repeat(units[:, None], len(cells), axis=1)
        upper = np.stack([0 * room if wanted is None else np.minimum(wanted, room), room]).astype(float)
        self._columns: Ints = self._lp.getNumCol() + np.arange(upper.size).reshape(upper.shape)
        self._row = {name: row for row, name in enumerate(names)}
        self._lp.addVars(upper.size, np.zeros(upper.size), upper.ravel())
        self._lp.changeColsCost(room.size, self._columns[0].ravel(), np.full(room.size, -1.0))
        self._lp.changeColsIntegrality(upper.size, self._columns.ravel(), np.ones(upper.size, dtype=np.uint8))
        self._lp.addBinary()  # HiGHS gives no verdict on a program without variables
        for row, count in enumerate(units):
            self._bound(count, count, self._columns[:, row])

    def limit_sizes(self, fewest: float, most: float) -> None:
        """Bounds the units in every cell."""
        for cell in range(len(self._cells)):
            self._bound(fewest, most, self._columns[:, :, cell])

    def add_rule(self, rule: Rule) -> None:
        """Adds the constraints of one of the planner's rules."""
        if rule.rule in ("pin", "forbid"):
            low, high = (rule.fewest, math.inf) if rule.rule == "pin" else (0, 0)
            self._bound(low, high, self._seats(rule.name, self._cells.index(rule.other)))
            return
        most, most_other = self._units.get(rule.name, 1), self._units.get(rule.other, 1)
        for cell in range(len(self._cells)):
            is_there = self._lp.addBinary().index
            mine, theirs = self._seats(rule.name, cell), self._seats(rule.other, cell)
            self._bound(-math.inf, 0, mine, (is_there, -most))
            if rule.rule == "apart":
                self._bound(-math.inf, most_other, theirs, (is_there, most_other))
            else:
                self._bound(-math.inf, 0, theirs, (is_there, -most_other))
                self._bound(0, math.inf, mine, (is_there, -1))
                self._bound(0, math.inf, theirs, (is_there, -1))

    def keep_within(self, other: "SeatingMilp", name: str) -> None:
        """Gives a name no more units in any cell than it has in a grouping beside this one."""
        for cell in range(len(self._cells)):
            theirs = ((column, -1.0) for column in other._seats(name, cell).tolist())
            self._bound(-math.inf, 0, self._seats(name, cell), *theirs)

    def solve(self) -> Ints | None:
        """Gives the units by name and cell, or None if it is proven that there is no such grouping."""
        self._lp.run()
        status = self._lp.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"the cells could not be formed: {self._lp.modelStatusToString(status)}")
        return self.grouping()

    def grouping(self) -> Ints:
        """Gives the units by name and cell, once the program is solved."""
        values = np.rint(self._lp.getSolution().col_value).astype(np.int64)
        grouping: Ints = values[self._columns].sum(axis=0)
        return grouping

    def _seats(self, name: str, cell: int) -> Ints:
        """Gives the columns of a name in a cell. A name that belongs in no cell has none."""
        return self._columns[:, self._row[name], cell] if name in self._row else self._columns[:0]

    def _bound(self, low: float, high: float, summed: Ints, *weighted: tuple[int, float]) -> None:
        terms = [*((column, 1.0) for column in summed.ravel().tolist()), *weighted]
        columns = np.array([c for c, _ in terms], np.int32)
        weights = np.array([scratch for _, scratch in terms], float)
        self._lp.addRow(low, high, len(terms), columns, weights)
