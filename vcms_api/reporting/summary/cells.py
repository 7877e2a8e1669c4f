"""What is in each cell, and who changes cell."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Load, Plan
from vcms_api.data.shop import Shop
from vcms_api.reporting.naming.titles import todays_titles
from vcms_api.reporting.units import Numbering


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
    units: Mapping[str, tuple[int, ...]] = field(default_factory=FrozenDict)
    """The numbers of each machine's units that are here. A unit keeps its number when it changes cell."""


@dataclass(frozen=True)
class Change:
    """Units or heads that are in another cell than in the period before, or than today."""

    period: str
    kind: str
    name: str
    count: int
    leaves: str
    joins: str
    numbers: tuple[int, ...] = ()
    """Which units or heads they are."""
    leaves_title: str = ""
    """What the cell that they leave is called. In the first period, that is what it is called today."""
    joins_title: str = ""


def utilisation(loads: Iterable[Load]) -> float | None:
    """Gives the hours over the regular hours, among the loads whose hours are limited."""
    limited = [load for load in loads if load.regular < math.inf]
    regular = sum(load.regular for load in limited)
    return sum(load.hours for load in limited) / regular if regular else None


def describe_cells(shop: Shop, plan: Plan, numbering: Numbering) -> Iterator[Cell]:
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
                    units=FrozenDict(
                        (machine, numbering.in_cell(period, "machine", machine, name)) for machine in machines
                    ),
                )


def list_changes(numbering: Numbering, shop: Shop, titles: Mapping[str, str]) -> Iterator[Change]:
    """Gives the changes of cell, period by period. The first period is compared with today."""
    today = {cell: title for cell, title in todays_titles(shop).items() if not title.isdecimal()}
    titles_today = {**titles, **today}
    for move in numbering.moves:
        titles_before = titles_today if move.period == shop.period_names[0] else titles
        yield Change(
            period=move.period,
            kind=move.kind,
            name=move.name,
            count=len(move.numbers),
            leaves=move.leaves,
            joins=move.joins,
            numbers=move.numbers,
            leaves_title=titles_before.get(move.leaves, move.leaves),
            joins_title=titles.get(move.joins, move.joins),
        )
