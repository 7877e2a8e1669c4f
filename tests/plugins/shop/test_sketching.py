"""Sketches share the units of a job shop out by their hours."""

from collections import Counter

import numpy as np
import pytest

from shops import rows, shop_of, solved
from sketches import job_shop, outline_of, priced, sketched
from vcms_plugins.models.shop.search.sketching.breeding import Breeder
from vcms_plugins.models.shop.search.sketching.evolution import Archive, Population
from vcms_plugins.models.shop.search.sketching.hopping import MUTATE, REPACK, SETTLE, hop
from vcms_plugins.models.shop.search.sketching.kinship import draw_linked_cells, match_cells
from vcms_plugins.numerics.kernels.lanes import figures_in


def test_a_step_without_its_machine_costs_a_trip_there_and_back():
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 B 1; X 3 C 1",
            demand="part period quantity; X 1 10",
            settings={"cells": 2},
        )
    )
    assert priced(sketched(outline, [[1, 0], [1, 0], [0, 1]], cell=[0, 0, 1], option=[0, 1, 2])) == 10
    assert priced(sketched(outline, [[1, 0], [0, 1], [1, 0]], cell=[0, 0, 0], option=[0, 1, 2])) == 20


def test_a_stretch_pays_for_its_changes_and_for_making_ahead():
    """B joins cell 1 for the second period, at 7. Then X's 10 pieces are held at 2 each, and cross at 1 each."""
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 B 1; Y 1 C 1",
            demand="part period quantity; X 1 0; X 2 10",
            parts="part holding_cost; X 2",
            settings={"cells": 2, "change_cost": 7},
        )
    )
    units = [[[1, 0], [1, 0]], [[0, 1], [1, 0]], [[0, 1], [0, 1]]]
    assert priced(sketched(outline, units, level=1, cell=[0, 0], option=[0, 1])) == 7
    assert priced(sketched(outline, units, level=1, cell=[0, 1], option=[0, 1], ahead=[1])) == 7 + 20 + 10


@pytest.mark.parametrize(("hours", "cost"), [(125, 20 * 0.2 * (0.33 + 1.6 * 0.2)), (200, 20 * 0.5)])
def test_the_first_hours_of_an_overflow_are_cheap_and_none_is_dearer_than_the_mean(hours, cost):
    """All trips from B and back would cost 20. A fifth or a half of its load does not fit into its one unit."""
    outline = outline_of(
        shop_of(
            routings=f"part operation machine time; X 1 A 1; X 2 B {hours / 10}; X 3 C 1",
            machines="machine count hours; A 1 100; B 2 100; C 1 100",
            demand="part period quantity; X 1 10",
            settings={"cells": 2},
        )
    )
    lots = len(outline.levels[0].stream_of)
    assert priced(sketched(outline, [[1, 0], [1, 1], [1, 0]], option=[0, 1, 2] * lots)) == pytest.approx(cost)


def test_a_strict_least_for_the_cells_hours_has_a_price():
    """All 20 hours are in cell 1, so cell 2 lacks 5. An hour costs three times the stake of 10 for all 20."""
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 B 1; Y 1 C 1",
            demand="part period quantity; X 1 10",
            settings={"cells": 2, "min_cell_hours": 5},
        )
    )
    assert priced(sketched(outline, [[1, 0], [1, 0], [0, 1]], option=[0, 1])) == pytest.approx(5 * 3 * 10 / 20)


def repacked(outline, units, beginning, **paths):
    """Gives a sketch that has settled, with no kicks."""
    sketch, stake = sketched(outline, units, **paths), outline.unit_stake
    sketch.rentals.sweeps = 150
    hop(sketch, beginning, 0, stake / 1000, stake / 1000, stake)
    return sketch


def five_families():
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
    return shop_of(routings=routings, demand=demand, machines=machines, settings={"cells": 5, "max_cell_size": 7})


def test_repacking_gathers_the_families_where_settling_does_not():
    """At first each cell has three lathes and three mills, and the lots are dealt out in turn."""
    outline = outline_of(five_families())
    homes = np.arange(len(outline.levels[0].stream_of)) % 5
    route = outline.levels[0].first_route
    start = {"route": route, "cell": homes.repeat(3), "option": (3 * route[:, None] + np.arange(3)).ravel()}
    units = [[3] * 5, [3] * 5, *np.eye(5)]
    assert repacked(outline, units, SETTLE, **start).stations.cost > 100
    assert repacked(outline, units, REPACK, **start).stations.cost == pytest.approx(0, abs=0.01)


def test_repacking_takes_the_alternative_that_has_room():
    """Each part fills 0.4 of a unit, so the lathe and the old lathe must take two each."""
    parts = "WXYZ"
    steps = [f"{part} 1 Saw 0.1; {part} 2 Lathe 0.4; {part} 2 Old 0.4" for part in parts]
    outline = outline_of(
        shop_of(
            routings="; ".join(["part operation machine time", *steps]),
            machines="machine count hours; Saw 2 100; Lathe 1 100; Old 1 100",
            demand="; ".join(["part period quantity", *(f"{part} 1 100" for part in parts)]),
            settings={"cells": 2, "max_cell_size": 2},
        )
    )
    sketch = repacked(outline, [[2, 0], [0, 1], [0, 1]], REPACK, route=range(4), option=[0, 1, 3, 4, 6, 7, 9, 10])
    assert sketch.stations.cost == pytest.approx(0, abs=1e-3)
    assert figures_in(sketch.rentals.units)[:, :2].sum(axis=1).tolist() == [2, 1, 1]


def ruled_shop():
    shop = job_shop()
    a, b, c = [row.machine for row in shop.machines if row.kind == "cell"][:3]
    rules = f"pin machine {b} 2; apart machine {a} {b}; together machine {a} {c}; forbid part P00001 1"
    other_route = [{"part": "P00002", "route": "B", "operation": 1, "machine": c, "time": 0.1}]
    return shop.update(
        cells=[{"cell": "1", "kind": "machine", "name": a}],
        rules=rows(f"rule kind name other; {rules}"),
        routings=[*shop.routings, *other_route],
        settings={"max_cell_hours": 2500, "min_cell_hours": 900, "underload_cost": 1},
    )


@pytest.mark.parametrize("level", [0, 1])
def test_the_cost_is_kept_up_to_date_under_rules_changes_and_limits_on_hours(level):
    outline = outline_of(ruled_shop())
    coarse, breeder = (Breeder(outline, on, np.random.default_rng(0)) for on in (0, level))
    one, other = (breeder.refine(coarse.fresh()) if level else breeder.fresh() for _ in range(2))
    children = (breeder.cross(one, other), breeder.mutate(one), breeder.shuffle(one), breeder.go_on(1))
    for draft in (one, *children, breeder.from_grouping(other.grouping[:, 0])):
        sketch = sketched(outline, draft.grouping, level, memory=draft.paths)
        hop(sketch, MUTATE, 5000, outline.unit_stake / 10, outline.unit_stake / 100, outline.unit_stake)
        assert sketch.best_cost == pytest.approx(sketch.stations.cost, rel=1e-4)
        assert np.all(draft.grouping.sum(axis=2) == np.diff(outline.seats.first_unit)[:, None])
        assert outline.seats.fewest <= draft.grouping.sum(axis=0).min()
        assert draft.grouping.sum(axis=0).max() <= outline.seats.most
        assert np.all(outline.levels[level].may_visit >> draft.homes & 1)


def test_cells_are_matched_by_their_overlap_unless_a_rule_names_them():
    overlap = np.array([[0, 5, 1], [4, 0, 0], [0, 3, 2]])
    assert match_cells(overlap).tolist() == [1, 0, 2]
    assert match_cells(overlap, {0}).tolist() == [0, 2, 1]


def test_cells_are_drawn_along_their_links():
    links = np.array([[9.0, 0, 1, 0], [0, 9, 0, 1], [1, 0, 9, 0], [0, 1, 0, 9]])
    random = np.random.default_rng(0)
    assert {tuple(np.flatnonzero(draw_linked_cells(links, 2, random))) for _ in range(30)} == {(0, 2), (1, 3)}
    assert draw_linked_cells(np.zeros((2, 2)), 3, random).all()


@pytest.mark.parametrize(
    ("earlier_homes", "cells", "lots"), [([0, 1, 1], 0b110, [1, 2]), ([0, 1, 2], 0b111, [0, 1, 2])]
)
def test_kicks_go_to_the_cells_whose_lots_have_changed_or_else_to_all(earlier_homes, cells, lots):
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 A 1; Y 1 B 1; Y 2 B 1; Z 1 C 1; Z 2 C 1",
            demand="part period quantity; X 1 10; Y 1 10; Z 1 10",
            settings={"cells": 3},
        )
    )
    sketch = sketched(outline, np.eye(3), cell=[0, 0, 1, 1, 2, 2], option=range(6))
    sketch.focus.earlier_homes[:], sketch.focus.has_earlier_homes = earlier_homes, True
    assert priced(sketch) == 0
    assert (sketch.focus.cells, sketch.focus.lots.items[: sketch.focus.lots.size].tolist()) == (cells, lots)


def test_a_population_ends_as_soon_as_a_sketch_costs_nothing():
    outline = outline_of(
        shop_of(
            routings="part operation machine time; X 1 A 1; X 2 B 1; Y 1 C 1; Y 2 D 1",
            demand="part period quantity; X 1 10; Y 1 10",
            settings={"cells": 2},
        )
    )
    random = np.random.default_rng(0)
    breeder, budget = Breeder(outline, 0, random), 10**6
    population = Population([breeder], Archive(), random)
    list(population.evolve(lambda: breeder.work / budget))
    assert population.finalists()[0].cost == 0
    assert breeder.work < budget / 10


def test_each_family_gets_the_units_that_its_hours_need():
    plan = solved(five_families(), 20_000, solver="search").plans[0]
    assert plan.objectives["cost"] == 0
    assert sorted(row.count for row in plan.cells if row.name == "Lathe") == [1, 2, 3, 4, 5]


def test_a_generated_job_shop_has_many_units_and_skewed_demand():
    shop = job_shop("150x10x3")
    pieces = Counter()
    for row in shop.demand:
        pieces[row.part] += row.quantity
    assert max(row.count or 0 for row in shop.machines) >= 6
    assert sum(quantity for _, quantity in pieces.most_common(30)) > pieces.total() / 2
