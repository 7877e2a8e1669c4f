"""A project's run whose data have changed since is called that, and no old order list slips out."""

import openpyxl
import pytest

from shops import ordered_shop, vcms
from vcms_api import Project

CHANGED = "The data have changed since run:1 was solved, in demand, orders."


@pytest.fixture
def project(tmp_path):
    shop, result = ordered_shop()
    project = Project.create(tmp_path / "shop.vcms", shop)
    project.add_run(result, shop)
    return project


@pytest.fixture
def outdated(project):
    shop = project.shop()
    project.save(shop.replace(orders=shop.orders[1:]))
    return project.path


def test_a_current_run_is_exported_without_a_word(project, tmp_path):
    done = vcms("orders", project.path, "--out", tmp_path / "e.csv")
    assert (done.returncode, done.stderr, (tmp_path / "e.csv").exists()) == (0, "", True)
    assert "out of date" not in vcms("report", project.path).stdout


@pytest.mark.parametrize("words", [("--out", "e.csv"), ("run:last", "--out", "e.csv"), ("--json",)])
def test_old_orders_are_not_exported_unasked(outdated, tmp_path, words):
    done = vcms("orders", outdated, *words, cwd=tmp_path)
    assert (done.returncode, (tmp_path / "e.csv").exists(), "Quantity" in done.stdout) == (2, False, False)
    assert CHANGED in " ".join(done.stderr.split())


def test_old_orders_are_exported_by_the_name_of_their_run(outdated, tmp_path):
    done = vcms("orders", outdated, "run:1", "--out", tmp_path / "e.csv")
    assert CHANGED in done.stderr
    assert len((tmp_path / "e.csv").read_text().splitlines()) == 1 + 5


@pytest.mark.parametrize(
    "words",
    [
        "orders SHOP", "report SHOP", "advise SHOP --json", "diff SHOP run:1 run:1", "adopt SHOP", "check SHOP run:1",
        "analyse product-quantity SHOP run:1",
    ],
)  # fmt: skip
def test_every_command_tells_of_the_change(outdated, words):
    assert CHANGED in vcms(*(outdated if word == "SHOP" else word for word in words.split())).stderr


def test_the_reports_begin_with_it(outdated, tmp_path):
    vcms("report", outdated, "--out", "plan.html", "--out", "plan.xlsx", cwd=tmp_path)
    assert "class=lead>This plan is out of date" in (tmp_path / "plan.html").read_text("utf-8")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]["A2"].value.startswith("This plan is out of date")
    vcms("analyse", "product-quantity", outdated, "run:1", "--out", "classes.html", cwd=tmp_path)
    assert "class=lead>This plan is out of date" in (tmp_path / "classes.html").read_text("utf-8")
