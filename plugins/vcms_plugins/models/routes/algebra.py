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
    """These are the variables and the rules of `routes`."""

    holds = "every plan"

    def __init__(self, problem: RoutesProblem) -> None:
        super().__init__()
        self.problem = problem
        self.hours = {
            (part, route, at, machine): problem.demand[problem.period, part] * times.time
            for part in problem.parts
            for route, steps in problem.routes[part].items()
            for at, step in enumerate(steps)
            for machine, times in step.machines.items()
        }
        self.takes = self.flags("takes", dict.fromkeys(job[:2] for job in self.hours))
        self.runs = self.flags(
            "runs",
            (
                (*job, cell, unit)
                for job, rank in self._ranks().items()
                for cell in problem.cells
                for unit in range(rank)
            ),
        )
        self.used = self.flags("used", dict.fromkeys(key[3:] for key in self.runs))
        self.in_cell = totals(((part, at, cell), x) for (part, _, at, _, cell, _), x in self.runs.items())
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
                    ranks |= {
                        (part, route, at, machine): earlier[machine] + visits[machine] for machine in step.machines
                    }
                most |= visits
            earlier += most
        return ranks

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        return self.cells, self.locations, self.no_idle_machine, self.demand, self.machine_hours, self.symmetry

    def cells(self) -> Rows:
        """Each cell has at least `min_cell_size` machines."""
        problem = self.problem
        sizes = totals((cell, x) for (_, cell, _), x in self.used.items())
        for cell in problem.cells:
            yield words.setting(problem, "min_cell_size"), sizes[cell] >= problem.min_size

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
        problem = self.problem
        visits = Counter[Any]()
        nth = {}
        for part, route, at, machine in self.hours:
            visits[part, route, machine] += 1
            nth[part, route, at, machine] = visits[part, route, machine]
        by_visit = totals(
            ((part, nth[part, route, at, machine], machine, cell, number), x)
            for (part, route, at, machine, cell, number), x in self.runs.items()
        )
        for (_, _, machine, cell, number), total in by_visit.items():
            yield total <= self.used[machine, cell, number]
        loads = totals(
            ((machine, cell, number), self.hours[part, route, at, machine] * x)
            for (part, route, at, machine, cell, number), x in self.runs.items()
        )
        for (machine, cell, number), load in loads.items():
            hours = problem.machine(problem.period, machine)["hours"]
            if hours < math.inf:
                limit = words.column(problem, "hours", "machine", problem.period, machine)
                yield limit, load <= hours * self.used[machine, cell, number]

    def symmetry(self) -> Rows:
        """Cells are numbered by their first part, and units by their first operation."""
        problem = self.problem
        yield from self.in_order([[self.in_cell[part, 0, cell] for cell in problem.cells] for part in problem.parts])
        before: dict[Any, list[Any]] = defaultdict(list)
        for (_, _, _, machine, cell, unit), runs in self.runs.items():
            if unit:
                yield runs <= sum(before[machine, cell, unit - 1][:-1])
            before[machine, cell, unit].append(runs)
        for (machine, cell, unit), used in self.used.items():
            if unit:
                yield used <= self.used[machine, cell, unit - 1]

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each linear objective, by name, that builds its expression."""
        return {"cost": self.cost, "imbalance": self.imbalance}

    def imbalance(self) -> Expression:
        """The imbalance adds up how far each cell's hours are from the mean."""
        loads = totals(
            (cell, self.hours[part, route, at, machine] * x)
            for (part, route, at, machine, cell, _), x in self.runs.items()
        )
        return self.spread("above_mean", [loads[cell] for cell in self.problem.cells])

    def cost(self) -> Expression:
        """The cost is that of travel between cells, machines placed, hours run, and routes set up."""
        problem = self.problem
        travel = self._travel()
        overhead = sum(
            problem.machine(problem.period, machine)["overhead"] * x for (machine, _, _), x in self.used.items()
        )
        running = sum(
            problem.machine(problem.period, machine)["hourly_cost"] * self.hours[part, route, at, machine] * x
            for (part, route, at, machine, _, _), x in self.runs.items()
        )
        setups = sum(problem.setup_cost(part, route) * x for (part, route), x in self.takes.items())
        return travel + overhead + running + setups

    def _travel(self) -> Expression:
        """A step that crosses is a flow of 1 from the location of its first operation to that of its second."""
        problem = self.problem
        prices = {
            part: problem.part(problem.period, part)["travel_cost"] * problem.demand[problem.period, part]
            for part in problem.parts
        }
        longest = {part: max(map(len, problem.routes[part].values())) for part in problem.parts if prices[part]}
        if len(problem.cells) == 1 or max(longest.values(), default=1) == 1:
            return 0
        self.stands = self.flags("stands", ((*unit, place) for unit in self.used for place in problem.locations))
        slots = [(part, at) for part, steps in longest.items() if steps > 1 for at in range(steps)]
        there = self.amounts(
            "there", {(part, at, place): 1 for part, at in slots for place in problem.locations}, step=1
        )
        rows = list(self._at_locations(slots, there))
        costs = []
        on_route = totals(((part, route, at, cell), x) for (part, route, at, _, cell, _), x in self.runs.items())
        for part, at in slots:
            if at == 0:
                continue
            crosses = self._crosses(part, at, on_route)
            flow = self.amounts("crosses", {(part, at, *leg): 1 for leg in permutations(problem.locations, 2)}, step=1)
            leaving = totals((origin, x) for (_, _, origin, _), x in flow.items())
            arriving = totals((destination, x) for (_, _, _, destination), x in flow.items())
            rows.append(sum(flow.values()) == crosses)
            rows += [x <= there[part, at - 1, place] for place, x in leaving.items()]
            rows += [x <= there[part, at, place] for place, x in arriving.items()]
            for (_, _, origin, destination), x in flow.items():
                costs.append(prices[part] * (problem.floor.distance(origin, destination) or 0) * x)
        self.require("travel", rows)
        return sum(costs)

    def _at_locations(self, slots: list[tuple[str, int]], there: Mapping[Any, Expression]) -> Rows:
        """Each unit has a location to itself, and each operation is at the location of its unit."""
        locations = self.problem.locations
        for unit, used in self.used.items():
            yield sum(self.stands[*unit, place] for place in locations) == used
        for place in locations:
            yield f"locations {len(locations)}", sum(self.stands[*unit, place] for unit in self.used) <= 1
        for part, at in slots:
            yield sum(there[part, at, place] for place in locations) == 1
        on_unit = totals(((part, at, *unit), x) for (part, _, at, *unit), x in self.runs.items() if (part, at) in slots)
        for key, runs in on_unit.items():
            slot, runs_on = key[:2], key[2:]
            for place in locations:
                yield there[*slot, place] >= runs + self.stands[*runs_on, place] - 1

    def _crosses(self, part: str, at: int, on_route: Mapping[Any, Expression]) -> Expression:
        """Gives 1 if this operation of a part is in another cell than the one before, and otherwise 0."""
        by_route = []
        for route, steps in self.problem.routes[part].items():
            if at < len(steps):
                stays = sum(
                    self.both("stays", on_route[part, route, at - 1, cell], on_route[part, route, at, cell])
                    for cell in self.problem.cells
                )
                by_route.append(self.takes[part, route] - stays)
        return sum(by_route)

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        problem, period = self.problem, self.problem.period
        location = {key[:3]: key[3] for key, x in self.stands.items() if x.value}
        location = location or dict(
            zip((unit for unit, x in self.used.items() if x.value), problem.locations, strict=False)
        )
        work = (
            Work(
                period=period,
                part=part,
                lot=1,
                route=route,
                operation=problem.routes[part][route][at].operation,
                machine=machine,
                location=location[machine, cell, number],
                cell=cell,
                quantity=problem.demand[period, part],
            )
            for (part, route, at, machine, cell, number), x in self.runs.items()
            if x.value
        )
        return Plan(
            tuple(
                Member(period, cell, "machine", machine, count=1, location=place)
                for (machine, cell, _), place in location.items()
            ),
            tuple(work),
        )

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        problem = self.problem
        lots = {lot.part: lot for lot in lots_of(plan.work)}
        ordered = [lots[part] for part in problem.parts if part in lots]
        names = renaming((lot.rows[0].cell for lot in ordered), problem.cells)
        units: dict[Any, list[str | None]] = defaultdict(list)
        runs = {}
        stands = {}
        for lot in ordered:
            for at, row in enumerate(lot.rows):
                key = row.machine, names.get(row.cell)
                own = units[key]
                if row.location not in own:
                    own.append(row.location)
                unit = (*key, own.index(row.location))
                runs[lot.part, lot.route, at, *unit] = stands[*unit, row.location] = 1
        return (self.runs, runs), (self.stands, stands)
