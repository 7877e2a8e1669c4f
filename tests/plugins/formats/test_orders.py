"""Orders in an import: the shop's own table, work orders, the start, and next month's file."""

import math
from datetime import date, timedelta
from itertools import pairwise

import pytest

import vcms_api
from shops import vcms
from vcms_api import Shop

ROUTINGS = [
    {"part": part, "operation": operation, "machine": machine, "time": 0.5}
    for part in ("Shaft", "Plate")
    for operation, machine in ((10, "Saw"), (20, "Lathe"), (30, "Mill"))
]


def demand_of(shop):
    return {(row.part, row.period): row.quantity for row in shop.demand}


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
@pytest.mark.parametrize("more", [{}, {"operation": 20, "weight": 2.5, "release": "2027-01-05 06:30", "value": 9.5}])
def test_saved_orders_read_back_exactly(tmp_path, name, more):
    shop = Shop(
        routings=ROUTINGS,
        orders=[
            {"order": "007", "part": "Shaft", "quantity": 5, "due": "2027-01-20", **more},
            {"order": "Total", "part": "Plate", "quantity": 5, "due": "2027-03-20"},
        ],
        demand=[{"part": "Shaft", "period": "2027-01", "quantity": 30, "ordered": 0}],
    )
    vcms_api.save(shop, tmp_path / name)
    assert vcms_api.load(tmp_path / name) == shop
    assert demand_of(shop) == {("Shaft", "2027-01"): 35, ("Plate", "2027-03"): 5}


@pytest.fixture
def read(tmp_path):
    """Imports a text as a file, into a shop that by default has only routings."""

    def imported(text, name="orders.csv", into=None, **options):
        (tmp_path / name).write_text(text, "utf-8")
        found = vcms_api.preview(tmp_path / name, into=into or Shop(routings=ROUTINGS), options=options)
        assert found.faults == ()
        return found

    return imported


def column(shop, name):
    return {order.order: getattr(order, name) for order in shop.orders}


def test_saved_orders_are_summed_into_other_periods(tmp_path):
    orders = [
        {"order": "A", "part": "Shaft", "quantity": 5, "due": "2027-01-20 12:00", "weight": 2, "operation": 20},
        {"order": "B", "part": "Shaft", "quantity": 7, "due": "2027-02-02"},
    ]
    forecast = [{"part": "Plate", "period": "2027-W04", "quantity": 30, "ordered": 0}]
    shop = Shop(routings=ROUTINGS, orders=orders, demand=forecast, settings={"start": "2027-01-11"})
    vcms_api.save(shop, tmp_path / "shop")
    by_month = vcms_api.load(tmp_path / "shop", options={"period": "month"})
    assert demand_of(by_month) == {("Shaft", "2027-01"): 5, ("Plate", "2027-01"): 30, ("Shaft", "2027-02"): 7}
    assert (by_month.orders, by_month.setting("start")) == (shop.orders, "2027-01-11")


def test_a_planners_orders_csv_is_an_export(read):
    found = read("order,part,quantity,due\n1,Shaft,5,2027-01-20\n1,Plate,6,2027-03-20\n2,Bolt,7,2027-03-20\n")
    assert column(found.shop, "quantity") == {"1/Shaft": 5, "1/Plate": 6}
    assert found.shop.setting("start") == "2027-01-01"


ENGLISH = """Work Order,Part,Description,Customer,Order Qty,Qty Complete,Due Date,Start Date,Current Op,Priority,\
Unit Price,Parent Job
W1,Shaft,Drive shaft,Acme,1200,200,2027-01-20 00:00:00,2027-01-05,0020,Rush,$2.50,W2
W2,Plate,Base plate,Bolt & Co,40,,2027-03-20 14:00:00,,,Normal,10,W9
W3,Plate,Base plate,Acme,40,40,2027-03-21 00:00:00,,30,Low,10,
"""
GERMAN = """Auftrag;Artikel;Bezeichnung;Kunde;Menge;Gutmenge;Endtermin;Starttermin;Aktueller Vorgang;Priorität;\
Auftragswert;Kopfauftrag
W1;Shaft;Drive shaft;Acme;1.200;200;20.01.2027;05.01.2027;Lathe;Eilig;3.000,00;W2
W2;Plate;Base plate;Bolt & Co;40;0;20.03.2027 14:00;;;normal;400,00;W2
W3;Plate;Base plate;Acme;40;45;21.03.2027;;30;niedrig;400,00;
"""


@pytest.mark.parametrize("text", [ENGLISH, GERMAN])
def test_work_orders_keep_their_details(read, text):
    shop = read(text).shop
    assert [tuple(order) for order in shop.orders] == [
        ("W1", "Shaft", None, 1000, "2027-01-05", "2027-01-20", 5, "20", "W2", "Acme", 2500, None),
        ("W2", "Plate", None, 40, None, "2027-03-20 14:00", 1, None, None, "Bolt & Co", 400, None),
    ]
    assert demand_of(shop) == {("Shaft", "2027-01"): 1000, ("Plate", "2027-03"): 40}
    assert shop.part("Shaft").description == "Drive shaft"


def test_bad_details_refuse_nothing(read):
    rows = ["A,Shaft,1,2027-01-20,990,B", "B,Shaft,1,2027-01-20,QC hold,A", "C,Shaft,1,2027-01-20,Op 15,"]
    found = read("\n".join(["Job,Part,Qty,Due Date,Current Op,Parent Job", *rows]))
    assert column(found.shop, "operation") == {"A": None, "B": None, "C": "20"}
    assert column(found.shop, "feeds") == {"A": "B", "B": None, "C": None}
    assert any('A at "990"' in warning for warning in found.notes.warnings)


def test_a_detail_under_an_unknown_heading_can_be_named(read):
    text = "Job,Part,Qty,Due Date,Klasse\nA,Shaft,1,2027-01-20,1\nB,Shaft,1,2027-01-20,2\nC,Plate,1,2027-01-20,10\n"
    assert column(read(text, priority_column="Klasse").shop, "weight") == {"A": 3, "B": 2, "C": 1}


def test_lines_without_a_number_get_names_that_do_not_depend_on_their_rows(read):
    rows = ["Shaft,1,2027-01-20", "Shaft,2,2027-01-20", "Plate,3,2027-01-21"]
    names = {"Shaft 2027-01-20": 1, "Shaft 2027-01-20 (2)": 2, "Plate 2027-01-21": 3}
    assert column(read("\n".join(["Item,Qty,Due Date", *rows])).shop, "quantity") == names
    assert column(read("\n".join(["Item,Qty,Due Date", rows[2]])).shop, "quantity") == {"Plate 2027-01-21": 3}


def test_lines_by_period_stay_plain_demand(read):
    shop = read("Order,Item,Qty,Week\n1,Shaft,4,W1\n2,Shaft,5,W2\n").shop
    assert (shop.orders, shop.setting("start")) == ((), None)


def test_a_job_goes_on_at_its_first_open_step(tmp_path):
    (tmp_path / "jobs.csv").write_text(
        "Job,Part,Qty,Due Date,Customer,Op,Work Center,Run (min per pc),Op Status\n"
        "J1,Shaft,10,2027-01-20,Acme,10,Saw,6,Complete\nJ1,Shaft,10,2027-01-20,Acme,20,Lathe,12,Open\n"
        "J2,Shaft,20,2027-01-27,Best,10,Saw,6,Open\nJ2,Shaft,20,2027-01-27,Best,20,Mill,12,Open\n"
    )
    orders = vcms_api.load(tmp_path / "jobs.csv").orders
    assert [(own.order, own.route, own.operation, own.customer) for own in orders] == [
        ("J1", "J1", "20", "Acme"),
        ("J2", "J2", None, "Best"),
    ]


def dues(*days, title=""):
    return title + "Order,Item,Qty,Due Date\n" + "".join(f"{n},Shaft,10,{day}\n" for n, day in enumerate(days, 501))


QUARTER = ("2027-01-12", "2027-02-10", "2027-02-24", "2027-03-17")


@pytest.mark.parametrize(
    ("name", "text", "today", "start"),
    [
        ("open_2027-01-30.csv", dues(*QUARTER), "2027-02-15", "2027-02-01"),  # a Saturday
        ("open 20270127.csv", dues(*QUARTER), "2027-02-15", "2027-01-27"),
        ("open.csv", dues(*QUARTER, title="Printed 27.01.2027\n"), "2030-01-01", "2027-01-27"),
        ("open.csv", dues(*QUARTER), "2027-02-15", "2027-02-15"),
        ("open.csv", dues(*QUARTER), "2026-11-11", "2027-01-01"),
        ("open.csv", dues(*QUARTER), "2030-01-01", "2027-01-01"),
        ("history_2027-04-01.csv", dues(*QUARTER), "2030-01-01", "2027-01-01"),
        ("open.csv", dues("2026-02-04", *QUARTER), "2030-01-01", "2027-01-01"),
    ],
)
def test_the_start_is_proposed(read, monkeypatch, name, text, today, start):
    monkeypatch.setenv("VCMS_TODAY", today)
    found = read(text, name, period="month")
    assert found.shop.setting("start") == start
    assert found.shop.period_names[0] == start[:7]
    assert found.totals["pieces"] == 10 * text.count("Shaft")
    assert any(f"The start is {start}" in said for said in found.notes.assumed)


def test_only_the_option_moves_a_start_back(read):
    shop = read(dues(*QUARTER), "open_2027-02-15.csv", period="month").shop
    assert read(dues(*QUARTER), "open_2027-01-11.csv", into=shop).shop.setting("start") == "2027-02-15"
    earlier = read(dues(*QUARTER), into=shop, start="2027-01-11").shop
    assert (earlier.setting("start"), earlier.period_names[0]) == ("2027-01-11", "2027-01")


@pytest.mark.parametrize("name", ["shop", "shop.json", "shop.vcms"])
def test_the_option_start_holds_for_every_format(read, tmp_path, name):
    vcms_api.save(read(dues(*QUARTER)).shop, tmp_path / name)
    shop = vcms_api.load(tmp_path / name, options={"start": "2027-02-15"})
    assert demand_of(shop) == {("Shaft", "2027-02"): 30, ("Shaft", "2027-03"): 10}
    with pytest.raises(vcms_api.InputError, match='Option start: "soon" is not a date'):
        vcms_api.load(tmp_path / name, options={"start": "soon"})


def test_next_month_is_one_file(read):
    shop = read(dues(*QUARTER), "open_2027-01-04.csv").shop
    shop = read("Item,2027-01,2027-03,2027-05\nShaft,100,300,500\n", "forecast.csv", into=shop).shop
    assert demand_of(shop)["Shaft", "2027-03"] == 310
    shop = shop.update(closures=[{"start": "2027-03-26"}], settings={"cells": 2})
    text = "Order,Item,Qty,Due Date\n503,Shaft,4,2027-01-24\n504,Shaft,10,2027-03-17\n505,Plate,7,2027-04-07\n"
    found = read(text, "open_2027-02-01.csv", into=shop)
    assert demand_of(found.shop) == {
        ("Shaft", "2027-02"): 4,
        ("Shaft", "2027-03"): 310,
        ("Plate", "2027-04"): 7,
        ("Shaft", "2027-05"): 500,
    }
    assert [found.totals[f"orders {what}"] for what in ("new", "carried over", "gone")] == [1, 2, 2]
    assert (found.shop.closures, found.shop.setting("cells")) == (shop.closures, 2)
    assert found.shop.timeline.start.isoformat() == "2027-02-01T00:00:00"


def test_a_log_keeps_its_orders_and_shows_its_week(tmp_path):
    """Each order has six hours on one day, and two on the next working day."""
    days = [date(2027, 1, 3) + timedelta(days) for days in range(70) if days % 7 < 5]
    rows = [
        f"W{number},Shaft,10,{machine},{day} {start}:00,{day} {end}:00"
        for number, (first, second) in enumerate(pairwise(days))
        for machine, day, start, end in (("Saw", first, "07", "13"), ("Mill", second, "13", "15"))
    ]
    (tmp_path / "log.csv").write_text("\n".join(["Order,Part,Order Qty,Machine,Start,End", *rows]))
    shop = vcms_api.load(tmp_path / "log.csv")
    week = {(shift.day, shift.start, shift.end) for shift in shop.shifts}
    assert week == {(day, "07:00", "15:00") for day in ("Sun", "Mon", "Tue", "Wed", "Thu")}
    order = next(own for own in shop.orders if own.release == "2027-01-31 07:00")
    assert (order.due, shop.timeline.period_of(order)) == ("2027-02-01 15:00", "2027-01")
    assert sum(row.quantity for row in shop.demand if row.period == "2027-01") == 10 * 21
    assert shop.timeline.hours("machine", "Saw", "2027-01").regular == math.ceil(1.1 * 6 * 21)


def test_the_start_passes_over_a_holiday_of_the_same_import(tmp_path):
    (tmp_path / "holidays.csv").write_text("Date,Holiday\n01/18/2027,Founders' Day\n")
    (tmp_path / "open_2027-01-16.csv").write_text(dues(*QUARTER))
    shop = vcms_api.load(*tmp_path.iterdir(), into=Shop(routings=ROUTINGS))
    assert shop.setting("start") == "2027-01-19"


def test_a_remark_beside_a_saved_demand_does_not_double_its_orders(read, tmp_path):
    shop = read(dues(*QUARTER)).shop
    vcms_api.save(shop, tmp_path / "shop")
    heading, *rows = (tmp_path / "shop/demand.csv").read_text("utf-8-sig").splitlines()
    (tmp_path / "shop/demand.csv").write_text("\n".join([f"{heading},remark", *(f"{row},seen" for row in rows)]))
    assert vcms_api.load(tmp_path / "shop").demand == shop.demand


@pytest.mark.parametrize("name", ["shop", "shop.xlsx"])
def test_next_months_file_goes_into_a_folder_or_a_workbook(read, tmp_path, name):
    vcms_api.save(read(dues(*QUARTER), "open_2027-01-04.csv").shop, tmp_path / name)
    (tmp_path / "open_2027-02-01.csv").write_text(dues(*QUARTER[1:]))
    assert vcms("import", "open_2027-02-01.csv", "--out", name, cwd=tmp_path).returncode == 0
    shop = vcms_api.load(tmp_path / name)
    assert (demand_of(shop), len(shop.orders)) == ({("Shaft", "2027-02"): 20, ("Shaft", "2027-03"): 10}, 3)
