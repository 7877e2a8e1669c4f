"""`cubic` as genes: the machine at each location, and each period's cells of parts, locations and workers."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.cubic import kernels
from vcms_plugins.models.cubic.problem import CubicProblem
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import TaskCoding, places
from vcms_plugins.numerics.heuristics.judging import Genes


class Encoding(TaskCoding):
    engine = engine(2, kernels.decode, kernels.move)
    problem: CubicProblem

    def __init__(self, problem: CubicProblem) -> None:
        self.problem = p = problem
        periods, cells, locations = len(p.periods), len(p.cells), len(p.locations)
        self.blocks = (
            Block("machine", (locations,), len(p.machines) + 1),  # the last choice is none
            Block("home", (periods, len(p.parts)), cells, by_period=True),
            Block("seat", (periods, locations), cells, by_period=True),
            Block("staffed", (periods, len(p.workers), cells), 2, by_period=True),
            self.worker_block(),
            Block("unit", (periods, len(self.tasks)), locations, by_period=True),
        )

    def new_data(self) -> kernels.Data:
        p, cells = self.problem, len(self.problem.cells)
        demand = np.array([[p.demand[t, part] for part in p.parts] for t in p.periods])
        signs = [-1 if triple in p.triples else 1 for triple in product(p.parts, p.machines, p.workers)]
        return kernels.Data(
            **self.offsets,
            **self.task_arrays,
            hours=demand[:, self.task_part, None] * self.times,
            signs=np.reshape(signs, (len(p.parts), len(p.machines), len(p.workers))),
            base_mismatch=len(p.periods) * len(p.locations) * cells * len(p.triples),
            purchase_cost=self.table("machine", "purchase_cost")[0],
            hourly_cost=self.table("machine", "hourly_cost"),
            machine_hours=self.table("machine", "hours"),
            worker_hours=self.table("worker", "hours"),
            worker_count=self.table("worker", "count"),
            salary=self.table("worker", "salary"),
            held=np.zeros((cells, len(p.machines) + 1), np.int64),
            load=np.zeros(len(p.locations)),
            work=np.zeros((len(p.workers), cells)),
            heads=np.zeros((len(p.periods), len(p.workers), cells), np.int64),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        p, cells = self.problem, []
        work: list[Work] = []
        standing = [(place, p.machines[m]) for place, m in enumerate(genes["machine"]) if m < len(p.machines)]
        for t, period in enumerate(p.periods):
            homes = {part: p.cells[cell] for part, cell in zip(p.parts, genes["home"][t], strict=True)}
            cells += [
                Member(period, p.cells[genes["seat"][t, at]], "machine", m, 1, p.locations[at]) for at, m in standing
            ]
            staff = zip(*np.nonzero(data.heads[t]), strict=True)
            cells += [Member(period, p.cells[c], "worker", p.workers[w], int(data.heads[t, w, c])) for w, c in staff]
            cells += [Member(period, cell, "part", part) for part, cell in homes.items()]
            for (part, m, crew), member, at in zip(self.tasks, genes["worker"][t], genes["unit"][t], strict=True):
                work += p.work(period, part, m, crew[member], homes[part], p.demand[period, part], p.locations[at])
        return Plan(tuple(cells), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        p, label = self.problem, self.labels(plan)
        periods, number = places(p.periods), {"part": places(p.parts), "worker": places(p.workers)}
        standing = {row.location: row.name for row in plan.cells if row.kind == "machine" and row.name in p.machines}
        place = places(list(standing)[: len(p.locations)])
        genes["machine"][:] = len(p.machines)
        for row in (row for row in plan.cells if row.period in periods and row.count):
            t, at = periods[row.period], number.get(row.kind, {}).get(row.name)
            if row.kind == "machine" and row.location in place:
                genes["machine"][place[row.location]] = p.machines.index(standing[row.location])
                genes["seat"][t, place[row.location]] = label[row.cell]
            elif row.kind == "part" and at is not None:
                genes["home"][t, at] = label[row.cell]
            elif at is not None:
                genes["staffed"][t, at, label[row.cell]] = 1
        for t, task, member, done in self.done_in(plan):
            genes["worker"][t, task], genes["unit"][t, task] = member, place.get(done.location, 0)
