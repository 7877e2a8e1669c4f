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
    """Parts of which no lot leaves its cell, other than for shared and outside operations."""


def measure_flow(shop: Shop, plan: Plan, problem: Problem) -> Flow:
    """Counts the plan's moves, and those of them that stay inside a cell."""
    lots: dict[tuple[str, str, int | str], list[Work]] = defaultdict(list)
    for row in plan.work:
        if row.cell is not None:
            lots[row.period, row.part, row.lot].append(row)
    chance = _chance_of_sharing_a_cell(plan)
    moves = inside = at_random = 0.0
    crossing_parts = set()
    for (period, part, _), rows in lots.items():
        rows.sort(key=lambda row: natural_key(row.operation))
        trips = rows[0].quantity / problem.pieces_a_trip(shop, part, rows[0].route, period)
        for before, after in pairwise(rows):
            stays = before.cell == after.cell
            moves += trips
            if stays and before.machine == after.machine:
                at_random += trips
            else:
                at_random += trips * chance.get(period, 0)
            if stays:
                inside += trips
            else:
                crossing_parts.add(part)
    made = len({row.part for row in plan.work})
    share, random_share = (inside / moves, at_random / moves) if moves else (None, None)
    return Flow(moves, share, random_share, made, made - len(crossing_parts))


def _chance_of_sharing_a_cell(plan: Plan) -> dict[str, float]:
    sizes: dict[str, Counter[str]] = defaultdict(Counter)
    for row in plan.cells:
        if row.kind == "machine":
            sizes[row.period][row.cell] += round(row.count)
    return {
        period: sum(size * (size - 1) for size in cells.values()) / max(1, cells.total() * (cells.total() - 1))
        for period, cells in sizes.items()
    }
