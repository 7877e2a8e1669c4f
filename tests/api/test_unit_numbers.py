from collections import Counter
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

import vcms_api
from shops import result_with, shop_of, vcms
from vcms_api import Member, Plan, Project, Report, Supply, adopt
from vcms_api.reporting.units import Numbering

SHOP = shop_of(
    routings="part operation machine time; A 10 LT10 1; A 20 Saw 1",
    machines="machine count; LT10 4; Saw 1",
    demand="part period quantity; A 1 1; A 2 1; A 3 1",
    cells="cell kind name count; C10 machine LT10 2; C2 machine LT10 2; C2 machine Saw 1",
    closures="kind name unit start; machine LT10 1 2027-01-01; machine LT10 2 2027-01-02; machine LT10 4 2027-01-04",
    settings={"cells": 3, "min_cell_size": 0, "max_cell_size": 5},
)


def plan_with(*periods):
    """Each period is given as the cell of each lathe, in any order."""
    lathes = [
        Member(str(at), cell, "machine", "LT10", count)
        for at, cells in enumerate(periods, 1)
        for cell, count in Counter(cells).items()
    ]
    supply = tuple(Supply(period, "A", short=1) for period in "123")
    return Plan(cells=(*lathes, *(Member(period, "C2", "machine", "Saw") for period in "123")), supply=supply)


PLAN = plan_with(["C2", "C10", "C10", "C10"], ["C2", "C10", "C10", "1"], ["C2", "C2", "C10", "C10"])


def test_a_unit_takes_its_number_along():
    report = Report(SHOP, result_with(SHOP, PLAN))
    assert [row[1:3] for row in report.table("members", "1").rows] == [
        ("C2", "LT10 #1, Saw"),
        ("C10", "LT10 #2, #3, #4"),
    ]
    assert [(row["Which"], row["Leaves"], row["Joins"]) for row in report.table("changes").to_dict()] == [
        ("#2", "C2", "C10"), ("#2", "C10", "1"), ("#2", "1", "C2"),
    ]  # fmt: skip
    assert report.sheet("C10")[1].to_dict()[0]["Which"] == "#2 (1), #3, #4"
    assert report.unit_numbers("LT10", [1, 3, 4, 5, 6, 8, 9]) == "#1, #3 to #6, #8, #9"


@given(st.lists(st.lists(st.sampled_from(["1", "C2", "C10"]), max_size=5), min_size=3, max_size=3))
def test_no_unit_moves_that_could_stay(periods):
    numbering = Numbering(SHOP, plan_with(*periods))
    seatings = [numbering.seating(period, "machine", "LT10") for period in (None, *"123")]
    assert seatings[0] == {1: "C2", 2: "C2", 3: "C10", 4: "C10"}
    for cells, (before, now) in zip(periods, pairwise(seatings), strict=True):
        assert Counter(now.values()) == Counter(cells)
        assert len(before.items() & now.items()) == (Counter(before.values()) & Counter(cells)).total()
        assert before.keys() <= now.keys() or now.keys() <= before.keys()


def test_a_closure_means_the_same_unit_after_adopting(tmp_path):
    # In period 2, #2 is in cell 1 and #1 in C2, so the two swap their numbers.
    assert [row.unit for row in adopt(SHOP, PLAN, period="2").closures] == [2, 1, 4]
    assert adopt(SHOP, PLAN, period="3").closures == SHOP.closures
    path = tmp_path / "shop.vcms"
    vcms_api.save(SHOP, path)
    Project(path).add_run(result_with(SHOP, PLAN), SHOP)
    assert "new number" in vcms("adopt", path, "--period", "2").stdout
    assert {row.start: row.unit for row in vcms_api.load(path).closures}["2027-01-01"] == 2
