"""The Schedule page, on a shop whose schedule can be worked out by hand.

Hour 0 is Monday 00:00, and the shop works from 06:00 to 14:00. A1 is due on Monday at 10:00, which it only meets if
it is sawn from 6 to 8 (an hour of setup, and two pieces of half an hour) and milled from 8 to 10. So B1 is sawn from
8 to 11, and milled from 11 to 14. Both take the mill in the saw's cell, to save a handover.
"""

import re
from datetime import datetime

import numpy as np
import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QWheelEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

import vcms_api
from planner import LEFT, NEVER, by_work
from shops import sawn_and_turned, shop_of
from vcms_desktop import printing
from vcms_desktop.pages.schedule.page import TABS
from vcms_desktop.state.schedule.lanes import Lanes
from vcms_desktop.state.schedule.lists import WallList
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.warming import Warming
from vcms_desktop.widgets.gantt import axis
from vcms_desktop.widgets.gantt.strips import BAR_HEIGHT, BAR_TOP, LANE_HEIGHT, Strips
from vcms_desktop.widgets.theme import theme

FIRST = {
    ("A1", "10"): ("Saw", 1, 6, 8),
    ("A1", "20"): ("Mill", 1, 8, 10),
    ("B1", "10"): ("Saw", 1, 8, 11),
    ("B1", "20"): ("Mill", 1, 11, 14),
}


def two_orders():
    return shop_of(
        routings="part operation machine setup time; A 10 Saw 1 0.5; A 20 Mill 0 1; <b>B 10 Saw 0 1; <b>B 20 Mill 0 1",
        machines="machine count; Saw 1; Mill 2",
        workers="worker; Ann; Bob; Cy",
        cells="cell kind name; X machine Saw; X machine Mill; X worker Ann; X worker Bob; Y machine Mill; Y worker Cy",
        shifts=[
            {"calendar": "default", "day": day, "start": "06:00", "end": "14:00"}
            for day in ("Mon", "Tue", "Wed", "Thu", "Fri")
        ],
        orders=[
            {"order": "A1", "part": "A", "quantity": 2, "due": "2027-03-01 10:00"},
            {"order": "B1", "part": "<b>B", "quantity": 3, "due": "2027-03-02"},
        ],
        settings={"start": "2027-03-01"},
    )


class Scheduler:
    """Works the Schedule page."""

    def __init__(self, planner):
        self.planner = planner

    @property
    def page(self):
        return self.planner.workspace.schedule

    @property
    def chart(self):
        return self.page.chart

    @property
    def places(self):
        tasks = self.chart.schedule.timetable.tasks
        return {task[:2]: (task.machine, task.unit, round(task.start, 3), round(task.end, 3)) for task in tasks}

    @property
    def chosen(self):
        return None if self.chart.chosen is None else self.chart.schedule.step(self.chart.chosen)

    @property
    def lanes(self):
        return [lane.title for lane in self.chart.rows]

    def make(self):
        self.planner.session.solving.options_by_model["schedule"] = by_work(200, solver="search")
        self.planner.go_to("Schedule")
        self.planner.wait()
        self.planner.press("Make the schedule")
        self.planner.wait()

    def tab(self, name):
        QTest.mouseClick(self.page.tabs, LEFT, pos=self.page.tabs.tabRect(TABS.index(name)).center())
        self.planner.wait()

    def point(self, lane, hour, down=LANE_HEIGHT // 2):
        frame = self.chart.frame(self.chart.schedule)
        return QPoint(round(frame.sight.x_of(hour)), frame.top_of(self.lanes.index(lane)) + down)

    def colour(self, *where):
        return self.chart.viewport().grab().toImage().pixelColor(self.point(*where))

    def click(self, *where):
        QTest.mouseClick(self.chart.viewport(), LEFT, pos=self.point(*where))

    def drag(self, start, end):
        self.planner.drag(self.point(*start), self.point(*end))

    def plan_again(self, now, frozen_hours=""):
        self.planner.press("Plan again…")
        dialog = self.planner.dialog
        self.planner.fill(dialog.now, now)
        self.planner.fill(dialog.frozen_hours, frozen_hours or "0")
        self.planner.fill(dialog.time_limit, str(NEVER))
        self.planner.press("Plan again", dialog)
        self.planner.wait()


@pytest.fixture(scope="module", autouse=True)
def one_solver_process():
    with vcms_api.keep_warm():
        yield


@pytest.fixture
def scheduler(planner):
    planner.open(two_orders())
    scheduler = Scheduler(planner)
    scheduler.make()
    planner.pick(scheduler.page.chart_panel.span, "Day")
    scheduler.chart.look_at(0, 48)
    return scheduler


def pages_in(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_one_button_schedules_and_the_schedule_is_there_on_reopening_until_the_data_change(planner, scheduler):
    assert scheduler.places == FIRST
    assert scheduler.page.summary.text() == "No order of 2 is late. All is done on Mon 1 Mar 14:00."
    path = planner.session.project.path
    planner.keys("Ctrl+W")
    planner.drop(path)
    assert (planner.workspace.page, scheduler.places) == ("Schedule", FIRST)
    assert planner.scene is None
    assert not scheduler.page.stale.isVisible()
    planner.session.document.set_setting("Edit", "handover_hours", "3")
    planner.wait()
    assert "The data have changed" in scheduler.page.stale.text.text()
    planner.keys("Ctrl+Z")
    planner.wait()
    assert not scheduler.page.stale.isVisible()


def test_it_runs_in_the_cells_that_are_shown_and_leaves_their_plan_on_the_other_pages(planner):
    shop, result = sawn_and_turned(today="Y", proposed="X")
    planner.open(shop, result)
    shown = planner.session.results.shown
    scheduler = Scheduler(planner)
    scheduler.make()
    assert {task.cell for task in scheduler.chart.schedule.timetable.tasks} == {"X"}
    assert planner.session.results.shown is shown
    assert not scheduler.page.stale.isVisible()
    assert planner.stored() == shop
    planner.window.open_project(planner.session.project.path)
    planner.wait()
    assert planner.scene.report.result.model == "shop"
    assert planner.session.project.base_run() == 1


def test_stop_keeps_the_best_schedule_so_far(planner):
    planner.open(vcms_api.load("example:gear-orders"))
    scheduling = planner.session.scheduling
    planner.session.solving.options_by_model["schedule"] = SolveOptions(solver="search", time_limit=NEVER)
    planner.keys("F6")
    planner.until(lambda: scheduling.shown is not None)
    assert planner.workspace.schedule.progress.isVisible()
    planner.press("Stop")
    planner.wait()
    assert scheduling.shown.report.result.stopped == "cancelled"
    assert [run.model for run in planner.session.project.runs()] == ["schedule"]


def test_a_drag_pins_the_operation_lets_the_rest_follow_and_can_be_undone(planner, scheduler):
    scheduler.drag(("Mill #1", 9), ("Mill #2", 12))
    assert scheduler.places == FIRST | {("A1", "20"): ("Mill", 2, 11, 13)}
    assert "Late orders: 0 → 1. Lateness: 0 → 3 h. Operations moved: 1." in scheduler.page.change.text.text()
    assert scheduler.chart.schedule.pins == {("A1", "20")}
    assert scheduler.colour("Mill #2", 12.5, BAR_TOP + BAR_HEIGHT - 3) == QColor(theme().bad)
    assert not scheduler.page.stale.isVisible()

    scheduler.drag(("Saw", 9), ("Mill #2", 31))  # a mill cannot saw, so only the time changes
    assert scheduler.places["B1", "10"] == ("Saw", 1, 30, 33)
    assert scheduler.places["B1", "20"][2:] == (33, 36)
    scheduler.tab("What changed")
    assert [row[0] for row in scheduler.page.effects[0].model.rows] == ["B1"]

    planner.press("Undo")
    planner.keys("Ctrl+Z")
    planner.wait()
    assert (scheduler.places, scheduler.chart.schedule.pins) == (FIRST, set())
    planner.keys("Ctrl+Y")
    planner.wait()
    assert len(planner.session.project.runs()) == 1
    planner.window.open_project(planner.session.project.path)
    planner.wait()
    assert scheduler.places["A1", "20"] == ("Mill", 2, 11, 13)
    assert scheduler.chart.schedule.pins == {("A1", "20")}


def test_the_keys_select_follow_move_and_pin(planner, scheduler):
    scheduler.click("Saw", 7)
    for key, step in (("Right", ("B1", "10")), ("N", ("B1", "20")), ("Left", ("A1", "20")), ("Down", ("B1", "10"))):
        planner.keys(key)
        assert scheduler.chosen == step
    planner.keys("N", "Shift+Down", "Esc")
    assert (scheduler.chart.ghost, scheduler.places) == (None, FIRST)
    planner.keys("Shift+Down", "Return")
    planner.wait()
    assert scheduler.places["B1", "20"] == ("Mill", 2, 11, 14)
    planner.keys("P")
    planner.wait()
    assert scheduler.chart.schedule.pins == set()
    assert scheduler.places["B1", "20"] == ("Mill", 2, 11, 14)
    planner.keys("Return")
    assert scheduler.lanes == ["Saw", "Mill #2"]
    planner.keys("Esc")
    assert (scheduler.chosen, len(scheduler.lanes)) == (None, 3)

    point = scheduler.point("Saw", 9)
    QApplication.sendEvent(scheduler.chart.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    planner.menu("Pin the whole order")
    planner.wait()
    assert scheduler.chart.schedule.pins == {("B1", "10"), ("B1", "20")}


def test_planning_again_answers_a_breakdown_and_leaves_what_has_started(planner, scheduler):
    down = vcms_api.TABLES["closures"].whole_row(("machine", "Mill", 1, "2027-03-01 10:30", "2027-03-05"))
    planner.session.document.edit("Edit", {"closures": [down]})
    planner.wait()
    scheduler.plan_again("soon")
    assert '"soon" is no date' in planner.dialog.error.text()
    planner.press("Cancel", planner.dialog)
    scheduler.plan_again("1 Mar 10:30")
    assert scheduler.places == FIRST | {("B1", "20"): ("Mill", 2, 11, 14)}
    assert scheduler.chart.schedule.timetable.now == 10.5
    assert not scheduler.page.stale.isVisible()
    scheduler.chart.look_at(0, 48)
    scheduler.drag(("Saw", 7), ("Saw", 32))
    assert "has started" in planner.window.statusBar().currentMessage()
    assert scheduler.places["A1", "10"] == FIRST["A1", "10"]


def test_planning_again_takes_in_a_rush_order_and_forgets_the_pin_of_one_that_is_gone(planner, scheduler):
    scheduler.drag(("Mill #1", 12), ("Mill #2", 12))
    first, _ = two_orders().orders
    planner.session.document.edit("Edit", {"orders": [first, first._replace(order="R1", due="2027-03-01 13:00")]})
    planner.wait()
    scheduler.plan_again("1 Mar 07:00", frozen_hours="2")
    assert {order for order, _ in scheduler.places} == {"A1", "R1"}
    assert scheduler.places["A1", "20"] == FIRST["A1", "20"]
    assert scheduler.places["R1", "10"] == ("Saw", 1, 8, 9.25)  # after the same part, a quarter of the setup is left
    assert scheduler.chart.schedule.pins == set()
    assert "R1 is done on 2027-03-01" in scheduler.page.change.text.text()


def test_the_chart_groups_searches_zooms_and_tells_what_a_bar_is(planner, scheduler):
    panel, chart = scheduler.page.chart_panel, scheduler.chart
    assert scheduler.colour("Mill #2", 9) == QColor(theme().card) != scheduler.colour("Mill #2", 20)
    point = scheduler.point("Saw", 9)
    QApplication.sendEvent(chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, point))
    assert "B1, step 10: 3 × &lt;b&gt;B\nMon 1 Mar 08:00 to Mon 1 Mar 11:00 on Saw in Cell X" in QToolTip.text()
    QToolTip.hideText()
    for notches, hours in ((40, 1), (-60, 92 * 24)):
        turn = QPoint(0, 120 * notches)
        wheel = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.ControlModifier, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(chart.viewport(), QWheelEvent(QPointF(point), QPointF(point), QPoint(), turn, *wheel))
        assert chart.sight.hours == hours
        assert chart.sight.first < 9 < chart.sight.last
        chart.grab()
    for grouping, lanes in {
        "person": ["Ann", "Bob", "Cy"],
        "order": ["A1", "B1"],
        "cell": ["Cell X", "Mill #1", "Saw", "Ann", "Bob", "Cell Y", "Mill #2", "Cy"],
        "machine": ["Mill #1", "Mill #2", "Saw"],
    }.items():
        planner.pick(panel.grouping, grouping)
        assert scheduler.lanes == lanes
        chart.grab()
    planner.keys("Ctrl+F")
    planner.type("<b>b saw")
    planner.keys("Return")
    assert (scheduler.lanes, scheduler.chosen) == (["Saw"], ("B1", "10"))


def test_an_order_in_the_list_is_followed_in_the_chart_and_its_waits_are_told(planner, scheduler):
    scheduler.tab("Orders")
    panel = scheduler.page.order_panel
    assert panel.orders.row_at(1)["Done"] == "2027-03-01 14:00"
    planner.click_item(panel.orders.view, 1)
    assert (scheduler.chosen, scheduler.lanes) == (("B1", "10"), ["Saw", "Mill #1"])
    assert (8, "Saw is busy with A1") in panel.waits.model.rows
    assert sum(hours for hours, _ in panel.waits.model.rows) == 14


def test_a_question_is_asked_of_the_schedule_and_its_answer_is_kept_with_it(planner, scheduler):
    scheduler.drag(("Mill #1", 9), ("Mill #2", 12))
    planner.menu(vcms_api.plugins().analyses["lateness"].title)
    planner.wait()
    planner.press("Run")
    planner.wait()
    planner.window.open_project(planner.session.project.path)
    planner.until(lambda: "lateness" in planner.session.analysing.outputs)
    assert "A1" in " ".join(planner.session.analysing.outputs["lateness"].section.sentences)


def test_a_project_whose_model_is_the_schedule_is_scheduled_by_solve(planner):
    planner.open(two_orders().update(settings={"model": "schedule"}))
    planner.session.solving.options_by_model["schedule"] = by_work(200, solver="search")
    planner.keys("F5")
    planner.wait()
    assert (planner.workspace.page, Scheduler(planner).places) == ("Schedule", FIRST)


def test_the_chart_and_the_lists_are_shown_and_exported(planner, scheduler, tmp_path):
    planner.menu("This picture…")
    planner.save_as(tmp_path / "chart.svg")
    assert "Mill #2" in (tmp_path / "chart.svg").read_text("utf-8")
    scheduler.tab("Dispatch lists")
    panel = scheduler.page.list_panel
    assert (panel.names.names, len(panel.table.model.rows)) == (["Cell X"], 4)
    planner.pick(panel.kind, "machine")
    planner.wait()
    planner.click_item(panel.names, 1)
    assert [panel.table.row_at(at)["Start"] for at in range(2)] == ["Mon 1 Mar 06:00", "Mon 1 Mar 08:00"]
    (tmp_path / "csv").mkdir()
    for entry, name in {
        "The dispatch lists as PDF…": "lists.pdf",
        "The order list as PDF…": "orders.pdf",
        "All lists to Excel…": "lists.xlsx",
        "All lists as a web page…": "lists.html",
    }.items():
        planner.menu(entry)
        planner.save_as(tmp_path / name)
    planner.menu("All lists as CSV files…")
    planner.dialog.selectFile(str(tmp_path / "csv"))
    planner.dialog.accept()
    planner.wait()
    assert (pages_in(tmp_path / "lists.pdf"), pages_in(tmp_path / "orders.pdf")) == (2, 1)
    assert "B1" in {value for sheet in load_workbook(tmp_path / "lists.xlsx") for row in sheet.values for value in row}
    assert "B1" in (tmp_path / "lists.html").read_text("utf-8")
    assert any("B1" in file.read_text("utf-8") for file in (tmp_path / "csv").glob("*.csv"))


def test_exports_become_printed_dispatch_lists_in_five_clicks(planner, tmp_path):
    (tmp_path / "routings.csv").write_text(
        "Part,Operation,Machine,Run time (h)\nA,10,Saw,1\nA,20,Mill,2\nB,10,Drill,1\n"
    )
    (tmp_path / "orders.csv").write_text("Order,Part,Quantity,Due\nW1,A,2,2027-03-15\nW2,B,3,2027-03-16\n")
    planner.drop(tmp_path / "routings.csv", tmp_path / "orders.csv")
    planner.press("Next")
    planner.press("Import", planner.dialog)
    planner.wait()
    planner.session.solving.options_by_model["schedule"] = by_work(50, solver="search")
    planner.press("Make the schedule")
    planner.wait()
    planner.press("Print lists…")
    dialog = planner.window.findChild(QPrintDialog)
    dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
    dialog.done(QPrintDialog.DialogCode.Accepted)
    planner.wait()
    assert pages_in(tmp_path / "printed.pdf") == 3
    assert planner.window.statusBar().currentMessage() == "Pages printed: 3"


def test_a_long_list_runs_over_pages_and_does_not_shrink(qapp, tmp_path):
    """A line of 16 pt with its padding is between 8 and 11 mm high, and a page has room for 168 mm."""
    table = vcms_api.Grid("Saw", ("Start", "Order"), tuple(("Mon 1 Mar 06:00", f"W{number}") for number in range(100)))
    printing.save_lists([WallList(table, "#000000")], "", tmp_path / "long.pdf")
    assert 6 <= pages_in(tmp_path / "long.pdf") <= 8
    with pytest.raises(vcms_api.InputError, match="no list to print"):
        printing.save_lists([], "", tmp_path / "none.pdf")


def timetable_of(*spans, is_outside=False):
    """Tasks with a start, an end and a setup on one unit, which is open from 06:00 to 14:00 on Monday and Tuesday."""
    calendar = vcms_api.Calendar([(6, 14), (30, 38)])
    task = vcms_api.Task("", "1", "P", 1, "M", 1, None, 0, 0, 0, is_held=False)
    tasks = tuple(task._replace(order=str(at), start=own[0], end=own[1], setup=own[2]) for at, own in enumerate(spans))
    return vcms_api.Timetable(
        start=datetime(2027, 3, 1),
        now=0,
        tasks=tasks,
        duties=(),
        deliveries=tuple(vcms_api.Delivery(own.order, "P", 1, 1, 0, None, own.end) for own in tasks),
        units=(vcms_api.Resource("M", 1, None, calendar, is_outside),),
        heads=(),
    )


def test_a_setup_pauses_overnight_and_a_vendors_work_gets_as_many_lanes_as_it_needs():
    assert Lanes(timetable_of((6, 8, 0.5), (13, 35, 3)), {}).setup_ends.tolist() == [6.5, 32]
    lanes = Lanes(timetable_of((0, 5, 0), (1, 2, 0), (2, 6, 0), (5, 7, 0), is_outside=True), {})
    assert [lane.tasks.tolist() for lane in lanes.by["machine"]] == [[0, 3], [1, 2]]


def test_a_bar_narrower_than_a_pixel_still_has_its_column(qapp):
    lanes = Lanes(timetable_of((7.1, 7.11, 0), (7.2, 7.21, 0), (12.5, 12.5, 0)), {})
    (lane,) = lanes.by["machine"]
    strips = Strips(lanes, axis.Sight(6, 8, 0, 8), {None: "#0000ff"}, np.zeros(3, np.int8), 1)
    image = strips.of(lane, lane.openings)
    assert [x for x in range(8) if image.pixelColor(x, BAR_TOP + 4) != QColor(theme().card)] == [1, 6]


@pytest.mark.parametrize(
    ("hours", "upper", "lower"),
    [
        (1, ["Mon 1 Mar 2027"], ["06:00", "06:05"]),
        (168, ["March 2027"], ["Mon 1", "Tue 2"]),
        (2208, ["March 2027", "April 2027"], ["1 Mar", "8 Mar"]),
    ],
)
def test_the_axis_has_dates_at_every_zoom(hours, upper, lower):
    marks = axis.marks(datetime(2027, 3, 1), axis.Sight(6, hours, 0, 900))
    assert [[mark.text for mark in line[:2]] for line in marks] == [upper, lower]


def test_the_warm_up_goes_on_to_the_schedules_search(planner, monkeypatch):
    models = []
    monkeypatch.setattr("vcms_desktop.state.warming.solve", lambda *_, model, **__: models.append(model.name))
    monkeypatch.setattr("vcms_desktop.state.warming.analyse", lambda *_, **__: None)
    Warming().begin(vcms_api.plugins().models["shop"])
    planner.until(lambda: len(models) == 2)
    assert models == ["shop", "schedule"]
