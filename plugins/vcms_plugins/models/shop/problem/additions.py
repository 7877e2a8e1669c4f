"""The costs and limits that plugins add, checked against the shop."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from vcms_api import Amount, InputError, Limit, Term, listing, suggest
from vcms_plugins.models.shop.problem.facts import Facts

MACHINE_HOURS, WORKER_HOURS, TRIPS, PIECES = "machine_hours", "worker_hours", "trips", "pieces"
QUANTITIES = {
    MACHINE_HOURS: ("period", "machine", "cell"),
    WORKER_HOURS: ("period", "worker"),
    TRIPS: ("period", "part", "from_cell", "to_cell"),
    PIECES: ("period", "part"),
}
"""Each quantity is told apart by these names."""
_NAMES = tuple(field.name for field in fields(Amount) if field.kw_only)
_LARGEST = 1e15
"""A larger weight or limit is refused, as a larger figure in a shop's tables is."""

Key = tuple[str | None, ...]
"""A key holds a quantity's names in their order. In a weight, None stands for all."""


class Weight(NamedTuple):
    """A weight is an amount that has been checked."""

    quantity: str
    key: Key
    factor: float

    @property
    def names_cell(self) -> bool:
        """Tells whether it counts in some cells only."""
        return self.quantity in (MACHINE_HOURS, TRIPS) and any(name is not None for name in self.key[2:])


class Bound(NamedTuple):
    """A bound is one side of a plugin's limit. Its `sign` is 1 for a most, and -1 for a least."""

    term: str
    subject: str
    weights: tuple[Weight, ...]
    sign: int
    value: float

    def __str__(self) -> str:
        return f"{self.term}: at {'most' if self.sign > 0 else 'least'} {self.value:g} for {self.subject}"

    @property
    def is_cap(self) -> bool:
        """Tells whether more work can only bring a plan nearer to the bound, so that doing less always keeps it."""
        return all(self.sign * weight.factor > 0 for weight in self.weights)


class _UnusableError(Exception):
    """This is raised with what is wrong with an amount or a limit."""


class Additions:
    """The additions are the plugins' terms, as they apply to one shop with one set of cells."""

    def __init__(
        self, facts: Facts, terms: Sequence[Term], cells: Sequence[str], other_cells: Iterable[str] = ()
    ) -> None:
        """An amount may also name one of today's cells or of the `other_cells`, in which no plan has any work."""
        self._facts, self._terms, self._cells = facts, terms, tuple(cells)
        self._known_cells = dict.fromkeys((*cells, *other_cells, *facts.todays_sizes))
        self.costs: dict[str, tuple[Weight, ...]] = {}
        self.bounds: list[Bound] = []
        for term in terms:
            try:
                self._read(term)
            except _UnusableError as error:
                raise InputError(f'The term "{term.name}" cannot be used: {error}') from None

    def in_cells(self, cells: Sequence[str]) -> "Additions":
        """Gives the additions for cells with these names, since a plugin may state a limit for each."""
        if not self._terms or set(cells) == set(self._cells):
            return self
        return Additions(self._facts, self._terms, cells, self._known_cells)

    @property
    def cost_weights(self) -> list[Weight]:
        """Gives the weights of all cost terms together."""
        return [weight for weights in self.costs.values() for weight in weights]

    @property
    def names_cells(self) -> bool:
        """Tells whether it matters which cell has which name."""
        return any(weight.names_cell for weight in (*self.cost_weights, *self._bound_weights()))

    def limits(self, quantity: str) -> bool:
        """Tells whether any limit counts this quantity."""
        return any(weight.quantity == quantity for weight in self._bound_weights())

    def price(self, quantity: str, period: str, name: str) -> float:
        """Gives what the cost terms charge for a machine's or worker's hour, or a part's trip or piece, in any cell."""
        if not self.costs:
            return 0.0
        any_cell = (None,) * (len(QUANTITIES[quantity]) - 2)
        prices = self._prices[quantity]
        return sum(prices.get((when, what, *any_cell), 0.0) for when in (period, None) for what in (name, None))

    def dearest(self, quantity: str) -> float:
        """Gives a price that no hour, trip or piece exceeds."""
        by_names_given: dict[tuple[bool, ...], float] = defaultdict(float)
        for key, price in self._prices[quantity].items():
            given = tuple(name is not None for name in key)
            by_names_given[given] = max(by_names_given[given], price)
        return sum(by_names_given.values())

    def assumed(self) -> Iterator[str]:
        """Yields a sentence for each term that bears on the plan."""
        limited = {bound.term for bound in self.bounds}
        for term in self._terms:
            if term.name in self.costs or term.name in limited:
                yield f"A plugin adds the term {term.name}. {term.help}"

    @cached_property
    def _prices(self) -> Mapping[str, Mapping[Key, float]]:
        found: dict[str, dict[Key, float]] = {quantity: defaultdict(float) for quantity in QUANTITIES}
        for quantity, key, factor in self.cost_weights:
            found[quantity][key] += factor
        return found

    @cached_property
    def _known(self) -> Mapping[str, Mapping[str, None]]:
        facts = self._facts
        names = {"period": facts.periods, "machine": facts.kinds, "worker": facts.workers}
        names["part"] = (*facts.shop.part_names, *(row.part for row in facts.shop.parts))
        known = {kind: dict.fromkeys(own) for kind, own in names.items()}
        return known | dict.fromkeys(("cell", "from_cell", "to_cell"), self._known_cells)

    def _bound_weights(self) -> Iterator[Weight]:
        return (weight for bound in self.bounds for weight in bound.weights)

    def _read(self, term: Term) -> None:
        weights = self._weights(self._ask(term.cost))
        if any(weight.factor < 0 for weight in weights):
            raise _UnusableError("its cost has a negative weight. Put a price on the other choices instead.")
        if weights:
            self.costs[term.name] = weights
        for limit in self._ask(term.limits):
            self.bounds += self._bounds(term, limit)

    def _ask(self, function: Callable[..., Iterable[Any]] | None) -> list[Any]:
        try:
            return list(function(self._facts.shop, self._cells)) if function else []
        except InputError:
            raise
        except Exception as error:
            raise _UnusableError(f"it failed with {type(error).__name__}: {error}") from None

    def _bounds(self, term: Term, limit: Limit) -> Iterator[Bound]:
        if not (isinstance(limit, Limit) and isinstance(limit.amounts, Iterable)):
            raise _UnusableError(f"its limits hold {limit!r}, which is no Limit with a list of amounts.")
        weights = self._weights(limit.amounts)
        for sign, value in ((1, limit.most), (-1, limit.least)):
            if value == sign * math.inf:
                continue
            bound = Bound(term.name, limit.subject, weights, sign, _number(value, f"the limit on {limit.subject}"))
            if not bound.is_cap and any(weight.quantity == WORKER_HOURS for weight in weights):
                raise _UnusableError(
                    f"the limit on {limit.subject} counts worker_hours, so it must be a most with positive weights."
                )
            yield bound

    def _weights(self, amounts: Iterable[Amount]) -> tuple[Weight, ...]:
        return tuple(weight for weight in map(self._weight, amounts) if weight.factor)

    def _weight(self, amount: Amount) -> Weight:
        if not isinstance(amount, Amount):
            raise _UnusableError(f"it gives {amount!r}, which is no Amount.")
        if amount.quantity not in QUANTITIES:
            raise _UnusableError(f'the shop model has no quantity "{amount.quantity}". It has {listing(QUANTITIES)}.')
        own = QUANTITIES[amount.quantity]
        for kind in _NAMES:
            name = getattr(amount, kind)
            if name is None:
                continue
            if kind not in own:
                raise _UnusableError(f"{amount.quantity} cannot be told apart by {kind}, only by {listing(own)}.")
            if not isinstance(name, str):
                raise _UnusableError(f"the {kind} {name!r} must be a name, which is text.")
            if name not in self._known[kind]:
                raise _UnusableError(f'there is no {kind} "{name}". {suggest(name, self._known[kind])}'.strip())
        if amount.quantity == WORKER_HOURS and not self._facts.workers:
            raise _UnusableError("it counts worker_hours, but the shop has no workers.")
        if amount.from_cell is not None and amount.from_cell == amount.to_cell:
            raise _UnusableError(f'a trip leads to another cell, and not from "{amount.to_cell}" to itself.')
        factor = _number(amount.weight, f"a weight of {amount.quantity}")
        return Weight(amount.quantity, tuple(getattr(amount, kind) for kind in own), factor)


def _number(value: object, what: str) -> float:
    if not (isinstance(value, Real) and abs(float(value)) <= _LARGEST):
        raise _UnusableError(f"{what} is {value!r}, but must be a number between {-_LARGEST:g} and {_LARGEST:g}.")
    return float(value)
