"""Who works at which station, from which home, and who is trained."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from vcms_api import Labour, Training
from vcms_plugins.models.program import Expression, Program, Rows, totals
from vcms_plugins.models.shop.algebra.lots import Lots
from vcms_plugins.models.shop.algebra.seats import Seats
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.additions import WORKER_HOURS
from vcms_plugins.numerics.common_step import common_step


class People:
    def __init__(self, program: Program, problem: ShopProblem, seats: Seats, lots: Lots) -> None:
        self._problem, self._facts, self._seats = problem, problem.facts, seats
        facts, grouped = problem.facts, set(problem.facts.grouped)
        staffed = [(lot, v) for lot, v in lots.visits if facts.workers and facts.kinds[v.machine] != "outside"]
        self._need = totals(((lot.period, v.machine, v.cell), v.labour) for lot, v in staffed)
        most_need = totals(
            ((lot.period, v.machine, v.cell), v.times.setup + v.times.labour_time * v.pieces.ub) for lot, v in staffed
        )
        crews = defaultdict(list)
        for worker, machine in facts.skills:
            crews[machine].append(worker)
        most: dict[tuple[str, str, str | None, str, str | None], float] = {}
        figures = {figure for _, visit in staffed for figure in (visit.times.setup, visit.times.labour_time)}
        for (t, machine, cell), need in most_need.items():
            for worker in (worker for worker in crews[machine] if need and not facts.is_away(worker, t)):
                heads, hours, overtime = facts.capacity[t, ("worker", worker)]
                figures |= {hours, overtime} - {float("inf")}
                for home in problem.cells.names if ("worker", worker) in grouped else [None]:
                    most[t, worker, home, machine, cell] = min(need, heads * (hours + overtime))
        has_no_step = facts.divisible_parts or problem.additions.limits(WORKER_HOURS)
        self._labour = program.amounts("labour", most, step=0 if has_no_step else common_step(frozenset(figures)))
        self.worked = totals((key[:3], hours) for key, hours in self._labour.items())
        trainable = [pair for pair, level in facts.skills.items() if level == "trainable"]
        self._trained = program.flags(
            "trained", ((t, w, m) for t in facts.periods for w, m in trainable if not facts.is_away(w, t))
        )

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.home_cell, self.labour_need, self.skills

    def home_cell(self) -> Rows:
        """A worker works only from a home that holds a head."""
        for (t, worker, home, _, _), hours in self._labour.items():
            yield hours <= hours.ub * self._seats.units(t, "worker", worker, home)

    def labour_need(self) -> Rows:
        """The labour at each station is exactly what its work needs."""
        given = totals(((t, machine, cell), hours) for (t, _, _, machine, cell), hours in self._labour.items())
        for station, need in self._need.items():
            yield given[station] == need

    def skills(self) -> Rows:
        """A trainable worker runs a machine only once trained, which happens at most once."""
        for total in totals((key[1:], x) for key, x in self._trained.items()).values():
            yield total <= 1
        periods = self._facts.periods
        for (t, worker, _, machine, _), hours in self._labour.items():
            if self._facts.skills[worker, machine] == "trainable":
                so_far = periods[: periods.index(t) + 1]
                yield hours <= hours.ub * sum(self._trained.get((then, worker, machine), 0) for then in so_far)

    def cost(self) -> Expression:
        prices = self._problem.prices
        loans = sum(hours for (_, _, home, _, cell), hours in self._labour.items() if cell not in (None, home))
        return prices.loan * loans + sum(prices.training(w, m, t) * x for (t, w, m), x in self._trained.items())

    def rows(self) -> tuple[tuple[Labour, ...], tuple[Training, ...]]:
        return (
            tuple(Labour(*key, hours.value) for key, hours in self._labour.items() if hours.value > 1e-9),
            tuple(Training(*key) for key, x in self._trained.items() if x.value),
        )
