"""The board, the floor, the loads, the changes and the supply, worked by mouse and keys."""

from itertools import combinations
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QMarginsF, QPoint, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import vcms_api
from planner import LEFT
from shops import optimal_result, shop_of, solved
from vcms_api import Place


def departments_shop(**tables):
    """A and B each pass a saw and a lathe. The two saws stand in one department, and the two lathes in another."""
    return shop_of(
        routings="part operation machine time; A 1 Saw 10; A 2 Lathe 20; B 1 Saw 30; B 2 Lathe 10",
        machines="machine count hours; Saw 2 160; Lathe 2 160",
        parts="part batch crossing_cost; A 1 50; B 1 50",
        cells="cell kind name count; Turning machine Lathe 2; Cutting machine Saw 2",
        orders="order part quantity due; A1 A 2 2027-02-03; A2 A 4 2027-02-17; B1 B 4 2027-02-21",
        settings={"start": "2027-02-01", "cells": 2, "hours_per": "month", "min_cell_size": 2, "max_cell_size": 2},
        periods="period; 2027-02",
        **tables,
    )


@pytest.fixture(scope="module")
def result():
    return solved(departments_shop(), 2000, solver="search")


@pytest.fixture
def shown(planner, result, monkeypatch):
    monkeypatch.setattr(vcms_api.Report, "can_be_simulated", False)
    planner.open(departments_shop(), result)
    return planner


def middle(picture, tip=None, choice=None):
    """Gives the middle of the last spot with this tip or this choice."""
    spot = next(own for own in reversed(picture.spots) if own.choice == choice or (tip and own.tip.startswith(tip)))
    return (spot.area.center() - picture.corner).toPoint()


def click(picture, **which):
    QTest.mouseClick(picture.viewport(), LEFT, pos=middle(picture, **which))


def drag(planner, widget, start, step):
    QTest.mousePress(widget, LEFT, pos=start)
    QTest.mouseMove(widget, start + step)
    widget.grab()
    QTest.mouseRelease(widget, LEFT, pos=start + step)
    planner.wait()


def choose_drawing(planner, path):
    planner.menu("Choose a file…")
    planner.dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    planner.press("&Open", planner.dialog)
    planner.wait()


def write_drawing(path):
    """A hall twice as wide as deep, whose left half is red."""
    if path.suffix == ".svg":
        half = '<rect width="100" height="100" fill="red"/>'
        path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">{half}</svg>')
    elif path.suffix == ".png":
        image = QImage(200, 100, QImage.Format.Format_ARGB32)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            painter.fillRect(0, 0, 100, 100, "red")
        image.save(str(path))
    else:
        writer = QPdfWriter(str(path))
        writer.setPageSize(QPageSize(QSizeF(200, 100), QPageSize.Unit.Point))
        writer.setPageMargins(QMarginsF())
        with QPainter(writer) as painter:
            painter.fillRect(0, 0, writer.width() // 2, writer.height(), "red")
    return path


def test_the_floor_bundles_the_trips_until_a_cell_is_chosen(shown):
    shown.go_to("Floor")
    today, proposal = shown.picture.sides
    assert [arrow[:3] for arrow in today.flows.arrows] == [("Cutting", "Turning", 10)]
    assert shown.picture.sentences[proposal].text() == "0 trips between cells. 100% stay inside a cell."
    saws = [[spot for spot in side.spots if spot.tip.startswith("Saw #")] for side in (today, proposal)]
    assert [len({spot.cell for spot in own}) for own in saws] == [1, 2]
    (cell,) = shown.scene.cells_of("part", "A")
    click(proposal, choice=("cell", cell))
    assert {arrow[:2] for arrow in today.flows.arrows} == {(Place("Saw", "Cutting"), Place("Lathe", "Turning"))}
    assert (Place("Saw", cell), Place("Lathe", cell)) in [arrow[:2] for arrow in proposal.flows.arrows]
    click(shown.picture.keys[today], choice=("today's cell", "Cutting"))
    assert (shown.session.results.choice, today.flows.sentence) == (None, "10 trips at the machines of Cutting.")
    shown.keys("Escape")
    assert today.flows.is_bundled


def test_both_sides_zoom_together_and_are_saved_as_one_picture(shown, tmp_path):
    shown.go_to("Floor")
    today, proposal = shown.picture.sides
    shown.press("+")
    shown.press("+")
    assert today.corner == proposal.corner
    assert proposal.extent.width() > proposal.viewport().width()
    shown.menu("This picture…")
    shown.save_as(tmp_path / "floor.svg")
    text = "".join(ElementTree.parse(tmp_path / "floor.svg").getroot().itertext())
    assert (text.count("Lathe") >= 2, "Today" in text, "10 trips between cells" in text) == (True, True, True)
    shown.pick(shown.workspace.view.view_box, "Proposal")
    assert (today.isVisible(), proposal.isVisible()) == (False, True)


def test_one_unit_is_dragged_alone_and_the_plan_stays_up_to_date(shown):
    shown.go_to("Floor")
    side = shown.picture.proposal
    before, scale = dict(side.plan.units), side.to_screen.m11()
    drag(shown, side.viewport(), middle(side, "Saw #2"), QPoint(0, 60))
    steps = {unit: (point - before[unit]) * scale for unit, point in side.plan.units.items()}
    assert steps.pop(("Saw", 2)).toTuple() == pytest.approx((0, 60), abs=1)
    assert max(step.manhattanLength() for step in steps.values()) < 1
    assert [row.machine for row in shown.stored().floor_places if row.unit == 2] == ["Saw"]
    assert not shown.session.is_stale
    shown.keys("Ctrl+Z")
    assert side.plan.units == before


def test_where_places_are_data_a_drag_changes_the_machines_x_and_y(planner, small):
    planner.open(small, optimal_result(small))
    planner.go_to("Floor")
    side = planner.picture.proposal
    scale, before = side.to_screen.m11(), small.machine("Saw")
    drag(planner, side.viewport(), middle(side, "Saw:"), QPoint(40, 30))
    after = planner.stored().machine("Saw")
    assert (after.x, after.y) == pytest.approx((before.x + 40 / scale, before.y + 30 / scale), abs=0.02)


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_a_drawing_is_scaled_by_a_line_and_kept_in_the_project(shown, tmp_path, ending):
    shown.go_to("Floor")
    choose_drawing(shown, write_drawing(tmp_path / f"hall.{ending}"))
    ruler = shown.dialog.ruler
    drag(shown, ruler, QPoint(10, 50), QPoint(ruler.width() // 4, 0))
    shown.fill(shown.dialog.length, "15")
    shown.press("Use the drawing")
    (tmp_path / f"hall.{ending}").unlink()
    path = shown.session.project.path
    shown.keys("Ctrl+W")
    shown.drop(path)
    shown.go_to("Floor")
    shown.wait()
    side = shown.picture.today
    assert shown.session.drawings.ground.area.getRect() == pytest.approx((0, 0, 60, 30), abs=0.1)
    image = side.viewport().grab().toImage()
    left, right = (image.pixelColor(side.to_screen.map(QPoint(x, 5))) for x in (5, 55))
    assert (left.red() - left.blue() > 80, right) == (True, QColor("white"))
    assert all(point.y() > 30 for point in side.plan.units.values())


def test_a_department_is_dragged_onto_the_drawing_and_keeps_its_spot_at_another_scale(shown, tmp_path):
    shown.go_to("Floor")
    choose_drawing(shown, write_drawing(tmp_path / "hall.svg"))
    shown.press("Use the drawing")
    side = shown.picture.proposal
    start = middle(side, choice=("department", "Turning"))
    drag(shown, side.viewport(), start, side.to_screen.map(QPoint(50, 10)) - start)
    lathe = side.plan.middles["Lathe"]
    assert QRectF(0, 0, 100, 50).contains(lathe)
    assert side.plan.middles["Saw"].y() > 50
    shown.menu("Scale…")
    shown.fill(shown.dialog.length, "50")
    shown.press("Use the drawing")
    assert side.plan.middles["Lathe"].toTuple() == pytest.approx((lathe / 2).toTuple())
    shown.menu("Remove the drawing")
    assert shown.session.project.drawing() is None
    shown.keys("Ctrl+Z")
    assert shown.session.project.drawing().width == 50


def test_a_file_that_is_no_drawing_is_told(shown, tmp_path):
    shown.go_to("Floor")
    for name in ("notes.png", "notes.svg", "notes.pdf"):
        (tmp_path / name).write_text("To do: draw the hall")
        choose_drawing(shown, tmp_path / name)
        assert shown.window.error_banner.text.text().startswith(name)
        assert "is no drawing that can be shown" in shown.window.error_banner.text.text()
    assert shown.session.project.drawing() is None


def test_a_week_of_the_heat_map_opens_down_to_its_orders(shown):
    shown.go_to("Loads")
    shown.wait()
    page = shown.workspace.view
    click(shown.picture, choice=("machine", "Saw"))  # its last week
    shown.keys("Left")
    assert page.orders.model.grid.title == "Saw in 2027-W07: 160 of 80 hours"
    assert [(row["Order"], row["Hours"]) for row in page.orders.model.grid.to_dict()] == [("B1", 120), ("A2", 40)]
    shown.pick(page.columns_box, "Periods")
    shown.wait()
    assert page.orders.model.grid.title == "Saw in all: 180 of 320 hours"
    shown.pick(page.rows_box, "cell")
    shown.wait()
    assert len(shown.picture.rows) == 4


def test_the_changes_say_who_goes_where(shown):
    shown.go_to("Changes")
    listed = {spot.tip: spot.cell for spot in shown.picture.spots if spot.choice.kind == "machine"}
    assert listed == {"Saw #2": "Turning", "Lathe #2": "Cutting"}
    click(shown.picture, tip="Saw #2")
    assert shown.session.results.choice == ("machine", "Saw")


def test_supply_shows_the_demand_and_the_shortages_that_the_banner_counts(planner):
    shop = shop_of(
        routings="part operation machine time; A 10 Saw 1",
        demand="part period quantity; A W1 6; A W2 10",
        machines="machine hours; Saw 6",
    )
    planner.open(shop, solved(shop, 200))
    planner.go_to("Supply")
    tables = {name: view.tables[0].model.grid.to_dict() for name, view in planner.workspace.view.views.items()}
    assert [(row["Period"], row["Pieces short"]) for row in tables["shortages"]] == [("W2", 4)]
    assert [(row["Period"], row["Demand"], row["Made"]) for row in tables["deliveries"]] == [("W1", 6, 6)]


def test_twenty_cells_stay_in_view_while_a_part_is_dragged_from_the_drawer(planner):
    machines = [f"Machine {number}" for number in range(240)]
    shop = shop_of(
        routings=[{"part": f"P{at // 2}", "operation": at, "machine": name} for at, name in enumerate(machines)],
        demand=[{"part": f"P{at}", "period": "W1", "quantity": 1} for at in range(120)],
        cells=[{"cell": str(1 + at // 12), "kind": "machine", "name": name} for at, name in enumerate(machines)],
    )
    planner.open(shop, solved(shop, 10, solver="search"))
    planner.go_to("Cells")
    board = planner.picture
    assert "part" not in {spot.choice.kind for spot in board.spots}
    click(board, choice=("fold of part", "1"))
    cards = [spot.area for spot in board.spots if spot.choice.kind == "cell"]
    assert len(cards) == 20
    assert all(QRectF(board.viewport().rect()).contains(card) for card in cards)
    assert not any(one.intersects(other) for one, other in combinations(cards, 2))
    part = next(spot.choice for spot in board.spots if spot.choice.kind == "part")
    planner.drag(planner.point_of(*part), planner.point_of("cell", "20"))
    assert planner.session.runs[-1].note.startswith(f"Moved {part.name} to cell 20")
