"""One small file for each form in which planners keep their tables, with its values worked out."""

import csv
import io

import pytest

from shops import ROOT, shop_of
from spreadsheets import write_workbook
from vcms_api import InputError, SheetMapping, load, preview

FORMS = ROOT / "tests/data/forms"
ROUTED = shop_of(
    routings="part operation machine; Shaft 10 Saw; Shaft 20 Lathe; Shaft 30 Mill; Plate 10 Mill; Plate 20 Drill"
)
PATHS = [("Shaft", "Saw"), ("Shaft", "Lathe"), ("Shaft", "Mill"), ("Plate", "Mill"), ("Plate", "Drill")]
ADDED_TO_A_SHOP = ("period-columns", "order-lines", "skills-grid")


def read(name, folder=FORMS, ending=".csv", **options):
    return load(folder / f"{name}{ending}", into=ROUTED if name in ADDED_TO_A_SHOP else None, options=options)


def steps(shop):
    return [(row.part, row.machine, round(row.setup or 0, 9), round(row.time or 0, 9)) for row in shop.routings]


def hours(*rows):
    return [(part, machine, round(setup, 9), round(time, 9)) for part, machine, setup, time in rows]


def demand(shop):
    return {(row.part, row.period): row.quantity for row in shop.demand}


def edited(tmp_path, name, old, new):
    text = (FORMS / f"{name}.csv").read_text()
    assert old in text
    (tmp_path / f"{name}.csv").write_text(text.replace(old, new))
    return tmp_path


def test_times_for_a_base_quantity_with_unit_columns():
    assert steps(read("base-quantity")) == hours(
        ("000100", "SAW", 15 / 60, 30 / 60 / 100), ("000100", "LATHE", 0.5, 90 / 3600 / 10), ("000200", "MILL", 1, 0.25)
    )


def test_a_code_tells_a_rate_from_a_time():
    assert steps(read("rate-or-time")) == hours(
        ("Shaft", "Saw", 0.5, 1 / 20), ("Shaft", "Lathe", 1, 3 / 60), ("Shaft", "Mill", 0, 2 / 100),
        ("Plate", "Press", 0.25, 1 / 4 / 60), ("Plate", "Oven", 0.5 + 2, 0),
    )  # fmt: skip


def test_clock_times_need_their_unit_from_the_heading_or_an_option(tmp_path):
    expected = hours(("Shaft", "Saw", 0, 90 / 3600), ("Shaft", "Lathe", 0, 12 / 60), ("Plate", "Mill", 0, 45 / 3600))
    assert steps(read("clock-times")) == expected
    bare = edited(tmp_path, "clock-times", " (mm:ss)", "")
    with pytest.raises(InputError, match=r"row 2, column Duration: .*01:30.* has no unit.* Use --set time_unit"):
        read("clock-times", bare)
    assert steps(read("clock-times", bare, time_unit="minutes")) == expected
    assert read("clock-times", bare, time_unit="hours").routings[0].time == 1.5


def test_a_part_that_is_named_once_keeps_its_later_operations():
    assert steps(read("part-named-once")) == hours(
        ("Shaft", "Saw", 0, 0.1), ("Shaft", "Lathe", 0, 0.5), ("Shaft", "Grinder", 0, 0.25),
        ("Plate", "Mill", 0, 0.2), ("Plate", "Drill", 0, 0.05),
    )  # fmt: skip


def test_totals_of_a_forecast_are_no_demand():
    shop = read("period-columns")
    assert demand(shop) == {
        ("Shaft", "2027-W01"): 10, ("Shaft", "2027-W03"): 30, ("Plate", "2027-W01"): 5, ("Plate", "2027-W02"): 15,
    }  # fmt: skip
    assert shop.routings == ROUTED.routings
    assert shop.notes.sheets[0].skipped == {"a total": (4,)}


def test_order_lines_are_summed_into_months_or_weeks():
    shop = read("order-lines")  # 25/01 shows that the day comes first
    assert demand(shop) == {("Shaft", "2027-01"): 10 + 15, ("Plate", "2027-03"): 40, ("Shaft", "2027-03"): 5}
    assert shop.period_names == ("2027-01", "2027-02", "2027-03")
    assert shop.notes.sheets[0].skipped == {"closed or cancelled": (5,)}
    assert demand(read("order-lines", period="week")) == {
        ("Shaft", "2026-W53"): 10, ("Shaft", "2027-W04"): 15, ("Plate", "2027-W09"): 40, ("Shaft", "2027-W10"): 5,
    }  # fmt: skip


def test_dates_that_could_be_read_either_way_are_never_guessed(tmp_path):
    unclear = edited(tmp_path, "order-lines", "25/01", "05/01")
    with pytest.raises(InputError, match=r"is the day or the month first\? Use --set dates=day-first"):
        read("order-lines", unclear)
    assert demand(read("order-lines", unclear, dates="month-first"))["Plate", "2027-02"] == 40


@pytest.mark.parametrize("name", ["paths", "step-columns", "visits-grid"])
def test_one_row_a_part(name):
    assert [step[:2] for step in steps(read(name))] == PATHS


@pytest.mark.parametrize("mark", ["1", "X"])
def test_a_grid_of_ticks_visits_machines_in_the_order_of_its_columns(tmp_path, mark):
    (tmp_path / "grid.csv").write_text(f"Part,Saw,Lathe,Mill,Drill\nShaft,{mark},{mark},{mark},\nPlate,,,{mark},{mark}")
    assert [step[:2] for step in steps(read("grid", tmp_path))] == PATHS


def test_a_skills_board(tmp_path):
    def levels(shop):
        return {level: {f"{r.worker} {r.machine}" for r in shop.skills if r.level == level} for level in expected}

    expected = {"skilled": {"W1 Saw", "W1 Lathe", "W2 Mill", "W2 Drill"}, "trainable": {"W1 Mill", "W2 Lathe"}}
    assert levels(read("skills-grid")) == expected
    assert levels(read("skills-grid", edited(tmp_path, "skills-grid", "4,3,1,0\nW2,0,2,3,4", "O,U,I,\nW2,,L,U,O"))) == (
        expected
    )
    assert levels(read("skills-grid", skilled_from="2"))["trainable"] == {"W1 Mill"}


def test_a_log_of_bookings():
    shop = read("bookings")
    assert steps(shop) == hours(
        ("Plate", "Mill", 0, 0.2), ("Shaft", "Lathe", 1, 3 / 10), ("Shaft", "Grinder", 0, 2 / 10)
    )
    assert demand(shop) == {("Shaft", "2027-W01"): 10, ("Plate", "2027-W02"): 25}


def test_job_routings_with_repeats_a_closed_job_and_a_vendor():
    found = preview(FORMS / "job-routings.csv")
    assert steps(found.shop) == hours(
        ("Shaft", "Saw", 0.5, 5 / 50), ("Shaft", "Hardening Co", 0, 0), ("Shaft", "Lathe", 1, 10 / 50),
        ("Shaft", "Lathe", 1, 3 / 10),
    )  # fmt: skip
    assert {(row.route, row.quantity) for row in found.shop.demand} == {("J1", 50), ("J3", 10)}
    assert found.shop.machine("Hardening Co").kind == "outside"
    assert found.notes.sheets[0].skipped == {"closed or cancelled": (6,), "the same step again": (3,)}
    assert found.totals["hours for this demand"] == 0.5 + 5 + 1 + 10 + 1 + 3


def test_part_numbers_stay_text():
    times = {row.part: row.time for row in read("part-numbers").routings}
    assert times == {"000123": 1, "123": 2, "1E5": 3, "NA": 4, "12-3": 5}


def test_a_file_from_a_german_excel():
    assert steps(read("german-excel")) == hours(("Welle", "Säge", 0.5, 1.5 / 60), ("Welle", "Fräse", 20, 4.5 / 60))


@pytest.mark.parametrize("way", [".xlsx", ".xls", ".ods", "tabs in UTF-16", "title, gaps and lower case"])
@pytest.mark.parametrize("name", sorted(path.stem for path in FORMS.iterdir() if path.stem != "german-excel"))
def test_each_form_gives_the_same_shop_however_it_is_saved(tmp_path, name, way):
    text = (FORMS / f"{name}.csv").read_text()
    rows = list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))
    if way.startswith("."):
        write_workbook(tmp_path / f"{name}{way}", {"Sheet1": rows})
    elif way.startswith("tabs"):
        (tmp_path / f"{name}.csv").write_text("\n".join(map("\t".join, rows)), "utf-16")
    else:
        head = rows[0] if "grid" in name or name == "period-columns" else [cell.lower() for cell in rows[0]]
        lines = [["Export of 4 January"], [], head, ["--"] * len(head), rows[1], [], *rows[2:]]
        (tmp_path / f"{name}.csv").write_text("\r\n".join(map(" ; ".join, lines)))
    assert read(name, tmp_path, way if way.startswith(".") else ".csv") == read(name)


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("base-quantity", "SAW;100", "SAW;", '"BMSCH" is empty in row 2'),
        ("visits-grid", "Shaft,,2", "Shaft,,later", 'column "Lathe" has other values'),
    ],
)
def test_a_gap_that_changes_the_shop_is_told(tmp_path, name, old, new, says):
    assert says in read(name, edited(tmp_path, name, old, new)).notes.warnings[0]


def test_the_order_of_columns_does_not_matter(tmp_path):
    (tmp_path / "visits-grid.csv").write_text("Saw,Mill,Lathe,Drill,Part\n1,3,2,,Shaft\n,1,,2,Plate\n")
    assert read("visits-grid", tmp_path) == read("visits-grid")
    (tmp_path / "period-columns.csv").write_text("2027-W02,Item,2026-W53\n1,Shaft,2\n")
    assert read("period-columns", tmp_path).period_names == ("2026-W53", "2027-W02")


def test_a_skipped_row_may_show_that_the_day_comes_first(tmp_path):
    shop = read("order-lines", edited(tmp_path, "order-lines", "25/01/2027,15,Open", "25/01/2027,15,Closed"))
    assert demand(shop)["Plate", "2027-03"] == 40


@pytest.mark.parametrize(
    ("name", "old", "new"), [("clock-times", "00:45", "9" * 400 + ":45"), ("bookings", "07:30", "9" * 400 + ":30")]
)
def test_a_time_with_endless_digits_is_a_clear_error(tmp_path, name, old, new):
    with pytest.raises(InputError, match=r"row [45], column"):
        read(name, edited(tmp_path, name, old, new))


@pytest.mark.parametrize("name", ["orders", "demand", "Open orders"])
def test_the_figures_of_order_lines_are_never_taken_for_periods(tmp_path, name):
    (path := tmp_path / f"{name}.csv").write_text("Item,Qty ordered,Qty shipped,Qty open\nShaft,100,40,60\n")
    assert list(demand(load(path, into=ROUTED)).values()) == [60]
    path.write_text("Sales order,Item,Order date,Promised,Qty ordered,Qty open\nS1,Shaft,2026-12-01,2027-01-04,9,5\n")
    assert demand(load(path, into=ROUTED)) == {("Shaft", "2027-W01"): 5}
    path.write_text("Item,Spring,Autumn\nShaft,3,4\n")
    assert demand(load(path, into=ROUTED)) == {("Shaft", "Spring"): 3, ("Shaft", "Autumn"): 4}


@pytest.mark.parametrize("heading", ["Capacity (h/day)", "Hours per day"])
def test_hours_a_day_are_fitted_to_the_periods_with_a_warning(tmp_path, heading):
    (tmp_path / "capacity.csv").write_text(
        f"Work center;{heading}\n" + "".join(f"{m};8\n" for m in ROUTED.machine_names)
    )
    shop = load(tmp_path / "capacity.csv", into=read("period-columns"))
    assert shop.machine("Saw").hours == 5 * 8
    assert "five days a week" in shop.notes.warnings[0]


def test_merged_cells_and_several_sheets_of_one_workbook(tmp_path):
    routings = [["Teil", "AG", "Maschine"], ["A", "10", "Saw"], ["", "20", "Mill"], ["B", "10", "Mill"]]
    orders = [["Artikel", "KW", "Menge"], ["A", "1", "5"], ["B", "2", "7"]]
    sheets = {"Notizen": [["Bitte nicht ändern"]], "Aufträge": orders, "Arbeitspläne": routings}
    write_workbook(tmp_path / "erp.xlsx", sheets, merged={"Arbeitspläne": "A2:A3"})
    shop = read("erp", tmp_path, ".xlsx")
    assert [step[:2] for step in steps(shop)] == [("A", "Saw"), ("A", "Mill"), ("B", "Mill")]
    assert demand(shop) == {("A", "1"): 5, ("B", "2"): 7}
    assert "Notizen" in shop.notes.warnings[0]


def test_a_corrected_mapping_reads_next_months_file(tmp_path):
    (tmp_path / "january.csv").write_text("Thing,Bucket,Wanted,Sent\nShaft,Jan,5,1\n")
    (tmp_path / "february.csv").write_text("Thing,Bucket,Wanted,Sent\nPlate,Feb,7,2\n")
    assert preview(tmp_path / "january.csv", into=ROUTED).faults
    options = {"table": "demand", "part_column": "Thing", "quantity_column": "Wanted"}
    january = load(tmp_path / "january.csv", into=ROUTED, options=options)
    saved = SheetMapping.from_dict(january.notes.sheets[0].mapping.to_dict(), file="saved")
    february = load(tmp_path / "february.csv", into=january, mappings=[saved])
    assert (demand(january), demand(february)) == ({("Shaft", "Jan"): 5}, {("Plate", "Feb"): 7})
    assert february.routings == ROUTED.routings
