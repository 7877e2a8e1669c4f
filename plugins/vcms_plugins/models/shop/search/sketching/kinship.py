"""Which cells belong together: those of two sketches that are alike, and those of one sketch that are linked."""

from collections.abc import Collection

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

_LEAST_LINK = 1e-6
"""Any two cells are linked by this share of the strongest link, so that every cell can be drawn."""


def match_cells(overlap: Floats | Ints, fixed: Collection[int] = ()) -> Ints:
    """Pairs each row with a column, the largest overlaps first. A fixed cell is paired with itself."""
    partner = {cell: cell for cell in fixed}
    taken = set(fixed)
    for place in np.argsort(-overlap, axis=None, kind="stable").tolist():
        row, column = divmod(place, len(overlap))
        if row not in partner and column not in taken:
            partner[row] = column
            taken.add(column)
            if len(taken) == len(overlap):
                break
    return np.array([partner[row] for row in range(len(overlap))])


def draw_linked_cells(links: Floats, count: int, random: np.random.Generator) -> Flags:
    """Draws so many cells, each by its links to those drawn before. A cell's link to itself does not count."""
    links = links * (1 - np.eye(len(links)))
    links = links / (links.max() or 1.0) + _LEAST_LINK
    is_drawn, weights = np.zeros(len(links), dtype=np.bool_), np.zeros(len(links))
    for turn in range(min(count, len(links))):
        running = (weights * ~is_drawn if turn else links.sum(axis=0)).cumsum()
        cell = running.searchsorted(random.random() * running[-1], side="right")
        is_drawn[cell] = True
        weights += links[cell]
    return is_drawn
