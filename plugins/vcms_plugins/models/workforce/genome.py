"""`workforce` as genes: how much of each part is made, and the cell and worker of each task."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np

from vcms_api import Block, Member, Plan, Supply, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import TaskEncoding, positions
from vcms_plugins.models.workforce import kernels
from vcms_plugins.models.workforce.problem import WorkforceProblem
from vcms_plugins.numerics.heuristics.judging import Figures, Genes


class Encoding(TaskEncoding):
    """This encoding turns plans of `workforce` into genes, and genes into plans."""

    engine = engine(2, kernels.decode, kernels.move)
    problem: WorkforceProblem

    def __init__(self, problem: WorkforceProblem) -> None:
        self.problem = problem
        shape = (len(problem.periods), len(problem.parts))
        keys = list(product(problem.periods, problem.parts))
        self.blocks = (
            Block("policy", shape, 3, by_period=True),
            Block("quantity", shape, [math.ceil(problem.demand_from(*key)) + 2 for key in keys], by_period=True),
            Block("cell", (len(problem.periods), len(self.tasks)), len(problem.cells), by_period=True),
            self.worker_block(),
        )
        self._resources = [
            *(("machine", machine) for machine in problem.machines),
            *(("worker", worker) for worker in problem.workers),
        ]

    def _by_resource(self, of_machines: str | None, of_workers: str) -> Figures:
        machines = (
            self.table("machine", of_machines) if of_machines else np.zeros_like(self.table("machine", "overhead"))
        )
        return np.hstack([machines, self.table("worker", of_workers)]).T

    def new_data(self) -> kernels.Data:
        """Builds the arrays that the kernels read and write."""
        problem = self.problem
        demand = np.array([[problem.demand[period, part] for part in problem.parts] for period in problem.periods])
        seats = (len(self._resources), len(problem.cells), len(problem.periods))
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
            machines=len(problem.machines),
            hours=self._by_resource("hours", "hours"),
            count=self._by_resource("count", "count"),
            upkeep=self._by_resource("overhead", "salary"),
            hire_cost=self._by_resource(None, "hire_cost"),
            fire_cost=self._by_resource(None, "fire_cost"),
            fewest=np.array([problem.min_size, problem.min_workers], float),
            most_units=problem.max_size,
            short=np.zeros_like(demand),
            stock=np.zeros_like(demand),
            work=np.zeros(seats),
            seats=np.zeros(seats, np.int64),
            seen=np.zeros(len(problem.cells), np.int64),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        """Builds the plan of genes that have just been decoded into `data`."""
        problem = self.problem
        made = genes["quantity"].tolist()
        work: list[Work] = []
        for (period_at, period), (task, (part, machine, crew)) in product(
            enumerate(problem.periods), enumerate(self.tasks)
        ):
            pieces = made[period_at][self.task_part[task]]
            if pieces:
                cell, worker = problem.cells[genes["cell"][period_at, task]], crew[genes["worker"][period_at, task]]
                work += problem.work(period, part, machine, worker, cell, pieces)
        return Plan(
            cells=tuple(
                Member(
                    problem.periods[period_at],
                    problem.cells[cell],
                    kind,
                    name,
                    count=int(data.seats[at, cell, period_at]),
                )
                for period_at, cell in product(range(len(problem.periods)), range(len(problem.cells)))
                for at, (kind, name) in enumerate(self._resources)
                if data.seats[at, cell, period_at]
            ),
            work=tuple(work),
            supply=tuple(
                Supply(
                    period,
                    part,
                    made=made[period_at][at],
                    short=float(data.short[period_at, at]),
                    stock=float(data.stock[period_at, at]),
                )
                for (at, part), (period_at, period) in product(enumerate(problem.parts), enumerate(problem.periods))
            ),
        )

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""
        label = self.labels(plan)
        periods = positions(self.problem.periods)
        parts = positions(self.problem.parts)
        genes["policy"][:] = kernels.WHAT_IS_DUE
        for row in plan.supply:
            if row.period not in periods or row.part not in parts:
                continue
            at = periods[row.period], parts[row.part]
            genes["policy"][at], genes["quantity"][at] = kernels.QUANTITY, round(row.made)
        for period, task, member, done in self.done_in(plan):
            genes["worker"][period, task], genes["cell"][period, task] = member, label[done.cell]
