"""Puts the machines of `production` into cells. Cells matter only through their size and their balance."""

import numpy as np

from vcms_api import Plan
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.numerics.heuristics.judging import Figures, Genes


def cells_in(problem: ProductionProblem, plan: Plan) -> Genes:
    """Gives the number of each machine's cell in a plan, by period and machine."""
    cell_of = {(row.period, row.name): row.cell for row in plan.cells if row.kind == "machine"}
    label = {cell: at % len(problem.cells) for at, cell in enumerate(dict.fromkeys(cell_of.values()))}
    return np.array([[label.get(cell_of.get((t, m), ""), 0) for m in problem.machines] for t in problem.periods])


def fit_sizes(cell_of: Genes, cells: int, most: float) -> None:
    """Moves machines from the largest cell to the smallest, while one is too full or one is empty."""
    while True:
        sizes = np.bincount(cell_of, minlength=cells)
        if sizes.max() - sizes.min() < 2 or (sizes.max() <= most and sizes.min()):
            return
        cell_of[(cell_of == sizes.argmax()).argmax()] = sizes.argmin()


def level(hours: Figures, cells: int, most: float) -> Genes:
    """Gives each machine one of so many cells, of at most `most` machines, so that their hours are about even.

    The busiest machine goes first, each to the least loaded cell with room. Then swaps even the cells out.
    """
    cell_of = np.zeros(len(hours), np.int64)
    loads = np.zeros(cells)
    sizes = np.zeros(cells)
    for machine in np.argsort(-hours, kind="stable"):
        cell = cell_of[machine] = np.lexsort((sizes, loads, sizes >= most))[0]
        loads[cell] += hours[machine]
        sizes[cell] += 1
    while True:
        shifted = hours[:, None] - hours
        own = loads[cell_of]
        gains = shifted * (own[:, None] - own - shifted)
        if gains.max() <= 1e-9 * (1 + loads.max() ** 2):
            return cell_of
        pair = np.array(np.unravel_index(gains.argmax(), gains.shape))
        cell_of[pair] = cell_of[pair[::-1]]
        loads[:] = np.bincount(cell_of, hours, cells)
