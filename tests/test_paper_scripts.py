"""Each script in examples/papers makes its paper's table and figure, here at a small size."""

import csv
import runpy
import sys
from importlib import import_module
from xml.etree import ElementTree

import pytest

from shops import ROOT
from vcms_api.host.runners import open_runner

PAPERS = ROOT / "examples/papers"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a script, and gives the rows of one table. The solves stay in this process, which saves starting others."""
    monkeypatch.syspath_prepend(PAPERS)
    monkeypatch.setattr(import_module("vcms_api.host.solve"), "open_runner", lambda isolate: open_runner(isolate=False))

    def run(script, flags, table, figure):
        few = [] if script == "workforce" else ["--seeds", "1", "--workers", "1"]
        monkeypatch.setattr(sys, "argv", [script, *few, *flags.split(), "--out", str(tmp_path)])
        runpy.run_path(str(PAPERS / f"{script}.py"), run_name="__main__")
        drawn = ElementTree.parse(tmp_path / f"{figure}.svg").findall(".//*[@fill='none']")
        assert any(path.get("d") for path in drawn)
        assert r"\begin{tabular}" in (tmp_path / f"{table}.tex").read_text("utf-8")
        return rows_of(tmp_path / f"{table}.csv")

    return run


def rows_of(file):
    with file.open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_cubic(run, tmp_path):
    (row,) = run("cubic", "--sizes 1 --iterations 10 --seeds 2", "tables-16-to-18", "figure-10")
    ga, exact = float(row["λ of GA"]), float(row["λ of B&B"])
    assert (row["Size"], row["Proven"]) == ("2x2x2x2x3x2", "yes")
    assert 0 < ga <= exact + 1e-9 < 1
    (test,) = rows_of(tmp_path / "table-19.csv")
    assert float(test["GA less B&B"]) == pytest.approx(ga - exact, abs=1e-6)


def test_routes(run):
    (row,) = run("routes", "--sizes 2x3x3x2 --iterations 5", "table-4", "figures-7-and-8")
    assert row["Proven"] == "yes"
    assert float(row["Distance of B&B"]) <= float(row["Distance of GA"]) + 1e-6


def test_production(run):
    row, average = run("production", "--sizes 1 --iterations 1", "table-9", "figure-8")
    exact, swarm = float(row["F best"]), float(row["Z best"])
    assert float(row["F bound"]) == pytest.approx(exact)
    assert float(average["G best (%)"]) == pytest.approx(100 * (swarm - exact) / exact)
    assert swarm >= exact - 1e-6


def test_workforce(run, tmp_path):
    rows = run("workforce", "--size 2x2x2x1x1 --grid 200", "table-6", "figure-4")
    worst = float(rows_of(tmp_path / "payoff.csv")[0]["lost_sales"])
    assert [float(row["lost_sales_bound"]) for row in rows[:2]] == [worst - 200, worst - 400]
    assert all(float(row["lost_sales"]) <= float(row["lost_sales_bound"]) for row in rows)


def test_reliability(run, tmp_path):
    rows = run("reliability", "--sizes 2x2x2x2x1x4 --iterations 2", "tables-12-to-15", "fronts")
    assert [row["Solver"] for row in rows] == ["nsga2", "mopso"]
    payoff = rows_of(tmp_path / "table-7.csv")
    assert [row["Proven"] for row in payoff] == ["yes"] * 3
    for row in payoff:
        assert float(row[row["First"]]) == pytest.approx(min(float(other[row["First"]]) for other in payoff))


def test_reliabilitys_tuning(run):
    rows = run("reliability", "--tune --sizes 2x2x2x2x1x4 --iterations 1", "tuning-nsga2", "tuning-mopso")
    assert [row["option"] for row in rows[::3]] == ["population", "crossover", "mutation"]
    assert all(float(row["signal_to_noise"]) for row in rows)
