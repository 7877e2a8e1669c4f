"""Finds the cell that gains most at given prices, by branch and bound over its rows.

The *rows* are the machines, or the parts if those are fewer. Given its rows, a cell takes each column that gains.
"""

from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel


class Pricing(Bundle):
    weights: Floats
    """By row and column: what the pair gains in one cell."""
    row_prices: Floats
    together: Ints
    apart: Ints
    """For each row, as bits: the rows that must, and must not, be in its cell."""
    hopes: Floats
    """By row and column: the most that the column can still gain from this row and the later ones."""
    row_hopes: Floats
    margins: Floats
    """By depth and column: the column's gain with the rows that are chosen."""
    paid: Floats
    chosen: Ints
    next_row: Ints
    depth: int
    best_gain: float
    best_rows: int


@kernel
def _bound(p: Pricing, depth: int, row: int) -> float:
    total = p.row_hopes[row] - p.paid[depth]
    for column in range(p.margins.shape[1]):
        total += max(0.0, p.margins[depth, column] + p.hopes[row, column])
    return float(total)


@kernel
def _choose(p: Pricing, depth: int, row: int) -> None:
    """A cell needs a column, even if none gains."""
    total, least_loss = 0.0, -1e300
    for column in range(p.margins.shape[1]):
        margin = p.margins[depth + 1, column] = p.margins[depth, column] + p.weights[row, column]
        total += max(0.0, margin)
        least_loss = max(least_loss, margin)
    chosen = p.chosen[depth + 1] = p.chosen[depth] | 1 << row
    p.paid[depth + 1], p.next_row[depth + 1] = p.paid[depth] + p.row_prices[row], row + 1
    gain = total + min(0.0, least_loss) - p.paid[depth + 1]
    if gain > p.best_gain:
        for other in range(row + 1):
            if chosen >> other & 1 and p.together[other] & ~chosen:
                return
        p.best_gain, p.best_rows = gain, chosen


@entry
def explore(p: Pricing, first: int, steps: int) -> bool:
    """Goes on among the cells whose first row is `first`; it begins where `depth` is 0. True once all are seen."""
    if p.depth == 0:
        _choose(p, 0, first)
        p.depth = 1
    for _ in range(steps):
        depth = p.depth
        row, chosen = p.next_row[depth], p.chosen[depth]
        has_left_partner = p.together[row - 1] & chosen and not chosen >> (row - 1) & 1
        if row == len(p.weights) or has_left_partner or _bound(p, depth, row) <= p.best_gain:
            p.depth -= 1
            if p.depth == 0:
                return True
            continue
        p.next_row[depth] += 1
        if not (p.apart[row] & chosen or p.together[row] & ~chosen & ((1 << row) - 1)):
            _choose(p, depth, row)
            p.depth += 1
    return False
