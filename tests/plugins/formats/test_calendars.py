"""Shifts, closures, scrap and bills of materials, from exports and from the shop's own tables."""

from datetime import datetime, time
from itertools import permutations

import openpyxl
import pytest

from exports import ORDERS, STEPS, written
from shops import outside_data
from vcms_api import Shop, load, preview, save

CENTRES = """Work Center,Description,Department,No. of Machines,Shifts,Hours per Shift,Efficiency %
Saw,Band saw,Cutting,1,1,8,80
Lathe,Big lathe,Turning,5,2,8,85
Mill,Mill,Turning,1,2,7.5,100
Drill,Drilling (outside),Outside,1,,,
"""
BOARD = "Name,Department,Shift,Saw,Lathe,Mill\nAnn,Cutting,1,4,,3\nBob,Turning,2,,4,\n"
SKILLS = "Employee,Machine\nAnn,Saw\nAnn,Mill\nBob,Lathe\n"
FEBRUARY = "2027-02"
"""It has 20 weekdays."""


def shop_of(folder, into=None, **texts):
    return load(*written(folder, **texts), into=into)


def one_by_one(folder, shop, order, texts):
    for name in order:
        shop = shop_of(folder, shop, **{name: texts[name]})
    return shop


def hours(shop, kind, name, period=FEBRUARY):
    return shop.timeline.hours(kind, name, period).regular


def closures(shop):
    return [(row.name, row.unit, row.start, row.end) for row in shop.closures]


@pytest.fixture
def works(tmp_path):
    return shop_of(tmp_path, steps=STEPS, lines=ORDERS, centres=CENTRES, board=BOARD)


DATED = Shop(
    routings=[
        {"part": "A", "operation": 10, "machine": "Saw", "time": 1, "scrap": 0.5, "wait": 2.5, "family": "007"},
        {"part": "B", "operation": 10, "machine": "Saw", "time": 1, "scrap": 0},
    ],
    parts=[{"part": "A", "description": "Axle"}],
    machines=[
        {"machine": "Saw", "count": 2, "hours": 30, "calendar": "night", "efficiency": 1.2, "description": "Old"}
    ],
    skills=[{"worker": "Ann", "machine": "Saw"}],
    shifts=[{"calendar": "night", "day": day, "start": "22:00", "end": "06:30"} for day in ("Mon", "Sun")],
    closures=[
        {"start": "2027-03-02", "reason": "Fair"},
        {"kind": "machine", "name": "Saw", "unit": 2, "start": "2027-03-03 10:00", "end": "2027-03-04"},
    ],
    components=[{"part": "A", "component": "B", "quantity": 1.5}, {"part": "A", "component": "Bolt"}],
    settings={"start": "2027-03-01 06:00", "component_orders": "missing", "family_setup": 0.5},
)


@pytest.mark.parametrize("name", ["folder", "shop.xlsx", "shop.json"])
def test_the_shops_own_tables_are_read_back(tmp_path, name):
    save(DATED, tmp_path / name)
    shop = load(tmp_path / name)
    assert (shop, shop.notes.warnings) == (DATED, ())


def test_own_tables_are_read_after_a_spreadsheet_has_made_dates_and_times_of_them(tmp_path):
    save(DATED, tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    for name, parse in (("shifts", time), ("closures", datetime), ("settings", datetime)):
        for cell in (cell for row in book[name] for cell in row):
            if str(cell.value).startswith(("2027", "22:", "06:")):
                cell.value, cell.number_format = parse.fromisoformat(cell.value), "hh:mm" if parse is time else "d/m/yy"
    book.save(tmp_path / "shop.xlsx")
    shop = load(tmp_path / "shop.xlsx")
    assert (shop, shop.notes.warnings) == (DATED, ())


def routed(heading, first, second):
    return f"Item,Op,Work Center,Run (min),{heading}\nShaft,10,Saw,3,{first}\nShaft,20,Kiln,0,{second}\n"


@pytest.mark.parametrize(
    ("heading", "cells", "column", "expected"),
    [
        ("Scrap %", (1, 0.5), "scrap", [0.01, 0.005]),
        ("Ausschuss", ("2%", ""), "scrap", [0.02, None]),
        ("Scrap Rate", (0.02, 0), "scrap", [0.02, 0]),
        ("Yield", (98, 100), "scrap", [0.02, 0]),
        ("Scrap Factor", (1.25, 1), "scrap", [0.2, 0]),
        ("Rebut", (4552, 1), "scrap", [None, None]),
        ("Scrap Qty", (3, 1), "scrap", [None, None]),
        ("Outside Lead Days", ("", 5), "wait", [None, 120]),
        ("Lead Days", (2, 3), "wait", [None, 72]),
        ("Queue Hrs", (16, 120), "wait", [None, None]),
        ("Setup Group", ("A", "B"), "family", ["A", "B"]),
        ("Family", ("A", "A"), "family", [None, None]),
    ],
)
def test_what_a_routing_says_beside_its_times(tmp_path, heading, cells, column, expected):
    shop = shop_of(tmp_path, steps=routed(heading, *cells))
    assert [getattr(row, column) for row in shop.routings] == expected


@pytest.mark.parametrize(("heading", "cell"), [("Scrap %", 0.02), ("Scrap", 3), ("Scrap", 0.5)])
def test_scrap_that_could_be_read_in_two_ways_is_asked_about(tmp_path, heading, cell):
    asked = preview(*written(tmp_path, steps=routed(heading, cell, 0))).questions
    assert [question.id for question in asked] == ["steps.scrap-unit"]


def test_shifts_give_calendars_and_efficiency_counts_once(tmp_path, works):
    assert [hours(works, "machine", name) for name in ("Saw", "Lathe", "Mill")] == [160, 320, 300]
    assert [(row.efficiency, row.kind) for row in works.machines] == [
        (0.8, None),
        (0.85, None),
        (None, None),
        (None, "outside"),
    ]
    monday = datetime(2027, 2, 1), datetime(2027, 2, 2)
    assert works.timeline.calendar("worker", "Bob").open_spans(*monday) == [
        (datetime(2027, 2, 1, 14), datetime(2027, 2, 1, 22))
    ]
    stated = shop_of(
        tmp_path, works, later="Work Center,Hours per month,Efficiency\nSaw,200,80%\nLathe,100,50%\nMill,1,\nDrill,,\n"
    )
    assert (hours(stated, "machine", "Saw"), stated.machine("Saw").efficiency) == (160, None)
    again = shop_of(tmp_path, stated, rates="Work Center,Units,Efficiency\nSaw,1,80%\nLathe,5,50%\nMill,1,\nDrill,1,\n")
    assert (hours(again, "machine", "Saw"), again.machine("Saw").efficiency) == (160, None)


def test_departments_are_cells_until_the_shop_has_its_own(tmp_path, works):
    assert [(row.cell, row.name, row.count) for row in works.cells] == [
        ("Cutting", "Saw", 1),
        ("Turning", "Lathe", 5),
        ("Turning", "Mill", 1),
        ("Cutting", "Ann", None),
        ("Turning", "Bob", None),
    ]
    adopted = works.replace(cells=[{"cell": "1", "kind": "machine", "name": "Saw"}])
    assert shop_of(tmp_path, adopted, centres=CENTRES, board=BOARD).cells == adopted.cells


def test_next_months_board_may_have_other_people(tmp_path, works):
    shop = shop_of(tmp_path, works, board=BOARD.replace("Bob", "Cy"))
    assert [(row.worker, row.calendar) for row in shop.workers] == [("Ann", "Shift 1"), ("Cy", "Shift 2")]


@pytest.mark.parametrize("order", list(permutations(["centres", "board", "times"])))
def test_a_table_of_shifts_gives_its_times_to_machines_and_people_in_any_order(tmp_path, order):
    times = "Shift,Start Time,End Time,Days\n1st,7:00 AM,3:00 PM,Sun-Thu\n2nd,3:00 PM,11:00 PM,Sun-Thu\n"
    texts = {"centres": CENTRES, "board": BOARD, "times": times}
    shop = one_by_one(tmp_path, shop_of(tmp_path, steps=STEPS), order, texts)
    sunday = datetime(2027, 2, 7), datetime(2027, 2, 8)
    spans = [shop.timeline.calendar(*who).open_spans(*sunday) for who in (("machine", "Lathe"), ("worker", "Bob"))]
    assert [(span.start.hour, span.end.hour) for (span,) in spans] == [(7, 23), (15, 23)]
    assert len(shop.cells) == 5


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("02/08/2027,02/12/2027,80", [(1, "2027-02-12")]),
        ("02/08/2027,02/12/2027,160", [(1, "2027-02-12"), (2, "2027-02-12")]),
        ("02/08/2027,02/12/2027,400", [(None, "2027-02-12")]),
        ("02/08/2027,02/12/2027,100", [(1, "2027-02-12"), (2, "2027-02-09 10:00")]),
        ("02/08/2027,,4", [(1, "2027-02-08 10:00")]),
    ],
)
def test_hours_down_tell_how_many_units_are_down(tmp_path, works, row, expected):
    holidays = "Date,Description,Working Hours\n01/18/2027,Holiday,0\n"
    shop = shop_of(tmp_path, works, pm=f"Work Center,From,To,Hours Down\nLathe,{row}\n", plant=holidays)
    assert [(own.unit, own.end) for own in shop.closures if own.name] == expected
    assert 5 * (320 - hours(shop, "machine", "Lathe")) == pytest.approx(float(row.rpartition(",")[2]))


def test_downtime_with_times_of_day_is_no_table_of_shifts(tmp_path, works):
    shop = shop_of(tmp_path, works, downtime="Machine,Date,Start Time,End Time\nMill,2027-02-02,22:00,02:00\n")
    assert closures(shop) == [("Mill", None, "2027-02-02 22:00", "2027-02-03 02:00")]


def test_shifts_with_ticked_weekdays(tmp_path, works):
    text = "Schicht;Beginn;Ende;Mo;Di;Mi;Do;Fr;Sa;So\nFrüh;06:00;14:00;x;x;x;x;x;x;\nSpät;14:00;21:00;x;x;x;x;;;\n"
    shop = shop_of(tmp_path, works, schichten=text)
    assert [hours(shop, "worker", name) for name in ("Ann", "Bob")] == [4 * 6 * 8, 4 * 4 * 7]


def test_a_calendar_of_all_days_gives_its_days_off_and_other_closures_stay(tmp_path, works):
    away = shop_of(tmp_path, works, urlaub="Mitarbeiter;Von;Bis\nAnn;15.02.2027;19.02.2027\nNobody;15.02.2027;\n")
    worked = {day: 0 if day % 7 in (6, 0) else 8 for day in range(1, 29)} | {10: 0, 11: 4}
    days = "".join(f"2027-02-{day:02},{own}\n" for day, own in worked.items())
    shop = shop_of(tmp_path, away, calendar=f"Date,Working Hours\n{days}")
    assert [row.start for row in shop.closures] == ["2027-02-10", "2027-02-11 10:00", "2027-02-15"]
    assert hours(shop, "worker", "Ann") == 160 - 8 - 4 - 40


@pytest.mark.parametrize(
    "texts",
    [{"notes": "Date,Comment\n2027-02-01,Met the buyer\n"}, {"maintenance": "Tag No,Date\nX-17,2027-02-01\n"}],
)
def test_other_dated_lists_do_not_close_the_shop(tmp_path, texts):
    assert shop_of(tmp_path, steps=STEPS, **texts).closures == ()


@pytest.mark.parametrize(
    "text",
    [
        "Parent Part,Component Part,Qty Per\nShaft,Plate,2\nPlate,Bolt,1\nPlate,Bolt,3\nKit,Plate,1\n",
        "Baugruppe;Komponente;Menge;Basismenge\nShaft;Plate;20;10\nPlate;Bolt;4;1\nKit;Plate;1;1\n",
        "BOM ID,Component ID,Quantity per Unit\nShaft,Plate,2\nPlate,Bolt,4\nKit,Plate,1\n",
        "Level,Part Number,Qty\n0,Shaft,1\n.1,Plate,2\n..2,Bolt,4\n0,Kit,1\n.1,Plate,1\n..2,Bolt,4\n",
    ],
)
def test_bills_of_materials(tmp_path, text):
    shop = shop_of(tmp_path, steps=STEPS, export=text)
    assert [tuple(row) for row in shop.components] == [("Shaft", "Plate", 2), ("Plate", "Bolt", 4), ("Kit", "Plate", 1)]


@pytest.mark.parametrize("order", [("bom", "lines"), ("lines", "bom")])
def test_orders_for_components_raise_a_question_in_any_order(tmp_path, order):
    texts = {"bom": "Parent,Component,Qty\nShaft,Plate,2\n", "lines": ORDERS}
    shop = one_by_one(tmp_path, shop_of(tmp_path, steps=STEPS), order[:1], texts)
    last = written(tmp_path, **{order[1]: texts[order[1]]})
    (question,) = preview(*last, into=shop).questions
    answered = [load(*last, into=shop, answers={question.id: choice}) for choice in question.choices]
    assert [own.setting("component_orders") for own in answered] == ["included", "missing"]


def test_without_orders_for_components_their_demand_is_added(tmp_path):
    shop = shop_of(
        tmp_path, steps=STEPS, bom="Parent,Component,Qty\nShaft,Plate,2\n", lines=ORDERS.replace("Plate", "Shaft")
    )
    assert shop.setting("component_orders") == "missing"


@pytest.mark.parametrize("order", list(permutations(["centres", "people", "lines"])))
def test_people_get_one_shift_and_hours_keep_their_meaning_in_any_order(tmp_path, order):
    centres = "Work Center,Hours per Year\nSaw,1200\nLathe,2400\nMill,1200\nDrill,1200\n"
    texts = {"centres": centres, "people": SKILLS, "lines": ORDERS}
    shop = one_by_one(tmp_path, shop_of(tmp_path, steps=STEPS), order, texts)
    assert (hours(shop, "machine", "Lathe"), hours(shop, "worker", "Bob")) == (200, 160)


def test_hours_keep_their_meaning_through_periods_of_unknown_length(tmp_path):
    shop = shop_of(tmp_path, steps=STEPS, centres="Work Center,Hours per Month\nSaw,260\nLathe,1\nMill,1\nDrill,1\n")
    shop = shop_of(tmp_path, shop, wants="Item,Period,Qty\nShaft,1,5\nShaft,2,5\n")
    counts = "Work Center,Units\nSaw,2\nLathe,1\nMill,1\nDrill,1\n"
    shop = shop_of(tmp_path, shop, wants="Item,Week,Qty\nShaft,2027-W05,5\nShaft,2027-W06,5\n", centres=counts)
    assert hours(shop, "machine", "Saw", "2027-W06") == 260 * 12 / 52


def test_a_machine_shops_exports_go_in_at_once():
    folder = outside_data("examples/machine-shop-exports")
    files = [path for path in sorted(folder.iterdir()) if "2027-01-31" not in path.name]
    asked = preview(*files).questions
    shop = load(*files, answers={question.id: question.choices[0] for question in asked})
    assert len(asked) <= 3
    assert closures(shop) == [
        ("HM10", 1, "2027-02-08", "2027-02-12"),
        ("HOB1", 1, "2027-03-01", "2027-03-02"),
        *((None, None, day, None) for day in ("2027-01-01", "2027-01-18", "2027-02-15", "2027-03-26")),
    ]
    assert hours(shop, "machine", "HM10") == 19 * 16 - 80 / 5
    assert sum(row.count for row in shop.cells if row.kind == "machine") == 120
    assert (len(shop.components), len(shop.workers)) == (24, 116)
