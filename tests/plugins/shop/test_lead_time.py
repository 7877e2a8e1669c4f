"""The objective `lead_time`: its formula, what it counts, and the cells that it leads to."""

import pytest

import vcms_api
from shops import ROOT, plan_of, rows, shop_of, solved
from vcms_api import InputError, check
from vcms_plugins.floor.data import read_floor
from vcms_plugins.models.shop.problem.timing import VARIABILITY
from vcms_plugins.models.shop.score.lead_time import mean_wait
from vcms_plugins.models.shop.scored import build_problem

JANUARY_HOURS = 31 * 24


@pytest.mark.parametrize(("units", "erlang_c"), [(1, 5.67), (2, 2.60), (4, 1.15)])
def test_over_a_long_time_the_wait_is_erlangs(units, erlang_c):
    assert mean_wait(0.85, 1.0, units, 1e9) == pytest.approx(erlang_c, rel=0.02)


def test_an_overload_builds_up_a_queue_that_is_finite():
    """At 150% for 100 hours, the backlog grows evenly to 50 hours."""
    assert mean_wait(1.5, 1e-6, 3, 100) == pytest.approx(25)
    assert mean_wait(0.99, 1, 1, 100) < mean_wait(1, 1, 1, 100) < mean_wait(1.01, 1, 1, 100) < 10


def line(**settings):
    """A hundred orders of one piece fill half of the saw's January. Only the saw and the plater take time."""
    return shop_of(
        routings="part operation machine time wait; X 1 Saw 3.72 5; X 2 Mill 0 .; X 3 Drill 0 .; X 4 Plater 20 .",
        machines="machine kind; Saw cell; Mill cell; Drill cell; Plater outside",
        periods="period; 2027-01",
        demand="part period quantity; X 2027-01 100",
        orders=[{"order": f"O{number}", "part": "X", "quantity": 1, "due": "2027-01-31"} for number in range(100)],
        settings={"cells": 2, "min_cell_size": 1, "start": "2027-01-01", **settings},
    )


def plan_for_line(made):
    steps = ("1 Saw 1", "2 Mill 1", "3 Drill 2", "4 Plater .") if made else ()
    return plan_of(
        cells="period cell kind name count; 2027-01 1 machine Saw 1; 2027-01 1 machine Mill 1;"
        "2027-01 2 machine Drill 1",
        work="period part lot quantity operation machine cell" + "".join(f";2027-01 X 1 {made} {s}" for s in steps),
        supply=f"period part made short; 2027-01 X {made} {100 - made}",
    )


def test_it_adds_up_work_queues_waits_moves_and_handovers():
    score = check(line(move_hours=1, handover_hours=8), plan_for_line(100))
    queueing = VARIABILITY * 3.72 / 2  # Pollaczek and Khinchine, for equal jobs at half load
    assert score.feasible
    assert score.objectives["lead_time"] == pytest.approx(3.72 + 20 + queueing + 5 + 1 + 2 * 8, abs=0.02)


def test_the_planner_is_told_what_the_estimate_assumes():
    handover, releases = build_problem(line()).timing.remarks()
    assert "8 hours" in handover
    assert "release_days" in releases
    assert not list(build_problem(line(handover_hours=2, release_days=10)).timing.remarks())


def test_making_less_never_lowers_it():
    hours = [check(line(), plan_for_line(made)).objectives["lead_time"] for made in (100, 99, 50, 0)]
    assert hours == sorted(set(hours))
    assert hours[-1] > JANUARY_HOURS


@pytest.mark.parametrize("handover", [0, 8])
def test_making_ahead_or_late_never_lowers_it(handover):
    shop = shop_of(
        routings="part operation machine time; X 1 Saw 5; X 2 Mill 1",
        demand="part period quantity; X 2027-01 10; X 2027-02 130; X 2027-03 10",
        parts="part delay_cost; X 1",
        settings={"cells": 1, "handover_hours": handover},
    )

    def lead_time(*made):
        periods, cells, work, supply, net = shop.period_names, [], [], [], 0
        for period, pieces, demand in zip(periods, made, (10, 130, 10), strict=True):
            net += pieces - demand
            cells += [f"{period} 1 machine {machine} 1" for machine in ("Saw", "Mill")]
            work += [f"{period} X 1 {pieces} {step} 1" for step in ("1 Saw", "2 Mill")]
            supply.append(f"{period} X {pieces} {max(0, net)} {max(0, -net)}")
        plan = plan_of(
            cells=";".join(["period cell kind name count", *cells]),
            work=";".join(["period part lot quantity operation machine cell", *work]),
            supply=";".join(["period part made stock late", *supply]),
        )
        score = check(shop, plan)
        assert score.feasible
        return score.objectives["lead_time"]

    on_time = lead_time(10, 130, 10)
    assert lead_time(70, 70, 10) == lead_time(10, 70, 70) == pytest.approx(on_time + handover * 60 / 150)


def test_a_handover_that_ends_after_the_shift_costs_the_night():
    """Of 8 hours that begin in a daily shift of 8, on average 4 are open, and each stands for 3."""
    days = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
    shifts = [{"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in days]
    timing = build_problem(line(handover_hours=8).update(shifts=shifts)).timing
    assert timing.handover == pytest.approx(12)
    assert timing.common_wait == pytest.approx(16 / 24 * 8)  # two releases in three wait half a night


def saw_and_mill(**people):
    """Each machine has 42 orders of an hour in a week of 168 hours."""
    orders = [{"order": f"{part}{number}", "part": part, "quantity": 1} for part in "XY" for number in range(42)]
    return shop_of(
        routings="part operation machine time; X 1 Saw 1; Y 1 Mill 1",
        demand="part period quantity; X 1 42; Y 1 42",
        orders=orders,
        **people,
    )


def test_a_job_waits_for_a_person_who_tends_another_machine_too():
    """The other machine takes a quarter of Ann's time. Pollaczek and Khinchine give the wait, which counts 1.5-fold."""
    timing = build_problem(saw_and_mill(skills="worker machine; Ann Saw; Ann Mill")).timing
    assert timing.horizon == 168
    assert timing.common_wait == pytest.approx(1.5 * 0.25 / (2 * (1 - 0.25)))


def test_no_job_waits_for_a_person_who_has_only_its_unit():
    timing = build_problem(saw_and_mill(skills="worker machine; Ann Saw; Bob Mill")).timing
    assert timing.common_wait == pytest.approx(0)


def test_it_counts_the_jobs_that_the_floor_runs():
    shop = vcms_api.generate("shop", "30x3x2", seed=1, options={"kind": "job-shop"})
    assert build_problem(shop).timing.count == pytest.approx(len(read_floor(shop).jobs))


def two_work_centres(handover, largest=4):
    """Sixteen parts are turned and then milled, and load four lathes and four mills to 86%."""
    parts = [f"P{number}" for number in range(16)]
    return shop_of(
        routings=[row for part in parts for row in rows(f"part operation machine time; {part} 1 L 4; {part} 2 M 4")],
        machines="machine count; L 4; M 4",
        periods="period; 2027-01",
        demand=[{"part": part, "period": "2027-01", "quantity": 40} for part in parts],
        settings={"cells": 2, "min_cell_size": 0, "max_cell_size": largest, "handover_hours": handover},
    )


@pytest.mark.parametrize(("handover", "units"), [(0, [4, 4]), (200, [2, 2, 2, 2])])
def test_a_work_centre_is_split_only_where_that_pays(handover, units):
    result = solved(two_work_centres(handover), 5000, objectives=["lead_time"])
    assert [row.count for row in result.plans[0].cells if row.kind == "machine"] == units
    assert not any("split" in warning for warning in result.warnings)


def test_a_split_that_the_sizes_force_is_named():
    shop = two_work_centres(0, largest=3).update(settings={"cells": 3})
    assert any("set max_cell_size to 4" in text for text in solved(shop, 300, objectives=["lead_time"]).warnings)


def test_the_front_runs_from_the_cheapest_plan_to_the_fastest():
    result = solved(two_work_centres(0), 3000, objectives=["cost", "lead_time"], method="epsilon")
    cheapest, *_, fastest = sorted(result.plans, key=lambda plan: plan.objectives["cost"])
    assert (cheapest.terms["crossing"], fastest.terms["crossing"]) == (0, 16 * 40)
    assert fastest.objectives["lead_time"] < cheapest.objectives["lead_time"]


def test_an_exact_solver_refuses_it_and_auto_searches():
    arguments = {"objectives": ["lead_time"], "isolate": False, "threads": 1, "time_limit": 1}
    with pytest.raises(InputError, match="lead_time of the model shop is not linear"):
        vcms_api.solve(line(), solver="milp", **arguments)
    assert vcms_api.solve(line(), **arguments).status == "feasible"


@pytest.mark.parametrize("seed", [0, 4])
def test_a_department_that_stays_together_keeps_its_name_so_that_no_needless_change_is_listed(seed):
    shop = vcms_api.load(ROOT / "docs/exports")
    plan = solved(shop, solver="search", objectives=["lead_time"], seed=seed).plans[0]
    assert {row.cell for row in plan.cells if row.name in ("ML20", "DR10", "BM10")} == {"Milling"}
