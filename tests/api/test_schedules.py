"""A schedule in reports, files, projects and commands. Its times are worked out here, and no search makes them."""

import csv
import json
import os
import re
from dataclasses import replace

import openpyxl
import pytest

import vcms_api
from shops import ROOT, optimal_result, plan_of, result_with, shop_of, solved, vcms
from vcms_api import InputError, Project, Report
from vcms_api.files.saving import check_result_path

DATED, DATED_SCHEDULE = ROOT / "tests/data/dated-60", ROOT / "tests/data/dated-60-schedule.json"
QUICK = ("--solver", "search", "--threads", 1, "--set", "iterations=20")

# Hour 0 is Friday 5 March 2027 at midnight, so Monday begins at hour 72. The shop is open from 6 to 14.
SHOP = shop_of(
    settings={"start": "2027-03-05", "handover_hours": 1},
    routings="part operation machine time setup scrap; Shaft 10 Saw 0.1 0.5 .; Shaft 20 Lathe 0.4 1 0.2",
    parts=[{"part": "Shaft", "description": "<b>long"}],
    machines="machine count; Saw 1; Lathe 2",
    workers="worker; Ann; Bob",
    skills="worker machine level; Ann Saw .; Bob Lathe .; Ann Lathe trainable",
    cells="cell kind name; A machine Saw; A machine Lathe; A worker Ann; B machine Lathe; B worker Bob",
    shifts=[{"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in ("Mon", "Tue", "Fri")],
    orders="order part quantity due customer; =1 Shaft 12 2027-03-05 Acme; 2 Shaft 4 2027-03-10 .",
)
# The first order saws 12 / 0.8 = 15 pieces in 0.5 + 1.5 hours. After the handover it turns them in 1 + 6 hours,
# of which 5 are on Friday. The second has 5 pieces, and a quarter of the saw's setup.
STEPS = """order operation machine unit start end
=1 10 Saw 1 6 8; =1 20 Lathe 2 9 80; 2 10 Saw 1 8 8.625; 2 20 Lathe 1 102 105"""
DUTIES = "order operation worker start end; =1 10 Ann 6 8; =1 20 Bob 9 80; 2 10 Ann 8 8.625; 2 20 Bob 102 105"
PLAN = plan_of(schedule=STEPS, duties=DUTIES)
FIRST = SHOP.period_names[0]


@pytest.fixture
def report():
    return Report(SHOP, result_with(SHOP, PLAN, "schedule"))


def lists_of(report, kind, days):
    return {own.table.title: own.table for own in report.dispatch_lists(kind, days=days)}


def test_work_begins_with_the_shops_own_first_step_and_not_with_a_vendors():
    shop = shop_of(
        settings={"start": "2027-03-05", "handover_hours": 0},
        routings="part operation machine time; Pin 10 Plater 1; Pin 20 Saw 1",
        machines="machine kind; Plater outside; Saw cell",
        shifts=[{"calendar": "default", "day": "Fri", "start": "06:00", "end": "14:00"}],
        orders="order part quantity; A Pin 1",
    )
    plan = plan_of(schedule="order operation machine unit start end; A 10 Plater 1 0 1; A 20 Saw 1 6 7")
    told = "Work begins on Fri 5 Mar 2027, 06:00, and all is done on Fri 5 Mar 2027, 07:00."
    assert told in Report(shop, result_with(shop, plan, "schedule")).headline


def test_the_order_list_of_a_plan_points_to_the_projects_schedule(tmp_path):
    project = Project.create(tmp_path / "shop.vcms", SHOP)
    project.add_run(solved(SHOP, 20), SHOP)
    project.add_run(result_with(SHOP, PLAN, "schedule"), SHOP)
    pointer = "For the dates of the latest schedule: vcms orders shop.vcms run:2"
    assert pointer in vcms("orders", "shop.vcms", cwd=tmp_path).stdout


def test_the_import_of_orders_suggests_a_solve_that_aims_at_lead_time(tmp_path):
    done = vcms("import", ROOT / "docs/exports", "--out", "shop.vcms", cwd=tmp_path)
    assert "Next: vcms solve shop.vcms --objective lead_time --simulate" in done.stdout


def test_the_headline_has_dates_and_counts(report):
    assert report.headline[1:] == (
        "2 orders: 1 on time, 1 late.",
        "The latest is =1, by 2.3 days.",  # from hour 24 to hour 80
        "Work begins on Fri 5 Mar 2027, 06:00, and all is done on Tue 9 Mar 2027, 09:00.",
        "It runs in today's cells.",
    )


def test_the_order_list_has_the_latest_order_first(report):
    late, on_time = report.table("orders").to_dict()
    assert [late[name] for name in ("Customer", "Start", "Due", "Done", "Status", "Days late")] == [
        "Acme", "2027-03-05 06:00", "2027-03-05", "2027-03-08 08:00", "late", 2.3,
    ]  # fmt: skip
    assert (on_time["Status"], on_time["Days late"], on_time["Cell"]) == ("on time", None, "A")


def test_loads_count_only_open_hours(report):
    loads = {row["Name"]: row for row in report.table("usage").to_dict()}
    assert (loads["Lathe"]["Hours"], loads["Lathe"]["Setup hours"]) == (7 + 3, 2)
    assert loads["Lathe"]["Utilisation"] == pytest.approx(10 / (2 * (8 + 8 + 3)))
    assert loads["Bob"]["Utilisation"] == pytest.approx(10 / (8 + 8 + 3))


def test_a_list_says_what_to_do_and_where_it_goes(report):
    saw, lathe = (lists_of(report, "machine", 1)[name] for name in ("Saw", "Lathe #2"))
    assert saw.to_dict()[0] == {
        "Start": "Fri 5 Mar 06:00", "End": "08:00", "Order": "=1", "Step": "10", "Part": "Shaft <b>long", "Pieces": 15,
        "Setup (min)": 30, "Who": "Ann", "Next": "Lathe #2 in B", "Due": "Fri 5 Mar (late)",
    }  # fmt: skip
    assert [lathe.to_dict()[0][name] for name in ("End", "From", "Next")] == ["Mon 8 Mar 08:00", "Saw in A", "done"]
    assert [row["Machine"] for row in lists_of(report, "worker", 3)["Bob"].to_dict()] == ["Lathe #2", "Lathe #1 in A"]


def test_the_days_of_a_list_are_working_days(report):
    two, three = (lists_of(report, "cell", days)["Cell A"] for days in (2, 3))
    assert (two.help, len(two.rows)) == ("Fri 5 Mar to Mon 8 Mar 2027", 2)
    assert (three.help, len(three.rows)) == ("Fri 5 Mar to Tue 9 Mar 2027", 3)
    for wrong in ({"days": 0}, {"kind": "person"}):
        with pytest.raises(InputError):
            report.dispatch_lists(**wrong)


def test_other_plans_have_nothing_of_a_schedule(small, tmp_path):
    other = Report(small, optimal_result(small))
    assert (other.timetable, other.dispatch_lists()) == (None, ())
    assert not {"schedule", "duties"} & other.plan.to_dict().keys()
    vcms_api.save_report(other, tmp_path / "plan.xlsx")
    assert not {"schedule", "duties"} & set(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames)


def test_a_schedule_and_a_plan_replace_each_others_files(report, small, tmp_path):
    def files():
        return {file.relative_to(tmp_path).as_posix() for file in tmp_path.rglob("*.csv")}

    other = Report(small, optimal_result(small))
    vcms_api.save_report(other, tmp_path)
    of_a_plan = files()
    vcms_api.save_report(report, tmp_path)
    assert {"work.csv", "report/shortages.csv"} <= of_a_plan - files()
    with (tmp_path / "report/dispatch-workers.csv").open(encoding="utf-8-sig") as file:
        assert [(row["List"], row["Start"]) for row in csv.DictReader(file)][-1] == ("Bob", "2027-03-09 06:00")
    vcms_api.save_report(other, tmp_path)
    assert files() == of_a_plan


@pytest.mark.parametrize("name", ["plan", "plan.xlsx", "plan.json"])
def test_a_saved_schedule_is_read_back(report, tmp_path, name):
    vcms_api.save_report(report, tmp_path / name)
    (plan,) = vcms_api.load_plans(tmp_path / name).plans
    score = vcms_api.check(SHOP, plan)
    assert (score.violations, score.objectives["lateness"]) == ((), 80 - 24)


def test_each_list_begins_a_page_and_text_stays_text(report, tmp_path):
    for name in ("a.xlsx", "a.html"):
        vcms_api.save_report(report, tmp_path / name)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Lists by machine"]
    tops = [1, *(page_break.id + 1 for page_break in sheet.row_breaks.brk)]
    assert [sheet.cell(top, 1).value for top in tops] == ["Lathe #1", "Lathe #2", "Saw"]
    assert {cell.data_type for row in sheet.iter_rows() for cell in row if cell.value == "=1"} == {"s"}
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count('class="dispatch"') == 2 + 3 + 2
    assert page.count("<rect") == 4
    assert "<b>" not in page and "Shortages" not in page


def swapped(*, training=""):
    """Gives a plan in which the lathe of cell A joins the later cell C, so that the lathes swap numbers."""
    cells = (
        "period cell kind name; @ C machine Saw; @ C machine Lathe; @ C worker Ann; @ B machine Lathe; @ B worker Bob"
    )
    return plan_of(cells=cells.replace("@", FIRST), training=f"period worker machine; {training}")


def test_a_closure_follows_its_unit_into_a_plans_cells():
    shop = SHOP.replace(closures=[{"kind": "machine", "name": "Lathe", "unit": 1, "start": "2027-03-09"}])
    assert vcms_api.in_cells_of(shop, swapped()).closures[0].unit == 2
    assert vcms_api.in_cells_of(shop, PLAN) is shop


def test_the_scorer_honours_a_schedules_own_cells_and_training():
    def rules(plan):
        return {violation.rule for violation in vcms_api.check(SHOP, plan).violations}

    by_ann = plan_of(schedule=STEPS, duties=DUTIES.replace("2 20 Bob", "2 20 Ann"))
    assert rules(by_ann) == {"labour"}
    assert rules(replace(by_ann, training=[(FIRST, "Ann", "Lathe")])) == set()
    at_once = plan_of(schedule=STEPS.replace("2 9 80", "2 8 79"), duties=DUTIES.replace("9 80", "8 79"))
    assert rules(at_once) == {"transfer"}
    assert rules(replace(at_once, cells=swapped().cells)) == set()  # there the second lathe is in the saw's cell
    on_a_second_saw = plan_of(schedule=STEPS.replace("2 10 Saw 1", "2 10 Saw 2"), duties=DUTIES)
    assert "steps" in rules(replace(on_a_second_saw, cells=[(FIRST, "A", "machine", "Saw", 2)]))


def test_check_knows_a_schedule_of_another_program(tmp_path):
    done = vcms("check", DATED, DATED_SCHEDULE, "--json")
    assert json.loads(done.stdout)["plans"][0]["objectives"]["lateness"] == pytest.approx(1737.263, abs=5e-4)
    broken = json.loads(DATED_SCHEDULE.read_text())
    del broken["duties"][0]
    (tmp_path / "broken.json").write_text(json.dumps(broken))
    done = vcms("check", DATED, tmp_path / "broken.json")
    assert done.returncode == 1 and " - labour: " in done.stdout


def test_the_command_schedules_in_a_plans_cells_and_is_checked_with_the_shop_as_it_is(tmp_path):
    vcms_api.save(SHOP, tmp_path / "shop.json")
    (tmp_path / "cells.json").write_text(json.dumps(swapped(training=f"{FIRST} Ann Lathe").to_dict()))
    done = vcms("schedule", "shop.json", "cells.json", *QUICK, "--out", "new.json", cwd=tmp_path)
    assert f"period {FIRST}" in done.stdout and "not today's" in done.stdout and "Training that" in done.stdout
    (plan,) = vcms_api.load_plans(tmp_path / "new.json").plans
    assert {row.cell for row in plan.schedule if row.machine == "Saw"} == {"C"}
    assert vcms("check", "shop.json", "new.json", cwd=tmp_path).returncode == 0
    assert "Ann: Fri 5 Mar 2027" in vcms("report", "shop.json", "new.json", "--days", 1, cwd=tmp_path).stdout


def test_cells_that_do_not_fit_are_refused_before_the_search(tmp_path):
    vcms_api.save(SHOP, tmp_path / "shop.json")
    for rows, says in (([[FIRST, "A", "machine", "Drill"]], "do not fit"), ([], "holds no cells")):
        (tmp_path / "cells.json").write_text(json.dumps(vcms_api.Plan(cells=rows).to_dict()))
        done = vcms("schedule", "shop.json", "cells.json", cwd=tmp_path)
        assert done.returncode == 2 and says in done.stderr


def test_a_schedule_in_a_project_does_not_pass_for_its_latest_plan(small, tmp_path):
    path = tmp_path / "shop.vcms"
    project = Project.create(path, small)
    project.add_run(optimal_result(small), small)
    done = vcms("schedule", path, *QUICK)
    assert "run:1" in done.stderr and "as run:2" in done.stdout
    assert [run.is_schedule for run in project.runs()] == [False, True]
    assert project.base_run() == 1
    assert vcms_api.load_plans(path).model == "shop"
    assert vcms("advise", path).returncode == 0
    assert vcms("advise", path, "run:2").returncode == 2
    shown = vcms("report", path)
    assert "all is done on" in shown.stdout and "changed" not in shown.stderr


def test_a_shop_without_work_is_refused():
    idle = shop_of(routings="part operation machine; Shaft 10 Saw", demand="part period quantity; Shaft 1 0")
    with pytest.raises(InputError, match="nothing to schedule"):
        vcms_api.check(idle, vcms_api.Plan(), model="schedule")


def test_a_pdf_has_a_page_for_each_list_and_spares_the_users_own(report, tmp_path):
    pytest.importorskip("PySide6")
    vcms_api.save(SHOP, tmp_path / "shop.json")
    vcms_api.save_report(report, tmp_path / "plan.json")
    done = vcms("report", "shop.json", "plan.json", "--out", "wall.pdf", cwd=tmp_path, env=os.environ)
    assert done.returncode == 0, done.stderr
    pages = re.findall(rb"/Type /Page\b", (tmp_path / "wall.pdf").read_bytes())
    assert len(pages) == 2 + 3 + 2 + 1  # the cells, the units, the people and the orders
    check_result_path(tmp_path / "wall.pdf")
    (tmp_path / "drawing.pdf").write_bytes(b"%PDF-1.4 /Creator (CAD)")
    with pytest.raises(InputError, match="was not written by VCMS"):
        check_result_path(tmp_path / "drawing.pdf")
