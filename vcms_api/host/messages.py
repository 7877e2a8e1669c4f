"""What the host and the run say to each other."""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import IO, Any

import cloudpickle

from vcms_api.data.errors import Fault
from vcms_api.data.plan import Plan
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Method, Options, Outcome, Solver
from vcms_api.scoring.cases import Case


@dataclass(frozen=True)
class Request:
    """All that a run needs."""

    case: Case
    solver: Solver
    solver_options: Options
    method: Method
    method_options: Options
    objectives: tuple[Objective, ...]
    seed: int
    threads: int
    start: Plan | None
    time_limit: float
    began: float
    """By `time.monotonic`, which all processes of a machine share."""


@dataclass(frozen=True)
class Activity:
    text: str
    paused: bool = False


@dataclass(frozen=True)
class Found:
    plan: Plan
    today: bool = False


@dataclass(frozen=True)
class Bounded:
    bounds: Mapping[str, float]


@dataclass(frozen=True)
class Warned:
    text: str


@dataclass(frozen=True)
class Ended:
    """The run's last word."""

    outcomes: tuple[Outcome, ...] = ()
    figures: Mapping[str, Any] = field(default_factory=dict)
    timed_out: bool = False
    infeasible: str | None = None
    failure: str | None = None
    culprit: str | None = None
    """Who has failed, if not the solver."""
    refused: tuple[Fault, ...] = ()


Message = Activity | Found | Bounded | Warned | Ended
CANCEL = "cancel"


def send(channel: IO[bytes], message: object) -> None:
    # Only a request can hold plugins that were defined in a notebook, and plain pickle is faster.
    channel.write((cloudpickle if isinstance(message, Request) else pickle).dumps(message))
    channel.flush()


def receive(channel: IO[bytes]) -> Any:
    """The next message, or None once the other side has gone."""
    try:
        return pickle.load(channel)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
