"""`reliability` as genes: the cell and machine of each operation, and cuts that divide the pool of workers."""

from collections.abc import Mapping

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import CompiledEncoding, padded, positions
from vcms_plugins.models.reliability import kernels
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.routing import lots_of, slowdown
from vcms_plugins.numerics.heuristics.judging import Genes


class Encoding(CompiledEncoding):
    """This encoding turns plans of `reliability` into genes, and genes into plans."""

    engine = engine(3, kernels.decode, kernels.move)
    problem: ReliabilityProblem

    def __init__(self, problem: ReliabilityProblem) -> None:
        self.problem = problem
        self._slots = slots = max(len(problem.only_route(part)[1]) for part in problem.parts)
        routes = ([step.machines for step in problem.only_route(part)[1]] for part in problem.parts)
        self._jobs = [machines for steps in routes for machines in steps + [{}] * (slots - len(steps))]
        self._demand = np.array(
            [[problem.demand[period, part] for part in problem.parts] for period in problem.periods]
        )
        has_demand = self._demand.repeat(slots, axis=1) > 1e-6
        self._choices = np.where(has_demand, [len(machines) for machines in self._jobs], 0)
        self._pool = self.table("worker", "count")[:, 0].astype(np.int64)
        periods = len(problem.periods)
        cells = len(problem.cells)
        stations = np.maximum(1, cells * self._choices).ravel().tolist()
        self.blocks = (
            Block("job", (periods, len(problem.parts), slots), stations, by_period=True),
            Block("cut", (periods, cells - 1), (self._pool + 1).repeat(cells - 1).tolist(), by_period=True),
        )

    def new_data(self) -> kernels.Data:
        """Builds the arrays that the kernels read and write."""
        problem = self.problem
        machines = positions(problem.machines)
        periods = len(problem.periods)
        cells = len(problem.cells)
        options = padded([[machines[machine] for machine in own] for own in self._jobs], 0)
        time = padded([[times.time for times in job.values()] for job in self._jobs], 0.0)
        labour = padded([[times.labour_time for times in job.values()] for job in self._jobs], 0.0)
        slow = np.array(
            [[slowdown(problem.shop, machine, period) for machine in problem.machines] for period in problem.periods]
        )[:, options]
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
            trips=np.array(
                [[problem.trips(period, part) for part in problem.parts] for period in problem.periods], float
            ),
            due=np.array(
                [[problem.due.get((period, part), np.inf) for part in problem.parts] for period in problem.periods]
            ),
            delay_cost=self._demand * self.table("part", "delay_cost"),
            capacity=self.table("machine", "hours").T,
            owned=np.array([problem.owned(machine) for machine in problem.machines]),
            most_units=problem.max_size,
            pool=self._pool,
            head_hours=self.table("worker", "hours")[:, 0],
            worker_move_cost=np.array([problem.worker_move_cost(period) for period in problem.periods]),
            job_cell=np.zeros_like(self._choices),
            job_option=np.zeros_like(self._choices),
            station_load=np.zeros((len(machines), cells)),
            units=np.zeros((periods, len(machines), cells), np.int64),
            totals=np.zeros((len(machines), periods), np.int64),
            **{name: np.zeros((periods, cells), np.int64) for name in ("size", "heads")},
            **{name: np.zeros(cells) for name in ("cell_hours", "cell_labour", "cell_capacity")},
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        """Builds the plan of genes that have just been decoded into `data`."""
        problem = self.problem
        work = []
        for period_at, job in zip(*np.nonzero(self._choices), strict=True):
            period = problem.periods[period_at]
            part = problem.parts[job // self._slots]
            (route, steps) = problem.only_route(part)
            machine = problem.machines[data.options[job, data.job_option[period_at, job]]]
            operation = steps[job % self._slots].operation
            work.append(
                Work(
                    period=period,
                    part=part,
                    lot=1,
                    route=route,
                    operation=operation,
                    machine=machine,
                    cell=problem.cells[data.job_cell[period_at, job]],
                    quantity=problem.demand[period, part],
                )
            )
        cells = [
            Member(
                problem.periods[period_at], problem.cells[cell], kind, names[at], count=int(counts[period_at, at, cell])
            )
            for kind, names, counts in (
                ("machine", problem.machines, data.units),
                ("worker", problem.workers, data.heads[:, None]),
            )
            for period_at, at, cell in zip(*np.nonzero(counts), strict=True)
        ]
        return Plan(tuple(cells), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""
        label = self.labels(plan)
        periods = positions(self.problem.periods)
        parts = positions(self.problem.parts)
        for lot in lots_of(plan.work):
            if lot.period not in periods or lot.part not in parts:
                continue
            for at, done in enumerate(lot.rows[: self._slots]):
                own = positions(list(self._jobs[parts[lot.part] * self._slots + at]))
                choice = label[done.cell] * len(own) + own.get(done.machine, 0)
                genes["job"][periods[lot.period], parts[lot.part], at] = choice
        for row in plan.cells:
            if row.kind == "worker" and row.period in periods:
                genes["cut"][periods[row.period], label[row.cell] :] += round(row.count)
