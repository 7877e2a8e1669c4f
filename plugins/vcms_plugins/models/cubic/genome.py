"""`cubic` as genes: the machine at each location, and each period's cells of parts, locations and workers."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.cubic import kernels
from vcms_plugins.models.cubic.problem import CubicProblem
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import TaskEncoding, positions
from vcms_plugins.numerics.heuristics.judging import Genes


class Encoding(TaskEncoding):
    """This encoding turns plans of `cubic` into genes, and genes into plans."""

    engine = engine(2, kernels.decode, kernels.move)
    problem: CubicProblem

    def __init__(self, problem: CubicProblem) -> None:
        self.problem = problem
        periods = len(problem.periods)
        cells = len(problem.cells)
        locations = len(problem.locations)
        self.blocks = (
            Block("machine", (locations,), len(problem.machines) + 1),  # the last choice is none
            Block("home", (periods, len(problem.parts)), cells, by_period=True),
            Block("seat", (periods, locations), cells, by_period=True),
            Block("staffed", (periods, len(problem.workers), cells), 2, by_period=True),
            self.worker_block(),
            Block("unit", (periods, len(self.tasks)), locations, by_period=True),
        )

    def new_data(self) -> kernels.Data:
        """Builds the arrays that the kernels read and write."""
        problem = self.problem
        cells = len(self.problem.cells)
        demand = np.array([[problem.demand[period, part] for part in problem.parts] for period in problem.periods])
        signs = [
            -1 if triple in problem.triples else 1
            for triple in product(problem.parts, problem.machines, problem.workers)
        ]
        return kernels.Data(
            **self.offsets,
            **self.task_arrays,
            hours=demand[:, self.task_part, None] * self.times,
            signs=np.reshape(signs, (len(problem.parts), len(problem.machines), len(problem.workers))),
            base_mismatch=len(problem.periods) * len(problem.locations) * cells * len(problem.triples),
            purchase_cost=self.table("machine", "purchase_cost")[0],
            hourly_cost=self.table("machine", "hourly_cost"),
            machine_hours=self.table("machine", "hours"),
            worker_hours=self.table("worker", "hours"),
            worker_count=self.table("worker", "count"),
            salary=self.table("worker", "salary"),
            held=np.zeros((cells, len(problem.machines) + 1), np.int64),
            load=np.zeros(len(problem.locations)),
            work=np.zeros((len(problem.workers), cells)),
            heads=np.zeros((len(problem.periods), len(problem.workers), cells), np.int64),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        """Builds the plan of genes that have just been decoded into `data`."""
        problem = self.problem
        members: list[Member] = []
        work: list[Work] = []
        for at, period in enumerate(problem.periods):
            for location, machine, cell in zip(problem.locations, genes["machine"], genes["seat"][at], strict=True):
                if machine < len(problem.machines):
                    name = problem.machines[machine]
                    members.append(Member(period, problem.cells[cell], "machine", name, count=1, location=location))
            for worker, cell in zip(*np.nonzero(data.heads[at]), strict=True):
                heads = int(data.heads[at, worker, cell])
                members.append(Member(period, problem.cells[cell], "worker", problem.workers[worker], count=heads))
            homes = {part: problem.cells[cell] for part, cell in zip(problem.parts, genes["home"][at], strict=True)}
            members += [Member(period, cell, "part", part) for part, cell in homes.items()]
            tasks = zip(self.tasks, genes["worker"][at], genes["unit"][at], strict=True)
            for (part, name, crew), member, unit in tasks:
                pieces = problem.demand[period, part]
                work += problem.work(period, part, name, crew[member], homes[part], pieces, problem.locations[unit])
        return Plan(tuple(members), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""
        problem = self.problem
        label = self.labels(plan)
        periods = positions(problem.periods)
        number = {"part": positions(problem.parts), "worker": positions(problem.workers)}
        standing = {
            row.location: row.name for row in plan.cells if row.kind == "machine" and row.name in problem.machines
        }
        place = positions(list(standing)[: len(problem.locations)])
        genes["machine"][:] = len(problem.machines)
        for row in plan.cells:
            if row.period not in periods or not row.count:
                continue
            period = periods[row.period]
            at = number.get(row.kind, {}).get(row.name)
            if row.kind == "machine" and row.location in place:
                genes["machine"][place[row.location]] = problem.machines.index(standing[row.location])
                genes["seat"][period, place[row.location]] = label[row.cell]
            elif row.kind == "part" and at is not None:
                genes["home"][period, at] = label[row.cell]
            elif at is not None:
                genes["staffed"][period, at, label[row.cell]] = 1
        for period, task, member, done in self.done_in(plan):
            genes["worker"][period, task], genes["unit"][period, task] = member, place.get(done.location, 0)
