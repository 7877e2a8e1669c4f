"""The costs and limits that plugins add, as linear expressions."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, product

from vcms_plugins.models.program import Expression, Program, Rows, totals
from vcms_plugins.models.shop.algebra.labour import People
from vcms_plugins.models.shop.algebra.lots import Lots, OpenLot
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.additions import MACHINE_HOURS, PIECES, TRIPS, WORKER_HOURS, Key, Weight

Figures = Iterable[tuple[Key, Expression]]


def rewards_setups(problem: ShopProblem) -> bool:
    """Tells whether needless setups could keep a limit. The program has no second lot on one path, which adds them."""
    wants_hours = any(
        weight.quantity == MACHINE_HOURS and bound.sign * weight.factor < 0
        for bound in problem.additions.bounds
        for weight in bound.weights
    )
    return wants_hours and any(row.setup for row in problem.facts.shop.routings)


class AddedTerms:
    """These are the plugins' terms over the program's variables."""

    def __init__(self, program: Program, problem: ShopProblem, lots: Lots, people: People) -> None:
        self._program, self._problem, self._lots, self._people = program, problem, lots, people
        self._by_key: dict[str, dict[Key, Expression]] = {}

    def added_limits(self) -> Rows:
        """Each sum that a plugin limits stays within its least and its most."""
        for bound in self._problem.additions.bounds:
            yield f"the limit of {bound}", bound.sign * self._sum(bound.weights) <= bound.sign * bound.value

    def cost(self) -> Expression:
        """Gives all added terms of the cost together."""
        return self._sum(self._problem.additions.cost_weights)

    def _sum(self, weights: Iterable[Weight]) -> Expression:
        return sum(factor * self._totals(quantity).get(key, 0) for quantity, key, factor in weights)

    def _totals(self, quantity: str) -> dict[Key, Expression]:
        """Gives a quantity under each key that a weight may have, with any of its names left open."""
        if quantity not in self._by_key:
            self._by_key[quantity] = totals(
                (key, figure)
                for names, figure in self._figures(quantity)
                for key in product(*(dict.fromkeys((name, None)) for name in names))
            )
        return self._by_key[quantity]

    def _figures(self, quantity: str) -> Figures:
        lots = self._lots.lots
        figures: dict[str, Figures] = {
            MACHINE_HOURS: self._lots.hours.items(),
            WORKER_HOURS: ((key[:2], hours) for key, hours in self._people.worked.items()),
            TRIPS: (figure for lot in lots for figure in self._trips(lot)),
            PIECES: (((lot.period, lot.part), lot.pieces) for lot in lots),
        }
        return figures[quantity]

    def _trips(self, lot: OpenLot) -> Iterator[tuple[Key, Expression]]:
        batch = self._problem.lot_rules.batch(lot.part, lot.route, lot.period)
        for before, after in pairwise(lot.pieces_by_cell()):
            for origin, target in product(before, after):
                if origin == target:
                    continue
                if len(before) == 1:
                    moved = after[target]
                elif len(after) == 1:
                    moved = before[origin]
                else:
                    moved = self._in_both(lot, before[origin], after[target])
                yield (lot.period, lot.part, origin, target), moved / batch

    def _in_both(self, lot: OpenLot, one: Expression, other: Expression) -> Expression:
        """Gives the lesser of two expressions, each of which is either none of the lot's pieces or all."""
        is_whole = lot.part not in self._problem.facts.divisible_parts
        (moved,) = self._program.amounts("moved", {None: lot.pieces.ub}, step=is_whole).values()
        self._program.require("moved", [moved <= one, moved <= other, moved >= one + other - lot.pieces])
        return moved
