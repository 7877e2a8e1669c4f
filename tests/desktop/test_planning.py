import os
import re
from dataclasses import replace
from typing import Literal
from xml.etree import ElementTree

import openpyxl
import pytest
from pydantic import Field
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

import vcms_api
from planner import LEFT, by_work
from shops import (
    OPTIMUM,
    ROOT,
    awkward_shop,
    optimal_plan,
    optimal_result,
    outside_data,
    shop_of,
    solved,
)
from vcms_api.plugin import registry
from vcms_desktop.pages.catalogue import PAGE_NAMES
from vcms_desktop.pages.progress import ProgressStrip
from vcms_desktop.state.solving import SolveOptions, Solving

WARM_UP = Solving.warm_up


@pytest.fixture
def planned(planner, small):
    planner.open(small, optimal_result(small))
    return planner


def cells_of(plan, name):
    return {row.cell for row in plan.cells if (row.kind, row.name) == ("machine", name)}


def test_a_cell_is_renamed_adopted_and_undone(planned, monkeypatch):
    monkeypatch.setattr("PySide6.QtWidgets.QInputDialog.getText", lambda *_, **__: ("Shafts", True))
    planned.go_to("Cells")
    cell, before = planned.scene.report.cells[0], planned.scene.report.titles
    planned.click("cell", cell)
    planned.press("Rename…")
    planned.wait()
    assert "Shafts" in [spot.tip for spot in planned.picture.spots]
    planned.session.overruling.adopt()
    planned.wait()
    assert {row.title for row in planned.stored().cells if row.cell == cell} == {"Shafts"}
    planned.keys("Ctrl+Z", "Ctrl+Z")
    planned.wait()
    assert planned.scene.report.titles == before


@pytest.mark.parametrize("source", ["the real log", "an export"])
def test_import_solve_drag_pin_solve_again_undo_export_close_and_reopen(planner, tmp_path, source):
    if source == "the real log":
        path, parts = outside_data("data/job-shop-log/Production_Data.csv"), 43
    else:
        path, parts = vcms_api.plugins().examples["gearworks"].path / "routings.csv", 36
    planner.drop(path)
    planner.press("Next")
    assert ("Parts", parts) in planner.dialog.checking.totals.model.rows
    planner.press("Import")
    planner.solve()
    planner.go_to("Cells")
    first, (source, target, *_) = planner.scene.report.plan, sorted(planner.scene.cells, key=lambda c: -len(c.machines))
    machine = next(iter(source.machines))
    planner.drag(planner.point_of("machine", machine), planner.point_of("cell", target.name))
    moved = planner.scene.report.plan
    assert cells_of(moved, machine) == {target.name}
    assert (
        f" {vcms_api.shown(vcms_api.check(planner.stored(), moved).objectives['cost'])}"
        in planner.workspace.change.text.text()
    )

    planner.press("Pin here")
    planner.wait()
    assert [row[:4] for row in planner.stored().rules] == [("pin", "machine", machine, target.name)]
    assert planner.workspace.stale.isVisible()
    planner.press("Solve again")
    planner.wait()
    again = planner.scene.report.plan
    assert cells_of(again, machine) == {target.name}
    assert vcms_api.check(planner.stored(), again).feasible
    assert not planner.workspace.stale.isVisible()

    for entry, name in (
        ("The plan to Excel…", "a.xlsx"),
        ("The plan as a web page…", "a.html"),
        ("A sheet for each cell, as PDF…", "a.pdf"),
    ):
        planner.menu(entry)
        planner.save_as(tmp_path / name)
    assert set(vcms_api.load_plans(tmp_path / "a.xlsx").plans[0].cells) == set(again.cells)
    assert f"Cell {target.name}" in openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert f"Cell {target.name}" in (tmp_path / "a.html").read_text("utf-8")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "a.pdf").read_bytes())) >= len(planner.scene.cells)

    planner.keys("Ctrl+Z", "Ctrl+Z")
    planner.wait()
    assert (planner.stored().rules, planner.scene.report.plan) == ((), first)
    assert [run.number for run in planner.session.project.runs()] == [1, 3]
    planner.keys("Ctrl+W")
    planner.press(path.stem)
    planner.wait()
    assert planner.scene.report.plan.cells == again.cells
    assert planner.workspace.stale.isVisible()


def test_one_click_on_an_example_brings_cells_and_stop_keeps_them(planner, monkeypatch):
    monkeypatch.setattr(Solving, "solve_options", by_work(10**12, solver="search"))
    planner.press("Gearworks")
    planner.until(lambda: planner.scene is not None)
    assert {"cell", "machine", "fold of worker", "fold of part"} <= {spot.choice.kind for spot in planner.picture.spots}
    assert planner.workspace.progress.isVisible()
    best = planner.session.solving.curve[-1][1]
    planner.press("Stop")
    planner.wait()
    assert planner.scene.report.result.stopped == "cancelled"
    assert planner.session.project.runs()[0].objectives["cost"] <= best


def test_warming_up_leaves_no_run_and_a_solve_that_is_asked_for_meanwhile_follows_it(planner, small):
    planner.open(small)
    WARM_UP(planner.session.solving)
    planner.solve(500)
    assert [run.plans for run in planner.session.runs] == [1]
    assert planner.scene.report.shop == small


def test_the_warm_up_of_the_start_page_runs_the_simulator_too(planner, monkeypatch):
    outputs = []

    def analyse(*arguments, **options):
        outputs.append(vcms_api.analyse(*arguments, **options))

    monkeypatch.setattr("vcms_desktop.state.warming.solve", lambda *_, **__: None)
    monkeypatch.setattr("vcms_desktop.state.warming.analyse", analyse)
    planner.window.begin([])
    planner.qtbot.waitUntil(lambda: bool(outputs), timeout=120_000)
    assert outputs[0].section.figures["runs"] == 2


@pytest.fixture
def compiling(planner, monkeypatch):
    """Starts the app with a warm-up that compiles until it is cancelled. It gives each warm-up's cancel."""
    cancels = []

    def compile_until_cancelled(shop, *, on_progress, cancel, **_):
        cancels.append(cancel)
        on_progress(vcms_api.Progress(0.0, "Compiling the search", None, paused=True))
        cancel.wait()

    monkeypatch.setattr("vcms_desktop.state.warming.solve", compile_until_cancelled)
    planner.window.begin([])
    planner.qtbot.waitUntil(lambda: bool(cancels))
    return cancels


def test_a_solve_says_that_it_waits_for_the_compiling_that_began_on_the_start_page(planner, small, compiling):
    planner.open(small)
    solving = planner.session.solving
    WARM_UP(solving)
    solving.choose("shop", SolveOptions(solver="search", options={"iterations": 1}))
    solving.start()
    strip = planner.window.findChild(ProgressStrip)
    planner.qtbot.waitUntil(lambda: strip.activity.text() == "Compiling the search")
    (cancel,) = compiling
    assert not cancel.is_set()
    cancel.set()
    planner.wait()
    assert [run.plans for run in planner.session.runs] == [1]


def test_a_solver_without_kernels_does_not_wait_for_the_compiling_and_ends_it(planner, small, compiling):
    planner.open(small)
    solving = planner.session.solving
    solving.choose("shop", SolveOptions(solver="milp"))
    solving.start()
    planner.qtbot.waitUntil(compiling[0].is_set)
    solving.stop()
    planner.wait()


@pytest.mark.parametrize("model", [name for name in vcms_api.plugins().models if name != "schedule"])
def test_each_model_is_edited_solved_and_viewed(planner, model):
    planner.open(shop := vcms_api.load(f"example:{'small' if model == 'shop' else model}"))
    view = planner.open_table("routings" if model == "grouping" else "demand")
    planner.click_item(view, 0, view.model().columnCount() - 1)
    planner.type("M2" if model == "grouping" else "7")
    planner.keys("Return", "Return")
    planner.wait()
    assert planner.stored() != shop
    planner.solve(500, solver="search", objectives=("lost_sales",) if model == "workforce" else ())
    report = planner.scene.report
    assert (report.result.model, report.shop) == (model, planner.stored())
    for page in filter(planner.workspace.is_listed, set(PAGE_NAMES) - {"Data", "Schedule", "Scenarios", "Analyses"}):
        planner.go_to(page)
        planner.keys("Alt+Right")
        planner.wait()
        assert planner.scene.period in report.shop.period_names[1:] or len(report.shop.period_names) == 1
        assert planner.workspace.view.isVisible()
        planner.window.grab()
    planner.go_to("Cells")
    drawn = {(*spot.choice, spot.cell) for spot in planner.picture.spots if spot.choice.kind == "machine"}
    seats = [row for row in report.plan.cells if (row.period, row.kind) == (planner.scene.period, "machine")]
    assert {own for own in drawn if own[2]} == {(row.kind, row.name, row.cell) for row in seats if row.count}


def test_one_selection_is_shared_by_all_views_and_a_part_tells_why(planned):
    part = planned.scene.cells[0].parts[0]
    planned.go_to("Matrix")
    planned.click("part", part)
    planned.go_to("Supply")
    table = planned.workspace.view.views["deliveries"].tables[0]
    assert table.model.rows[table.view.currentIndex().row()][1] == part
    planned.press("Why is it here?")
    planned.wait()
    assert f"{part} is in cell {planned.scene.cells[0].name}" in planned.workspace.inspector.why.text()
    planned.go_to("Loads")
    planned.wait()
    planned.click(*(first := planned.picture.spots[0].choice))
    planned.keys("Down")
    assert first != planned.session.results.choice == planned.picture.spots[1].choice
    assert planned.workspace.inspector.name.text() == planned.picture.spots[1].choice.name


def test_a_move_that_breaks_a_rule_says_which(planned):
    planned.go_to("Cells")
    source, target = planned.scene.cells[:2]
    for machine in source.machines:
        planned.drag(planned.point_of("machine", machine), planned.point_of("cell", target.name))
    assert "It breaks a rule: In W1, cell" in planned.workspace.change.text.text()
    planned.go_to("Overview")
    assert planned.workspace.view.verdict.text() == "This plan breaks a rule."


@pytest.mark.parametrize("page", ["Cells", "Matrix", "Loads", "Changes"])
def test_a_picture_is_saved_whole(planned, tmp_path, page):
    planned.go_to(page)
    planned.wait()
    for name in ("picture.png", "picture.svg"):
        planned.menu("This picture…")
        planned.save_as(tmp_path / name)
    assert QImage(str(tmp_path / "picture.png")).size() == 2 * planned.picture.extent.toSize()
    text = "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
    assert all(spot.choice.name in text for spot in planned.picture.spots)


def test_the_matrix_zooms(planned):
    planned.go_to("Matrix")
    fitted = planned.picture.extent
    planned.press("+")
    assert planned.picture.extent.height() > fitted.height()
    planned.press("Fit")
    assert planned.picture.extent == fitted


def test_a_click_on_the_front_opens_that_plan(planner, tmp_path):
    shop = vcms_api.load("example:cubic")
    planner.open(shop, solved(shop, 5, solver="nsga2", method="epsilon"))
    planner.go_to("Trade-off")
    last = planner.scene.report.result.plans[-1]
    assert planner.scene.report.plan is not last
    planner.window.grab()
    front = planner.picture
    point = front.mapFromScene(front.getViewBox().mapViewToScene(QPointF(*last.objectives.values())))
    QTest.mouseMove(front.viewport(), point)
    QTest.mouseClick(front.viewport(), LEFT, pos=point)
    planner.wait()
    assert planner.scene.report.plan is last
    planner.menu("This picture…")
    planner.save_as(tmp_path / "front.svg")
    assert "Mismatch" in (tmp_path / "front.svg").read_text("utf-8")


def test_a_what_if_gives_its_base_a_better_run(planned):
    session = planned.session
    session.solving.options_by_model["shop"] = by_work(2000)
    shop = session.project.shop()
    poor = vcms_api.solve(shop, solver="search", threads=1, options={"iterations": 0})
    session.project.add_run(poor, shop)
    planned.menu("What if…")
    planned.fill(planned.dialog.demand, "2")
    planned.press("Make it and solve")
    planned.wait()
    better, what_if = session.runs[-2:]
    assert (better.scenario, better.note, what_if.scenario) == ("Base", "improved by Demand +2%", "Demand +2%")
    assert better.objectives["cost"] < poor.plans[0].objectives["cost"]


def test_what_if_compare_and_adopt(planned, small):
    planned.session.solving.options_by_model["shop"] = by_work(2000)
    planned.menu("What if…")
    planned.fill(planned.dialog.demand, "100")
    planned.pick(planned.dialog.boxes["add"], small.machine_names[0])
    planned.press("Make it and solve")
    planned.wait()
    assert planned.session.document.scenario == f"Demand +100%, one more {small.machine_names[0]}"
    assert [row.quantity for row in planned.stored().demand] == [2 * row.quantity for row in small.demand]
    planned.go_to("Scenarios")
    page = planned.workspace.scenarios
    planned.click_item(page.runs.view, 0)
    planned.click_item(page.runs.view, 1, modifiers=Qt.KeyboardModifier.ControlModifier)
    planned.press("Compare two")
    planned.wait()
    (cost,) = (row for row in page.comparison.figures.tables[0].model.rows if row[0] == "Cost")
    assert cost[1:] == pytest.approx([OPTIMUM, planned.scene.report.plan.objectives["cost"]])
    planned.click_item(page.runs.view, 1)
    planned.press("Open")
    planned.wait()
    planned.session.document.edit("Forget today", {"cells": []})
    planned.menu("Adopt these cells as today's…")
    planned.press("Adopt", planned.dialog)
    planned.wait()
    seats = {(r["cell"], r["name"]) for r in optimal_plan()["cells"] if r["period"] == "W1" and r["kind"] != "part"}
    assert {(row.cell, row.name) for row in planned.stored().cells} == seats
    planned.session.document.edit("No demand", {"demand": []})
    planned.wait()
    assert [row[-1] for row in page.runs.model.rows] == ["as now", "⚠ changed since"]


def test_the_list_of_runs_leaves_an_assumed_price_of_shortage_out(planner):
    shop = shop_of(
        routings="part operation machine time; A 10 Saw 1",
        demand="part period quantity; A W1 10",
        machines="machine hours hourly_cost; Saw 6 2",
    )
    planner.open(shop, solved(shop, 200))
    planner.go_to("Scenarios")
    planner.click_item((page := planner.workspace.scenarios).runs.view, 0)
    planner.wait()
    assert page.runs.model.rows[0][4].startswith("cost 12.00, 4 pieces short")
    assert page.open_button.isEnabled()


def test_solve_options_stay_with_their_project_and_its_copy(planned, small, tmp_path):
    planned.press("Options…")
    planned.fill(planned.dialog.time_limit, "1234")
    planned.press("Advanced")
    planned.fill(planned.dialog.editors["Solver"].fields["iterations"], "50")
    planned.press("Solve", planned.dialog)
    planned.wait()
    planned.menu("Save as…")
    planned.save_as(tmp_path / "copy.vcms")
    planned.open(small)
    assert planned.session.solving.solve_options.time_limit == 60
    for name in ("shop.vcms", "copy.vcms"):
        planned.drop(tmp_path / name)
        solve_options = planned.session.solving.solve_options
        assert (solve_options.time_limit, solve_options.options) == (1234, {"iterations": 50})


def crashing_solver():
    class Options(vcms_api.Options):
        status: int = Field(1, ge=1, description="What it <b>exits</b> with.")
        manner: Literal["loud", "quiet"] = "loud"

    def crash(job):
        plan = vcms_api.Plan.from_dict(optimal_plan())
        if job.problem.score(plan).feasible and job.options.manner == "quiet":
            job.report(plan)  # a run's first plan is sent at once
            os._exit(job.options.status)

    return vcms_api.Solver(name="theirs", help="Crashes.", options=Options, run=crash)


def test_a_third_partys_solver_gets_a_form_and_its_crash_leaves_the_app_and_its_plan(planned, monkeypatch):
    monkeypatch.setattr(
        registry._State, "current", replace(vcms_api.plugins(), errors={"broken": "ImportError: no module"})
    )
    vcms_api.register(crashing_solver())
    planned.press("Options…")
    planned.press("Advanced")
    dialog = planned.dialog
    planned.pick(dialog.boxes["Solver"], "theirs")
    planned.pick(dialog.editors["Solver"].fields["manner"], '"quiet"')
    planned.fill(dialog.editors["Solver"].fields["status"], "0")
    planned.press("Solve", dialog)
    assert "Status: Input should be greater than or equal to 1" in dialog.error.text()
    planned.fill(dialog.editors["Solver"].fields["status"], "9")
    planned.press("Solve", dialog)
    planned.wait()
    assert "status 9" in planned.scene.report.result.warnings[0]
    assert planned.scene.report.plan.objectives["cost"] == pytest.approx(OPTIMUM)
    planned.menu("Plugins")
    assert planned.dialog.errors.model.rows == [("broken", "ImportError: no module")]


def test_names_are_never_taken_for_markup(planner):
    shop = awkward_shop()
    planner.open(shop, replace(solved(shop, 500), warnings=("<h1>big",)))
    planner.go_to("Cells")
    planner.session.results.select(next(spot.choice for spot in planner.picture.spots if spot.choice.name == "<b>"))
    labels = [own for own in planner.window.findChildren(QLabel) if "<" in own.text()]
    assert len(labels) >= 2
    assert {own.textFormat() for own in labels} == {Qt.TextFormat.PlainText}


def test_a_file_that_is_no_project_is_told_and_the_open_one_stays(planned, tmp_path):
    (tmp_path / "bad.vcms").write_bytes((ROOT / "LICENSE").read_bytes())
    planned.drop(tmp_path / "bad.vcms")
    assert "is no VCMS project" in planned.window.error_banner.text.text()
    assert planned.scene


def test_the_theme_and_the_page_are_remembered(planned):
    planned.menu("Dark")
    planned.keys("Ctrl+2", "Ctrl+2")
    path = planned.session.project.path
    planned.window.close()
    second = type(planned.window)()
    assert second.palette().window().color().lightness() < 60
    assert second.open_project(path).page == "Matrix"
    second.close()
    second.deleteLater()


def test_a_pin_keeps_all_units_of_the_clicked_chip_and_leaves_other_cells_free(planner):
    shop = shop_of(
        routings="part operation machine; P 1 Brake; P 2 Saw; Q 1 Brake; Q 2 Mill",
        machines="machine count; Brake 3; Saw 1; Mill 1",
        cells="cell kind name count; X machine Brake 2; X machine Saw 1; Y machine Brake 1; Y machine Mill 1",
    )
    planner.open(shop)
    planner.solve()
    planner.go_to("Cells")
    assert planner.scene.cells_of("machine", "Brake") == ["X", "Y"]
    planner.click("machine", "Brake")
    planner.press("Pin here")
    planner.wait()
    assert [tuple(row) for row in planner.stored().rules] == [("pin", "machine", "Brake", "X", None, 2)]
