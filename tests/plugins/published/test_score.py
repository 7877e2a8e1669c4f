"""The published models' scorers, on plans whose figures are worked out here."""

from dataclasses import replace

import pytest

import vcms_api
from shops import plan_of, rows, shop_of
from vcms_api import Member, Plan, Work


def test_the_papers_cubic_plan_scores_its_printed_mismatch():
    shop = vcms_api.load("example:cubic")
    units = {"1": {"L1": "M1"}, "2": {"L2": "M1", "L3": "M2", "L4": "M3"}}
    workers, parts = {"1": ["W1"], "2": ["W1", "W3"]}, {"1": ["P3"], "2": ["P1", "P2"]}
    cells, work = [], []
    for period, cell in ((period, cell) for period in "12" for cell in "12"):
        cells += [Member(period, cell, "machine", machine, 1, place) for place, machine in units[cell].items()]
        cells += [Member(period, cell, "worker", worker) for worker in workers[cell]]
        cells += [Member(period, cell, "part", part) for part in parts[cell]]
        place_of = {machine: place for place, machine in units[cell].items()}
        for part, pieces in ((r.part, r.quantity) for r in shop.demand if r.period == period and r.part in parts[cell]):
            tasks = {r.machine: r for r in shop.routings if r.part == part and r.worker in workers[cell]}
            work += [
                Work(period, part, 1, None, r.operation, m, place_of[m], r.worker, cell, pieces)
                for m, r in tasks.items()
            ]
    score = vcms_api.check(shop, Plan(tuple(cells), tuple(work)))
    assert (score.violations, score.objectives["mismatch"]) == ((), 198)


CUBIC = shop_of(
    settings={"model": "cubic", "cells": 2, "locations": 3},
    routings="part operation machine worker time; X 1 A V 1; X 2 B W 2; X 3 A V 0.5",
    demand="part period quantity; X 1 4",
    machines="machine hours purchase_cost hourly_cost; A 8 100 2; B 8 50 3",
    workers="worker count hours salary; V 2 8 10; W 1 8 20",
), plan_of(
    cells="""period cell kind name location
             1 1 machine A a; 1 1 machine B b; 1 1 worker V .; 1 1 worker W .; 1 1 part X .; 1 2 worker V .""",
    work="period part operation machine location worker cell quantity; 1 X 1 A a V 1 4; 1 X 2 B b W 1 4",
)  # fmt: skip
ROUTES = shop_of(
    settings={"model": "routes", "cells": 3},
    routings="part route operation machine time; X a 1 A 1; X a 2 B 2; X a 3 A 1; X b 1 B 9",
    routes="part route setup_cost; X a 7",
    demand="part period quantity; X 1 10",
    parts="part travel_cost; X 0.5",
    machines="machine hours overhead hourly_cost; A 15 100 2; B 20 50 3",
    locations="location x y; a 0 0; b 3 4; c 9 9",
), plan_of(
    cells="period cell kind name location; 1 1 machine A a; 1 2 machine B b; 1 2 machine A c",
    work="""period part route operation machine location cell quantity
            1 X a 1 A a 1 10; 1 X a 2 B b 2 10; 1 X a 3 A c 2 10""",
)  # fmt: skip
RELIABILITY = shop_of(
    settings={"model": "reliability", "cells": 2, "max_cell_size": 3},
    periods="period worker_move_cost; 1 6; 2 99",
    routings="part operation machine time labour_time; X 1 A 1 0.5; X 2 B 2 0.1",
    demand="part period quantity due; X 1 10 20; X 2 10 .",
    parts="part batch crossing_cost handling_cost delay_cost; X 4 50 5 2",
    machines="""
        machine count hours overhead hourly_cost purchase_cost resale_value relocation_cost mtbf mttr breakdown_cost
        A 2 20 10 1 900 400 8 100 25 300; B 0 40 20 2 700 300 4 . . .""",
    workers="worker count hours; Pool 2 10",
), plan_of(
    cells="""period cell kind name count; 1 1 machine A 1; 1 1 machine B 1; 1 1 worker Pool 2
             2 1 machine A 1; 2 2 machine B 2; 2 1 worker Pool 1; 2 2 worker Pool 1""",
    work="period part operation machine cell quantity; 1 X 1 A 1 10; 1 X 2 B 1 10; 2 X 1 A 1 10; 2 X 2 B 2 10",
)  # fmt: skip
WORKFORCE = shop_of(
    settings={"model": "workforce", "cells": 2, "max_cell_size": 2},
    routings="part operation machine worker time; X 1 A V 1; X 2 B V 0.5",
    demand="part period quantity; X 1 5; X 2 9",
    parts="part stock holding_cost crossing_cost; X 1 3 2",
    machines="machine count hours overhead; A 2 6 100; B . 6 50",
    workers="worker hours salary hire_cost fire_cost; V 10 20 7 4",
), plan_of(
    cells="""period cell kind name count
             1 1 machine A 2; 1 2 machine B 1; 1 1 worker V 1; 1 2 worker V 1; 2 2 worker V 1""",
    work="period part operation machine worker cell quantity; 1 X 1 A V 1 10; 1 X 2 B V 2 10",
    supply="period part made short stock; 1 X 10 0 6; 2 X 0 3 0",
)  # fmt: skip
PRODUCTION = shop_of(
    settings={"model": "production", "cells": 2, "cell_balance": 0.5, "worker_balance": 0.5},
    routings="part operation machine time; X 1 A 1; X 2 B 2",
    demand="part period quantity; X 1 4; X 2 9",
    parts="part travel_cost production_cost holding_cost subcontract_cost; X 0.5 3 1 40",
    machines="machine hours hourly_cost training_cost x y; A 20 2 0 0 0; B 20 3 70 1 5",
    workers="worker hours; V 30; W 30",
    skills="worker machine level; V A skilled; W B trainable",
), plan_of(
    cells="period cell kind name; 1 1 machine A; 1 2 machine B; 2 1 machine A; 2 1 machine B",
    work="period part operation machine worker cell quantity; 1 X 1 A V 1 10; 1 X 2 B W 2 10",
    supply="period part made bought stock; 1 X 10 0 6; 2 X 0 3 0",
    training="period worker machine; 1 W B",
)  # fmt: skip


@pytest.mark.parametrize(
    ("case", "terms", "others"),
    [
        # Periods × locations × cells × triples, less two hits, plus the voids (X, A, W) and (X, B, V).
        (CUBIC, {"purchase": 150, "running": 2 * 6 + 3 * 8, "salary": 40}, {"mismatch": 1 * 3 * 2 * 2 - 2 + 2}),
        # Only the first step crosses. The cells have 10, 30 and 0 hours.
        (
            ROUTES,
            {"travel": 0.5 * 10 * 7, "overhead": 250, "running": 2 * 20 + 3 * 20, "route": 7},
            {"imbalance": 10 / 3 + 50 / 3 + 40 / 3},
        ),
        # Three batches a period. A is slowed by a quarter, so the first finishes at 4 × (2 × 2 + 1.25 + 2) = 29.
        (
            RELIABILITY,
            {"overhead": 2 * 10 + 3 * 20, "purchase": 2 * 700, "resale": -400, "running": 2 * (10 + 2 * 20)}
            | {"breakdown": 2 * 3 * 10, "crossing": 3 * 50, "handling": 3 * 5, "relocation": (8 + 4 * 4) / 2}
            | {"worker_move": 6, "delay": 10 * 2 * (29 - 20)},
            {"labour_peak": 6 / 20 + 5 / 10, "imbalance": (10 / 20 - 30 / 100) + (30 / 100 - 20 / 80)},
        ),
        (
            WORKFORCE,
            {"holding": 3 * 6, "crossing": 2 * 10, "overhead": 250, "salary": 3 * 20, "hire": 2 * 7, "fire": 4},
            {"lost_sales": 3},
        ),
        (
            PRODUCTION,
            {"running": 20 + 60, "travel": 30, "production": 30, "subcontract": 120, "holding": 6, "training": 70},
            {},
        ),
    ],
)
def test_every_term_and_objective(case, terms, others):
    score = vcms_api.check(*case)
    assert score.violations == ()
    assert score.terms == pytest.approx(terms)
    assert score.objectives == pytest.approx({"cost": sum(terms.values()), **others})


def in_shop(**tables):
    changes = {name: rows(table) if isinstance(table, str) else table for name, table in tables.items()}
    return lambda shop, plan: (shop.update(**changes), plan)


def in_plan(table, at, **values):
    def change(shop, plan):
        own = list(getattr(plan, table))
        own[at : at + 1] = [own[at]._replace(**values)] if values else []
        return shop, replace(plan, **{table: tuple(own)})

    return change


@pytest.mark.parametrize(
    ("case", "change", "rule"),
    [
        (CUBIC, in_plan("cells", 5, cell="Annex"), "names"),
        (CUBIC, in_plan("cells", 5, count=0.5), "cells"),
        (CUBIC, in_shop(settings={"locations": 1}), "locations"),
        (CUBIC, in_plan("cells", 5, kind="part", name="X"), "part cells"),
        (CUBIC, in_shop(workers="worker count; V 1"), "head counts"),
        (CUBIC, in_plan("work", 1), "tasks"),
        (CUBIC, in_plan("work", 1, worker="V"), "tasks"),
        (CUBIC, in_plan("cells", 3, cell="2"), "one cell"),
        (CUBIC, in_shop(machines="machine hours; A 5.9"), "machine hours"),
        (CUBIC, in_shop(workers="worker hours; V 5.9"), "worker hours"),
        (ROUTES, in_shop(settings={"min_cell_size": 1}), "cells"),
        (ROUTES, in_shop(settings={"locations": 2}), "locations"),
        (ROUTES, in_plan("work", 2), "lots"),
        (ROUTES, in_plan("work", 2), "no idle machine"),
        (ROUTES, in_shop(demand="part period quantity; X 1 11"), "demand"),
        (ROUTES, in_plan("work", 2, location="a", cell="1"), "machine hours"),
        (RELIABILITY, in_shop(settings={"max_cell_size": 1}), "cells"),
        (RELIABILITY, in_shop(workers="worker count; Pool 3"), "heads"),
        (RELIABILITY, in_plan("work", 1, machine="A"), "lots"),
        (RELIABILITY, in_shop(demand="part period quantity; X 2 0"), "demand"),
        (RELIABILITY, in_shop(machines="machine hours; A 12.4"), "machine hours"),
        (RELIABILITY, in_shop(workers="worker hours; Pool 4.9"), "labour hours"),
        (WORKFORCE, in_shop(settings={"min_cell_workers": 1}), "crews"),
        (WORKFORCE, in_shop(machines="machine count; A 1"), "counts"),
        (WORKFORCE, in_plan("supply", 1, short=2), "supply"),
        (WORKFORCE, in_plan("supply", 1, short=0, bought=3), "supply"),
        (WORKFORCE, in_plan("work", 1, quantity=9), "tasks"),
        (WORKFORCE, in_plan("cells", 3), "work place"),
        (WORKFORCE, in_plan("cells", 0, count=1), "hours"),
        (PRODUCTION, in_plan("cells", 3), "machine cells"),
        (PRODUCTION, in_plan("work", 1, quantity=9), "lots"),
        (PRODUCTION, in_plan("supply", 0, made=9, bought=1), "supply"),
        (PRODUCTION, in_plan("training", 0, period="2"), "skills"),
        (PRODUCTION, in_shop(workers="worker hours; W 19"), "hours"),
        (PRODUCTION, in_shop(settings={"cell_balance": 0.7}), "cell balance"),
        (PRODUCTION, in_shop(settings={"worker_balance": 0.7}), "worker balance"),
    ],
)
def test_a_broken_rule_is_named(case, change, rule):
    assert rule in {violation.rule for violation in vcms_api.check(*change(*case)).violations}


def without(table, column=None):
    def change(shop):
        kept = [{key: value for key, value in row.items() if key != column} for row in shop.to_dict()[table]]
        return shop.replace(**{table: kept if column else []})

    return change


@pytest.mark.parametrize(
    ("case", "change", "table", "column"),
    [
        (CUBIC, without("routings", "worker"), "routings", "worker"),
        (CUBIC, without("demand"), "demand", "quantity"),
        (CUBIC, lambda shop: shop.replace(settings={"model": "cubic", "cells": 2}), "locations", "location"),
        (CUBIC, lambda shop: shop.replace(settings={"model": "cubic", "locations": 2}), "settings", "value"),
        (ROUTES, without("locations"), "locations", "location"),
        (ROUTES, lambda shop: shop.replace(locations=rows("location; a; b")), "locations", "x"),
        (ROUTES, lambda shop: shop.update(demand=rows("part period quantity; X 2 1")), "demand", "period"),
        (RELIABILITY, without("workers"), "workers", "worker"),
        (
            RELIABILITY,
            lambda shop: shop.update(machines=rows("machine resale_value; A 901")),
            "machines",
            "resale_value",
        ),
        (WORKFORCE, without("routings", "worker"), "routings", "worker"),
        (PRODUCTION, without("skills"), "skills", "worker"),
        (PRODUCTION, lambda shop: without("machines", "y")(shop), "distances", "distance"),
        (PRODUCTION, lambda shop: shop.update(demand=rows("part period quantity; X 1 1.5")), "demand", "quantity"),
    ],
)
def test_a_shop_that_lacks_something_is_refused_with_the_table_and_column(case, change, table, column):
    with pytest.raises(vcms_api.InputError) as refusal:
        vcms_api.solve(change(case[0]), isolate=False)
    (fault,) = refusal.value.faults
    assert table in str(fault)
    assert f"column {column}" in str(fault)
