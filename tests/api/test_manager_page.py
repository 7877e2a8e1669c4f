"""The manager's page, costs without real prices, and what a cell's sheet says of its work."""

from dataclasses import replace

import openpyxl
import pytest

import vcms_api
from shops import OPTIMUM, optimal_result, ordered_shop, plan_of, result_with, sawn_and_turned, shop_of, vcms
from vcms_api import KeyFigure, Report, shown


def simulated(today, proposed):
    shop, result = sawn_and_turned(today, proposed)
    options = {"runs": 2, "time_cv": 0, "explain": False}
    verdict = vcms_api.analyse(shop, "simulation", result=result, options=options, isolate=False)
    return Report(shop, result, analyses=[verdict], plant="Works 1")


def test_cells_that_save_a_handover_of_a_day_are_recommended():
    page = simulated(today="Y", proposed="X").manager_page
    assert (page.plant, page.judgement, page.recommendation) == ("Works 1", "better", "Form these cells: they pay.")
    rows = {row[0]: row[1:] for row in page.table.rows}
    assert rows["Mean lead time"] == ("1.1 days", "0.1 days", "\N{MINUS SIGN}1.0 days", "✓ better")  # 26 h and 2 h
    assert rows["Orders on time"][:2] == ("0%", "100%")
    assert page.gain.startswith("The gain is 1.0 days an order")
    assert "1 machine changes cell: Saw to" in " ".join(page.changes)
    assert "_" not in " ".join(page.assumed)


def test_slower_cells_are_advised_against_and_old_data_get_no_advice():
    report = simulated(today="X", proposed="Y")
    assert report.manager_page.recommendation == "Keep today's shop: these cells do not pay."
    assert [figure.judgement for figure in report.manager_page.figures[:3]] == ["worse"] * 3
    outdated = Report(report.shop, report.result, analyses=report.analyses, is_outdated=True)
    assert outdated.manager_page.recommendation.startswith("Solve again")


def test_without_a_simulation_nothing_is_promised():
    shop, result = sawn_and_turned(today="Y", proposed="X")
    page = Report(shop.update(settings={"plant": "North"}), result, plant="file").manager_page
    assert (page.plant, page.judgement, page.gain) == ("North", "unknown", "")
    assert page.table.rows[0] == ("Mean lead time", "not simulated", "not simulated", "", "")


@pytest.mark.parametrize(
    ("proposal", "change_range", "judgement"),
    [
        (8, (-3, -1), "better"),
        (8, (-5, 1), "same"),
        (12, None, "worse"),
        (10.05, None, "same"),
        (None, None, "unknown"),
    ],
)
def test_a_change_counts_only_if_it_is_clear(proposal, change_range, judgement):
    figure = KeyFigure(name="", title="", unit="", decimals=1, today=10, proposal=proposal, change_range=change_range)
    assert figure.judgement == judgement


def plated(**part):
    """Four of ten pieces are made. Each goes from the saw in X to the plater, and then to the mill in Y."""
    shop = shop_of(
        routings="part operation machine time wait; A 10 Saw 1 .; A 20 Plater 0 48; A 30 Mill 1 .",
        machines="machine hours kind; Saw 4 cell; Mill 99 cell; Plater . outside",
        parts=[{"part": "A", "batch": 1, **part}],
        demand="part period quantity; A 1 10",
        cells="cell kind name; X machine Saw; Y machine Mill",
        settings={"cells": 2, "min_cell_size": 1, "min_cell_hours": 0},
    )
    plan = plan_of(
        cells="period cell kind name; 1 X machine Saw; 1 Y machine Mill",
        work="""period part lot operation machine cell quantity
            1 A 1 10 Saw X 4; 1 A 1 20 Plater . 4; 1 A 1 30 Mill Y 4""",
        supply="period part made short; 1 A 4 6",
    )
    assumed = vcms_api.plugins().models["shop"].build(shop, None).assumed
    return Report(shop, replace(result_with(shop, plan), assumed=tuple(assumed)))


@pytest.mark.parametrize(
    ("prices", "title", "written"),
    [
        ({}, "Penalty points, without shortages", "4.0"),  # 4 trips at 1
        ({"crossing_cost": 2.5}, "Cost, without shortages", "10.00"),
        ({"crossing_cost": 2.5, "shortage_cost": 100}, "Cost", "610.00"),  # and 6 pieces at 100
    ],
)
def test_only_real_prices_make_money(prices, title, written):
    report = plated(**prices)
    rows = dict(report.table("figures", titled=True).rows)
    assert (shown(rows[title]), rows["Pieces short"]) == (written, 6)
    assert ("cost" in [figure.name for figure in report.manager_page.figures]) == bool(prices)
    assert dict(report.table("figures").rows)["Cost"] == report.plan.objectives["cost"]


def test_a_sheet_shows_the_routing_and_the_trip_to_the_plater():
    report = plated()
    tables = {table.title: table for table in report.sheet("X")}
    mill = f"Mill [cell {report.title('Y')}]"
    assert tables["Routings"].rows == (("A", 4, f"Saw > Plater [outside] > {mill}"),)
    assert tables["Outside and shared steps"].rows == (("Plater", "outside", "Saw", mill, "A", 4, 48),)
    assert not [table for table in report.sheet("Y") if "No work leaves" in table.when_empty and not table.rows]


def test_a_sheet_lists_the_orders_that_its_cell_works_on():
    report = Report(*ordered_shop())
    (orders,) = (table for table in report.sheet("Y") if table.title == "Orders")
    assert [row["Order"] for row in orders.to_dict()] == ["5"]  # only B visits M3


def test_the_workbook_opens_with_the_page_and_links_every_sheet(tmp_path, small):
    vcms_api.save_report(Report(small, optimal_result(small)), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    manager, contents = book.worksheets[:2]
    assert [row[2] for row in manager.values if row[0] == "Cost"] == [pytest.approx(OPTIMUM)]
    assert len(manager._charts) == 2
    links = [row[0].hyperlink.location for row in contents.iter_rows(min_row=4) if row[1].value]
    assert links == [f"'{name}'!A1" for name in book.sheetnames if name != "Contents"]


def test_the_report_command_simulates_once_and_keeps_the_verdict(tmp_path):
    path = tmp_path / "North works.vcms"
    vcms_api.save_report(Report(*sawn_and_turned(today="X", proposed="Y")), path)
    done = vcms("report", path, "--out", tmp_path / "report.html")
    assert "these cells do not pay" in done.stdout
    first_page = (tmp_path / "report.html").read_text("utf-8").partition("<body>")[2].partition("</section>")[0]
    assert "<h1>North works</h1>" in first_page
    assert "these cells do not pay" in first_page
    assert [kept.section.figures["verdict"] for kept in vcms_api.Project(path).analyses(run=1)] == ["slower"]
