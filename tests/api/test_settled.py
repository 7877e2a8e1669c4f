"""Fair comparisons with today's cells, settled answers and what-ifs, in shops whose costs can be counted by hand."""

import threading
import time
from dataclasses import replace

import pytest

import vcms_api
from shops import vcms
from vcms_api import Project, Report, Shop, Solver

TODAY = {"A": "left", "B": "left", "C": "right", "D": "right"}
QUICKLY = {"threads": 1, "isolate": False}


def shop_of(*periods, today=True, hours=None, **settings):
    """Part AB goes from A to B, and AC from A to C. A cell holds two machines, so one of the two parts must cross.

    A crossing costs 1 a piece. The part with 13 steps costs nothing, but makes the shop too large for a proof.
    """
    routes = {"AB": "AB", "AC": "AC", "long": "D" * 13}
    return Shop(
        routings=[
            {"part": part, "operation": step, "machine": machine, "time": 1}
            for part, machines in routes.items()
            for step, machine in enumerate(machines, 1)
        ],
        demand=[
            {"part": part, "period": f"W{week}", "quantity": quantity}
            for week, demand in enumerate(periods, 1)
            for part, quantity in (demand | {"long": 1}).items()
        ],
        parts=[{"part": part, "holding_cost": 5} for part in routes],
        machines=[{"machine": machine, "hours": (hours or {}).get(machine)} for machine in TODAY],
        cells=[{"cell": cell, "kind": "machine", "name": name} for name, cell in TODAY.items() if today],
        settings={"cells": 2, "min_cell_size": 2, "max_cell_size": 2, "change_cost": 0.5} | settings,
    )


def solve(shop, **arguments):
    return vcms_api.solve(shop, options={"iterations": 3000}, **QUICKLY, **arguments)


def cost(result):
    return result.plans[0].objectives["cost"]


def first_cells(result):
    return {row.name: row.cell for row in result.plans[0].cells if row.period == "W1" and row.kind == "machine"}


def test_nobody_moves_for_less_than_the_least_gain():
    result = solve(shop_of({"AB": 1000, "AC": 1006}))  # two changes would give 1,000 + 1
    assert (first_cells(result), cost(result), result.status) == (TODAY, 1006, "feasible")
    assert "gain 0.5%, and the setting least_gain asks for 1%" in result.remarks[0]
    assert result.remarks[0] in Report(shop_of({"AB": 1000, "AC": 1006}), result).headline


@pytest.mark.parametrize(("pieces", "settings"), [(1012, {}), (1006, {"least_gain": 0}), (1006, {"least_gain": 0.004})])
def test_a_gain_that_is_large_enough_is_taken(pieces, settings):
    result = solve(shop_of({"AB": 1000, "AC": pieces}, **settings))
    assert (cost(result), result.today.objectives["cost"], result.remarks) == (1001, pieces, ())


def test_a_valid_start_is_not_given_up():
    start = solve(shop_of({"AB": 1000, "AC": 1006}, least_gain=0)).plans[0]
    assert cost(solve(shop_of({"AB": 1000, "AC": 1006}), start=start)) == 1001


def test_a_proven_optimum_is_kept_and_has_no_spread():
    shop = shop_of({"AB": 1000, "AC": 1006})
    small = shop.replace(routings=[row for row in shop.routings if row.part != "long" or row.operation == "1"])
    result = vcms_api.solve(small, solver="milp", time_limit=30, **QUICKLY)
    assert (cost(result), result.status, result.spread) == (1001, "optimal", 0)


def test_moves_in_the_first_period_do_not_ride_along_with_a_later_gain():
    result = solve(shop_of({"AB": 1000, "AC": 1002}, {"AC": 1000}))  # moving at once would give 1,000 + 1
    assert (first_cells(result), cost(result)) == (TODAY, 1002 + 1)


def test_a_move_that_gains_nothing_is_dropped_from_a_plan_that_does_gain():
    shop = shop_of({"AB": 1000, "AC": 1100}, change_cost=0, min_cell_size=3, max_cell_size=3)
    idle = [{"cell": cell, "kind": "machine", "name": name} for cell, name in (("left", "E"), ("right", "F"))]
    shop = shop.update(machines=[{"machine": "E"}, {"machine": "F"}], cells=idle)
    shop = shop.replace(rules=[{"rule": "apart", "kind": "machine", "name": "B", "other": "C"}])
    search = vcms_api.plugins().solvers["search"]
    swapped = [{"rule": "pin", "kind": "machine", "name": n, "other": c} for n, c in (("E", "right"), ("F", "left"))]
    restless = solve(shop.update(rules=swapped)).plans[0]

    def run(job):
        if job.goal.only_objective == "cost" and not job.problem.keep_today:
            job.report(restless)
        else:
            search.run(job)

    result = solve(shop, solver=Solver(name="restless", help="", options=search.options, run=run))
    assert restless.objectives["changes"] == 4
    assert (cost(result), result.plans[0].objectives["changes"]) == (1000, 2)


def test_a_shortage_that_no_cells_avoid_does_not_hide_a_large_saving():
    result = solve(shop_of({"AB": 100, "AC": 1000}, hours={"D": 0}))
    assert sum(row.short for row in result.plans[0].supply) == 1
    assert result.plans[0].terms["crossing"] == 100


def test_a_few_pieces_do_not_buy_the_cells():
    """Each of two lathes has 100 hours. In one cell they share a setup of 2 hours and make 198, and apart 196.

    Apart, each has a saw or a drill of its own beside it, which saves the 1,000 crossings of either family.
    """
    routes = {"sawn": ("Saw", "Lathe"), "drilled": ("Drill", "Lathe"), "long": ("Saw",) * 13}
    routings = [
        {"part": part, "operation": step, "machine": machine}
        for part, machines in routes.items()
        for step, machine in enumerate(machines, 1)
    ]
    today = [("left", "Saw"), ("left", "Lathe"), ("right", "Drill"), ("right", "Lathe")]
    shop = Shop(
        routings=[*routings, {"part": "turned", "operation": 1, "machine": "Lathe", "time": 1, "setup": 2}],
        demand=[
            {"part": part, "period": "W1", "quantity": pieces}
            for part, pieces in {"sawn": 1000, "drilled": 1000, "turned": 250, "long": 1}.items()
        ],
        parts=[{"part": "sawn", "crossing_cost": 0.01}, {"part": "drilled", "crossing_cost": 0.01}],
        machines=[{"machine": "Lathe", "count": 2, "hours": 100}, {"machine": "Saw"}, {"machine": "Drill"}],
        cells=[{"cell": cell, "kind": "machine", "name": name} for cell, name in today],
        settings={"cells": 2, "min_cell_size": 2, "max_cell_size": 2},
    )
    settled, cheapest = solve(shop), solve(shop.update(settings={"least_gain": 0}))
    assert [sum(row.short for row in result.plans[0].supply) for result in (settled, cheapest)] == [54, 52]
    assert (settled.plans[0].objectives["changes"], settled.plans[0].terms["crossing"]) == (0, 0)
    assert "cut the pieces short by 2" in settled.remarks[-1]


def test_todays_cells_get_a_second_search():
    shop = shop_of({"AB": 1000, "AC": 1100})
    poor = solve(shop_of({"AB": 1000, "AC": 1100}, hours={"C": 1000})).today  # it leaves 100 pieces short
    search = vcms_api.plugins().solvers["search"]

    def run(job):
        if job.problem.keep_today and job.start is None:
            job.report(poor)
        else:
            search.run(job)

    result = solve(shop, solver=Solver(name="unlucky", help="", options=search.options, run=run))
    assert (result.today.objectives["cost"], cost(result)) == (1100, 1001)


def test_only_a_difference_within_the_spread_of_the_dearer_plan_is_called_that():
    shops = [shop_of({"AB": pieces, "AC": 2000}, today=False) for pieces in (1000, 1004)]
    cheaper, dearer = map(solve, shops)

    def note(cheaper_spread, dearer_spread):
        against = Report(shops[0], replace(cheaper, spread=cheaper_spread))
        return Report(shops[1], replace(dearer, spread=dearer_spread), against=against).table("figures").help

    assert dearer.spread >= 0.005 * 1004
    assert "between these plans, 4, is within the search's own spread of about 5," in note(0, 5)
    assert "spread" not in note(50, 3) + note(50, 0) + note(None, None)


@pytest.fixture
def unlucky():
    """Gives a shop, and a result whose cells have 2,000 crossings where 1,000 would do."""
    shop = shop_of({"AB": 1000, "AC": 2000}, today=False)
    rule = {"rule": "together", "kind": "machine", "name": "A", "other": "B"}
    return shop, solve(shop.replace(rules=[rule]))


def test_a_what_if_hands_better_cells_back_to_its_base(unlucky):
    shop, base = unlucky
    busier = vcms_api.what_if(shop, demand=1.1)
    arguments = {"options": {"iterations": 3000}, **QUICKLY}
    result, better = vcms_api.solve_what_if(busier, shop, base, **arguments)
    assert (cost(base), cost(result), cost(better)) == (2000, 1100, 1000)
    assert vcms_api.solve_what_if(busier, shop, better, **arguments)[1] is better


def test_it_does_so_for_whichever_objective_both_were_solved_for(unlucky):
    shop, base = unlucky
    shop = shop.update(settings={"handover_hours": 1000})
    score = vcms_api.check(shop, base.plans[0], options=base.settings)
    base = replace(base, objectives=("lead_time",), plans=(replace(base.plans[0], objectives=score.objectives),))
    arguments = {"options": {"iterations": 3000}, "objectives": ["lead_time"], **QUICKLY}
    _, better = vcms_api.solve_what_if(vcms_api.what_if(shop, demand=1.1), shop, base, **arguments)
    assert better.plans[0].objectives["lead_time"] < score.objectives["lead_time"]


def test_the_command_line_keeps_the_better_base_as_a_run(unlucky, tmp_path):
    shop, base = unlucky
    path = tmp_path / "shop.vcms"
    vcms_api.save(shop, path)
    project = Project(path)
    project.add_run(base, shop)
    project.add_scenario("Busy", vcms_api.what_if(shop, demand=1.1))
    printed = vcms("solve", path, "--scenario", "Busy", "--set", "iterations=3000", "--threads", "1")
    costs = sorted((run.scenario, run.objectives["cost"]) for run in project.runs())
    assert costs == [("Base", 1000), ("Base", 2000), ("Busy", 1100)]
    assert "kept as run:2" in printed.stderr
    assert "Base, run 2" in printed.stdout


def test_a_plan_shows_before_a_long_search_for_todays_cells_and_is_kept_on_a_stop():
    shop = shop_of({"AB": 1000, "AC": 1100})
    search = vcms_api.plugins().solvers["search"]
    stop, seen = threading.Event(), []

    def run(job):
        if not job.problem.keep_today:
            search.run(job)
        while job.problem.keep_today and not job.should_stop():
            time.sleep(0.01)

    def note(progress):
        if progress.activity == "Planning with today's cells":
            seen.append(progress.plan)
            stop.set()

    slow = Solver(name="slow", help="", options=search.options, run=run)
    result = solve(shop, solver=slow, on_progress=note, cancel=stop)
    assert (result.stopped, result.today) == ("cancelled", None)
    assert result.plans == (seen[0],)
    assert vcms_api.check(shop, seen[0]).feasible


def test_a_plan_shows_while_a_trade_off_still_looks_for_its_cheapest():
    search = vcms_api.plugins().solvers["search"]
    shown, was_shown_in_time = threading.Event(), []

    def run(job):
        search.run(job)
        if job.goal.only_objective == "cost":
            was_shown_in_time.append(shown.wait(timeout=30))

    def note(progress):
        if progress.plan:
            shown.set()

    watched = Solver(name="watched", help="", options=search.options, run=run)
    solve(shop_of({"AB": 1000, "AC": 1100}, today=False), solver=watched, objectives=["imbalance"], on_progress=note)
    assert was_shown_in_time == [True]
