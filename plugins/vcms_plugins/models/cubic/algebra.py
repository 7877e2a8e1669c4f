"""`cubic` as an integer program.

Locations are all alike, so it counts the units of each machine and gives them locations afterwards.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import product

from vcms_api import Member, Plan
from vcms_plugins.models.cubic.problem import CubicProblem
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.published.packing import pooled_units, separate_units


class Formulation(Program):
    """These are the variables and the rules of `cubic`."""

    holds = "every plan"

    def __init__(self, problem: CubicProblem) -> None:
        super().__init__()
        self.problem = problem
        self.hours = {
            (period, part, machine, worker): problem.demand[period, part] * time
            for period in problem.periods
            for (part, machine), task in problem.tasks.items()
            for worker, time in task.times.items()
        }
        self.units = {machine: range(self._most_units(machine)) for machine in problem.machines}
        self.placed = self.flags(
            "placed", ((machine, unit) for machine in problem.machines for unit in self.units[machine])
        )
        self.seat = self.flags(
            "seat",
            ((period, *unit, cell) for period in problem.periods for unit in self.placed for cell in problem.cells),
        )
        self.home = self.flags("home", product(problem.periods, problem.parts, problem.cells))
        self.staffed = self.flags("staffed", product(problem.periods, problem.workers, problem.cells))
        self.heads = self.wholes(
            "heads",
            {
                (period, each_worker, cell): self._most_heads(period, each_worker)
                for period, each_worker, cell in self.staffed
            },
        )
        self.does = self.flags(
            "does",
            (
                (period, part, each_machine, each_worker, unit, cell)
                for period, part, each_machine, each_worker in self.hours
                for unit in self.units[each_machine]
                for cell in problem.cells
            ),
        )

    def _most_units(self, machine: str) -> int:
        """Counts the units that the other machines leave room for.

        It gives at least enough for the work, so that a conflict names the locations.
        """
        problem = self.problem
        slowest = {}
        for (period, part, own, _), hours in sorted(self.hours.items(), key=lambda item: item[1]):
            if own == machine:
                slowest[period, part] = hours
        enough = max(
            separate_units(
                (hours for (when, _), hours in slowest.items() if when == period),
                problem.machine(period, machine)["hours"],
            )
            for period in problem.periods
        )
        return max(enough, len(problem.locations) - len({other for _, other in problem.tasks} - {machine}))

    def _most_heads(self, period: str, worker: str) -> float:
        row = self.problem.worker(period, worker)
        work = sum(
            hours for (when, _, _, each_worker), hours in self.hours.items() if (when, each_worker) == (period, worker)
        )
        return max(row["count"], pooled_units(work, row["hours"]))

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        yield from (self.locations, self.part_cells, self.head_counts, self.tasks, self.one_cell)
        yield from (self.capacity, self.symmetry)

    def locations(self) -> Rows:
        """There are no more units than locations, and each is in one cell in each period."""
        problem = self.problem
        yield f"locations {len(problem.locations)}", sum(self.placed.values()) <= len(problem.locations)
        for period, ((machine, unit), placed) in product(problem.periods, self.placed.items()):
            yield sum(self.seat[period, machine, unit, cell] for cell in problem.cells) == placed

    def part_cells(self) -> Rows:
        """Every part is in one cell."""
        for period, part in self.problem.demand:
            yield sum(self.home[period, part, cell] for cell in self.problem.cells) == 1

    def head_counts(self) -> Rows:
        """A worker is in a cell with at least one head, and has at most `count` in all."""
        problem = self.problem
        for key, heads in self.heads.items():
            yield heads >= self.staffed[key]
            yield heads <= heads.ub * self.staffed[key]
        for period, worker in product(problem.periods, problem.workers):
            yield (
                words.column(problem, "count", "worker", period, worker),
                sum(self.heads[period, worker, cell] for cell in problem.cells)
                <= problem.worker(period, worker)["count"],
            )

    def tasks(self) -> Rows:
        """Each pair of a part and a machine is done once, in the part's cell."""
        done = totals(
            ((period, part, machine, cell), x) for (period, part, machine, _, _, cell), x in self.does.items()
        )
        for (period, part, _, cell), total in done.items():
            yield words.demand(self.problem, period, part), total == self.home[period, part, cell]

    def one_cell(self) -> Rows:
        """The unit and the worker are in that cell too."""
        on_unit = totals(
            ((period, part, machine, unit, cell), x) for (period, part, machine, _, unit, cell), x in self.does.items()
        )
        for (period, _, machine, unit, cell), total in on_unit.items():
            yield total <= self.seat[period, machine, unit, cell]
        by_worker = totals(
            ((period, part, machine, worker, cell), x)
            for (period, part, machine, worker, _, cell), x in self.does.items()
        )
        for (period, _, _, worker, cell), total in by_worker.items():
            yield total <= self.staffed[period, worker, cell]

    def capacity(self) -> Rows:
        """The hours fit each unit, and each worker's heads in a cell."""
        problem = self.problem
        work = [(key, self.hours[key[:4]] * x) for key, x in self.does.items()]
        for (period, machine, unit, cell), load in totals(
            ((period, machine, unit, cell), term) for (period, _, machine, _, unit, cell), term in work
        ).items():
            hours = problem.machine(period, machine)["hours"]
            if hours < math.inf:
                yield (
                    words.column(problem, "hours", "machine", period, machine),
                    load <= hours * self.seat[period, machine, unit, cell],
                )
        for (period, worker, cell), load in totals(
            ((period, worker, cell), term) for (period, _, _, worker, _, cell), term in work
        ).items():
            hours = problem.worker(period, worker)["hours"]
            if hours < math.inf:
                yield (
                    words.column(problem, "hours", "worker", period, worker),
                    load <= hours * self.heads[period, worker, cell],
                )

    def symmetry(self) -> Rows:
        """In each period, cells are numbered by their first part, and a machine's units by their cells."""
        problem = self.problem
        for period in problem.periods:
            yield from self.in_order(
                [[self.home[period, part, cell] for cell in problem.cells] for part in problem.parts]
            )
            for (machine, unit), end in product(self.placed, range(1, len(problem.cells) + 1)):
                if unit:
                    yield (
                        sum(
                            self.seat[period, machine, unit, cell] - self.seat[period, machine, unit - 1, cell]
                            for cell in problem.cells[:end]
                        )
                        <= 0
                    )

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each linear objective, by name, that builds its expression."""
        return {"mismatch": self.mismatch, "cost": self.cost}

    def cost(self) -> Expression:
        """The cost is that of the machines bought, the hours run and the salaries."""
        problem = self.problem
        purchase = sum(
            problem.machine(problem.periods[0], machine)["purchase_cost"] * x for (machine, _), x in self.placed.items()
        )
        running = sum(
            problem.machine(period, machine)["hourly_cost"] * self.hours[period, part, machine, worker] * x
            for (period, part, machine, worker, _, _), x in self.does.items()
        )
        salary = sum(problem.worker(period, worker)["salary"] * x for (period, worker, _), x in self.heads.items())
        return purchase + running + salary

    def mismatch(self) -> Expression:
        """The mismatch is the paper's constant, plus the voids, less the hits."""
        problem = self.problem
        constant = len(problem.periods) * len(problem.locations) * len(problem.cells) * len(problem.triples)
        return constant + sum(self._voids_less_hits(period, part) for period, part in problem.demand)

    def _voids_less_hits(self, period: str, part: str) -> Expression:
        """Counts the voids less the hits of one part, which meets the units and workers of its cell."""
        problem = self.problem

        def with_part(name: str, in_cell: Iterable[Expression]) -> Expression:
            return sum(
                self.both(name, self.home[period, part, cell], there)
                for cell, there in zip(problem.cells, in_cell, strict=True)
            )

        meets_unit = {
            key: with_part("meets_unit", (self.seat[period, *key, cell] for cell in problem.cells))
            for key in self.placed
        }
        meets_worker = {
            worker: with_part("meets_worker", (self.staffed[period, worker, cell] for cell in problem.cells))
            for worker in problem.workers
        }
        meet = {
            (*key, worker): self.both("meets_both", meets_unit[key], meets_worker[worker])
            for key in meets_unit
            for worker in meets_worker
        }
        # These follow from the rules, but not in the relaxation: a part meets what it is made with.
        cuts = []
        for (own, machine), task in problem.tasks.items():
            if own == part:
                cuts += [
                    sum(meet[machine, unit, worker] for unit in self.units[machine]) >= meets_worker[worker]
                    for worker in meets_worker
                ]
                cuts += [sum(meet[*key, worker] for worker in task.times) >= meets_unit[key] for key in meets_unit]
                cuts += [
                    meet[machine, unit, worker]
                    >= sum(self.does[period, part, machine, worker, unit, cell] for cell in problem.cells)
                    for unit in self.units[machine]
                    for worker in task.times
                ]
        self.require("meets_its_own", cuts)
        return sum(
            (-1 if (part, machine, worker) in problem.triples else 1) * x for (machine, _, worker), x in meet.items()
        )

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        problem = self.problem
        location = dict(zip((unit for unit, x in self.placed.items() if x.value), problem.locations, strict=False))
        cells = [
            *(
                Member(period, cell, "machine", machine, count=1, location=location[machine, number])
                for (period, machine, number, cell), x in self.seat.items()
                if x.value
            ),
            *(
                Member(period, cell, "worker", worker, count=x.value)
                for (period, worker, cell), x in self.heads.items()
                if x.value
            ),
            *(Member(period, cell, "part", part) for (period, part, cell), x in self.home.items() if x.value),
        ]
        done = (key for key, x in self.does.items() if x.value)
        work = (
            row
            for period, part, machine, worker, number, cell in done
            for row in problem.work(
                period, part, machine, worker, cell, problem.demand[period, part], location[machine, number]
            )
        )
        return Plan(tuple(cells), tuple(work))

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        problem = self.problem
        homes = {(row.period, row.name): row.cell for row in plan.cells if row.kind == "part"}
        names = {
            period: renaming((homes.get((period, part)) for part in problem.parts), problem.cells)
            for period in problem.periods
        }
        rows = [
            row._replace(cell=names[row.period][row.cell])
            for row in plan.cells
            if row.cell in names.get(row.period, ())
        ]
        seat = {}
        unit = {}
        taken: Counter[tuple[str, str]] = Counter()
        for row in sorted(
            (row for row in rows if row.kind == "machine"), key=lambda row: problem.cells.index(row.cell)
        ):
            unit[row.period, row.location] = taken[row.period, row.name], row.cell
            seat[row.period, row.name, *unit[row.period, row.location]] = 1
            taken[row.period, row.name] += 1
        home = {(row.period, row.name, row.cell): 1 for row in rows if row.kind == "part"}
        heads = totals(((row.period, row.name, row.cell), row.count) for row in rows if row.kind == "worker")
        does = {
            (row.period, row.part, row.machine, row.worker, *unit.get((row.period, row.location), ())): 1
            for row in plan.work
        }
        return (self.seat, seat), (self.home, home), (self.heads, heads), (self.does, does)
