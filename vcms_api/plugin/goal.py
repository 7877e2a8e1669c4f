"""The one kind of question that a method may put to a solver."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Linear:
    """A weighted sum of a model's objectives, plus a constant."""

    weights: Mapping[str, float]
    constant: float = 0.0

    def value(self, objectives: Mapping[str, float]) -> float:
        return self.constant + sum(weight * objectives[name] for name, weight in self.weights.items())


@dataclass(frozen=True)
class Goal:
    """Minimise the largest of `terms`, with each of `limits` at or below 0."""

    terms: tuple[Linear, ...]
    limits: tuple[Linear, ...] = ()

    @property
    def only_objective(self) -> str | None:
        """Its name, if the goal is one objective without limits."""
        names = [name for term in self.terms for name in term.weights]
        return names[0] if len(names) == len(self.terms) == 1 and not self.limits else None

    def value(self, objectives: Mapping[str, float]) -> float:
        return max(term.value(objectives) for term in self.terms)

    def rank(self, objectives: Mapping[str, float]) -> tuple[float, float]:
        """Of two plans, the one with the lower rank is better: by how much it exceeds the limits, then its value."""
        excess = sum(max(0.0, limit.value(objectives)) for limit in self.limits)
        return 0.0 if self.allows(objectives) else excess, self.value(objectives)

    def allows(self, objectives: Mapping[str, float]) -> bool:
        return all(limit.value(objectives) <= 1e-9 * max(1, abs(limit.constant)) for limit in self.limits)


@dataclass(frozen=True)
class Objective:
    """One figure by which a model judges plans."""

    name: str
    help: str
    _: KW_ONLY
    maximise: bool = False

    @property
    def loss(self) -> Linear:
        """The objective as something to minimise."""
        return Linear({self.name: -1.0 if self.maximise else 1.0})

    def beats(self, value: float, other: float) -> bool:
        return value > other if self.maximise else value < other
