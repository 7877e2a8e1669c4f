"""What every solver must do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import pytest

from vcms_api.data.result import Result
from vcms_api.host.solve import solve
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Job, Model, Solver
from vcms_api.testing.trying import Suite, contradictions, smallest_example

_RETURNED = "It has returned by itself."
_BOUND = "It has reported the bound "


class _Overheard:
    """Passes on the bounds as they were given. The host would drop one that the solver's own plans beat."""

    def __init__(self, job: Job) -> None:
        self._job, self.bounds = job, list[float]()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._job, name)

    def report_bound(self, bound: float) -> None:
        self.bounds.append(bound)
        self._job.report_bound(bound)


def _observed(run: Callable[[Any], None], job: Job) -> None:
    run(heard := _Overheard(job))
    if heard.bounds and (best := job.best()):
        value = job.goal.value(best.plan.objectives)
        if max(heard.bounds) > value + 1e-6 * max(1.0, abs(value)):
            job.warn(f"{_BOUND}{max(heard.bounds)}, which its own plan beats with {value}.")
    job.warn(_RETURNED)


class SolverTests(Suite):
    """Set `solver` in a subclass whose name begins with Test. It is tried on an example of each model that it fits."""

    solver: ClassVar[str | Solver]
    options: ClassVar[Mapping[str, Any]] = {}
    models: ClassVar[Sequence[str]] = ()
    """To try it on these alone. The first is that of the tests of the time limit and the seed."""
    repeatable: ClassVar[Mapping[str, Any] | None] = None
    """Options under which it ends by itself. By default `iterations`, if it has that option."""

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "model" in metafunc.fixturenames:
            metafunc.parametrize("model", self._models(), ids=lambda model: model.name)

    def test_its_plans_are_valid_its_claims_are_true_and_it_stops_when_cancelled(self, model: Model) -> None:
        shop, objective = smallest_example(model), model.objectives[0]
        result = self._briefly(shop, model=model, objectives=[objective.name], **self._arguments())
        assert not list(contradictions(result, objective, self._references(model, shop, objective)))
        self._assert_sound(result)
        assert result.plans, f"It found no plan. {result.warnings[0]}"

    def test_it_keeps_the_time_limit(self) -> None:
        model = self._models()[0]
        self._assert_sound(solve(smallest_example(model), model=model, time_limit=1, **self._arguments()))

    def test_a_seed_gives_the_same_plans_again(self) -> None:
        model, is_counted = self._models()[0], "iterations" in self._solver.options.model_fields
        usual: list[Mapping[str, Any]] = [{"iterations": 20 * 10**n} for n in range(4)] if is_counted else [{}]
        for options in usual if self.repeatable is None else [self.repeatable]:
            run = partial(solve, smallest_example(model), model=model, seed=7, threads=1, **self._arguments(options))
            if (first := run()).plans:
                break
        assert first.stopped == "finished", "Set `repeatable` to options under which it ends by itself."
        assert first.plans, "Set `repeatable` to options under which it finds a plan."
        assert first.plans == run().plans, "It gave other plans. Draw from job.seed alone."

    @property
    def _solver(self) -> Solver:
        return pick("solver", self.solver, plugins().solvers)

    def _models(self) -> list[Model]:
        known = plugins().models
        named = [pick("model", name, known) for name in self.models]
        return named or [model for model in known.values() if model.examples and self._solver.fits(model)]

    def _arguments(self, more: Mapping[str, Any] | None = None) -> dict[str, Any]:
        observed = replace(self._solver, run=partial(_observed, self._solver.run))
        return {"solver": observed, "options": {**self.options, **(more or {})}}

    def _assert_sound(self, result: Result) -> None:
        """The host has scored each plan, and has warned of a broken one or a false figure."""
        faults = [
            text for text in result.warnings if text.startswith(("The solver", _BOUND)) and "found no" not in text
        ]
        assert not faults
        assert _RETURNED in result.warnings, "It had to be killed. Ask job.should_stop() more often."
