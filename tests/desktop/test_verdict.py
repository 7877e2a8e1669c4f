"""For a shop with orders, cells come with their verdict."""

import re
import time
from dataclasses import replace

import openpyxl
import pytest

import vcms_api
from shops import optimal_result, sawn_and_turned, solved
from vcms_api.data.frozen import FrozenDict
from vcms_api.plugin import registry
from vcms_desktop.paper.pdf import save_cell_sheets
from vcms_desktop.paper.sheets import cell_sheet
from vcms_desktop.state.solving import SolveOptions

ADOPT = "Adopt these cells as today's…"


def overview(planner):
    planner.go_to("Overview")
    return planner.workspace.view.simulated


def figures(planner, name):
    view = overview(planner)
    planner.wait()
    tile = view.tiles[name]
    return tile.figure.text(), tile.note.text()


def lead_times_in_hours(planner):
    """The simulated times vary, so these are near the planned ones."""
    return tuple(float(text.removeprefix("Today: ").removesuffix(" hours")) for text in figures(planner, "lead_time"))


def pages_in(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def kept(planner, run):
    return [own.section.figures["verdict"] for own in planner.session.project.analyses(run=run)]


def todays_saw(planner):
    return next(row.cell for row in planner.stored().cells if row.name == "Saw")


@pytest.fixture
def simulate_with(monkeypatch):
    """Gives a function that has the simulation run other code."""

    def put(run):
        found = vcms_api.plugins()
        analyses = {**found.analyses, "simulation": replace(found.analyses["simulation"], run=run)}
        monkeypatch.setattr(registry._State, "current", replace(found, analyses=FrozenDict(analyses)))

    return put


def test_one_button_gives_cells_and_their_verdict(planner):
    shop, _ = sawn_and_turned(today="Y", proposed="Y")
    planner.open(shop)
    planner.solve(500)
    assert planner.scene.report.result.objectives == ("lead_time",)
    assert planner.workspace.verdict.isVisible()
    assert figures(planner, "lead_time") == ("0.1 days", "Today: 1.1 days")
    assert overview(planner).recommendation.text() == "Form these cells: they pay."
    assert overview(planner).tiles["lead_time"].mark.text() == "✓ better"
    assert figures(planner, "on_time") == ("100%", "Today: 0%")
    assert "cost" not in overview(planner).tiles  # this shop gives no prices
    assert kept(planner, 1) == ["faster"]
    planner.press("See why")
    planner.wait()
    assert (planner.workspace.page, planner.workspace.view.names.current) == ("Analyses", "simulation")
    planner.menu(ADOPT)
    assert todays_saw(planner) == "Y"
    said = planner.dialog.replaced.text()
    assert 'In the scenario "Base", this replaces today\'s 2 cells: Y, X.' in said
    assert said.endswith("1 machine and 0 people change cell.")
    planner.press("Adopt", planner.dialog)
    assert todays_saw(planner) == "X"


def test_the_planners_choice_and_an_exact_solver_keep_the_cost(planner):
    planner.open(sawn_and_turned(today="Y", proposed="Y")[0])
    planner.solve(500, objectives=("cost",))
    assert planner.scene.report.result.objectives == ("cost",)
    planner.session.solving.options_by_model["shop"] = SolveOptions(solver="milp")
    planner.press("Solve")
    planner.wait()
    assert (planner.scene.report.result.solver, planner.scene.report.result.objectives) == ("milp", ("cost",))


def test_slower_cells_are_called_that_before_anything_else(planner, tmp_path):
    planner.open(*sawn_and_turned(today="X", proposed="Y"))
    verdict = overview(planner).banner.text.text()
    assert ("slower" in verdict, overview(planner).banner.property("look")) == (True, "error")
    assert lead_times_in_hours(planner) == pytest.approx((26, 2), abs=0.2)
    planner.keys("Ctrl+E")
    planner.save_as(tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]["A2"].value == verdict

    planner.menu(ADOPT)
    assert planner.dialog.verdict.text() == verdict
    planner.press("Cancel", planner.dialog)
    assert todays_saw(planner) == "X"
    planner.menu(ADOPT)
    planner.press("Adopt all the same", planner.dialog)
    planner.wait()
    assert todays_saw(planner) == "Y"
    assert overview(planner).banner.text.text() == f"Before the data changed: {verdict}"


def test_an_overruled_plan_is_simulated_again_and_a_kept_verdict_is_not(planner, simulate_with):
    planner.open(*sawn_and_turned(today="X", proposed="X"))
    planner.go_to("Cells")
    planner.drag(planner.point_of("machine", "Saw"), planner.point_of("cell", "Y"))
    assert "slower" in planner.workspace.verdict.text.text()
    assert (kept(planner, 1), kept(planner, 2)) == (["no different"], ["slower"])
    simulate_with(None)
    planner.keys("Ctrl+Z")
    planner.wait()
    assert lead_times_in_hours(planner) == pytest.approx((2, 2), abs=0.2)


def test_a_simulation_is_cancelled_and_run_after_all(planner, simulate_with):
    simulation = vcms_api.plugins().analyses["simulation"].run

    def endless(job):
        while not job.should_stop():
            job.progress("Simulating", 0.5)
            time.sleep(0.02)
        half = {"verdict": "faster", "cases": {"today": {}, "proposal": {}}}
        return vcms_api.Section("Half", sentences=("Half a verdict.",), figures=half)

    simulate_with(endless)
    shop, result = sawn_and_turned(today="X", proposed="Y")
    planner.open(shop)
    planner.session.project.add_run(result, shop)
    planner.session.open_run(planner.session.project.runs()[0])
    planner.until(lambda: planner.session.judging.progress.done == 0.5)
    banner = overview(planner).banner
    planner.press("Cancel", banner)
    planner.wait()
    assert banner.text.text() == "It is not known whether these cells pay. The simulation was cancelled."
    assert kept(planner, 1) == []
    planner.menu(ADOPT)
    planner.press("Cancel", planner.dialog)
    simulate_with(simulation)
    planner.press("Simulate", banner)
    planner.wait()
    assert kept(planner, 1) == ["slower"]


def test_a_shop_without_orders_gets_no_verdict(planner, small):
    planner.open(small, optimal_result(small))
    assert (overview(planner).banner.isVisible(), kept(planner, 1)) == (False, [])
    assert figures(planner, "lead_time") == ("not simulated", "Today: not simulated")
    assert "have not been simulated" in overview(planner).without_orders.text.text()


def test_the_overview_saves_a_report_with_a_page_for_the_manager_and_for_each_cell(planner, tmp_path):
    planner.open(*sawn_and_turned(today="X", proposed="Y"))
    planner.press("Save the report…", overview(planner))
    planner.save_as(tmp_path / "report.pdf")
    assert pages_in(tmp_path / "report.pdf") == 4  # the manager's page, the plan in detail, and two cells


def test_a_long_sheet_runs_over_several_pages_and_leaves_nothing_out(planner, tmp_path):
    parts = [f"Part {number:03}" for number in range(120)]
    shop = vcms_api.Shop(
        routings=[{"part": part, "operation": 1, "machine": "Saw", "time": 1} for part in parts],
        demand=[{"part": part, "period": "1", "quantity": 1} for part in parts],
        settings={"cells": 1},
    )
    report = vcms_api.Report(shop, solved(shop, 50))
    save_cell_sheets(report, "1", "", tmp_path / "cells.pdf")
    assert pages_in(tmp_path / "cells.pdf") >= 5  # two tables of 120 rows, of which about 50 fit on a page
    assert all(cell_sheet(report, report.cells[0], "1").html.count(part) == 2 for part in parts)
