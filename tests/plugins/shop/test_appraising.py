"""An appraisal gives what a sketch's cells would cost if lots could be split at will."""

import itertools

import highspy
import numpy as np
import pytest

import vcms_api
from shops import rows, shop_of
from sketches import job_shop, outline_of, priced, sketched
from vcms_plugins.models.shop.scored import build_problem
from vcms_plugins.models.shop.search.allotting.trades import find_trades
from vcms_plugins.models.shop.search.appraising.appraisal import Appraiser
from vcms_plugins.models.shop.search.appraising.calibration import Calibration
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.sketching.breeding import Breeder
from vcms_plugins.models.shop.search.sketching.streams import parents_of


def appraiser_of(shop, units, **paths):
    outline = outline_of(shop)
    sketch = sketched(outline, units, **paths)
    priced(sketch)
    return Appraiser(sketch, outline.whole_lots, outline.crews, outline.unit_stake)


def saw_and_mills(**changes):
    """X needs 160 hours of milling in period 2. Cell 1 has the saw and one mill, and cell 2 has the other."""
    tables = {
        "routings": "part operation machine time; X 1 Saw 0.1; X 2 Mill 2",
        "machines": "machine count hours; Saw 1 100; Mill 2 100",
        "demand": "part period quantity; X 1 40; X 2 80",
        "parts": "part crossing_cost holding_cost; X 1 0.4",
        "settings": {"cells": 2},
    }
    shop = shop_of(**tables | changes)
    return appraiser_of(shop, [[1, 0], [1, 1]], option=[0, 1] * len(outline_of(shop).levels[0].stream_of))


def test_pieces_are_made_ahead_while_there_is_room_and_the_rest_cross():
    """Of the 30 pieces that do not fit, period 1 has room for 10."""
    appraiser = saw_and_mills()
    assert appraiser.cost() == pytest.approx(10 * 0.4 + 20 * 1)
    assert appraiser.hours[1] == pytest.approx(np.array([[100, 0], [100, 40]]))


def test_overtime_is_worked_up_to_its_limit_if_it_is_cheaper():
    """Ten hours of overtime make 5 pieces in each period. Made ahead, each of them costs 0.1 + 0.4."""
    appraiser = saw_and_mills(
        machines="machine count hours overtime_hours overtime_cost; Saw 1 100 0 0; Mill 2 100 10 0.05"
    )
    assert appraiser.cost() == pytest.approx(20 * 0.05 + 15 * 0.4 + 10 * 1)


def test_a_split_lot_pays_for_its_second_setup():
    """The program lets 99 of 176 hours stay, setup included. The setup then takes 7 more of them, at 80 / 176 each."""
    appraiser = saw_and_mills(
        routings="part operation machine time setup; X 1 Saw 0.1 0; X 2 Mill 2 16",
        machines="machine count hours; Saw 1 99; Mill 2 99",
        demand="part period quantity; X 1 80",
    )
    assert appraiser.cost() == pytest.approx(35 + 7 * 80 / 176)


def test_a_cell_without_a_head_works_on_loan():
    """The only miller is at home where 200 hours are needed, and is lent for the 40 in the other cell."""
    appraiser = saw_and_mills(
        workers="worker hours; Sawyer 200; Miller 200",
        skills="worker machine; Sawyer Saw; Miller Mill",
        settings={"cells": 2, "loan_cost": 0.1},
    )
    assert appraiser.cost() == pytest.approx(24 + 40 * 0.1)


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({"min_cell_hours": 30, "underload_cost": 0.1}, 24 + 20 * 0.1),
        ({"min_cell_hours": 30, "underload_cost": 1}, 30),
        ({"min_cell_hours": 30}, 30),
    ],
)
def test_pieces_go_to_a_cell_that_lacks_hours_if_that_is_cheaper(settings, cost):
    """Cell 2 has 40 of its 60 hours. Ten more pieces would fill it, and they cross instead of being held."""
    assert saw_and_mills(settings={"cells": 2, **settings}).cost() == pytest.approx(cost)


def test_a_step_in_a_forbidden_cell_costs_a_further_trip():
    appraiser = saw_and_mills(rules=rows("rule kind name other; forbid part X 2"))
    assert appraiser.cost() == pytest.approx(10 * 0.4 + 20 * 2)


def test_changes_of_cell_count():
    appraiser = saw_and_mills(
        cells="cell kind name count; 1 machine Saw 1; 1 machine Mill 2", settings={"cells": 2, "change_cost": 7}
    )
    assert appraiser.cost() == pytest.approx(24 + 7)


def test_skills_link_machines_and_workers_into_trades_but_training_does_not():
    shop = shop_of(
        routings="part operation machine time labour_time; X 1 A 1 1; X 2 B 2 1; X 3 C 1 1; X 4 D 1 1",
        workers="worker; Ann; Bob; Cy",
        skills="""worker machine level; Ann A skilled; Ann B skilled; Bob B skilled; Bob C skilled; Cy D skilled;
                  Cy A trainable""",
        demand="part period quantity; X 1 1",
        settings={"cells": 2, "loan_cost": 1},
    )
    trades = find_trades(Encoding(build_problem(shop)).data)
    assert trades.of_member.tolist() == [0, 0, 0, 1, 0, 0, 1]
    assert trades.labour[:4].tolist() == [1, 0.5, 1, 1]


def least_cost_of_all_paths(outline, grouping):
    """Solves the same program by HiGHS, with flows from step to step in place of paths. The shop has no setups."""
    seats, routes, lots, highs = outline.seats, outline.routes, outline.whole_lots, highspy.Highs()
    highs.silent()
    loads, cell_loads = {}, {}
    for lot, (route, pieces, due) in enumerate(zip(lots.first_route, lots.all_pieces, lots.first_due, strict=True)):
        made = [highs.addVariable(obj=lots.holding_cost[lot, due - t]) for t in range(due + 1)]
        highs.addConstr(sum(made) == 1)
        for t, share in enumerate(made):
            before = None
            for step in range(*routes.first_step[route : route + 2]):
                here = [0 * share for _ in range(seats.cells)]
                for option in range(*routes.first_option[step : step + 2]):
                    for cell in np.flatnonzero(grouping[routes.machine[option], t]):
                        flow = highs.addVariable()
                        here[cell] += flow
                        hours = pieces * routes.time[option] * flow
                        loads.setdefault((routes.machine[option], t, cell), []).append(hours)
                        cell_loads.setdefault(cell, []).append(hours)
                highs.addConstr(sum(here) == share)
                for now, earlier in zip(here, before, strict=True) if before else ():
                    highs.addConstr(highs.addVariable(obj=pieces * routes.entry_cost[step]) >= now - earlier)
                before = here
    for (machine, t, cell), hours in loads.items():
        overload = highs.addVariable(obj=3 * seats.excess_price)
        highs.addConstr(sum(hours) - overload <= grouping[machine, t, cell] * seats.hours[machine, t])
    for hours in cell_loads.values() if seats.limits_hours else ():
        highs.addConstr(sum(hours) + highs.addVariable(obj=seats.underload_price) >= seats.least_hours)
        highs.addConstr(sum(hours) - highs.addVariable(obj=3 * seats.excess_price) <= seats.most_hours)
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("limits", [{}, {"min_cell_hours": 1250, "max_cell_hours": 1800, "underload_cost": 3}])
@pytest.mark.parametrize(("level", "seed"), list(itertools.product((0, 1), range(3))))
def test_the_appraisal_of_a_job_shop_is_the_optimum_that_highs_finds(level, seed, limits):
    """The units are dealt out at random, so that many stations are full and many lots are split."""
    shop = job_shop()
    routings = [{"part": r.part, "operation": r.operation, "machine": r.machine, "time": r.time} for r in shop.routings]
    tables = {name: getattr(shop, name) for name in ("demand", "parts", "machines")}
    outline = outline_of(vcms_api.Shop(routings=routings, **tables, settings={"cells": 4, **limits}))
    random = np.random.default_rng(seed)
    units = [random.multinomial(count, [0.25] * 4) for count in np.diff(outline.seats.first_unit)]
    coarse = Breeder(outline, 0, random).fresh()
    draft = Breeder(outline, 1, random).refine(coarse) if level else coarse
    sketch = sketched(outline, units, level, memory=draft.paths)
    priced(sketch)
    least = least_cost_of_all_paths(outline, np.array(units)[:, None].repeat(3, axis=1))
    assert Appraiser(sketch, outline.whole_lots, outline.crews, outline.unit_stake).cost() == pytest.approx(
        least, rel=1e-3
    )


def test_each_lot_has_a_parent_for_the_same_demand():
    outline = outline_of(job_shop())
    lots = outline.whole_lots
    for parents in outline.levels:
        parent = parents_of(lots, parents)
        assert np.all(parents.stream_of[parent] == lots.stream_of)
        assert np.all((parents.first_due[parent] <= lots.first_due) & (lots.first_due < parents.end_due[parent]))


def test_refining_never_leaves_cells_that_are_appraised_higher():
    outline, random = outline_of(job_shop()), np.random.default_rng(0)
    coarse, fine = (Breeder(outline, level, random) for level in (0, 1))
    for _ in range(10):
        draft = coarse.appraise(coarse.fresh())
        refined = fine.refine(draft)
        assert refined.cost <= draft.cost
        assert fine.appraise(refined).cost == pytest.approx(refined.cost, rel=0.05, abs=0.01)


def test_a_sketch_learns_on_which_machine_an_overflow_is_dear():
    """A fifth of the milling overflows, and so does a fifth of the sawing.

    Y can be made wholly in cell 2, which frees the saw for nothing. The mill's overflow needs trips, at 1 for 2.5
    hours. Its 25 hours are thus found to cost 10, where the sketch expected 50 × 0.2 × (0.33 + 2 × 1.6 × 0.2).
    """
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 Drill 0.1; X 2 Mill 2.5; Y 1 Saw 2.5; Y 2 Press 0.1",
            machines="machine count hours; Drill 1 100; Mill 2 100; Saw 2 100; Press 2 100",
            demand="part period quantity; X 1 50; Y 1 50",
            settings={"cells": 2},
        )
    )
    route = outline.levels[0].first_route
    options = (2 * route[:, None] + np.arange(2)).ravel()
    sketch = sketched(outline, [[1, 0], [1, 1], [1, 1], [1, 1]], route=route, option=options)
    priced(sketch)
    appraiser = Appraiser(sketch, outline.whole_lots, outline.crews, outline.unit_stake)
    assert appraiser.cost() == pytest.approx(10)
    calibration = Calibration(sketch, outline.unit_stake)
    for _ in range(200):
        calibration.learn(appraiser.prices)
    _, mill, saw, _ = sketch.trip_factor[:, 0]
    assert mill == pytest.approx(0.65 * 10 / 9.7, rel=0.01)
    assert saw == pytest.approx(0, abs=0.01)
