import re
from collections import Counter

import pytest

from shops import outside_data, solved
from vcms_api import InputError, Report, load

LOG = """\
Order,Part,Order Qty,Machine,Worker,Type,Start,End,Duration
A,Shaft,10,Lathe,Ann,S,2027-01-29 08:00,2027-01-29 09:00,1:00
A,Shaft,10,Mill,Bob,D,2027-02-01 08:00,2027-02-01 14:00,6:00
A,Shaft,10,Lathe,Ann,D,2027-02-02 08:00,2027-02-02 10:00,2:00
A,Shaft,10,Lathe,Ann,D,2027-02-02 08:00,2027-02-02 10:00,2:00
A,Shaft,10,Lathe,Ann,B,2027-02-02 10:00,2027-02-02 15:00,5:00
A,Shaft,10,Lathe,Ann,D,2027-04-01 08:00,2027-04-01 09:00,1:00
B,Shaft,4,Lathe,Ann,D,2027-04-20 08:00,2027-04-20 12:00,4:00
C,Pin,2,Mill,Ann,D,2027-04-20 10:00,2027-04-20 12:00,
,,,Mill,Bob,D,2027-04-21 10:00,2027-04-21 12:00,2:00
"""


def read(tmp_path, text, **options):
    (tmp_path / "log.csv").write_text(text)
    return load(tmp_path / "log.csv", options=options)


def test_a_small_log_worked_out_by_hand(tmp_path):
    shop = read(tmp_path, LOG)
    assert [(r.part, r.route, r.operation, r.machine, r.time, r.setup, r.labour_time) for r in shop.routings] == [
        ("Pin", "C", "10", "Mill", 2 / 2, 0, 1 / 2),  # its 2 hours are shared with order B
        ("Shaft", "A", "10", "Lathe", (2 + 1) / 10, 1, 0.3),
        ("Shaft", "A", "20", "Mill", 6 / 10, 0, 0.6),
        ("Shaft", "B", "10", "Lathe", 4 / 4, 0, (2 + 1) / 4),
    ]
    # Order A starts in January and ends in April; half of its hours are booked by February.
    assert [(r.route, r.period, r.quantity) for r in shop.demand] == [
        ("C", "2027-04", 2),
        ("A", "2027-02", 10),
        ("B", "2027-04", 4),
    ]
    assert shop.period_names == ("2027-02", "2027-03", "2027-04")
    assert [row.batch for row in shop.routes] == [2, 10, 4]
    assert {row.machine: row.hours for row in shop.machines} == {"Lathe": 6, "Mill": 7}  # 5 and 6, and a tenth
    assert {row[:2] for row in shop.skills} == {("Ann", "Lathe"), ("Ann", "Mill"), ("Bob", "Mill")}
    totals = {"rows read": 9, "rows skipped": 3, "orders": 3, "hours booked": 16, "of these, setup": 1}
    assert shop.notes.totals == totals
    assert "log.csv: skipped row 5: an exact repeat of an earlier row." in shop.notes.assumed


def dates(spelling):
    return re.sub(r"(\d{4})-(\d\d)-(\d\d)", spelling, LOG)


def durations(spell):
    return re.sub(r",(\d):00\n", lambda hours: f",{spell(int(hours[1]))}\n", LOG)


@pytest.mark.parametrize(
    "text",
    [
        dates(r"\3.\2.\1").replace(",", ";"),
        dates(r"\3/\2/\1"),
        dates(r"\2/\3/\1"),
        LOG.replace(" 0", "T0").replace(" 1", "T1"),
        durations(lambda hours: 60 * hours),
        durations(lambda hours: f"{60 * hours}:00"),
        durations(lambda hours: f"0{hours}:00:00"),
        "Bookings of the first quarter\n\n" + LOG,
        LOG.replace("Order,Part,Order Qty,Machine,Worker", "Job No.,Item ID,Quantity,Work Center,Employee"),
        "\n".join(line.rpartition(",")[0] for line in LOG.splitlines()),
        "\n".join([LOG.splitlines()[0], *reversed(LOG.splitlines()[1:])]),
    ],
)
def test_other_spellings_give_the_same_shop(tmp_path, text):
    assert read(tmp_path, text) == read(tmp_path, LOG)


@pytest.mark.parametrize(
    ("text", "says", "option"),
    [
        ("Order,Machine,Start,End\nA,M,03/04/2027 08:00,03/04/2027 09:00\n", "dates=day-first", {"dates": "day-first"}),
        ("Order,Machine,Start,Duration\nA,M,2027-04-03,60\n", "time_unit=", {"time_unit": "minutes"}),
        ("Order,Unit,Start,Hours\nA,M,2027-04-03,1\n", "machine_column=", {"machine_column": "unit"}),
    ],
)
def test_what_is_unclear_names_the_option_that_settles_it(tmp_path, text, says, option):
    with pytest.raises(InputError, match=says):
        read(tmp_path, text)
    shop = read(tmp_path, text, **option)
    assert (shop.period_names, shop.routings[0].time) == (("2027-W13",), 1)


def test_a_date_with_times_of_day_and_a_night_shift(tmp_path):
    shop = read(tmp_path, "Auftrag;Arbeitsplatz;Datum;Beginn;Ende\nA;M;04.01.2027;22:00;01:30\n")
    assert (shop.period_names, shop.routings[0].time) == (("2027-W01",), 3.5)
    assert "no column gives the worker" in shop.notes.warnings[2]


def test_setup_and_run_hours_side_by_side(tmp_path):
    text = "Job,Qty,Work Ctr,Emp,Date,Setup Hours,Run Hours,Note\nJ,4,M,7,04-Jan-27,1,2,x\nJ,4,M,7,05-Jan-27,0.5,,\n"
    shop = read(tmp_path, text)
    step = shop.routings[0]
    assert (step.time, step.setup, step.labour_time) == (2 / 4, 1.5, 2 / 4)
    assert "log.csv: these columns were not read: Note." in shop.notes.assumed


def test_implausible_bookings_are_named(tmp_path):
    text = LOG.replace("2027-04-20 08:00,2027-04-20", "2072-04-20 08:00,2072-04-20").replace(",6:00", ",66:00")
    long, far = read(tmp_path, text).notes.warnings
    assert ("24 hours are booked in row 3." in long, "the date in row 8 " in far) == (True, True)


def test_bad_values_are_all_named(tmp_path):
    text = LOG.replace("B,Shaft,4", "B,Shaft,four").replace("2027-02-01 08:00", "soon")
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert [(fault.row, fault.column) for fault in caught.value.faults] == [(3, "Start"), (8, "Order Qty")]


def test_the_real_log_gives_its_known_totals_and_a_plan_that_repeats_its_hours():
    shop = load(outside_data("data/job-shop-log/Production_Data.csv"))
    assert (len(shop.part_names), len(shop.machine_names), len(shop.worker_names)) == (43, 31, 49)
    assert (sum(row.quantity for row in shop.demand), round(shop.notes.totals["hours booked"])) == (20_894, 13_097)
    assert sum(row.kind == "shared" for row in shop.machines) == 4 + 15
    summary = Report(shop, solved(shop, 100_000)).summary
    assert summary.shortages == ()
    assert summary.figures.machine_hours == pytest.approx(13_097, rel=0.1)
    hours = Counter()
    for cell in summary.cells:
        hours[cell.name] += cell.hours
    assert max(hours.values()) <= 0.75 * hours.total()
    assert "little cell structure" in summary.remarks[0]


def test_an_order_without_a_figure_in_a_likely_column_of_quantities_is_one_piece_with_a_warning(tmp_path):
    text = """\
Order,Part,CantidadBuenosProgramada,Machine,Start,End
A,Shaft,10,Lathe,2027-01-04 08:00,2027-01-04 09:00
A,Shaft,10,Mill,2027-01-04 09:00,2027-01-04 11:00
B,Pin,0,Lathe,2027-01-05 08:00,2027-01-05 12:00
C,Pin,25,Lathe,2027-01-06 08:00,2027-01-06 09:00
C,Pin,25,Mill,2027-01-06 09:00,2027-01-06 10:00
"""
    shop = read(tmp_path, text)
    assert {row.route: row.quantity for row in shop.demand} == {"A": 10, "B": 1, "C": 25}
    assert "log.csv: these orders have no quantity, so each counts as one piece: B." in shop.notes.warnings
