"""What the host and a run say to each other."""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import IO, Any

import cloudpickle

from vcms_api.data.errors import Fault
from vcms_api.data.plan import Plan
from vcms_api.data.result import Generation, Result
from vcms_api.data.sections import Section
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Method, Options, Outcome, Solver
from vcms_api.scoring.cases import Case


@dataclass(frozen=True, kw_only=True)
class Request:
    """What every run needs."""

    case: Case
    seed: int
    threads: int
    time_limit: float
    began: float
    """When the time limit began, by `time.monotonic`, which all processes of a machine share."""


@dataclass(frozen=True, kw_only=True)
class SolveRequest(Request):
    """Asks for a solve."""

    solver: Solver
    solver_options: Options
    method: Method
    method_options: Options
    objectives: tuple[Objective, ...]
    start: Plan | None
    wants_generations: bool = False


@dataclass(frozen=True, kw_only=True)
class AnalysisRequest(Request):
    """Asks for an analysis."""

    analysis: Analysis
    options: Options
    result: Result | None


@dataclass(frozen=True)
class Activity:
    """Tells what the run is doing."""

    text: str
    paused: bool = False
    done: float | None = None
    """The share of the whole that is done, if the run knows it."""


@dataclass(frozen=True)
class Found:
    """Brings a plan that the solver has found, for the real problem or for today's cells."""

    plan: Plan
    today: bool = False
    is_preview: bool = False
    """Whether it comes from before the proposal's own search, so that the planner has something to look at."""


@dataclass(frozen=True)
class Bounded:
    """Brings values that the objectives are proven not to beat."""

    bounds: Mapping[str, float]


@dataclass(frozen=True)
class Bred:
    """Brings a generation of the solver's population."""

    generation: Generation


@dataclass(frozen=True)
class Warned:
    """Brings a sentence for the result's warnings."""

    text: str


@dataclass(frozen=True)
class Settled:
    """Tells how a run's one plan was chosen, and how sure its figure and today's are."""

    is_deliberate: bool = False
    """Whether it was chosen although a plan with a better figure is known."""
    remarks: tuple[str, ...] = ()
    spread: float | None = None
    today_spread: float | None = None


@dataclass(frozen=True)
class Ended:
    """The last message of a run."""

    outcomes: tuple[Outcome, ...] = ()
    figures: Mapping[str, Any] = field(default_factory=dict)
    timed_out: bool = False
    infeasible: str | None = None
    failure: str | None = None
    culprit: str | None = None
    """The plugin that has failed, if it is not the solver or the analysis."""
    refused: tuple[Fault, ...] = ()
    """The faults of an InputError that the run has raised."""
    section: Section | None = None
    """What an analysis gave."""
    settled: Settled = Settled()


Message = Activity | Found | Bounded | Bred | Warned | Ended
CANCEL = "cancel"


def send(channel: IO[bytes], message: object) -> None:
    """Writes one message to the other side."""
    # Only a request can hold plugins that were defined in a notebook, and plain pickle is faster.
    pickler = cloudpickle if isinstance(message, Request) else pickle
    channel.write(pickler.dumps(message))
    channel.flush()


def receive(channel: IO[bytes]) -> Any:
    """Gives the next message, or None once the other side has gone."""
    try:
        return pickle.load(channel)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
