"""The costs and limits that a plugin adds to `shop`. The expected figures come from arithmetic in this file."""

import math
import random
from importlib import import_module
from itertools import islice, pairwise

import numpy as np
import pytest

import vcms_api
from declaring import registered
from random_shops import random_shop
from shops import ROOT, shop_of, solved, solved_exactly
from tiny_shops import as_plan, shop_plans, shop_shop
from vcms_api import Amount, Analysis, Infeasible, InputError, Limit, Section, Shop, Term
from vcms_plugins.models.shop.problem.additions import QUANTITIES
from vcms_plugins.models.shop.scored import build_problem

pytestmark = pytest.mark.usefixtures("unhurried")

MOST_PLANS = 1500


def term(cost=(), limits=(), name="extra", **more):
    return Term(name=name, help="For a test.", cost=lambda *_: cost, limits=lambda *_: limits, **more)


def tiny_shop(dice):
    """Gives a shop with two cells and some demand, with each valid plan and its cost without any term."""
    while True:
        shop = shop_shop(dice)
        if shop.setting("cells") < 2 or not any(row.quantity for row in shop.demand):
            continue
        plans = [as_plan(rows) for rows in islice(shop_plans(shop), MOST_PLANS)]
        if 30 < len(plans) < MOST_PLANS:
            scores = zip(plans, map(build_problem(shop).score, plans), strict=True)
            valid = [(plan, score.objectives["cost"]) for plan, score in scores if score.feasible]
            if valid:
                return shop, valid


def total(shop, plan, amounts):
    """Adds up amounts row by row. These shops have a batch of 1, and no machine outside the cells."""
    steps = {(row.part, row.operation, row.machine): row for row in shop.routings}
    figures = [("worker_hours", row.hours, row._asdict()) for row in plan.labour]
    figures += [("pieces", row.made, row._asdict()) for row in plan.supply]
    for row in plan.work:
        step = steps[row.part, row.operation, row.machine]
        figures.append(("machine_hours", step.setup + row.quantity * step.time, row._asdict()))
    for before, after in pairwise(plan.work):
        if before[:3] == after[:3] and before.cell != after.cell:
            figures.append(
                ("trips", after.quantity, after._asdict() | {"from_cell": before.cell, "to_cell": after.cell})
            )
    return sum(
        amount.weight * figure
        for amount in amounts
        for quantity, figure, names in figures
        if quantity == amount.quantity
        and all(getattr(amount, kind) in (None, names[kind]) for kind in QUANTITIES[quantity])
    )


def least_cost(shop, valid, cost, limits):
    keeps = (
        (plan, own)
        for plan, own in valid
        if all(limit.least - 1e-9 <= total(shop, plan, limit.amounts) <= limit.most + 1e-9 for limit in limits)
    )
    return min((own + total(shop, plan, cost) for plan, own in keeps), default=None)


def random_amount(dice, shop, cells, quantities=tuple(QUANTITIES)):
    quantity = dice.choice([own for own in quantities if own != "worker_hours" or shop.workers])
    names = {"period": shop.period_names, "machine": shop.machine_names, "part": shop.part_names, "cell": cells}
    names |= {"worker": [row.worker for row in shop.workers], "from_cell": cells[:1], "to_cell": cells[1:]}
    given = {kind: dice.choice(names[kind]) for kind in QUANTITIES[quantity] if names[kind] and dice.random() < 0.5}
    return Amount(quantity, dice.choice((0.5, 1, 3)), **given)


def cost_by(solver, shop):
    result = solved_exactly(shop) if solver == "milp" else solved(shop, 20_000, solver=solver)
    return result.plans[0].objectives["cost"]


@pytest.mark.parametrize("seed", range(6))
def test_with_the_energy_example_milp_and_search_agree_with_brute_force(seed, monkeypatch):
    dice = random.Random(seed)
    shop, valid = tiny_shop(dice)
    kwh = {name: dice.choice((0, 1, 2)) for name in shop.machine_names}
    prices = {period: dice.choice((0.25, 1)) for period in shop.period_names}
    cost = [Amount("machine_hours", kwh[m] * prices[t], machine=m, period=t) for m in kwh for t in prices]
    in_cells = [[Amount("machine_hours", period=t, cell=cell)] for t in prices for cell in "12"]
    cheapest, _ = min(valid, key=lambda pair: pair[1] + total(shop, pair[0], cost))
    cap = max(0, max(total(shop, cheapest, amounts) for amounts in in_cells) - 0.5)  # so that it binds
    expected = least_cost(shop, valid, cost, [Limit("", amounts, most=cap) for amounts in in_cells])

    monkeypatch.syspath_prepend(ROOT / "examples/energy")
    with registered(import_module("vcms_energy")):
        tables = shop.to_dict()
        tables["machines"] = [row | {"kwh": kwh[row["machine"]]} for row in tables["machines"]]
        tables["tariffs"] = [{"period": period, "price": price} for period, price in prices.items()]
        tables["periods"] = [{"period": period, "powered_hours": cap} for period in prices]
        assert [cost_by(solver, Shop(**tables)) for solver in ("milp", "search")] == pytest.approx([expected] * 2)


@pytest.mark.parametrize("seed", range(9))
def test_with_any_quantities_milp_and_search_agree_with_brute_force(seed):
    dice = random.Random(1000 + seed)
    shop, valid = tiny_shop(dice)
    cost = [random_amount(dice, shop, "12") for _ in range(3)]
    is_least = seed % 3 == 0
    quantities = ("trips", "pieces") if is_least else tuple(QUANTITIES)  # brute force tries no needless setups
    amounts = [random_amount(dice, shop, "12", quantities) for _ in range(2)]
    reached = total(shop, dice.choice(valid)[0], amounts)
    limits = [Limit("a sum", amounts, least=reached) if is_least else Limit("a sum", amounts, most=reached)]
    expected = least_cost(shop, valid, cost, limits)
    with registered(term(cost, limits)):
        assert [cost_by(solver, shop) for solver in ("milp", "search")] == pytest.approx([expected] * 2)


@pytest.mark.parametrize("seed", range(12))
def test_on_shops_with_every_column_the_search_and_the_genome_give_the_scorers_figures(seed):
    dice = random.Random(seed)
    shop = random_shop(dice)
    cells = build_problem(shop).cells.names
    cost = [random_amount(dice, shop, cells) for _ in range(4)]
    limits = [Limit("a sum", [random_amount(dice, shop, cells)], most=dice.choice((0, 7, 60))) for _ in range(3)]
    with registered(term(cost, limits)):
        solved(shop, 1500)  # it fails if the host sets a plan aside, or corrects a figure
    problem = build_problem(shop).with_terms([term(cost, limits)])
    try:
        genome = vcms_api.plugins().models["shop"].forms["genome"](problem)
    except Infeasible:
        return
    population = np.random.default_rng(seed).integers(genome.choices, size=(3, len(genome.choices)))
    for genes, (*figures, breach) in zip(population, genome.evaluate(population), strict=True):
        score = problem.score(genome.to_plan(genes))
        assert score.feasible == (breach == 0)
        assert figures == pytest.approx(list(score.objectives.values()), rel=1e-6, abs=1e-5)


def crewed_shop():
    """Ten hours of work in each of two periods, which either worker can do."""
    return shop_of(
        routings="part operation machine time; A 10 Saw 1",
        demand="part period quantity; A 1 10; A 2 10",
        workers="worker hours; Ann 40; Bob 40",
        settings={"cells": 1},
    )


@pytest.mark.parametrize("solver", ["milp", "search", "ga"])
def test_a_cheap_worker_works_up_to_a_cap_over_all_periods_and_a_dear_one_does_the_rest(solver):
    wages = [Amount("worker_hours", 1, worker="Ann"), Amount("worker_hours", 5, worker="Bob")]
    with registered(term(wages, [Limit("Ann's hours", [Amount("worker_hours", worker="Ann")], most=12.5)])):
        result = solved_exactly(crewed_shop()) if solver == "milp" else solved(crewed_shop(), 2, solver=solver)
    assert result.plans[0].terms["extra"] == pytest.approx(12.5 * 1 + 7.5 * 5)
    assert "A plugin adds the term extra. For a test." in result.assumed


def test_the_assumed_price_of_a_shortage_stays_above_a_dear_term():
    with registered(term([Amount("pieces", 1e6)])):
        assert solved(crewed_shop(), 100).plans[0].objectives["cost"] == 20 * 1e6


def test_a_least_makes_pieces_that_would_be_cheaper_to_buy():
    shop = crewed_shop().update(parts=[{"part": "A", "production_cost": 3, "subcontract_cost": 1}])
    with registered(term(limits=[Limit("the pieces", [Amount("pieces", period="2")], least=4)])):
        assert [cost_by(solver, shop) for solver in ("milp", "search")] == [4 * 3 + 16 * 1] * 2


def test_trips_between_two_cells_are_counted_where_the_program_leaves_the_paths_open():
    """Twelve steps have too many paths to list. The mill must be in cell 2, so a piece goes there six times."""
    shop = shop_of(
        routings=[{"part": "A", "operation": n, "machine": ("Saw", "Mill")[n % 2], "time": 1} for n in range(12)],
        rules="rule kind name other; pin machine Saw 1; pin machine Mill 2",
        settings={"cells": 2},
    )
    with registered(term([Amount("trips", 10, from_cell="1", to_cell="2")])):
        assert solved_exactly(shop).plans[0].terms["extra"] == 6 * 10


def test_a_broken_limit_is_named_by_the_scorer_and_by_each_solver():
    plan = solved(crewed_shop(), 100).plans[0]
    with registered(term(limits=[Limit("the pieces", [Amount("pieces")], least=25)])):
        (violation,) = vcms_api.check(crewed_shop(), plan).violations
        exact, searched = (
            solved_exactly(crewed_shop()),
            solved_exactly(crewed_shop(), "search", options={"iterations": 99}),
        )
    assert (violation.rule, violation.message) == ("extra", "The plan has 20 for the pieces; the least is 25.")
    assert (exact.status, searched.plans) == ("infeasible", ())
    for result in (exact, searched):
        assert "the limit of extra: at least 25 for the pieces" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (term([Amount("kwh")]), 'no quantity "kwh". It has machine_hours'),
        (term([Amount("pieces", cell="1")]), "pieces cannot be told apart by cell"),
        (term([Amount("machine_hours", machine="Sow")]), 'there is no machine "Sow"'),
        (term([Amount("machine_hours", cell=1)]), "must be a name"),
        (term([Amount("pieces", -1)]), "negative weight"),
        (term([Amount("pieces", math.nan)]), "must be a number"),
        (term([Amount("trips", from_cell="1", to_cell="1")]), "another cell"),
        (term([3]), "no Amount"),
        (term(limits=[Amount("pieces")]), "no Limit"),
        (term(limits=[Limit("all", [Amount("worker_hours")], least=1)]), "must be a most with positive weights"),
        (term(name="crossing"), "has a cost of that name"),
        (term(model="shopp"), "there is no such model"),
        (Term(name="extra", help="", cost=lambda *_: 1 / 0), "it failed with ZeroDivisionError"),
    ],
)
def test_what_cannot_be_honoured_is_refused(given, says):
    with registered(given), pytest.raises(InputError, match=says):
        vcms_api.check(crewed_shop(), vcms_api.Plan())


def test_a_model_that_takes_no_terms_refuses_one():
    with registered(term(model="cubic")), pytest.raises(InputError, match="model cubic, which cannot honour any"):
        vcms_api.check(vcms_api.load("example:cubic"), vcms_api.Plan())


def test_a_scripts_term_holds_in_the_child_process_and_in_a_solve_that_an_analysis_starts_there():
    def cost_of_a_solve(job):
        result = vcms_api.solve(job.shop, solver="milp", isolate=False)
        return Section("Cost", figures=dict(result.plans[0].objectives))

    with registered(term([Amount("pieces", 2)])):
        output = vcms_api.analyse(crewed_shop(), Analysis(name="cost", title="Cost", help="", run=cost_of_a_solve))
    assert output.section.figures["cost"] == 20 * 2
