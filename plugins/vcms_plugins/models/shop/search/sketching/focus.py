"""Narrows the kicks to the cells that a crossing or a mutation has changed. The others were improved long before."""

from vcms_plugins.models.shop.search.sketching.booking import home_of, nothing
from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.lanes import least
from vcms_plugins.numerics.kernels.pile import clear, push

_LEAST_SHIFT = 0.15
"""A cell is in focus if its lots have changed by this share of what those of the most changed cell have."""


@kernel
def _changed_cells(sketch: Sketch) -> int:
    shifted = nothing(sketch)
    for lot in range(len(sketch.paths.route)):
        home, before = home_of(sketch, lot), sketch.focus.earlier_homes[lot]
        if home != before:
            shifted += (sketch.only[home] + sketch.only[before]) * sketch.lots.stake[lot]
    return int(shifted > -_LEAST_SHIFT * least(0.0 - shifted))


@kernel
def _focus_on(sketch: Sketch, cells: int) -> None:
    clear(sketch.focus.lots)
    sketch.focus.cells = cells
    for lot in range(len(sketch.paths.route)):
        if cells >> home_of(sketch, lot) & 1:
            push(sketch.focus.lots, lot)


@kernel
def focus_on_all(sketch: Sketch) -> None:
    """Lets every cell and lot be kicked."""
    _focus_on(sketch, sketch.seats.all_cells)


@kernel
def focus_on_changes(sketch: Sketch) -> float:
    """Chooses the cells and lots to be kicked, and gives their share of all lots. Without a change, all are."""
    _focus_on(sketch, _changed_cells(sketch) if sketch.focus.has_earlier_homes else 0)
    if not sketch.focus.lots.size:
        focus_on_all(sketch)
    return float(sketch.focus.lots.size / len(sketch.paths.route))
