"""What a search is after: the least cost, or a method's goal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from vcms_api import Goal, Linear
from vcms_plugins.models.shop.search.bookkeeping.state import MOST_TERMS, State

_FIGURES = ("cost", "changes", "imbalance", "short", "bought", "lead_time")
"""These are in the order of the kernel's weights."""
_COST, _LEAD_TIME = _FIGURES.index("cost"), _FIGURES.index("lead_time")
_PRIORITY = 30
"""A limit counts this many times as much as a goal."""
_FIRST_PRESSURE = 0.2
_LAST_PRESSURE = 1000.0
"""Goals and limits count this many times as much as the cost, at the start of a cycle and at its end."""


@dataclass(frozen=True)
class SearchGoal:
    """This is a goal as the search uses it: to rank plans, and to set the kernels' weights."""

    goal: Goal

    @property
    def is_cost(self) -> bool:
        """Tells whether the goal is the least cost and nothing else."""
        (term, *others) = self.goal.terms
        return not others and not self.goal.limits and set(term.weights) == {"cost"} and term.weights["cost"] > 0

    @property
    def weighs_cost(self) -> bool:
        """Tells whether the cost is in any of the goal's terms."""
        return any(term.weights.get("cost") for term in self.goal.terms)

    @property
    def is_lead_time(self) -> bool:
        """Tells whether the goal is to shorten the lead time, with no limit on the cost."""
        shortens = any(term.weights.get("lead_time", 0.0) > 0 for term in self.goal.terms)
        return shortens and not any(limit.weights.get("cost") for limit in self.goal.limits)

    def held_to(self, most: Mapping[str, float]) -> "SearchGoal":
        """Gives the same goal with limits on the pieces that are short and bought."""
        held = (Linear({name: 1.0}, -pieces) for name, pieces in most.items())
        return SearchGoal(replace(self.goal, limits=(*self.goal.limits, *held)))

    def allows(self, figures: Mapping[str, float]) -> bool:
        """Tells whether the figures keep the goal's limits, and the plan lacks nothing to be valid."""
        return self.goal.allows(figures) and not figures["lacking"]

    def value(self, figures: Mapping[str, float]) -> float:
        """Gives the goal's value for the figures."""
        return self.goal.value(figures)

    def floor(self) -> float:
        """Gives a value that the goal cannot fall below. No objective is negative, so a term that only adds them up
        is at least its constant."""
        adding = (term for term in self.goal.terms if all(weight >= 0 for weight in term.weights.values()))
        return max((term.constant for term in adding), default=-math.inf)

    def rank(self, figures: Mapping[str, float]) -> tuple[float, float, float, float]:
        """Gives what the plan lacks, the excess over the limits, the goal's value and the cost, in this order."""
        excess = 0.0 if self.allows(figures) else sum(max(0.0, limit.value(figures)) for limit in self.goal.limits)
        return figures["lacking"], excess, self.goal.value(figures), figures["cost"]

    def prefers(self, figures: Mapping[str, float], other: Mapping[str, float]) -> bool:
        """Tells whether the figures are better than the others by more than rounding."""
        for mine, theirs in zip(self.rank(figures), self.rank(other), strict=True):
            if not math.isclose(mine, theirs, rel_tol=1e-11, abs_tol=1e-9):
                return mine < theirs
        return False

    def steer(self, state: State, money: float, spans: Mapping[str, float], done: float) -> None:
        """Gives the kernels the goal in money: a figure's whole span is worth as much as `money`.

        The pressure on all but the cost rises slowly, so that the cheapest ways to give in to it are found first.
        """
        steering = state.steering
        steering.terms = steering.limits = 0
        if self.is_cost:
            return
        if max(len(self.goal.terms), len(self.goal.limits)) > MOST_TERMS:
            raise ValueError(f"a goal may have at most {MOST_TERMS} terms and limits")

        def span(linear: Linear) -> float:
            return sum(abs(weight) * spans[name] for name, weight in linear.weights.items()) or 1.0

        def row(linear: Linear, scale: float) -> list[float]:
            weights = [scale * linear.weights.get(name, 0.0) for name in _FIGURES]
            weights[_LEAD_TIME] /= state.delays.jobs or 1.0  # the kernels add up the hours of all jobs
            return [*weights, scale * linear.constant]

        risen = done**2 if self.weighs_cost else 0.5 + done / 2
        pressure = _FIRST_PRESSURE * (_LAST_PRESSURE / _FIRST_PRESSURE) ** risen
        on_goal, on_limits = (1.0, pressure) if self.weighs_cost else (pressure, _PRIORITY * pressure)
        for at, term in enumerate(self.goal.terms):
            steering.term[at] = row(term, on_goal * money / max(map(span, self.goal.terms)))
        for at, limit in enumerate(self.goal.limits):
            steering.limit[at] = row(limit, on_limits * money / span(limit))
        steering.terms, steering.limits = len(self.goal.terms), len(self.goal.limits)
        steering.cost_weight = _FIRST_PRESSURE / pressure if self.weighs_cost else 1.0
        # A limit that is kept costs nothing, so it guides the paths only as much as a term would.
        terms, limits = steering.term[: steering.terms], steering.limit[: steering.limits] / on_limits
        on_cost = steering.cost_weight + max(0.0, terms[:, _COST].max())
        on_cost += on_goal * limits[:, _COST].max(initial=0.0)
        on_job_hours = max(terms[:, _LEAD_TIME].max(), limits[:, _LEAD_TIME].max(initial=0.0))
        steering.job_hour_price = on_job_hours / on_cost
