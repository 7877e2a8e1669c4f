"""The host, with solvers that misbehave. They are defined inside the tests, as they would be in a notebook."""

import gc
import os
import pkgutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

import vcms_api
from shops import OPTIMUM, optimal_plan, solved
from vcms_api import InputError, Plan, Solver
from vcms_api.host import watch


@pytest.fixture
def good():
    return Plan.from_dict(optimal_plan())


def solve_with(shop, run, **arguments):
    """Today's cells get a run of their own, which these solvers sit out."""

    def on_the_real_problem(job):
        if not job.problem.keep_today:
            run(job)

    return vcms_api.solve(shop, solver=Solver(name="odd", help="", run=on_the_real_problem), **arguments)


def cost(result):
    return result.plans[0].objectives["cost"]


def test_the_solver_runs_in_another_process_and_may_print(small, good, capfd):
    host = os.getpid()

    def run(job):
        assert os.getpid() != host
        print("noise")
        os.write(1, b"more noise")
        job.report(good)

    result = solve_with(small, run)
    assert (result.status, result.stopped, cost(result)) == ("feasible", "finished", pytest.approx(OPTIMUM))
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("end", "says"), [("raise", "ZeroDivisionError"), ("exit", "SystemExit: 3"), ("die", "ended with status 7")]
)
def test_the_best_plan_outlives_its_solver(small, good, end, says):
    def run(job):
        job.report(good)
        {"raise": lambda: 1 / 0, "exit": lambda: sys.exit(3), "die": lambda: os._exit(7)}[end]()

    result = solve_with(small, run)
    assert (result.stopped, cost(result)) == ("solver_failed", pytest.approx(OPTIMUM))
    assert says in result.warnings[0]


def test_a_solver_that_hangs_is_killed_at_the_deadline(small, good):
    def run(job):
        job.warn(str(os.getpid()))
        job.report(good)
        time.sleep(3600)

    result = solve_with(small, run, time_limit=0.1)
    assert (result.stopped, cost(result)) == ("time_limit", pytest.approx(OPTIMUM))
    assert not psutil.pid_exists(int(result.warnings[1]))


def test_a_solver_that_hangs_before_its_first_plan_is_killed_too(small, monkeypatch):
    monkeypatch.setattr(watch, "_STARTING", 0.1)
    monkeypatch.setattr(watch, "_FIRST_PLAN_GRACE", 0.1)
    result = solve_with(small, lambda job: time.sleep(3600), time_limit=0.1)
    assert (result.status, result.stopped) == ("unknown", "time_limit")


def test_a_solver_that_loads_for_longer_than_the_limit_still_gives_its_plan(small, good, monkeypatch):
    monkeypatch.setattr(watch, "_FIRST_PLAN_GRACE", 0)
    result = solve_with(small, lambda job: (time.sleep(0.3), job.report(good)), time_limit=0.01)
    assert cost(result) == pytest.approx(OPTIMUM)


def test_a_false_cost_is_corrected_and_proves_nothing(small, good):
    def run(job):
        job.report(good, {"cost": 1, "changes": 8, "imbalance": 51.63})
        job.report_bound(1)

    result = solve_with(small, run)
    assert (result.status, cost(result), result.plans[0].bounds) == ("feasible", pytest.approx(OPTIMUM), {})
    assert "put a plan's cost at 1." in result.warnings[0]


def test_a_broken_plan_is_never_shown(small, good):
    def run(job):
        job.report(good)
        job.report(replace(good, labour=()), {"cost": 1, "changes": 0, "imbalance": 0})

    shown = []
    result = solve_with(small, run, on_progress=shown.append)
    assert {progress.plan.labour for progress in shown if progress.plan} == {good.labour}
    assert cost(result) == pytest.approx(OPTIMUM)
    assert "set aside. labour need" in result.warnings[0]


@pytest.mark.parametrize(("bound", "status"), [(OPTIMUM, "optimal"), (OPTIMUM - 0.01, "feasible")])
def test_a_plan_is_optimal_only_if_it_meets_a_bound(small, good, bound, status):
    def run(job):
        job.report(good)
        job.report_bound(bound)

    result = solve_with(small, run)
    assert (result.status, result.plans[0].bounds) == (status, {"cost": bound})


def test_a_plan_that_is_reported_as_a_function_is_built_once(small, good):
    built, figures = [], vcms_api.check(small, good).objectives

    def build():
        built.append(True)
        time.sleep(0.3)
        return good

    def run(job):
        job.report(good, figures)
        job.report(build, figures)  # too soon after the first, so a timer sends it
        while not built:
            time.sleep(0.001)

    assert cost(solve_with(small, run, isolate=False)) == pytest.approx(OPTIMUM)
    assert built == [True]


def test_no_plan_without_proof_is_unknown(small):
    result = solve_with(small, lambda job: None)
    assert (result.status, result.plans) == ("unknown", ())


def test_a_pause_is_not_counted(small, good, tmp_path):
    def run(job):
        began, left = time.monotonic(), job.seconds_left()
        with job.pause("Compiling"):
            time.sleep(0.1)
            while not (tmp_path / "seen").exists():
                time.sleep(0.01)
        counted = left - job.seconds_left()
        assert counted <= time.monotonic() - began - 0.1
        job.report(good)

    def note(progress):
        paused.extend([(progress.activity, progress.seconds)] * progress.paused)
        if len(paused) == 2:
            (tmp_path / "seen").touch()

    paused = []
    assert cost(solve_with(small, run, time_limit=600, on_progress=note)) == pytest.approx(OPTIMUM)
    assert [activity for activity, _ in set(paused)] == ["Compiling"]


@pytest.mark.parametrize("by", ["event", "ctrl-c"])
def test_cancelling_keeps_the_best_plan(small, by):
    cancel, costs = threading.Event(), []

    def on_progress(progress):
        if progress.plan:
            costs.append(progress.plan.objectives["cost"])
            if by == "event":
                cancel.set()
            elif len(costs) == 1:
                raise KeyboardInterrupt

    result = vcms_api.solve(small, solver="search", time_limit=3600, on_progress=on_progress, cancel=cancel)
    assert result.stopped == "cancelled"
    assert costs == sorted(costs, reverse=True)
    assert cost(result) == costs[-1] == vcms_api.check(small, result.plans[0]).objectives["cost"]


def ends(process):
    """It is killed if it does not."""
    for _ in range(3000):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.02)
    process.kill()
    return False


def test_a_script_needs_no_main_guard_and_its_death_ends_the_child(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import vcms_api\n"
        "print('top', flush=True)\n"
        "vcms_api.solve(vcms_api.load('example:small'), solver='search', time_limit=3600,\n"
        "               on_progress=lambda progress: progress.plan and print('plan', flush=True))\n"
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as host:
        lines = [host.stdout.readline(), host.stdout.readline()]
        (child,) = psutil.Process(host.pid).children()
        host.kill()
    assert lines == ["top\n", "plan\n"]
    assert ends(child)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the child has to notice by itself")
def test_a_child_that_is_stuck_in_c_code_ends_with_its_host():
    script = (
        "import re, vcms_api as v\n"
        "def run(job): re.match('(a+)+b', 'a' * 99)\n"
        "v.solve(v.load('example:cubic'), solver=v.Solver(name='stuck', help='', run=run),\n"
        "        on_progress=lambda progress: progress.activity != 'Starting' and print(flush=True))\n"
    )
    with psutil.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as host:
        for _ in range(3):
            host.stdout.readline()
        (child,) = host.children()
        host.kill()
    assert ends(child)


def test_results_cannot_be_changed(small):
    result = solved(small, 100)
    with pytest.raises(TypeError):
        result.plans[0].objectives["cost"] = 0
    with pytest.raises(TypeError):
        result.settings.update(cells=9)
    with pytest.raises(AttributeError):
        result.plans[0].work = ()


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"solver": "serch"}, 'Did you mean "search"'),
        ({"objectives": ["costs"]}, 'Did you mean "cost"'),
        ({"options": {"iteration": 5}}, 'Did you mean "iterations"'),
        ({"options": {"iterations": "many"}}, "iterations=many"),
        ({"options": {"cells": 1.5}}, "cells: 1.5 must be a whole number"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"threads": 0}, "Threads"),
        ({"solver": None}, "solver must be a name or a vcms_api.Solver, not NoneType. The names are: auto, "),
        ({"method": ["epsilon"]}, "method must be a name or a vcms_api.Method, not list"),
        ({"model": Solver(name="own", help="", run=print)}, "model must be a name or a vcms_api.Model, not Solver"),
        ({"objectives": None}, "objectives must be a list of names"),
        ({"options": ["cells"]}, "options must be a mapping"),
        ({"solver": "ga", "model": "grouping"}, "These can: auto, cpsat, milp, search"),
    ],
)
def test_bad_arguments_are_refused_with_advice(small, arguments, says):
    with pytest.raises(InputError, match=says):
        vcms_api.solve(small, **arguments)


def test_the_forms_of_a_model_can_be_sent_again_once_its_modules_are_loaded():
    """A function that shares its name with a submodule is hidden by it from then on."""
    for model in vcms_api.plugins().models.values():
        for form in model.forms.values():
            module = sys.modules[getattr(form, "func", form).__module__]
            submodules = {own.name for own in pkgutil.iter_modules(getattr(module, "__path__", ()))}
            assert getattr(form, "__name__", None) not in submodules


def test_a_warm_process_serves_the_next_solve_unless_it_has_failed_and_ends_with_the_block(small):
    def tell(job):
        job.warn(str(os.getpid()))

    def process(run=tell):
        return vcms_api.solve(small, solver=vcms_api.Solver(name="own", help="", run=run)).warnings

    with vcms_api.keep_warm():
        first, second = process()[1], process()[1]
        assert "status 3" in process(lambda job: os._exit(3))[0]
        third = process()[1]
    assert first == second != third
    assert not psutil.pid_exists(int(third))


def test_the_callers_garbage_thresholds_are_put_back_after_solves_that_overlap(small):
    usual = gc.get_threshold()
    with ThreadPoolExecutor(3) as pool:
        assert all(result.plans for result in pool.map(lambda moves: solved(small, moves), (3000, 1, 1000)))
    assert gc.get_threshold() == usual
