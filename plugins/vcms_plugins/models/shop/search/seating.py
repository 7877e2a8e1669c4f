"""Layouts that keep the sizes and the rules, or the proof that there is none."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from vcms_api import Infeasible
from vcms_plugins.kernels.bundle import Ints
from vcms_plugins.models.shop.problem import Rule, ShopProblem

_LIMITS = {"machine": ("min_cell_size", "max_cell_size"), "worker": ("min_cell_workers",)}


class Seating:
    """For the machines, or for the workers. A layout is an array of units by name and cell."""

    def __init__(self, problem: ShopProblem, kind: str) -> None:
        self._problem, self._kind, cells = problem, kind, problem.cells
        self.names = [name for own, name in problem.facts.grouped if own == kind]
        self._row = {name: row for row, name in enumerate(self.names)}
        workers = cells.min_workers if problem.facts.workers else 0
        self._fewest, self._most = (cells.min_size, cells.max_size) if kind == "machine" else (workers, math.inf)
        self._solved: dict[object, Ints] = {}

    def nearest(self, period: str, wanted: Ints) -> Ints:
        """A valid layout that keeps as many units as it can where they are wanted."""
        problem = self._problem
        units = np.array([problem.facts.capacity[period, (self._kind, name)].units for name in self.names], np.int64)
        rules = [rule for rule in problem.rules(period) if rule.kind == self._kind]
        self._check_totals(period, int(units.sum()))
        if not rules and not problem.keep_today:
            return self._deal(units, wanted)
        key = (units.tobytes(), tuple(rules), wanted.tobytes())
        if key not in self._solved:
            if len(self._solved) > 1000:
                self._solved.clear()
            layout = self._solve(units, rules, _LIMITS[self._kind], wanted)
            if layout is None:
                raise Infeasible(f"In {period}, {self._conflict(units, rules)}")
            self._solved[key] = layout
        return self._solved[key]

    def _check_totals(self, period: str, total: int) -> None:
        cells, what = len(self._problem.cells.names), "machine units" if self._kind == "machine" else "heads"
        has = f"In {period}, the shop has {total} {what} for its {cells} cells"
        if self._fewest > self._most:
            raise Infeasible(f"In {period}, min_cell_size {self._fewest} is above max_cell_size {self._most}.")
        if total < cells * self._fewest:
            limit = _LIMITS[self._kind][0]
            raise Infeasible(f"{has}, but {limit} {self._fewest} needs {cells * self._fewest}. Lower it, or cells.")
        if total > cells * self._most:
            room = cells * self._most
            raise Infeasible(f"{has}, but max_cell_size {self._most} leaves room for {room}. Raise it, or cells.")

    def _deal(self, units: Ints, wanted: Ints) -> Ints:
        layout = wanted.copy()
        for row in np.flatnonzero(layout.sum(axis=1) > units):
            while (surplus := layout[row].sum() - units[row]) > 0:
                cell = np.where(layout[row] > 0, layout.sum(axis=0), -1).argmax()
                layout[row, cell] -= min(layout[row, cell], max(1, surplus // layout.shape[1]))
        sizes = layout.sum(axis=0)
        for row in np.flatnonzero(layout.sum(axis=1) < units):
            while (missing := units[row] - layout[row].sum()) > 0:
                cell, share = sizes.argmin(), max(1, missing // len(sizes))
                layout[row, cell] += share
                sizes[cell] += share
        while (excess := max(self._fewest - sizes.min(), sizes.max() - self._most)) > 0:
            full, empty = sizes.argmax(), sizes.argmin()
            row = layout[:, full].argmax()
            share = int(min(excess, layout[row, full], max(1, (sizes[full] - sizes[empty]) // 2)))
            layout[row, [full, empty]] += (-share, share)
            sizes[[full, empty]] += (-share, share)
        return layout

    def _solve(self, units: Ints, rules: Sequence[Rule], limits: Sequence[str], wanted: Ints | None) -> Ints | None:
        import highspy

        cells, lp = self._problem.cells.names, highspy.Highs()
        lp.silent()
        lp.setOptionValue("threads", 1)
        shape = (len(self.names), len(cells))
        # Each name's units in a cell are those that are wanted there, which earn 1 each, and the others.
        kept = np.zeros(shape) if wanted is None else np.minimum(wanted, units[:, None])
        upper = np.concatenate([kept.ravel(), np.repeat(units, len(cells))]).astype(float)
        lp.addVars(len(upper), np.zeros(len(upper)), upper)
        everything = np.arange(len(upper), dtype=np.int32)
        lp.changeColsCost(kept.size, everything[: kept.size], np.full(kept.size, -1.0))
        lp.changeColsIntegrality(len(upper), everything, np.ones(len(upper), dtype=np.uint8))
        columns = everything.reshape(2, *shape)

        def bound(low: float, high: float, *sums: tuple[float, Ints]) -> None:
            weights: Counter[int] = Counter()
            for weight, own in sums:
                weights.update(dict.fromkeys(own.ravel().tolist(), weight))
            lp.addRow(low, high, len(weights), np.array(list(weights), np.int32), np.array(list(weights.values()), float))

        def seats(name: str, cell: int) -> Ints:
            return columns[:, self._row[name], cell] if name in self._row else everything[:0]  # type: ignore[return-value]

        for row, count in enumerate(units):
            bound(count, count, (1, columns[:, row]))
        for cell in range(len(cells)):
            fewest = self._fewest if _LIMITS[self._kind][0] in limits else 0
            bound(fewest, self._most if "max_cell_size" in limits else math.inf, (1, columns[:, :, cell]))
        for rule in rules:
            if rule.rule in ("pin", "forbid"):
                low, high = (1, math.inf) if rule.rule == "pin" else (0, 0)
                bound(low, high, (1, seats(rule.name, cells.index(rule.other))))
                continue
            for cell in range(len(cells)):
                switch = np.array([lp.addBinary().index])
                for side, name in enumerate((rule.name, rule.other)):
                    most = units[self._row[name]] if name in self._row else 1
                    if rule.rule == "apart" and side:
                        bound(-math.inf, most, (1, seats(name, cell)), (most, switch))
                    else:
                        bound(-math.inf, 0, (1, seats(name, cell)), (-most, switch))
                    if rule.rule == "together":
                        bound(0, math.inf, (1, seats(name, cell)), (-1, switch))
        if not self.names:
            return None if any(rule.rule == "pin" for rule in rules) else np.zeros(shape, np.int64)
        lp.run()
        if lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"the cells could not be laid out: {lp.modelStatusToString(lp.getModelStatus())}")
        return np.rint(np.array(lp.getSolution().col_value)[columns].sum(axis=0)).astype(np.int64)  # type: ignore[no-any-return]

    def _conflict(self, units: Ints, rules: Sequence[Rule]) -> str:
        """Drops each limit and rule in turn, for good if the rest still conflict."""
        limits = list(_LIMITS[self._kind])
        for limit in tuple(limits):
            if self._solve(units, rules, fewer := [other for other in limits if other != limit], None) is None:
                limits = fewer
        for rule in tuple(rules):
            if self._solve(units, rest := [other for other in rules if other != rule], limits, None) is None:
                rules = rest
        settings: Mapping[str, object] = self._problem.settings
        parts = [*(f"the rule {rule}" for rule in rules), *(f"{limit} {settings[limit]}" for limit in limits)]
        names = dict.fromkeys(n for r in rules for n in (r.name, r.other)[: 1 + (r.rule in ("together", "apart"))])
        notes = [
            f'"{name}" has count {units[self._row[name]]}' if name in self._row else f'"{name}" belongs in no cell'
            for name in names
        ]
        facts = "; ".join([f"cells is {settings['cells']}", *notes])
        return f"these cannot {'all ' * (len(parts) > 1)}hold: {'; '.join(parts)} ({facts}). Change one of them."
