"""What is short, and for want of what."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan, Supply
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Routing
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.summary.usage import Loads

_NOISE = 1e-9
"""Fewer pieces than this are a solver's rounding, and no shortage."""
_DEAR = "a way to make it for less than its shortage_cost"
_RULED = {"pin": "pinned to", "forbid": "forbidden in"}


@dataclass(frozen=True)
class Shortage:
    """Demand that is not met."""

    period: str
    part: str
    route: str | None
    quantity: float
    wants: tuple[str, ...]
    """What stands in the way of one more piece in that period, such as "hours on Mill". Empty in a model
    that puts no price on a shortage, where the goal decides how much is short."""
    machines: Mapping[str, str]
    """The machines that `wants` speaks of, each with what it lacks."""
    operation: str | None = None
    """For pieces in progress, the first step still to do."""


def list_shortages(shop: Shop, plan: Plan, get_problem: Callable[[], Problem]) -> list[Shortage]:
    """Gives the plan's shortages. It asks for the problem only if there is one to explain."""
    short = [row for row in plan.supply if row.short > _NOISE]
    if not short or "shortage" not in plan.terms:
        return [Shortage(row.period, row.part, row.route, row.short, (), {}, row.operation) for row in short]
    spare = _SpareHours(shop, get_problem(), plan)
    return [_explained(shop, spare, row) for row in short]


def _explained(shop: Shop, spare: "_SpareHours", row: Supply) -> Shortage:
    """Looks for the cause in all hours, then in the rules, then in regular hours. What remains is the price."""
    routes = _steps_to_do(shop, row)
    piece = min(1.0, row.short)

    def fewest_obstacles(*, overtime: bool) -> list[dict[str, str]]:
        return min((spare.wants(route, row.period, piece, overtime=overtime) for route in routes), key=len)

    obstacles = fewest_obstacles(overtime=True)
    rules = _rules(shop, row.part, row.period)
    if not obstacles and not rules:
        obstacles = fewest_obstacles(overtime=False)
    wants = tuple(dict.fromkeys(" or ".join(dict.fromkeys(lacks.values())) for lacks in obstacles))
    machines = FrozenDict(pair for lacks in obstacles for pair in lacks.items())
    return Shortage(row.period, row.part, row.route, row.short, wants or rules or (_DEAR,), machines, row.operation)


def _steps_to_do(shop: Shop, row: Supply) -> list[Sequence[Sequence[Routing]]]:
    """Gives the operations of each route that could make the row's pieces, without those that are done."""
    routes = shop.operations(row.part)
    if row.operation is None:
        return [operations for route, operations in routes.items() if row.route in (None, route)]
    first = natural_key(row.operation)
    return [[rows for rows in routes[row.route] if natural_key(rows[0].operation) >= first]]


def _rules(shop: Shop, part: str, period: str) -> tuple[str, ...]:
    rules = [rule for rule in shop.rules if (rule.kind, rule.name) == ("part", part) and rule.period in (None, period)]
    return tuple(f"a way to make it while it is {_RULED[rule.rule]} cell {rule.other}" for rule in rules)


class _SpareHours:
    """The hours that a plan leaves free."""

    def __init__(self, shop: Shop, problem: Problem, plan: Plan) -> None:
        self._shop, self._problem, self._loads = shop, problem, Loads(shop, plan)

    def wants(
        self, steps: Sequence[Sequence[Routing]], period: str, piece: float, *, overtime: bool
    ) -> list[dict[str, str]]:
        """Finds the operations of a route that no alternative has room for, and says what each alternative lacks."""
        lacks = ({row.machine: self._lack(row, period, piece, overtime) for row in rows} for rows in steps)
        return [own for own in lacks if all(own.values())]

    def _lack(self, row: Routing, period: str, piece: float, overtime: bool) -> str:
        """Says what this alternative lacks for one more piece, or nothing if it has room."""
        machine = self._shop.machine(row.machine, period)
        if machine.kind == "outside":
            return ""
        hours = "hours" if overtime else "regular hours"
        free = self._free(period, "machine", [row.machine], overtime)
        if not free or self._shop.timeline.hours("machine", row.machine, period).regular == 0:
            return f"{row.machine}, which is not available"
        if max(free) < self._problem.load_of_operation(row, piece, period):
            return f"{hours} on {row.machine}"
        labour = self._problem.labour_of_operation(row, piece, period)
        if not (self._shop.workers or self._shop.skills) or not labour:
            return ""
        crew = self._loads.crew(period, row.machine)
        if not crew:
            return f"someone skilled on {row.machine}"
        if sum(self._free(period, "worker", crew, overtime)) < labour:
            return f"{hours} of the people who run {row.machine}"
        return ""

    def _free(self, period: str, kind: str, names: Sequence[str], overtime: bool) -> list[float]:
        loads = self._loads.of(period, kind, names)
        return [max(0.0, (load.limit if overtime else load.regular) - load.hours) for load in loads]
