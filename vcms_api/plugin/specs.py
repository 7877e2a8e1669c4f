"""The four things that a plugin can register, and what each is handed when it runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from pydantic import BaseModel, ConfigDict

from vcms_api.data.plan import Plan
from vcms_api.data.reading import Reading
from vcms_api.data.result import Result, SavedPlans
from vcms_api.data.score import Score
from vcms_api.data.shop import Shop
from vcms_api.plugin.goal import Goal, Objective


class Options(BaseModel):
    """The base of a plugin's options. Validation and help come from its fields."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Problem(ABC):
    """A shop as one model reads it, with every default filled in."""

    settings: Mapping[str, Any]
    assumed: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @abstractmethod
    def score(self, plan: Plan) -> Score:
        """Judges a plan whose names are the shop's and whose figures are finite and not negative."""

    def as_today(self) -> "Problem | None":
        """The same problem held to today's cells, if the shop has some and the model can do that."""
        return None


@dataclass(frozen=True)
class Example:
    """A shop that comes with a model."""

    name: str
    help: str
    path: Path


@dataclass(frozen=True, kw_only=True)
class Spec:
    name: str
    help: str
    options: type[Options] = Options


@dataclass(frozen=True, kw_only=True)
class Model(Spec):
    """A way to judge plans. `build` gets the shop and the model's options, and may raise InputError."""

    objectives: tuple[Objective, ...]
    build: Callable[[Shop, Any], Problem]
    reads: Mapping[str, Sequence[str]] | None = None
    """By table, the columns other than names that it reads; for `settings`, the keys. The user is told of
    whatever else is filled in."""
    forms: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    """By name, functions that turn the problem into something that a solver can work on."""
    examples: tuple[Example, ...] = ()


class Job(Protocol):
    """One goal for one solver."""

    problem: Problem
    goal: Goal
    options: Any
    seed: int
    threads: int
    start: Plan | None
    """A plan to begin from. It may break rules, or name things that the shop no longer has."""

    def form(self, name: str) -> Any:
        """The problem in one of the model's forms, built once a run."""

    def seconds_left(self) -> float: ...

    def should_stop(self) -> bool:
        """True once time is up or the user has cancelled. Ask often."""

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        """Offers a plan, from any thread. With its objectives, it can be a function that builds the plan
        only if it is wanted."""

    def report_bound(self, bound: float) -> None:
        """States that no plan gives the goal a lower value. A plan that meets the bound is `optimal`."""

    def pause(self, activity: str) -> AbstractContextManager[None]:
        """Stops the clock for work that is done once per installation, and tells the user."""


@dataclass(frozen=True, kw_only=True)
class Solver(Spec):
    """A way to find plans. `run` reports them to its job, and raises Infeasible on proof of none."""

    forms: tuple[str, ...] = ()
    """It works on the models that offer any of these; without any, on all models."""
    run: Callable[[Job], None]

    def fits(self, model: Model) -> bool:
        return not self.forms or any(form in model.forms for form in self.forms)


@dataclass(frozen=True)
class Outcome:
    """The best plan that a solver found for a goal."""

    plan: Plan
    """With its `objectives`."""
    proven: bool = False


class Study(Protocol):
    """One run of a method."""

    objectives: tuple[Objective, ...]
    """Those that the user asked for, in order of priority."""
    options: Any

    def minimise(self, goal: Goal, *, share: float = 1.0, start: Plan | None = None) -> Outcome | None:
        """Gives the solver a goal and a share of the time left. None if it found no plan."""


@dataclass(frozen=True, kw_only=True)
class Method(Spec):
    """A way to turn several objectives into goals. `run` returns the plans to show, its choice first."""

    run: Callable[[Study], Sequence[Outcome]]


@dataclass(frozen=True, kw_only=True)
class Format(Spec):
    """A kind of file. `read` gets the path and the format's options; the writers replace what is there."""

    endings: tuple[str, ...]
    """In lower case, such as ".json". The empty ending stands for a folder."""
    read: Callable[[Path, Any], Reading] | None = None
    read_plans: Callable[[Path], SavedPlans] | None = None
    write_shop: Callable[[Shop, Path], None] | None = None
    write_result: Callable[[Result, Shop, Path], None] | None = None
    write_endings: tuple[str, ...] | None = None
    """Where it writes fewer endings than it reads."""
