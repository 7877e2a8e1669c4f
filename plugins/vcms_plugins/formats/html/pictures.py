"""The geometry of the page's pictures."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from vcms_api import Matrix, Place, Report

_WIDTH, _HEIGHT = 860, 1000
"""The matrix fits an A4 page at this size."""
_LARGEST, _LEGIBLE = 22, 8
"""The side of a field of the matrix: the largest, and the smallest beside which a name can be read."""


@dataclass(frozen=True)
class Block:
    """The machines and the parts of one cell."""

    cell: str | None
    columns: range
    rows: range


class MatrixPicture:
    """Fields shrink until the matrix fits a page. Names are left out once they could not be read."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.across = min(_LARGEST, _WIDTH / max(1, len(matrix.machines)))
        self.down = min(_LARGEST, _HEIGHT / max(1, len(matrix.parts)))
        self.names_parts, self.names_machines = self.down >= _LEGIBLE, self.across >= _LEGIBLE
        self.font = min([11.0, *(side - 1 for side in (self.across, self.down) if side >= _LEGIBLE)])
        self.left = 26 + (self._length(matrix.parts) if self.names_parts else 0)
        self.top = 22 + (self._length(matrix.machines) if self.names_machines else 0)
        self.width = self.left + self.across * len(matrix.machines) + 1
        self.height = self.top + self.down * len(matrix.parts) + 1
        columns, rows = _spans(matrix.machines), _spans(matrix.parts)
        self.blocks = [Block(cell, columns.get(cell, range(0)), rows.get(cell, range(0))) for cell in columns | rows]
        self.exceptions = [visit for visit in matrix.visits if matrix.is_exception(*visit)]

    def _length(self, places: Sequence[Place]) -> float:
        return 8 + 0.62 * self.font * min(28, max((len(place.name) for place in places), default=0))

    def visits(self, cell: str | None) -> str:
        """Gives one path for the visits to a cell's machines by its own parts."""
        matrix, inset = self.matrix, 0.14
        wide, high = self.across * (1 - 2 * inset), max(0.6, self.down * (1 - 2 * inset))
        own = (at for at in matrix.visits if matrix.machines[at[1]].cell == cell and not matrix.is_exception(*at))
        return "".join(
            f"M{(x + inset) * self.across:.1f} {(y + inset) * self.down:.1f}h{wide:.1f}v{high:.1f}h-{wide:.1f}z"
            for y, x in own
        )

    def crosses(self) -> str:
        """Gives one path for the visits to another cell than the part's."""
        arm = max(1.2, min(self.across, self.down) * 0.28)
        centres = (((x + 0.5) * self.across - arm, (y + 0.5) * self.down - arm) for y, x in self.exceptions)
        side = f"{2 * arm:.1f}"
        return "".join(f"M{x:.1f} {y:.1f}l{side} {side}m0 -{side}l-{side} {side}" for x, y in centres)


def _spans(places: Sequence[Place]) -> dict[str | None, range]:
    groups = ((cell, [at for at, _ in own]) for cell, own in groupby(enumerate(places), lambda each: each[1].cell))
    return {cell: range(own[0], own[-1] + 1) for cell, own in groups}


def matrices(report: Report) -> dict[str, MatrixPicture]:
    """Gives the picture of each period in which any part visits a machine."""
    by_period = {period: report.matrix(period) for period in report.shop.period_names}
    return {period: MatrixPicture(matrix) for period, matrix in by_period.items() if matrix.visits}


def trips_by_cell(report: Report) -> dict[tuple[str | None, str | None], float]:
    """Gives the trips from each cell to each, over all periods."""
    trips: dict[tuple[str | None, str | None], float] = defaultdict(float)
    for period in report.shop.period_names:
        for (a, b), number in report.flows(period, in_cells=True).items():
            trips[a.cell, b.cell] += number
    return dict(trips)
