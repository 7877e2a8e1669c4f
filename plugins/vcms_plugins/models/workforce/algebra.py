"""`workforce` as an integer program. A part's quantity is split over its choices, of which only one may take any."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise, product

from vcms_api import Member, Plan, Supply
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.published.packing import pooled_units
from vcms_plugins.models.workforce.problem import WorkforceProblem
from vcms_plugins.numerics.common_step import common_step


class Formulation(Program):
    def __init__(self, problem: WorkforceProblem) -> None:
        super().__init__()
        self.problem = p = problem
        most = {key: math.ceil(p.demand_from(*key) - 1e-9) for key in p.demand}
        self.opening = {part: p.part(p.periods[0], part)["stock"] for part in p.parts}
        step = common_step(frozenset([1.0, *p.demand.values(), *self.opening.values()]))
        self.made = self.wholes("made", most)
        self.short = self.amounts("short", p.demand, step=step)
        on_hand = {(t, part): max(self.opening[part], most[t, part] - p.demand[t, part] + 1) for t, part in most}
        self.stock = self.amounts("stock", on_hand, step=step)
        self.times = {
            (t, part, m, w, c): time
            for t in p.periods
            for (part, m), task in p.tasks.items()
            for (w, time), c in product(task.times.items(), p.cells)
            if most[t, part]
        }
        self.is_made = self.flags("is_made", (key for key, pieces in most.items() if pieces))
        self.does = self.flags("does", self.times)
        self.pieces = self.amounts("pieces", {key: most[key[:2]] for key in self.times}, step=1)
        self.names = [*(("machine", m) for m in p.machines), *(("worker", w) for w in p.workers)]
        enough = {name: self._enough(*name) for name in self.names}
        self.seats = self.wholes(
            "seats", {(t, *n, c): enough[n] for t in p.periods for n in self.names for c in p.cells}
        )

    def _enough(self, kind: str, name: str) -> float:
        """For all the work that it could get in its busiest period, and for a cell's least size."""
        p, at = self.problem, 2 if kind == "machine" else 3
        work = totals(
            (key[0], time * self.pieces[key].ub)
            for key, time in self.times.items()
            if (key[at], key[4]) == (name, p.cells[0])
        )
        needed = max(pooled_units(work[t], p.figures(kind, t, name)["hours"]) for t in p.periods)
        return max(needed, p.min_size if kind == "machine" else p.min_workers)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.cells, self.counts, self.supply, self.tasks, self.work_place, self.hours, self.symmetry

    def cells(self) -> Rows:
        """Each cell keeps the limits on its units and heads."""
        p, size = self.problem, totals(((t, kind, c), x) for (t, kind, _, c), x in self.seats.items())
        for t, c in product(p.periods, p.cells):
            yield words.setting(p, "min_cell_size"), size[t, "machine", c] >= p.min_size
            yield words.setting(p, "min_cell_workers"), size[t, "worker", c] >= p.min_workers
            if p.max_size < math.inf:
                yield words.setting(p, "max_cell_size"), size[t, "machine", c] <= p.max_size

    def counts(self) -> Rows:
        """A `count` caps the total."""
        for (t, kind, name), total in totals((key[:3], x) for key, x in self.seats.items()).items():
            if (count := self.problem.figures(kind, t, name)["count"]) < math.inf:
                yield words.column(self.problem, "count", kind, t, name), total <= count

    def supply(self) -> Rows:
        """Opening stock + made + short = demand + closing stock."""
        for part, before in self.opening.items():
            for key in ((t, part) for t in self.problem.periods):
                yield before + self.made[key] + self.short[key] == self.problem.demand[key] + self.stock[key]
                before = self.stock[key]

    def tasks(self) -> Rows:
        """Each machine of a part does all that is made, with one worker in one cell."""
        for task, total in totals((key[:3], x) for key, x in self.pieces.items()).items():
            yield total == self.made[task[:2]]
        for task, total in totals((key[:3], x) for key, x in self.does.items()).items():
            yield total == self.is_made[task[:2]]
        for key, pieces in self.pieces.items():
            yield pieces <= pieces.ub * self.does[key]

    def work_place(self) -> Rows:
        """That cell holds a unit of the machine and a head of the worker."""
        for (t, _, m, c), total in totals(((t, part, m, c), x) for (t, part, m, _, c), x in self.does.items()).items():
            yield total <= self.seats[t, "machine", m, c]
        for (t, _, _, w, c), does in self.does.items():
            yield does <= self.seats[t, "worker", w, c]

    def hours(self) -> Rows:
        """The work in a cell fits the hours of its units and heads."""
        for kind, at in (("machine", 2), ("worker", 3)):
            loads = totals(((key[0], kind, key[at], key[4]), self.times[key] * x) for key, x in self.pieces.items())
            for (t, _, name, c), load in loads.items():
                if (hours := self.problem.figures(kind, t, name)["hours"]) < math.inf:
                    yield load <= hours * self.seats[t, kind, name, c]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first task."""
        in_cell = totals(((*key[:3], key[4]), x) for key, x in self.does.items())
        tasks = dict.fromkeys(key[:3] for key in self.does)
        return self.in_order([[in_cell[*task, c] for c in self.problem.cells] for task in tasks])

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"cost": self.cost, "lost_sales": lambda: sum(self.short.values())}

    def cost(self) -> Expression:
        p, prices = self.problem, {"machine": "overhead", "worker": "salary"}
        return (
            sum(p.part(*key)["holding_cost"] * x for key, x in self.stock.items())
            + sum(price * self._crossings(*key) for key in p.demand if (price := p.part(*key)["crossing_cost"]))
            + sum(p.figures(kind, t, name)[prices[kind]] * x for (t, kind, name, _), x in self.seats.items())
            + sum(self._hiring_and_firing(w, c) for w in p.workers for c in p.cells)
        )

    def _crossings(self, t: str, part: str) -> Expression:
        """Pieces times the cells that they visit, less one."""
        p = self.problem
        tasks = [(m, task.times) for (own, m), task in p.tasks.items() if own == part]
        if not self.made[t, part].ub:
            return 0
        in_cell = ([sum(self.pieces[t, part, m, w, c] for w in workers) for m, workers in tasks] for c in p.cells)
        return sum(self.largest("visiting", pieces) for pieces in in_cell) - self.made[t, part]

    def _hiring_and_firing(self, worker: str, cell: str) -> Expression:
        p, total = self.problem, 0
        heads = [0, *(self.seats[t, "worker", worker, cell] for t in p.periods)]
        for t, (before, now) in zip(p.periods, pairwise(heads), strict=True):
            hired, row = self.excess("hired", now - before), p.worker(t, worker)
            total += row["hire_cost"] * hired + row["fire_cost"] * (hired - now + before)
        return total

    def to_plan(self) -> Plan:
        p, supply = self.problem, []
        for part, stock in self.opening.items():
            for t in p.periods:
                made, short = self.made[t, part].value, round(self.short[t, part].value, 7)
                short = max(short, p.demand[t, part] - stock - made)
                stock += made + short - p.demand[t, part]
                supply.append(Supply(t, part, made=made, short=short, stock=stock))
        done = (key for key, x in self.does.items() if x.value and self.made[key[:2]].value)
        return Plan(
            cells=tuple(Member(t, c, kind, name, x.value) for (t, kind, name, c), x in self.seats.items() if x.value),
            work=tuple(row for key in done for row in p.work(*key, self.made[key[:2]].value)),
            supply=tuple(supply),
        )

    def start(self, plan: Plan) -> Start:
        cell_of = {(row.period, row.part, row.machine): row.cell for row in plan.work}
        names = renaming((cell_of.get(key[:3]) for key in self.does), self.problem.cells)
        return (
            (self.does, {(r.period, r.part, r.machine, r.worker, names.get(r.cell)): 1 for r in plan.work}),
            (self.seats, totals(((r.period, r.kind, r.name, names.get(r.cell)), r.count) for r in plan.cells)),
        )
