"""`vcms analyse`, with the built-in analysis and with one that the command line has never heard of."""

import json

import openpyxl
import pytest

import vcms_api
from shops import OPTIMAL_PLAN, optimal_result, vcms
from vcms_api import Analysis, Options, Project, Section
from vcms_api.plugin import registry


@pytest.fixture(autouse=True)
def _register(monkeypatch):
    class Divided(Options):
        by: int = 1

    def run(job):
        return Section("Cost share", sentences=(f"[b]{job.result.plans[0].objectives['cost'] // job.options.by:.0f}",))

    analysis = Analysis(
        name="cost-share",
        title="Cost share",
        help="Divides.",
        options=Divided,
        run=run,
        result="needed",
        is_quick=False,
    )
    Divided.__pydantic_parent_namespace__ = None  # it would take this fixture's variables to the other process
    monkeypatch.setattr(registry._State, "current", vcms_api.plugins())
    vcms_api.register(analysis)


def test_an_analysis_is_printed_and_saved_without_a_plan(tmp_path):
    outs = ("--out", "pq.json", "--out", "pq.xlsx", "--out", "pq.html")
    for _ in range(2):  # its own files are replaced
        done = vcms("analyse", "product-quantity", "example:small", "--set", "a_share=0.5", *outs, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    assert "Pareto chart of hours" in done.stdout
    assert json.loads((tmp_path / "pq.json").read_text())["options"]["a_share"] == 0.5
    assert "Parts by pieces" in (tmp_path / "pq.html").read_text("utf-8")
    assert "Product-quantity analysis" in openpyxl.load_workbook(tmp_path / "pq.xlsx").sheetnames


def test_an_option_goes_to_the_analysis_even_if_the_import_has_one_of_that_name(small):
    period = small.period_names[-1]
    done = vcms("analyse", "product-quantity", "example:small", "--set", f"period={period}")
    pieces = sum(row.quantity for row in small.demand if row.period == period)
    assert f"of the {pieces:,.0f} pieces" in done.stdout, done.stderr


def test_a_project_keeps_an_analysis_of_its_latest_run_for_the_report(small, tmp_path):
    project, result = Project.create(tmp_path / "shop.vcms", small), optimal_result(small)
    project.add_run(result, small)
    sentence = f"[b]{int(result.plans[0].objectives['cost'] / 1000)}"
    assert sentence in vcms("analyse", "cost-share", project.path, "--set", "by=1000").stdout
    failed = vcms("analyse", "cost-share", project.path, "--set", "by=0", "--json")
    assert (failed.returncode, json.loads(failed.stdout)["stopped"]) == (1, "failed")
    assert "not kept" in vcms("analyse", "cost-share", project.path, OPTIMAL_PLAN, "--set", "by=2").stderr
    assert [kept.section.sentences for kept in project.analyses()] == [(sentence,)]
    assert sentence in vcms("report", project.path).stdout


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan.txt"])
def test_an_analysis_replaces_no_plan(small, tmp_path, name):
    vcms_api.save_report(vcms_api.Report(small, optimal_result(small)), tmp_path / name.replace("txt", "json"))
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert vcms("analyse", "product-quantity", "example:small", "--out", tmp_path / name).returncode == 2
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_an_analysis_that_needs_a_plan_says_so():
    assert "needs a plan" in vcms("analyse", "cost-share", "example:small").stderr


def test_the_plugins_are_listed_with_their_analyses_and_sheet_forms():
    role = vcms_api.Column("text", "the part", name="part", required=True)
    vcms_api.register(vcms_api.SheetForm(name="loops", help="Loops", table="demand", roles=(role,), read=list))
    text = vcms("plugins").stdout
    assert all(words in text for words in ("Divides. It needs a plan.", "--set a_share", "It fills demand from: part"))
    assert json.loads(vcms("plugins", "--json").stdout)["sheet_forms"][-1]["roles"] == ["part"]


def test_a_solves_json_has_the_version_and_the_time_limit():
    done = vcms("solve", "example:small", "--solver", "milp", "--time-limit", 0.25, "--json")
    result = json.loads(done.stdout)
    assert (result["version"], result["time_limit"]) == (vcms_api.__version__, 0.25)
