"""Groupings that keep the sizes and the rules, or the proof that there is none."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from operator import itemgetter

import numpy as np

from vcms_api import Infeasible
from vcms_plugins.models.shop.problem import Rule, ShopProblem
from vcms_plugins.numerics.kernels.bundle import Ints

_LIMITS = {"machine": ("min_cell_size", "max_cell_size"), "worker": ("min_cell_workers",)}
_MOST_REMEMBERED = 1000
"""No more solved programs are kept, so that a long search does not fill the memory."""


class Seating:
    """Seats either the machines or the workers. A grouping is an array of units by name and cell."""

    def __init__(self, problem: ShopProblem, kind: str) -> None:
        self._problem, self._kind, cells = problem, kind, problem.cells
        self.names = [name for own, name in problem.facts.grouped if own == kind]
        self._row = {name: row for row, name in enumerate(self.names)}
        workers = cells.min_workers if problem.facts.workers else 0
        self._most: float
        self._fewest, self._most = (cells.min_size, cells.max_size) if kind == "machine" else (workers, math.inf)
        self._solved: dict[object, Ints] = {}

    def nearest(self, period: str, wanted: Ints) -> Ints:
        """Gives a valid grouping that keeps as many units as it can where they are wanted, or raises Infeasible."""
        problem = self._problem
        units = np.array([problem.facts.capacity[period, (self._kind, name)].units for name in self.names], np.int64)
        rules = [rule for rule in problem.rules(period) if rule.kind == self._kind]
        self._check_totals(period, int(units.sum()))
        if not rules and not problem.keep_today:
            return self._deal(units, wanted)
        key = (units.tobytes(), tuple(rules), wanted.tobytes())
        if key not in self._solved:
            if len(self._solved) > _MOST_REMEMBERED:
                self._solved.clear()
            grouping = self._solve(units, rules, _LIMITS[self._kind], wanted)
            if grouping is None:
                raise Infeasible(f"In {period}, {self._conflict(units, rules)}")
            self._solved[key] = grouping
        return self._solved[key]

    def same_in_all_periods(self, groupings: Ints) -> Ints:
        """Takes a valid grouping for each period, and gives the nearest ones in which nobody changes cell."""
        order = np.argsort(groupings.sum(axis=2), axis=0)
        rising = np.take_along_axis(groupings, order[:, :, None], axis=0)
        if (np.diff(rising, axis=0) >= 0).all():
            return groupings
        key = groupings.tobytes()
        if key not in self._solved:
            rules = [
                [rule for rule in self._problem.rules(t) if rule.kind == self._kind]
                for t in self._problem.facts.periods
            ]
            solved = self._solve_together(groupings, rules)
            if solved is None:
                raise Infeasible(self._conflict_between_periods(groupings, rules))
            if len(self._solved) > _MOST_REMEMBERED:
                self._solved.clear()
            self._solved[key] = solved
        return self._solved[key]

    def _solve_together(self, wanted: Ints, rules: Sequence[Sequence[Rule]]) -> Ints | None:
        """Periods with the same counts share one grouping, which keeps the rules of them all."""
        from vcms_plugins.models.shop.search.start.seating_milp import SeatingMilp

        counts = [tuple(units) for units in wanted.sum(axis=2).tolist()]
        milps: dict[tuple[int, ...], SeatingMilp] = {}
        for units, grouping, own_rules in zip(counts, wanted, rules, strict=True):
            if units not in milps:
                beside = milps.get(counts[0])
                milps[units] = SeatingMilp(self.names, self._problem.cells.names, np.array(units), grouping, beside)
                milps[units].limit_sizes(self._fewest, self._most)
            for rule in own_rules:
                milps[units].add_rule(rule)
        for row, name in enumerate(self.names):
            for fewer, more in pairwise(sorted(milps, key=itemgetter(row))):
                milps[fewer].keep_within(milps[more], name)
        if milps[counts[0]].solve() is None:
            return None
        return np.array([milps[units].grouping() for units in counts])

    def _conflict_between_periods(self, wanted: Ints, rules: list[list[Rule]]) -> str:
        """Drops each rule in turn, for good if the rest still conflict."""
        for rule in dict.fromkeys(rule for own in rules for rule in own):
            rest = [[other for other in own if other != rule] for own in rules]
            if self._solve_together(wanted, rest) is None:
                rules = rest
        parts = [f"the rule {rule}" for rule in dict.fromkeys(rule for own in rules for rule in own)]
        parts += [f"{limit} {self._problem.settings[limit]}" for limit in _LIMITS[self._kind]]
        return (
            f"Each period can have cells of its own, but no one set of cells suits the counts of all periods with "
            f"{'; '.join(parts)}. Change one of them, or set same_cells to no."
        )

    def _check_totals(self, period: str, total: int) -> None:
        cells = len(self._problem.cells.names)
        what = "machine units" if self._kind == "machine" else "heads"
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
        """Without rules, takes away surplus units, deals out missing ones, and then evens out the cells' sizes."""
        grouping = wanted.copy()
        for row in np.flatnonzero(grouping.sum(axis=1) > units):
            while grouping[row].sum() > units[row]:
                surplus = grouping[row].sum() - units[row]
                cell = np.where(grouping[row] > 0, grouping.sum(axis=0), -1).argmax()
                grouping[row, cell] -= min(grouping[row, cell], max(1, surplus // grouping.shape[1]))
        sizes = grouping.sum(axis=0)
        for row in np.flatnonzero(grouping.sum(axis=1) < units):
            while grouping[row].sum() < units[row]:
                missing = units[row] - grouping[row].sum()
                cell, share = sizes.argmin(), max(1, missing // len(sizes))
                grouping[row, cell] += share
                sizes[cell] += share
        while sizes.min() < self._fewest or sizes.max() > self._most:
            excess = max(self._fewest - sizes.min(), sizes.max() - self._most)
            full, empty = sizes.argmax(), sizes.argmin()
            row = grouping[:, full].argmax()
            share = int(min(excess, grouping[row, full], max(1, (sizes[full] - sizes[empty]) // 2)))
            grouping[row, [full, empty]] += (-share, share)
            sizes[[full, empty]] += (-share, share)
        return grouping

    def _solve(self, units: Ints, rules: Sequence[Rule], limits: Sequence[str], wanted: Ints | None) -> Ints | None:
        from vcms_plugins.models.shop.search.start.seating_milp import SeatingMilp

        milp = SeatingMilp(self.names, self._problem.cells.names, units, wanted)
        fewest = self._fewest if _LIMITS[self._kind][0] in limits else 0
        milp.limit_sizes(fewest, self._most if "max_cell_size" in limits else math.inf)
        for rule in rules:
            milp.add_rule(rule)
        return milp.solve()

    def _conflict(self, units: Ints, rules: Sequence[Rule]) -> str:
        """Drops each limit and rule in turn, for good if the rest still conflict."""
        limits = list(_LIMITS[self._kind])
        for limit in tuple(limits):
            fewer = [other for other in limits if other != limit]
            if self._solve(units, rules, fewer, None) is None:
                limits = fewer
        for rule in tuple(rules):
            rest = [other for other in rules if other != rule]
            if self._solve(units, rest, limits, None) is None:
                rules = rest
        settings: Mapping[str, object] = self._problem.settings
        parts = [*(f"the rule {rule}" for rule in rules), *(f"{limit} {settings[limit]}" for limit in limits)]
        names = dict.fromkeys(name for rule in rules for name in rule.names)
        notes = [
            f'"{name}" has count {units[self._row[name]]}' if name in self._row else f'"{name}" belongs in no cell'
            for name in names
        ]
        facts = "; ".join([f"cells is {settings['cells']}", *notes])
        verdict = "these cannot all hold" if len(parts) > 1 else "these cannot hold"
        return f"{verdict}: {'; '.join(parts)} ({facts}). Change one of them."
