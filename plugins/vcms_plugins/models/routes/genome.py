"""`routes` as genes: each part's route, each location's machine and cell, and each operation's location."""

from collections.abc import Mapping
from random import Random

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import CompiledEncoding, positions
from vcms_plugins.models.routes import kernels
from vcms_plugins.models.routes.problem import RoutesProblem
from vcms_plugins.models.routing import lots_of
from vcms_plugins.numerics.heuristics.judging import Genes

_ON_ROUTES = 0.3
"""The share of crossovers that cut the route genes."""


class Encoding(CompiledEncoding):
    """This encoding turns plans of `routes` into genes, and genes into plans."""

    engine = engine(2, kernels.decode, kernels.move)
    problem: RoutesProblem

    def __init__(self, problem: RoutesProblem) -> None:
        self.problem = problem
        self._routes = [list(problem.routes[part].items()) for part in problem.parts]
        self._slots = max(len(steps) for own in self._routes for _, steps in own)
        self.blocks = (
            Block("route", (len(problem.parts),), list(map(len, self._routes))),
            Block("machine", (len(problem.locations),), len(problem.machines) + 1),  # the last choice is none
            Block("cell", (len(problem.locations),), len(problem.cells)),
            Block("place", (len(problem.parts), self._slots), len(problem.locations)),
        )
        self.cross, self.mutate = self._cut_one_kind, self._redraw_or_swap

    def _cut_one_kind(self, one: list[int], other: list[int], dice: Random) -> None:
        """Crosses the routes or the locations, but never both, which would leave little of either parent."""
        names = ["route"]
        size = len(self._routes)
        if dice.random() >= _ON_ROUTES:
            names = ["machine", "cell"]
            size = len(self.problem.locations)
        cut = dice.randrange(size)
        for first in (self.offsets[f"{name}_at"] for name in names):
            tail = slice(first + cut, first + size)
            one[tail], other[tail] = other[tail], one[tail]

    def _redraw_or_swap(self, genes: list[int], dice: Random) -> None:
        if dice.random() < 0.5:
            part = dice.randrange(len(self._routes))
            genes[self.offsets["route_at"] + part] = dice.randrange(len(self._routes[part]))
            return
        one, other = (dice.randrange(len(self.problem.locations)) for _ in range(2))
        for first in (self.offsets["machine_at"], self.offsets["cell_at"]):
            genes[first + one], genes[first + other] = genes[first + other], genes[first + one]

    def new_data(self) -> kernels.Data:
        """Builds the arrays that the kernels read and write."""
        problem = self.problem
        machines = positions(self.problem.machines)
        demand = np.array([problem.demand[problem.period, part] for part in problem.parts])
        most = max(len(step.machines) for own in self._routes for _, steps in own for step in steps)
        shape = (len(problem.parts), max(map(len, self._routes)), self._slots, most)
        options = np.full(shape, -1)
        hours = np.zeros(shape)
        lengths = np.zeros(shape[:2], np.int64)
        setups = np.zeros(shape[:2])
        for part, own in enumerate(self._routes):
            for route, (name, steps) in enumerate(own):
                lengths[part, route], setups[part, route] = len(steps), problem.setup_cost(problem.parts[part], name)
                for at, step in enumerate(steps):
                    options[part, route, at, : len(step.machines)] = [machines[machine] for machine in step.machines]
                    hours[part, route, at, : len(step.machines)] = [
                        demand[part] * times.time for times in step.machines.values()
                    ]
        return kernels.Data(
            **self.offsets,
            routes=np.array(list(map(len, self._routes))),
            steps=lengths,
            options=options,
            hours=hours,
            setup_cost=setups,
            travel_cost=self.table("part", "travel_cost")[0] * demand,
            distance=np.array(
                [
                    [problem.floor.distance(origin, destination) or 0.0 for destination in problem.locations]
                    for origin in problem.locations
                ]
            ),
            capacity=self.table("machine", "hours")[0],
            overhead=self.table("machine", "overhead")[0],
            hourly_cost=self.table("machine", "hourly_cost")[0],
            fewest=problem.min_size,
            place=np.zeros((len(problem.parts), self._slots), np.int64),
            load=np.zeros(len(problem.locations)),
            jobs=np.zeros(len(problem.locations), np.int64),
            size=np.zeros(len(problem.cells), np.int64),
            cell_hours=np.zeros(len(problem.cells)),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        """Builds the plan of genes that have just been decoded into `data`."""
        problem = self.problem
        work = []
        units = {
            at: Member(
                problem.period,
                problem.cells[genes["cell"][at]],
                "machine",
                problem.machines[machine],
                count=1,
                location=problem.locations[at],
            )
            for at, machine in enumerate(genes["machine"])
            if machine < len(problem.machines)
        }
        for part, own, chosen, located in zip(problem.parts, self._routes, genes["route"], data.place, strict=True):
            (route, steps), pieces = own[chosen], problem.demand[problem.period, part]
            for step, at in zip(steps, located, strict=False):
                if at < 0:
                    continue
                unit = units[at]
                work.append(
                    Work(
                        period=problem.period,
                        part=part,
                        lot=1,
                        route=route,
                        operation=step.operation,
                        machine=unit.name,
                        location=unit.location,
                        cell=unit.cell,
                        quantity=pieces,
                    )
                )
        return Plan(tuple(units.values()), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""
        problem = self.problem
        label = self.labels(plan)
        place = positions(problem.locations)
        machines = positions(problem.machines)
        parts = positions(problem.parts)
        genes["machine"][:] = len(machines)
        for row in plan.cells:
            if row.kind != "machine" or row.location not in place:
                continue
            genes["machine"][place[row.location]] = machines.get(row.name, len(machines))
            genes["cell"][place[row.location]] = label[row.cell]
        for lot in lots_of(plan.work):
            if lot.part not in parts:
                continue
            genes["route"][parts[lot.part]] = positions(list(problem.routes[lot.part])).get(lot.route, 0)
            for at, done in enumerate(lot.rows[: self._slots]):
                genes["place"][parts[lot.part], at] = place.get(done.location, 0)
