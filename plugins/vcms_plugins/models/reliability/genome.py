"""`reliability` as genes: the cell and machine of each operation, and cuts that divide the pool of workers."""

from collections.abc import Mapping

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import Coding, padded, places
from vcms_plugins.models.reliability import kernels
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.routing import lots_of, slowdown
from vcms_plugins.numerics.heuristics.judging import Genes


class Encoding(Coding):
    engine = engine(3, kernels.decode, kernels.move)
    problem: ReliabilityProblem

    def __init__(self, problem: ReliabilityProblem) -> None:
        self.problem = p = problem
        self._slots = slots = max(len(p.only_route(part)[1]) for part in p.parts)
        routes = ([step.machines for step in p.only_route(part)[1]] for part in p.parts)
        self._jobs = [machines for steps in routes for machines in steps + [{}] * (slots - len(steps))]
        self._demand = np.array([[p.demand[t, part] for part in p.parts] for t in p.periods])
        self._choices = (self._demand.repeat(slots, axis=1) > 1e-6) * np.array(list(map(len, self._jobs)))
        self._pool = self.table("worker", "count")[:, 0].astype(np.int64)
        periods, cells = len(p.periods), len(p.cells)
        stations = np.maximum(1, cells * self._choices).ravel().tolist()
        self.blocks = (
            Block("job", (periods, len(p.parts), slots), stations, by_period=True),
            Block("cut", (periods, cells - 1), (self._pool + 1).repeat(cells - 1).tolist(), by_period=True),
        )

    def new_data(self) -> kernels.Data:
        p = self.problem
        machines, periods, cells = places(p.machines), len(p.periods), len(p.cells)
        options = padded([[machines[m] for m in own] for own in self._jobs], 0)
        time = padded([[times.time for times in job.values()] for job in self._jobs], 0.0)
        labour = padded([[times.labour_time for times in job.values()] for job in self._jobs], 0.0)
        slow = np.array([[slowdown(p.shop, m, t) for m in p.machines] for t in p.periods])[:, options]
        breakdowns = self.table("machine", "breakdown_cost") / self.table("machine", "mtbf")
        rate = self.table("machine", "hourly_cost") + breakdowns
        pieces, batch = (
            own.repeat(self._slots, axis=1)[..., None] for own in (self._demand, self.table("part", "batch"))
        )
        by_machine = ("overhead", "purchase_cost", "resale_value", "relocation_cost")
        return kernels.Data(
            **self.offsets,
            **{column: self.table("machine", column).T for column in by_machine},
            **{column: self.table("part", column) for column in ("crossing_cost", "handling_cost")},
            slots=self._slots,
            choices=self._choices,
            options=options,
            hours=pieces * time,
            load=pieces * time * slow,
            labour=pieces * labour,
            running=pieces * time * rate[:, options],
            pace=batch * time * slow,
            trips=np.array([[p.trips(t, part) for part in p.parts] for t in p.periods], float),
            due=np.array([[p.due.get((t, part), np.inf) for part in p.parts] for t in p.periods]),
            delay_cost=self._demand * self.table("part", "delay_cost"),
            capacity=self.table("machine", "hours").T,
            owned=np.array([p.owned(m) for m in p.machines]),
            most_units=p.max_size,
            pool=self._pool,
            head_hours=self.table("worker", "hours")[:, 0],
            worker_move_cost=np.array([p.worker_move_cost(t) for t in p.periods]),
            job_cell=0 * self._choices,
            job_option=0 * self._choices,
            station_load=np.zeros((len(machines), cells)),
            units=np.zeros((periods, len(machines), cells), np.int64),
            totals=np.zeros((len(machines), periods), np.int64),
            **{name: np.zeros((periods, cells), np.int64) for name in ("size", "heads")},
            **{name: np.zeros(cells) for name in ("cell_hours", "cell_labour", "cell_capacity")},
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        p, work = self.problem, []
        for t, job in zip(*np.nonzero(self._choices), strict=True):
            period, part = p.periods[t], p.parts[job // self._slots]
            (route, steps), machine = p.only_route(part), p.machines[data.options[job, data.job_option[t, job]]]
            operation = steps[job % self._slots].operation
            work.append(
                Work(
                    period,
                    part,
                    1,
                    route,
                    operation,
                    machine,
                    cell=p.cells[data.job_cell[t, job]],
                    quantity=p.demand[period, part],
                )
            )
        cells = [
            Member(p.periods[t], p.cells[cell], kind, names[at], int(counts[t, at, cell]))
            for kind, names, counts in (("machine", p.machines, data.units), ("worker", p.workers, data.heads[:, None]))
            for t, at, cell in zip(*np.nonzero(counts), strict=True)
        ]
        return Plan(tuple(cells), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        label, periods, parts = self.labels(plan), places(self.problem.periods), places(self.problem.parts)
        for lot in (lot for lot in lots_of(plan.work) if lot.period in periods and lot.part in parts):
            for at, done in enumerate(lot.rows[: self._slots]):
                own = places(list(self._jobs[parts[lot.part] * self._slots + at]))
                choice = label[done.cell] * len(own) + own.get(done.machine, 0)
                genes["job"][periods[lot.period], parts[lot.part], at] = choice
        for row in (row for row in plan.cells if row.kind == "worker" and row.period in periods):
            genes["cut"][periods[row.period], label[row.cell] :] += round(row.count)
