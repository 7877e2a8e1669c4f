"""How a plan's cost may be shown, given which of its prices are real."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from vcms_api.data.errors import listing
from vcms_api.data.grid import Fixed, label, shown
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.data.tables import SETTINGS

_DETERRENTS = {"shortage": "shortages", "delay": "delays"}
"""Where the price of these terms is assumed, it is set high to keep the search away, and would hide all others."""
_CENTS = 2
_WHOLE_POINTS_FROM = 100


class Priced(Protocol):
    """A plan, a score or a plan's figures."""

    @property
    def objectives(self) -> Mapping[str, float]: ...

    @property
    def terms(self) -> Mapping[str, float]: ...


@dataclass(frozen=True)
class Pricing:
    """What the costs of some plans rest on. Each term here is one that adds to the cost of at least one of them."""

    real: tuple[str, ...] = ()
    """The terms whose prices the shop gives."""
    assumed: tuple[str, ...] = ()
    """Those whose prices are assumed, and that count in the total."""
    left_out: tuple[str, ...] = ()
    """The shortages and delays whose prices are assumed. They are told in pieces, and do not count in the total."""
    is_money: bool = True
    """Whether the total is money. Without any real price, it is only points that rank the plans."""

    @classmethod
    def of(cls, shop: Shop, result: Result, plans: Iterable[Priced] = ()) -> "Pricing":
        """Gives the pricing of a result's plans and today's, and of any further plans that stand beside them."""
        every = [*plans, *result.plans, *filter(None, [result.today])]
        used = dict.fromkeys(term for plan in every for term, amount in plan.terms.items() if round(amount, _CENTS))
        assumed = _assumed_terms(shop, result)
        real = tuple(term for term in used if term not in assumed)
        return cls(
            real=real,
            assumed=tuple(term for term in used if term in assumed and term not in _DETERRENTS),
            left_out=tuple(term for term in used if term in assumed and term in _DETERRENTS),
            is_money=bool(real) or "crossing" not in assumed,
        )

    @property
    def title(self) -> str:
        """What the total is called, such as "Cost" or "Penalty points, without shortages"."""
        words = ["Cost" if self.is_money else "Penalty points"]
        if self.is_money and self.assumed:
            words.append("partly at assumed prices")
        if self.left_out:
            words.append(f"without {self._left_out}")
        return ", ".join(words)

    @property
    def _left_out(self) -> str:
        return " and ".join(_DETERRENTS[term] for term in self.left_out)

    @property
    def note(self) -> str:
        """What a reader must know of the total. It is empty if all prices are real."""
        sentences = []
        if not self.is_money:
            sentences.append("The shop gives no prices, so points rank the plans: a trip to another cell counts 1.")
        elif self.assumed:
            names = listing([label(term).lower() for term in self.assumed], len(self.assumed))
            sentences.append(f"These prices are assumed: {names}.")
        if self.left_out:
            sentences.append(f"The {self._left_out} have no real price, so they are given in pieces.")
        return " ".join(sentences)

    def total(self, plan: Priced) -> float:
        """Gives the plan's cost without the terms that are left out."""
        if not self.left_out:
            return plan.objectives["cost"]
        return sum(amount for term, amount in plan.terms.items() if term not in self.left_out)

    def figure(self, amount: float, largest: float | None = None) -> Fixed:
        """Gives an amount the decimals of money or of points, the same as the `largest` that stands beside it."""
        if self.is_money:
            return Fixed(amount, _CENTS)
        return Fixed(amount, 0 if abs(largest or amount) >= _WHOLE_POINTS_FROM else 1)

    def effect(self, before: Priced, after: Priced) -> str:
        """Says what a change of plan does to the total, such as "raises the cost by 12.50"."""
        change = round(self.total(after) - self.total(before), _CENTS)
        what = "cost" if self.is_money else "penalty"
        if not change:
            return f"leaves the {what} as it is"
        return f"{'raises' if change > 0 else 'lowers'} the {what} by {self.written(abs(change))}"

    def written(self, amount: float) -> str:
        """Writes an amount for a sentence, such as "1,250.00" or "1,250 points"."""
        return shown(self.figure(amount)) + ("" if self.is_money else " points")


def _assumed_terms(shop: Shop, result: Result) -> set[str]:
    """A model tells of each price that it assumes in a sentence, such as "loan_cost = 2 an hour".

    A saved plan brings the assumed settings along as if they were given. Where crossings have no price, those settings
    are in the same points, unless the shop itself has them.
    """
    prices = set(re.findall(r"\b(\w+_cost) = ", "\n".join(result.assumed)))
    if "crossing_cost" in prices:
        prices |= {name for name in SETTINGS if name.endswith("_cost") and shop.setting(name) is None}
    return {price.removesuffix("_cost") for price in prices}
