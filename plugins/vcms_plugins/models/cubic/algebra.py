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
    holds = "every plan"

    def __init__(self, problem: CubicProblem) -> None:
        super().__init__()
        self.problem = p = problem
        self.hours = {
            (t, part, machine, worker): p.demand[t, part] * time
            for t in p.periods
            for (part, machine), task in p.tasks.items()
            for worker, time in task.times.items()
        }
        self.units = {machine: range(self._most_units(machine)) for machine in p.machines}
        self.placed = self.flags("placed", ((machine, unit) for machine in p.machines for unit in self.units[machine]))
        self.seat = self.flags("seat", ((t, *unit, c) for t in p.periods for unit in self.placed for c in p.cells))
        self.home = self.flags("home", product(p.periods, p.parts, p.cells))
        self.staffed = self.flags("staffed", product(p.periods, p.workers, p.cells))
        self.heads = self.wholes("heads", {(t, w, c): self._most_heads(t, w) for t, w, c in self.staffed})
        self.does = self.flags(
            "does", ((*job, unit, c) for job in self.hours for unit in self.units[job[2]] for c in p.cells)
        )

    def _most_units(self, machine: str) -> int:
        """What the other machines leave room for. At least enough, so that a conflict names the locations."""
        p, slowest = self.problem, {}
        for (t, part, own, _), hours in sorted(self.hours.items(), key=lambda item: item[1]):
            if own == machine:
                slowest[t, part] = hours
        enough = max(
            separate_units((h for key, h in slowest.items() if key[0] == t), p.machine(t, machine)["hours"])
            for t in p.periods
        )
        return max(enough, len(p.locations) - len({other for _, other in p.tasks} - {machine}))

    def _most_heads(self, period: str, worker: str) -> float:
        row = self.problem.worker(period, worker)
        work = sum(hours for (t, _, _, w), hours in self.hours.items() if (t, w) == (period, worker))
        return max(row["count"], pooled_units(work, row["hours"]))

    def rules(self) -> Iterable[Callable[[], Rows]]:
        yield from (self.locations, self.part_cells, self.head_counts, self.tasks, self.one_cell)
        yield from (self.capacity, self.symmetry)

    def locations(self) -> Rows:
        """There are no more units than locations, and each is in one cell in each period."""
        p = self.problem
        yield f"locations {len(p.locations)}", sum(self.placed.values()) <= len(p.locations)
        for t, ((m, u), placed) in product(p.periods, self.placed.items()):
            yield sum(self.seat[t, m, u, c] for c in p.cells) == placed

    def part_cells(self) -> Rows:
        """Every part is in one cell."""
        for t, part in self.problem.demand:
            yield sum(self.home[t, part, c] for c in self.problem.cells) == 1

    def head_counts(self) -> Rows:
        """A worker is in a cell with at least one head, and has at most `count` in all."""
        p = self.problem
        for key, heads in self.heads.items():
            yield heads >= self.staffed[key]
            yield heads <= heads.ub * self.staffed[key]
        for t, w in product(p.periods, p.workers):
            yield (
                words.column(p, "count", "worker", t, w),
                sum(self.heads[t, w, c] for c in p.cells) <= p.worker(t, w)["count"],
            )

    def tasks(self) -> Rows:
        """Each pair of a part and a machine is done once, in the part's cell."""
        done = totals(((t, part, m, c), x) for (t, part, m, _, _, c), x in self.does.items())
        for (t, part, _, c), total in done.items():
            yield words.demand(self.problem, t, part), total == self.home[t, part, c]

    def one_cell(self) -> Rows:
        """The unit and the worker are in that cell too."""
        on_unit = totals(((t, part, m, u, c), x) for (t, part, m, _, u, c), x in self.does.items())
        for (t, _, m, u, c), total in on_unit.items():
            yield total <= self.seat[t, m, u, c]
        by_worker = totals(((t, part, m, w, c), x) for (t, part, m, w, _, c), x in self.does.items())
        for (t, _, _, w, c), total in by_worker.items():
            yield total <= self.staffed[t, w, c]

    def capacity(self) -> Rows:
        """The hours fit each unit, and each worker's heads in a cell."""
        p, work = self.problem, [(key, self.hours[key[:4]] * x) for key, x in self.does.items()]
        for (t, m, u, c), load in totals(((t, m, u, c), h) for (t, _, m, _, u, c), h in work).items():
            if (hours := p.machine(t, m)["hours"]) < math.inf:
                yield words.column(p, "hours", "machine", t, m), load <= hours * self.seat[t, m, u, c]
        for (t, w, c), load in totals(((t, w, c), h) for (t, _, _, w, _, c), h in work).items():
            if (hours := p.worker(t, w)["hours"]) < math.inf:
                yield words.column(p, "hours", "worker", t, w), load <= hours * self.heads[t, w, c]

    def symmetry(self) -> Rows:
        """In each period, cells are numbered by their first part, and a machine's units by their cells."""
        p = self.problem
        for t in p.periods:
            yield from self.in_order([[self.home[t, part, c] for c in p.cells] for part in p.parts])
            for (m, u), end in product(self.placed, range(1, len(p.cells) + 1)):
                if u:
                    yield sum(self.seat[t, m, u, c] - self.seat[t, m, u - 1, c] for c in p.cells[:end]) <= 0

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"mismatch": self.mismatch, "cost": self.cost}

    def cost(self) -> Expression:
        p = self.problem
        return (
            sum(p.machine(p.periods[0], m)["purchase_cost"] * x for (m, _), x in self.placed.items())
            + sum(p.machine(key[0], key[2])["hourly_cost"] * self.hours[key[:4]] * x for key, x in self.does.items())
            + sum(p.worker(t, w)["salary"] * x for (t, w, _), x in self.heads.items())
        )

    def mismatch(self) -> Expression:
        p = self.problem
        return len(p.periods) * len(p.locations) * len(p.cells) * len(p.triples) + sum(
            self._voids_less_hits(*key) for key in p.demand
        )

    def _voids_less_hits(self, t: str, part: str) -> Expression:
        """Of one part: it meets the units and the workers of its own cell."""
        p = self.problem

        def with_part(name: str, in_cell: Iterable[Expression]) -> Expression:
            return sum(self.both(name, self.home[t, part, c], there) for c, there in zip(p.cells, in_cell, strict=True))

        unit = {key: with_part("meets_unit", (self.seat[t, *key, c] for c in p.cells)) for key in self.placed}
        worker = {w: with_part("meets_worker", (self.staffed[t, w, c] for c in p.cells)) for w in p.workers}
        meet = {(*key, w): self.both("meets_both", unit[key], worker[w]) for key in unit for w in worker}
        # These follow from the rules, but not in the relaxation: a part meets what it is made with.
        cuts = []
        for (own, m), task in p.tasks.items():
            if own == part:
                cuts += [sum(meet[m, u, w] for u in self.units[m]) >= worker[w] for w in worker]
                cuts += [sum(meet[*key, w] for w in task.times) >= unit[key] for key in unit]
                cuts += [
                    meet[m, u, w] >= sum(self.does[t, part, m, w, u, c] for c in p.cells)
                    for u in self.units[m]
                    for w in task.times
                ]
        self.require("meets_its_own", cuts)
        return sum((-1 if (part, m, w) in p.triples else 1) * x for (m, _, w), x in meet.items())

    def to_plan(self) -> Plan:
        p = self.problem
        location = dict(zip((unit for unit, x in self.placed.items() if x.value), p.locations, strict=False))
        cells = [
            *(Member(t, c, "machine", m, 1, location[m, u]) for (t, m, u, c), x in self.seat.items() if x.value),
            *(Member(t, c, "worker", w, x.value) for (t, w, c), x in self.heads.items() if x.value),
            *(Member(t, c, "part", part) for (t, part, c), x in self.home.items() if x.value),
        ]
        done = (key for key, x in self.does.items() if x.value)
        work = (
            row for t, part, m, w, u, c in done for row in p.work(t, part, m, w, c, p.demand[t, part], location[m, u])
        )
        return Plan(tuple(cells), tuple(work))

    def start(self, plan: Plan) -> Start:
        p, homes = self.problem, {(row.period, row.name): row.cell for row in plan.cells if row.kind == "part"}
        names = {t: renaming((homes.get((t, part)) for part in p.parts), p.cells) for t in p.periods}
        rows = [
            row._replace(cell=names[row.period][row.cell])
            for row in plan.cells
            if row.cell in names.get(row.period, ())
        ]
        seat, unit = {}, {}
        taken: Counter[tuple[str, str]] = Counter()
        for row in sorted((row for row in rows if row.kind == "machine"), key=lambda row: p.cells.index(row.cell)):
            unit[row.period, row.location] = taken[row.period, row.name], row.cell
            seat[row.period, row.name, *unit[row.period, row.location]] = 1
            taken[row.period, row.name] += 1
        return (
            (self.seat, seat),
            (self.home, {(row.period, row.name, row.cell): 1 for row in rows if row.kind == "part"}),
            (self.heads, totals(((row.period, row.name, row.cell), row.count) for row in rows if row.kind == "worker")),
            (
                self.does,
                {(r.period, r.part, r.machine, r.worker, *unit.get((r.period, r.location), ())): 1 for r in plan.work},
            ),
        )
