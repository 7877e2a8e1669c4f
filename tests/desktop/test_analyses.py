"""Analyses, sections, charts and formats that the app has no code for."""

import time

import pyqtgraph as pg
import pytest
from pydantic import Field
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

import vcms_api
from shops import optimal_result
from vcms_api import Chart, Grid, Section, Series
from vcms_api.plugin import registry
from vcms_desktop.widgets.chart_view import ChartView


def counting(result="unused"):
    class Options(vcms_api.Options):
        factor: int = Field(1, ge=1, description="What the count is multiplied by.")
        manner: str = "plain"

    def run(job):
        if job.options.manner == "failing":
            raise ValueError("out of fingers")
        while job.options.manner == "endless" and not job.should_stop():
            job.progress("Counting on", 0.25)
            time.sleep(0.02)
        count = job.options.factor * len(job.shop.demand)
        return Section(
            "<b>Orders",
            sentences=(f"Counted {count} orders.", "With a plan." if job.result else "Without a plan."),
            charts=(Chart("<i>Count", ("all",), (Series("Orders", (count,)),)),),
            tables=(Grid("Counts", ("What", "Number"), (("orders", count),)),),
        )

    return vcms_api.Analysis(
        name="counting", title="Counting", help="Counts.", options=Options, run=run, result=result, is_quick=False
    )


@pytest.fixture(autouse=True)
def own_plugins(monkeypatch):
    monkeypatch.setattr(registry._State, "current", vcms_api.plugins())


def choose(planner, page, name):
    planner.go_to(page)
    planner.wait()
    view = planner.workspace.view
    planner.click_item(view.names, view.names.names.index(name))
    return view


def run(planner, page, **options):
    for name, text in options.items():
        planner.fill(page.editors["counting"].fields[name], text)
    planner.press("Run")
    planner.wait()


def test_an_analysis_gets_fields_runs_is_kept_and_goes_into_the_report_and_its_export(planner, small, tmp_path):
    vcms_api.register(counting("optional"))
    planner.open(small, optimal_result(small))
    page = choose(planner, "Analyses", "counting")
    run(planner, page, factor="0")
    assert "Factor: Input should be greater than or equal to 1" in page.error.text()
    run(planner, page, factor="3")
    said = f"Counted {3 * len(small.demand)} orders."
    assert page.section_view.sentences.text() == f"{said}\n\nWith a plan."
    assert page.section_view.tables[0].model.rows == [("orders", 3 * len(small.demand))]
    assert {own.textFormat() for own in page.findChildren(QLabel) if "<" in own.text()} == {Qt.TextFormat.PlainText}
    planner.menu("This picture…")
    planner.save_as(tmp_path / "chart.svg")
    assert "&lt;i&gt;Count" in (tmp_path / "chart.svg").read_text("utf-8")

    run(planner, page, manner="failing")
    assert "out of fingers" in page.warnings.text.text()
    planner.drop(planner.session.project.path)
    page = choose(planner, "Analyses", "counting")
    assert said in page.section_view.sentences.text()
    assert page.editors["counting"].fields["factor"].text() == "3"
    assert said in choose(planner, "Report", "counting").section_view.sentences.text()
    planner.menu("The plan as a web page…")
    planner.save_as(tmp_path / "plan.html")
    assert said in (tmp_path / "plan.html").read_text("utf-8")

    planner.session.document.edit("Fewer orders", {"demand": planner.session.document.tables["demand"][1:]})
    page = choose(planner, "Analyses", "counting")
    assert "Press Run" in page.section_view.sentences.text()
    run(planner, page)
    assert page.section_view.sentences.text() == f"Counted {3 * (len(small.demand) - 1)} orders.\n\nWithout a plan."


def test_an_analysis_shows_its_progress_and_can_be_cancelled(planner, small):
    vcms_api.register(counting())
    planner.open(small)
    page = choose(planner, "Analyses", "counting")
    planner.fill(page.editors["counting"].fields["manner"], "endless")
    planner.fill(page.time_limit, "3600")
    planner.press("Run")
    planner.until(lambda: page.activity.text() == "Counting: Counting on")
    assert (page.bar.value(), page.run_button.isEnabled()) == (25, False)
    planner.press("Cancel")
    planner.wait()
    assert "cancelled" in page.warnings.text.text()
    assert page.run_button.isEnabled()


def test_an_analysis_that_needs_a_plan_says_so(planner, small):
    vcms_api.register(counting("needed"))
    planner.open(small)
    page = choose(planner, "Analyses", "counting")
    assert "Solve first" in page.section_view.sentences.text()
    assert not page.run_button.isEnabled()


def test_export_lists_a_plugins_format(planner, small, tmp_path):
    def write(report, path):
        path.write_text(" ".join(report.shop.part_names), "utf-8")

    vcms_api.register(vcms_api.Format(name="parts", help="Names the parts.", endings=(".parts",), write_result=write))
    planner.open(small, optimal_result(small))
    planner.menu("parts (.parts)…")
    planner.save_as(tmp_path / "plan.parts")
    assert (tmp_path / "plan.parts").read_text("utf-8").split() == list(small.part_names)


def test_a_chart_stacks_its_bars_skips_gaps_and_gives_shares_their_own_axis(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    series = (
        Series("first", (4, None, -1)),
        Series("second", (6, float("inf"), 2)),
        Series("share", (0.5, None, 1.0), kind="line", is_share=True),
    )
    view.put(Chart("Title", ("a", "b", "c"), series, is_stacked=True))
    view.grab()
    items = view.getPlotItem().items
    bars = [[list(own.opts[key]) for key in ("x", "y0", "height")] for own in items if isinstance(own, pg.BarGraphItem)]
    assert bars == [[[0, 2], [0, 0], [4, -1]], [[0, 2], [4, 0], [6, 2]]]
    (line,) = (own for own in items if isinstance(own, pg.PlotDataItem))
    assert list(line.yData[::2]) == [5, 10]  # 100% stands as high as the highest stack
    assert view.getAxis("right").isVisible()
    view.put(Chart("Empty", (), (Series("none", ()),)))
    view.grab()
    assert not view.getPlotItem().items


def test_the_first_click_in_a_project_without_a_plan_marks_the_page_that_it_opens(planner, small):
    planner.open(small)
    planner.go_to("Analyses")
    assert [item.text() for item in planner.workspace.nav.selectedItems()] == ["Analyses"]


@pytest.mark.parametrize(("count", "is_slanted"), [(3, False), (30, True)])
def test_a_chart_slants_its_names_so_that_every_bar_has_one(qtbot, count, is_slanted):
    view = ChartView()
    qtbot.addWidget(view)
    view.setFixedWidth(900)
    names = tuple(f"Drive shaft {number}" for number in range(count))
    view.put(Chart("Title", names, (Series("pieces", tuple(range(count))),)))
    view.grab()
    axis = view.getAxis("bottom")
    ((_, named),) = axis.tickValues(*axis.range, axis.geometry().width())
    assert (axis.is_slanted, named) == (is_slanted, list(range(count)))


def test_every_analysis_is_in_sight_without_scrolling(planner, small):
    planner.open(small)
    names = choose(planner, "Analyses", "simulation").names
    assert names.count() > 5
    assert names.verticalScrollBar().maximum() == 0


def test_the_reports_chart_follows_the_theme(planner, small):
    planner.open(small, optimal_result(small))
    planner.window.set_theme("light")
    chart = choose(planner, "Report", "figures").section_view.first_chart
    assert chart.backgroundBrush().color().lightnessF() > 0.9
    planner.window.set_theme("dark")
    assert chart.backgroundBrush().color().lightnessF() < 0.3
    planner.window.set_theme("light")


def test_a_report_that_was_left_unfinished_is_whole_on_coming_back(planner, small):
    planner.open(small, optimal_result(small))
    planner.wait()
    planner.workspace.go_to("Report")  # unlike a click, this handles no events, so the report's task has not begun
    report = planner.workspace.view
    planner.workspace.go_to("Overview")
    planner.wait()
    assert report.names.count() == 0
    assert choose(planner, "Report", "families").section_view.tables[0].model.rows
