"""The reports and the commands tell whether the cells pay, before anything that speaks for them."""

from dataclasses import replace

import openpyxl

from shops import optimal_result, sawn_and_turned, vcms
from vcms_api import AnalysisResult, Project, Report, Section, save_report

SLOWER = "These cells would make you slower."


def simulated(**figures):
    figures = {"verdict": "slower", "cases": {"today": {}, "proposal": {}}, **figures}
    section = Section("Simulation", sentences=(SLOWER, "More."), figures=figures)
    return AnalysisResult(analysis="simulation", section=section)


def test_the_reports_begin_with_the_verdict(tmp_path):
    report = Report(*sawn_and_turned(today="X", proposed="Y"), analyses=[simulated()])
    save_report(report, tmp_path / "plan.html")
    save_report(report, tmp_path / "plan.xlsx")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert (f"class=lead>{SLOWER}" in page, "not been simulated" in page) == (True, False)
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]["A2"].value == SLOWER


def test_a_report_without_a_verdict_says_so_if_the_shop_has_orders(small, tmp_path):
    save_report(Report(*sawn_and_turned(today="X", proposed="Y")), tmp_path / "plan.html")
    assert "These cells have not been simulated" in (tmp_path / "plan.html").read_text("utf-8")
    assert Report(small, optimal_result(small)).caveats == ()


def test_the_verdict_on_one_plan_does_not_pass_for_that_on_another():
    shop, result = sawn_and_turned(today="X", proposed="Y")
    first, second = result.plans[0], sawn_and_turned(today="X", proposed="X")[1].plans[0]
    front = replace(result, plans=(first, second))
    assert Report(shop, result, analyses=[simulated(cases={"today": {}})]).verdict is None
    assert Report(shop, result, plan=second, analyses=[simulated()]).verdict is None
    assert Report(shop, front, plan=second, analyses=[simulated()]).verdict is None
    assert Report(shop, front, analyses=[simulated(plan=2)]).verdict is None
    assert Report(shop, front, plan=second, analyses=[simulated(plan=2)]).headline[0] == SLOWER


def test_the_commands_point_to_the_simulation_until_there_is_a_verdict(tmp_path):
    shop, result = sawn_and_turned(today="X", proposed="Y")
    project = Project.create(tmp_path / "shop.vcms", shop)
    project.add_run(result, shop)
    printed = " ".join(vcms("report", project.path).stdout.split())
    assert ("vcms simulate" in printed, "--objective lead_time" in printed) == (True, True)
    assert "not been simulated" in vcms("adopt", project.path, "--out", tmp_path / "new.json").stdout
    project.add_analysis(simulated(), run=1)
    printed = vcms("report", project.path).stdout
    assert (printed.startswith(SLOWER), "vcms simulate" in printed) == (True, False)
    assert vcms("adopt", project.path).stdout.startswith(SLOWER)
