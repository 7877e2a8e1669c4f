"""`production` as an integer program. Pieces flow from machine to machine, and are cut into lots afterwards."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count, pairwise, product
from typing import Any

from vcms_api import Member, Plan, Supply, Training, Work
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.routing import lots_of
from vcms_plugins.numerics.common_step import common_step

_SURPLUS = 10
"""Times all demand: what may be made of a part for balance alone, if neither hours nor costs set a limit."""


class Formulation(Program):
    def __init__(self, problem: ProductionProblem) -> None:
        super().__init__()
        self.problem = p = problem
        self.opening = {part: p.part(p.periods[0], part)["stock"] for part in p.parts}
        self.routes = {(*key, route): steps for key in p.demand for route, steps in p.routes[key[1]].items()}
        self.times = {
            (*route, at, m): times.time
            for route, steps in self.routes.items()
            for at, step in enumerate(steps)
            for m, times in step.machines.items()
        }
        most = {key: self._most_made(*key) for key in p.demand}
        self.made = self.wholes("made", {route: most[route[:2]] for route in self.routes})
        self.bought = self.amounts("bought", {key: p.demand_from(*key) for key in p.demand}, step=1)
        ever = totals((part, most[t, part] + p.demand[t, part]) for t, part in most)
        self.stock = self.amounts("stock", {(t, part): self.opening[part] + ever[part] for t, part in most}, step=1)
        crews = defaultdict(list)
        for worker, machine in p.skills:
            crews[machine].append(worker)
        self.pieces = self.wholes(
            "pieces",
            {
                (*job, w): min(most[job[:2]], self._room(job, p.worker(job[0], w)))
                for job in self.times
                for w in crews[job[4]]
            },
        )
        self.through = totals((key[:5], x) for key, x in self.pieces.items())
        self.flow = self.wholes("flow", {leg: most[leg[:2]] for leg in self._legs()})
        trainable = [pair for pair, level in p.skills.items() if level == "trainable"]
        self.trained = self.flags("trained", ((t, *pair) for t in p.periods for pair in trainable))
        self.seat = self.flags("seat", product(p.periods, p.machines, p.cells))
        self.worked = totals(((key[0], key[5], key[4]), self.times[key[:5]] * x) for key, x in self.pieces.items())
        self.machine_hours = totals(((t, m), hours) for (t, _, m), hours in self.worked.items())
        self.worker_hours = totals(((t, w), hours) for (t, w, _), hours in self.worked.items())
        self.most_hours = totals(((job[0], job[4]), time * most[job[:2]]) for job, time in self.times.items())

    def _room(self, job: tuple[str, str, str | None, int, str], *others: Mapping[str, float]) -> float:
        hours = min(row["hours"] for row in (self.problem.machine(job[0], job[4]), *others))
        return hours / self.times[job] if self.times[job] else math.inf

    def _most_made(self, t: str, part: str) -> float:
        """More than is wanted can pay, since it evens out the hours. It cannot cost more than buying everything."""
        p = self.problem
        if not (p.settings["cell_balance"] or p.settings["worker_balance"]):
            return p.demand_from(t, part)
        staff = sum(p.worker(t, worker)["hours"] for worker in p.workers)
        room = 0.0
        for route, steps in p.routes[part].items():
            jobs = [[(t, part, route, at, m) for m in step.machines] for at, step in enumerate(steps)]
            if any(self.times[job] for own in jobs for job in own):
                room += min(sum(self._room(job, {"hours": staff}) for job in own) for own in jobs)
        running = min(
            sum(min(p.machine(t, m)["hourly_cost"] * own.time for m, own in step.machines.items()) for step in steps)
            for steps in p.routes[part].values()
        )
        price = running + p.part(t, part)["production_cost"] + p.part(p.periods[-1], part)["holding_cost"]
        all_bought = sum(p.part(*key)["subcontract_cost"] * pieces for key, pieces in p.demand.items())
        surplus = min(room, all_bought / price if price else math.inf if all_bought else 0)
        if surplus == math.inf:
            self.holds, surplus = "some plans", _SURPLUS * sum(p.demand.values())
        return p.demand_from(t, part) + math.floor(surplus + 1e-9)

    def _legs(self) -> Iterator[tuple[str, str, str | None, int, str, str]]:
        for route, steps in self.routes.items():
            for at, (before, after) in enumerate(pairwise(steps)):
                yield from ((*route, at, a, b) for a, b in product(before.machines, after.machines))

    def rules(self) -> Iterable[Callable[[], Rows]]:
        yield from (self.cells, self.lots, self.supply, self.skills, self.hours)
        yield from (self.cell_balance, self.worker_balance, self.symmetry)

    def cells(self) -> Rows:
        """Each machine is in one cell, and a cell holds at most `max_cell_size`."""
        p = self.problem
        for total in totals((key[:2], x) for key, x in self.seat.items()).values():
            yield f"a cell for each of the {len(p.machines)} machines", total == 1
        if p.max_size < math.inf:
            for size in totals(((t, c), x) for (t, _, c), x in self.seat.items()).values():
                yield words.setting(p, "max_cell_size"), size <= p.max_size

    def lots(self) -> Rows:
        """What is made passes each operation of its route, and flows from one machine to the next."""
        for operation, total in totals((job[:4], self.through[job]) for job in self.times).items():
            yield total == self.made[operation[:3]]
        leaving = totals((leg[:5], x) for leg, x in self.flow.items())
        arriving = totals(((*leg[:3], leg[3] + 1, leg[5]), x) for leg, x in self.flow.items())
        for job, total in (*leaving.items(), *arriving.items()):
            yield total == self.through[job]

    def supply(self) -> Rows:
        """Opening stock + made + bought = demand + closing stock."""
        made = totals((route[:2], x) for route, x in self.made.items())
        for part, before in self.opening.items():
            for key in ((t, part) for t in self.problem.periods):
                yield before + made[key] + self.bought[key] == self.problem.demand[key] + self.stock[key]
                before = self.stock[key]

    def skills(self) -> Rows:
        """A trainable worker runs a machine only once trained, which happens at most once."""
        p = self.problem
        able = {
            (t, w, m): sum(self.trained[u, w, m] for u in p.periods[: p.periods.index(t) + 1])
            for t, w, m in self.trained
        }
        for (t, _, _, _, m, w), pieces in self.pieces.items():
            if (t, w, m) in able:
                yield pieces <= pieces.ub * able[t, w, m]
        for (t, w, m), is_able in able.items():
            yield is_able <= 1
            if (hours := min(p.worker(t, w)["hours"], p.machine(t, m)["hours"])) < math.inf:
                yield self.worked[t, w, m] <= hours * is_able

    def hours(self) -> Rows:
        """The work fits each machine and each worker."""
        for kind, loads in (("machine", self.machine_hours), ("worker", self.worker_hours)):
            for (t, name), load in loads.items():
                if (hours := self.problem.figures(kind, t, name)["hours"]) < math.inf:
                    yield load <= hours

    def cell_balance(self) -> Rows:
        """Each cell carries its share of the hours. A machine's hours all count in the cell that holds it."""
        p = self.problem
        if not p.settings["cell_balance"]:
            return
        most = {(t, m, c): min(self.most_hours[t, m], p.machine(t, m)["hours"]) for t, m, c in self.seat}
        carried = self.amounts("carried", most, step=common_step(frozenset(self.times.values())))
        yield from (carried[key] <= most[key] * seat for key, seat in self.seat.items())
        for key, total in totals((key[:2], x) for key, x in carried.items()).items():
            yield total == self.machine_hours[key]
        yield from self._balanced("cell", p.cells, totals(((t, c), x) for (t, _, c), x in carried.items()))

    def worker_balance(self) -> Rows:
        """Each worker carries their share of the hours."""
        if self.problem.settings["worker_balance"]:
            yield from self._balanced("worker", self.problem.workers, self.worker_hours)

    def _balanced(self, kind: str, names: Sequence[str], loads: Mapping[Any, Expression]) -> Rows:
        for t in self.problem.periods:
            total = sum(loads[t, name] for name in names)
            yield from (
                len(names) * loads[t, name] >= self.problem.settings[f"{kind}_balance"] * total for name in names
            )

    def symmetry(self) -> Rows:
        """In each period, cells are numbered by their first machine."""
        p = self.problem
        for t in p.periods:
            yield from self.in_order([[self.seat[t, m, c] for c in p.cells] for m in p.machines])

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"cost": self.cost}

    def cost(self) -> Expression:
        p = self.problem
        return (
            sum(p.machine(*key)["hourly_cost"] * hours for key, hours in self.machine_hours.items())
            + sum(
                p.part(*leg[:2])["travel_cost"] * (p.floor.distance(*leg[4:]) or 0) * x for leg, x in self.flow.items()
            )
            + sum(p.part(*route[:2])["production_cost"] * x for route, x in self.made.items())
            + sum(p.part(*key)["subcontract_cost"] * x for key, x in self.bought.items())
            + sum(p.part(*key)["holding_cost"] * x for key, x in self.stock.items())
            + sum(p.machine(t, m)["training_cost"] * x for (t, _, m), x in self.trained.items())
        )

    def to_plan(self) -> Plan:
        p, supply = self.problem, []
        made = totals((route[:2], x.value) for route, x in self.made.items())
        for part, stock in self.opening.items():
            for t in p.periods:
                bought = round(max(self.bought[t, part].value, p.demand[t, part] - stock - made[t, part]))
                stock = round(stock + made[t, part] + bought - p.demand[t, part])
                supply.append(Supply(t, part, made=made[t, part], bought=bought, stock=stock))
        cell_of = {(t, m): c for (t, m, c), x in self.seat.items() if x.value}
        return Plan(
            cells=tuple(Member(t, c, "machine", m) for (t, m), c in cell_of.items()),
            work=tuple(row._replace(cell=cell_of[row.period, row.machine]) for row in self._cut_into_lots()),
            supply=tuple(supply),
            training=tuple(Training(t, w, m) for (t, w, m), x in self.trained.items() if x.value),
        )

    def _cut_into_lots(self) -> Iterator[Work]:
        """Follows the flow from the first operation to the last, and takes off as much as that path carries."""
        doing: dict[Any, Counter[str]] = defaultdict(Counter)
        going: dict[Any, Counter[str]] = defaultdict(Counter)
        for variables, counters in ((self.pieces, doing), (self.flow, going)):
            for choice, x in variables.items():
                counters[choice[:5]][choice[5]] = x.value
        numbers: dict[Any, Iterator[int]] = defaultdict(lambda: count(1))
        for route, steps in self.routes.items():
            for first in steps[0].machines:
                while +doing[*route, 0, first]:
                    machines = [first]
                    for at in range(len(steps) - 1):
                        machines.append(going[*route, at, machines[-1]].most_common(1)[0][0])
                    workers = [doing[*route, at, m].most_common(1)[0][0] for at, m in enumerate(machines)]
                    used = [(doing[*route, at, m], workers[at]) for at, m in enumerate(machines)]
                    used += [(going[*route, at, m], machines[at + 1]) for at, m in enumerate(machines[:-1])]
                    if (quantity := min(left[key] for left, key in used)) <= 0:
                        break  # the flow does not add up, and the scorer will say so
                    for left, key in used:
                        left[key] -= quantity
                    period, part, route_name = route
                    lot = next(numbers[period, part])
                    for step, m, w in zip(steps, machines, workers, strict=True):
                        yield Work(period, part, lot, route_name, step.operation, m, worker=w, quantity=quantity)

    def start(self, plan: Plan) -> Start:
        p, cell_of = self.problem, {(row.period, row.name): row.cell for row in plan.cells if row.kind == "machine"}
        names = {t: renaming((cell_of.get((t, m)) for m in p.machines), p.cells) for t in p.periods}
        pieces = totals(
            ((row.period, row.part, row.route, at, row.machine, row.worker), row.quantity)
            for lot in lots_of(plan.work)
            for at, row in enumerate(lot.rows)
        )
        return (
            (self.seat, {(t, m, names[t].get(cell)): 1 for (t, m), cell in cell_of.items() if t in names}),
            (self.trained, {(row.period, row.worker, row.machine): 1 for row in plan.training}),
            (self.pieces, pieces),
        )
