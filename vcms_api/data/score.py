"""What a model's plain scorer says of a plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vcms_api.data.plan import Member
from vcms_api.frozen import FrozenDict


@dataclass(frozen=True)
class Violation:
    """One broken rule."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


class Load(NamedTuple):
    """The hours that a plan puts on the units of one machine, or the heads of one worker, in one cell."""

    period: str
    kind: str
    name: str
    cell: str | None
    hours: float
    regular: float
    """Hours at hand without overtime; infinite where there is no limit."""
    limit: float
    """Hours at hand with all overtime."""


@dataclass(frozen=True)
class Score:
    """A plan's figures, and the rules that it breaks. A plan that cannot even be read has no figures."""

    objectives: Mapping[str, float] = field(default_factory=dict)
    terms: Mapping[str, float] = field(default_factory=dict)
    violations: tuple[Violation, ...] = ()
    loads: tuple[Load, ...] = field(default=(), repr=False)
    families: tuple[Member, ...] = field(default=(), repr=False)
    """The `part` rows of the plan's `cells`, from a model in which they follow from the work."""

    def __post_init__(self) -> None:
        for name in ("objectives", "terms"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """The score as `vcms check --json` prints it."""
        return {
            "feasible": self.feasible,
            "objectives": dict(self.objectives),
            "terms": dict(self.terms),
            "violations": [str(violation) for violation in self.violations],
        }
