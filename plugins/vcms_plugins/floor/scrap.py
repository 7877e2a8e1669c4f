"""What scrap does to the pieces that a route works on."""

from collections.abc import Sequence
from typing import Any


def pieces_per_good_piece(operations: Sequence[Sequence[Any]]) -> list[float]:
    """Gives the pieces that each operation of a route works on, so that one good piece leaves the last.

    Of an operation's alternatives, the largest scrap counts.
    """
    pieces, backwards = 1.0, []
    for rows in reversed(operations):
        pieces /= 1 - max(row.scrap or 0.0 for row in rows)
        backwards.append(pieces)
    return backwards[::-1]
