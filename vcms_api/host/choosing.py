"""Chooses the plan to show among those that a solve's searches have found. Among nearly equal ones, nobody moves."""

import math
from collections import Counter
from collections.abc import Sequence

from vcms_api.data.grid import rounded, shown
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Problem

CHANGES = "changes"
"""The objective that counts changes of cell, in a model that has one."""
_ROUNDING = 1e-11
_LEAST_GAIN = 0.01
"""The default of the setting `least_gain`."""
_MOST_SWAMPED = 20
"""A gain is measured against the whole cost, but a shortage at an assumed price may swell that only so many times."""


class Judge:
    """Weighs plans that have been scored in the real problem.

    If even the cheapest of them is swamped by an assumed price, it weighs them at the model's moderate prices.
    """

    def __init__(self, shop: Shop, problem: Problem, objective: Objective, cheapest: Plan) -> None:
        self._shop = shop
        self._loss = objective.loss
        least_gain = shop.setting("least_gain")
        self.least_gain: float = _LEAST_GAIN if least_gain is None else least_gain
        self.moderate = problem.for_choosing_cells(cheapest) if self.least_gain else None
        self._weighed: list[tuple[Plan, float]] = []

    def best(self, plans: Sequence[Plan]) -> Plan:
        """Gives the plan that weighs least, and of equal ones that with the fewest changes."""
        least = min(map(self._weight, plans))
        equal = (plan for plan in plans if math.isclose(self._weight(plan), least, rel_tol=_ROUNDING))
        return min(equal, key=lambda plan: plan.objectives.get(CHANGES, 0.0))

    def gain(self, before: Plan, after: Plan) -> float:
        """Gives the share of its figure that the second plan saves against the first."""
        whole = abs(self._value(before))
        if self.moderate:
            rest = whole - before.terms.get("shortage", 0.0)
            whole = min(whole, _MOST_SWAMPED * rest) or whole
        return (self._weight(before) - self._weight(after)) / whole if whole else 0.0

    def moves_at_first(self, plan: Plan, today: Plan) -> bool:
        """Tells whether anyone who has a cell today is elsewhere in the first period than in today's plan."""
        listed = {(row.kind, row.name) for row in self._shop.cells}
        left = self._first_seats(today) - self._first_seats(plan)
        return any((kind, name) in listed for kind, name, _ in left)

    def choose(self, plans: Sequence[Plan], today: Plan | None) -> tuple[Plan, tuple[str, ...]]:
        """Gives the plan to show, and the sentences that say why it is not the cheapest."""
        chosen = self.best(plans)
        remarks = []
        staying = [plan for plan in plans if today and not self.moves_at_first(plan, today)]
        gain = self.gain(self.best(staying), chosen) if staying else None
        if gain is not None and gain < self.least_gain and not any(plan is chosen for plan in staying):
            chosen = self.best(staying)
            remarks.append(
                f"Nobody changes cell in {self._shop.period_names[0]}. The best other cells that were found gain "
                f"{_percent(gain)}, and the setting least_gain asks for {_percent(self.least_gain)}."
            )
        pieces = rounded(_short(chosen) - _short(min(plans, key=self._value)))
        if self.moderate and pieces and pieces > 0:
            remarks.append(
                f"Other cells would cut the pieces short by {shown(pieces)}, which is too little for what those cells "
                "cost. To have that weighed otherwise, give the parts a shortage_cost."
            )
        return chosen, tuple(remarks)

    def _value(self, plan: Plan) -> float:
        return self._loss.value(plan.objectives)

    def _weight(self, plan: Plan) -> float:
        if self.moderate is None:
            return self._value(plan)
        for known, weight in self._weighed:
            if known is plan:
                return weight
        weight = self._loss.value(self.moderate.score(plan).objectives)
        self._weighed.append((plan, weight))
        return weight

    def _first_seats(self, plan: Plan) -> Counter[tuple[str, str, str]]:
        seats: Counter[tuple[str, str, str]] = Counter()
        for row in plan.cells:
            if row.period == self._shop.period_names[0] and row.kind != "part":
                seats[row.kind, row.name, row.cell] += round(row.count)
        return seats


def _short(plan: Plan) -> float:
    return sum(row.short for row in plan.supply)


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share >= 1e-4 else "less than 0.01%"
