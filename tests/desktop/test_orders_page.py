from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import vcms_api
from planner import LEFT
from shops import optimal_result, ordered_shop, solved


def test_filter_sort_and_export_the_orders(planner, tmp_path):
    planner.open(*ordered_shop())
    planner.go_to("Orders")
    page = planner.workspace.view

    def listed():
        return [row[0] for row in page.table.model.rows]

    assert listed() == ["4", "3", "007", "=rush", "5"]
    planner.pick(page.status, "troubled")
    assert listed() == ["4", "3", "007"]
    header = page.table.view.horizontalHeader()
    quantity = header.sectionViewportPosition(page.table.model.grid.columns.index("Quantity"))
    QTest.mouseClick(header.viewport(), LEFT, Qt.KeyboardModifier.NoModifier, QPoint(quantity + 15, 8))
    assert listed() == ["007", "4", "3"]
    planner.fill(page.filter, "axle JONES")
    assert listed() == ["4"]
    planner.pick(page.cell, "Y")
    assert listed() == []

    planner.press("Export for the ERP…")
    planner.press("Decimal commas, as in 2,5", planner.dialog)
    planner.press("Export…", planner.dialog)
    planner.save_as(tmp_path / "erp.csv")
    lines = (tmp_path / "erp.csv").read_text().splitlines()
    assert (len(lines), ";short;3;2,5;" in lines[1]) == (6, True)


def test_a_shop_without_orders_has_no_such_page(planner, small):
    planner.open(small, optimal_result(small))
    assert not planner.workspace.is_listed("Orders")


def test_a_picture_keeps_the_description_in_its_tooltip(planner):
    planner.open(*ordered_shop())
    planner.go_to("Cells")
    spot = next(spot for spot in planner.picture.spots if spot.choice == ("machine", "M1"))
    assert planner.picture.tip_of(spot) == "M1 Mill"
    assert planner.picture.tip_of(spot._replace(tip="M1")) == "M1\nMill"
    planner.click("machine", "M1")
    assert planner.workspace.inspector.facts.text().startswith("Mill\n")


def test_a_parts_pieces_are_added_up_over_its_routes(planner):
    steps = [("Axle", route, step, f"M{step}") for route in ("Long", "Short") for step in (1, 2)]
    shop = vcms_api.Shop(
        routings=[dict(zip(("part", "route", "operation", "machine"), step, strict=True)) for step in steps],
        demand=[{"part": "Axle", "route": "Long", "quantity": 30}, {"part": "Axle", "route": "Short", "quantity": 12}],
    )
    planner.open(shop, solved(shop, 100))
    planner.go_to("Matrix")
    planner.click("part", "Axle")
    assert planner.workspace.inspector.facts.text().splitlines()[1:] == ["Demand: 42", "Made: 42"]


def test_an_old_plan_goes_out_only_as_that(planner, tmp_path):
    shop, result = ordered_shop()
    planner.open(shop, result)
    planner.session.document.edit("Drop an order", {"orders": shop.orders[1:]})
    planner.wait()
    planner.go_to("Orders")
    planner.press("Export for the ERP…")
    assert "The data have changed" in planner.dialog.error.text()
    QTest.keyClick(planner.dialog, Qt.Key.Key_Return)
    planner.press("Export the old run 1…", planner.dialog)
    planner.save_as(tmp_path / "erp.csv")
    assert len((tmp_path / "erp.csv").read_text().splitlines()) == 6
    assert "out of date" in planner.session.analysing.full_report(planner.session.results.shown)().headline[0]
