"""Sketches share the units of a job shop out by their hours."""

from collections import Counter

import numpy as np
import pytest

import vcms_api
from shops import rows, shop_of, solved
from vcms_plugins.models.shop.scored import build_problem
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.sketching.breeding import Breeder, match_cells
from vcms_plugins.models.shop.search.sketching.moves import anneal
from vcms_plugins.models.shop.search.sketching.outline import outline_problem
from vcms_plugins.models.shop.search.sketching.sketch import new_sketch
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.kernels.dice import new_dice


def outline_of(shop):
    encoding = Encoding(build_problem(shop))
    return outline_problem(encoding.data, Starter(encoding).today)


def priced(outline, **decisions):
    sketch = new_sketch(outline.seats, outline.routes, outline.lots, new_dice(0))
    for name, values in decisions.items():
        getattr(sketch, name)[:] = values
    anneal(sketch, 0, 1.0, 1.0, 0.0)
    return sketch.cost


def job_shop(size="40x4x3"):
    return vcms_api.generate("shop", size, seed=1, options={"kind": "job-shop"})


def test_a_step_without_its_machine_costs_a_trip_there_and_back():
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 B 1; X 3 C 1",
            demand="part period quantity; X 1 10",
            settings={"cells": 2},
        )
    )
    assert priced(outline, unit_cell=[0, 0, 1], cell=[0, 0, 1], option=[0, 1, 2]) == 10
    assert priced(outline, unit_cell=[0, 1, 0], cell=[0, 0, 0], option=[0, 1, 2]) == 20


def test_the_cost_is_kept_up_to_date_under_rules_changes_and_limits_on_hours():
    shop = job_shop()
    a, b, c = [row.machine for row in shop.machines if row.kind == "cell"][:3]
    shop = shop.update(
        cells=[{"cell": "1", "kind": "machine", "name": a}],
        rules=rows(f"rule kind name other; pin machine {b} 2; apart machine {a} {b}; together machine {a} {c}"),
        settings={"max_cell_hours": 2500, "min_cell_hours": 900, "underload_cost": 1},
    )
    outline = outline_of(shop)
    breeder = Breeder(outline, np.random.default_rng(0))
    one, other = breeder.fresh(), breeder.fresh()
    for draft in (one, breeder.cross(one, other), breeder.mutate(one), breeder.from_grouping(other.grouping)):
        assert priced(outline, memory=draft.memory) == pytest.approx(draft.cost)
        assert draft.grouping.sum(axis=1).tolist() == np.diff(outline.seats.first_unit).tolist()
        assert outline.seats.fewest <= draft.grouping.sum(axis=0).min()
        assert draft.grouping.sum(axis=0).max() <= outline.seats.most


def test_cells_are_matched_by_their_overlap_unless_a_rule_names_them():
    overlap = np.array([[0, 5, 1], [4, 0, 0], [0, 3, 2]])
    assert match_cells(overlap).tolist() == [1, 0, 2]
    assert match_cells(overlap, {0}).tolist() == [0, 2, 1]


def test_each_family_gets_the_units_that_its_hours_need():
    """Family k needs k lathes and 6 − k mills, and has a machine of its own, so just one sharing has no crossing."""
    routings, demand = [], []
    for family in range(1, 6):
        for part in (f"P{family}{letter}" for letter in "abcd"):
            times = {"Lathe": 0.24 * family, "Mill": 0.24 * (6 - family), f"Own{family}": 0.1}
            for step, (machine, time) in enumerate(times.items(), 1):
                routings.append({"part": part, "operation": step, "machine": machine, "time": time})
            demand.append({"part": part, "period": 1, "quantity": 100})
    machines = [{"machine": name, "count": 15, "hours": 100} for name in ("Lathe", "Mill")]
    machines += [{"machine": f"Own{family}", "hours": 100} for family in range(1, 6)]
    shop = shop_of(routings=routings, demand=demand, machines=machines, settings={"cells": 5, "max_cell_size": 7})
    plan = solved(shop, 20_000, solver="search").plans[0]
    assert plan.objectives["cost"] == 0
    assert sorted(row.count for row in plan.cells if row.name == "Lathe") == [1, 2, 3, 4, 5]


def test_a_generated_job_shop_has_many_units_and_skewed_demand():
    shop = job_shop("150x10x3")
    pieces = Counter()
    for row in shop.demand:
        pieces[row.part] += row.quantity
    assert max(row.count or 0 for row in shop.machines) >= 6
    assert sum(quantity for _, quantity in pieces.most_common(30)) > pieces.total() / 2
