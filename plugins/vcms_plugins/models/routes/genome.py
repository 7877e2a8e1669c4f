"""`routes` as genes: each part's route, each location's machine and cell, and each operation's location."""

from collections.abc import Mapping
from random import Random

import numpy as np

from vcms_api import Block, Member, Plan, Work
from vcms_plugins.models.published.annealing import engine
from vcms_plugins.models.published.genome import Coding, places
from vcms_plugins.models.routes import kernels
from vcms_plugins.models.routes.problem import RoutesProblem
from vcms_plugins.models.routing import lots_of
from vcms_plugins.numerics.heuristics.judging import Genes

_ON_ROUTES = 0.3
"""The share of crossovers that cut the route genes."""


class Encoding(Coding):
    engine = engine(2, kernels.decode, kernels.move)
    problem: RoutesProblem

    def __init__(self, problem: RoutesProblem) -> None:
        self.problem = p = problem
        self._routes = [list(p.routes[part].items()) for part in p.parts]
        self._slots = max(len(steps) for own in self._routes for _, steps in own)
        self.blocks = (
            Block("route", (len(p.parts),), list(map(len, self._routes))),
            Block("machine", (len(p.locations),), len(p.machines) + 1),  # the last choice is none
            Block("cell", (len(p.locations),), len(p.cells)),
            Block("place", (len(p.parts), self._slots), len(p.locations)),
        )
        self.cross, self.mutate = self._cut_one_kind, self._redraw_or_swap

    def _cut_one_kind(self, one: list[int], other: list[int], dice: Random) -> None:
        """The routes or the locations, never both, since that would leave little of either parent."""
        names, size = ["route"], len(self._routes)
        if dice.random() >= _ON_ROUTES:
            names, size = ["machine", "cell"], len(self.problem.locations)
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
        p, machines = self.problem, places(self.problem.machines)
        demand = np.array([p.demand[p.period, part] for part in p.parts])
        most = max(len(step.machines) for own in self._routes for _, steps in own for step in steps)
        shape = (len(p.parts), max(map(len, self._routes)), self._slots, most)
        options, hours = np.full(shape, -1), np.zeros(shape)
        lengths, setups = np.zeros(shape[:2], np.int64), np.zeros(shape[:2])
        for part, own in enumerate(self._routes):
            for route, (name, steps) in enumerate(own):
                lengths[part, route], setups[part, route] = len(steps), p.setup_cost(p.parts[part], name)
                for at, step in enumerate(steps):
                    options[part, route, at, : len(step.machines)] = [machines[m] for m in step.machines]
                    hours[part, route, at, : len(step.machines)] = [
                        demand[part] * t.time for t in step.machines.values()
                    ]
        return kernels.Data(
            **self.offsets,
            routes=np.array(list(map(len, self._routes))),
            steps=lengths,
            options=options,
            hours=hours,
            setup_cost=setups,
            travel_cost=self.table("part", "travel_cost")[0] * demand,
            distance=np.array([[p.floor.distance(a, b) or 0.0 for b in p.locations] for a in p.locations]),
            capacity=self.table("machine", "hours")[0],
            overhead=self.table("machine", "overhead")[0],
            hourly_cost=self.table("machine", "hourly_cost")[0],
            fewest=p.min_size,
            place=np.zeros((len(p.parts), self._slots), np.int64),
            load=np.zeros(len(p.locations)),
            jobs=np.zeros(len(p.locations), np.int64),
            size=np.zeros(len(p.cells), np.int64),
            cell_hours=np.zeros(len(p.cells)),
        )

    def read(self, data: kernels.Data, genes: Mapping[str, Genes]) -> Plan:
        p, work = self.problem, []
        units = {
            at: Member(p.period, p.cells[genes["cell"][at]], "machine", p.machines[m], 1, p.locations[at])
            for at, m in enumerate(genes["machine"])
            if m < len(p.machines)
        }
        for part, own, chosen, located in zip(p.parts, self._routes, genes["route"], data.place, strict=True):
            (route, steps), pieces = own[chosen], p.demand[p.period, part]
            for step, unit in ((step, units[at]) for step, at in zip(steps, located, strict=False) if at >= 0):
                work.append(
                    Work(p.period, part, 1, route, step.operation, unit.name, unit.location, None, unit.cell, pieces)
                )
        return Plan(tuple(units.values()), tuple(work))

    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        p, label = self.problem, self.labels(plan)
        place, machines, parts = places(p.locations), places(p.machines), places(p.parts)
        genes["machine"][:] = len(machines)
        for row in (row for row in plan.cells if row.kind == "machine" and row.location in place):
            genes["machine"][place[row.location]] = machines.get(row.name, len(machines))
            genes["cell"][place[row.location]] = label[row.cell]
        for lot in (lot for lot in lots_of(plan.work) if lot.part in parts):
            genes["route"][parts[lot.part]] = places(list(p.routes[lot.part])).get(lot.route, 0)
            for at, done in enumerate(lot.rows[: self._slots]):
                genes["place"][parts[lot.part], at] = place.get(done.location, 0)
