"""The same cells in all periods, a cap on a station's load, and the least and most hours of a cell."""

from collections import Counter

import pytest

from shops import plan_of, rows, shop_of, solved, solved_exactly
from tiny_shops import shop_shop, valid_plans
from vcms_api import InputError, Shop, check

SOLVES = pytest.mark.parametrize("solve", [solved, solved_exactly])
TWO_SAWS = shop_of(
    routings="part operation machine time; P 1 Saw 1",
    demand="part period quantity; P 1 12; P 2 4",
    parts="part holding_cost shortage_cost; P 1 100",
    machines="machine count hours overtime_hours overtime_cost; Saw 2 10 5 3",
    workers="worker count; Crew 3",
    settings={"cells": 2, "loan_cost": 0},
)
ALL_IN_ONE_CELL = plan_of(
    cells="""period cell kind name count; 1 1 machine Saw 1; 1 2 machine Saw 1; 2 1 machine Saw 1; 2 2 machine Saw 1
        1 1 worker Crew 1; 1 2 worker Crew 2; 2 1 worker Crew 2; 2 2 worker Crew 1""",
    work="period part lot operation machine cell quantity; 1 P 1 1 Saw 1 12; 2 P 1 1 Saw 1 4",
    supply="period part made; 1 P 12; 2 P 4",
    labour="period worker home machine cell hours; 1 Crew 1 Saw 1 12; 2 Crew 1 Saw 1 4",
)


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"max_load": 1.2, "max_cell_hours": 12, "same_cells": "no"}, None),
        ({"max_load": 1.1}, "has 12 hours of work, over its capacity of 11 under max_load 1.1."),
        ({"max_cell_hours": 11}, 'In 1, cell "1" has 12 hours of work; max_cell_hours is 11.'),
        ({"min_cell_hours": 8}, 'Cell "2" has 0 hours of work in all, but needs 16 for min_cell_hours 8.'),
        ({"min_head_hours": 5}, 'Cell "2" has 0 hours of work in all, but needs 15 for min_head_hours 5.'),
        ({"same_cells": "yes"}, 'In 2, "Crew" is in other cells than in 1; same_cells is yes.'),
    ],
)
def test_the_scorer_names_the_limit_that_is_broken(settings, says):
    violations = check(TWO_SAWS, ALL_IN_ONE_CELL, options=settings).violations
    assert [violation.message.endswith(says) for violation in violations] == ([True] if says else [])


def test_a_priced_least_charges_the_larger_lack_of_each_cell():
    settings = {"min_cell_hours": 8.5, "min_head_hours": 6, "underload_cost": 10}
    score = check(TWO_SAWS, ALL_IN_ONE_CELL, options=settings)
    # Each cell has three heads over the two periods, so 18 hours are due, and not only 17. They have 16 and 0.
    assert (score.violations, score.terms["underload"]) == ((), 10 * (2 + 18))


@SOLVES
def test_a_cap_leaves_the_regular_hours_of_a_load_as_they_are(solve):
    (plan,) = solve(TWO_SAWS.update(settings={"max_load": 0.5})).plans
    assert plan.objectives["cost"] == 2 * 100
    saws = [(load.hours, load.regular, load.limit) for load in plan.loads if (load.period, load.name) == ("1", "Saw")]
    assert saws == [(5, 10, 5)] * 2


@SOLVES
def test_a_lean_period_does_not_break_the_least(solve):
    (plan,) = solve(TWO_SAWS.update(settings={"min_cell_hours": 4})).plans
    hours = Counter()
    for row in plan.work:
        hours[row.cell] += row.quantity
    assert hours == {"1": 8, "2": 8}


def test_a_least_that_the_demand_cannot_fill_is_refused_with_both_figures():
    result = solved(TWO_SAWS.update(settings={"min_cell_hours": 5}))
    assert result.status == "infeasible"
    assert "need 20 hours in all, but all demand gives at most 16" in result.warnings[0]
    with pytest.raises(InputError, match="above max_cell_hours"):
        solved(TWO_SAWS.update(settings={"min_cell_hours": 5, "max_cell_hours": 4}))


def test_a_least_that_no_grouping_reaches_says_how_near_the_search_came():
    shop = shop_of(routings="part operation machine time; P 1 A 9; P 2 B 1", settings={"cells": 2, "min_cell_hours": 3})
    result = solved(shop, 2000)
    assert not result.plans
    assert any("the cells lack 2.0 hours in all" in warning for warning in result.warnings)


@SOLVES
def test_the_same_cells_heed_a_later_pin_and_a_unit_that_comes_back(solve):
    shop = shop_of(
        routings="part operation machine; P 1 A; P 2 B; Q 1 A; Q 2 C",
        demand="part period quantity; P 1 5; P 2 0; Q 3 3",
        parts="part holding_cost; P 9; Q 9",
        machines="machine period count; A . 1; A 2 0; B . 1; C . 1",
        rules="rule kind name other period; pin machine B 2 3",
        settings={"cells": 2, "min_cell_size": 1, "max_cell_size": 2, "change_cost": 0},
    )
    assert solve(shop).plans[0].objectives["cost"] == 0
    same = shop.update(settings={"same_cells": "yes"})
    assert solve(same).plans[0].objectives["cost"] == 3
    torn = solve(same.update(rules=rows("rule kind name other period; pin machine B 1 1")))
    assert torn.status == "infeasible"
    assert "same_cells" in torn.warnings[0]


def ruled_shop(dice):
    shop = shop_shop(dice)
    name = dice.choice(shop.machine_names)
    choices = {
        "same_cells": ("yes", None),
        "max_load": (0.7, 1.2, None, None),
        "max_cell_hours": (2, 4, None, None),
        "min_cell_hours": (0.5, 1.5, None, None),
        "min_head_hours": (2, None, None),
        "underload_cost": (3, None),
    }
    pins = [{"rule": "pin", "kind": "machine", "name": name, "other": "1", "count": 2}] if dice.random() < 0.2 else []
    settings = {key: dice.choice(own) for key, own in choices.items()}
    return shop.update(settings=settings | {"cells": 2, "max_cell_size": 3}, rules=pins)


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_the_integer_program_and_the_search_agree(seed):
    shop, valid = valid_plans("shop", seed, 500, ruled_shop)
    least = [pytest.approx(min(figures["cost"] for figures in valid), abs=1e-6)] if valid else []
    assert [plan.objectives["cost"] for plan in solved_exactly(shop).plans] == least
    assert [plan.objectives["cost"] for plan in solved(shop, 10_000).plans] == least


def departments(**tables):
    """Four departments of three like units, two of them nearly idle, and 60 orders that pass all four."""
    steps = {"Saw": 1, "Mill": 1, "Press": 0.02, "Bench": 0.02}
    return Shop(
        routings=[
            {"part": part, "operation": at, "machine": machine, "time": time}
            for part in range(12)
            for at, (machine, time) in enumerate(steps.items())
        ],
        machines=[{"machine": machine, "count": 3} for machine in steps],
        workers=[{"worker": "Crew", "count": 12}],
        cells=[{"cell": f"{machine} shop", "kind": "machine", "name": machine, "count": 3} for machine in steps]
        + [{"cell": "Bench shop", "kind": "worker", "name": "Crew", "count": 12}],
        **tables,
    )


def test_a_shop_with_orders_gets_cells_that_all_have_work_and_a_crew_to_match():
    orders = [{"order": n, "part": n % 12, "quantity": 5, "due": "2027-01-20"} for n in range(60)]
    shop = departments(orders=orders, settings={"start": "2027-01-01"})
    result = solved(shop)
    (plan,) = result.plans
    hours, heads = Counter(), Counter()
    for load in (load for load in plan.loads if load.kind == "machine"):
        hours[load.cell] += load.hours
    for row in (row for row in plan.cells if row.kind == "worker"):
        heads[row.cell] += row.count / len(shop.period_names)
    total = 60 * 5 * 2.04
    assert all(own >= 0.45 * total / 3 and own >= 0.55 * total / 12 * heads[cell] for cell, own in hours.items())
    assert len(hours) == 3
    for name in ("min_cell_hours", "min_head_hours", "underload_cost"):
        assert any(sentence.startswith(f"{name} = {result.settings[name]:g} ") for sentence in result.assumed)
    assert check(shop, plan, options=result.settings).objectives == plan.objectives


def test_a_shop_without_orders_gets_no_least():
    result = solved(departments(), 100)
    assert "min_cell_hours" not in result.settings
    assert "underload" not in result.plans[0].terms


@pytest.mark.parametrize(("parts", "late", "short"), [([], 20, 0), ([{"part": "P", "shortage_cost": 50}], 0, 20)])
def test_a_book_of_orders_without_prices_is_late_rather_than_short(parts, late, short):
    shop = shop_of(
        routings="part operation machine time; P 1 Saw 1",
        machines="machine hours; Saw 40",
        periods="period; 2027-01; 2027-02",
        parts=parts,
        orders=[{"order": n, "part": "P", "quantity": 1, "due": "2027-01-20"} for n in range(60)],
        settings={"start": "2027-01-01"},
    )
    supply = solved(shop, 500).plans[0].supply
    assert (sum(row.late for row in supply), sum(row.short for row in supply)) == (late, short)
