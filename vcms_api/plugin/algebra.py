"""The form `algebra`: what a model hands to the exact solvers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from vcms_api.data.plan import Plan


@dataclass(frozen=True, kw_only=True, eq=False)
class Algebra:
    """A problem as a mixed-integer linear program."""

    model: Any
    """A Pyomo ConcreteModel without an objective."""
    objectives: Mapping[str, Callable[[], Any]]
    """By name, a function that gives the linear expression. It is called at most once, when a goal first needs it,
    and may add to the model. An objective that is not linear is left out."""
    denominator: Callable[[], Any] | None = None
    """For objectives that are ratios: the linear expression by which each is divided. Its variables' bounds must keep
    it above 0."""
    to_plan: Callable[[], Plan]
    """Reads a plan off the values of the variables."""
    from_plan: Callable[[Plan], None] | None = None
    """Gives the main variables the values of a starting plan. The solver works out the others."""
    limits: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """The constraints of each limit that a user could change, under the user's words for it."""
    steps: Sequence[tuple[Any, float]] = ()
    """Continuous variables that lose nothing by being multiples of a step. They need no rounding to whole numbers."""
    make_two_sided: Callable[[], None] | None = None
    """Where a variable is only pushed down onto a maximum, adds what holds it there when a goal pushes it up."""
    holds: Literal["every plan", "the best plans", "some plans"] = "the best plans"
    """Up to symmetry. With `the best plans`, a goal that punishes a better value gets no proof. With `some`, none."""

    def __post_init__(self) -> None:
        for name, make in self.objectives.items():
            if not callable(make) or hasattr(make, "is_expression_type"):  # Pyomo's expressions can be called too
                raise TypeError(f'the objective "{name}" must be a function that gives the expression: lambda: ...')
