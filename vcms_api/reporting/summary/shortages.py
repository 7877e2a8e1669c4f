"""What is short, and for want of what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Routing
from vcms_api.reporting.summary.usage import Loads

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


def list_shortages(shop: Shop, plan: Plan) -> Iterator[Shortage]:
    spare = _Spare(shop, plan)
    for row in plan.supply:
        if row.short > 1e-9 and "shortage" not in plan.terms:
            yield Shortage(row.period, row.part, row.route, row.short, (), {})
        elif row.short > 1e-9:
            routes = [ops for name, ops in shop.operations(row.part).items() if row.route in (None, name)]
            piece = min(1.0, row.short)
            steps = min((spare.wants(steps, row.period, piece, overtime=True) for steps in routes), key=len)
            ruled = () if steps else _rules(shop, row.part, row.period)
            if not (steps or ruled):
                steps = min((spare.wants(steps, row.period, piece, overtime=False) for steps in routes), key=len)
            wants = tuple(dict.fromkeys(" or ".join(dict.fromkeys(lacks.values())) for lacks in steps))
            machines = FrozenDict(pair for lacks in steps for pair in lacks.items())
            yield Shortage(row.period, row.part, row.route, row.short, wants or ruled or (_DEAR,), machines)


def _rules(shop: Shop, part: str, period: str) -> tuple[str, ...]:
    rules = [r for r in shop.rules if r.kind == "part" and r.name == part and r.period in (None, period)]
    return tuple(f"a way to make it while it is {_RULED[rule.rule]} cell {rule.other}" for rule in rules)


class _Spare:
    """The hours that a plan leaves free."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop, self._loads = shop, Loads(shop, plan)

    def wants(
        self, steps: Sequence[Sequence[Routing]], period: str, piece: float, *, overtime: bool
    ) -> list[dict[str, str]]:
        """For the operations of a route that no alternative has room for: what each alternative lacks."""
        lacks = ({row.machine: self._lack(row, period, piece, overtime) for row in rows} for rows in steps)
        return [own for own in lacks if all(own.values())]

    def _lack(self, row: Routing, period: str, piece: float, overtime: bool) -> str:
        machine = self._shop.machine(row.machine, period)
        if machine.kind == "outside":
            return ""
        hours = "hours" if overtime else "regular hours"
        setup, time = row.setup or 0.0, row.time or 0.0
        slow = 1 + (machine.mttr or 0) / machine.mtbf if machine.mtbf else 1
        free = self._free(period, "machine", [row.machine], overtime)
        if not free or machine.hours == 0:
            return f"{row.machine}, which is not available"
        if max(free) < (setup + piece * time) * slow:
            return f"{hours} on {row.machine}"
        labour = setup + piece * (time if row.labour_time is None else row.labour_time)
        if not (self._shop.workers or self._shop.skills) or not labour:
            return ""
        if not (crew := self._loads.crew(period, row.machine)):
            return f"someone skilled on {row.machine}"
        if sum(self._free(period, "worker", crew, overtime)) < labour:
            return f"{hours} of the people who run {row.machine}"
        return ""

    def _free(self, period: str, kind: str, names: Sequence[str], overtime: bool) -> list[float]:
        loads = self._loads.of(period, kind, names)
        return [max(0.0, (load.limit if overtime else load.regular) - load.hours) for load in loads]
