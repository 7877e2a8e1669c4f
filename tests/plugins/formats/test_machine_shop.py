"""A whole machine shop's exports go in at once. The expected figures are read from its files, apart from VCMS."""

import csv
import json
from collections import Counter, defaultdict
from datetime import datetime

import openpyxl
import pytest

from shops import outside_data, solved, vcms
from vcms_api import check, load, preview, save

DECEMBER, JANUARY = "Open_Work_Orders_2026-12-27.csv", "Open_Work_Orders_2027-01-31.csv"


@pytest.fixture(scope="module")
def folder():
    return outside_data("examples/machine-shop-exports")


@pytest.fixture(scope="module")
def found(folder):
    paths = sorted(path for path in folder.iterdir() if path.name != JANUARY)
    questions = preview(*paths).questions
    assert len(questions) <= 3
    return preview(*paths, answers={question.id: question.choices[0] for question in questions})


def sheet(path, first_heading):
    rows = list(openpyxl.load_workbook(path).active.values)
    at = next(at for at, row in enumerate(rows) if row[0] == first_heading)
    return [dict(zip(rows[at], row, strict=True)) for row in rows[at + 1 :]]


def work_orders(path):
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return [row | {"Open": int(row["Order Qty"]) - int(row["Qty Complete"])} for row in rows]


def test_the_totals(found):
    expected = {"parts": 150, "machine units": 120, "work centres": 35, "outside vendors": 2, "workers": 116}
    expected |= {"orders": 634, "orders in progress": 97, "open pieces": 55_130}
    assert {name: found.totals.get(name) for name in expected} == expected
    assert Counter(row.kind for row in found.shop.closures) == {None: 4, "machine": 2}
    assert found.shop.period_names[0] == "2026-12"
    assert found.shop.timeline.span("2026-12").start == datetime(2026, 12, 28)
    assert found.shop.timeline.hours("machine", "SAW1", "2026-12").regular == 4 * 8  # Monday to Thursday


def test_the_plan_has_the_hours_of_the_files_with_scrap_and_efficiency_and_without_finished_steps(folder, found):
    steps_of = defaultdict(list)
    for step in sheet(folder / "Routing_Master.xlsx", "Part Number"):
        steps_of[step["Part Number"]].append(step)
    efficiency = {row["Work Center"]: row["Efficiency %"] for row in sheet(folder / "Work_Centers.xlsx", "Work Center")}
    waiting = Counter()
    for order in work_orders(folder / DECEMBER):
        part = order["Part Number"]
        waiting[part, int(order["Current Op"] or steps_of[part][0]["Oper Seq"])] += order["Open"]

    plan = solved(found.shop, 3000).plans[0]
    score = check(found.shop, plan)
    assert score.feasible
    lots = defaultdict(dict)
    for row in plan.work:
        lots[row.period, row.part, row.lot][int(row.operation)] = row
    hours, begun = 0.0, Counter()
    for (_, part, _), work in lots.items():
        pieces = work[min(work)].quantity
        begun[part, min(work)] += pieces
        for step in reversed([step for step in steps_of[part] if step["Oper Seq"] >= min(work)]):
            pieces /= 1 - (step["Scrap %"] or 0) / 100
            percent = efficiency[work[step["Oper Seq"]].machine]
            if percent:  # a vendor has none
                hours += (step["Setup Hrs"] + pieces * step["Run Min/Pc"] / 60) * 100 / percent
    assert begun <= waiting
    assert begun.total() + sum(row.short for row in plan.supply) == waiting.total()
    assert begun.total() > waiting.total() / 2
    planned = sum(own.hours for own in score.loads if own.kind == "machine" and efficiency[own.name])
    assert planned == pytest.approx(hours)


def test_the_second_file_moves_a_project_on_a_month(folder, found, tmp_path):
    save(found.shop, tmp_path / "shop.vcms")
    run = vcms("import", folder / JANUARY, "--out", tmp_path / "shop.vcms", "--json")
    assert run.returncode == 0
    old, new = ({row["Work Order"]: row["Open"] for row in work_orders(folder / name)} for name in (DECEMBER, JANUARY))
    totals = json.loads(run.stdout)["totals"]
    assert (totals["orders new"], totals["orders gone"]) == (len(new.keys() - old), len(old.keys() - new))
    shop = load(tmp_path / "shop.vcms")
    assert {order.order: order.quantity for order in shop.orders} == new
    assert sum(row.quantity for row in shop.demand) == sum(new.values())
    assert (shop.setting("start"), shop.period_names[0]) == ("2027-02-01", "2027-02")
    for table in ("routings", "machines", "workers", "skills", "shifts", "closures", "components", "cells"):
        assert getattr(shop, table) == getattr(found.shop, table)
