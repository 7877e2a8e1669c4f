"""How much of the work stays inside one cell."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan, Work
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Problem


@dataclass(frozen=True)
class Flow:
    """A move is a trip (quantity / batch) between consecutive operations on machines that are in cells."""

    moves: float
    share_inside: float | None
    """The share of the moves that stay inside a cell, or None where there are no moves."""
    random_share_inside: float | None
    """What the same work would get if its machine units were dealt at random into cells of the same sizes."""
    parts_made: int
    parts_in_one_cell: int
    """Parts that use exactly one cell in each period that makes them, apart from shared and outside operations."""
    all_moves: float = 0.0
    """The trips between all consecutive operations, those on shared and outside machines included."""
    share_in_departments: float | None = None
    """The share that would stay inside if each machine, with all of its units, were a department of its own."""


def measure_flow(shop: Shop, plan: Plan, problem: Problem) -> Flow:
    """Counts the plan's moves, and those of them that stay inside a cell."""
    lots: dict[tuple[str, str, int | str], list[Work]] = defaultdict(list)
    for row in plan.work:
        lots[row.period, row.part, row.lot].append(row)
    chance = _chance_of_sharing_a_cell(plan)
    all_moves = moves = inside = at_random = on_one_machine = 0.0
    for (period, part, _), rows in lots.items():
        rows.sort(key=lambda row: natural_key(row.operation))
        trips = rows[0].quantity / problem.pieces_a_trip(shop, part, rows[0].route, period)
        all_moves += trips * (len(rows) - 1)
        for before, after in pairwise(row for row in rows if row.cell is not None):
            stays = before.cell == after.cell
            moves += trips
            if stays and before.machine == after.machine:
                at_random += trips
            else:
                at_random += trips * chance.get(period, 0)
            if stays:
                inside += trips
            if before.machine == after.machine:
                on_one_machine += trips
    made = len({row.part for row in plan.work})
    share, random_share = (inside / moves, at_random / moves) if moves else (None, None)
    in_departments = on_one_machine / moves if moves else None
    return Flow(moves, share, random_share, made, _count_parts_in_one_cell(plan), all_moves, in_departments)


def _count_parts_in_one_cell(plan: Plan) -> int:
    cells: dict[tuple[str, str], set[str]] = defaultdict(set)
    for row in plan.work:
        if row.cell is not None:
            cells[row.part, row.period].add(row.cell)
    in_any_cell = {part for part, _ in cells}
    in_several_cells = {part for (part, _), used in cells.items() if len(used) > 1}
    return len(in_any_cell - in_several_cells)


def _chance_of_sharing_a_cell(plan: Plan) -> dict[str, float]:
    sizes: dict[str, Counter[str]] = defaultdict(Counter)
    for row in plan.cells:
        if row.kind == "machine":
            sizes[row.period][row.cell] += round(row.count)
    return {
        period: sum(size * (size - 1) for size in cells.values()) / max(1, cells.total() * (cells.total() - 1))
        for period, cells in sizes.items()
    }
