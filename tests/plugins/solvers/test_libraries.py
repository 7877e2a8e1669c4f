"""Where a library's own word cannot be taken as it stands."""

import shutil
from itertools import product
from operator import mul
from types import SimpleNamespace

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import sparse

import vcms_api
from known import OPTIMA
from shops import points, shop_of, solved_exactly
from vcms_api import Algebra, Model, Objective, Plan, Problem, Score, Supply
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.production.quantities import Quantities
from vcms_plugins.models.production.score import score
from vcms_plugins.numerics.linear.highs import run_highs
from vcms_plugins.numerics.linear.program import LinearProgram
from vcms_plugins.solvers.exact import backends

SHOP = shop_of(routings="part operation machine; X 1 M")


def dot(weights, values):
    return sum(map(mul, weights, values))


def program(costs, rules, bounds=(0, 1)):
    """A model of whole numbers. `rules` turns them into relations."""

    class Numbers(Problem):
        settings = {}  # noqa: RUF012

        def score(self, plan):
            return Score({"cost": float(dot(costs, (row.made for row in plan.supply)))})

    def algebra(problem):
        model = pyo.ConcreteModel()
        model.x, model.rules = pyo.Var(range(len(costs)), domain=pyo.Integers, bounds=bounds), pyo.ConstraintList()
        x = list(model.x.values())
        for relation in rules(x):
            model.rules.add(relation)
        return Algebra(
            model=model,
            objectives={"cost": lambda: dot(costs, x)},
            to_plan=lambda: Plan(supply=tuple(Supply("1", "X", str(at), own.value) for at, own in enumerate(x))),
        )

    objectives = (Objective("cost", ""),)
    return Model(name="numbers", help="", objectives=objectives, build=lambda *_: Numbers(), forms={"algebra": algebra})


def test_cpsat_proves_no_false_optimum_among_large_weights():
    """With its default presolve, OR-Tools 9.15 calls -13 optimal here."""
    costs, weights = (2, -5, 2, -8, -1, 4, 9), (0, 0, 74256239283, -2219425500, 22001137376, 3930471375, 41523289648)

    def rules(x):
        return sum(x[:3]) <= 1, dot(weights, x) <= 77622774975

    best = min(dot(costs, x) for x in product((0, 1), repeat=7) if all(rules(x)))
    result = solved_exactly(SHOP, "cpsat", model=program(costs, rules))
    assert (result.status, points(result, "cost")) == ("optimal", [(best,)])


def test_cpsat_refuses_ranges_that_add_up_beyond_its_integers():
    model = program([0] * 3000, lambda x: [own >= 1 for own in x], bounds=(0, 4 * 10**15))
    with pytest.raises(vcms_api.InputError, match="too large for cpsat"):
        solved_exactly(SHOP, "cpsat", model=model)


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
@pytest.mark.parametrize(
    "model",
    [program([1], lambda x: [0 * x[0] >= 1]), program([1], lambda x: [x[0] >= 0], bounds=(0.2, 0.8))],
    ids=["a rule without variables", "a variable without values"],
)
def test_what_a_library_calls_an_error_may_be_the_lack_of_any_plan(model, solver):
    assert solved_exactly(SHOP, solver, model=model).status == "infeasible"


@pytest.mark.parametrize(
    ("backend", "says", "is_late", "status"),
    [
        ("cbc", "infeasible", False, "infeasible"),
        ("cbc", "infeasible", True, "unknown"),  # as it does when time runs out in its preprocessing
        ("gurobi", "infeasibleOrUnbounded", False, "infeasible"),
        ("ipopt", "infeasible", False, "unknown"),
    ],
)
def test_no_plan_is_proven_only_by_a_known_backend_that_ends_in_time(backend, says, is_late, status, monkeypatch):
    clock = SimpleNamespace(perf_counter=lambda: 0.0)

    def solve(model, **arguments):
        clock.perf_counter = lambda: float(is_late and arguments["options"]["sec"])
        return SimpleNamespace(
            solver=SimpleNamespace(termination_condition=pyo.TerminationCondition(says)), solution=()
        )

    monkeypatch.setattr(backends, "time", clock)
    monkeypatch.setattr(backends, "open_backend", lambda name: SimpleNamespace(solve=solve))
    result = solved_exactly(SHOP, model=program([1], lambda x: [x[0] >= 2]), options={"backend": backend})
    assert result.status == status


def test_a_linear_program_that_is_kept_open_outlives_a_run_on_more_threads():
    lp = Quantities(ProductionProblem(vcms_api.load("example:production"), score))
    run_highs(lp.program, 60, lambda: True, options={"threads": 2})
    assert lp.solve() < OPTIMA["production"]["cost"]


def knapsack(size=14):
    """A linear program, and its least cost by brute force."""
    dice = np.random.default_rng(0)
    weights, costs = dice.integers(1, 100, (4, size)).astype(float), -dice.integers(1, 100, size).astype(float)
    room, ones = weights.sum(axis=1) / 3, np.ones(size)
    choices = np.array(list(product((0, 1), repeat=size)))
    matrix = LinearProgram(sparse.csr_array(weights), np.full(4, -np.inf), room, 0 * ones, ones, ones > 0, ones, costs)
    return matrix, (choices @ costs)[(choices @ weights.T <= room).all(axis=1)].min()


def test_a_start_that_is_not_quite_whole_leads_to_no_false_bound():
    (matrix, least), bounds = knapsack(), []
    start, options = np.r_[np.full(8, 3e-7), np.zeros(6)], {"mip_feasibility_tolerance": 1e-9}
    run_highs(matrix, 60, lambda: False, start=start, options=options, on_bound=bounds.append)
    assert max(bounds) <= least + 1e-6


@pytest.mark.parametrize("backend", ["highs", "cbc"])
def test_small_costs_on_large_quantities_count(backend):
    """The second variable earns more from the same room, and fills it alone."""
    if backend == "cbc" and not shutil.which("cbc"):
        pytest.skip("cbc is not installed")
    model = program([-3e-9, -5e-9, -4e-9], lambda x: [dot((2, 3, 4), x) <= 3e7, x[0] + x[2] <= 9e6], bounds=(0, 10**7))
    result = solved_exactly(SHOP, model=model, options={"backend": backend})
    assert (result.status, points(result, "cost")) == ("optimal", [(-0.05,)])


def test_costs_that_span_too_many_digits_give_no_proof():
    result = solved_exactly(SHOP, model=program([1e10, -1e-8], lambda x: [sum(x) <= 10**7], bounds=(0, 10**7)))
    assert (result.status, result.plans[0].bounds) == ("feasible", {})


def test_numerical_trouble_in_highs_is_a_warning_and_no_failure(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda self: None)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kSolveError)
    result = solved_exactly(SHOP, model=program([1], lambda x: [x[0] >= 1]))
    assert (result.status, result.stopped) == ("unknown", "finished")
    assert any("numerical trouble" in warning for warning in result.warnings)
