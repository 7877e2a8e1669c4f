import openpyxl
import pytest

from shops import plan_of, shop_of
from vcms_api import InputError, Project, Report, SavedPlans, adopt, check, load_plans, save_orders, save_report
from vcms_api.scoring.restoring import result_of

DESCRIPTIONS = {"S1": "DRIVE SHAFT 25X300", "S2": "Pinion shaft z13", "F1": "Frame, welded"}
DEPARTMENTS = """cell kind name; Cutting machine Saw; Cutting machine Laser
                 Metal machine Lathe; Metal machine Welder"""


def report_of(first="1", second="2", descriptions=DESCRIPTIONS, **tables):
    """Shafts are sawn and turned in the first cell, and frames are cut and welded in the second."""
    shop = shop_of(
        routings="""part operation machine time
                    S1 1 Saw 1; S1 2 Lathe 2; S2 1 Saw 1; S2 2 Lathe 2; F1 1 Laser 1; F1 2 Welder 3""",
        parts=[{"part": part, "description": text} for part, text in descriptions.items()],
        orders="order part quantity period; A S1 1 1; B S2 1 1; C F1 1 1",
        **tables,
    )
    plan = plan_of(
        cells=f"""period cell kind name
                  1 {first} machine Saw; 1 {first} machine Lathe
                  1 {second} machine Laser; 1 {second} machine Welder""",
        work=f"""period part lot operation machine cell quantity
                 1 S1 1 1 Saw {first} 1; 1 S1 1 2 Lathe {first} 1; 1 S2 1 1 Saw {first} 1; 1 S2 1 2 Lathe {first} 1
                 1 F1 1 1 Laser {second} 1; 1 F1 1 2 Welder {second} 1""",
        supply="period part made; 1 S1 1; 1 S2 1; 1 F1 1",
    )
    return Report(shop, result_of(shop, SavedPlans((plan,), settings={"cells": 2}), "the plan"))


def test_a_new_cell_is_named_after_its_parts_or_else_its_machines():
    assert report_of().titles == {"1": "1 Shaft", "2": "2 Frame"}
    assert report_of(descriptions={}).titles == {"1": "1 Lathe + Saw", "2": "2 Welder + Laser"}


def test_todays_name_stays_only_on_mostly_the_same_cell():
    same = "cell kind name; Bars machine Saw; Bars machine Lathe; Sheet machine Laser; Sheet machine Welder"
    assert report_of("Bars", "Sheet", cells=same).titles == {"Bars": "Bars", "Sheet": "Sheet"}
    report = report_of("Cutting", "Metal", cells=DEPARTMENTS)
    assert report.titles == {"Cutting": "Shaft", "Metal": "Frame"}
    assert any("Cutting becomes Shaft, Metal becomes Frame" in line for line in report.headline)
    changes = {(row["Name"], row["Leaves"], row["Joins"]) for row in report.table("changes", titled=True).to_dict()}
    assert changes == {("Lathe", "Metal", "Shaft"), ("Laser", "Cutting", "Frame")}
    assert [row["Cell"] for row in report.table("members").to_dict()] == ["Cutting", "Metal"]


def test_adopting_keeps_the_titles_and_leaves_rules_and_saved_plans_valid():
    report = report_of("Cutting", "Metal", cells=DEPARTMENTS, rules="rule kind name other; pin machine Saw Cutting")
    renamed = report.renamed({"Metal": " Weld  shop "})
    adopted = adopt(report.shop, renamed.plan, titles=renamed.titles)
    score = check(adopted, report.plan)
    assert (score.feasible, score.objectives["changes"]) == (True, 0)
    again = Report(adopted, result_of(adopted, SavedPlans((report.plan,)), "the plan"))
    assert again.titles == {"Cutting": "Shaft", "Metal": "Weld shop"}
    pinned_by_title = adopted.replace(rules=[{"rule": "pin", "kind": "machine", "name": "Saw", "other": "Shaft"}])
    with pytest.raises(InputError, match='Rules call this cell "Cutting"'):
        check(pinned_by_title, report.plan)


def test_a_given_title_reaches_every_output_and_is_kept(tmp_path):
    report = report_of().renamed({"1": "Bars <&>"})
    for name in ("plan.json", "plan.html", "plan.xlsx", "plan"):
        save_report(report, tmp_path / name)
    save_orders(report, tmp_path / "erp.csv")
    assert "Cell Bars &lt;&amp;&gt;" in (tmp_path / "plan.html").read_text()
    assert {"Cell Bars <&>", "Cell 2"} <= set(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames)
    assert "Bars <&>" in (tmp_path / "erp.csv").read_text()
    assert "Bars <&>" in (tmp_path / "plan/report/members.csv").read_text()
    assert "is in cell Bars <&>," in report.why("S1").sentences[0]
    assert Report(report.shop, result_of(report.shop, load_plans(tmp_path / "plan.json"), "")).titles == report.titles
    project = Project.create(tmp_path / "shop.vcms", report.shop)
    assert Report(*project.run(project.add_run(report.result, report.shop))).titles == report.titles


@pytest.mark.parametrize(
    ("titles", "message"),
    [({"9": "Bars"}, "no cell"), ({"1": " "}, "needs a name"), ({"1": "2"}, "already"), ({"1": "2 frame"}, "already")],
)
def test_a_title_that_would_confuse_is_refused(titles, message):
    with pytest.raises(InputError, match=message):
        report_of().renamed(titles)
