"""The plugin in examples/energy adds a column, a table and an analysis, which every part of VCMS must find."""

import json
import os
import shutil
import zipfile
from importlib import import_module

import openpyxl
import pytest
from PySide6.QtCore import Qt

import vcms_api
from declaring import registered
from planner import Planner
from shops import ROOT, solved_exactly, vcms
from vcms_api import InputError, Project, Report
from vcms_desktop.app import main_window
from vcms_desktop.state.solving import Solving

PACKAGE = ROOT / "examples/energy"
FILES = {
    "ops.csv": "Item,Op No,Work Center,Run Hours\nShaft,10,Saw,0.5\nShaft,20,Lathe,1\n",
    "orders.csv": "Item,Period,Qty\nShaft,W1,10\nShaft,W2,20\n",
    "centres.csv": "Work Center;Hours;kWh\nSaw;40;2,5\nLathe;40;8\n",
    "parts.csv": "part,holding_cost\nShaft,50\n",
    "export.csv": "Period,Price\nW1,0.2\nW2,0.4\n",
}
# A shaft takes 0.5 * 2.5 + 1 * 8 = 9.25 kWh. So W1 uses 92.5 kWh for 18.50, and W2 uses 185 kWh for 74.
COST = "which cost 92.50."
ROWS = (("W1", 92.5, 0.2, 18.5), ("W2", 185, 0.4, 74))


@pytest.fixture
def exports(tmp_path):
    (tmp_path / "exports").mkdir()
    for name, text in FILES.items():
        (tmp_path / "exports" / name).write_text(text)
    return tmp_path / "exports"


@pytest.fixture
def shop(exports, monkeypatch):
    monkeypatch.syspath_prepend(PACKAGE)
    with registered(import_module("vcms_energy")):
        yield vcms_api.load(exports)


def test_the_plugin_has_under_eighty_lines_and_its_term_under_thirty():
    files = [PACKAGE / "pyproject.toml", PACKAGE / "vcms_energy/__init__.py"]
    assert sum(len(file.read_text().splitlines()) for file in files) < 80
    assert len((PACKAGE / "vcms_energy/terms.py").read_text().splitlines()) < 30


def test_a_plan_pays_for_its_energy_and_works_ahead_where_that_is_cheaper(shop):
    # Made in W1, a shaft for W2 saves 9.25 * 0.2 = 1.85, which is more than its holding cost.
    stocked = shop.update(parts=[{"part": "Shaft", "holding_cost": 1}])
    assert solved_exactly(stocked).plans[0].terms["energy"] == pytest.approx(30 * 9.25 * 0.2)


def test_the_import_reads_and_checks_the_column_and_the_table(shop, exports):
    assert [(row.machine, row.kwh) for row in shop.machines] == [("Saw", 2.5), ("Lathe", 8)]
    assert shop.tariffs == (("W1", 0.2), ("W2", 0.4))
    (exports / "export.csv").write_text("Period,Price\nW1,0.2\nW2,-1\n")
    with pytest.raises(InputError, match=r"export\.csv, row 3, column price: -1 must be 0 or more"):
        vcms_api.load(exports)


def test_the_template_has_them(shop, tmp_path):
    vcms_api.save_template(tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    assert [cell.value for cell in book["tariffs"][1]] == ["period", "price"]
    assert book["machines"][1][-1].value == "kwh"


def test_both_reports_have_the_analysis_with_its_chart(shop, tmp_path):
    report = Report(shop, solved_exactly(shop))
    assert report.sections()["energy"].tables[0].rows == ROWS
    vcms_api.save_report(report, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert COST in page
    assert "<svg" in page.partition(COST)[2]
    assert "Energy by period" in page
    vcms_api.save_report(report, tmp_path / "report.xlsx")
    assert set(ROWS) <= {row[:4] for row in openpyxl.load_workbook(tmp_path / "report.xlsx")["Energy"].values}
    with zipfile.ZipFile(tmp_path / "report.xlsx") as book:
        assert any(b"Energy by period" in book.read(name) for name in book.namelist() if "charts/chart" in name)


def test_the_command_line_finds_the_installed_plugin_and_the_project_outlives_it(exports, tmp_path):
    def run(*arguments, **variables):
        done = vcms(*arguments, cwd=tmp_path, env=os.environ | {"VCMS_HOME": str(tmp_path)} | variables)
        assert done.returncode == 0, done.stderr
        return done.stdout

    shutil.copytree(PACKAGE, tmp_path / "plugins/energy")
    run("import", exports, "--out", "shop.vcms")
    run("solve", "shop.vcms", "--solver", "milp")
    said = run("analyse", "energy", "shop.vcms", "run:1")
    assert COST in said
    assert "Energy by period" in said

    run("what-if", "shop.vcms", "--demand", "+20%", "--name", "Busy", VCMS_PLUGINS_OFF="energy")
    with registered():  # this process has never had the plugin
        project = Project(tmp_path / "shop.vcms")
        assert [own.section.tables[0].rows for own in project.analyses()] == [ROWS]
        vcms_api.save(project.shop("Busy"), tmp_path / "busy.json")
    busy = json.loads((tmp_path / "busy.json").read_text())
    assert [row["kwh"] for row in busy["machines"]] == [2.5, 8]
    assert [row["price"] for row in busy["tariffs"]] == [0.2, 0.4]


def test_the_app_edits_them_and_shows_the_analysis(shop, qtbot, tmp_path, monkeypatch):
    def type_into(table, heading, text):
        view = planner.open_table(table)
        model = view.model()
        headings = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(model.columnCount())]
        planner.click_item(view, 0, headings.index(heading))
        planner.type(text)
        planner.keys("Return")

    monkeypatch.setenv("VCMS_HOME", str(tmp_path))
    monkeypatch.setattr(Solving, "warm_up", lambda _: None)
    with main_window() as window:
        window.resize(1366, 768)
        window.show()
        planner = Planner(qtbot, window)
        planner.open(shop)
        type_into("machines", "Kwh", "4")
        type_into("tariffs", "Price", "1")
        assert (planner.stored().machine("Saw").kwh, planner.stored().tariffs[0].price) == (4, 1)
        planner.solve(200)
        planner.go_to("Analyses")
        planner.wait()
        page = planner.workspace.view
        planner.click_item(page.names, page.names.names.index("energy"))
        planner.press("Run")
        planner.wait()
        # Now a shaft takes 10 kWh: 100 kWh at 1, and 200 kWh at 0.4.
        assert not page.warnings.text.text()
        assert page.section_view.sentences.text() == "The plan uses 300 kWh, which cost 180.00."
        assert page.section_view.first_chart.isVisible()
    window.deleteLater()
