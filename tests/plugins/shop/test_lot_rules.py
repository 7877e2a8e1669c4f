"""The least lot, whole orders, one cell for each part and trips by orders, on cases that are worked by hand."""

import pytest

from shops import plan_of, shop_of, solved, solved_exactly
from vcms_api import Report, SavedPlans, check
from vcms_api.scoring.restoring import restore, result_of
from vcms_plugins.models.shop.problem import packing

TWO_LATHES = "period cell kind name; W1 1 machine L; W1 2 machine L; W2 1 machine L; W2 2 machine L"


def lathes(*orders, hours=100, parts="part; P", **settings):
    """One lathe in each of two cells, and an hour a piece. An order is its period and its pieces."""
    return shop_of(
        settings={"cells": 2, "min_cell_size": 1, "max_cell_size": 1, **settings},
        periods="period; W1; W2",
        routings="part operation machine time; P 10 L 1",
        machines=f"machine count hours; L 2 {hours}",
        parts=parts,
        orders=[{"order": f"O{n}", "part": "P", "period": t, "quantity": q} for n, (t, q) in enumerate(orders)],
    )


def broken(shop, *lots, supply):
    """A lot is its period, its cell and its pieces."""
    work = "; ".join(f"{period} P {n} 10 L {cell} {pieces}" for n, (period, cell, pieces) in enumerate(lots, 1))
    plan = plan_of(cells=TWO_LATHES, work=f"period part lot operation machine cell quantity; {work}", supply=supply)
    return {violation.rule for violation in check(shop, plan).violations}


def lots(result):
    return sorted((row.period, row.quantity) for row in result.plans[0].work)


@pytest.mark.parametrize(
    ("settings", "smaller", "rules"),
    [
        ({"min_lot_size": 30}, 30, set()),
        ({"min_lot_size": 30}, 29, {"lot size"}),
        ({}, 20, set()),  # a fifth of the one order
        ({}, 19, {"lot size"}),
        ({"min_lot_share": 0}, 1, set()),
        ({"split_orders": "no"}, 50, {"whole orders"}),
        ({"split_parts": "no"}, 50, {"one cell"}),
    ],
)
def test_an_order_of_100_in_two_cells(settings, smaller, rules):
    split = ("W1", 1, 100 - smaller), ("W1", 2, smaller)
    assert broken(lathes(("W1", 100), **settings), *split, supply="period part made; W1 P 100") == rules


def test_a_lot_may_be_as_small_as_what_stock_leaves_of_its_demand():
    shop = lathes(("W1", 10), ("W2", 50), parts="part stock; P 7", min_lot_size=20)
    assert broken(shop, ("W1", 1, 3), ("W2", 1, 50), supply="period part made; W1 P 3; W2 P 50") == set()
    remainder = ("W1", 1, 50), ("W2", 1, 3)
    assert broken(shop, *remainder, supply="period part made stock; W1 P 50 47; W2 P 3 0") == {"lot size"}


@pytest.mark.parametrize("tries", [5000, 0])
def test_any_whole_orders_may_share_a_lot(tries, monkeypatch):
    monkeypatch.setattr(packing, "_MOST_TRIES", tries)
    shop = lathes(("W1", 5), ("W1", 4), ("W1", 3), ("W1", 3), split_orders="no")
    assert broken(shop, ("W1", 1, 6), ("W1", 2, 9), supply="period part made; W1 P 15") == set()
    assert broken(shop, ("W1", 1, 13), ("W1", 2, 2), supply="period part made; W1 P 15") == {"whole orders"}
    assert broken(shop, ("W1", 1, 11), supply="period part made short; W1 P 11 4") == set()
    assert broken(shop, ("W1", 1, 14), supply="period part made short; W1 P 14 1") == {"whole orders"}


def test_an_order_that_is_overtaken_by_a_later_one_counts_as_late():
    shop = lathes(("W1", 10), ("W2", 20), parts="part delay_cost; P 1", split_orders="no")
    swapped = ("W1", 1, 20), ("W2", 1, 10)
    assert broken(shop, *swapped, supply="period part made stock; W1 P 20 10; W2 P 10 0") == {"whole orders"}
    assert broken(shop, *swapped, supply="period part made stock late; W1 P 20 20 10; W2 P 10 0 0") == set()


@pytest.mark.parametrize("solve", [lambda shop: solved(shop, 1, solver="search"), solved_exactly])
def test_a_remainder_takes_pieces_from_a_larger_lot_and_does_not_go_short(solve):
    made = [pieces for _, pieces in lots(solve(lathes(("W1", 100), hours=99, min_lot_size=20)))]
    assert sum(made) == 100
    assert min(made) >= 20


def test_the_default_share_lets_pieces_that_fill_a_machine_be_made_one_by_one():
    assert lots(solved(lathes(("W1", 2), hours=1), 100, solver="search")) == [("W1", 1), ("W1", 1)]


@pytest.mark.parametrize("solve", [lambda shop: solved(shop, 2000, solver="search"), solved_exactly])
def test_the_order_list_shows_whole_orders(solve):
    """The first order fits on no lathe. Shared out by rank, it would get pieces of both lots."""
    shop = lathes(("W1", 11), ("W1", 9), ("W1", 8), hours=10, split_orders="no")
    result = solve(shop)
    outcomes = [(own.short, dict(own.made), len(own.cells)) for own in Report(shop, result).orders]
    assert outcomes == [(11, {}, 0), (0, {"W1": 9}, 1), (0, {"W1": 8}, 1)]


def test_a_warning_names_the_orders_that_are_too_large_for_all_lathes():
    result = solved(lathes(("W1", 21), ("W1", 20), hours=10, split_orders="no"), 1, solver="search")
    assert any("short or bought: O0." in warning for warning in result.warnings)


def two_steps(**settings):
    return shop_of(
        settings={"cells": 2, "min_cell_size": 1, "max_cell_size": 1, **settings},
        periods="period; W1",
        routings="part operation machine; P 10 Saw; P 20 Mill",
        orders="order part quantity period; A P 10 W1; B P 30 W1; C P 50 W1",
    )


@pytest.mark.parametrize(("settings", "trips"), [({}, 3), ({"trip": "piece"}, 90)])
def test_without_a_batch_an_order_is_one_trip(settings, trips):
    shop = two_steps(**settings)
    result = solved(shop, 100)
    assert result.plans[0].terms["crossing"] == pytest.approx(trips)
    assert Report(shop, result).summary.figures.flow.moves == pytest.approx(trips)
    assert check(two_steps(), result.plans[0], options=result.settings).objectives == result.plans[0].objectives


def test_a_result_that_states_no_rules_for_lots_keeps_its_score():
    stored = solved(two_steps(trip="piece"), 100).to_dict()
    for key in ("min_lot_size", "min_lot_share", "split_orders", "split_parts", "trip"):
        del stored["settings"][key]
    result = restore(two_steps(), stored)
    assert result.plans[0].terms["crossing"] == 90
    assert Report(two_steps(), result).summary.figures.flow.moves == 90


def test_a_plan_without_settings_is_scored_by_todays_defaults_whatever_else_is_set():
    saved = SavedPlans(solved_exactly(two_steps()).plans)
    assert result_of(two_steps(), saved, "plan.json", {"cells": 2}).plans[0].terms["crossing"] == pytest.approx(3)
