"""Tests what every solver must do."""

import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, cast

import pytest

from vcms_api.data.result import Result
from vcms_api.host.job import RunningJob
from vcms_api.host.solve import solve
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Job, Model, Solver
from vcms_api.testing.suite import BOUND_TOLERANCE, Suite, contradictions, smallest_example, solver_faults

_BEGUN, _RETURNED = "It has begun the job ", "It has returned from the job "
_FALSE_BOUND = "It has reported the bound "
_ITERATIONS_TO_TRY = (20, 200, 2_000, 20_000)
"""What an iteration achieves differs widely between solvers. The fewest of these that give a plan are used."""


class _BoundRecorder:
    """A job that keeps the bounds as they were given. The host would drop one that the solver's own plans beat."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.bounds: list[float] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._job, name)

    def report_bound(self, bound: float) -> None:
        self.bounds.append(bound)
        self._job.report_bound(bound)


def _run_observed(run: Callable[[Any], None], job: Job) -> None:
    """Runs a solver. This happens in the child process, so what is found out travels to the test as warnings."""
    recorder, name = _BoundRecorder(job), uuid.uuid4().hex
    warn = cast(RunningJob, job).context.warn  # a cancel may come in a job whose own warnings are not shown
    warn(_BEGUN + name)
    run(recorder)
    best = job.best() if recorder.bounds else None
    if best:
        bound = max(recorder.bounds)
        value = job.goal.value(best.plan.objectives)
        if bound > value + BOUND_TOLERANCE * max(1.0, abs(value)):
            job.warn(f"{_FALSE_BOUND}{bound}, which its own plan beats with {value}.")
    warn(_RETURNED + name)


class SolverTests(Suite):
    """The tests that every solver must pass. Set `solver` in a subclass whose name begins with Test.

    The solver is tried on an example of each model that it fits.
    """

    solver: ClassVar[str | Solver]
    options: ClassVar[Mapping[str, Any]] = {}
    models: ClassVar[Sequence[str]] = ()
    """If any are named, it is tried on these alone. The tests of the time limit and the seed use the first."""
    repeatable: ClassVar[Mapping[str, Any] | None] = None
    """Under these options it ends by itself. The default sets `iterations`, if it has that option."""

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "model" in metafunc.fixturenames:
            metafunc.parametrize("model", self._models(), ids=lambda model: model.name)

    def test_its_plans_are_valid_its_claims_are_true_and_it_stops_when_cancelled(self, model: Model) -> None:
        shop, objective = smallest_example(model), model.objectives[0]
        result = self._solve_briefly(shop, model=model, objectives=[objective.name], **self._arguments())
        assert not list(contradictions(result, objective, self._reference_plans(model, shop, objective)))
        self._assert_sound(result)
        assert result.plans, f"It found no plan. {result.warnings[0]}"

    def test_it_keeps_the_time_limit(self) -> None:
        model = self._models()[0]
        self._assert_sound(solve(smallest_example(model), model=model, time_limit=1, **self._arguments()))

    def test_a_seed_gives_the_same_plans_again(self) -> None:
        model = self._models()[0]
        for options in self._repeatable_options():
            run = partial(solve, smallest_example(model), model=model, seed=7, threads=1, **self._arguments(options))
            first = run()
            if first.plans:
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
        return named or [model for _, model in sorted(known.items()) if model.examples and self._solver.fits(model)]

    def _repeatable_options(self) -> list[Mapping[str, Any]]:
        if self.repeatable is not None:
            return [self.repeatable]
        if "iterations" in self._solver.options.model_fields:
            return [{"iterations": iterations} for iterations in _ITERATIONS_TO_TRY]
        return [{}]

    def _arguments(self, more: Mapping[str, Any] | None = None) -> dict[str, Any]:
        observed = replace(self._solver, run=partial(_run_observed, self._solver.run))
        return {"solver": observed, "options": {**self.options, **(more or {})}}

    def _assert_sound(self, result: Result) -> None:
        """The host has scored each plan, and has warned of a broken one or a false figure."""
        faults = [text for text in solver_faults(result) if "found no" not in text]
        faults += [text for text in result.warnings if text.startswith(_FALSE_BOUND)]
        assert not faults
        returns = [text.replace(_BEGUN, _RETURNED) for text in result.warnings if text.startswith(_BEGUN)]
        assert returns, "It was never run."
        assert set(returns) <= set(result.warnings), "It had to be killed. Ask job.should_stop() more often."
