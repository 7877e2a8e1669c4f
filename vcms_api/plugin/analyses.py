"""An analysis, and what it is handed when it runs."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from vcms_api.data.plan import Plan
from vcms_api.data.result import Result
from vcms_api.data.sections import Section
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Problem, Spec


class AnalysisJob(Protocol):
    """One run of an analysis."""

    shop: Shop
    result: Result | None
    """The result to look at. Its first plan is the one that the user has chosen."""
    options: Any
    seed: int
    threads: int

    @property
    def problem(self) -> Problem:
        """The shop as its model reads it. It is built on first use, which may raise InputError."""

    def seconds_left(self) -> float:
        """Gives the time that is left of the limit."""

    def should_stop(self) -> bool:
        """Tells whether time is up or the user has cancelled. Ask often, and then return what you have."""

    def progress(self, activity: str, done: float | None = None) -> None:
        """Tells the user what is being done, and perhaps which share of the whole is done."""

    def warn(self, text: str) -> None:
        """Adds a sentence to the result's warnings, once."""

    def pause(self, activity: str) -> AbstractContextManager[None]:
        """Stops the clock for work that is done once per installation, and tells the user."""


@dataclass(frozen=True, kw_only=True)
class Analysis(Spec):
    """Something to be said of a shop, and perhaps of a result. `run` may raise InputError."""

    title: str
    """What a planner calls it."""
    run: Callable[[AnalysisJob], Section]
    result: Literal["unused", "optional", "needed"] = "unused"
    """Whether it looks at a result."""
    is_quick: bool = True
    """Whether it takes only a moment, so that every report can hold it without being asked to."""
    plans: Literal["any", "periods", "schedules"] = "any"
    """The kind of plan that it can look at. It is refused any other."""

    def suits(self, plan: Plan) -> bool:
        """Tells whether it can look at this plan."""
        return self.plans in ("any", "schedules" if plan.is_schedule else "periods")
