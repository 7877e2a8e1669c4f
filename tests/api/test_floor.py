"""What the floor, the load map and the badges say of plans that are small enough to work out by hand."""

import itertools
import math
from dataclasses import replace

import pytest

import vcms_api
from shops import optimal_result, shop_of
from vcms_api import Drawing, InputError, Member, Place, Plan, Project, Report, Supply, Work


def report_of(shop, cells, work, supply):
    plan = Plan(cells=tuple(cells), work=tuple(work), supply=tuple(supply))
    return Report(shop, replace(optimal_result(vcms_api.load("example:small")), settings={}, today=None), plan=plan)


def two_lines(**tables):
    """Cell 1 makes 6 A, and cell 2 makes 4 B. Each has a saw and a lathe, which stand in two departments today."""
    shop = shop_of(
        routings="part operation machine time; A 1 Saw 1; A 2 Lathe 2; B 1 Saw 3; B 2 Lathe 1",
        machines="machine count hours; Saw 2 160; Lathe 2 160",
        cells="cell kind name count; Turning machine Lathe 2; Cutting machine Saw 2",
        orders="order part quantity due; A1 A 2 2027-02-03; A2 A 4 2027-02-17; B1 B 4 2027-02-21",
        settings={"start": "2027-02-01", "cells": 4, "hours_per": "month"},
        periods="period; 2027-02",
        parts="part batch; A 1; B 1",
        **tables,
    )
    lines = (("1", "A", 6), ("2", "B", 4))
    steps = (("1", "Saw"), ("2", "Lathe"))
    return report_of(
        shop,
        [Member("2027-02", cell, "machine", machine) for cell in "12" for _, machine in steps]
        + [Member("2027-02", cell, "part", part) for cell, part, _ in lines],
        [Work("2027-02", part, 1, None, *step, cell=cell, quantity=n) for cell, part, n in lines for step in steps],
        [Supply("2027-02", part, made=pieces) for _, part, pieces in lines],
    )


def test_todays_trips_leave_their_department_and_the_proposals_stay_in_their_cell():
    report = two_lines()
    today, proposal = report.floor("2027-02", today=True), report.floor("2027-02")
    assert today.units == {"Saw": ("Cutting", "Cutting"), "Lathe": ("Turning", "Turning")}
    assert (today.bundles, today.trips_inside) == ({("Cutting", "Turning"): 10}, 0)
    assert proposal.units == {"Saw": ("1", "2"), "Lathe": ("1", "2")}
    assert (proposal.bundles, proposal.trips_inside) == ({}, 10)
    assert proposal.trips(["B"]) == {(Place("Saw", "2"), Place("Lathe", "2")): 4}


def test_the_departments_follow_the_work_and_outlast_adopting():
    report = two_lines()
    assert list(report.departments.items()) == [("Cutting", ("Saw",)), ("Turning", ("Lathe",))]
    adopted = vcms_api.adopt(report.shop, report.plan)
    assert Report(adopted, report.result).departments == report.departments


def test_without_cells_machines_whose_names_begin_alike_stand_together():
    shop = shop_of(routings="part operation machine; A 1 Saw; A 2 LT10; A 3 LT20; A 4 GR1; A 5 GR2")
    departments = Report(shop, two_lines().result).departments
    assert list(departments.items()) == [("", ("Saw",)), ("LT", ("LT10", "LT20")), ("GR", ("GR1", "GR2"))]


def test_a_units_place_follows_its_new_number_and_outdates_no_plan(tmp_path):
    report = two_lines(floor_places="machine unit x y; Saw 2 5 7")
    assert report.shop.digest == two_lines().shop.digest
    shop = report.shop.replace(cells=[{"cell": cell, "kind": "machine", "name": "Saw"} for cell in ("2", "3")])
    adopted = vcms_api.adopt(shop, report.plan)  # the saw in cell 3 goes to cell 1, and so becomes the first
    assert [(row.unit, row.x) for row in adopted.floor_places if row.unit] == [(1, 5)]
    for name in ("shop.xlsx", "folder"):
        vcms_api.save(adopted, tmp_path / name)
        assert vcms_api.load(tmp_path / name).floor_places == adopted.floor_places


def test_an_order_loads_the_week_in_which_it_is_due():
    loads = two_lines().load_map()
    assert [column.title for column in loads.columns] == ["2027-W05", "2027-W06", "2027-W07", "2027-W08"]
    saw = next(row for row in loads.rows if row.name == "Saw")
    assert saw.hours == pytest.approx([2 * 1, 0, 4 * 1 + 4 * 3, 0])
    assert saw.regular == pytest.approx([2 * 160 / 4] * 4)
    assert [(row["Order"], row["Hours"]) for row in loads.orders(saw, 2).to_dict()] == [("B1", 12), ("A2", 4)]


def test_an_order_with_a_release_is_spread_until_it_is_due():
    report = two_lines()
    shop = report.shop.update(orders=[{"order": "B1", "release": "2027-02-10"}])
    saw = next(row for row in Report(shop, report.result, plan=report.plan).load_map().rows if row.name == "Saw")
    assert saw.hours == pytest.approx([2, 12 / 2, 4 + 12 / 2, 0])


def test_a_closed_week_has_no_hours_and_its_orders_count_in_the_week_before():
    loads = two_lines(closures="kind name start end; machine Saw 2027-02-15 2027-02-21").load_map("cell")
    saw = next(row for row in loads.rows if (row.name, row.cell) == ("Saw", "2"))
    assert (saw.hours, saw.regular) == (pytest.approx([0, 12, 0, 0]), pytest.approx([40, 40, 0, 40]))


@pytest.mark.parametrize("rows", ["machine", "cell", "worker"])
def test_a_load_map_adds_up_to_the_scorers_loads(small, rows):
    report = Report(small, optimal_result(small))
    loads = report.load_map(rows)
    assert [column.title for column in loads.columns] == ["W1", "W2"]
    for row, (at, period) in itertools.product(loads.rows, enumerate(small.period_names)):
        own = [load for load in report.plan.loads if (load.period, load.name) == (period, row.name)]
        own = [load for load in own if rows != "cell" or load.cell == row.cell]
        assert row.hours[at] == pytest.approx(sum(load.hours for load in own))
        assert all(cause.part or cause.machine for cause in row.causes[at])


def test_supply_has_the_demand_and_tells_of_shortages_in_other_periods():
    shop = shop_of(routings="part operation machine time; A 1 Saw 1", demand="part period quantity; A W1 3; A W2 9")
    report = report_of(
        shop,
        [Member(period, "1", kind, name) for period in ("W1", "W2") for kind, name in [("machine", "Saw")]],
        [Work(period, "A", 1, None, "1", "Saw", cell="1", quantity=3) for period in ("W1", "W2")],
        [Supply("W1", "A", made=3), Supply("W2", "A", made=3, short=6)],
    )
    assert [row["Demand"] for row in report.table("deliveries").to_dict()] == [3, 9]
    assert report.table("shortages", "W1").when_empty == "This period has no shortage. Pieces short in the others: 6."


def test_two_dozen_cells_differ_in_colour_and_any_number_in_their_tags():
    titles = [*(f"Milling {letter}" for letter in "abcdefghijklmnopqrstuv"), "Ma", "7", "7 Gears", "Mill", "Mills", "&"]
    shop = shop_of(
        routings=[{"part": "A", "operation": at, "machine": f"M{at}"} for at in range(len(titles))],
        cells=[{"cell": title, "kind": "machine", "name": f"M{at}"} for at, title in enumerate(titles)],
    )
    report = Report(shop, replace(two_lines().result, plans=()))
    badges = [report.badge(title, today=True) for title in titles]
    assert len({badge.tag.casefold() for badge in badges}) == len(titles)
    assert max(len(badge.tag) for badge in badges) == 2
    colours = [bytes.fromhex(badge.colour[1:]) for badge in badges[:24]]
    assert min(itertools.starmap(math.dist, itertools.combinations(colours, 2))) > 35
    assert (badges[0].ink, badges[1].ink) == ("#ffffff", "#000000")  # on dark blue, and on orange


def test_a_project_keeps_one_drawing(tmp_path, small):
    project = Project.create(tmp_path / "shop.vcms", small)
    for drawing in (Drawing("a.png", b"\x89PNG\0", 40), Drawing("b.pdf", b"%PDF", 120.5, "ft", -3, 4), None):
        project.set_drawing(drawing)
        assert Project(project.path).drawing() == drawing
    with pytest.raises(InputError, match="must be above 0"):
        project.set_drawing(Drawing("a.png", b"", 0))


def test_a_schedules_hours_count_in_the_weeks_in_which_they_are_worked():
    shop = shop_of(
        routings="part operation machine time; A 1 Saw 1",
        shifts=[{"calendar": "default", "day": day, "start": "08:00", "end": "16:00"} for day in ("Mon", "Tue")],
        orders="order part quantity due; A1 A 20 2027-02-28",
        settings={"start": "2027-02-01"},
    )
    schedule = {"order": "A1", "operation": "1", "machine": "Saw", "unit": 1, "start": 8, "end": 7 * 24 + 12}
    result = replace(two_lines().result, model="schedule", settings={})
    (saw,) = Report(shop, result, plan=Plan.from_dict({"schedule": [schedule]})).load_map().rows
    assert (saw.hours, saw.regular) == ([16, 4], [16, 16])
