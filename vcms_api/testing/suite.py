"""The base of the conformance tests: brief solves, and plans to hold a solver's claims against."""

import math
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from unittest import mock

import pytest

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Progress, Result
from vcms_api.data.shop import Shop
from vcms_api.files.loading import load
from vcms_api.host import watch
from vcms_api.host.runners import keep_warm
from vcms_api.host.solve import solve
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Model

_LONGEST_SECONDS = 60.0
"""This is the time limit of a brief solve, which only a solver that finds no plan uses up."""
_SECONDS_TO_STOP = 10.0
BOUND_TOLERANCE = 1e-6
"""Exact solvers round at about this share, so a plan that beats a bound by less does not refute it."""
_known_plans: dict[tuple[str, str, str], list[Plan]] = {}
"""The reference plans are kept by model, shop and objective, since many tests ask for the same."""


class Suite:
    seconds = 1.0
    """A solve goes on for so long after its first plan."""

    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def _host(cls) -> Iterator[None]:
        """The host is more patient than usual, so that a busy machine fails no solver."""
        with keep_warm(), mock.patch.multiple(watch, _GRACE=_SECONDS_TO_STOP, _STARTING=_LONGEST_SECONDS):
            yield

    def _solve_briefly(self, shop: Shop, **arguments: Any) -> Result:
        """Solves until `seconds` after the first plan, and then cancels."""
        enough = threading.Event()
        first_plan_at = math.inf

        def note(progress: Progress) -> None:
            nonlocal first_plan_at
            if progress.plan:
                first_plan_at = min(first_plan_at, progress.seconds)
            if progress.seconds >= first_plan_at + self.seconds:
                enough.set()

        return solve(shop, time_limit=_LONGEST_SECONDS, threads=1, on_progress=note, cancel=enough, **arguments)

    def _reference_plans(self, model: Model, shop: Shop, objective: Objective) -> list[Plan]:
        """Gives valid plans from the built-in `search`, which no proof and no bound may contradict."""
        key = (model.name, shop.digest, objective.name)
        if key not in _known_plans:
            _known_plans[key] = []
            with suppress(InputError):  # the model may offer no form that `search` can use
                result = self._solve_briefly(shop, model=model, solver="search", objectives=[objective.name])
                _known_plans[key] += result.plans
        return _known_plans[key]


def smallest_example(model: Model) -> Shop:
    """Gives the model's example with the fewest rows of routings."""
    return min((load(example.path) for example in model.examples), key=lambda shop: len(shop.routings))


def solver_faults(result: Result) -> list[str]:
    """Gives the host's warnings about the solver, such as for a broken plan or a false figure."""
    return [text for text in result.warnings if text.startswith("The solver")]


def contradictions(result: Result, objective: Objective, known: list[Plan]) -> Iterator[str]:
    """Gives a sentence for each claim of the result that one of the known plans refutes."""
    bounds = [plan.bounds[objective.name] for plan in result.plans if objective.name in plan.bounds]
    for plan in known:
        if result.status == "infeasible":
            yield "It claims that there is no plan, but there is one."
        value = plan.objectives[objective.name]
        for bound in bounds:
            is_rounding = math.isclose(value, bound, rel_tol=BOUND_TOLERANCE, abs_tol=BOUND_TOLERANCE)
            if objective.beats(value, bound) and not is_rounding:
                yield f"It claims that {objective.name} cannot beat {bound}, but a plan reaches {value}."
