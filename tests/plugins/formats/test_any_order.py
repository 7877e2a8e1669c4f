"""Downtime, absence, breaks and turnarounds mean the same, in whatever order and words their files come."""

from itertools import permutations

import pytest

from exports import ORDERS, STEPS, written
from vcms_api import load, preview

CENTRES = "Work Center,Units,Shifts,Hours per Shift\nSaw,1,1,8\nLathe,5,2,8\nMill,1,1,8\nDrill,1,1,8\n"
DOWN = "Work Center,From,To,Hours Down,Reason\nLathe,2027-02-08,2027-02-12,80,Spindle\n"
BOARD = "Name,Shift,Saw,Lathe,Mill,Drill\nAnn Lee,1,4,,3,4\nBob Ray,2,,4,,\n"
AWAY = 'Employee,From,To,Reason\n"Lee, Ann",2027-02-01,2027-02-05,Leave\nCy Gone,2027-02-01,2027-02-05,Leave\n'
FEBRUARY = "2027-02"
"""It has 20 weekdays, and four of each day."""


@pytest.fixture
def imported(tmp_path):
    """Imports routings and orders, and then each further text by itself."""

    def imported(**texts):
        shop = load(*written(tmp_path, steps=STEPS, lines=ORDERS))
        for path in written(tmp_path, **texts):
            shop = load(path, into=shop)
        return shop

    return imported


def hours(shop, kind, name):
    return shop.timeline.hours(kind, name, FEBRUARY).regular


@pytest.mark.parametrize("order", list(permutations(["centres", "downtime", "holidays"])))
def test_downtime_closes_one_unit_whenever_the_hours_come(imported, order):
    texts = {"centres": CENTRES, "downtime": DOWN, "holidays": "Date,Holiday\n2027-01-18,Fair\n"}
    shop = imported(**{name: texts[name] for name in order})
    assert {(row.name, row.unit, row.reason) for row in shop.closures} == {
        ("Lathe", 1, "Spindle"),
        (None, None, "Fair"),
    }
    assert hours(shop, "machine", "Lathe") == 20 * 16 - 80 / 5


@pytest.mark.parametrize("order", list(permutations(["absence", "board"])))
def test_absence_finds_its_people_whenever_they_come(imported, order):
    texts = {"absence": AWAY, "board": BOARD}
    shop = imported(**{name: texts[name] for name in order})
    assert [hours(shop, "worker", name) for name in shop.worker_names] == [15 * 8, 20 * 8]
    assert [row.name for row in shop.closures] == ["Ann Lee"]
    assert "Cy Gone" in " ".join(shop.notes.warnings)


def test_absence_alone_brings_no_people_into_the_plan(imported):
    shop = imported(absence=AWAY)
    assert (shop.worker_names, len(shop.closures)) == ((), 2)
    assert "no workers yet" in " ".join(shop.notes.warnings)


@pytest.mark.parametrize(("cell", "left", "said"), [("", 15 * 16, "all 5 units"), ("0", 20 * 16, "close nothing")])
def test_downtime_without_hours_is_warned_of(imported, cell, left, said):
    shop = imported(centres=CENTRES, downtime=DOWN.replace("80", cell) + "Saw,2027-02-08,,4,Blade\n")
    assert hours(shop, "machine", "Lathe") == left
    assert said in " ".join(shop.notes.warnings)


@pytest.mark.parametrize("order", list(permutations(["maquinas", "turnos"])))
def test_a_named_calendar_finds_its_shifts_whenever_they_come(imported, order):
    machines = "".join(f"{name};2;Continuo;0,8\n" for name in ("Saw", "Lathe", "Mill", "Drill"))
    texts = {
        "maquinas": f"Centro de trabajo;Cantidad;Calendario;Eficiencia\n{machines}",
        "turnos": "Calendario;Días;Hora inicio;Hora fin\nContinuo;L-V;06:00;14:00\nContinuo;L,M,X;22:00;06:00\n",
    }
    shop = imported(**{name: texts[name] for name in order})
    saw = shop.machine("Saw")
    assert (saw.count, saw.efficiency, hours(shop, "machine", "Saw")) == (2, 0.8, (20 + 12) * 8)


@pytest.mark.parametrize(
    ("headings", "cells", "minutes"),
    [
        ("Pause (min)", "45", 45),
        ("Descanso", "0:30", 30),
        ("Unpaid Break", "0,5", 30),
        ("Lunch;Breaks", "30 min;15", 45),
        ("Break", "23:45-00:15", 30),
        ("Break Start;Break End;Break (min)", "02:00;02:20;20", 20),
        ("Paid Break", "15", 0),
        ("Breaks", "2", 0),
        ("Lunch", "12:00", 0),
    ],
)
def test_unpaid_breaks_are_taken_off_or_warned_of(imported, headings, cells, minutes):
    shop = imported(shifts=f"Calendar;Days;Start;End;{headings}\ndefault;Mon-Thu;22:00;06:00;{cells}\n")
    assert hours(shop, "machine", "Saw") == pytest.approx(16 * (8 - minutes / 60))
    assert any("not taken off" in text for text in shop.notes.warnings) == (minutes == 0)


@pytest.mark.parametrize(
    ("vendor", "heading", "cell", "others"),
    [
        ("OSP-HT", "Queue Hrs", 120, {}),
        ("Acme", "Queue Hrs", 120, {"centres": "Work Center,Department,Units\nSaw,Cutting,1\nAcme,Outside,1\n"}),
        ("Acme", "Lead Days", 5, {}),
    ],
)
def test_only_a_vendors_allowance_is_a_wait_and_so_it_is_next_month(tmp_path, vendor, heading, cell, others):
    steps = f"Item,Op,Work Center,Run (min),{heading}\nShaft,10,Saw,3,16\nShaft,20,{vendor},0,{cell}\n"
    paths = written(tmp_path, steps=steps, **others)
    first = preview(*paths)
    again = load(*paths, into=first.shop, mappings=[sheet.mapping for sheet in first.notes.sheets])
    assert [[row.wait for row in shop.routings] for shop in (first.shop, again)] == [[None, 120]] * 2


@pytest.mark.parametrize(
    ("headings", "cells", "lost"),
    [
        ("Duration (days)", "3", 3 * 16),
        ("Tage", "5", 5 * 16),
        ("Calendar Days", "5", 3 * 16),
        ("End,Duration (days)", "2027-02-05,2", 2 * 16),
        ("End,Units Down", "2027-02-05,2", 2 * 16 * 2 / 5),
        ("Interval (days)", "90", 16),
    ],
)
def test_downtime_from_a_thursday_in_days_or_units(imported, headings, cells, lost):
    shop = imported(centres=CENTRES, maintenance=f"Machine,Start,{headings}\nLathe,2027-02-04,{cells}\n")
    assert hours(shop, "machine", "Lathe") == pytest.approx(20 * 16 - lost)


def test_an_order_goes_on_after_its_last_finished_step(imported):
    rows = "".join(f"J{at},Shaft,5,2027-02-01,{done}\n" for at, done in enumerate(("", "0", "10", "15", "20", "Saw")))
    shop = imported(jobs=f"Job,Item,Qty,Due,Last Completed Op\n{rows}")
    assert [order.operation for order in shop.orders] == [None, None, "20", "20", "20", "20"]
