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
"""This multiple of all demand may be made of a part for balance alone, if neither hours nor costs set a limit."""


class Formulation(Program):
    """These are the variables and the rules of `production`."""

    def __init__(self, problem: ProductionProblem) -> None:
        super().__init__()
        self.problem = problem
        self.opening = {part: problem.part(problem.periods[0], part)["stock"] for part in problem.parts}
        self.routes = {
            (*key, route): steps for key in problem.demand for route, steps in problem.routes[key[1]].items()
        }
        self.times = {
            (*route, at, each_machine): times.time
            for route, steps in self.routes.items()
            for at, step in enumerate(steps)
            for each_machine, times in step.machines.items()
        }
        most = {key: self._most_made(*key) for key in problem.demand}
        self.made = self.wholes("made", {route: most[route[:2]] for route in self.routes})
        self.bought = self.amounts("bought", {key: problem.demand_from(*key) for key in problem.demand}, step=1)
        ever = totals((part, most[period, part] + problem.demand[period, part]) for period, part in most)
        self.stock = self.amounts(
            "stock", {(period, part): self.opening[part] + ever[part] for period, part in most}, step=1
        )
        crews = defaultdict(list)
        for worker, machine in problem.skills:
            crews[machine].append(worker)
        self.pieces = self.wholes(
            "pieces",
            {
                (period, part, route, at, each_machine, each_worker): min(
                    most[period, part],
                    self._room((period, part, route, at, each_machine), problem.worker(period, each_worker)),
                )
                for period, part, route, at, each_machine in self.times
                for each_worker in crews[each_machine]
            },
        )
        self.through = totals((key[:5], x) for key, x in self.pieces.items())
        self.flow = self.wholes("flow", {leg: most[leg[:2]] for leg in self._legs()})
        trainable = [pair for pair, level in problem.skills.items() if level == "trainable"]
        self.trained = self.flags("trained", ((period, *pair) for period in problem.periods for pair in trainable))
        self.seat = self.flags("seat", product(problem.periods, problem.machines, problem.cells))
        self.worked = totals(
            ((period, each_worker, each_machine), self.times[period, part, route, at, each_machine] * x)
            for (period, part, route, at, each_machine, each_worker), x in self.pieces.items()
        )
        self.machine_hours = totals(
            ((period, each_machine), hours) for (period, _, each_machine), hours in self.worked.items()
        )
        self.worker_hours = totals(
            ((period, each_worker), hours) for (period, each_worker, _), hours in self.worked.items()
        )
        self.most_hours = totals(
            ((period, each_machine), time * most[period, part])
            for (period, part, _, _, each_machine), time in self.times.items()
        )

    def _room(self, job: tuple[str, str, str | None, int, str], *others: Mapping[str, float]) -> float:
        """Counts the pieces of a job that fit the hours of its machine, and those of the others."""
        period, _, _, _, machine = job
        hours = min(row["hours"] for row in (self.problem.machine(period, machine), *others))
        return hours / self.times[job] if self.times[job] else math.inf

    def _most_made(self, period: str, part: str) -> float:
        """Bounds the pieces of a part that a best plan makes in a period.

        More than is wanted can pay, since it evens out the hours. It cannot cost more than buying everything.
        """
        problem = self.problem
        if not (problem.settings["cell_balance"] or problem.settings["worker_balance"]):
            return problem.demand_from(period, part)
        staff = sum(problem.worker(period, worker)["hours"] for worker in problem.workers)
        room = 0.0
        for route, steps in problem.routes[part].items():
            jobs = [[(period, part, route, at, machine) for machine in step.machines] for at, step in enumerate(steps)]
            if any(self.times[job] for own in jobs for job in own):
                room += min(sum(self._room(job, {"hours": staff}) for job in own) for own in jobs)
        running = min(
            sum(
                min(
                    problem.machine(period, machine)["hourly_cost"] * own.time for machine, own in step.machines.items()
                )
                for step in steps
            )
            for steps in problem.routes[part].values()
        )
        price = (
            running
            + problem.part(period, part)["production_cost"]
            + problem.part(problem.periods[-1], part)["holding_cost"]
        )
        all_bought = sum(problem.part(*key)["subcontract_cost"] * pieces for key, pieces in problem.demand.items())
        if price:
            affordable = all_bought / price
        elif all_bought:
            affordable = math.inf
        else:
            affordable = 0
        surplus = min(room, affordable)
        if surplus == math.inf:
            self.holds = "some plans"
            surplus = _SURPLUS * sum(problem.demand.values())
        return problem.demand_from(period, part) + math.floor(surplus + 1e-9)

    def _legs(self) -> Iterator[tuple[str, str, str | None, int, str, str]]:
        for route, steps in self.routes.items():
            for at, (before, after) in enumerate(pairwise(steps)):
                yield from (
                    (*route, at, origin, destination)
                    for origin, destination in product(before.machines, after.machines)
                )

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        yield from (self.cells, self.lots, self.supply, self.skills, self.hours)
        yield from (self.cell_balance, self.worker_balance, self.symmetry)

    def cells(self) -> Rows:
        """Each machine is in one cell, and a cell holds at most `max_cell_size`."""
        problem = self.problem
        for total in totals((key[:2], x) for key, x in self.seat.items()).values():
            yield f"a cell for each of the {len(problem.machines)} machines", total == 1
        if problem.max_size < math.inf:
            for size in totals(((period, cell), x) for (period, _, cell), x in self.seat.items()).values():
                yield words.setting(problem, "max_cell_size"), size <= problem.max_size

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
            for key in ((period, part) for period in self.problem.periods):
                yield before + made[key] + self.bought[key] == self.problem.demand[key] + self.stock[key]
                before = self.stock[key]

    def skills(self) -> Rows:
        """A trainable worker runs a machine only once trained, which happens at most once."""
        problem = self.problem
        able = {
            (period, worker, machine): sum(
                self.trained[earlier, worker, machine]
                for earlier in problem.periods[: problem.periods.index(period) + 1]
            )
            for period, worker, machine in self.trained
        }
        for (period, _, _, _, machine, worker), pieces in self.pieces.items():
            if (period, worker, machine) in able:
                yield pieces <= pieces.ub * able[period, worker, machine]
        for (period, worker, machine), is_able in able.items():
            yield is_able <= 1
            hours = min(problem.worker(period, worker)["hours"], problem.machine(period, machine)["hours"])
            if hours < math.inf:
                yield self.worked[period, worker, machine] <= hours * is_able

    def hours(self) -> Rows:
        """The work fits each machine and each worker."""
        for kind, loads in (("machine", self.machine_hours), ("worker", self.worker_hours)):
            for (period, name), load in loads.items():
                hours = self.problem.figures(kind, period, name)["hours"]
                if hours < math.inf:
                    yield load <= hours

    def cell_balance(self) -> Rows:
        """Each cell carries its share of the hours. A machine's hours all count in the cell that holds it."""
        problem = self.problem
        if not problem.settings["cell_balance"]:
            return
        most = {
            (period, machine, cell): min(self.most_hours[period, machine], problem.machine(period, machine)["hours"])
            for period, machine, cell in self.seat
        }
        carried = self.amounts("carried", most, step=common_step(frozenset(self.times.values())))
        yield from (carried[key] <= most[key] * seat for key, seat in self.seat.items())
        for key, total in totals((key[:2], x) for key, x in carried.items()).items():
            yield total == self.machine_hours[key]
        yield from self._balanced(
            "cell", problem.cells, totals(((period, cell), x) for (period, _, cell), x in carried.items())
        )

    def worker_balance(self) -> Rows:
        """Each worker carries their share of the hours."""
        if self.problem.settings["worker_balance"]:
            yield from self._balanced("worker", self.problem.workers, self.worker_hours)

    def _balanced(self, kind: str, names: Sequence[str], loads: Mapping[Any, Expression]) -> Rows:
        for period in self.problem.periods:
            total = sum(loads[period, name] for name in names)
            yield from (
                len(names) * loads[period, name] >= self.problem.settings[f"{kind}_balance"] * total for name in names
            )

    def symmetry(self) -> Rows:
        """In each period, cells are numbered by their first machine."""
        problem = self.problem
        for period in problem.periods:
            yield from self.in_order(
                [[self.seat[period, machine, cell] for cell in problem.cells] for machine in problem.machines]
            )

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each linear objective, by name, that builds its expression."""
        return {"cost": self.cost}

    def cost(self) -> Expression:
        """The cost is that of running, travel, making, buying, stock and training."""
        problem = self.problem
        running = sum(problem.machine(*key)["hourly_cost"] * hours for key, hours in self.machine_hours.items())
        travel = sum(
            problem.part(period, part)["travel_cost"] * (problem.floor.distance(origin, destination) or 0) * x
            for (period, part, _, _, origin, destination), x in self.flow.items()
        )
        making = sum(problem.part(period, part)["production_cost"] * x for (period, part, _), x in self.made.items())
        buying = sum(problem.part(*key)["subcontract_cost"] * x for key, x in self.bought.items())
        holding = sum(problem.part(*key)["holding_cost"] * x for key, x in self.stock.items())
        training = sum(
            problem.machine(period, machine)["training_cost"] * x for (period, _, machine), x in self.trained.items()
        )
        return running + travel + making + buying + holding + training

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        problem = self.problem
        supply = []
        made = totals((route[:2], x.value) for route, x in self.made.items())
        for part, stock in self.opening.items():
            for period in problem.periods:
                bought = round(
                    max(self.bought[period, part].value, problem.demand[period, part] - stock - made[period, part])
                )
                stock = round(stock + made[period, part] + bought - problem.demand[period, part])
                supply.append(Supply(period, part, made=made[period, part], bought=bought, stock=stock))
        cell_of = {(period, machine): cell for (period, machine, cell), x in self.seat.items() if x.value}
        return Plan(
            cells=tuple(Member(period, cell, "machine", machine) for (period, machine), cell in cell_of.items()),
            work=tuple(row._replace(cell=cell_of[row.period, row.machine]) for row in self._cut_into_lots()),
            supply=tuple(supply),
            training=tuple(
                Training(period, worker, machine) for (period, worker, machine), x in self.trained.items() if x.value
            ),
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
                while any(pieces > 0 for pieces in doing[*route, 0, first].values()):
                    machines = [first]
                    for at in range(len(steps) - 1):
                        machines.append(going[*route, at, machines[-1]].most_common(1)[0][0])
                    workers = [doing[*route, at, machine].most_common(1)[0][0] for at, machine in enumerate(machines)]
                    used = [(doing[*route, at, machine], workers[at]) for at, machine in enumerate(machines)]
                    used += [(going[*route, at, machine], machines[at + 1]) for at, machine in enumerate(machines[:-1])]
                    quantity = min(left[key] for left, key in used)
                    if quantity <= 0:
                        break  # the flow does not add up, and the scorer will say so
                    for left, key in used:
                        left[key] -= quantity
                    period, part, route_name = route
                    lot = next(numbers[period, part])
                    for step, machine, worker in zip(steps, machines, workers, strict=True):
                        yield Work(
                            period=period,
                            part=part,
                            lot=lot,
                            route=route_name,
                            operation=step.operation,
                            machine=machine,
                            worker=worker,
                            quantity=quantity,
                        )

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        problem = self.problem
        cell_of = {(row.period, row.name): row.cell for row in plan.cells if row.kind == "machine"}
        names = {
            period: renaming((cell_of.get((period, machine)) for machine in problem.machines), problem.cells)
            for period in problem.periods
        }
        pieces = totals(
            ((row.period, row.part, row.route, at, row.machine, row.worker), row.quantity)
            for lot in lots_of(plan.work)
            for at, row in enumerate(lot.rows)
        )
        return (
            (
                self.seat,
                {
                    (period, machine, names[period].get(cell)): 1
                    for (period, machine), cell in cell_of.items()
                    if period in names
                },
            ),
            (self.trained, {(row.period, row.worker, row.machine): 1 for row in plan.training}),
            (self.pieces, pieces),
        )
