"""`routes` as an integer program.

Operations go to units, and each unit belongs to a cell. Only the steps that cross from cell to cell depend on where the
units stand, so most of the search need not look at locations at all.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import permutations
from typing import Any

from vcms_api import Member, Plan, Work
from vcms_plugins.models.program import Expression, Program, Rows, Start, renaming, totals
from vcms_plugins.models.published import words
from vcms_plugins.models.routes.problem import RoutesProblem
from vcms_plugins.models.routing import lots_of


class Formulation(Program):
    holds = "every plan"

    def __init__(self, problem: RoutesProblem) -> None:
        super().__init__()
        self.problem = p = problem
        self.hours = {
            (part, route, at, m): p.demand[p.period, part] * times.time
            for part in p.parts
            for route, steps in p.routes[part].items()
            for at, step in enumerate(steps)
            for m, times in step.machines.items()
        }
        self.takes = self.flags("takes", dict.fromkeys(job[:2] for job in self.hours))
        self.runs = self.flags(
            "runs", ((*job, c, u) for job, rank in self._ranks().items() for c in p.cells for u in range(rank))
        )
        self.used = self.flags("used", dict.fromkeys(key[3:] for key in self.runs))
        self.in_cell = totals(((part, at, c), x) for (part, _, at, _, c, _), x in self.runs.items())
        self.stands: dict[Any, Any] = {}

    def _ranks(self) -> dict[tuple[str, str | None, int, str], int]:
        """A machine's units are numbered by their first operation, so the nth operation on it takes one of n."""
        ranks: dict[tuple[str, str | None, int, str], int] = {}
        earlier: Counter[str] = Counter()
        for part, routes in self.problem.routes.items():
            most: Counter[str] = Counter()
            for route, steps in routes.items():
                visits: Counter[str] = Counter()
                for at, step in enumerate(steps):
                    visits.update(step.machines.keys())
                    ranks |= {(part, route, at, m): earlier[m] + visits[m] for m in step.machines}
                most |= visits
            earlier += most
        return ranks

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.cells, self.locations, self.no_idle_machine, self.demand, self.machine_hours, self.symmetry

    def cells(self) -> Rows:
        """Each cell has at least `min_cell_size` machines."""
        p, sizes = self.problem, totals((c, x) for (_, c, _), x in self.used.items())
        for c in p.cells:
            yield words.setting(p, "min_cell_size"), sizes[c] >= p.min_size

    def locations(self) -> Rows:
        """There are no more machines than locations."""
        yield f"locations {len(self.problem.locations)}", sum(self.used.values()) <= len(self.problem.locations)

    def no_idle_machine(self) -> Rows:
        """Every placed machine does some operation."""
        for unit, total in totals((key[3:], x) for key, x in self.runs.items()).items():
            yield "that every machine does some operation", self.used[unit] <= total

    def demand(self) -> Rows:
        """Each part takes one route, and each operation of that route one unit."""
        for part, total in totals((part, x) for (part, _), x in self.takes.items()).items():
            yield total <= 1
            yield words.demand(self.problem, self.problem.period, part), total >= 1
        for operation, total in totals((key[:3], x) for key, x in self.runs.items()).items():
            yield total == self.takes[operation[:2]]

    def machine_hours(self) -> Rows:
        """The work is on a placed unit, and fits its hours."""
        p, visits, nth = self.problem, Counter[Any](), {}
        for job in self.hours:
            visits[job[0], job[1], job[3]] += 1
            nth[job] = visits[job[0], job[1], job[3]]
        for key, total in totals(((key[0], nth[key[:4]], *key[3:]), x) for key, x in self.runs.items()).items():
            yield total <= self.used[key[2:]]
        for unit, load in totals((key[3:], self.hours[key[:4]] * x) for key, x in self.runs.items()).items():
            if (hours := p.machine(p.period, unit[0])["hours"]) < math.inf:
                yield words.column(p, "hours", "machine", p.period, unit[0]), load <= hours * self.used[unit]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first part, and units by their first operation."""
        p = self.problem
        yield from self.in_order([[self.in_cell[part, 0, c] for c in p.cells] for part in p.parts])
        before: dict[Any, list[Any]] = defaultdict(list)
        for (_, _, _, m, c, u), runs in self.runs.items():
            if u:
                yield runs <= sum(before[m, c, u - 1][:-1])
            before[m, c, u].append(runs)
        for (m, c, u), used in self.used.items():
            if u:
                yield used <= self.used[m, c, u - 1]

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        return {"cost": self.cost, "imbalance": self.imbalance}

    def imbalance(self) -> Expression:
        loads = totals((key[4], self.hours[key[:4]] * x) for key, x in self.runs.items())
        return self.spread("above_mean", [loads[c] for c in self.problem.cells])

    def cost(self) -> Expression:
        p = self.problem
        return (
            self._travel()
            + sum(p.machine(p.period, m)["overhead"] * x for (m, _, _), x in self.used.items())
            + sum(p.machine(p.period, key[3])["hourly_cost"] * self.hours[key[:4]] * x for key, x in self.runs.items())
            + sum(p.setup_cost(*route) * x for route, x in self.takes.items())
        )

    def _travel(self) -> Expression:
        """A step that crosses is a flow of 1 from the location of its first operation to that of its second."""
        p = self.problem
        prices = {part: p.part(p.period, part)["travel_cost"] * p.demand[p.period, part] for part in p.parts}
        longest = {part: max(map(len, p.routes[part].values())) for part in p.parts if prices[part]}
        if len(p.cells) == 1 or max(longest.values(), default=1) == 1:
            return 0
        self.stands = self.flags("stands", ((*unit, place) for unit in self.used for place in p.locations))
        slots = [(part, at) for part, steps in longest.items() if steps > 1 for at in range(steps)]
        there: dict[Any, Any] = self.amounts(
            "there", {(*slot, place): 1 for slot in slots for place in p.locations}, step=1
        )
        on_unit = totals(((part, at, *unit), x) for (part, _, at, *unit), x in self.runs.items() if (part, at) in slots)
        rows = [sum(self.stands[*unit, place] for place in p.locations) == x for unit, x in self.used.items()]
        limit = f"locations {len(p.locations)}"
        rows += [(limit, sum(self.stands[*unit, place] for unit in self.used) <= 1) for place in p.locations]
        rows += [sum(there[*slot, place] for place in p.locations) == 1 for slot in slots]
        rows += [
            there[*key[:2], place] >= x + self.stands[*key[2:], place] - 1
            for key, x in on_unit.items()
            for place in p.locations
        ]
        total = []
        on_route = totals(((*key[:3], key[4]), x) for key, x in self.runs.items())
        for part, at in slots:
            if at:
                routes = [route for route, steps in p.routes[part].items() if at < len(steps)]
                crosses = sum(
                    self.takes[part, r]
                    - sum(self.both("stays", on_route[part, r, at - 1, c], on_route[part, r, at, c]) for c in p.cells)
                    for r in routes
                )
                flow = self.amounts("crosses", {(part, at, *leg): 1 for leg in permutations(p.locations, 2)}, step=1)
                rows.append(sum(flow.values()) == crosses)
                for end, slot in ((2, at - 1), (3, at)):
                    rows += [
                        x <= there[part, slot, place]
                        for place, x in totals((key[end], x) for key, x in flow.items()).items()
                    ]
                total += [prices[part] * (p.floor.distance(*key[2:]) or 0) * x for key, x in flow.items()]
        self.require("travel", rows)
        return sum(total)

    def to_plan(self) -> Plan:
        p, t = self.problem, self.problem.period
        location = {key[:3]: key[3] for key, x in self.stands.items() if x.value}
        location = location or dict(zip((unit for unit, x in self.used.items() if x.value), p.locations, strict=False))
        work = (
            Work(t, part, 1, r, p.routes[part][r][at].operation, m, location[m, c, u], None, c, p.demand[t, part])
            for (part, r, at, m, c, u), x in self.runs.items()
            if x.value
        )
        return Plan(tuple(Member(t, c, "machine", m, 1, place) for (m, c, _), place in location.items()), tuple(work))

    def start(self, plan: Plan) -> Start:
        p, lots = self.problem, {lot.part: lot for lot in lots_of(plan.work)}
        ordered = [lots[part] for part in p.parts if part in lots]
        names = renaming((lot.rows[0].cell for lot in ordered), p.cells)
        units: dict[Any, list[str | None]] = defaultdict(list)
        runs, stands = {}, {}
        for lot in ordered:
            for at, row in enumerate(lot.rows):
                own = units[key := (row.machine, names.get(row.cell))]
                if row.location not in own:
                    own.append(row.location)
                unit = (*key, own.index(row.location))
                runs[lot.part, lot.route, at, *unit] = stands[*unit, row.location] = 1
        return (self.runs, runs), (self.stands, stands)
