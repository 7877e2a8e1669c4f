import csv
import json
from collections import Counter

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcms_api
from shops import OPTIMAL_PLAN, optimal_result, ordered_shop, plan_of, result_with, shop_of, solved, vcms
from vcms_api import InputError, Report, save_orders, save_report

MONTHS = ("2027-01", "2027-02", "2027-03")


@pytest.fixture(scope="module")
def report():
    return Report(*ordered_shop())


def by_number(report):
    return {planned.order.order: planned for planned in report.orders}


def test_the_heaviest_and_then_the_earliest_order_is_served_first(report):
    # January wants 20.5 pieces of A. It has 2 in stock and makes 10, 6 are late, and 2.5 are short.
    orders = by_number(report)
    assert (orders["=rush"].status, orders["=rush"].from_stock, orders["=rush"].made) == ("on time", 2, {"2027-01": 3})
    assert (orders["007"].status, orders["007"].made) == ("overdue", {"2027-01": 4})
    assert (orders["3"].status, orders["3"].late) == ("late", {"2027-01": 3})
    assert orders["3"].made == {"2027-01": 3, "2027-02": 3}
    assert (orders["4"].status, orders["4"].short, orders["4"].late) == ("short", 2.5, {"2027-01": 3})
    assert orders["3"].wants == orders["4"].wants == ("hours on M1 (Mill)",)
    assert orders["5"].cells == ("Y", "X")  # two hours a piece in Y, and one in X
    assert [row[0] for row in report.table("orders").rows] == ["4", "3", "007", "=rush", "5"]
    assert [row[0] for row in report.table("orders", "2027-02").rows] == ["5"]
    counted = "5 orders: 1 short, 1 late, 1 overdue at the start but not held up, 2 on time by the period's end."
    assert counted in report.headline


def test_a_forecast_goes_short_before_an_order_and_a_lowered_demand_leaves_pieces_out():
    shop = shop_of(routings="part operation machine time; A 10 M 1", orders="order part quantity due; 1 A 5 2027-01-20")
    (row,) = shop.demand
    for quantity, expected in ((9, ("on time", 5, 0)), (3, ("left out", 3, 2))):
        made = min(5, quantity)
        plan = plan_of(
            cells=f"period cell kind name; {row.period} 1 machine M",
            work=f"period part lot operation machine cell quantity; {row.period} A 1 10 M 1 {made}",
            supply=f"period part made short; {row.period} A {made} {quantity - made}",
        )
        changed = shop.replace(demand=[row._replace(quantity=quantity)])
        (planned,) = Report(changed, result_with(changed, plan)).orders
        assert (planned.status, planned.made[row.period], planned.left_out) == expected


@pytest.mark.parametrize("link", ["missing", "included", "feeds"])
def test_a_short_component_shows_on_its_assemblies(link):
    orders = [
        {"order": "first", "part": "Box", "quantity": 3, "due": "2027-01-05"},
        {"order": "second", "part": "Box", "quantity": 2, "due": "2027-01-07"},
    ]
    if link != "missing":
        is_linked = link == "feeds"
        orders += [
            {
                "order": "s",
                "part": "Shaft",
                "quantity": 5,
                "due": "2027-01-05",
                "feeds": "second" if is_linked else None,
            },
            {"order": "g", "part": "Gear", "quantity": 10, "due": "2027-01-05", "feeds": "s" if is_linked else None},
        ]
    shop = shop_of(
        routings="part operation machine time; Box 10 Bench 1; Shaft 10 Bench 1; Gear 10 Hobber 1",
        machines="machine hours; Bench 100; Hobber 8",
        components="part component quantity; Box Shaft 1; Shaft Gear 2",
        orders=orders,
        settings={"component_orders": "missing" if link == "missing" else "included"},
    )
    found = by_number(Report(shop, solved(shop, 2000)))
    # Two of the ten gears are short. That holds up one shaft, and so one box.
    assert found["first"].status == "on time"
    assert (found["second"].status, found["second"].wants) == ("lacks a component", ("1 of Shaft",))


def test_a_component_without_a_routing_passes_a_shortage_on():
    shop = shop_of(
        routings="part operation machine time; Box 10 Bench 1; Gear 10 Hobber 1",
        machines="machine hours; Bench 100; Hobber 8",
        components="part component quantity; Box Kit 2; Kit Gear 3",
        orders="order part quantity due; 1 Box 2 2027-01-05",
    )
    assert Report(shop, solved(shop, 2000)).orders[0].missing == {"Gear": 2 * 2 * 3 - 8}


def test_an_order_in_progress_gets_its_own_lot_and_no_stock():
    shop = shop_of(
        routings="part operation machine time; A 10 Saw 5; A 20 Mill 1",
        parts="part stock; A 1",
        cells="cell kind name; X machine Saw; Y machine Mill",
        rules="rule kind name other; pin machine Saw X; pin machine Mill Y",
        orders="order part quantity due operation; begun A 3 2027-01-05 20; new A 4 2027-01-06 .",
    )
    found = by_number(Report(shop, solved(shop, 2000)))
    assert (found["begun"].cells, found["begun"].from_stock) == (("Y",), 0)
    assert (found["new"].cells, found["new"].from_stock) == (("X", "Y"), 1)


ORDER = st.fixed_dictionaries(
    {
        "part": st.sampled_from("AB"),
        "route": st.sampled_from([None, None, "r", "s"]),
        "operation": st.sampled_from([None, None, "10", "20"]),
        "quantity": st.sampled_from([0, 1, 2.5, 7, 12]),
        "weight": st.sampled_from([None, 0, 3]),
        "due": st.sampled_from([None, "2026-12-01", "2027-01-09", "2027-01-31", "2027-02-14", "2027-03-03"]),
    }
)
PART = st.fixed_dictionaries(
    {
        "stock": st.integers(0, 5),
        "delay_cost": st.sampled_from([None, 1]),
        "subcontract_cost": st.sampled_from([None, 9]),
    }
)


@settings(max_examples=40)
@given(st.lists(ORDER, min_size=1, max_size=9), PART, PART, st.integers(2, 25))
def test_the_list_adds_up_to_the_plans_own_tables(orders, a, b, hours):
    shop = shop_of(
        routings="""part route operation machine time scrap
            A r 10 M 1 0.1; A r 20 N 1 .; A s 10 N 1 .; A s 20 O 2 .
            B r 10 O 1 .; B r 20 M 1 .; B s 10 M 2 .; B s 20 N 1 0.2""",
        machines=[{"machine": name, "hours": hours} for name in "MNO"],
        parts=[{"part": "A", **a}, {"part": "B", **b}],
        periods=[{"period": month} for month in MONTHS],
        orders=[
            {"order": "sure", "part": "A", "quantity": 6},
            *({"order": at, **row} for at, row in enumerate(orders)),
        ],
        settings={"start": "2027-01-01", "cells": 2},
    )
    report = Report(shop, solved(shop, 300))
    listed, planned = Counter(), Counter()
    for own in report.orders:
        part = own.order.part
        assert sum(own.made.values()) + own.from_stock + own.bought + own.short == pytest.approx(own.order.quantity)
        listed["short", part, own.period] += own.short
        listed["bought", part] += own.bought
        listed["stock used", part] += own.from_stock
        listed.update({("late", part, period): pieces for period, pieces in own.late.items()})
        listed.update({("made", part, period): pieces for period, pieces in own.made.items()})
        visited = {row.cell for row in report.plan.work if row.part == part and row.period in own.made}
        assert bool(own.cells) == bool(own.made)
        assert set(own.cells) <= visited
    for row in report.plan.supply:
        for column in ("short", "late", "made"):
            planned[column, row.part, row.period] += getattr(row, column)
        planned["bought", row.part] += row.bought
        if row.route is None and row.operation is None and row.period == MONTHS[-1]:
            planned["stock used", row.part] = shop.part(row.part).stock - row.stock
    for key in {*listed, *planned}:
        assert listed[key] == pytest.approx(planned[key], abs=1e-5), key


def test_the_export_has_decimal_commas_in_figures_alone(report, tmp_path):
    path = tmp_path / "list.csv"
    save_orders(report, path)
    assert '4,A,Axle 1.5,"Smith, Jones; Co",5.5,2027-01-25,short,3,2.5,' in path.read_text()
    save_orders(report, path, decimal_comma=True)
    rows = {row["Order"]: row for row in csv.DictReader(path.read_text().splitlines(), delimiter=";")}
    assert list(rows) == ["4", "3", "007", "'=rush", "5"]
    assert [rows["4"][name] for name in ("Description", "Customer", "Short")] == ["Axle 1.5", "Smith, Jones; Co", "2,5"]


def test_the_export_spares_a_file_of_the_users(report, tmp_path):
    (tmp_path / "orders.csv").write_text("Order,Part\n1,A\n")
    with pytest.raises(InputError, match="would be overwritten"):
        save_orders(report, tmp_path / "orders.csv")
    with pytest.raises(InputError, match=r"ends in \.csv"):
        save_orders(report, tmp_path / "orders.xlsx")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["Order,Part\n1,A\n"]


def test_every_report_has_the_list(report, tmp_path):
    for name in ("plan.xlsx", "plan.html", "plan", "plan.json"):
        save_report(report, tmp_path / name)
    vcms_api.save(report.shop, tmp_path / "shop.json")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Order list"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][-3:-1]] == [("007", "s"), ("=rush", "s")]
    assert "<td>Smith, Jones; Co</td>" in (tmp_path / "plan.html").read_text("utf-8")
    assert len((tmp_path / "plan/report/orders.csv").read_text().splitlines()) == 6
    printed = vcms("report", "shop.json", "plan.json", cwd=tmp_path).stdout
    assert "2.5 short" in printed
    assert "=rush" not in printed
    assert "=rush" in vcms("orders", "shop.json", "plan.json", cwd=tmp_path).stdout
    done = vcms("orders", "shop.json", "plan.json", "--out", "erp.csv", "--semicolons", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["orders"][0]["Short"] == 2.5
    assert ";short;3;2.5;" in (tmp_path / "erp.csv").read_text()


def test_a_shop_without_orders_has_no_list(small):
    assert Report(small, optimal_result(small)).sections()["orders"].is_empty
    done = vcms("orders", "example:small", OPTIMAL_PLAN)
    assert (done.returncode, "has no orders" in done.stderr) == (2, True)


def test_descriptions_stand_beside_the_numbers(report):
    assert report.table("shortages").to_dict()[0]["Description"] == "Axle 1.5"
    assert {row["Name"]: row["Description"] for row in report.table("usage").to_dict()} == {
        "M1": "Mill", "M2": None, "M3": None,
    }  # fmt: skip
    assert "M1 (Mill)" in report.table("members").rows[0][2]
    assert {"Machine": "M1", "Description": "Mill"}.items() <= report.sheet("X")[1].to_dict()[0].items()
    assert report.sections()["product-quantity"].tables[1].to_dict()[0]["Description"] == "Axle 1.5"
    assert "A (Axle 1.5) is in cell X" in report.why("A").sentences[0]
