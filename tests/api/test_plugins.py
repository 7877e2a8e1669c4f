"""Third parties' plugins, good and bad, in the user's folder and registered from a script."""

import json
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest

import vcms_api
from shops import OPTIMAL_PLAN, OPTIMUM, solved, vcms
from vcms_api import InputError, Solver
from vcms_api.plugin import registry

SOLVER = "import vcms_api as v\n@v.hookimpl\ndef vcms_solvers(): return [v.Solver(name={!r}, help='', run=print)]\n"
HEAD = f"""
import dataclasses, os, sys, time
import vcms_api as v
print("hello"); os.write(1, b"hello")
GOOD = v.load_plans({str(OPTIMAL_PLAN)!r}).plans[0]
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The user's plugin folder, in a process that has not looked for plugins yet."""
    monkeypatch.setenv("VCMS_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(registry, "_State", SimpleNamespace(installed=None, current=registry.Plugins()))
    (tmp_path / "plugins").mkdir()
    with vcms_api.keep_warm():
        yield tmp_path / "plugins"


def test_a_plugin_that_fails_to_load_is_listed_and_harms_no_other(folder):
    modules = {
        "fine": SOLVER.format("mine") + "VCMS_API = 1\nassert 'search' in v.plugins().solvers",
        "clash": SOLVER.format("search"),
        "newer": SOLVER.format("later") + "VCMS_API = 99",
        "typo": SOLVER.format("typo").replace("vcms_solvers", "vcms_solver"),
        "broken": "import missing_library\n" + SOLVER.format("broken"),
        "exits": "raise SystemExit(3)\n" + SOLVER.format("exits"),
    }
    for name, source in modules.items():
        (folder / f"extra_{name}.py").write_text(source)
    listed = json.loads(vcms("plugins", "--json").stdout)
    assert {solver["name"] for solver in listed["solvers"]} > {"auto", "search", "mine"}
    errors = {each["name"].removeprefix("extra_"): each["error"] for each in listed["errors"]}
    says = {
        "clash": '"search" is taken', "newer": "needs version 99", "typo": "vcms_solver", "broken": "missing_library",
        "exits": "SystemExit: 3",
    }  # fmt: skip
    assert {name: says[name] in error for name, error in errors.items()} == dict.fromkeys(says, True)


def test_a_plugin_that_hangs_as_it_loads_is_left_behind(folder, monkeypatch):
    monkeypatch.setattr(registry, "_PATIENCE", 0.05)
    (folder / "extra_hangs.py").write_text("import time; time.sleep(3600)\n" + SOLVER.format("hangs"))
    assert "did not load within" in vcms_api.plugins().errors["extra_hangs"]


def test_threads_that_ask_at_once_all_get_every_plugin(folder):
    (folder / "extra_slow.py").write_text("import time; time.sleep(0.2)\n" + SOLVER.format("slow"))
    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(lambda _: "slow" in vcms_api.plugins().solvers, range(3)))


def test_a_plugin_that_is_turned_off_is_not_imported(folder):
    (folder / "extra_fatal.py").write_text("import os; os._exit(1)\n" + SOLVER.format("fatal"))
    assert vcms("plugins", "off", "extra_fatal").returncode == vcms("plugins", "off", "ga").returncode == 0
    assert vcms("plugins", "off", "pso").returncode == vcms("plugins", "on", "pso").returncode == 0
    found = vcms_api.plugins()
    assert (set(found.off), "pso" in found.solvers) == ({"extra_fatal", "ga"}, True)
    assert "Turn it on with: vcms plugins on ga" in vcms("solve", "example:cubic", "--solver", "ga").stderr
    assert 'Did you mean "pso"' in vcms("plugins", "off", "psoo").stderr


def test_a_script_registers_a_plugin_and_may_do_so_again(folder, small):
    plan = vcms_api.load_plans(OPTIMAL_PLAN).plans[0]
    vcms_api.register(Solver(name="own", help="", run=lambda job: None))
    vcms_api.register(Solver(name="own", help="", run=lambda job: job.report(plan)))
    assert vcms_api.solve(small, solver="own").plans[0].objectives["cost"] == pytest.approx(OPTIMUM)
    with pytest.raises(InputError, match='"search" is taken'):
        vcms_api.register(Solver(name="search", help="", run=print))
    with pytest.raises(InputError, match="it has no hook"):
        vcms_api.register(json)


@pytest.mark.parametrize(
    ("deed", "stopped", "says"),
    [
        ("1 / 0", "solver_failed", "The solver odd failed: ZeroDivisionError"),
        ("time.sleep(600)", "time_limit", "ran past the time limit"),
        ("print('noise'); os.write(1, b'noise'); job.warn('done')", "finished", "done"),
        ("sys.exit(4)", "solver_failed", "SystemExit: 4"),
        ("os._exit(5)", "solver_failed", "ended with status 5"),
        ("job.report(dataclasses.replace(GOOD, labour=()))", "finished", "set aside. labour need"),
        ("job.report(v.Plan(cells=[(1, 2)]), dict(cost=1, changes=0, imbalance=0))", "finished", "set aside"),
        ("job.report(GOOD, dict(cost=1, changes=8, imbalance=float('nan')))", "finished", "put a plan's"),
    ],
)
def test_a_solver_that_misbehaves_leaves_a_message_valid_json_and_its_best_plan(folder, capfd, deed, stopped, says):
    body = f"""
        def run(job):
            if not job.problem.keep_today:
                job.report(GOOD)
                {deed}

        @v.hookimpl
        def vcms_solvers(): return [v.Solver(name="odd", help="", run=run)]
    """
    (folder / f"extra_{folder.parent.name}.py").write_text(HEAD + textwrap.dedent(body))
    limit = 0.1 if stopped == "time_limit" else 600
    done = vcms("solve", "example:small", "--solver", "odd", "--time-limit", limit, "--json")
    result = json.loads(done.stdout, parse_constant=pytest.fail)
    assert (done.returncode, result["stopped"], capfd.readouterr().out) == (0, stopped, "")
    assert result["plans"][0]["objectives"]["cost"] == pytest.approx(OPTIMUM)
    assert any(says in warning for warning in result["warnings"])


def test_a_model_or_method_that_fails_is_named(small):
    def after_a_plan(study):
        study.minimise(vcms_api.Goal((study.objectives[0].loss,)))
        sys.exit("enough")

    result = solved(small, 100, method=vcms_api.Method(name="odd", help="", run=after_a_plan))
    assert len(result.plans) == 1
    assert result.warnings[0].startswith("The method odd failed: SystemExit: enough (test_plugins.py, line")
    model = replace(vcms_api.plugins().models["shop"], build=lambda shop, options: 1 / 0)
    assert vcms_api.solve(small, model=model).warnings[0].startswith("The model shop failed: ZeroDivisionError")


@pytest.mark.parametrize(("name", "says"), [("2x", "cannot name a plugin"), ("ga", "is taken"), ("full", "exists")])
def test_a_new_plugin_needs_a_free_name(tmp_path, name, says):
    (tmp_path / "full").mkdir()
    (tmp_path / "full/mine.py").touch()
    done = vcms("plugins", "new", name, cwd=tmp_path)
    assert (done.returncode, says in done.stderr) == (2, True)


def test_a_new_plugin_works_from_the_users_folder_without_being_installed(folder):
    vcms("plugins", "new", "copied", cwd=folder, env=None)
    done = vcms("solve", "example:cubic", "--solver", "copied", "--set", "iterations=20", "--json")
    assert json.loads(done.stdout)["status"] == "feasible"


WEIGHED = """
import vcms_api as v
class Weights(v.Options):
    weights: tuple[float, ...] = (1.0,)
    offset: float = 0.0
class Weighed(v.Problem):
    def __init__(self, shop, options):
        self.worth = FACTOR * sum(options.weights) * shop.setting("cells") + options.offset
    def score(self, plan):
        return v.Score({"worth": self.worth})
def once(job):
    job.report(v.Plan(cells=[v.Member("1", "1", "machine", "Saw")]))
    job.report_bound(job.problem.worth)
@v.hookimpl
def vcms_models():
    return [v.Model(name="weighed", help="", options=Weights, objectives=(v.Objective("worth", ""),), build=Weighed)]
@v.hookimpl
def vcms_solvers(): return [v.Solver(name="once", help="", run=once)]
"""


@pytest.fixture
def weighed(folder):
    """A model that lists none of its settings. Its worth is (2 + 3) * 4 + 0.5."""
    module = ModuleType("weighed")
    module.FACTOR = 1
    exec(WEIGHED, vars(module))
    vcms_api.register(module)
    shop = vcms_api.Shop(routings=[{"part": "A", "operation": 1, "machine": "Saw"}])
    options = {"weights": np.array([2, 3]), "cells": 4, "offset": 0.5}
    return module, shop, vcms_api.solve(shop, model="weighed", solver="once", options=options, isolate=False)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan"])
def test_a_saved_result_holds_the_model_and_its_options(weighed, tmp_path, name):
    _, shop, result = weighed
    vcms_api.save_report(vcms_api.Report(shop, result), tmp_path / name)
    saved = vcms_api.load_plans(tmp_path / name)
    assert vcms_api.check(shop, saved.plans[0], options=saved.settings).objectives == {"worth": 20.5}


def test_a_run_loses_its_proof_once_the_model_scores_it_differently(weighed, tmp_path):
    module, shop, result = weighed
    project = vcms_api.Project.create(tmp_path / "shop.vcms", shop)
    number = project.add_run(result, shop)
    assert project.run(number)[1] == result and result.status == "optimal"
    module.FACTOR = 2
    again = project.run(number)[1]
    assert (again.status, again.plans[0].objectives, again.plans[0].bounds) == ("feasible", {"worth": 40.5}, {})
    assert "differently now" in again.warnings[0]
