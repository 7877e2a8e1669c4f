"""Comparisons, with solvers whose answers are fixed, so that every figure can be worked out."""

import csv
import json
import math
import os
import threading
import time
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import vcms_api
from shops import points, shop_of, vcms
from vcms_api import Model, Objective, Plan, Problem, Score, Solver, Supply
from vcms_api.comparing import pools

SHOP = shop_of(routings="part operation machine; X 1 M")


def fixed(**answers):
    """The model and solvers. They are local, so that they travel to other processes by value."""

    class Told(Problem):
        settings = {}  # noqa: RUF012

        def score(self, plan):
            return Score({"a": plan.supply[0].made, "b": plan.supply[0].bought})

    def solver(name, by_seed):
        def run(job):
            for a, b in by_seed[job.seed]:
                job.report(Plan(supply=(Supply("1", "X", made=a, bought=b),)))
            job.report_bound(8 if name == "sure" else -math.inf)

        return Solver(name=name, help="", run=run, finds_front=len(by_seed[0]) > 1)

    model = Model(name="told", help="", objectives=(Objective("a", ""), Objective("b", "")), build=lambda *_: Told())
    return model, [solver(name, by_seed) for name, by_seed in answers.items()]


def test_the_table():
    model, solvers = fixed(sure=[[(10, 0)], [(10, 0)], [(16, 0)]], wild=[[(30, 0)], [], [(50, 0)]])
    sure, wild = vcms_api.compare({"one": SHOP}, solvers, seeds=3, model=model).table
    assert sure[:14] == ("one", "sure", "a", 3, 3, 0, 10, 12, pytest.approx(12**0.5), 10, 0.2, 8, 0.5, 2)
    assert wild[3:] == (3, 2, 0, 30, 40, pytest.approx(200**0.5), 10, 3, 8, 4, 0, None)
    assert sure.seconds_to_reach > 0


def test_the_measures_of_fronts():
    model, solvers = fixed(wide=[[(0, 8), (3, 4), (9, 0)]], narrow=[[(3, 8), (10, 0)]])
    wide, narrow = vcms_api.compare({"one": SHOP}, solvers, seeds=1, model=model).fronts
    near, far = [5, 5, 52**0.5], [145**0.5, 52**0.5, 145**0.5]
    spacing = (sum((each - sum(near) / 3) ** 2 for each in near) / 2) ** 0.5
    volume = 0.3 * 0.1 + 0.6 * 0.6 + 0.2 * 1.1  # the points scale to (0, 1), (0.3, 0.5) and (0.9, 0)
    assert wide[2:7] == pytest.approx((volume / 1.21, 3, spacing, sum(far) ** 0.5, 12))
    assert (wide.coverage, narrow.coverage) == ({"narrow": 1}, {"wide": 0})


def test_an_interrupted_comparison_goes_on_where_it_stopped(tmp_path):
    model, solvers = fixed(sure=[[(10 + seed, 0)] for seed in range(5)])
    arguments, stop = {"seeds": 5, "model": model, "folder": tmp_path, "workers": 1}, threading.Event()
    shops = {"=<b>&": SHOP}
    first = vcms_api.compare(shops, solvers, **arguments, cancel=stop, on_run=lambda run, n, of: n == 2 and stop.set())
    saved = {file: file.stat().st_mtime_ns for file in (tmp_path / "runs").iterdir()}
    assert (first.is_complete, len(first.runs), len(saved)) == (False, 2, 2)
    next(iter(saved)).write_text("{ damaged")
    second = vcms_api.compare(shops, solvers, **arguments)
    assert (second.is_complete, second.table[0].mean) == (True, 12)
    assert [file.stat().st_mtime_ns == then for file, then in saved.items()] == [False, True]
    with (tmp_path / "table.csv").open(encoding="utf-8-sig") as file:
        assert [(row["shop"], row["mean"]) for row in csv.DictReader(file)] == [("'=<b>&", "12")]
    assert "=<b>&: best a so far" in ElementTree.parse(tmp_path / "curves.svg").getroot().itertext()
    vcms_api.compare(shops, solvers, **arguments | {"seeds": 1, "time_limit": 30})
    assert len(list((tmp_path / "runs").iterdir())) == 6


def test_many_seeds_keep_the_best_and_join_their_fronts():
    model, (single, front) = fixed(
        single=[[(5, 1)], [(3, 9)], [(3, 7)]], front=[[(1, 9), (5, 5)], [(4, 4), (9, 1)], [(2, 9), (9, 2)]]
    )
    best = vcms_api.solve_seeds(SHOP, 3, model=model, solver=single, objectives=["a", "b"])
    assert (points(best, "a", "b"), best.seed) == ([(3, 7)], 2)
    joined = vcms_api.solve_seeds(SHOP, 3, model=model, solver=front, method="weighted")
    assert points(joined, "a", "b") == [(4, 4), (1, 9), (9, 1)]


def test_the_commands(tmp_path):
    arguments = "compare", "example:cubic", "example:grouping", "--solver", "ga,search", "--seeds", 2
    flags = "--set", "iterations=50", "--set", "population=20", "--best", "example:cubic=192"
    done = vcms(*arguments, *flags, cwd=tmp_path)
    assert "example:cubic: mismatch, best known 192" in done.stdout
    assert "ga cannot work on the model grouping" in done.stdout
    again = json.loads(vcms(*arguments, *flags, "--json", cwd=tmp_path).stdout)
    assert [(row["solver"], row["runs"]) for row in again["table"]] == [("ga", 2), ("search", 2), ("search", 2)]
    saved = next((tmp_path / "comparison/runs").glob("example-cubic-ga-0-*"))
    assert vcms("check", "example:cubic", saved).returncode == 0
    wrong = vcms(*arguments, "--set", "particles=3", cwd=tmp_path)
    assert (wrong.returncode, "particles" in wrong.stderr) == (2, True)
    seeds = vcms(
        "solve", "example:cubic", "--solver", "pso", "--seed", 7, "--seeds", 2, "--set", "iterations=5", "--json"
    )
    assert json.loads(seeds.stdout)["seed"] in (7, 8)


def test_a_cluster_outlives_a_worker_and_heeds_a_cancel(cluster, tmp_path, monkeypatch):
    (address, workers), marks = cluster, tmp_path / "marks"
    model, (quick,) = fixed(quick=[[(seed, 0)] for seed in range(4)])
    marks.mkdir()

    def run(job):
        """It waits until both workers are in the middle of a run, and one of them has been killed."""
        (marks / f"{os.getppid()}-{job.seed}").touch()
        while not (marks / "killed").exists():
            time.sleep(0.02)
        quick.run(job)

    def kill_one():
        while not all(any(marks.glob(f"{worker.pid}-*")) for worker in workers):
            time.sleep(0.02)
        workers[0].kill()
        workers[0].wait()
        (marks / "killed").touch()

    threading.Thread(target=kill_one, daemon=True).start()
    solvers = [Solver(name="waiting", help="", run=run)]
    comparison = vcms_api.compare({"one": SHOP}, solvers, seeds=4, model=model, scheduler=address)
    assert (comparison.warnings, [points(run.result, "a") for run in comparison.runs]) == (
        (),
        [[(n,)] for n in range(4)],
    )
    (lost,) = (mark.name.partition("-")[2] for mark in marks.glob(f"{workers[0].pid}-*"))
    assert (marks / f"{workers[1].pid}-{lost}").exists()
    assert vcms_api.solve_seeds(SHOP, [3, 1], model=model, solver=quick, scheduler=address).seed == 1
    on_cluster = {"model": model, "scheduler": address, "method": "fuzzy-goal", "options": {"goals": [0, 0]}}
    swept = vcms_api.sweep(SHOP, {"tolerances": [[4, 4]]}, quick, seeds=[3], **on_cluster)
    assert [run.value for run in swept.runs] == [1 - 3 / 4]

    def endless(job):
        quick.run(job)
        (marks / f"endless-{job.seed}").touch()
        while not job.should_stop():
            time.sleep(0.02)

    monkeypatch.setattr(pools, "_HANDING_IN", 600)
    once_it_runs = SimpleNamespace(is_set=lambda: any(marks.glob("endless-*")))
    arguments = {"model": model, "time_limit": 600, "scheduler": address, "cancel": once_it_runs}
    cut = vcms_api.solve_seeds(SHOP, 3, solver=Solver(name="endless", help="", run=endless), **arguments)
    assert (cut.stopped, len(cut.plans), len(list(marks.glob("endless-*")))) == ("cancelled", 1, 1)

    unsendable = Solver(name="locked", help="", run=threading.Lock().acquire)
    (warning,) = vcms_api.compare({"one": SHOP}, [unsendable], seeds=1, model=model, scheduler=address).warnings
    assert warning.startswith("locked on one: The run was lost. TypeError")
