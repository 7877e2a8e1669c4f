import csv
from html.parser import HTMLParser

import openpyxl
import pytest

import vcms_api
from shops import AWKWARD, OPTIMUM, awkward_shop, optimal_result, solved
from vcms_api import InputError, Report, check, load, load_plans, save_report

FORMS = ("plan", "plan.json", "plan.xlsx", "plan.vcms")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], set(), set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links |= {value for name, value in attributes if name in ("href", "src")}

    def handle_data(self, data):
        self.text.add(data.strip())


@pytest.mark.parametrize("model", [name for name in vcms_api.plugins().models if name != "schedule"])
def test_every_model_has_every_report_and_its_plan_reads_back(tmp_path, model):
    """A schedule has no cell sheets and no advice. Its reports are tested in test_schedules.py."""
    shop = load(f"example:{'small' if model == 'shop' else model}")
    objectives = ["lost_sales"] * (model == "workforce")  # its cheapest plan makes nothing
    report = Report(shop, result := solved(shop, 2000, solver="search", objectives=objectives))
    for name in (*FORMS, "plan.html"):
        save_report(report, tmp_path / name)
    for name in FORMS:
        saved = load_plans(tmp_path / name)
        score = check(shop, saved.plans[0], model=saved.model, options=saved.settings)
        assert score.feasible
        assert score.objectives == pytest.approx(result.plans[0].objectives)
    page = Page(tmp_path / "plan.html")
    assert page.tags.count("article") == len({row.cell for row in result.plans[0].cells})
    assert "svg" in page.tags
    assert all(link.startswith("#") for link in page.links)
    assert all(part in report.why(part).sentences[0] for part in shop.part_names)
    seat = next(row for row in report.plan.cells if row.kind == "machine")
    other = next((cell for cell in report.cells if cell != seat.cell), "new")
    moved = vcms_api.move(shop, result, "machine", seat.name, other, leaving=seat.cell)
    assert any((row.name, row.cell) == (seat.name, other) for row in moved.plan.cells)


def test_a_workbook_holds_figures_as_numbers_and_a_sheet_for_each_cell(tmp_path, small):
    report = Report(small, optimal_result(small))
    save_report(report, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[1] for row in book["Summary"].values if row[0] == "Cost"] == [pytest.approx(OPTIMUM)]
    assert {"Matrix", "Loads", "Changes", *(f"Cell {cell}" for cell in report.cells)} <= set(book.sheetnames)


def test_names_stay_text_in_every_report(tmp_path):
    shop = awkward_shop()
    report = Report(shop, solved(shop, 2000))
    for name in ("plan", "plan.xlsx", "plan.html"):
        save_report(report, tmp_path / name)
    page = Page(tmp_path / "plan.html")
    assert set(AWKWARD) <= page.text
    assert "b" not in page.tags
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row]
    assert set(AWKWARD) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    for file in (tmp_path / "plan").rglob("*.csv"):
        rows = csv.reader(file.read_text("utf-8-sig").splitlines())
        assert not [cell for row in rows for cell in row if cell.startswith("=")]
    for name in ("plan", "plan.xlsx"):
        assert check(shop, load_plans(tmp_path / name).plans[0]).feasible


@pytest.mark.parametrize("name", FORMS)
def test_a_plan_that_was_changed_by_hand_is_the_one_that_is_saved(tmp_path, small, name):
    result = optimal_result(small)
    seat = next(row for row in result.plans[0].cells if row.kind == "worker")
    other = next(row.cell for row in result.plans[0].cells if row.cell != seat.cell)
    moved = vcms_api.move(small, result, "worker", seat.name, other).plan
    save_report(Report(small, result, plan=moved), tmp_path / name)
    assert set(load_plans(tmp_path / name).plans[0].cells) == set(moved.cells) != set(result.plans[0].cells)


def test_a_report_never_takes_the_place_of_a_shop(tmp_path, small):
    vcms_api.save(small, tmp_path / "shop.xlsx")
    with pytest.raises(InputError, match="holds a shop"):
        save_report(Report(small, optimal_result(small)), tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == small
