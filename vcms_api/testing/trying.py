"""What the tests of solvers and of models share."""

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
from vcms_api.plugin.registry import plugins
from vcms_api.plugin.specs import Model

_LONGEST = 60.0
_PATIENCE = 10.0
_known_plans: dict[tuple[str, str, str], list[Plan]] = {}


class Suite:
    seconds = 1.0
    """For how long a solve goes on after its first plan."""

    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def _host(cls) -> Iterator[None]:
        """The host is more patient than usual, so that a busy machine fails no solver."""
        with keep_warm(), mock.patch.multiple(watch, _GRACE=_PATIENCE, _STARTING=_LONGEST):
            yield

    def _briefly(self, shop: Shop, **arguments: Any) -> Result:
        enough, first = threading.Event(), [math.inf]

        def note(progress: Progress) -> None:
            first[0] = min(first[0], progress.seconds if progress.plan else math.inf)
            if progress.seconds >= first[0] + self.seconds:
                enough.set()

        return solve(shop, time_limit=_LONGEST, threads=1, on_progress=note, cancel=enough, **arguments)

    def _references(self, model: Model, shop: Shop, objective: Objective) -> list[Plan]:
        """Valid plans from the built-in `search`, which no proof and no bound may contradict."""
        key, search = (model.name, shop.digest, objective.name), plugins().solvers["search"]
        if key not in _known_plans:
            _known_plans[key] = []
            with suppress(InputError):
                _known_plans[key] += self._briefly(shop, model=model, solver=search, objectives=[objective.name]).plans
        return _known_plans[key]


def smallest_example(model: Model) -> Shop:
    return min((load(example.path) for example in model.examples), key=lambda shop: len(shop.routings))


def contradictions(result: Result, objective: Objective, known: list[Plan]) -> Iterator[str]:
    for plan in known:
        if result.status == "infeasible":
            yield "It claims that there is no plan, but there is one."
        value = plan.objectives[objective.name]
        for bound in (own.bounds[objective.name] for own in result.plans if objective.name in own.bounds):
            if objective.beats(value, bound) and not math.isclose(value, bound, rel_tol=1e-6, abs_tol=1e-6):
                yield f"It claims that {objective.name} cannot beat {bound}, but a plan reaches {value}."
