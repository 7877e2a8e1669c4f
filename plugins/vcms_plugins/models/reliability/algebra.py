"""`reliability` as an integer program."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise, product

from vcms_api import Member, Plan, Work, natural_key
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.published.packing import pooled_units
from vcms_plugins.models.reliability.arrangements import Choice
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.reliability.shortlists import Shortlists
from vcms_plugins.models.reliability.utilisations import Utilisations
from vcms_plugins.models.routing import slowdown
from vcms_plugins.numerics.common_step import common_step


class Formulation(Program):
    """These are the variables and the rules of `reliability`."""

    def __init__(self, problem: ReliabilityProblem) -> None:
        super().__init__()
        self.problem = problem
        self.holds = "every plan" if problem.max_size < math.inf else "the best plans"
        self.steps = {
            (period, part): problem.only_route(part)[1]
            for (period, part), demand in problem.demand.items()
            if demand > 1e-6
        }
        self.times = {
            (*lot, at, machine): times
            for lot, steps in self.steps.items()
            for at, step in enumerate(steps)
            for machine, times in step.machines.items()
        }
        self.slow = {
            (period, machine): slowdown(problem.shop, machine, period)
            for period in problem.periods
            for machine in problem.machines
        }
        self.runs = self.flags("runs", ((*choice, cell) for choice in self.times for cell in problem.cells))
        self.in_cell = totals(((period, part, at, cell), x) for (period, part, at, _, cell), x in self.runs.items())
        most = {machine: self._most_units(machine) for machine in problem.machines}
        self.units = self.wholes(
            "units", {(period, machine, cell): most[machine] for period, machine in self.slow for cell in problem.cells}
        )
        self.labour = totals(
            ((period, cell), self._labour((period, part, at, machine)) * x)
            for (period, part, at, machine, cell), x in self.runs.items()
        )
        self.most_labour = totals((choice[0], self._labour(choice)) for choice in self.times)
        self.pool = {period: problem.worker(period, problem.pool) for period in problem.periods}
        enough = {
            period: max(row["count"], pooled_units(self.most_labour[period], row["hours"]))
            for period, row in self.pool.items()
        }
        self.heads = self.wholes(
            "heads", {(period, cell): enough[period] for period in problem.periods for cell in problem.cells}
        )

    def _hours(self, choice: tuple[str, str, int, str]) -> float:
        return self.problem.demand[choice[:2]] * self.times[choice].time

    def _labour(self, choice: tuple[str, str, int, str]) -> float:
        return self.problem.demand[choice[:2]] * self.times[choice].labour_time

    def _most_units(self, machine: str) -> float:
        problem = self.problem
        work = totals(
            (period, self._hours((period, part, at, own)) * self.slow[period, machine])
            for period, part, at, own in self.times
            if own == machine
        )
        needed = max(
            pooled_units(work[period], problem.machine(period, machine)["hours"]) for period in problem.periods
        )
        return max(needed, problem.owned(machine) if problem.max_size == math.inf else problem.max_size)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        return self.cells, self.all_heads, self.demand, self.machine_hours, self.labour_hours, self.symmetry

    def cells(self) -> Rows:
        """A cell holds at most `max_cell_size` units."""
        if self.problem.max_size < math.inf:
            for size in totals(((period, cell), x) for (period, _, cell), x in self.units.items()).values():
                yield words.setting(self.problem, "max_cell_size"), size <= self.problem.max_size

    def all_heads(self) -> Rows:
        """All heads of the pool are in cells."""
        problem = self.problem
        for period, row in self.pool.items():
            yield (
                words.column(problem, "count", "worker", period, problem.pool),
                sum(self.heads[period, cell] for cell in problem.cells) == row["count"],
            )

    def demand(self) -> Rows:
        """Each operation of a part with demand goes to one machine in one cell."""
        for (period, part, _), total in totals((key[:3], x) for key, x in self.runs.items()).items():
            yield words.demand(self.problem, period, part), total == 1

    def machine_hours(self) -> Rows:
        """The work, stretched by breakdowns, fits the units in its cell."""
        problem = self.problem
        loads = []
        for (period, part, at, machine, cell), runs in self.runs.items():
            load = self._hours((period, part, at, machine)) * self.slow[period, machine]
            loads.append(((period, machine, cell), load * runs))
            yield runs <= self.units[period, machine, cell]
            alone = pooled_units(load, problem.machine(period, machine)["hours"])
            if alone > 1:
                yield (
                    words.column(problem, "hours", "machine", period, machine),
                    alone * runs <= self.units[period, machine, cell],
                )
        for (period, machine, cell), total in totals(loads).items():
            hours = problem.machine(period, machine)["hours"]
            if hours < math.inf:
                yield (
                    words.column(problem, "hours", "machine", period, machine),
                    total <= hours * self.units[period, machine, cell],
                )

    def labour_hours(self) -> Rows:
        """The labour in a cell fits its heads."""
        problem = self.problem
        for (period, cell), heads in self.heads.items():
            hours = min(self.pool[period]["hours"], self.most_labour[period])
            yield (
                words.column(problem, "hours", "worker", period, problem.pool),
                self.labour[period, cell] <= hours * heads,
            )
        for (period, part, at, machine, cell), runs in self.runs.items():
            if self._labour((period, part, at, machine)) > 1e-6:
                yield runs <= self.heads[period, cell]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first operation."""
        return self.in_order([[self.in_cell[*job, cell] for cell in self.problem.cells] for job in self._jobs()])

    def _jobs(self) -> Iterable[tuple[str, str, int]]:
        return dict.fromkeys(key[:3] for key in self.times)

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each objective, by name, that builds its expression."""
        return {
            "cost": self.cost,
            "labour_peak": lambda: sum(map(self._peak, self.problem.periods)),
            "imbalance": self.imbalance,
        }

    def imbalance(self) -> Expression:
        """The imbalance adds up how far each cell's machine utilisation is from the shop's."""
        utilisations = Utilisations(self, self.problem, self.runs, self.units)
        by_period = {period: utilisations.imbalance(period, jobs) for period, jobs in self._choices.items()}
        for period, imbalance in by_period.items():
            self._shortlists.bound_imbalance(period, imbalance)
        return sum(by_period.values())

    @cached_property
    def _choices(self) -> dict[str, list[list[Choice]]]:
        """These are the choices of each operation, by period."""
        jobs = defaultdict(list)
        for key in self.runs:
            period, part, at, machine, cell = key
            hours, labour = self._hours(key[:4]), self._labour(key[:4])
            jobs[period, part, at].append(Choice(key, machine, cell, hours, hours * self.slow[period, machine], labour))
        return {period: [own for job, own in jobs.items() if job[0] == period] for period in self.problem.periods}

    @cached_property
    def _shortlists(self) -> Shortlists:
        return Shortlists(self, self.problem, self.runs, self.units, self._choices)

    def cost(self) -> Expression:
        """The cost is that of running and breakdowns, keeping machines, moving heads and lots, and delay."""
        problem = self.problem
        total = []
        for (period, part, at, machine, _), runs in self.runs.items():
            row = problem.machine(period, machine)
            rate = row["hourly_cost"] + row["breakdown_cost"] / row["mtbf"]
            total.append(rate * self._hours((period, part, at, machine)) * runs)
        for machine in problem.machines:
            total += self._keeping(machine)
        for (earlier, period), cell in product(pairwise(problem.periods), problem.cells):
            total.append(
                problem.worker_move_cost(earlier)
                / 2
                * self._change("heads_moved", self.heads[earlier, cell], self.heads[period, cell])
            )
        for lot in self.steps:
            total += [*self._moving(*lot), self._delay(*lot)]
        return sum(total)

    def _change(self, name: str, before: Expression, now: Expression) -> Expression:
        return 2 * self.excess(name, now - before) - (now - before)

    def _keeping(self, machine: str) -> Iterator[Expression]:
        """Yields a machine's costs of overhead, buying, selling and relocation."""
        problem = self.problem
        owned = self.problem.owned(machine)
        before = [0] * len(self.problem.cells)
        for period in problem.periods:
            row = problem.machine(period, machine)
            now = [self.units[period, machine, cell] for cell in problem.cells]
            rise = sum(now) - owned
            yield row["overhead"] * sum(now) + row["resale_value"] * rise
            yield (row["purchase_cost"] - row["resale_value"]) * self.excess("bought", rise)
            moved = sum(self._change("units_moved", *pair) for pair in zip(before, now, strict=True))
            yield row["relocation_cost"] / 2 * moved
            owned = sum(now)
            before = now

    def _moving(self, period: str, part: str) -> Iterator[Expression]:
        problem = self.problem
        row = self.problem.part(period, part)
        for at, (step, following) in enumerate(pairwise(self.steps[period, part])):
            same_cell = sum(
                self.both("same_cell", self.in_cell[period, part, at, cell], self.in_cell[period, part, at + 1, cell])
                for cell in problem.cells
            )
            same_unit = sum(
                self.both(
                    "same_unit",
                    self.runs[period, part, at, machine, cell],
                    self.runs[period, part, at + 1, machine, cell],
                )
                for machine, cell in product(step.machines, problem.cells)
                if machine in following.machines
            )
            yield problem.trips(period, part) * (
                row["crossing_cost"] * (1 - same_cell) + row["handling_cost"] * (same_cell - same_unit)
            )

    def _delay(self, period: str, part: str) -> Expression:
        problem = self.problem
        row = self.problem.part(period, part)
        if (period, part) not in problem.due or not row["delay_cost"]:
            return 0
        times = [
            sum(
                own.time * self.slow[period, machine] * self.runs[period, part, at, machine, cell]
                for machine, own in step.machines.items()
                for cell in problem.cells
            )
            for at, step in enumerate(self.steps[period, part])
        ]
        finishes = (row["batch"] * ((problem.trips(period, part) - 1) * slowest + sum(times)) for slowest in times)
        late = self.largest("late", [0, *(finish - problem.due[period, part] for finish in finishes)])
        return problem.demand[period, part] * row["delay_cost"] * late

    def _peak(self, period: str) -> Expression:
        """Labour over heads is linear once the labour is split by the number of heads, of which one is chosen."""
        problem = self.problem
        count = int(self.pool[period]["count"])
        hours = self.pool[period]["hours"]
        if not (count and 0 < hours < math.inf and self.most_labour[period]):
            return 0
        crews = [(period, cell, heads) for cell in problem.cells for heads in range(1, count + 1)]
        has = self.flags("crew_of", crews)
        step = common_step(frozenset(self._labour(choice) for choice in self.times if choice[0] == period))
        labour = self.amounts(
            "crew_labour", {key: min(key[2] * hours, self.most_labour[period]) for key in crews}, step=step
        )
        rows = [labour[key] <= labour[key].ub * has[key] for key in crews]
        for cell in problem.cells:
            own = [key for key in crews if key[1] == cell]
            rows += [
                sum(has[key] for key in own) <= 1,
                sum(key[2] * has[key] for key in own) == self.heads[period, cell],
            ]
            rows.append(sum(labour[key] for key in own) == self.labour[period, cell])
        peak = self.largest(
            "peak", totals((cell, labour[period, cell, heads] / (heads * hours)) for _, cell, heads in crews).values()
        )
        self.require("crews", [*rows, count * hours * peak >= sum(labour.values())])  # no lower than the mean
        self._shortlists.bound_peak(period, peak)
        return peak

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        problem = self.problem
        return Plan(
            cells=(
                *(
                    Member(period, cell, "machine", machine, count=x.value)
                    for (period, machine, cell), x in self.units.items()
                    if x.value
                ),
                *(
                    Member(period, cell, "worker", problem.pool, count=x.value)
                    for (period, cell), x in self.heads.items()
                    if x.value
                ),
            ),
            work=tuple(self._work(*key) for key, x in self.runs.items() if x.value),
        )

    def _work(self, period: str, part: str, at: int, machine: str, cell: str) -> Work:
        route, steps = self.problem.only_route(part)
        return Work(
            period=period,
            part=part,
            lot=1,
            route=route,
            operation=steps[at].operation,
            machine=machine,
            cell=cell,
            quantity=self.problem.demand[period, part],
        )

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        given = {(row.period, row.part, natural_key(row.operation)): row for row in plan.work}
        rows = {}
        for period, part, at in self._jobs():
            operation = natural_key(self.steps[period, part][at].operation)
            if (period, part, operation) in given:
                rows[period, part, at] = given[period, part, operation]
        names = renaming((row.cell for row in rows.values()), self.problem.cells)
        runs = {(*job, row.machine, names.get(row.cell)): 1 for job, row in rows.items()}
        units = totals(
            ((row.period, row.name, names.get(row.cell)), row.count) for row in plan.cells if row.kind == "machine"
        )
        heads = totals(((row.period, names.get(row.cell)), row.count) for row in plan.cells if row.kind == "worker")
        return (self.runs, runs), (self.units, units), (self.heads, heads)
