"""What is in each cell, and who changes cell."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Load, Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units


@dataclass(frozen=True)
class Cell:
    """One cell in one period."""

    period: str
    name: str
    machines: Mapping[str, int]
    workers: Mapping[str, int]
    parts: tuple[str, ...]
    """Its family, the part with the most pieces first."""
    hours: float
    """The load on its machines."""
    utilisation: float | None
    locations: Mapping[str, str]
    """The machine at each location, in models that place machines."""


@dataclass(frozen=True)
class Change:
    """Units or heads that are in another cell than in the period before, or than today."""

    period: str
    kind: str
    name: str
    count: int
    leaves: str
    joins: str


def utilisation(loads: Iterable[Load]) -> float | None:
    """Gives the hours over the regular hours, among the loads whose hours are limited."""
    limited = [load for load in loads if load.regular < math.inf]
    regular = sum(load.regular for load in limited)
    return sum(load.hours for load in limited) / regular if regular else None


def describe_cells(shop: Shop, plan: Plan) -> Iterator[Cell]:
    """Gives each cell that holds anything, period by period."""
    members: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    places: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for row in plan.cells:
        members[row.period, row.cell, row.kind][row.name] += round(row.count)
        if row.location is not None:
            places[row.period, row.cell][row.location] = row.name
    cell_loads = defaultdict(list)
    for load in plan.loads:
        if load.kind == "machine":
            cell_loads[load.period, load.cell].append(load)
    made: dict[tuple[str, str], float] = defaultdict(float)
    for supply in plan.supply:
        made[supply.period, supply.part] += supply.made
    names = sorted({row.cell for row in plan.cells}, key=lambda name: (natural_key(name), name))
    for period in shop.period_names:
        for name in names:
            machines, workers, parts = (+members[period, name, k] for k in ("machine", "worker", "part"))
            if machines or workers or parts:
                own = cell_loads[period, name]
                family = tuple(sorted(parts, key=lambda part: -made[period, part]))
                yield Cell(
                    period=period,
                    name=name,
                    machines=FrozenDict(machines),
                    workers=FrozenDict(workers),
                    parts=family,
                    hours=sum(load.hours for load in own),
                    utilisation=utilisation(own),
                    locations=FrozenDict(places[period, name]),
                )


def list_changes(shop: Shop, plan: Plan) -> Iterator[Change]:
    """Gives the changes of cell, period by period. The first period is compared with today."""
    places: dict[str | None, dict[tuple[str, str], Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for today in shop.cells:
        places[None][today.kind, today.name][today.cell] += units(today)
    for row in plan.cells:
        if row.kind != "part":
            places[row.period][row.kind, row.name][row.cell] += round(row.count)
    for previous, period in zip((None, *shop.period_names), shop.period_names, strict=False):
        for (kind, name), now in places[period].items():
            before = places[previous][kind, name]
            left, joined = before - now, now - before
            for leaves in left:
                for joins in joined:
                    count = min(left[leaves], joined[joins])
                    if count:
                        left[leaves] -= count
                        joined[joins] -= count
                        yield Change(period, kind, name, count, leaves, joins)
