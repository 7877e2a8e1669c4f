"""What a report says of a plan, worked out again from the plan's own tables."""

import math
import re
from collections import Counter, defaultdict
from itertools import pairwise
from random import Random

import pytest

from random_shops import random_shop
from shops import plan_of, shop_of, solved
from vcms_api import Project, Report, Result, load, move, natural_key

BY_HAND = Result("shop", "", "", 0, 0, "feasible", "finished", settings={"cells": 2, "min_cell_size": 1})


def close(figure):
    return pytest.approx(figure, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_the_findings_on_a_random_shop_follow_from_its_plan(seed):
    shop = random_shop(Random(seed), most_parts=6, rules=False).update(settings={"trip": "piece"})
    result = solved(shop, iterations=1500)
    if not result.plans:
        assert result.status == "infeasible"
        return
    report = Report(shop, result)
    check_flow(report)
    check_totals(report)
    check_machines(report)
    check_cover(report)
    check_why(report)


def check_flow(report):
    plan, flow = report.plan, report.summary.figures.flow
    lots, used = defaultdict(list), defaultdict(lambda: defaultdict(set))
    for row in sorted(plan.work, key=lambda row: natural_key(row.operation)):
        lots[row.period, row.part, row.lot].append(row)
        if row.cell:
            used[row.part][row.period].add(row.cell)
    every = counted = crossing = 0
    for (period, part, _), rows in lots.items():
        trips = rows[0].quantity / report.shop.batch(part, rows[0].route, period)
        legs = list(pairwise(row.cell for row in rows if row.cell))
        every += trips * (len(rows) - 1)
        counted += trips * len(legs)
        crossing += trips * sum(start != end for start, end in legs)
    assert (flow.all_moves, flow.moves) == (close(every), close(counted))
    assert flow.share_inside == (close(1 - crossing / counted) if counted else None)
    assert sum(row["Trips"] for row in report.table("flows").to_dict()) == pytest.approx(crossing, rel=0.05, abs=0.05)
    assert flow.parts_in_one_cell == sum(max(map(len, periods.values())) == 1 for periods in used.values())
    assert any("moves are counted" in line for line in report.headline) == (0 < counted < 2 / 3 * every)


def check_totals(report):
    plan, figures = report.plan, report.summary.figures
    for name in ("made", "bought", "short", "late"):
        assert getattr(figures, name) == close(sum(getattr(row, name) for row in plan.supply))
    assert sum(shortage.quantity for shortage in report.summary.shortages) == close(figures.short)
    assert any("not met in full" in line for line in report.headline) == (figures.short > 0)
    assert figures.labour_hours == close(sum(row.hours for row in plan.labour))
    assert figures.loaned_hours == close(sum(row.hours for row in plan.labour if row.cell and row.cell != row.home))
    assert sum(change.count for change in report.summary.changes) == plan.objectives["changes"]
    assert sum(figures.terms.values()) == close(plan.objectives["cost"])
    assert len(set(report.titles.values())) == len(report.titles)


def check_machines(report):
    hours, regular, overtime = defaultdict(Counter), defaultdict(Counter), Counter()
    for own in report.plan.loads:
        if own.kind == "machine":
            hours[own.name][own.period] += own.hours
            regular[own.name][own.period] += own.regular
            overtime[own.name] += max(0, own.hours - own.regular)
    findings = {row["Machine"]: row["Finding"] for row in report.table("limits").to_dict()}
    for usage in (usage for usage in report.summary.usage if usage.kind == "machine"):
        name = usage.name
        shares = {period: hours[name][period] / own for period, own in regular[name].items() if 0 < own < math.inf}
        peak = max(shares.values(), default=0)
        assert (usage.peak or 0, usage.overtime) == (close(peak), close(overtime[name]))
        assert usage.bottleneck == (peak >= 0.95)
        finding = findings.get(name, "")
        if "goes short" in finding:
            short_parts = {row.part for row in report.plan.supply if row.short}
            assert any(step.machine == name and step.part in short_parts for step in report.shop.routings)
            continue
        assert ("is full" in finding) == (peak >= 0.95)
        assert ("overtime" in finding) == (peak < 0.95 and overtime[name] >= 0.05)
        for period, worked, at_hand in re.findall(r"period (W\d+).* ([\d.]+) of ([\d.]+) regular", finding):
            stated = pytest.approx((hours[name][period], regular[name][period]), abs=0.5)
            assert (float(worked), float(at_hand)) == stated


def check_cover(report):
    shop = report.shop
    able = {(row.worker, row.machine) for row in shop.skills if row.level != "trainable"}
    able |= {(row.worker, row.machine) for row in report.plan.training}
    for row in report.table("cover").to_dict():
        crew = [worker for worker, machine in able if machine == row["Machine"]]
        present = [name for name in crew if any(shop.worker(name, t).count != 0 for t in shop.period_names)]
        assert present == ([] if row["Only run by"] == "nobody" else [row["Only run by"]])
        assert row["Train"] not in crew


def check_why(report):
    for member in [row for row in report.plan.cells if row.kind == "part"][:2]:
        why = report.why(member.name, member.period)
        assert why.cell == member.cell
        for cell, change in why.changes.items():
            moved = move(report.shop, report.result, "part", member.name, cell, periods=[member.period])
            assert change == close(moved.plan.objectives["cost"] - report.plan.objectives["cost"])


def lathes(first, second):
    """Two lathes of 10 hours in two cells, which make so many pieces of X at an hour each."""
    shop = shop_of(
        routings="part operation machine time; X 1 Lathe 1; Y 1 Saw 1",
        demand=f"part period quantity; X 1 {first + second}; Y 1 1",
        machines="machine count hours overtime_hours; Lathe 2 10 2; Saw 2 10 0",
    )
    plan = plan_of(
        cells="period cell kind name; 1 1 machine Lathe; 1 2 machine Lathe; 1 1 machine Saw; 1 2 machine Saw",
        work=f"""period part lot operation machine cell quantity
                 1 X 1 1 Lathe 1 {first}; 1 X 2 1 Lathe 2 {second}; 1 Y 1 1 Saw 1 1""",
        supply=f"period part made; 1 X {first + second}; 1 Y 1",
    )
    return Report(shop, BY_HAND, plan=plan)


def test_a_work_centre_is_full_only_if_all_its_units_together_are():
    assert not lathes(10, 1).table("limits").rows
    assert lathes(10, 9).table("limits").rows[0][-1] == "It is full in period 1, at 19 of 20 regular hours."
    assert "other cells have room: together they work 12 of 20" in lathes(11, 1).table("limits").rows[0][-1]


def test_a_part_with_a_lot_in_each_of_two_cells_is_not_made_in_one():
    flow = lathes(5, 5).summary.figures.flow
    assert (flow.parts_in_one_cell, flow.parts_made) == (1, 2)


def test_a_move_is_blamed_only_for_the_rules_that_it_breaks():
    overloaded = lathes(15, 1)
    moved = move(overloaded.shop, BY_HAND, "part", "Y", "2", plan=overloaded.plan)
    assert ([violation.rule for violation in moved.violations], moved.caused) == (["machine hours"], ())
    assert "break a rule" not in " ".join(overloaded.why("Y").sentences)
    assert "break a rule" in " ".join(lathes(8, 7).why("X").sentences)


def test_hours_guessed_from_a_log_are_pointed_out_until_they_are_replaced(tmp_path):
    bookings = [
        f"WO{order},Shaft,{machine},5,2027-03-0{order} {hour:02}:00,2027-03-0{order} {hour + 2}:00"
        for order in (1, 2, 3)
        for machine, hour in (("Saw", 8), ("Lathe", 11))
    ]
    (tmp_path / "log.csv").write_text("\n".join(["Work order,Part,Machine,Order qty,Start,End", *bookings]))
    shop = Project.create(tmp_path / "shop.vcms", load(tmp_path / "log.csv")).shop()
    result = solved(shop, iterations=500)

    def caveats(shop):
        return [line for line in Report(shop, result).headline if "guesses from a log" in line]

    assert caveats(shop)[0].startswith("The hours of 2 machines are")
    assert not caveats(shop.update(machines=[{"machine": name, "hours": 40} for name in ("Saw", "Lathe")]))
