from datetime import date

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QComboBox

from planner import LEFT, by_work
from vcms_api import Shop

SHOP = Shop(
    routings=[{"part": "P1", "operation": 10, "machine": "HM10", "time": 1}],
    parts=[{"part": "P1", "description": "Flange"}],
    machines=[{"machine": "HM10", "count": 2, "description": "Mill"}],
    orders=[
        {"order": "A", "part": "P1", "quantity": 20, "due": "2027-02-03"},
        {"order": "B", "part": "P1", "quantity": 5, "due": "2027-02-10"},
    ],
    shifts=[{"calendar": "default", "day": "Mon", "start": "06:00", "end": "14:00"}],
    settings={"start": "2027-02-01"},
)


@pytest.fixture
def editing(planner):
    planner.open(SHOP)
    return planner


def place(view, heading):
    return [own.text.partition("\n")[0] for own in view.editor_model.editable.headings].index(heading)


def enter(planner, view, row, heading, text):
    planner.click_item(view, row, place(view, heading))
    planner.type(text)
    planner.keys("Return")
    planner.wait()


def raw(planner, table):
    """The rows as they are stored, before a shop has worked on them."""
    return list(planner.session.project.tables()[table])


def demand(planner):
    assert raw(planner, "demand") == list(planner.session.document.tables["demand"])
    return [(row[1], row[3]) for row in raw(planner, "demand")]


def drag(planner, widget, start, end):
    QTest.mousePress(widget, LEFT, pos=start.toPoint())
    QTest.mouseMove(widget, end.toPoint())
    widget.grab()
    QTest.mouseRelease(widget, LEFT, pos=end.toPoint())
    planner.wait()


def test_the_demand_follows_edited_and_deleted_orders(editing):
    view = editing.open_table("orders")
    enter(editing, view, 0, "Due", "11 Feb")
    assert raw(editing, "orders")[0][5] == "2027-02-11"
    assert demand(editing) == [("2027-W06", 25)]
    editing.click_item(view, 0)
    editing.keys("Ctrl+Del")
    editing.wait()
    assert demand(editing) == [("2027-W06", 5)]
    editing.keys("Ctrl+Z", "Ctrl+Z")
    editing.wait()
    assert demand(editing) == [("2027-W05", 20), ("2027-W06", 5)]
    view = editing.open_table("demand")
    editing.press("As a pivot table")
    assert not view.model().index(0, place(view, "Ordered")).flags() & Qt.ItemFlag.ItemIsEditable


def test_a_later_start_is_picked_and_its_undoing_parts_the_forecast_again(editing):
    enter(editing, editing.open_table("demand"), 0, "2027-W05", "30")
    field = editing.workspace.data.start
    field.setFocus()
    editing.keys("Alt+Down")
    days = field.findChild(QCalendarWidget).focusWidget()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(days, key)
    editing.wait()
    assert (editing.stored().setting("start"), demand(editing)) == ("2027-02-08", [("2027-W06", 35)])
    editing.workspace.data.view.setFocus()
    editing.keys("Ctrl+Z")
    editing.wait()
    assert (field.text(), demand(editing)) == ("2027-02-01", [("2027-W05", 30), ("2027-W06", 5)])


def test_dates_are_read_as_their_column_or_the_computer_means_them(editing):
    view = editing.open_table("orders")
    QLocale.setDefault(QLocale("en_US"))
    try:
        enter(editing, view, 0, "Due", "2/4 14:30")
        assert raw(editing, "orders")[0][5] == "2027-02-04 14:30"
        QApplication.clipboard().setText("02/03/2027\n25/02/2027\n")
        editing.click_item(view, 0, place(view, "Due"))
        editing.keys("Ctrl+V")
    finally:
        QLocale.setDefault(QLocale.system())
    assert [row[5] for row in raw(editing, "orders")] == ["2027-03-02", "2027-02-25"]
    enter(editing, view, 1, "Due", "soon")
    assert "not a date" in view.editor_model.fault(view.model().index(1, place(view, "Due")))


def test_a_description_stands_beside_its_name_but_is_not_edited_with_it(editing):
    view = editing.open_table("orders")
    assert view.model().index(0, place(view, "Part")).data() == "P1  ·  Flange"
    editing.click_item(view, 0, place(view, "Part"))
    editing.keys("F2")
    assert view.findChild(QComboBox).currentText() == "P1"
    editing.keys("Return")
    assert editing.stored() == SHOP


def test_shifts_are_dragged_typed_copied_and_removed(editing):
    editing.open_table("shifts")
    editor = editing.workspace.data.shift_editor
    grid, at = editor.grid, editor.grid.point_of

    def shifts():
        return {row[1:] for row in raw(editing, "shifts")}

    drag(editing, grid, at(6, 22), at(0, 5))
    drag(editing, grid, at(0, 13.95), at(0, 15.95))
    assert shifts() == {("Sun", "22:00", "05:00"), ("Mon", "06:00", "16:00")}
    drag(editing, grid, at(0, 10), at(1, 11))
    assert ("Tue", "07:00", "17:00") in shifts()
    editing.fill(editor.end, "3:15 pm")
    editing.press("Change the shift")
    editing.press("Copy Tue to all weekdays")
    drag(editing, grid, at(0, 2), at(0, 2))
    editing.keys("Del")
    assert shifts() == {(day, "07:00", "15:15") for day in ("Mon", "Tue", "Wed", "Thu", "Fri")}
    assert editor.summary.text() == "41.25 hours a week, followed by HM10."
    editing.keys(*["Ctrl+Z"] * 6)
    editing.wait()
    assert editing.stored() == SHOP


def test_a_calendar_is_added_followed_and_renamed(editing, monkeypatch):
    names = iter(["Late", "Nights"])
    monkeypatch.setattr("PySide6.QtWidgets.QInputDialog.getText", lambda *_: (next(names), True))
    editing.open_table("shifts")
    editing.press("New calendar…")
    editing.press("Who follows it…")
    editing.click_item(editing.dialog.names, 0)
    QTest.keyClick(editing.dialog.names, Qt.Key.Key_Space)
    editing.press("Save", editing.dialog)
    editing.press("Rename…")
    stored = editing.stored()
    assert ([row.calendar for row in stored.shifts], stored.machine("HM10").calendar) == (
        ["default", "Nights"],
        "Nights",
    )


def test_days_are_closed_by_dragging_and_opened_by_a_click(editing):
    editing.open_table("closures")
    editor = editing.workspace.data.closure_editor

    def over(first, last):
        areas = editor.months.areas()
        drag(editing, editor.months, areas[date(2027, 2, first)].center(), areas[date(2027, 2, last)].center())

    over(1, 1)
    editing.pick(editor.chooser.kind, "machine")
    editing.pick(editor.chooser.unit, "2")
    editing.fill(editor.reason, "Spindle")
    over(12, 8)
    over(10, 10)
    assert list(editing.stored().closures) == [
        (None, None, None, "2027-02-01", "2027-02-01", None),
        ("machine", "HM10", 2, "2027-02-08", "2027-02-09", "Spindle"),
        ("machine", "HM10", 2, "2027-02-11", "2027-02-12", "Spindle"),
    ]


def test_what_if_takes_dates_a_shift_and_a_rush_order(editing):
    editing.session.solving.options_by_model["shop"] = by_work(10)
    editing.menu("What if…")
    dialog = editing.dialog
    for box, value in ((dialog.closed.kind, "machine"), (dialog.closed.unit, "2"), (dialog.shift_days, "Sat")):
        editing.pick(box, value)
    editing.pick(dialog.rush_part, "P1")
    editing.press("Make it and solve")
    assert "first day" in dialog.error.text()
    for field, text in ((dialog.first_day, "8 Feb"), (dialog.last_day, "12.2."), (dialog.rush_quantity, "7")):
        editing.fill(field, text)
    editing.press("Make it and solve")
    editing.wait()
    assert editing.session.document.scenario == (
        "HM10 unit 2 down from 8 to 12 February 2027, extra shift Sat 06:00-14:00 for all machines, "
        "rush order for 7 of P1 due 1 February 2027"
    )
    assert [row.quantity for row in editing.stored().demand] == [20 + 7, 5]
    assert editing.stored().timeline.hours("machine", "HM10", "2027-W06").regular == (16 + 8) / 2


def test_a_first_order_that_is_typed_in_moves_no_forecast(planner):
    forecast = [{"part": "P1", "period": week, "quantity": 30} for week in ("2027-W05", "2027-W06")]
    planner.open(Shop(routings=SHOP.routings, demand=forecast))
    view = planner.open_table("orders")
    for heading, text in (("Order", "A"), ("Part", "P1"), ("Quantity", "40"), ("Due", "3.2.2027")):
        enter(planner, view, 0, heading, text)
    assert demand(planner) == [("2027-W05", 40), ("2027-W06", 30)]


def test_a_due_date_is_picked_in_its_cell(editing):
    view = editing.open_table("orders")
    editing.click_item(view, 0, place(view, "Due"))
    editing.keys("F2", "Alt+Down")
    days = view.findChild(QCalendarWidget).focusWidget()
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(days, key)
    assert editing.stored().orders[0].due == "2027-02-04"
