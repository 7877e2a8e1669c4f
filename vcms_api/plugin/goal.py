"""The one kind of question that a method may put to a solver."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

_ROUNDING = 1e-9
"""A limit counts as kept if it is exceeded by no more than this share of its constant."""


@dataclass(frozen=True)
class Linear:
    """A weighted sum of a model's objectives, plus a constant."""

    weights: Mapping[str, float]
    constant: float = 0.0

    def value(self, objectives: Mapping[str, float]) -> float:
        """Gives the sum for a plan with these objectives. It raises KeyError if one that has a weight is missing."""
        return self.constant + sum(weight * objectives[name] for name, weight in self.weights.items())


@dataclass(frozen=True)
class Goal:
    """Minimise the largest of `terms`, with each of `limits` at or below 0."""

    terms: tuple[Linear, ...]
    limits: tuple[Linear, ...] = ()

    @property
    def only_objective(self) -> str | None:
        """The name of the objective, if the goal is one objective without limits, or else None."""
        names = [name for term in self.terms for name in term.weights]
        return names[0] if len(names) == len(self.terms) == 1 and not self.limits else None

    def value(self, objectives: Mapping[str, float]) -> float:
        """Gives the largest of the terms for a plan with these objectives, whether or not it keeps the limits."""
        return max(term.value(objectives) for term in self.terms)

    def rank(self, objectives: Mapping[str, float]) -> tuple[float, float]:
        """Of two plans, the one with the lower rank is better: by how much it exceeds the limits, then its value."""
        excess = sum(max(0.0, limit.value(objectives)) for limit in self.limits)
        return 0.0 if self.allows(objectives) else excess, self.value(objectives)

    def allows(self, objectives: Mapping[str, float]) -> bool:
        """Tells whether a plan with these objectives keeps every limit, apart from rounding."""
        return all(limit.value(objectives) <= _ROUNDING * max(1, abs(limit.constant)) for limit in self.limits)


@dataclass(frozen=True)
class Objective:
    """One figure by which a model judges plans."""

    name: str
    help: str
    _: KW_ONLY
    maximise: bool = False
    unit: str = ""
    """What it counts, such as "hours". Reports write that after its name."""

    @property
    def loss(self) -> Linear:
        """The objective as something to minimise."""
        return Linear({self.name: -1.0 if self.maximise else 1.0})

    def beats(self, value: float, other: float) -> bool:
        """Tells whether `value` is strictly better than `other` in this objective."""
        return value > other if self.maximise else value < other
