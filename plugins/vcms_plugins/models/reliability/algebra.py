"""`reliability` as an integer program, without `imbalance`, which is not linear."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise, product

from vcms_api import Member, Plan, Work, natural_key
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.published.packing import pooled_units
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.routing import slowdown
from vcms_plugins.numerics.common_step import common_step


class Formulation(Program):
    def __init__(self, problem: ReliabilityProblem) -> None:
        super().__init__()
        self.problem = p = problem
        self.holds = "every plan" if p.max_size < math.inf else "the best plans"
        self.steps = {(t, part): p.only_route(part)[1] for (t, part), demand in p.demand.items() if demand > 1e-6}
        self.times = {
            (*lot, at, m): times
            for lot, steps in self.steps.items()
            for at, step in enumerate(steps)
            for m, times in step.machines.items()
        }
        self.slow = {(t, m): slowdown(p.shop, m, t) for t in p.periods for m in p.machines}
        self.runs = self.flags("runs", ((*choice, c) for choice in self.times for c in p.cells))
        self.in_cell = totals(((*key[:3], key[4]), x) for key, x in self.runs.items())
        most = {m: self._most_units(m) for m in p.machines}
        self.units = self.wholes("units", {(t, m, c): most[m] for t, m in self.slow for c in p.cells})
        self.labour = totals(((key[0], key[4]), self._labour(key[:4]) * x) for key, x in self.runs.items())
        self.most_labour = totals((choice[0], self._labour(choice)) for choice in self.times)
        self.pool = {t: p.worker(t, p.pool) for t in p.periods}
        enough = {t: max(row["count"], pooled_units(self.most_labour[t], row["hours"])) for t, row in self.pool.items()}
        self.heads = self.wholes("heads", {(t, c): enough[t] for t in p.periods for c in p.cells})

    def _hours(self, choice: tuple[str, str, int, str]) -> float:
        return self.problem.demand[choice[:2]] * self.times[choice].time

    def _labour(self, choice: tuple[str, str, int, str]) -> float:
        return self.problem.demand[choice[:2]] * self.times[choice].labour_time

    def _most_units(self, machine: str) -> float:
        p = self.problem
        work = totals(
            (key[0], self._hours(key) * self.slow[key[0], machine]) for key in self.times if key[3] == machine
        )
        needed = max(pooled_units(work[t], p.machine(t, machine)["hours"]) for t in p.periods)
        return max(needed, p.owned(machine) if p.max_size == math.inf else p.max_size)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.cells, self.all_heads, self.demand, self.machine_hours, self.labour_hours, self.symmetry

    def cells(self) -> Rows:
        """A cell holds at most `max_cell_size` units."""
        if self.problem.max_size < math.inf:
            for size in totals(((t, c), x) for (t, _, c), x in self.units.items()).values():
                yield words.setting(self.problem, "max_cell_size"), size <= self.problem.max_size

    def all_heads(self) -> Rows:
        """All heads of the pool are in cells."""
        p = self.problem
        for t, row in self.pool.items():
            yield words.column(p, "count", "worker", t, p.pool), sum(self.heads[t, c] for c in p.cells) == row["count"]

    def demand(self) -> Rows:
        """Each operation of a part with demand goes to one machine in one cell."""
        for (t, part, _), total in totals((key[:3], x) for key, x in self.runs.items()).items():
            yield words.demand(self.problem, t, part), total == 1

    def machine_hours(self) -> Rows:
        """The work, stretched by breakdowns, fits the units in its cell."""
        p, loads = self.problem, []
        for (t, part, at, m, c), runs in self.runs.items():
            loads.append(((t, m, c), (load := self._hours((t, part, at, m)) * self.slow[t, m]) * runs))
            yield runs <= self.units[t, m, c]
            if (alone := pooled_units(load, p.machine(t, m)["hours"])) > 1:
                yield words.column(p, "hours", "machine", t, m), alone * runs <= self.units[t, m, c]
        for (t, m, c), total in totals(loads).items():
            if (hours := p.machine(t, m)["hours"]) < math.inf:
                yield words.column(p, "hours", "machine", t, m), total <= hours * self.units[t, m, c]

    def labour_hours(self) -> Rows:
        """The labour in a cell fits its heads."""
        p = self.problem
        for (t, c), heads in self.heads.items():
            hours = min(self.pool[t]["hours"], self.most_labour[t])
            yield words.column(p, "hours", "worker", t, p.pool), self.labour[t, c] <= hours * heads
        for key, runs in self.runs.items():
            if self._labour(key[:4]) > 1e-6:
                yield runs <= self.heads[key[0], key[4]]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first operation."""
        return self.in_order([[self.in_cell[*job, c] for c in self.problem.cells] for job in self._jobs()])

    def _jobs(self) -> Iterable[tuple[str, str, int]]:
        return dict.fromkeys(key[:3] for key in self.times)

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"cost": self.cost, "labour_peak": lambda: sum(map(self._peak, self.problem.periods))}

    def cost(self) -> Expression:
        p, total = self.problem, []
        for key, runs in self.runs.items():
            row = p.machine(key[0], key[3])
            total.append((row["hourly_cost"] + row["breakdown_cost"] / row["mtbf"]) * self._hours(key[:4]) * runs)
        for machine in p.machines:
            total += self._keeping(machine)
        for (earlier, t), c in product(pairwise(p.periods), p.cells):
            total.append(
                p.worker_move_cost(earlier) / 2 * self._change("heads_moved", self.heads[earlier, c], self.heads[t, c])
            )
        for lot in self.steps:
            total += [*self._moving(*lot), self._delay(*lot)]
        return sum(total)

    def _change(self, name: str, before: Expression, now: Expression) -> Expression:
        return 2 * self.excess(name, now - before) - (now - before)

    def _keeping(self, m: str) -> Iterator[Expression]:
        """Overhead, buying, selling and relocation."""
        p, owned, before = self.problem, self.problem.owned(m), [0] * len(self.problem.cells)
        for t in p.periods:
            row, now = p.machine(t, m), [self.units[t, m, c] for c in p.cells]
            rise = sum(now) - owned
            yield row["overhead"] * sum(now) + row["resale_value"] * rise
            yield (row["purchase_cost"] - row["resale_value"]) * self.excess("bought", rise)
            moved = sum(self._change("units_moved", *pair) for pair in zip(before, now, strict=True))
            yield row["relocation_cost"] / 2 * moved
            owned, before = sum(now), now

    def _moving(self, t: str, part: str) -> Iterator[Expression]:
        p, row = self.problem, self.problem.part(t, part)
        for at, (step, following) in enumerate(pairwise(self.steps[t, part])):
            same_cell = sum(
                self.both("same_cell", self.in_cell[t, part, at, c], self.in_cell[t, part, at + 1, c]) for c in p.cells
            )
            same_unit = sum(
                self.both("same_unit", self.runs[t, part, at, m, c], self.runs[t, part, at + 1, m, c])
                for m, c in product(step.machines, p.cells)
                if m in following.machines
            )
            yield p.trips(t, part) * (
                row["crossing_cost"] * (1 - same_cell) + row["handling_cost"] * (same_cell - same_unit)
            )

    def _delay(self, t: str, part: str) -> Expression:
        p, row = self.problem, self.problem.part(t, part)
        if (t, part) not in p.due or not row["delay_cost"]:
            return 0
        times = [
            sum(
                own.time * self.slow[t, m] * self.runs[t, part, at, m, c]
                for m, own in step.machines.items()
                for c in p.cells
            )
            for at, step in enumerate(self.steps[t, part])
        ]
        finishes = (row["batch"] * ((p.trips(t, part) - 1) * slowest + sum(times)) for slowest in times)
        late = self.largest("late", [0, *(finish - p.due[t, part] for finish in finishes)])
        return p.demand[t, part] * row["delay_cost"] * late

    def _peak(self, t: str) -> Expression:
        """Labour over heads is linear once the labour is split by the number of heads, of which one is chosen."""
        p, (count, hours) = self.problem, (int(self.pool[t]["count"]), self.pool[t]["hours"])
        if not (count and 0 < hours < math.inf and self.most_labour[t]):
            return 0
        crews = [(t, c, n) for c in p.cells for n in range(1, count + 1)]
        has = self.flags("crew_of", crews)
        step = common_step(frozenset(self._labour(choice) for choice in self.times if choice[0] == t))
        labour = self.amounts(
            "crew_labour", {key: min(key[2] * hours, self.most_labour[t]) for key in crews}, step=step
        )
        rows = [labour[key] <= labour[key].ub * has[key] for key in crews]
        for c in p.cells:
            own = [key for key in crews if key[1] == c]
            rows += [sum(has[key] for key in own) <= 1, sum(key[2] * has[key] for key in own) == self.heads[t, c]]
            rows.append(sum(labour[key] for key in own) == self.labour[t, c])
        peak = self.largest("peak", totals((c, labour[t, c, n] / (n * hours)) for _, c, n in crews).values())
        self.require("crews", [*rows, count * hours * peak >= sum(labour.values())])  # no lower than the mean
        return peak

    def to_plan(self) -> Plan:
        p = self.problem
        return Plan(
            cells=(
                *(Member(t, c, "machine", m, x.value) for (t, m, c), x in self.units.items() if x.value),
                *(Member(t, c, "worker", p.pool, x.value) for (t, c), x in self.heads.items() if x.value),
            ),
            work=tuple(self._work(*key) for key, x in self.runs.items() if x.value),
        )

    def _work(self, t: str, part: str, at: int, machine: str, cell: str) -> Work:
        route, steps = self.problem.only_route(part)
        return Work(t, part, 1, route, steps[at].operation, machine, cell=cell, quantity=self.problem.demand[t, part])

    def start(self, plan: Plan) -> Start:
        given = {(row.period, row.part, natural_key(row.operation)): row for row in plan.work}
        found = (
            (job, given.get((*job[:2], natural_key(self.steps[job[:2]][job[2]].operation)))) for job in self._jobs()
        )
        rows = {job: row for job, row in found if row}
        names = renaming((row.cell for row in rows.values()), self.problem.cells)
        return (
            (self.runs, {(*job, row.machine, names.get(row.cell)): 1 for job, row in rows.items()}),
            (
                self.units,
                totals(((r.period, r.name, names.get(r.cell)), r.count) for r in plan.cells if r.kind == "machine"),
            ),
            (self.heads, totals(((r.period, names.get(r.cell)), r.count) for r in plan.cells if r.kind == "worker")),
        )
