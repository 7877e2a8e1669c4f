"""Who and what is in each cell."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import pairwise, product

from vcms_api import Member, Plan
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.shop.problem import ShopProblem


class Seats:
    def __init__(self, program: Program, problem: ShopProblem) -> None:
        self._program, self._problem = program, problem
        self._facts, self._cells = facts, cells = problem.facts, problem.cells.names
        keys = product(facts.periods, facts.grouped, cells)
        self._seats = program.wholes("seats", {(t, *name, c): facts.capacity[t, name].units for t, name, c in keys})
        first = facts.periods[0]
        rules_name_cells = any(rule.rule in ("pin", "forbid") for rule in facts.shop.rules)
        names_matter = facts.today or rules_name_cells or problem.additions.names_cells
        self._anchors = (
            [] if names_matter else [(first, *n) for n in facts.grouped if facts.capacity[first, n].units == 1]
        )

    def units(self, period: str, kind: str, name: str, cell: str | None) -> Expression:
        """In no cell, those of a name that is never in one."""
        if cell is None:
            return self._facts.capacity[period, (kind, name)].units
        return self._seats.get((period, kind, name, cell), 0)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.machine_units, self.cell_size, self.same_cells, self.planners_rules, self.today, self.symmetry

    def machine_units(self) -> Rows:
        """Every unit and every head is in one cell."""
        for (t, kind, name), total in totals((key[:3], x) for key, x in self._seats.items()).items():
            count = self._facts.capacity[t, (kind, name)].units
            yield f'count {count} of {kind} "{name}" in period {t}', total == count

    def cell_size(self) -> Rows:
        """Each cell keeps the limits on its units and heads."""
        limits, size = self._problem.cells, totals(((t, kind, c), x) for (t, kind, _, c), x in self._seats.items())
        for t, c in product(self._facts.periods, self._cells):
            where = f"with cells {len(self._cells)} in period {t}"
            yield f"min_cell_size {limits.min_size} {where}", size[t, "machine", c] >= limits.min_size
            yield f"max_cell_size {limits.max_size} {where}", size[t, "machine", c] <= limits.max_size
            if self._facts.workers:
                yield f"min_cell_workers {limits.min_workers} {where}", size[t, "worker", c] >= limits.min_workers

    def same_cells(self) -> Rows:
        """With the periods in the order of a name's count, each holds in every cell what the one before holds."""
        for name in self._facts.grouped if self._problem.cells.stay_the_same else ():
            counts = {t: self._facts.capacity[t, name].units for t in self._facts.periods}
            for (fewer, more), c in product(pairwise(sorted(counts, key=counts.__getitem__)), self._cells):
                yield "same_cells yes", self._seats[fewer, *name, c] <= self._seats[more, *name, c]

    def planners_rules(self) -> Rows:
        """Pins, bans, and names that go together or stay apart. Those of parts are with the lots."""
        for t in self._facts.periods:
            for rule in (rule for rule in self._problem.rules(t) if rule.kind != "part"):
                words = f"the rule {rule} in period {t}"
                if rule.rule in ("pin", "forbid"):
                    units = self.units(t, rule.kind, rule.name, rule.other)
                    yield words, units >= rule.fewest if rule.rule == "pin" else units <= 0
                    continue
                for c in self._cells:
                    one, other = (self._is_in(t, rule.kind, name, c) for name in (rule.name, rule.other))
                    yield words, one == other if rule.rule == "together" else one + other <= 1

    def _is_in(self, *key: str) -> Expression:
        seats = self._seats.get(key)  # type: ignore[arg-type]
        if seats is None:
            return 0
        if seats.ub <= 1:
            return seats
        (is_in,) = self._program.flags("is_in", [None]).values()
        self._program.require("is_in", [is_in <= seats, seats <= seats.ub * is_in])
        return is_in

    def today(self) -> Rows:
        """In the plan that stands for today, nobody leaves today's cell."""
        for name, cells in self._facts.today.items() if self._problem.keep_today else ():
            for t in self._facts.periods:
                yield self._moved(cells, sum(cells.values()), t, name) <= 0

    def symmetry(self) -> Rows:
        """Unless their names matter, cells are numbered by the first single unit in them."""
        return self._program.in_order([[self._seats[*key, c] for c in self._cells] for key in self._anchors])

    def _moved(self, before: Mapping[str, Expression], total_before: int, t: str, name: tuple[str, str]) -> Expression:
        joined = sum(self._program.excess("joined", self._seats[t, *name, c] - before.get(c, 0)) for c in self._cells)
        return joined - max(0, self._facts.capacity[t, name].units - total_before)

    @cached_property
    def changes(self) -> Expression:
        facts = self._facts
        moves = [self._moved(cells, sum(cells.values()), facts.periods[0], name) for name, cells in facts.today.items()]
        for name, (earlier, t) in product(facts.grouped, pairwise(facts.periods)):
            before = {c: self._seats[earlier, *name, c] for c in self._cells}
            moves.append(self._moved(before, facts.capacity[earlier, name].units, t, name))
        return sum(moves)

    def rows(self) -> tuple[Member, ...]:
        return tuple(Member(t, c, kind, name, x.value) for (t, kind, name, c), x in self._seats.items() if x.value)

    def renaming(self, plan: Plan) -> Mapping[str | None, str]:
        cell_of = {(row.period, row.kind, row.name): row.cell for row in plan.cells if row.count}
        return renaming(map(cell_of.get, self._anchors), self._cells)

    def start(self, plan: Plan, names: Mapping[str | None, str]) -> Start:
        return [(self._seats, totals(((r.period, r.kind, r.name, names.get(r.cell)), r.count) for r in plan.cells))]
