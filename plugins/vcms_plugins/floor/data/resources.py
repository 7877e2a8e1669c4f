"""Numbers the units and heads, and gives each its calendar and its cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from vcms_api import Calendar, Plan, Shop, natural_key
from vcms_plugins.floor.data.records import Resource

_Places = dict[tuple[str, str], list[str]]
"""By name and period, the cell of each unit or head that has one."""


def read_resources(shop: Shop, plan: Plan | None, kind: str, names: Sequence[str]) -> tuple[Resource, ...]:
    """Gives the units of these machines, or the heads of these workers, in the plan's cells or else in today's."""
    places = _places(shop, plan, kind)
    return tuple(resource for name in names for resource in _numbered(shop, kind, name, places, plan is not None))


def _places(shop: Shop, plan: Plan | None, kind: str) -> _Places:
    if plan is None or plan.is_schedule:  # these keep their cells throughout
        members = plan.cells if plan and plan.cells else shop.cells
        rows = [(period, row.cell, row.kind, row.name, row.count) for row in members for period in shop.period_names]
    else:
        rows = [(row.period, row.cell, row.kind, row.name, row.count) for row in plan.cells]
    places: _Places = defaultdict(list)
    for period, cell, own_kind, name, count in sorted(rows, key=lambda row: natural_key(row[1])):
        if own_kind == kind:
            places[name, period] += [cell] * (1 if count is None else round(count))
    return dict(places)


def _numbered(shop: Shop, kind: str, name: str, places: _Places, is_planned: bool) -> Iterator[Resource]:
    periods = shop.period_names
    machine_kind = shop.machine(name).kind if kind == "machine" else None
    if machine_kind == "outside":
        yield Resource(name, 1, shop.timeline.calendar(kind, name), (None,) * len(periods))
        return
    cells = [[] if machine_kind == "shared" else places.get((name, period), []) for period in periods]
    counts = [
        _count(shop, kind, name, period, len(own), is_planned) for period, own in zip(periods, cells, strict=True)
    ]
    for number in range(1, max(counts) + 1):
        calendar = shop.timeline.calendar(kind, name, number)
        absences = [shop.timeline.span(period) for period, count in zip(periods, counts, strict=True) if count < number]
        if absences:
            calendar = Calendar(calendar.week, [*calendar.closed, *absences])
        if calendar.week:
            yield Resource(
                name, number, calendar, tuple(own[number - 1] if number <= len(own) else None for own in cells)
            )


def _count(shop: Shop, kind: str, name: str, period: str, placed: int, is_planned: bool) -> int:
    """A plan may have bought or hired more than the shop has."""
    row = shop.machine(name, period) if kind == "machine" else shop.worker(name, period)
    if row.hours == 0:
        return 0
    count = 1 if row.count is None else row.count
    return max(count, placed) if is_planned else count
