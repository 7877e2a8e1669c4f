"""The decoders agree with the plain scorers, and the search with brute force."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcms_api
from known import OPTIMA
from shops import points, shop_of, solved
from tiny_shops import TINY, valid_plans

pytestmark = pytest.mark.usefixtures("unhurried")

COMPILED = ["cubic", "routes", "reliability", "workforce"]


def opened(shop):
    model = vcms_api.plugins().models[shop.setting("model")]
    problem = model.build(shop, vcms_api.Options())
    return problem, model.forms["genome"](problem)


def drawn(name, seed):
    """Tiny ones have every oddity, and generated ones the papers' sizes."""
    dice = random.Random(seed)
    size = dice.randint(1, min(5, len(vcms_api.plugins().models[name].generator.sizes)))
    return TINY[name][0](dice) if dice.random() < 0.8 else vcms_api.generate(name, size, seed=seed)


@pytest.mark.parametrize("name", COMPILED)
def test_a_decoder_gives_the_scorers_figures_and_knows_which_plans_are_valid(name):
    validity = set()

    @settings(max_examples=60)
    @given(st.integers(0, 10**9))
    def check(seed):
        problem, genome = opened(drawn(name, seed))
        raw = np.random.default_rng(seed).integers(genome.choices, size=(10, len(genome.choices)))
        figures = genome.evaluate(repaired := raw.copy())
        assert ((repaired >= 0) & (repaired < genome.choices)).all()
        for genes, mended, (*objectives, breach) in zip(raw, repaired, figures, strict=True):
            score = problem.score(plan := genome.to_plan(genes))
            assert score.feasible == (breach == 0), score.violations
            validity.add(score.feasible)
            if score.feasible:
                assert objectives == pytest.approx(list(score.objectives.values()))
                assert genome.to_plan(mended) == plan
                assert problem.score(genome.to_plan(genome.from_plan(plan))).feasible

    check()
    assert validity == {True, False}


@settings(max_examples=25)
@given(st.integers(0, 10**9))
def test_the_linear_program_gives_valid_plans_of_whole_pieces(seed):
    problem, genome = opened(shop := TINY["production"][0](random.Random(seed)))
    for genes in np.random.default_rng(seed).integers(genome.choices, size=(3, len(genome.choices))):
        has_room = len(shop.machine_names) <= shop.setting("cells") * shop.setting("max_cell_size")
        assert (genome.evaluate(genes[None].copy())[0, -1] == 0) == has_room
        assert problem.score(genome.to_plan(genes)).feasible == has_room


def test_whole_pieces_cost_about_what_the_linear_program_says():
    problem, genome = opened(vcms_api.load("example:production"))
    population = np.random.default_rng(0).integers(genome.choices, size=(8, len(genome.choices)))
    for genes, (cost, _) in zip(population, genome.evaluate(population), strict=True):
        assert 0.95 * cost <= problem.score(genome.to_plan(genes)).objectives["cost"] <= 1.01 * cost


def test_keys_mean_what_the_reliability_paper_says():
    def decoded(cells, job_keys, labour_keys):
        routings = "; ".join(f"X {step} {machine}" for step in range(4) for machine in (2, 3, 5))
        shop = shop_of(
            settings={"model": "reliability", "cells": cells},
            routings=f"part operation machine; {routings}",
            demand="part period quantity; X 1 1",
            workers="worker count; Pool 12",
        )
        genome = opened(shop)[1]
        return genome.to_plan((np.array([*job_keys, *labour_keys]) * genome.choices).astype(int))

    work = decoded(3, (0.543, 0.861, 0.045, 0.357), (0, 0)).work
    assert [(row.cell, row.machine) for row in work] == [("2", "3"), ("3", "3"), ("1", "2"), ("2", "2")]
    cells = decoded(5, (0, 0, 0, 0), (0.65, 0.24, 0.82, 0.36)).cells
    assert [row.count for row in cells if row.kind == "worker"] == [3, 1, 4, 2, 2]


@pytest.mark.parametrize("name", [*COMPILED, "production"])
def test_the_search_finds_what_brute_force_does_in_nearly_all_tiny_shops(name):
    """It may miss plans that keep idle units for reasons that a decoder does not weigh."""
    misses = 0
    for seed in range(20):
        shop, valid = valid_plans(name, seed, 400)
        options = {"iterations": 60 if name == "production" else 5000}
        result = vcms_api.solve(shop, solver="search", threads=1, isolate=False, options=options)
        assert bool(result.plans) == bool(valid)
        if valid:
            (objective,) = result.objectives
            misses += result.plans[0].objectives[objective] > min(own[objective] for own in valid) + 1e-6
    assert misses <= 1


@pytest.mark.parametrize("name", [*COMPILED, "production"])
def test_the_search_comes_within_a_thousandth_of_each_examples_optimum(name):
    shop, known = vcms_api.load(f"example:{name}"), OPTIMA[name]
    result = solved(shop, 200 if name == "production" else 400_000, solver="search", objectives=list(known))
    assert points(result, *known)[0] == pytest.approx(tuple(known.values()), rel=1e-3)
