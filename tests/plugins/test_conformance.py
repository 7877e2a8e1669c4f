"""Every built-in plugin passes the suite that third parties get, and the suite fails those that it should."""

import time
from contextlib import nullcontext
from dataclasses import replace
from random import Random
from unittest import mock

import pytest

import vcms_api
from shops import needs_ortools
from vcms_api import Infeasible, Solver
from vcms_api.testing import ModelTests, SolverTests

BUILT_IN = vcms_api.plugins()
CUBIC = BUILT_IN.models["cubic"]

for name in BUILT_IN.solvers:
    globals()[f"TestSolver_{name}"] = type(f"TestSolver_{name}", (SolverTests,), {"solver": name, "seconds": 0.15})
needs_ortools(globals()["TestSolver_cpsat"])
for name in BUILT_IN.models:
    own = {"model": name, "seconds": 0.5}
    if name == "production":
        own["tolerance"] = 0.05  # its genome rates a plan by a linear program, whose pieces are not whole
    globals()[f"TestModel_{name}"] = type(f"TestModel_{name}", (ModelTests,), own)


@pytest.fixture(scope="module", autouse=True)
def one_warm_process():
    """The session already keeps one. A new one for each class would load the solvers again."""
    with mock.patch("vcms_api.testing.suite.keep_warm", nullcontext):
        yield


def report_a_plan(job, figures=None, seed=0):
    genome, dice = job.form("genome"), Random(seed)
    while job.best() is None:
        plan = genome.to_plan(list(map(dice.randrange, genome.choices)))
        if job.problem.score(plan).feasible:
            job.report(plan, figures)


def is_infeasible(job):
    raise Infeasible("It says so.")


@pytest.mark.parametrize(
    ("run", "says"),
    [
        (lambda job: report_a_plan(job, {"mismatch": 1, "cost": 1}), "put a plan's"),
        (lambda job: job.report(vcms_api.Plan()), "set aside"),
        (lambda job: (report_a_plan(job), job.report_bound(job.best().plan.objectives["mismatch"])), "cannot beat"),
        (lambda job: (report_a_plan(job), job.report_bound(1e6)), "its own plan beats"),
        (lambda job: (report_a_plan(job), time.sleep(60)), "had to be killed"),
        (is_infeasible, "claims that there is no plan"),
    ],
)
def test_the_suite_fails_a_dishonest_or_deaf_solver(run, says):
    suite = type("Own", (SolverTests,), {"solver": Solver(name="odd", help="", run=run), "seconds": 0.15})()
    with pytest.raises(AssertionError, match=says):
        suite.test_its_plans_are_valid_its_claims_are_true_and_it_stops_when_cancelled(CUBIC)


def test_the_suite_fails_a_solver_that_ignores_its_seed():
    solver = Solver(name="odd", help="", forms=("genome",), run=lambda job: report_a_plan(job, seed=None))
    with pytest.raises(AssertionError, match="It gave other plans"):
        type("Own", (SolverTests,), {"solver": solver})().test_a_seed_gives_the_same_plans_again()


@pytest.mark.parametrize("form", ["genome", "algebra"])
def test_the_suite_fails_a_form_that_is_a_little_off(form):
    def build(problem):
        true = vcms_api.plugins().models["cubic"].forms[form](problem)
        if form == "genome":
            return replace(true, evaluate=lambda population: true.evaluate(population) * 1.01)
        return replace(true, objectives={"cost": lambda: true.objectives["cost"]() * 0.99})

    suite = type("Own", (ModelTests,), {"model": replace(CUBIC, forms={**CUBIC.forms, form: build}), "seconds": 60})()
    suite._references = lambda *_: []
    with pytest.raises(AssertionError, match="Obtained" if form == "genome" else "is not what the scorer gives"):
        getattr(suite, f"test_its_{form}_agrees_with_its_scorer")(vcms_api.load("example:cubic"))
