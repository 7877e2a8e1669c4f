"""Lists the best arrangements of one period of a small shop, so that a solver can prove `imbalance` and `labour_peak`.

An *arrangement* gives each operation its machine and cell, and each cell its units. In fractions, work can always be
spread evenly. So a solver's bound stays at that of an even spread until it has tried nearly every arrangement
of all periods together. Trying those of each period apart takes a fraction of a second.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from vcms_plugins.numerics.heuristics.judging import Figures

_MOST_ASSIGNMENTS, _MOST_LAYOUTS = 300_000, 2000
"""A period with more ways to assign its operations, or to fill its cells with units, is not listed."""
_FEWEST_ASSIGNMENTS = 200
"""A solver tries fewer than these quickly by itself."""
_LISTED = 120
"""So many arrangements are listed. Each becomes a variable."""
_NO_HEAD = 1e-30
"""This stands for a crew of 0, by which labour cannot be divided."""
_TOLERANCE = 1e-6
"""Work may exceed a capacity by this share, so that no arrangement is missed which a solver would allow."""


class Choice(NamedTuple):
    """This is an operation on one machine in one cell. Its `load` is its hours, stretched by breakdowns."""

    key: tuple[str, str, int, str, str]
    machine: str
    cell: str
    hours: float
    load: float
    labour: float


class Arrangement(NamedTuple):
    """An arrangement holds its figure, a choice for each operation, and any units, by machine and cell."""

    figure: float
    choices: tuple[Choice, ...]
    units: Counter[tuple[str, str]]


class Arrangements:
    """These are all arrangements of a period. `jobs` holds the choices of each operation.

    `unit_hours` are by machine, and `largest` is the most units in a cell. Ask `are_worth_trying` first.
    """

    def __init__(
        self, jobs: Sequence[Sequence[Choice]], unit_hours: Mapping[str, float], cells: Sequence[str], largest: int
    ) -> None:
        self._jobs, self._cells = jobs, cells
        self._assignments = np.array(list(product(*(range(len(choices)) for choices in jobs))))
        sizes = range(largest + 1)
        self._fillings = [Counter(own) for size in sizes for own in combinations_with_replacement(unit_hours, size)]
        self._capacities = np.array([sum(map(unit_hours.__getitem__, own.elements())) for own in self._fillings], float)
        self._fits = np.ones((len(cells), len(self._fillings), len(self._assignments)), bool)
        for machine, hours in unit_hours.items():
            is_unused = self._by_cell(lambda choice: 1, machine).T == 0
            load = self._by_cell(lambda choice: choice.load, machine).T
            for number, filling in enumerate(self._fillings):
                if filling[machine]:
                    self._fits[:, number] &= load <= filling[machine] * hours * (1 + _TOLERANCE) + _TOLERANCE
                else:
                    self._fits[:, number] &= is_unused

    @staticmethod
    def are_worth_trying(jobs: Sequence[Sequence[Choice]], machines: int, cells: int, largest: float) -> bool:
        """Tells whether a period has few enough arrangements to try them all, and enough for that to pay."""
        if largest == math.inf or not _FEWEST_ASSIGNMENTS <= math.prod(map(len, jobs)) <= _MOST_ASSIGNMENTS:
            return False
        return bool(math.comb(machines + int(largest), machines) ** cells <= _MOST_LAYOUTS)

    def most_even(self) -> list[Arrangement]:
        """Gives the arrangements with the least imbalance, in its order."""
        hours = self._by_cell(lambda choice: choice.hours)
        best: list[tuple[float, int, tuple[int, ...]]] = []
        for layout in product(range(len(self._fillings)), repeat=len(self._cells)):
            rows = np.flatnonzero(self._fits[range(len(layout)), layout].all(axis=0))
            capacity = self._capacities[list(layout)]
            shop = hours[rows].sum(axis=1, keepdims=True) / (capacity.sum() or math.inf)
            distances = abs(hours[rows] / np.where(capacity > 0, capacity, math.inf) - shop)
            imbalances = distances[:, [bool(self._fillings[number]) for number in layout]].sum(axis=1)
            best += [(float(imbalances[at]), int(rows[at]), layout) for at in np.argsort(imbalances)[:_LISTED]]
            best = sorted(best)[:_LISTED]
        return [Arrangement(figure, self._choices(row), self._units(layout)) for figure, row, layout in best]

    def lowest_peaks(self, heads: int, head_hours: float) -> list[Arrangement]:
        """Gives the assignments that allow the lowest labour peak, in its order. They fix no units.

        The lowest peak comes of giving each head in turn to the cell with the most labour for each head.
        """
        rows = np.flatnonzero(self._fits.any(axis=1).all(axis=0))
        labour = self._by_cell(lambda choice: choice.labour)[rows]
        labour[labour <= _TOLERANCE] = 0
        crews = np.full(labour.shape, _NO_HEAD)
        for _ in range(heads):
            busiest = np.arange(len(rows)), (labour / crews).argmax(axis=1)
            crews[busiest] = np.floor(crews[busiest]) + 1
        peaks = np.minimum(1.0, (labour / crews).max(axis=1) / head_hours)
        least = np.argsort(peaks)[:_LISTED]
        return [Arrangement(float(peaks[at]), self._choices(rows[at]), Counter()) for at in least]

    def _by_cell(self, figure: Callable[[Choice], float], machine: str | None = None) -> Figures:
        """Adds up a figure of the choices, on one machine or on all, by assignment and cell."""
        total = np.zeros((len(self._assignments), len(self._cells)))
        for choices, chosen in zip(self._jobs, self._assignments.T, strict=True):
            figures = np.zeros((len(choices), len(self._cells)))
            for at, choice in enumerate(choices):
                if machine in (None, choice.machine):
                    figures[at, self._cells.index(choice.cell)] = figure(choice)
            total += figures[chosen]
        return total

    def _choices(self, row: int) -> tuple[Choice, ...]:
        return tuple(choices[at] for choices, at in zip(self._jobs, self._assignments[row], strict=True))

    def _units(self, layout: Sequence[int]) -> Counter[tuple[str, str]]:
        cells = zip(self._cells, layout, strict=True)
        return Counter((machine, cell) for cell, number in cells for machine in self._fillings[number].elements())
