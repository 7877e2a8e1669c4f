"""What is short, and for want of what."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from vcms_api.data.descriptions import named
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.plan import Plan, Supply
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Order, Routing
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.summary.usage import Loads

_NOISE = 1e-9
"""Fewer pieces than this are a solver's rounding, and no shortage."""
_DEAR = "a way to make it for less than its shortage_cost"
_DEAR_IN_TIME = "a way to make it in time for less than its delay_cost"
_RULED = {"pin": "pinned to", "forbid": "forbidden in"}
Steps = Sequence[Sequence[Routing]]
"""Operations in order, each with its alternatives."""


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


def list_shortages(
    shop: Shop, plan: Plan, get_problem: Callable[[], Problem], titles: Mapping[str, str]
) -> list[Shortage]:
    """Gives the plan's shortages. It asks for the problem only if there is one to explain."""
    short = [row for row in plan.supply if row.short > _NOISE]
    if not short or "shortage" not in plan.terms:
        return [Shortage(row.period, row.part, row.route, row.short, (), {}, row.operation) for row in short]
    obstacles = Obstacles(shop, get_problem(), plan, titles)
    return [obstacles.shortage(row) for row in short]


class Obstacles:
    """Says what stands in the way of one more piece in a period."""

    def __init__(self, shop: Shop, problem: Problem, plan: Plan, titles: Mapping[str, str]) -> None:
        self._titles = titles
        self._shop, self._spare = shop, _SpareHours(shop, problem, plan)
        self._is_priced = "shortage" in plan.terms

    def shortage(self, row: Supply) -> Shortage:
        """Explains the pieces that are short in a row of the supply."""
        routes = self._routes(row.part, row.route, row.operation)
        wants, machines = self._find(row.part, routes, row.period, min(1.0, row.short))
        return Shortage(row.period, row.part, row.route, row.short, wants or (_DEAR,), machines, row.operation)

    def wants(self, order: Order, period: str, *, is_short: bool) -> tuple[str, ...]:
        """Explains why an order is short, or else late, in its period."""
        if not self._is_priced:
            return ()
        routes = self._routes(order.part, order.route, order.operation)
        wants, _ = self._find(order.part, routes, period, min(1.0, order.quantity))
        return wants or (_DEAR if is_short else _DEAR_IN_TIME,)

    def _routes(self, part: str, route: str | None, first_step: str | None) -> list[Steps]:
        """Gives the steps that are still to do, on each route that is open to these pieces."""
        if first_step:
            return [self._shop.steps_left(Order("", part, route, 1, operation=first_step))[1]]
        return [steps for name, steps in self._shop.operations(part).items() if route in (None, name)]

    def _find(
        self, part: str, routes: Sequence[Steps], period: str, piece: float
    ) -> tuple[tuple[str, ...], Mapping[str, str]]:
        """Looks for the cause in all hours, then in the rules, then in regular hours. What remains is the price."""

        def fewest_obstacles(*, overtime: bool) -> list[dict[str, str]]:
            return min((self._spare.wants(steps, period, piece, overtime=overtime) for steps in routes), key=len)

        obstacles = fewest_obstacles(overtime=True)
        rules = _rules(self._shop, part, period, self._titles)
        if not obstacles and not rules:
            obstacles = fewest_obstacles(overtime=False)
        wants = tuple(dict.fromkeys(" or ".join(dict.fromkeys(lacks.values())) for lacks in obstacles))
        return wants or rules, FrozenDict(pair for lacks in obstacles for pair in lacks.items())


def _rules(shop: Shop, part: str, period: str, titles: Mapping[str, str]) -> tuple[str, ...]:
    rules = [rule for rule in shop.rules if (rule.kind, rule.name) == ("part", part) and rule.period in (None, period)]
    return tuple(
        f"a way to make it while it is {_RULED[rule.rule]} cell {titles.get(rule.other, rule.other)}" for rule in rules
    )


class _SpareHours:
    """The hours that a plan leaves free."""

    def __init__(self, shop: Shop, problem: Problem, plan: Plan) -> None:
        self._shop, self._problem, self._loads = shop, problem, Loads(shop, plan)

    def wants(self, steps: Steps, period: str, piece: float, *, overtime: bool) -> list[dict[str, str]]:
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
        name = named(self._shop, "machine", row.machine)
        if not free or not self._shop.timeline.hours("machine", row.machine, period).regular:
            return f"{name}, which is not available"
        if max(free) < self._problem.load_of_operation(row, piece, period):
            return f"{hours} on {name}"
        labour = self._problem.labour_of_operation(row, piece, period)
        if not (self._shop.workers or self._shop.skills) or not labour:
            return ""
        crew = self._loads.crew(period, row.machine)
        if not crew:
            return f"someone skilled on {name}"
        if sum(self._free(period, "worker", crew, overtime)) < labour:
            return f"{hours} of the people who run {name}"
        return ""

    def _free(self, period: str, kind: str, names: Sequence[str], overtime: bool) -> list[float]:
        loads = self._loads.of(period, kind, names)
        return [max(0.0, (load.limit if overtime else load.regular) - load.hours) for load in loads]
