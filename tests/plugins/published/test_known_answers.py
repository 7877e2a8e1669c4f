"""The exact solvers find the known answers of the example shops."""

import threading

import pytest

from known import CUBIC_FRONT, OPTIMA, WORKFORCE_FRONT
from shops import points, solved_exactly

SOLVERS = ["milp", "cpsat"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_front_of_cubic(solver):
    result = solved_exactly("cubic", solver, method="epsilon", objectives=["cost", "mismatch"], options={"step": 1})
    assert (points(result, "cost", "mismatch"), result.status) == (CUBIC_FRONT, "optimal")


def test_the_front_of_workforce():
    """With cpsat it takes too long for a test, and is the benchmark `fronts`."""
    result = solved_exactly("workforce", "milp", method="epsilon", options={"step": 200})
    assert (points(result, "cost", "lost_sales"), result.status) == (WORKFORCE_FRONT, "optimal")


@pytest.mark.parametrize(
    ("name", "solver"),
    [*((name, "milp") for name in ("routes", "reliability", "production", "small")), ("routes", "cpsat")],
)
def test_an_optimum_is_proven(name, solver):
    result = solved_exactly(name, solver, objectives=list(OPTIMA[name]), options={"payoff": False})
    (plan,) = result.plans
    assert result.status == "optimal"
    assert {key: plan.objectives[key] for key in OPTIMA[name]} == pytest.approx(OPTIMA[name], rel=1e-7, abs=4e-4)
    assert plan.bounds["cost"] == pytest.approx(plan.objectives["cost"])


def test_cpsat_finds_the_optimum_of_reliability_but_claims_no_proof_after_rounding():
    result = solved_exactly("reliability", "cpsat", objectives=["cost", "labour_peak"], options={"payoff": False})
    assert points(result, "cost", "labour_peak")[0] == pytest.approx((50_437.77, 0.6294), rel=1e-7, abs=1e-4)
    assert (result.status, result.plans[0].bounds) == ("feasible", {})
    assert "had to round" in result.warnings[0]


def test_cpsat_comes_within_two_percent_on_production():
    """Its proof takes too long for a test, and is the benchmark `answers`."""
    optimum, is_near = OPTIMA["production"]["cost"], threading.Event()

    def watch(progress):
        if progress.plan and progress.plan.objectives["cost"] <= 1.02 * optimum:
            is_near.set()

    result = solved_exactly("production", "cpsat", cancel=is_near, on_progress=watch)
    assert 1 - 1e-7 <= result.plans[0].objectives["cost"] / optimum <= 1.02
