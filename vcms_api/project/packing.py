"""Packs shops and results as compressed JSON."""

import json
import zlib
from collections.abc import Iterator

_ROWS_A_PIECE = 200
"""So many rows take about a millisecond to write, after which another thread gets its turn."""
_COMPRESSION = 3
"""Higher levels of zlib are much slower, and save little more."""


def packed(data: object) -> bytes:
    """Gives the data as compressed JSON."""
    return zlib.compress(b"".join(piece.encode() for piece in _in_pieces(data)), _COMPRESSION)


def _in_pieces(data: object) -> Iterator[str]:
    """In one go, a large plan would hold Python's lock, and so freeze a window, for a third of a second."""
    if isinstance(data, dict) and data:
        for at, (key, value) in enumerate(data.items()):
            yield f"{',' if at else '{'}{json.dumps(str(key))}:"
            yield from _in_pieces(value)
        yield "}"
    elif isinstance(data, list) and len(data) > _ROWS_A_PIECE:
        for at in range(0, len(data), _ROWS_A_PIECE):
            yield ("," if at else "[") + json.dumps(data[at : at + _ROWS_A_PIECE])[1:-1]
        yield "]"
    elif isinstance(data, list) and data:
        for at, value in enumerate(data):
            yield "," if at else "["
            yield from _in_pieces(value)
        yield "]"
    else:
        yield json.dumps(data)
