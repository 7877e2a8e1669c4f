"""What a solve reports, while it runs and when it has ended."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from vcms_api.data.display import as_html
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.plan import SCHEDULE, Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Stopped = Literal["finished", "time_limit", "cancelled", "solver_failed"]


@dataclass(frozen=True)
class Progress:
    """The state of a running solve."""

    seconds: float
    """Time used of the limit. It stands still while kernels compile."""
    activity: str
    plan: Plan | None
    """The best plan so far, scored."""
    _: KW_ONLY
    paused: bool = False
    bounds: Mapping[str, float] = field(default_factory=dict)
    """Values that an objective is proven not to beat, so far."""
    done: float | None = None
    """The share of an analysis that is done, if the analysis tells it."""
    latest: Plan | None = None
    """The valid plan that came last. In a trade-off, it may be worse than `plan` in the first objective."""


@dataclass(frozen=True)
class Generation:
    """One generation of a solver that works on populations."""

    number: int
    """It counts from 0, through all restarts and goals."""
    evaluations: int
    """So many plans have been evaluated up to here."""
    seconds: float
    population: tuple[Mapping[str, float], ...]
    """These are the objectives of each member that keeps the rules, as the solver has worked them out."""
    best: Mapping[str, float] | None
    """These are the objectives of the best plan so far for the goal in hand."""


@dataclass(frozen=True)
class Result:
    """The end of a solve. Every plan in it was scored by the model's plain scorer and breaks no rule."""

    model: str
    solver: str
    method: str
    seed: int
    seconds: float
    status: Status
    stopped: Stopped
    _: KW_ONLY
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The settings in force, defaults included."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The options of the solver and the method."""
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Where there is no plan, the first of these says why."""
    plans: tuple[Plan, ...] = ()
    today: Plan | None = None
    """The best plan found that keeps today's cells, whatever the settings and rules say about cells."""
    objectives: tuple[str, ...] = ()
    """The objectives that were optimised, in order of priority."""
    method_figures: Mapping[str, Any] = field(default_factory=dict)
    """What the method reports beside its plans, such as a pay-off table."""
    version: str | None = None
    """The version of VCMS that solved it, if that is known."""
    time_limit: float | None = None
    """The seconds that it was allowed, if that is known."""
    cell_titles: Mapping[str, str] = field(default_factory=dict)
    """What the planner has chosen to call the cells, by their names in the plans."""
    remarks: tuple[str, ...] = ()
    """Why this plan is shown, where a slightly cheaper one was found."""
    spread: float | None = None
    """About how much another search might gain in the model's first objective. It is 0 for a proven plan, and None
    if it is not known, as in a trade-off."""
    today_spread: float | None = None
    """The same for the plan that keeps today's cells."""

    def __post_init__(self) -> None:
        for name in ("settings", "options", "method_figures", "cell_titles"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def to_dict(self) -> dict[str, Any]:
        """Gives the result as it stands in JSON."""
        return vars(self) | {
            "settings": dict(self.settings),
            "options": dict(self.options),
            "assumed": list(self.assumed),
            "warnings": list(self.warnings),
            "remarks": list(self.remarks),
            "plans": [plan.to_dict() for plan in self.plans],
            "today": self.today and self.today.to_dict(),
            "objectives": list(self.objectives),
            "method_figures": dict(self.method_figures),
            "cell_titles": dict(self.cell_titles),
        }


@dataclass(frozen=True)
class SavedPlans:
    """The plans in a file, unscored, with the model and settings that they were made under, if it says."""

    plans: tuple[Plan, ...]
    _: KW_ONLY
    model: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    today: Plan | None = None
    cell_titles: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.model is None and any(plan.is_schedule for plan in self.plans):
            object.__setattr__(self, "model", SCHEDULE)
