"""What the matrix and the flows of a period show."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from vcms_api.data.ordering import natural_key
from vcms_api.reporting.period_plan import PeriodPlan


class Place(NamedTuple):
    """A machine or a part, in a cell or in none."""

    name: str
    cell: str | None


@dataclass(frozen=True)
class Matrix:
    """Parts and machines, both in the order of their cells, so that the cells are blocks on the diagonal.

    A machine stands once for each cell that holds a unit. Those in no cell come last.
    """

    parts: tuple[Place, ...]
    machines: tuple[Place, ...]
    visits: Mapping[tuple[int, int], float]
    """The hours of each visit, by the index of the part and of the machine."""

    def is_exception(self, part: int, machine: int) -> bool:
        """Tells whether the visit is to another cell than the part's."""
        return self.machines[machine].cell not in (None, self.parts[part].cell)


def _machine_places(period_plan: PeriodPlan) -> list[Place]:
    rank = {cell: at for at, cell in enumerate(period_plan.cells)}
    placed = [Place(name, cell) for name, cells in period_plan.cells_of.items() for cell in cells]
    loose = dict.fromkeys(row.machine for lot in period_plan.all_lots() for row in lot if row.cell is None)
    in_cells = sorted(placed, key=lambda place: (rank[place.cell or ""], natural_key(place.name)))
    return in_cells + [Place(name, None) for name in sorted(loose, key=natural_key)]


def block_matrix(period_plan: PeriodPlan) -> Matrix:
    """Gives the matrix of one period."""
    machines = _machine_places(period_plan)
    column, rank = (
        {place: at for at, place in enumerate(machines)},
        {cell: at for at, cell in enumerate(period_plan.cells)},
    )
    visited: dict[str, dict[int, float]] = {
        part: defaultdict(float) for part in (*period_plan.families, *period_plan.lots)
    }
    for part, lots in period_plan.lots.items():
        for row in (row for lot in lots for row in lot if (row.machine, row.cell) in column):
            visited[part][column[Place(row.machine, row.cell)]] += period_plan.hours(row)
    order = sorted(
        visited,
        key=lambda part: (
            rank.get(period_plan.families.get(part, ""), len(rank)),
            sorted(visited[part]),
            natural_key(part),
        ),
    )
    visits = {(at, machine): hours for at, part in enumerate(order) for machine, hours in visited[part].items()}
    return Matrix(tuple(Place(part, period_plan.families.get(part)) for part in order), tuple(machines), visits)


def flows(period_plan: PeriodPlan, *, in_cells: bool) -> dict[tuple[Place, Place], float]:
    """Gives the trips from one machine to the next, the most first, perhaps only of the machines in cells."""
    found: dict[tuple[Place, Place], float] = defaultdict(float)
    for lot in period_plan.all_lots():
        path = [Place(row.machine, row.cell) for row in lot if row.cell is not None or not in_cells]
        for leg in pairwise(path):
            found[leg] += period_plan.trips(lot)
    return dict(sorted(found.items(), key=lambda item: -item[1]))
