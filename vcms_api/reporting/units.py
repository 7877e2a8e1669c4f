"""Gives each unit of a machine, and each head of a worker, a number that it keeps through a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, groupby
from typing import Any, NamedTuple

from vcms_api.data.descriptions import named
from vcms_api.data.ordering import NaturalKey, natural_key
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units

_SHORTEST_RANGE = 4
"""So many numbers in a row are written as a range."""
Seating = dict[int, str]
"""The cell of each unit or head of one name, by its number."""


class Move(NamedTuple):
    """Units or heads of one name that go from one cell to another at the start of a period."""

    period: str
    kind: str
    name: str
    numbers: tuple[int, ...]
    leaves: str
    joins: str


def _by_name(cell: str) -> tuple[NaturalKey, str]:
    return natural_key(cell), cell


def seated_in_order(counts: Mapping[str, int]) -> Seating:
    """Numbers the units in these cells from 1, in the order of the cells' names."""
    cells = sorted(counts, key=_by_name)
    return dict(enumerate((cell for cell in cells for _ in range(counts[cell])), 1))


class Numbering:
    """Where each numbered unit and head is today, and in each period of a plan. The period None is today."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        counts: dict[str | None, dict[tuple[str, str], Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        for today in shop.cells:
            counts[None][today.kind, today.name][today.cell] += units(today)
        for row in plan.cells:
            if row.kind != "part":
                counts[row.period][row.kind, row.name][row.cell] += round(row.count)
        self._seatings: dict[tuple[str | None, str, str], Seating] = {
            (None, *who): seated_in_order(cells) for who, cells in counts[None].items()
        }
        self.moves: list[Move] = []
        homes = {who: self.seating(None, *who) for who in counts[None]}
        for previous, period in zip((None, *shop.period_names), shop.period_names, strict=False):
            for who, wanted in counts[period].items():
                before = self.seating(previous, *who)
                home = homes.setdefault(who, seated_in_order(wanted))
                now = self._seatings[period, *who] = _reseated(before, wanted, home)
                self.moves += _moves(period, *who, before, now)

    def seating(self, period: str | None, kind: str, name: str) -> Seating:
        """Gives the cell of each unit or head that is in one."""
        return self._seatings.get((period, kind, name), {})

    def in_cell(self, period: str | None, kind: str, name: str, cell: str) -> tuple[int, ...]:
        """Gives the numbers of those that are in this cell."""
        return tuple(sorted(number for number, own in self.seating(period, kind, name).items() if own == cell))


def _reseated(before: Seating, wanted: Counter[str], home: Seating) -> Seating:
    """As many as can stay where they are, those at home first. The others move, and then any absent ones return."""
    room = Counter(wanted)
    now: Seating = {}

    def seat(number: int, cells: Iterable[str | None]) -> None:
        cell = next((cell for cell in cells if cell is not None and room[cell] > 0), None)
        if cell is not None and number not in now:
            now[number] = cell
            room[cell] -= 1

    for number in sorted(before, key=lambda number: (before[number] != home.get(number), number)):
        seat(number, [before[number]])
    for present in (before, home):
        for number in sorted(present):
            seat(number, [home.get(number)])
        for number in sorted(present):
            seat(number, wanted)
    new_numbers = count(1)
    while +room:
        seat(next(new_numbers), wanted)
    return now


def _moves(period: str, kind: str, name: str, before: Seating, now: Seating) -> Iterator[Move]:
    ways: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number in sorted(before):
        if now.get(number, before[number]) != before[number]:
            ways[before[number], now[number]].append(number)
    for (leaves, joins), numbers in ways.items():
        yield Move(period, kind, name, tuple(numbers), leaves, joins)


def renumbered_tables(shop: Shop, plan: Plan, period: str) -> dict[str, list[Any]]:
    """Gives closures, bookings and places with the numbers of their units once this period's cells are today's."""
    numbering = Numbering(shop, plan)

    @cache
    def renumbered(kind: str | None, name: str | None, unit: int | None) -> int | None:
        if not (kind and name and unit):
            return unit
        seating = numbering.seating(period, kind, name)
        in_cells = sorted(seating, key=lambda number: (_by_name(seating[number]), number))
        in_no_cell = [number for number in range(1, unit + 1) if number not in seating]
        return [*in_cells, *in_no_cell].index(unit) + 1

    return {
        "closures": [row._replace(unit=renumbered(row.kind, row.name, row.unit)) for row in shop.closures],
        "floor_places": [row._replace(unit=renumbered("machine", row.machine, row.unit)) for row in shop.floor_places],
        "booked_operations": [
            row._replace(unit=renumbered("machine", row.machine, row.unit or 1)) for row in shop.booked_operations
        ],
        "booked_duties": [
            row._replace(head=renumbered("worker", row.worker, row.head or 1)) for row in shop.booked_duties
        ],
    }


def unit_numbers(shop: Shop, kind: str, name: str, numbers: Sequence[int]) -> str:
    """Gives such as "#3, #4" or "#1 to #8", and nothing for a machine or worker of which there is only one."""
    row_of = shop.machine if kind == "machine" else shop.worker
    is_alone = tuple(numbers) == (1,) and all(units(row_of(name, period)) <= 1 for period in shop.period_names)
    return "" if is_alone else ", ".join(_runs(numbers))


def _runs(numbers: Sequence[int]) -> Iterator[str]:
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [f"#{number}" for _, number in pairs]
        yield from run if len(run) < _SHORTEST_RANGE else [f"{run[0]} to {run[-1]}"]


def machine_list(shop: Shop, numbers: Mapping[str, Sequence[int]]) -> str:
    """Lists machines with their units and descriptions, such as "Saw, LT10 #3, #4 (CNC lathe)"."""
    return ", ".join(
        named(shop, "machine", name, unit_numbers(shop, "machine", name, own)) for name, own in numbers.items()
    )
