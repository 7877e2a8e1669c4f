"""Flat arrays from Python's values."""

from collections.abc import Iterable, Sized
from typing import Any

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Floats, Ints


def ints(values: Iterable[int]) -> Ints:
    """Gives the values as an array of whole numbers."""
    return np.fromiter(values, dtype=np.int64)


def floats(values: Iterable[float]) -> Floats:
    """Gives the values as an array of floats."""
    return np.fromiter(values, dtype=np.float64)


def firsts(sizes: Iterable[int | Sized]) -> Ints:
    """Gives the start of each of a series of ranges with these sizes, and then the end of the last."""
    return np.cumsum(ints([0, *(len(size) if isinstance(size, Sized) else size for size in sizes)]))


def over_ranges(operation: np.ufunc, values: Any, firsts: Ints) -> Any:
    """Reduces each range of rows. No range is empty, but there may be none."""
    return operation.reduceat(values, firsts[:-1]) if len(firsts) > 1 else values[:0]
