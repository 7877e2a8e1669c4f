"""Finds the cell that gains most at given prices, by branch and bound over its rows.

The *rows* are the machines, or the parts if those are fewer. Given its rows, a cell takes each column that gains.
"""

from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel


class Pricing(Bundle):
    """This is the state of the search for a cell, which can be paused and taken up again."""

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
def _bound(pricing: Pricing, depth: int, row: int) -> float:
    total = pricing.row_hopes[row] - pricing.paid[depth]
    for column in range(pricing.margins.shape[1]):
        total += max(0.0, pricing.margins[depth, column] + pricing.hopes[row, column])
    return float(total)


@kernel
def _choose(pricing: Pricing, depth: int, row: int) -> None:
    """Adds a row to the cell, and keeps the cell if it is the best. A cell needs a column, even if none gains."""
    total, least_loss = 0.0, -1e300
    for column in range(pricing.margins.shape[1]):
        margin = pricing.margins[depth + 1, column] = pricing.margins[depth, column] + pricing.weights[row, column]
        total += max(0.0, margin)
        least_loss = max(least_loss, margin)
    chosen = pricing.chosen[depth + 1] = pricing.chosen[depth] | 1 << row
    pricing.paid[depth + 1], pricing.next_row[depth + 1] = pricing.paid[depth] + pricing.row_prices[row], row + 1
    gain = total + min(0.0, least_loss) - pricing.paid[depth + 1]
    if gain > pricing.best_gain:
        for other in range(row + 1):
            if chosen >> other & 1 and pricing.together[other] & ~chosen:
                return
        pricing.best_gain, pricing.best_rows = gain, chosen


@entry
def explore(pricing: Pricing, first: int, steps: int) -> bool:
    """Takes that many steps among the cells whose first row is `first`, and tells whether all have been seen.

    It begins anew where `depth` is 0, and otherwise goes on where it stopped.
    """
    if pricing.depth == 0:
        _choose(pricing, 0, first)
        pricing.depth = 1
    for _ in range(steps):
        depth = pricing.depth
        row, chosen = pricing.next_row[depth], pricing.chosen[depth]
        has_left_partner = pricing.together[row - 1] & chosen and not chosen >> (row - 1) & 1
        if row == len(pricing.weights) or has_left_partner or _bound(pricing, depth, row) <= pricing.best_gain:
            pricing.depth -= 1
            if pricing.depth == 0:
                return True
            continue
        pricing.next_row[depth] += 1
        if not (pricing.apart[row] & chosen or pricing.together[row] & ~chosen & ((1 << row) - 1)):
            _choose(pricing, depth, row)
            pricing.depth += 1
    return False
