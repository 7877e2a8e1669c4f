"""Variants, compromises, sweeps and tunings, with a solver whose answers follow from its options and its seed."""

import csv
import json
import math
import threading
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import vcms_api
from shops import shop_of, vcms
from vcms_api import Grid, InputError, Model, Objective, Options, Plan, Problem, Score, Share, Solver, Supply, Variant
from vcms_api.comparing import trials

SHOP = shop_of(routings="part operation machine time; X 1 M 2")


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """A process for each run would take a second. The tests of `compare` itself start them."""
    monkeypatch.setattr(trials, "solve", lambda shop, **given: vcms_api.solve(shop, isolate=False, **given))


def told(answer, **of_solver):
    """Gives the model and a solver that reports the pairs of (a, b) which `answer(job)` gives. Time multiplies a."""

    class Told(Problem):
        def __init__(self, shop, _):
            self.factor = shop.routings[0].time / 2

        def score(self, plan):
            return Score({"a": plan.supply[0].made * self.factor, "b": plan.supply[0].bought})

    class Knobs(Options):
        x: float = 0
        y: float = 0
        z: float = 0

    def run(job):
        for a, b in answer(job):
            job.report(Plan(supply=(Supply("1", "X", made=a, bought=b),)))

    model = Model(name="told", help="", objectives=(Objective("a", ""), Objective("b", "")), build=Told)
    return model, Solver(name="knobs", help="", options=Knobs, run=run, **of_solver)


def rows_of(file):
    with file.open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_variants_keep_their_runs_apart_and_are_averaged_over_the_shops(tmp_path):
    model, solver = told(lambda job: [(10 + job.options.x + job.seed, 0)])
    shops = {"one": SHOP, "double": SHOP.replace(routings=[SHOP.routings[0]._replace(time=4)])}
    variants = [Variant("a b", solver), Variant("a-b", solver, {"x": 5}), Variant("later", solver, seed_offset=10)]
    comparison = vcms_api.compare(shops, variants, seeds=2, model=model, folder=tmp_path)
    assert [row.mean for row in comparison.table] == [10.5, 15.5, 20.5, 21, 31, 41]
    assert len(list((tmp_path / "runs").iterdir())) == 12
    assert comparison.averages[1] == ("a-b", 2, "a", 22.5, 23.25, pytest.approx(0.55))
    overall = [(rank.solver, rank.mean_rank) for rank in comparison.ranks if rank.shop == "all shops"]
    assert overall == [("a b", 1), ("a-b", 2), ("later", 3)]
    assert r"Average & a-b & a & -- & 22.5 & 23.25 & -- & 55.00\%" in (tmp_path / "table.tex").read_text()
    assert [row["difference"] for row in rows_of(tmp_path / "tests.csv")[:3]] == ["-5", "-10", "-5"]


def test_two_solvers_of_one_name_are_refused():
    model, solver = told(lambda job: [(1, 1)])
    with pytest.raises(InputError, match='Two different solvers are named "knobs"'):
        vcms_api.compare({"one": SHOP}, [solver, replace(solver, run=print)], model=model)
    (warning,) = vcms_api.compare({"one": SHOP}, [solver, solver], seeds=1, model=model).warnings
    assert warning.startswith("knobs is named twice")


FRONT_OF_SEED = [[(0, 10), (10, 0), (4, 5)], [(2, 8), (20, 1), (3, 6)]]


@pytest.mark.parametrize(
    ("method", "figure", "values"),
    [
        ("fuzzy-goal", "lambda", [0.5, 0.4]),  # 1 − 5 / 10 and 1 − 6 / 10
        ("weighted", "weighted_sum", [0.45, 0.45]),  # (4 + 5) / 20 and (3 + 6) / 20
        ("multi-choice-goal", "distance", [0.5, 1.5]),  # from the levels (5, 5), by halves
    ],
)
def test_a_compromise_is_judged_by_its_own_figure_and_one_payoff_table(method, figure, values, tmp_path):
    model, solver = told(lambda job: FRONT_OF_SEED[job.seed])
    arguments = {"model": model, "method": method, "folder": tmp_path}
    comparison = vcms_api.compare({"one": SHOP}, [solver], seeds=2, **arguments)
    assert comparison.payoffs == {"one": [{"a": 0, "b": 10}, {"a": 10, "b": 0}]}
    assert (comparison.table[0].objective, [run.value for run in comparison.runs]) == (figure, pytest.approx(values))
    assert [run.result.method_figures[figure] for run in comparison.runs] == pytest.approx(values)
    assert [run.curve[-1][1] for run in comparison.runs] == pytest.approx(values)

    saved = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.json")}
    more = vcms_api.compare({"one": SHOP}, [solver, Variant("new", solver)], seeds=[1], **arguments)
    assert [run.value for run in more.runs] == pytest.approx([values[1]] * 2)
    assert all(file.stat().st_mtime_ns == then for file, then in saved.items())
    assert len(list(tmp_path.rglob("*.json"))) == len(saved) + 1


def test_a_payoff_table_without_a_range_does_not_put_a_beaten_plan_first():
    model, solver = told(lambda job: [[(10, 10)], [(10, 5)]][job.seed])
    comparison = vcms_api.compare({"one": SHOP}, [solver], seeds=2, model=model, method="fuzzy-goal")
    assert [run.value for run in comparison.runs] == [0, 1]
    assert "beat its pay-off table" in comparison.warnings[0]


def test_curves_by_generation_and_evaluation_have_the_best_and_the_mean(tmp_path):
    def answer(job):
        for population in ([], [9, 5 + job.seed], [8, 7]):
            job.report_generation(10, lambda population=population: [{"a": a, "b": 0} for a in population])
        return [(5 + job.seed, 0)]

    model, solver = told(answer)
    for _ in ("run", "read from the files"):
        comparison = vcms_api.compare({"one": SHOP}, [solver], seeds=2, model=model, folder=tmp_path)
        (by_generation,), (by_evaluation,) = comparison.charts["generations"], comparison.charts["evaluations"]
        assert (by_generation.positions, by_evaluation.positions) == ((0, 1, 2), (10, 20, 30))
        assert [series.values for series in by_evaluation.series] == [(None, 5.5, 5.5), (None, 7.25, 7.5)]
    assert [series.values[-1] for series in comparison.charts["curves"][0].series] == [5, 5.5]
    assert "knobs, population's mean" in ElementTree.parse(tmp_path / "generations.svg").getroot().itertext()


def test_fronts_are_drawn(tmp_path):
    model, solver = told(lambda job: FRONT_OF_SEED[job.seed], finds_front=True)
    (chart,) = vcms_api.compare({"one": SHOP}, [solver], seeds=2, model=model, folder=tmp_path).charts["fronts"]
    assert list(zip(chart.positions, chart.series[0].values, strict=True)) == [(0, 10), (2, 8), (3, 6), (4, 5), (10, 0)]
    marks = ElementTree.parse(tmp_path / "fronts.svg").find(".//*[@class='marks']").get("d")
    assert marks.count("M") == 5
    assert marks.startswith("M0.0 0.0m")  # the top left corner of the plot
    vcms_api.compare(
        {"one": SHOP}, [replace(solver, name="single", finds_front=False)], seeds=1, model=model, folder=tmp_path
    )
    assert not (tmp_path / "fronts.svg").exists()


def test_the_report_draws_the_front(tmp_path):
    shop = vcms_api.load("example:cubic")
    result = vcms_api.solve(shop, solver="nsga2", options={"iterations": 5}, isolate=False, threads=1)
    for name in ("front.html", "front.xlsx"):
        vcms_api.save_report(vcms_api.Report(shop, result), tmp_path / name)
    picture = (tmp_path / "front.html").read_text("utf-8").partition("The front: cost against mismatch")[2]
    assert picture.partition('class="marks" d="')[2].partition('"')[0].count("M") == len(result.plans) > 1
    with zipfile.ZipFile(tmp_path / "front.xlsx") as workbook:
        assert sum(b"<c:scatterChart>" in workbook.read(name) for name in workbook.namelist()) == 1


def test_a_chart_keeps_its_positions_when_it_is_thinned_and_stored():
    series = vcms_api.Series("y", (1, 9, 8, 2), kind="points")
    chart = vcms_api.Chart("t", tuple("abcd"), (series,), positions=(10, 20, 30, 40), across="x").thinned(2)
    stored = json.loads(json.dumps(vcms_api.Section("s", charts=(chart,)).to_dict()))
    assert (chart.positions, vcms_api.Section.from_dict(stored).charts) == ((20, 30), (chart,))


def test_latex_keeps_names_as_text():
    table = Grid("a\nb", ("name", "p"), (("[50%] R&D_$\\x", 3.14e-7), ("*", Share(-0.125)), ("~", None)))
    lines = vcms_api.as_latex(table).splitlines()
    assert lines[:2] == ["% Written by VCMS. a b", r"\begin{tabular}{lr}"]
    assert lines[5:8] == [
        r"{[}50\%] R\&D\_\$\textbackslash{}x & $3.1 \times 10^{-7}$ \\",
        r"{*} & $-$12.50\% \\",
        r"\textasciitilde{} & -- \\",
    ]


def test_a_sweep_scales_a_column_and_goes_on_where_it_stopped(tmp_path):
    model, solver = told(lambda job: [(10 + job.options.x, 1)] if job.options.x < 9 else [])
    vary, stop = {"routings.time": [1.5, 0.5], "x": [0, 2, 9]}, threading.Event()
    arguments = {"model": model, "folder": tmp_path, "workers": 1}
    first = vcms_api.sweep(SHOP, vary, solver, **arguments, cancel=stop, on_run=lambda *_: stop.set())
    (saved,) = (tmp_path / "runs").iterdir()
    then = saved.stat().st_mtime_ns
    whole = vcms_api.sweep(SHOP, vary, solver, **arguments)
    assert (first.is_complete, whole.is_complete, saved.stat().st_mtime_ns) == (False, True, then)
    assert [row["mean"] for row in rows_of(tmp_path / "sweep.csv")] == ["15", "18", "", "5", "6", ""]
    (chart,) = whole.charts
    assert chart.positions == (0.5, 1.5)
    assert {series.name: series.values for series in chart.series} == {"x=0": (5, 15), "x=2": (6, 18)}
    assert whole.warnings[0].startswith("With routings.time=1.5, x=9: The solver knobs found no plan")


def test_taguchis_array_finds_levels_that_it_has_not_tried_together(tmp_path):
    """The cost is a product, so that the options' effects add up in decibels."""
    model, solver = told(lambda job: [(job.options.x * job.options.y * job.options.z, 0)])
    vary = {"x": [1, 10], "y": [1, 100], "z": [1000, 1]}
    tuned = vcms_api.tune({"one": SHOP}, solver, vary, design="taguchi", seeds=1, model=model, folder=tmp_path)
    assert tuned.best == {"x": 1, "y": 1, "z": 1}
    trials = [(row["trial"], row["mean"]) for row in tuned.table.to_dict()]
    assert trials == [("1", 1000), ("2", 100), ("3", 10), ("4", 1e6), ("confirmation", 1)]
    effects = [(row["signal_to_noise"], row["delta"], row["rank"]) for row in tuned.effects.to_dict()]
    expected = [(-50, 20, 3), (-70, 20, 3), (-40, 40, 2), (-80, 40, 2), (-90, 60, 1), (-30, 60, 1)]
    assert effects == [pytest.approx(row) for row in expected]
    assert "Main effect of z" in ElementTree.parse(tmp_path / "effects.svg").getroot().itertext()


def test_options_that_interact_are_warned_of():
    costs = {(1, 1): 2, (1, 2): 100, (2, 1): 3, (2, 2): 1}  # x is best at 2 and y at 1, but not both at once
    model, solver = told(lambda job: [(costs[job.options.x, job.options.y], 0)])
    tuned = vcms_api.tune({"one": SHOP}, solver, {"x": [1, 2], "y": [1, 2]}, design="taguchi", seeds=1, model=model)
    assert tuned.best == {"x": 2, "y": 1}
    assert tuned.warnings[0].startswith("The trial with x=2, y=2 has a better mean")


def test_a_grid_does_not_reward_a_run_without_a_plan():
    answers = {1: [[(10, 0)], []], 2: [[(12, 0)], [(12, 0)]], 3: [[(20, 0)], [(20, 0)]]}
    model, solver = told(lambda job: answers[job.options.x][job.seed])
    tuned = vcms_api.tune({"one": SHOP}, solver, {"x": [1, 2, 3]}, seeds=2, model=model)
    assert ([row["mean"] for row in tuned.table.to_dict()], tuned.best) == ([15, 12, 20], {"x": 2})


@pytest.mark.parametrize(
    ("response", "means"),
    [(None, [(1.1**2 - 1) / 1.21, 0.6**2 / 1.21]), ("scaled-sum", [2 / 10 + 1, 6 / 10 + 6 / 10])],
)
def test_the_responses_of_fronts(response, means):
    model, solver = told(lambda job: [[(2, 10), (10, 2)], [(6, 6)]][int(job.options.x)], finds_front=True)
    tuned = vcms_api.tune({"one": SHOP}, solver, {"x": [0, 1]}, response=response, seeds=1, model=model)
    assert [row["mean"] for row in tuned.table.to_dict()] == pytest.approx(means)


def test_the_commands(tmp_path):
    few = "--seeds", 2, "--set", "iterations=8", "--workers", 1
    done = vcms(
        "compare", "example:cubic", "--solver", "small=ga:population=60,ga:population=80", *few, "--json", cwd=tmp_path
    )
    printed = json.loads(done.stdout)
    assert [row["solver"] for row in printed["table"]] == ["small", "ga:population=80"]
    assert [point[:2] for point in printed["runs"][0]["generations"][:4]] == [[0, 60], [1, 120], [2, 180], [3, 240]]
    for run in printed["runs"]:
        *_, best, mean = run["generations"][-1]
        assert math.isclose(best, run["value"]) and best <= mean
    swept = vcms("sweep", "example:cubic", "--solver", "ga", "--vary", "cells=2..3", *few, cwd=tmp_path)
    assert "Mismatch by cells" in swept.stdout
    assert [row["cells"] for row in rows_of(tmp_path / "sweep/sweep.csv")] == ["2", "3"]
    tuned = vcms("tune", "example:cubic", "--solver", "ga", "--vary", "population=4,80", *few, cwd=tmp_path)
    assert "The best options are --set population=80" in tuned.stdout


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("compare --solver a=ga,a=pso", 'Two different solvers are named "a"'),
        ("compare --solver ga:population", "NAME=SOLVER:OPTION=VALUE"),
        ("compare --solver ga:populaton=3", 'Did you mean "population"'),
        ("compare --solver ga:population=1", "population=1 of ga"),
        ("compare --solver ga --method fuzzy-goal --set tolerances=0,1", "above 0"),
        ("sweep --vary cells", "KEY=A,B,C"),
        ("sweep --vary cells=2,2.0", "the same level twice"),
        ("sweep --vary cells=2,many", "With cells=many"),
        ("sweep --vary cells=2 --set cells=3", "both set and varied"),
        ("sweep --vary machine.hours=2", 'Did you mean "machines"'),
        ("sweep --vary machines.mtbf=2", "a factor changes nothing"),
        ("sweep --vary machines.hours=-1", "a factor of 0 or more"),
        ("tune --solver ga --vary cells=2,3", "vcms sweep varies"),
        ("tune --solver ga --vary population=4,6 --design tagushi", 'Did you mean "taguchi"'),
        ("tune --solver ga --vary population=4,6 --response hypervolume", "needs several objectives"),
    ],
)
def test_bad_input_is_refused_before_any_run(words, said, tmp_path):
    done = vcms(*words.split(), "example:cubic", cwd=tmp_path)
    assert (done.returncode, said in done.stderr, list(tmp_path.iterdir())) == (2, True, []), done.stderr


@pytest.mark.parametrize(("name", "command"), [("sweep.csv", "sweep"), ("sweep.svg", "sweep"), ("trials.tex", "tune")])
def test_the_users_files_are_spared(name, command, tmp_path):
    (tmp_path / name).write_text("mine")
    done = vcms(command, "example:cubic", "--solver", "ga", "--vary", "population=4", "--out", tmp_path)
    assert (done.returncode, name in done.stderr, (tmp_path / name).read_text()) == (2, True, "mine")
