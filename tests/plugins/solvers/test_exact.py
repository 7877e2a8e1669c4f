"""What `milp`, `cpsat` and `auto` do besides finding optima."""

import random
import shutil
import sys
import threading
from dataclasses import replace

import highspy
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import vcms_api
from known import CUBIC_FRONT, OPTIMA
from random_shops import random_shop
from shops import rows, solved, solved_exactly, vcms
from vcms_api import Solver

pytestmark = pytest.mark.usefixtures("unhurried")

PUBLISHED = ["cubic", "routes", "reliability", "workforce", "production"]


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
def test_plans_and_bounds_stream_and_a_cancel_keeps_them(solver):
    stop = threading.Event()

    def watch(progress):
        if progress.plan and progress.bounds.get("cost", 0) > 0:
            stop.set()

    result = solved_exactly(vcms_api.generate("routes", 6), solver, on_progress=watch, cancel=stop)
    (plan,) = result.plans
    assert (result.status, result.stopped) == ("feasible", "cancelled")
    assert 0 < plan.bounds["cost"] < plan.objectives["cost"]


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
def test_the_library_is_given_the_time_limit(solver):
    """This job never says stop, and its shop is far too hard for a proof."""

    def run(job):
        job.seconds_left, job.should_stop = lambda: 0.2, lambda: False
        vcms_api.plugins().solvers[solver].run(job)

    hurried = replace(vcms_api.plugins().solvers[solver], run=run)
    result = solved_exactly(vcms_api.generate("reliability", 9), hurried)
    assert (result.stopped, result.status in ("feasible", "unknown")) == ("finished", True)


@pytest.mark.parametrize("name", [*PUBLISHED, "small"])
def test_a_start_is_taken_over_whatever_its_cells_are_called(name):
    from vcms_plugins.solvers.exact.attempt import Attempt

    shop, objective = vcms_api.load(f"example:{name}"), next(iter(OPTIMA[name]))
    best = solved_exactly(shop, objectives=[objective]).plans[0]
    other = {"1": "2", "2": "1"}
    swapped = {
        table: tuple(row._replace(cell=other.get(row.cell, row.cell)) for row in getattr(best, table))
        for table in ("cells", "work")
    }
    values = []

    def complete_the_start(job):
        attempt = Attempt(job)
        values.append(attempt.program.cost @ attempt.start() + attempt.program.offset)

    solver = Solver(name="starter", help="", run=complete_the_start)
    solved_exactly(shop, solver, objectives=[objective], start=replace(best, **swapped))
    assert values == [pytest.approx(OPTIMA[name][objective], rel=1e-6, abs=1e-6)]


@pytest.mark.parametrize("solver", ["milp", "cpsat", "auto"])
@pytest.mark.parametrize(
    ("name", "change", "says", "spares"),
    [
        ("cubic", {"settings": {"locations": 2}}, ["locations 2", "the demand for"], "hours"),
        ("cubic", {"machines": rows("machine hours; M2 5")}, ['hours 5 of machine "M2"', "the demand for"], "M1"),
        ("routes", {"settings": {"min_cell_size": 3}}, ["min_cell_size 3 with cells 3", "locations 7"], "hours"),
        ("reliability", {"workers": rows("worker hours; Operator 5")},
         ['count 8 of worker "Operator"', "hours 5"], "M1"),
        ("workforce", {"settings": {"min_cell_size": 1}, "machines": rows("machine count; M1 0; M2 1; M3 0")},
         ["min_cell_size 1", 'count 1 of machine "M2"'], "demand"),
        ("production", {"settings": {"max_cell_size": 2}}, ["max_cell_size 2 with cells 2", "6 machines"], "hours"),
    ],
)  # fmt: skip
def test_a_conflict_names_the_limits_in_it_and_no_others(name, change, says, spares, solver):
    result = solved_exactly(vcms_api.load(f"example:{name}").update(**change), solver)
    assert (result.status, result.plans) == ("infeasible", ())
    assert all(phrase in result.warnings[0] for phrase in says), result.warnings[0]
    assert spares not in result.warnings[0]


@pytest.mark.parametrize(("backend", "program"), [("cbc", "cbc"), ("glpk", "glpsol")])
def test_another_milp_solver_is_used_by_option(backend, program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    result = solved_exactly("cubic", objectives=["cost"], options={"backend": backend})
    assert (result.status, result.plans[0].objectives["cost"]) == ("optimal", pytest.approx(CUBIC_FRONT[0][0]))


def test_a_backend_may_be_any_of_pyomos():
    result = solved_exactly("cubic", objectives=["cost"], options={"backend": "appsi_highs"})
    assert result.plans[0].objectives["cost"] == pytest.approx(CUBIC_FRONT[0][0])
    with pytest.raises(vcms_api.InputError, match="use one of: highs"):
        solved_exactly("cubic", options={"backend": "abacus"})


def test_an_objective_that_is_not_linear_is_refused():
    model = vcms_api.plugins().models["routes"]

    def cost_only(problem):
        algebra = model.forms["algebra"](problem)
        return replace(algebra, objectives={"cost": algebra.objectives["cost"]})

    with pytest.raises(vcms_api.InputError, match=r"not linear.*Use: cost"):
        solved_exactly("routes", model=replace(model, forms={"algebra": cost_only}), objectives=["imbalance"])


def test_the_imbalance_of_reliability_needs_a_largest_cell():
    shop = vcms_api.load("example:reliability").replace(settings={"model": "reliability", "cells": 3})
    with pytest.raises(vcms_api.InputError, match="needs the setting max_cell_size"):
        solved_exactly(shop, objectives=["imbalance"])


@pytest.mark.parametrize(("name", "file"), [("cubic", "model.lp"), ("cubic", "model.mps"), ("reliability", "b.LP")])
def test_a_written_formulation_has_the_known_optimum(name, file, tmp_path):
    done = vcms("formulate", f"example:{name}", "--out", tmp_path / file)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str((tmp_path / file).rename(tmp_path / file.lower())))
    program = highs.getLp()
    variables, rows = (sum("ONE_VAR" not in name for name in own) for own in (program.col_names_, program.row_names_))
    assert f"Variables: {variables:,} (" in done.stdout
    assert f"Constraints: {rows:,}." in done.stdout
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(next(iter(OPTIMA[name].values())), rel=1e-7)


def test_without_ortools_cpsat_says_what_is_missing_and_auto_still_proves(monkeypatch):
    for name in ["ortools", *(name for name in sys.modules if name.startswith("ortools."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(vcms_api.InputError, match="cpsat needs OR-Tools, which is not installed"):
        vcms_api.solve(vcms_api.load("example:cubic"), solver="cpsat", isolate=False)
    result = solved_exactly("cubic", "auto", objectives=["mismatch"])
    assert (result.status, result.plans[0].objectives["mismatch"]) == ("optimal", OPTIMA["cubic"]["mismatch"])


def test_auto_stops_on_proof(small):
    result = solved_exactly(small, "auto")
    assert (result.status, result.stopped) == ("optimal", "finished")
    assert result.plans[0].objectives["cost"] == pytest.approx(OPTIMA["small"]["cost"])


@settings(max_examples=25)
@given(st.integers(0, 10**9))
@example(433)  # one part is counted in whole pieces, and the other is not
def test_the_search_never_beats_what_the_shop_formulation_proves(seed):
    """These shops use every column, and are too large for brute force."""
    shop = random_shop(random.Random(seed), most_parts=2, most_machines=3, most_periods=2)
    exact, found = solved_exactly(shop), solved(shop, 5000)
    assert (exact.status == "infeasible") == (not found.plans)
    if found.plans:
        assert exact.plans[0].objectives["cost"] <= found.plans[0].objectives["cost"] * (1 + 1e-6) + 1e-3


def test_a_shop_with_too_many_paths_gets_a_plan_but_no_bound():
    stop = threading.Event()
    result = solved_exactly(
        vcms_api.generate("shop", "20x3x2"), on_progress=lambda progress: progress.plan and stop.set(), cancel=stop
    )
    assert (result.status, result.plans[0].bounds) == ("feasible", {})
    assert "leaves some plans out" in result.warnings[0]
