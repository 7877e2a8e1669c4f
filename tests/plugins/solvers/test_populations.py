"""The solvers that work on any genome."""

import random
from operator import le

import numpy as np
import pytest

import vcms_api
from known import CUBIC_FRONT, OPTIMA
from shops import points, shop_of, solved
from vcms_api import Block, Genome, Model, Objective, Plan, Problem, Score, Supply, Violation
from vcms_plugins.solvers.populations.genetic import inverse_shares

pytestmark = pytest.mark.usefixtures("unhurried")

SOLVERS = ["ga", "nsga2", "pso", "mopso", "lpepso", "search"]
WORTH, WEIGHT, ROOM = np.array([9, 7, 6, 4, 3]), np.array([6, 5, 4, 3, 1]), 13


class Knapsack(Problem):
    """A model in plain NumPy, with up to two of each item."""

    settings = {}  # noqa: RUF012

    def score(self, plan):
        taken = [row.made for row in plan.supply]
        too_heavy = [Violation("room", "It is too heavy.")] * bool(taken @ WEIGHT > ROOM)
        return Score({"worth": float(taken @ WORTH)}, violations=tuple(too_heavy))

    def genome(self):
        return Genome(
            blocks=(Block("taken", (5,), 3),),
            evaluate=lambda genes: np.column_stack([genes @ WORTH, np.maximum(0, genes @ WEIGHT - ROOM)]),
            to_plan=lambda genes: Plan(supply=tuple(Supply("1", "X", str(at), int(n)) for at, n in enumerate(genes))),
        )


KNAPSACK = Model(
    name="knapsack",
    help="",
    objectives=(Objective("worth", "", maximise=True),),
    build=lambda *_: Knapsack(),
    forms={"genome": Knapsack.genome},
)


@pytest.mark.parametrize("solver", [*SOLVERS, "auto"])
def test_each_works_on_a_model_that_offers_only_a_genome(solver):
    best = max(taken @ WORTH for taken in map(np.array, np.ndindex(3, 3, 3, 3, 3)) if taken @ WEIGHT <= ROOM)
    result = solved(shop_of(routings="part operation machine; X 1 M"), 40, model=KNAPSACK, solver=solver)
    assert points(result, "worth") == [(best,)]


@pytest.mark.parametrize("name", ["cubic", "routes", "reliability", "workforce", "production"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_with_one_thread_the_same_seed_and_iterations_give_the_same_plans(solver, name):
    shop, state = vcms_api.generate(name, 1 if name in ("production", "workforce") else 3, seed=1), random.getstate()
    iterations = 2 if name == "production" else 3000 if solver == "search" else 12
    one, same = (solved(shop, iterations, solver=solver, seed=5).plans for _ in range(2))
    assert one == same != ()
    assert random.getstate() == state


@pytest.mark.parametrize(
    ("name", "solver", "iterations"),
    [
        ("cubic", "ga", 600),
        ("routes", "ga", 300),
        ("reliability", "nsga2", 500),
        ("reliability", "mopso", 500),
        ("workforce", "pso", 4000),
        ("production", "lpepso", 30),
    ],
)
def test_the_papers_algorithm_comes_within_two_percent_on_its_example(name, solver, iterations):
    known = OPTIMA[name] if name in ("cubic", "workforce") else {"cost": OPTIMA[name]["cost"]}
    objectives = [] if name == "reliability" else list(known)
    result = solved(vcms_api.load(f"example:{name}"), iterations, solver=solver, objectives=objectives)
    assert points(result, *known)[0] == pytest.approx(tuple(known.values()), rel=0.02)


def test_ga_finds_a_valid_plan_where_the_locations_only_just_suffice():
    shop = vcms_api.generate("cubic", "20x8x8x4x16x3", seed=2)
    assert solved(shop, 200, solver="ga").plans


@pytest.mark.parametrize(("solver", "most"), [("nsga2", 100), ("mopso", 70)])
def test_a_front_has_all_three_objectives_and_the_methods_choice_first(solver, most):
    shop, names = vcms_api.load("example:reliability"), ("cost", "labour_peak", "imbalance")
    cheapest = solved(shop, 60, solver=solver)
    front = points(cheapest, *names)
    assert (cheapest.objectives, front[0]) == (names, min(front))
    assert 5 < len(front) <= most + 10
    assert not [(one, other) for one in front for other in front if one != other and all(map(le, one, other))]
    level = points(solved(shop, 60, solver=solver, method="weighted", options={"weights": "0,0,1"}), *names)
    assert sorted(level) == sorted(front)
    assert level[0][2] == min(point[2] for point in front)


def test_the_papers_run_ga_under_their_goal_methods():
    fuzzy = solved(vcms_api.load("example:cubic"), 150, solver="ga", method="fuzzy-goal")
    # (7855, 198) on the known front: satisfactions of 10 / 16 and 1600 / 2500.
    assert (points(fuzzy, "cost", "mismatch"), fuzzy.method_figures["lambda"]) == ([(7855, 198)], 0.625)
    levels = {"levels": "17197,30000/468.667,5000"}
    chosen = solved(vcms_api.load("example:routes"), 100, solver="ga", method="multi-choice-goal", options=levels)
    assert chosen.method_figures["chosen_levels"] == {"cost": 17197, "imbalance": 468.667}
    assert chosen.method_figures["distance"] < 0.001


def test_the_routes_papers_roulette_gives_shares_by_the_inverse_of_the_deviation():
    ranks = np.array([[0, 0, 1], [0, 0, 2], [0, 0, 4], [3, 0, 1], [0, 5, 1]], float)
    assert inverse_shares(ranks).tolist() == [1, 1 / 2, 1 / 4, 0, 0]
    on_target = inverse_shares(np.array([[0, 0, 0], [0, 0, 1]], float))
    assert on_target[0] / on_target.sum() == pytest.approx(1)
    for meaningless in (ranks[3:], -ranks[:3]):
        assert (inverse_shares(meaningless) > 0).all()


def test_ga_breeds_otherwise_with_that_roulette():
    shop = vcms_api.generate("routes", 4)
    scaled, inverse = (solved(shop, 10, solver="ga", options={"roulette": own}).plans for own in ("scaled", "inverse"))
    assert scaled != inverse != ()


def test_mopso_as_published_flies_one_swarm_and_ends():
    shop, options = vcms_api.load("example:reliability"), {"published": True, "generations": 10}
    once, no_more = (solved(shop, most, solver="mopso", options=options).plans for most in (10, 1000))
    assert once == no_more != solved(shop, 10, solver="mopso", options={"generations": 10}).plans
    assert len(once) > 5


def test_lpepso_as_published_has_the_papers_particle_where_a_model_offers_one():
    def plans(name):
        shop = vcms_api.load(f"example:{name}")
        return [solved(shop, 2, solver="lpepso", options={"published": own}).plans for own in (True, False)]

    published, usual = plans("production")
    assert () != published != usual
    published, usual = plans("routes")
    assert published == usual


def test_mopso_leaves_a_plan_that_only_a_change_of_several_keys_improves():
    shop = vcms_api.generate("reliability", 1, seed=3)
    least = solved(shop, 50_000, solver="search").plans[0].objectives["cost"]
    assert solved(shop, 1000, solver="mopso").plans[0].objectives["cost"] <= 1.02 * least


def test_the_search_finds_the_whole_front_of_cubic():
    arguments = {"method": "epsilon", "objectives": ["cost", "mismatch"], "options": {"step": 1}}
    result = solved(vcms_api.load("example:cubic"), 200_000, solver="search", **arguments)
    assert points(result, "cost", "mismatch") == CUBIC_FRONT


def test_the_papers_parameters_are_the_defaults():
    shop = vcms_api.load("example:reliability")
    usual = {"population": 100, "generations": 50, "crossover": 0.75, "mutation": 0.4}
    assert solved(shop, 0, solver="nsga2").options.items() > usual.items()
    large = solved(shop, 0, solver="mopso", options={"large": "true", "mutation": 0.5}).options
    assert large.items() > {"particles": 100, "inertia": 0.9, "mutation": 0.5, "c1": 2.5, "archive": 70}.items()


@pytest.mark.parametrize("name", ["cubic", "routes", "reliability", "workforce", "production"])
def test_a_start_from_another_shop_is_only_a_hint(name):
    other = vcms_api.generate(name, "5x4x4x3x3" if name == "workforce" else 4)
    start = solved(other, 2 if name == "production" else 5000, solver="search").plans
    for solver in ("search", "ga"):
        iterations = 2 if name == "production" else 5000 if solver == "search" else 20
        assert solved(vcms_api.load(f"example:{name}"), iterations, solver=solver, start=start[0]).plans


@pytest.mark.parametrize(("iterations", "limit", "stopped"), [(10**7, 1, "time_limit"), (2, 60, "finished")])
def test_a_run_says_whether_its_iterations_were_done(iterations, limit, stopped):
    shop, options = vcms_api.load("example:routes"), {"iterations": iterations}
    assert vcms_api.solve(shop, solver="ga", options=options, time_limit=limit, isolate=False).stopped == stopped


def test_the_genes_of_production_keep_only_the_trainings_that_their_plan_pays_for():
    model = vcms_api.plugins().models["production"]
    genome = model.forms["genome"](model.build(vcms_api.generate("production", "7x6x5x2x2", seed=9), model.options()))
    pairs = genome.blocks[0].shape[0]
    population = np.random.default_rng(0).integers(genome.choices, size=(3, len(genome.choices)))
    population[:, :pairs] = 1
    costs = genome.evaluate(population)[:, 0]
    assert population[:, :pairs].sum() < 3 * pairs
    for genes, cost in zip(population, costs, strict=True):
        assert len(genome.to_plan(genes).training) <= genes[:pairs].sum()
        assert genome.evaluate(genes[None])[0, 0] <= cost + 1e-6
