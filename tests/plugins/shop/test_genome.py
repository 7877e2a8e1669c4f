"""The genome of `shop`, against the plain scorer and a known optimum."""

import random
from importlib import import_module

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vcms_api
from known import OPTIMA
from random_shops import random_shop
from shops import ROOT, shop_of, solved
from vcms_api import Infeasible, Solver
from vcms_plugins.models.shop.scored import build_problem

pytestmark = pytest.mark.usefixtures("unhurried")


def genome_of(problem):
    return vcms_api.plugins().models["shop"].forms["genome"](problem)


def seats(plan):
    return sorted(row[:5] for row in plan.cells if row.kind == "machine")


@settings(max_examples=20)
@given(st.integers(0, 10**9), st.booleans())
def test_any_genes_give_the_scorers_figures_whatever_was_decoded_before(seed, is_today):
    problem = build_problem(random_shop(random.Random(seed)))
    problem = (problem.as_today() or problem) if is_today else problem
    try:
        genome = genome_of(problem)
    except Infeasible:
        assume(False)
    drawn = np.random.default_rng(seed).integers(genome.choices, size=(3, len(genome.choices)))
    drawn[0, -1] = 0
    population = drawn.copy()
    figures = genome.evaluate(population)
    assert ((population >= 0) & (population < genome.choices)).all()
    for genes, (*objectives, breach) in zip(population, figures, strict=True):
        score = problem.score(genome.to_plan(genes))
        assert {violation.rule for violation in score.violations} == ({"cell hours"} if breach else set())
        assert objectives == pytest.approx(list(score.objectives.values()), rel=1e-6, abs=1e-5)
    plan = genome.to_plan(drawn[1])
    assert plan == genome.to_plan(population[1])
    assert seats(genome.to_plan(genome.from_plan(plan))) == seats(plan)


def test_genes_of_0_are_todays_cells_and_one_gene_moves_a_machine_from_its_period_on():
    shop = shop_of(
        routings="part operation machine time; A 10 Saw 1; A 20 Mill 1; A 30 Drill 1",
        demand="part period quantity; A 1 1; A 2 1; A 3 1",
        cells="cell kind name; X machine Saw; Y machine Mill; X machine Drill",
        settings={"cells": 2, "min_cell_size": 1, "max_cell_size": 2, "change_cost": 10},
    )
    genome = genome_of(build_problem(shop))
    assert [(block.name, block.shape) for block in genome.blocks] == [
        ("shift", (3, 3)),
        ("training", (0,)),
        ("help", (1,)),
    ]
    population = np.zeros((2, 10), dtype=np.int64)
    population[1, 3] = 1
    # Today a piece crosses twice. With the saw beside the mill from period 2 on, it crosses once there.
    assert genome.evaluate(population)[:, :2].tolist() == [[3 * 2, 0], [2 + 1 + 1 + 10, 1]]


@pytest.mark.parametrize(("solver", "iterations"), [("ga", 3), ("pso", 2), ("nsga2", 1), ("anneal", 600)])
def test_the_solvers_for_genomes_come_near_the_optimum_of_the_small_example(solver, iterations, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/anneal")
    (anneal,) = import_module("vcms_anneal").vcms_solvers()
    shop = vcms_api.load("example:small")
    result = solved(shop, iterations, solver=anneal if solver == "anneal" else solver, objectives=["cost"])
    assert result.plans[0].objectives["cost"] <= 1.1 * OPTIMA["small"]["cost"]


def test_a_solver_finds_the_shop_in_its_job_with_the_settings_of_the_run():
    def tell(job):
        job.warn(f"{job.shop.part_names} in {job.shop.setting('cells')}")

    shop = shop_of(routings="part operation machine time; A 10 Saw 1")
    result = vcms_api.solve(shop, solver=Solver(name="tell", help="", run=tell), options={"cells": 1}, isolate=False)
    assert "('A',) in 1" in result.warnings
