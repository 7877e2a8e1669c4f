"""An analysis appears in every report, and its chart is drawn by each."""

import csv
import math
import re
import zipfile
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

import vcms_api
from shops import optimal_result
from vcms_api import Analysis, AnalysisResult, Chart, Grid, InputError, Report, Section, Series, save_report
from vcms_api.cli.report import print_result
from vcms_api.plugin import registry

CHART = Chart(
    "=Energy <b>",
    ("=Saw", "[bold]Mill"),
    (Series("Used", (10.0, 30.0)), Series("Share", (0.25, 1.0), kind="line", is_share=True)),
    unit="kWh",
)
TABLE = Grid("By machine", ("Machine", "kWh"), (("=Saw", 10.0), ("[bold]Mill", 30.0)))
ENERGY = Section("Energy", sentences=("The mill uses most.",), charts=(CHART,), tables=(TABLE,))


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    vcms_api.plugins()
    monkeypatch.setattr(registry._State, "current", registry._State.current)
    monkeypatch.delenv("VCMS_DEBUG", raising=False)


def offer(name, run, **more):
    vcms_api.register(Analysis(name=name, title=name.title(), help="", run=run, **more))


def report_with(small, section, name="given"):
    return Report(small, optimal_result(small), analyses=[AnalysisResult(analysis=name, section=section)])


def save_all(report, folder):
    for name in ("plan", "plan.xlsx", "plan.html"):
        save_report(report, folder / name)
    return openpyxl.load_workbook(folder / "plan.xlsx"), (folder / "plan.html").read_text("utf-8")


def test_sections_are_the_tables_then_the_given_analyses_then_the_quick_ones(small):
    runs = []
    offer("quick", lambda job: runs.append(job) or ENERGY)
    offer("given", lambda job: Section("Run again"))
    offer("slow", lambda job: ENERGY, is_quick=False)
    report = report_with(small, ENERGY)
    names = [name for name in report.sections() if name in (*Report.TABLES, "given", "quick", "slow")]
    assert (names, runs) == ([*Report.TABLES, "given", "quick"], [])
    assert report.sections()["given"] == report.sections()["quick"] == report.sections("W2")["quick"] == ENERGY
    assert len(runs) == 1
    assert {row["Period"] for row in report.sections("W2")["loads"].tables[0].to_dict()} == {"W2"}
    with pytest.raises(InputError, match='no period "W9"'):
        report.sections("W9")


def test_a_quick_analysis_sees_the_chosen_plan_first(small):
    offer("cost", lambda job: Section(str(job.result.plans[0].objectives["cost"])), result="needed")
    result = optimal_result(small)
    dearer = replace(result.plans[0], objectives={"cost": 9999.0})
    report = Report(small, replace(result, plans=(*result.plans, dearer)), plan=dearer)
    assert report.sections()["cost"].title == "9999.0"


def test_a_quick_analysis_is_in_every_report_with_its_chart(tmp_path, small, capsys):
    offer("power", lambda job: ENERGY)
    report = Report(small, optimal_result(small))
    book, page = save_all(report, tmp_path)

    assert {"The mill uses most.", "=Saw", 30} <= {value for row in book["Energy"].values for value in row}
    assert len(book["Energy"]._charts) == 1
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/charts/")]
    assert any(all(text in chart for text in ("barChart", "lineChart", "<c:v>=Saw<", "<c:v>30<")) for chart in charts)

    section = re.search(r'(?s)<section id="power">.*?</section>', page)[0]
    assert "=Energy &lt;b&gt;" in section
    heights = [float(foot) - float(top) for foot, top in re.findall(r"M[\d.]+ ([\d.]+)V([\d.]+)h", section)]
    assert heights[1] == pytest.approx(3 * heights[0], rel=0.01)

    table = (tmp_path / "plan/report/analyses/power.table-1.by-machine.csv").read_text("utf-8-sig")
    assert [float(row["kWh"]) for row in csv.DictReader(table.splitlines())] == [10, 30]

    print_result(report, full=False)
    assert "The mill uses most." in capsys.readouterr().out
    print_result(report, full=True)
    printed = capsys.readouterr().out
    assert re.search(r"=Saw +10 +25% +#{10}\s", printed)
    assert re.search(r"\[bold]Mill +30 +100% +#{30}\s", printed)


def refuse(job):
    raise InputError("It needs tariffs.")


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (lambda job: 1 / 0, "ZeroDivisionError"),
        (refuse, "It needs tariffs."),
        (lambda job: None, "must give a Section"),
    ],
)
def test_a_failing_analysis_says_so_and_breaks_no_report(tmp_path, small, capsys, run, reason):
    offer("power", run)
    report = Report(small, optimal_result(small))
    book, page = save_all(report, tmp_path)
    print_result(report, full=False)
    assert reason in " ".join(capsys.readouterr().out.split())
    assert reason in page
    assert reason in str(list(book["Power"].values))


def test_an_analysis_takes_no_name_from_a_table_or_a_plans_sheet(tmp_path, small):
    report = report_with(small, replace(ENERGY, title="Cells"), name="loads")
    book, _ = save_all(report, tmp_path)
    assert report.sections()["loads"].title == "Loads by period"
    assert "Cells (2)" in book.sheetnames
    assert vcms_api.load_plans(tmp_path / "plan.xlsx").plans[0].cells == report.plan.cells


@pytest.mark.parametrize("is_stacked", [False, True])
def test_charts_with_gaps_zeros_or_nothing_are_drawn(tmp_path, small, capsys, is_stacked):
    series = (Series("a", (None, -2.0)), Series("b", (0.0, 0.0), is_share=True), Series("c", (1.0, None), kind="line"))
    charts = [Chart("Odd", ("x", "y"), own, is_stacked=is_stacked) for own in (series, series[1:2], series[2:], ())]
    report = report_with(small, Section("Odd", charts=(*charts, Chart("Empty", (), ()))))
    book, page = save_all(report, tmp_path)
    print_result(report, full=True)
    assert len(book["Odd"]._charts) == page.count('aria-label="Odd"') == capsys.readouterr().out.count("\n x ") == 3


def test_a_chart_of_thousands_stays_small_and_keeps_its_peak(tmp_path, small):
    values = tuple(100.0 if index == 12_345 else 1.0 for index in range(20_000))
    chart = Chart("Pieces", tuple(f"P{index}" for index in range(20_000)), (Series("Pieces", values),))
    thinned = chart.thinned(400)
    assert len(thinned.categories) == 400
    assert dict(zip(thinned.categories, thinned.series[0].values, strict=True))["P12345"] == 100
    save_report(report_with(small, Section("Many", charts=(chart,))), tmp_path / "plan.html")
    section = re.search(r'(?s)<section id="given">.*?</section>', (tmp_path / "plan.html").read_text("utf-8"))[0]
    assert "of 20,000 in all" in section
    assert section.count("<text") < 70
    assert len(section) < 30_000


def test_an_earlier_reports_analyses_go_and_the_users_files_stay(tmp_path, small):
    save_report(report_with(small, ENERGY), tmp_path / "plan")
    folder = tmp_path / "plan/report/analyses"
    assert len(list(folder.glob("given.*"))) == 3
    (folder / "given.mine.csv").write_text("a\n1\n")
    save_report(Report(small, optimal_result(small)), tmp_path / "plan")
    assert [file.name for file in folder.glob("given.*")] == ["given.mine.csv"]


def test_the_loads_are_charted_the_fullest_first(small):
    report = Report(small, optimal_result(small))
    hours, regular = Counter(), Counter()
    for load in report.plan.loads:
        if load.kind == "machine" and load.regular < math.inf:
            hours[load.name] += load.hours
            regular[load.name] += load.regular
    chart = report.sections()["usage"].charts[0]
    shares = chart.series[0].values
    expected = {name: hours[name] / regular[name] for name in hours}
    assert dict(zip(chart.categories, shares, strict=True)) == pytest.approx(expected, abs=1e-3)
    assert list(shares) == sorted(shares, reverse=True)


def test_the_charted_terms_add_up_to_the_cost(small):
    report = Report(small, optimal_result(small))
    (chart,) = report.sections()["figures"].charts
    assert sum(value or 0 for value in chart.series[-1].values) == pytest.approx(report.plan.objectives["cost"])


def test_every_output_draws_the_charts_of_the_topics(small, tmp_path, capsys):
    report = Report(small, optimal_result(small))
    book, page = save_all(report, tmp_path)
    print_result(report, full=True)
    printed = capsys.readouterr().out
    in_the_book = [cell.value for cell in book["Figures of the charts"][1]]
    for title in ("Cost by term", "Loads of the machines", "Loads of the people"):
        assert title in printed
        assert f'aria-label="{title}"' in page
        assert title in in_the_book
    assert (len(book["Summary"]._charts), len(book["Loads"]._charts)) == (1, 2)
    assert book["Loads"].auto_filter.ref
