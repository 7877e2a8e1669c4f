"""`workforce` as an integer program. A part's quantity is split over its choices, of which only one may take any."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise, product

from vcms_api import Member, Plan, Supply
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.published.packing import pooled_units
from vcms_plugins.models.workforce.problem import WorkforceProblem
from vcms_plugins.numerics.common_step import common_step


class Formulation(Program):
    """These are the variables and the rules of `workforce`."""

    def __init__(self, problem: WorkforceProblem) -> None:
        super().__init__()
        self.problem = problem
        most = {key: math.ceil(problem.demand_from(*key) - 1e-9) for key in problem.demand}
        self.opening = {part: problem.part(problem.periods[0], part)["stock"] for part in problem.parts}
        step = common_step(frozenset([1.0, *problem.demand.values(), *self.opening.values()]))
        self.made = self.wholes("made", most)
        self.short = self.amounts("short", problem.demand, step=step)
        on_hand = {
            (period, part): max(self.opening[part], most[period, part] - problem.demand[period, part] + 1)
            for period, part in most
        }
        self.stock = self.amounts("stock", on_hand, step=step)
        self.times = {
            (period, part, machine, worker, cell): time
            for period in problem.periods
            for (part, machine), task in problem.tasks.items()
            for (worker, time), cell in product(task.times.items(), problem.cells)
            if most[period, part]
        }
        self.is_made = self.flags("is_made", (key for key, pieces in most.items() if pieces))
        self.does = self.flags("does", self.times)
        self.pieces = self.amounts("pieces", {key: most[key[:2]] for key in self.times}, step=1)
        self.names = [
            *(("machine", machine) for machine in problem.machines),
            *(("worker", worker) for worker in problem.workers),
        ]
        enough = {name: self._enough(*name) for name in self.names}
        self.seats = self.wholes(
            "seats",
            {
                (period, *name, cell): enough[name]
                for period in problem.periods
                for name in self.names
                for cell in problem.cells
            },
        )

    def _enough(self, kind: str, name: str) -> float:
        """Counts the units or heads for all the work of its busiest period, or for a cell's least size."""
        problem = self.problem
        work: dict[str, float] = defaultdict(float)
        for (period, part, machine, worker, cell), time in self.times.items():
            resource = machine if kind == "machine" else worker
            if resource == name and cell == problem.cells[0]:
                work[period] += time * self.pieces[period, part, machine, worker, cell].ub
        needed = max(
            pooled_units(work[period], problem.figures(kind, period, name)["hours"]) for period in problem.periods
        )
        return max(needed, problem.min_size if kind == "machine" else problem.min_workers)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        return self.cells, self.counts, self.supply, self.tasks, self.work_place, self.hours, self.symmetry

    def cells(self) -> Rows:
        """Each cell keeps the limits on its units and heads."""
        problem = self.problem
        size = totals(((period, kind, cell), x) for (period, kind, _, cell), x in self.seats.items())
        for period, cell in product(problem.periods, problem.cells):
            yield words.setting(problem, "min_cell_size"), size[period, "machine", cell] >= problem.min_size
            yield words.setting(problem, "min_cell_workers"), size[period, "worker", cell] >= problem.min_workers
            if problem.max_size < math.inf:
                yield words.setting(problem, "max_cell_size"), size[period, "machine", cell] <= problem.max_size

    def counts(self) -> Rows:
        """A `count` caps the total."""
        for (period, kind, name), total in totals((key[:3], x) for key, x in self.seats.items()).items():
            count = self.problem.figures(kind, period, name)["count"]
            if count < math.inf:
                yield words.column(self.problem, "count", kind, period, name), total <= count

    def supply(self) -> Rows:
        """Opening stock + made + short = demand + closing stock."""
        for part, before in self.opening.items():
            for key in ((period, part) for period in self.problem.periods):
                yield before + self.made[key] + self.short[key] == self.problem.demand[key] + self.stock[key]
                before = self.stock[key]

    def tasks(self) -> Rows:
        """Each machine of a part does all that is made, with one worker in one cell."""
        for (period, part, _), total in totals(
            ((period, part, machine), x) for (period, part, machine, _, _), x in self.pieces.items()
        ).items():
            yield total == self.made[period, part]
        for (period, part, _), total in totals(
            ((period, part, machine), x) for (period, part, machine, _, _), x in self.does.items()
        ).items():
            yield total == self.is_made[period, part]
        for key, pieces in self.pieces.items():
            yield pieces <= pieces.ub * self.does[key]

    def work_place(self) -> Rows:
        """That cell holds a unit of the machine and a head of the worker."""
        for (period, _, machine, cell), total in totals(
            ((period, part, machine, cell), x) for (period, part, machine, _, cell), x in self.does.items()
        ).items():
            yield total <= self.seats[period, "machine", machine, cell]
        for (period, _, _, worker, cell), does in self.does.items():
            yield does <= self.seats[period, "worker", worker, cell]

    def hours(self) -> Rows:
        """The work in a cell fits the hours of its units and heads."""
        work = [(key, self.times[key] * x) for key, x in self.pieces.items()]
        on_machines = totals(((period, "machine", machine, cell), term) for (period, _, machine, _, cell), term in work)
        on_workers = totals(((period, "worker", worker, cell), term) for (period, _, _, worker, cell), term in work)
        for (period, kind, name, cell), load in (on_machines | on_workers).items():
            hours = self.problem.figures(kind, period, name)["hours"]
            if hours < math.inf:
                yield load <= hours * self.seats[period, kind, name, cell]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first task."""
        in_cell = totals(
            ((period, part, machine, cell), x) for (period, part, machine, _, cell), x in self.does.items()
        )
        tasks = dict.fromkeys((period, part, machine) for period, part, machine, _ in in_cell)
        return self.in_order([[in_cell[*task, cell] for cell in self.problem.cells] for task in tasks])

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each linear objective, by name, that builds its expression."""
        return {"cost": self.cost, "lost_sales": lambda: sum(self.short.values())}

    def cost(self) -> Expression:
        """The cost is that of stock, crossings, machines, salaries, hiring and firing."""
        problem = self.problem
        upkeep_column = {"machine": "overhead", "worker": "salary"}
        crossing_costs = {key: problem.part(*key)["crossing_cost"] for key in problem.demand}
        holding = sum(problem.part(*key)["holding_cost"] * x for key, x in self.stock.items())
        crossing = sum(price * self._crossings(*key) for key, price in crossing_costs.items() if price)
        upkeep = sum(
            problem.figures(kind, period, name)[upkeep_column[kind]] * x
            for (period, kind, name, _), x in self.seats.items()
        )
        staffing = sum(self._hiring_and_firing(worker, cell) for worker in problem.workers for cell in problem.cells)
        return holding + crossing + upkeep + staffing

    def _crossings(self, period: str, part: str) -> Expression:
        """Counts a part's pieces once for each cell that they visit after the first."""
        problem = self.problem
        tasks = [(machine, task.times) for (own, machine), task in problem.tasks.items() if own == part]
        if not self.made[period, part].ub:
            return 0
        in_cell = (
            [sum(self.pieces[period, part, machine, worker, cell] for worker in workers) for machine, workers in tasks]
            for cell in problem.cells
        )
        return sum(self.largest("visiting", pieces) for pieces in in_cell) - self.made[period, part]

    def _hiring_and_firing(self, worker: str, cell: str) -> Expression:
        problem, total = self.problem, 0
        heads = [0, *(self.seats[period, "worker", worker, cell] for period in problem.periods)]
        for period, (before, now) in zip(problem.periods, pairwise(heads), strict=True):
            hired = self.excess("hired", now - before)
            row = problem.worker(period, worker)
            total += row["hire_cost"] * hired + row["fire_cost"] * (hired - now + before)
        return total

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        problem = self.problem
        supply = []
        for part, stock in self.opening.items():
            for period in problem.periods:
                made = self.made[period, part].value
                short = round(self.short[period, part].value, 7)
                short = max(short, problem.demand[period, part] - stock - made)
                stock += made + short - problem.demand[period, part]
                supply.append(Supply(period, part, made=made, short=short, stock=stock))
        done = (key for key, x in self.does.items() if x.value and self.made[key[:2]].value)
        return Plan(
            cells=tuple(
                Member(period, cell, kind, name, count=x.value)
                for (period, kind, name, cell), x in self.seats.items()
                if x.value
            ),
            work=tuple(row for key in done for row in problem.work(*key, self.made[key[:2]].value)),
            supply=tuple(supply),
        )

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        cell_of = {(row.period, row.part, row.machine): row.cell for row in plan.work}
        names = renaming((cell_of.get(key[:3]) for key in self.does), self.problem.cells)
        does = {(row.period, row.part, row.machine, row.worker, names.get(row.cell)): 1 for row in plan.work}
        seats = totals(((row.period, row.kind, row.name, names.get(row.cell)), row.count) for row in plan.cells)
        return (self.does, does), (self.seats, seats)
