"""`workforce` as genes: how much of each part is made, and the cell and worker of each task."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np

from vcms_api import Block, Member, Plan, Supply, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import TaskCoding, places
from vcms_plugins.models.workforce import kernels
from vcms_plugins.models.workforce.problem import WorkforceProblem
from vcms_plugins.numerics.heuristics.judging import Figures, Genes


class Encoding(TaskCoding):
    engine = engine(2, kernels.decode, kernels.move)
    problem: WorkforceProblem

    def __init__(self, problem: WorkforceProblem) -> None:
        self.problem = p = problem
        shape, keys = (len(p.periods), len(p.parts)), list(product(p.periods, p.parts))
        self.blocks = (
            Block("policy", shape, 3, by_period=True),
            Block("quantity", shape, [math.ceil(p.demand_from(*key)) + 2 for key in keys], by_period=True),
            Block("cell", (len(p.periods), len(self.tasks)), len(p.cells), by_period=True),
            self.worker_block(),
        )
        self._resources = [*(("machine", m) for m in p.machines), *(("worker", w) for w in p.workers)]

    def _by_resource(self, of_machines: str | None, of_workers: str) -> Figures:
        machines = self.table("machine", of_machines) if of_machines else 0 * self.table("machine", "overhead")
        return np.hstack([machines, self.table("worker", of_workers)]).T

    def new_data(self) -> kernels.Data:
        p = self.problem
        demand = np.array([[p.demand[t, part] for part in p.parts] for t in p.periods])
        seats = (len(self._resources), len(p.cells), len(p.periods))
        return kernels.Data(
            **self.offsets,
            **self.task_arrays,
            task_part=self.task_part,
            times=self.times,
            demand=demand,
            demand_from=demand[::-1].cumsum(axis=0)[::-1],
            opening=self.table("part", "stock")[0],
            holding_cost=self.table("part", "holding_cost"),
            crossing_cost=self.table("part", "crossing_cost"),
            machines=len(p.machines),
            hours=self._by_resource("hours", "hours"),
            count=self._by_resource("count", "count"),
            upkeep=self._by_resource("overhead", "salary"),
            hire_cost=self._by_resource(None, "hire_cost"),
            fire_cost=self._by_resource(None, "fire_cost"),
            fewest=np.array([p.min_size, p.min_workers], float),
            most_units=p.max_size,
            short=0 * demand,
            stock=0 * demand,
            work=np.zeros(seats),
            seats=np.zeros(seats, np.int64),
            seen=np.zeros(len(p.cells), np.int64),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        p, made = self.problem, genes["quantity"].tolist()
        work: list[Work] = []
        for (t, period), (task, (part, machine, crew)) in product(enumerate(p.periods), enumerate(self.tasks)):
            if pieces := made[t][self.task_part[task]]:
                cell, worker = p.cells[genes["cell"][t, task]], crew[genes["worker"][t, task]]
                work += p.work(period, part, machine, worker, cell, pieces)
        return Plan(
            cells=tuple(
                Member(p.periods[t], p.cells[cell], kind, name, int(data.seats[at, cell, t]))
                for t, cell in product(range(len(p.periods)), range(len(p.cells)))
                for at, (kind, name) in enumerate(self._resources)
                if data.seats[at, cell, t]
            ),
            work=tuple(work),
            supply=tuple(
                Supply(period, part, made=made[t][n], short=float(data.short[t, n]), stock=float(data.stock[t, n]))
                for (n, part), (t, period) in product(enumerate(p.parts), enumerate(p.periods))
            ),
        )

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        label, periods, parts = self.labels(plan), places(self.problem.periods), places(self.problem.parts)
        genes["policy"][:] = kernels.WHAT_IS_DUE
        for row in (row for row in plan.supply if row.period in periods and row.part in parts):
            at = periods[row.period], parts[row.part]
            genes["policy"][at], genes["quantity"][at] = kernels.QUANTITY, round(row.made)
        for t, task, member, done in self.done_in(plan):
            genes["worker"][t, task], genes["cell"][t, task] = member, label[done.cell]
