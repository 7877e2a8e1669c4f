"""The four questions, the next step, the search box, the planner's words, and scenarios by name."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel

import vcms_api
from planner import by_work
from shops import ROOT, optimal_result, sawn_and_turned, shop_of, solved
from vcms_desktop.pages.catalogue import PAGE_NAMES
from vcms_desktop.state.document import tables_of
from vcms_desktop.state.judging import Judging
from vcms_desktop.state.remedies import remedies
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.wording import in_planners_words

COLUMN_NAME = re.compile(r"\b[a-z]+_[a-z_]+\b")


@pytest.fixture
def no_verdict(monkeypatch):
    """Spares a test that is not about the verdict the seconds of a simulation."""
    monkeypatch.setattr(Judging, "start", lambda _: None)


def listed(planner):
    return [name for name, entry in planner.workspace.nav.entries.items() if not entry.isHidden()]


def texts(widget):
    kinds = (*widget.findChildren(QLabel), *widget.findChildren(QAbstractButton))
    return [own.text() for own in kinds if own.isVisible() and own.text()]


def take_step(planner, label):
    """Presses the next step's button, which must be the expected one."""
    assert label in texts(planner.workspace.sidebar)
    planner.press(label, planner.workspace.sidebar)
    planner.wait()


def search(planner, text):
    planner.keys("Ctrl+K")
    box = planner.workspace.search
    QTest.keyClicks(box, text)
    offered = [entry.name for entry in box.matches]
    QTest.keyClick(box.popup, Qt.Key.Key_Return)
    planner.wait()
    return offered


def print_lists(planner, path):
    take_step(planner, "Print the lists…")
    (dialog,) = (own for own in planner.window.findChildren(QPrintDialog) if own.isVisible())
    dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    dialog.printer().setOutputFileName(str(path))
    dialog.done(QPrintDialog.DialogCode.Accepted)
    planner.wait()
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_the_whole_job_from_exports_to_lists_and_on_to_next_month(planner, tmp_path):
    """Shafts are sawn and turned, and plates milled and drilled. Today's cells part both pairs."""
    exports = {
        "routings.csv": "Part,Operation,Machine,Run time\n"
        "Shaft,10,Saw,30\nShaft,20,Lathe,45\nPlate,10,Mill,30\nPlate,20,Drill,15\n",
        "cells.csv": "cell,kind,name\nX,machine,Saw\nX,machine,Mill\nY,machine,Lathe\nY,machine,Drill\n",
        "settings.csv": "key,value\ncells,2\nmin_cell_size,1\nmax_cell_size,3\nhandover_hours,24\n",
    }
    for month in (3, 4):
        exports[f"orders-{month}.csv"] = "Order,Part,Quantity,Release,Due\n" + "".join(
            f"W{month}{day},{'Shaft' if day % 2 else 'Plate'},2,2027-0{month}-{day:02},2027-0{month}-{day + 1:02}\n"
            for day in range(1, 9)
        )
    for name, text in exports.items():
        (tmp_path / name).write_text(text)

    planner.drop(*(tmp_path / name for name in exports if name != "orders-4.csv"))
    planner.answer("minutes")
    assert ("Parts", 2) in planner.dialog.checking.totals.model.rows
    planner.press("Import", planner.dialog)
    planner.wait()
    assert [row.time for row in planner.stored().routings] == [0.5, 0.75, 0.5, 0.25]

    planner.session.solving.options_by_model |= {"shop": by_work(500), "schedule": by_work(50, solver="search")}
    take_step(planner, "Find the cells")
    assert {frozenset(cell.machines) for cell in planner.scene.cells} == {
        frozenset({"Saw", "Lathe"}),
        frozenset({"Mill", "Drill"}),
    }
    take_step(planner, "See whether they pay")
    assert planner.workspace.page == "Overview"
    assert any("faster" in text for text in texts(planner.workspace.view))
    assert planner.workspace.sidebar.go.text() == "Schedule the orders"

    planner.go_to("Cells")
    (plates,) = planner.scene.cells_of("machine", "Mill")
    planner.drag(planner.point_of("machine", "Saw"), planner.point_of("cell", plates))
    assert planner.scene.cells_of("machine", "Saw") == [plates]
    assert [own.section.figures["verdict"] for own in planner.session.project.analyses(run=2)] == ["faster"]
    take_step(planner, "See whether they pay")
    take_step(planner, "Adopt these cells…")
    planner.press("Adopt", planner.dialog)
    planner.wait()
    assert {row.name for row in planner.stored().cells if row.cell == plates} == {"Saw", "Mill", "Drill"}

    take_step(planner, "Schedule the orders")
    tasks = planner.session.scheduling.shown.timetable.tasks
    assert sorted(task.order for task in tasks) == sorted(2 * [f"W3{day}" for day in range(1, 9)])
    assert print_lists(planner, tmp_path / "march.pdf") == 2  # one for each cell

    planner.drop(tmp_path / "orders-4.csv")
    planner.press("Next")
    planner.press("Import", planner.dialog)
    planner.wait()
    assert len(planner.stored().routings) == 4
    take_step(planner, "Find the cells again")
    assert {own.order.order for own in planner.scene.report.orders} == {f"W4{day}" for day in range(1, 9)}
    take_step(planner, "See whether they pay")
    take_step(planner, "Schedule the orders")
    assert {task.order[:2] for task in planner.session.scheduling.shown.timetable.tasks} == {"W4"}
    assert print_lists(planner, tmp_path / "april.pdf") == 2


def test_pages_are_listed_once_they_have_something_to_show(planner, small):
    planner.open(small)
    assert listed(planner) == ["Data", "Cells", "Overview", "Scenarios", "Analyses", "Schedule"]
    planner.open(small, optimal_result(small))
    assert set(PAGE_NAMES) - set(listed(planner)) == {"Trade-off", "Orders"}
    matrix = vcms_api.load("example:grouping")
    planner.open(matrix, solved(matrix, 50))
    assert "Matrix" in listed(planner)
    assert not {"Loads", "People", "Supply", "Changes"} & set(listed(planner))


def test_the_sidebar_keeps_its_shape_while_a_new_project_imports(planner):
    planner.drop(vcms_api.plugins().examples["gearworks"].path / "routings.csv")
    nav = planner.workspace.nav
    assert planner.dialog.isVisible()
    assert all(nav.visualItemRect(nav.entries[name]).height() > nav.iconSize().height() for name in listed(planner))
    assert not nav.verticalScrollBar().isVisible()


def test_the_next_step_leads_to_an_error_and_away_from_slower_cells(planner):
    planner.open(*sawn_and_turned(today="X", proposed="Y"))
    take_step(planner, "Try other cells…")
    planner.press("Cancel", planner.dialog)
    planner.session.solving.options_by_model["schedule"] = by_work(20, solver="search")
    take_step(planner, "Schedule as today")
    assert not planner.session.scheduling.kept.runs_in(planner.scene.report)
    assert planner.workspace.sidebar.go.text() == "Print the lists…"
    planner.session.document.set_setting("Spoil", "cells", "many")
    planner.wait()
    take_step(planner, "Go to the first")
    assert (planner.workspace.page, planner.workspace.data.table) == ("Data", "settings")


def test_the_search_box_finds_each_kind_and_a_part_shows_its_routing_orders_and_cell(planner, no_verdict):
    shop, result = sawn_and_turned(today="X", proposed="Y")
    planner.open(shop, result)
    inspector = planner.workspace.inspector
    assert not inspector.isVisible()
    assert search(planner, "o12") == ["O12"]
    assert planner.session.results.choice == ("part", "A")
    said = texts(inspector)
    assert said[said.index("This order") + 1 :][:2] == ["O12:  1 piece", "due 12 Jan 2027, on time"]
    assert said[said.index("Routing") + 1 :][:4] == ["10:  Saw", "in cell Saw + Drill", "20:  Lathe", "in cell Lathe"]
    assert [line[:3] for line in said[said.index("Other orders") + 1 :: 2][:4]] == ["O10", "O14", "O16", "O18"]
    assert planner.window.width() == 1366
    planner.press("Close", inspector)
    assert not inspector.isVisible()
    planner.go_to("Orders")
    search(planner, "O14")
    assert [row[0] for row in planner.workspace.view.table.model.rows] == ["O14"]
    assert search(planner, "no such thing") == []

    planner.open(
        shop_of(
            routings="part operation machine; A 1 M7",
            machines=[{"machine": "M7", "description": "Band saw"}],
            skills="worker machine; Sawyer M7",
        )
    )
    assert search(planner, "saw") == ["Sawyer", "M7"]
    assert {"Person", "Skills", "M7  ·  Band saw"} <= set(texts(planner.workspace.inspector))
    assert search(planner, "saw band") == ["M7"]
    assert {"Machine", "Who runs it", "Sawyer"} <= set(texts(planner.workspace.inspector))


def test_the_options_ask_in_the_planners_words_and_set_what_they_say(planner, no_verdict):
    planner.open(sawn_and_turned(today="Y", proposed="Y")[0])
    planner.session.solving.options_by_model["shop"] = by_work(500)
    planner.press("Options…")
    dialog = planner.dialog
    assert dialog.aim.currentText() == "Short lead times"
    assert not any(own.isVisible() for own in (dialog.seed, dialog.boxes["Method"], dialog.editors["Method"]))
    planner.pick(dialog.leeway, "least")
    planner.fill(dialog.sizes["cells"], "1.5")
    planner.fill(dialog.sizes["min_cell_size"], "3")
    planner.fill(dialog.sizes["max_cell_size"], "2")
    planner.press("Solve", dialog)
    assert dialog.error.text().startswith("Cells: ")
    assert "at least 3 machines and at most 2" in dialog.error.text()
    planner.fill(dialog.sizes["cells"], "2")
    planner.fill(dialog.sizes["min_cell_size"], "1")
    planner.press("Solve", dialog)
    planner.wait()
    assert planner.stored().setting("max_cell_size") == 2
    assert planner.scene.cells_of("machine", "Saw") == ["Y"]

    planner.press("Options…")
    assert planner.dialog.leeway.currentText() == "As little as possible"
    planner.pick(planner.dialog.leeway, "any")
    planner.press("Solve", planner.dialog)
    planner.wait()
    assert planner.scene.cells_of("machine", "Saw") == planner.scene.cells_of("machine", "Lathe")


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("min_cell_size = 7 machine units.", "“Smallest cell” is 7 machine units."),
        ("cells = 9, as today.", "The number of cells is 9, as today."),
        ("Divide them, or set split_orders = yes.", "Divide them, or set “Split orders” to yes."),
        ("With split_orders = no, all stay whole.", "With “Split orders” set to no, all stay whole."),
        ('Column "setup_cost" of labour_time.csv names big_saw.', None),
        ("shortage_cost", None),
    ],
)
def test_names_become_titles_and_the_planners_own_stay(written, read):
    assert in_planners_words(written) == (read or written)


def test_no_page_shows_a_column_name_and_no_example_an_unnamed_paper(planner):
    assert not [text for text in texts(planner.window) if "the paper" in text.casefold()]
    shop = vcms_api.load(ROOT / "tests/data/dated-60").replace(orders=[], settings={})
    result = solved(shop, 20)
    assert any(map(COLUMN_NAME.search, result.assumed))
    planner.open(shop, result)
    for page in listed(planner):
        planner.go_to(page)
        planner.wait()
        assert [text for text in texts(planner.window) if COLUMN_NAME.search(text)] == []


def test_the_buttons_of_real_warnings_make_their_changes(planner, no_verdict):
    shop, _ = sawn_and_turned(today="X", proposed="X")
    settings = {"start": "2027-01-01", "cells": 3, "min_cell_size": 1, "max_cell_size": 2}
    planner.open(
        shop.replace(machines=[{"machine": "Saw", "count": 3}, {"machine": "Lathe"}], cells=[], settings=settings)
    )
    planner.solve(200)
    planner.go_to("Overview")
    planner.press("Set “Largest cell” to 3")
    planner.wait()
    assert planner.stored().setting("max_cell_size") == 3
    planner.keys("Ctrl+Z")
    assert planner.stored().setting("max_cell_size") == 2
    planner.press("Set “Handover hours”…")
    planner.fill(planner.dialog.value, "-4")
    planner.press("Set", planner.dialog)
    assert planner.dialog.error.text().startswith("Handover hours: ")
    planner.fill(planner.dialog.value, "4")
    planner.press("Set", planner.dialog)
    assert planner.stored().setting("handover_hours") == 4


def test_a_misspelt_name_is_mended_by_a_button(planner):
    planner.open(shop_of(routings="part operation machine; A 1 Grinder; B 1 Grinder; C 1 Grindre"))
    planner.press('Change it to "Grinder"')
    planner.wait()
    assert planner.stored().machine_names == ("Grinder",)
    assert not planner.workspace.data.advice.isVisible()


def test_only_the_machines_that_a_warning_lists_are_shared():
    shop = shop_of(
        routings="part operation machine; A 1 M1; A 2 M10; A 3 Saw; A 4 cells",
        machines=[
            {"machine": "M10", "description": "Oven, Saw, big"},
            *({"machine": n} for n in ("M1", "Saw", "cells")),
        ],
    )
    warning = "Most parts visit M10 (Oven, Saw, big), which blurs the cells. Consider kind = shared in machines."
    (remedy,) = remedies(warning, tables_of(shop))
    assert (remedy.label, remedy.kinds) == ("Share M10", {"M10": "shared"})


def test_a_solve_that_ran_out_of_time_is_given_more(planner, small):
    planner.open(small, replace(optimal_result(small), warnings=("It ran out of time. Raise the time limit.",)))
    planner.session.solving.options_by_model["shop"] = SolveOptions("search", time_limit=900, options={"iterations": 9})
    planner.press("Try again for twice as long")
    planner.wait()
    assert planner.session.runs[-1].time_limit == 1800


def test_scenarios_are_compared_by_name_in_the_managers_figures(planner):
    """An order takes 2 hours if the saw is in the lathe's cell, and else 26, which is too late. Times vary a little."""
    planner.open(*sawn_and_turned(today="X", proposed="X"))
    project = planner.session.project
    shop, result = sawn_and_turned(today="X", proposed="Y")
    project.add_scenario("Saw apart", shop)
    project.add_run(result, shop, scenario="Saw apart")
    planner.session.reload()
    planner.go_to("Scenarios")
    planner.wait()
    comparison = planner.workspace.scenarios.comparison
    table = comparison.key_figures.model
    assert table.grid.columns == ("Figure", "Base", "Saw apart", "Difference", "Verdict")
    lead_time, on_time, *_ = table.rows
    assert [float(text.split()[0]) for text in lead_time[1:4]] == pytest.approx([2, 26, 24], abs=0.3)
    assert (lead_time[0], lead_time[4]) == ("Mean lead time", "✗ worse")
    assert (*on_time[:3], on_time[3][:4], on_time[4]) == ("Orders on time", "100%", "0%", "−100", "✗ worse")
    planner.pick(comparison.boxes[0], "Saw apart")
    planner.pick(comparison.boxes[1], "Base")
    planner.wait()
    assert (table.rows[1][3][:4], table.rows[1][4]) == ("+100", "✓ better")
