"""The costs and limits that plugins add, worked out from a plan's tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from vcms_api import Violation
from vcms_plugins.models.shop.problem.additions import MACHINE_HOURS, PIECES, TRIPS, WORKER_HOURS, Key, Weight
from vcms_plugins.models.shop.score.tally import Tally
from vcms_plugins.models.tolerance import exceeds

Figures = Iterator[tuple[Key, float]]


def machine_hours(tally: Tally) -> Figures:
    """Yields the setups and run times of each station."""
    yield from tally.machine_hours.items()


def worker_hours(tally: Tally) -> Figures:
    """Yields the hours that each worker works, wherever that is."""
    return (((row.period, row.worker), row.hours) for row in tally.plan.labour)


def trips(tally: Tally) -> Figures:
    """Yields each lot's trips to another cell, passing over shared and outside operations."""
    for lot in tally.lots:
        batch = tally.problem.lot_rules.batch(lot.part, lot.route, lot.period)
        for before, after in pairwise(row.cell for row in lot.rows if row.cell is not None):
            if before != after:
                yield (lot.period, lot.part, before, after), lot.quantity / batch


def pieces(tally: Tally) -> Figures:
    """Yields the good pieces that are made."""
    return (((row.period, row.part), row.made) for row in tally.plan.supply)


_FIGURES = {MACHINE_HOURS: machine_hours, WORKER_HOURS: worker_hours, TRIPS: trips, PIECES: pieces}


class AddedFigures:
    """These are one plan's figures in the plugins' terms."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._additions = tally.problem.additions.in_cells(tally.cells)
        self._totals: dict[tuple[str, tuple[bool, ...]], Mapping[Key, float]] = {}

    def costs(self) -> dict[str, float]:
        """Gives each added term of the cost."""
        return {name: self._sum(weights) for name, weights in self._additions.costs.items()}

    def violations(self) -> Iterator[Violation]:
        """Yields each added limit that the plan breaks."""
        for bound in self._additions.bounds:
            total = self._sum(bound.weights)
            if exceeds(bound.sign * total, bound.sign * bound.value):
                side = "most" if bound.sign > 0 else "least"
                yield Violation(
                    bound.term, f"The plan has {total:.7g} for {bound.subject}; the {side} is {bound.value:g}."
                )

    def _sum(self, weights: Iterable[Weight]) -> float:
        return sum((factor * self._total(quantity, key) for quantity, key, factor in weights), 0.0)

    def _total(self, quantity: str, key: Key) -> float:
        """Adds up a quantity over all the names that the key leaves open."""
        given = tuple(name is not None for name in key)
        if (quantity, given) not in self._totals:
            totals: dict[Key, float] = defaultdict(float)
            for names, figure in _FIGURES[quantity](self._tally):
                totals[tuple(name if is_given else None for name, is_given in zip(names, given, strict=True))] += figure
            self._totals[quantity, given] = totals
        return self._totals[quantity, given].get(key, 0.0)
