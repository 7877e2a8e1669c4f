"""The habits of ERP exports and hand-made sheets, each in a few rows. A slash with spaces ends a row."""

import pytest

from shops import shop_of
from spreadsheets import write_workbook
from vcms_api import InputError, Preview, load

STEPS = [("A", "Saw", 15, 1.5), ("A", "Mill", 30, 6), ("B", "Mill", 45, 12)]
"""Setup and run time in minutes."""
ROWS = " / A,10,Saw,15,1.5 / A,20,Mill,30,6 / B,10,Mill,45,12"
HEAD = "Part,Op,Machine,Setup (min),Run (min)"
ROUTED = shop_of(routings="part operation machine; A 10 Saw; A 20 Mill; B 10 Mill")


def read(tmp_path, text, into=None, name="export.csv"):
    (tmp_path / name).write_text(text.replace(" / ", "\n"), "utf-8")
    return load(tmp_path / name, into=into)


def minutes(shop):
    return [(r.part, r.machine, round(60 * (r.setup or 0), 6), round(60 * (r.time or 0), 6)) for r in shop.routings]


def pieces(shop):
    """For each part, by period."""
    wanted = {(row.part, row.period): row.quantity for row in shop.demand}
    return [[wanted.get((part, period), 0) for period in shop.period_names] for part in shop.part_names]


@pytest.mark.parametrize(
    "head",
    [
        "Manufactured Item,Op No,Primary Work Center,Average Setup Time [min],Machining cycle in minutes",
        "Teilenummer,Arbeitsfolge,Maschinen-Nr.,Soll-Rüstzeit (min),Stückzeit/min",
        "Artikel,AG,Kostenstelle,tr (min),te (min)",
        "Part #,Seq,Process,S/U (min),Run Time Std (min)",
        "Routing,Operation,Main work center,Setup (min),Run (min)",
        "All times in minutes / Part,Operation,Machine,Setup,Time",
        "Part,Op,Machine,Time (min), / ,,,Setup,Run",
        "Part,Op,Work,Setup,Run / Number,No,Center,Minutes,Minutes",
    ],
)
def test_headings_with_more_words_in_two_rows_or_with_the_unit_above(tmp_path, head):
    assert minutes(read(tmp_path, head + ROWS)) == STEPS


@pytest.mark.parametrize(
    "text",
    [
        "Material,Activity,Work Center,Base Quantity,Setup,Unit,Machine,Unit"
        " / A,10,Saw,10,15,MIN,15,MIN / A,20,Mill,10,30,MIN,1,H / B,10,Mill,1,45,MIN,12,MIN",
        "Routing No.,Operation No.,No.,Work Center No.,Time Unit,Setup Time,Run Time"
        " / A,10,Saw,100,Minutes,15,1.5 / A,20,Mill,100,Minutes,30,6 / B,10,Mill,100,Minutes,45,12",
        "Teil,AG,Maschine,tr (min),te (min),Zeitbasis / A,10,Saw,15,150,100 / A,20,Mill,30,6,1 / B,10,Mill,45,12,1",
        "Item,Op,WC,Setup (min),Pieces per Machine Hour / A,10,Saw,15,40 / A,20,Mill,30,10 / B,10,Mill,45,5",
        "Item,Op,WC,Setup (min),Run,Run Unit / A,10,Saw,15,40,pcs/h / A,20,Mill,30,6,min/pc / B,10,Mill,45,20,h/100",
        "Item,Op,WC,Setup,Run / A,10,Saw,0h 15m,1m 30s / A,20,Mill,30 min,6 min / B,10,Mill,0.75 h,12 min",
        "Item,Op,WC,Machine,Setup (min),Run (min) / A,10,Cut,Saw,15,1.5 / A,20,Mill,,30,6 / B,10,Mill,,45,12",
        "Part,Machine,Setup (min),Run (min),Machine,Setup (min),Run (min) / A,Saw,15,1.5,Mill,30,6 / B,Mill,45,12,,,",
        "Item,Op,WC,Setup (min),Run (min a thousand) / A,10,Saw,15,1500 / A,20,Mill,30,6000 / B,10,Mill,45,12000",
        "Item,Op,WC,Setup (min),Output (pieces an hour) / A,10,Saw,15,40 / A,20,Mill,30,10 / B,10,Mill,45,5",
        "Machine,Part,Op,Setup (min),Run (min) / Saw,A,10,15,1.5 / Mill,A,20,30,6 / ,B,10,45,12",
        f"{HEAD} / A,10,Saw,15,1.5 / dto.,20,Mill,30,6 / B,10,dto.,45,12",
        f"{HEAD} / A,10,Saw,15,1.5 / A,20,Mill,30,6 / ,,Total,45,7.5 / B,10,Mill,45,12 / * B,,,45,12 / ,,,90,19.5",
        f"Routing list,,Page 1 / {HEAD} / A,10,Saw,15,1.5 / Page 1 of 2,,,,4.1.2027 / Routing list,,Page 2 / {HEAD}"
        " / A,20,Mill,30,6 / B,10,Mill,45,12",
        "Op,Machine,Setup (min),Run (min) / Part: A / 10,Saw,15,1.5 / 20,Mill,30,6 / Part:,B / 10,Mill,45,12",
        f"{HEAD},Active / A,10,Saw,15,1.5,Y / A,20,Mill,30,6,Y / A,30,Old,1,1,N / B,10,Mill,45,12,Y",
        f"<table><tr><th>{HEAD.replace(',', '<th>')}<tr><td rowspan=2>A<td>10<td>Saw<td>15<td>1.5"
        "<tr><td>20<td>Mill<td>30<td>6<tr><td>B<td>10<td>Mill<td>45<td>12</table>",
    ],
)
def test_routings_as_they_are_exported_or_printed(tmp_path, text):
    assert minutes(read(tmp_path, text)) == STEPS


def test_a_workbook_with_a_sheet_for_each_part_and_a_bill_of_materials(tmp_path):
    head = HEAD.split(",")[1:]
    sheets = {
        "A": [head, ["10", "Saw", "15", "1.5"], ["20", "Mill", "30", "6"]],
        "B": [head, ["10", "Mill", "45", "12"]],
        "Structure": [["Parent Item", "Component", "Qty"], ["A", "B", "2"]],
    }
    write_workbook(tmp_path / "shop.xlsx", sheets)
    shop = load(tmp_path / "shop.xlsx")
    assert (minutes(shop), shop.demand) == (STEPS, ())


def test_a_grid_of_times_with_the_unit_beside_each_machine(tmp_path):
    shop = read(tmp_path, "Part,Saw (min),Mill (min),Drill (min) / A,1,2, / B,,12,")
    assert minutes(shop) == [("A", "Saw", 0, 1), ("A", "Mill", 0, 2), ("B", "Mill", 0, 12)]


def test_alternative_machines_in_a_column_or_in_one_cell(tmp_path):
    shop = read(tmp_path, "Item,Op,WC,Alt WC / A,10,Saw or Laser, / A,20,Mill,Router")
    assert [(r.operation, r.machine) for r in shop.routings] == [
        ("10", "Saw"), ("10", "Laser"), ("20", "Mill"), ("20", "Router"),
    ]  # fmt: skip


def test_a_sequence_orders_operations_that_are_codes(tmp_path):
    shop = read(tmp_path, "Item,Operation,Sequence,WC / A,710,1,Saw / A,330,2,Mill")
    assert [(row.operation, row.machine) for row in shop.routings] == [("1", "Saw"), ("2", "Mill")]


def test_a_column_of_metres_gives_no_minutes(tmp_path):
    with pytest.raises(InputError, match="has no unit"):
        read(tmp_path, "Item,Op,WC,Run Time,UOM / A,10,Saw,2,M")


def test_orders_fall_into_the_months_of_a_forecast(tmp_path):
    (tmp_path / "orders.csv").write_text("Item,Due,Qty\nA,2027-01-04,5\n")
    (tmp_path / "forecast.csv").write_text("Item,Jan 27,Feb 27\nA,10,20\n")
    (tmp_path / "purchase orders.csv").write_text("Supplier,Item,Due,Qty\nAcme,B,2027-01-04,9\n")
    assert pieces(load(tmp_path, into=ROUTED)) == [[5 + 10, 20], [0, 0]]


def test_jobs_with_dates_and_times_a_piece_are_no_log(tmp_path):
    shop = read(tmp_path, "Job,Part,Qty,Op,WC,Run Min/Pc,Start,Finish / 1,A,100,10,Saw,2,2027-01-04,2027-01-08")
    assert minutes(shop) == [("A", "Saw", 0, 2)]


def test_a_log_with_dates_and_times_of_day_apart(tmp_path):
    text = "WO,Part,Qty,Machine,Start Date,Start Time,End Date,End Time / 1,A,10,Saw,2027-01-04,23:00,2027-01-05,01:00"
    assert minutes(read(tmp_path, text)) == [("A", "Saw", 0, 2 * 60 / 10)]


@pytest.mark.parametrize(
    "text",
    [
        "Artikel;Eckendtermin;Menge / A;Mo, 04.01.2027;1.200 / B;31.03.2027;40 / A;00.00.0000;5 / A;04.01.2027;5-",
        "Type,No.,Quantity,Outstanding Quantity,Shipment Date / Item,A,1300,1200,1/4/27 / Item,B,40,40,3/31/27",
        "Order Date,Item,Qty,Promised Dock Date / 2026-11-01,A,1200,2027-01-04 / 2026-11-01,B,40,2027-03-31",
        "Item,Due,Qty,Unit Price,Balance / A,2027-01-04,1200,2,2400 / B,2027-03-31,40,2,80",
        "Item,Week,Due Date,Qty / A,1,2027-01-04,1000 / A,,ASAP,200 / B,13,2027-03-31,40",
        "Item,Due,Qty,System Status / A,2027-01-04,1200,Partly delivered / B,2027-03-31,40,Delivery pending"
        " / B,2027-03-31,7,REL CNF TECO",
        "Order,Due,Item,Text,Qty / 1,2027-01-04,A,Shaft,1000 / ,,A,Shaft,200 / 2,2027-03-31,B,Plate,40"
        " / 2,2027-03-31,,Freight,1",
        "Item,Due,Qty,Resource,Route / A,2027-01-04,1200,Saw,North / B,2027-03-31,40,Mill,South",
        "Order,Due Date,Qty / Item: A / 1,2027-01-04,1200 / Item: B / 2,2027-03-31,40",
        "Item,Due,Qty / A,KW52/26,1200 / A,KW01/27,0 / B,KW02/27,40",
        "Item,Month,Qty / A,12/26,1000 / A,12/26,200 / A,01/27,0 / B,02/27,40",
        "Item,Week,Qty / A,KW 1,1000 / A,KW01,200 / A,KW2,0 / B,KW 3,40",
        "Item,Qty Jan 27,Qty Feb 27,Qty Mar 27,Q1 27 / A,1200,,,1200 / B,,,40,40",
        "Item,2026,2027, / ,Dec,Jan,Feb / A,1200,, / B,,,40",
        ",2027M01,2027M02,2027M03 / A,1200,, / B,,,40",
    ],
)
def test_demand_as_it_is_exported_or_printed(tmp_path, text):
    assert pieces(read(tmp_path, text, ROUTED)) == [[1200, 0, 0], [0, 0, 40]]


def test_orders_without_the_leading_zeros_of_the_routings(tmp_path):
    shop = read(tmp_path, "Item,Qty / 123,5", shop_of(routings="part operation machine; 000123 10 Saw"))
    assert [(row.part, row.quantity) for row in shop.demand] == [("000123", 5)]
    assert "123 as 000123" in shop.notes.warnings[0]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Item,Qty Ordered,Qty Shipped / A,9,9", "all its pieces are done"),
        ("Item,Qty,Status / A,9,Closed", "all rows are closed"),
        ("Item,Rev,Op,WC,Run (h) / A,1,10,Saw,1 / A,2,10,Mill,1", "several revisions"),
        ("Item,Kind,Jan,Feb / A,Forecast,9,9 / A,Stock,4,4", "are added up"),
        ("Item,Op,WC,Run (min),Lot size / A,10,Saw,2,50 / A,20,Mill,2,50", "If it is for one, use --set per_column="),
    ],
)
def test_a_reading_that_may_not_be_meant_gets_a_warning(tmp_path, text, says):
    assert says in read(tmp_path, text, ROUTED).notes.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "No.,Name,Hours/Week,Cell / Saw,Band saw,60,1 / Mill,Big mill,60,2",
        "Maschine,Stunden pro Schicht,Schichten,Tage pro Woche,Zelle / Saw,5,2,6,1 / Mill,7.5,2,4,2",
    ],
)
def test_a_list_of_machines_with_hours_and_todays_cells(tmp_path, text):
    weekly = ROUTED.replace(demand=[{"part": "A", "period": "2027-W01", "quantity": 1}])
    shop = read(tmp_path, text, weekly, "machines.csv")
    assert [shop.timeline.hours("machine", name, "2027-W01").regular for name in ("Saw", "Mill")] == [60, 60]
    assert {row.name: row.cell for row in shop.cells} == {"Saw": "1", "Mill": "2"}


@pytest.mark.parametrize(
    "text",
    [
        "Employee;Machines / Ann;Saw, Mill / Bob;Mill",
        "Name,Saw,Mill / Ann,100%,75% / Bob,0%,100% / Coverage,1,2 / Legend / 75%,works alone",
    ],
)
def test_skills_as_lists_or_in_percent_with_a_legend(tmp_path, text):
    skills = read(tmp_path, text, ROUTED, "skills.csv").skills
    assert [(row.worker, row.machine) for row in skills] == [("Ann", "Saw"), ("Ann", "Mill"), ("Bob", "Mill")]


@pytest.mark.parametrize("day", ["31.12.2099", "31.12.2049", "31.12.2999", "01.01.1900", "01.01.1970"])
def test_a_placeholder_date_makes_no_periods(tmp_path, day):
    shop = read(tmp_path, f"Part;Qty;Due Date / A;10;12.01.2027 / B;20;15.03.2027 / A;7;{day}", into=ROUTED)
    assert pieces(shop) == [[10, 0, 0], [0, 0, 20]]
    assert shop.notes.totals["rows skipped"] == 1


@pytest.mark.parametrize(
    ("heading", "value", "share"),
    [
        ("Nutzungsgrad", "85%", 0.85),
        ("Verfügbarkeit %", "90", 0.9),
        ("Efficiency", "0,8", 0.8),
        ("Auslastung", "50%", 1),
    ],
)
def test_hours_are_multiplied_by_shifts_and_by_the_share_that_can_be_used(tmp_path, heading, value, share):
    weekly = read(tmp_path, "Part;Week;Qty / A;W1;5 / B;W2;5", into=ROUTED)
    text = f"Arbeitsplatz;Schichten;Std/Schicht;Tage pro Woche;{heading} / Saw;2;7,5;5;{value} / Mill;1;8;4;"
    shop = read(tmp_path, text, into=weekly)
    usable = [
        shop.timeline.hours("machine", row.machine, "W1").regular * (row.efficiency or 1) for row in shop.machines
    ]
    assert usable == pytest.approx([2 * 7.5 * 5 * share, 8 * 4])
    assert [f'not multiplied by "{heading}"' in text for text in shop.notes.warnings] == [True] * (share == 1)


def test_a_new_list_of_machines_keeps_what_it_has_no_column_for(tmp_path):
    old = read(tmp_path, "Part;Week;Qty / A;W1;5 / B;W2;5", into=ROUTED).replace(
        machines=[
            {"machine": "Saw", "kind": "shared", "count": 3, "x": 4, "y": 5},
            {"machine": "Saw", "period": "W2", "hours": 0},
            {"machine": "Mill", "count": 2},
            {"machine": "Gone", "x": 1, "y": 1},
        ]
    )
    shop = read(tmp_path, "Work Center;Units;Hours;Cell / Saw;1;40;North / Mill;;30;North", into=old)
    assert [(r.machine, r.period, r.kind, r.count, r.hours, r.x) for r in shop.machines] == [
        ("Saw", None, "shared", 1, 40, 4),
        ("Mill", None, None, None, 30, None),
        ("Saw", "W2", None, None, 0, None),
    ]
    assert [row.name for row in shop.cells] == ["Mill"]
    assert any("kind, x, y, the rows for single periods" in text for text in shop.notes.assumed)

    (tmp_path / "orders.csv").write_text("Part;Week;Qty\nA;W3;5\nB;W4;5")
    later = load(tmp_path / "export.csv", tmp_path / "orders.csv", into=old)
    assert [row.period for row in later.machines] == [None, None]
    assert any("Saw in W2" in text for text in later.notes.warnings)


def test_a_second_row_with_another_quantity_is_more_demand_and_no_further_step(tmp_path):
    single = "".join(f" / P{n},Saw,6,10" for n in range(12))
    shop = read(tmp_path, f"Part,Machine,Run (min per piece),Qty{single} / Twice,Saw,6,100 / Twice,Mill,12,50")
    totals = Preview(shop, shop.notes).totals
    assert totals["pieces"] == 12 * 10 + 100 + 50
    assert totals["hours for this demand"] == pytest.approx(12 * 10 * 0.1 + 100 * 0.1 + 50 * 0.2)
