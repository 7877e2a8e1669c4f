"""`shop` as an integer program. Its rules are grouped as the manual's are: cells, lots, supply, hours, people."""

import math
from collections.abc import Callable, Iterable, Mapping

from vcms_api import Plan
from vcms_plugins.models.program import Expression, Program, Rows, Start
from vcms_plugins.models.shop.algebra.additions import AddedTerms, rewards_setups
from vcms_plugins.models.shop.algebra.labour import People
from vcms_plugins.models.shop.algebra.lot_rules import Cutting
from vcms_plugins.models.shop.algebra.lots import Lots
from vcms_plugins.models.shop.algebra.seats import Seats
from vcms_plugins.models.shop.algebra.supply import Streams
from vcms_plugins.models.shop.algebra.workload import CellHours
from vcms_plugins.models.shop.idle import seat_the_idle
from vcms_plugins.models.shop.problem import ShopProblem


class Formulation(Program):
    def __init__(self, problem: ShopProblem) -> None:
        super().__init__()
        self.problem = problem
        is_complete = problem.has_few_paths and problem.keeps_all_names and not rewards_setups(problem)
        self.holds = "the best plans" if is_complete else "some plans"
        self.seats = Seats(self, problem)
        self.lots = Lots(self, problem, self.seats)
        self.streams = Streams(self, problem, self.lots)
        self.cutting = Cutting(self, problem, self.lots, self.streams)
        self.people = People(self, problem, self.seats, self.lots)
        self.cell_hours = CellHours(self, problem, self.seats, self.lots)
        self.added = AddedTerms(self, problem, self.lots, self.people)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return (
            *self.seats.rules(),
            *self.lots.rules(),
            *self.streams.rules(),
            *self.cutting.rules(),
            self.hours,
            self.cell_hours.cell_hours,
            *self.people.rules(),
            self.added.added_limits,
        )

    def _loads(self) -> Iterable[tuple[tuple[str, str, str, str | None], Expression]]:
        """Of the machines and workers whose hours are limited, by period, kind, name and cell."""
        facts = self.problem.facts
        machines = (((t, "machine", m, c), facts.slowdown(m, t) * h) for (t, m, c), h in self.lots.hours.items())
        workers = (((t, "worker", w, home), hours) for (t, w, home), hours in self.people.worked.items())
        return [(key, load) for key, load in (*machines, *workers) if facts.capacity[key[0], key[1:3]].hours < math.inf]

    def hours(self) -> Rows:
        """The units or heads in one cell pool their hours and overtime, and the work fits into them."""
        for key, load in self._loads():
            capacity = self.problem.facts.usable(key[0], key[1:3])
            yield load <= (capacity.hours + capacity.overtime_hours) * self.seats.units(*key)

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"cost": self.cost, "changes": lambda: self.seats.changes, "imbalance": self.imbalance}

    def cost(self) -> Expression:
        changes = self.problem.prices.change * self.seats.changes
        return (
            self.lots.cost()
            + self.streams.cost()
            + self._overtime()
            + self.people.cost()
            + changes
            + self.cell_hours.cost()
            + self.added.cost()
        )

    def _overtime(self) -> Expression:
        total = []
        for key, load in self._loads():
            period, name = key[0], key[1:3]
            capacity, price = self.problem.facts.capacity[period, name], self.problem.prices.overtime(name, period)
            if capacity.overtime_hours and price:
                total.append(price * self.excess("overtime", load - capacity.hours * self.seats.units(*key)))
        return sum(total)

    def imbalance(self) -> Expression:
        loads, cells = self.cell_hours.by_period, self.problem.cells.names
        return sum(self.spread("above_mean", [loads[t, c] for c in cells]) for t in self.problem.facts.periods)

    def to_plan(self) -> Plan:
        plan = Plan(self.seats.rows(), self.lots.rows(), self.streams.rows(), *self.people.rows())
        return seat_the_idle(self.problem, plan)

    def start(self, plan: Plan) -> Start:
        names = self.seats.renaming(plan)
        return *self.seats.start(plan, names), *self.lots.start(plan, names)
