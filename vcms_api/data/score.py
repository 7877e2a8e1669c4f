"""What a model's plain scorer says of a plan."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.plan import Load, Member


@dataclass(frozen=True)
class Violation:
    """One broken rule."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Score:
    """A plan's figures, and the rules that it breaks. A plan that cannot even be read has no figures."""

    objectives: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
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
        """Whether the plan keeps every rule."""
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """Gives the score as `vcms check --json` prints it."""
        return {
            "feasible": self.feasible,
            "objectives": dict(self.objectives),
            "terms": dict(self.terms),
            "violations": [str(violation) for violation in self.violations],
        }
