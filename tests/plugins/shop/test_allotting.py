"""The linear program plans the lots of a given grouping."""

import math

import numpy as np
import pytest

from shops import rows, shop_of
from vcms_plugins.models.shop.scored import build_problem
from vcms_plugins.models.shop.search.allotting.program import LotProgram, suits
from vcms_plugins.models.shop.search.annealing.annealer import set_base_prices
from vcms_plugins.models.shop.search.bookkeeping.state import COST, SHORT, new_state
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.start.crews import seat_crews
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.kernels.dice import new_dice


def two_cells(setup=0):
    """Cell 1 has the only saw and one of two mills. The oven, which lies between them on X's route, is shared."""
    return shop_of(
        routings=f"""part operation machine time setup; X 1 Saw 0.1 0; X 2 Oven 0.1 0; X 3 Mill 2 {setup};
                     Y 1 Saw 0.1 0; Y 2 Mill 1 {setup}""",
        machines="machine kind count hours; Saw cell 1 100; Mill cell 2 100; Oven shared 1 100",
        cells="cell kind name; 1 machine Saw; 1 machine Mill; 2 machine Mill",
        demand="part period quantity; X 1 10; X 2 80; Y 2 60",
        parts="part crossing_cost holding_cost; X 1 0.4; Y 1 0.4",
        settings={"cells": 2},
    )


def planned(shop):
    """Gives the solved program, and the state with its lots."""
    encoding = Encoding(build_problem(shop))
    state, starter = new_state(encoding.data, new_dice(0)), Starter(encoding)
    set_base_prices(state)
    starter.set_grouping(state, starter.today)
    program = LotProgram(state)
    program.solve(state, math.inf, lambda: True)
    program.put_lots_into(state)
    engine.rebuild(state, True)
    return program, state


def test_the_pieces_that_free_most_hours_are_made_ahead_and_then_sent_away():
    """Period 2 needs 220 of the first mill's 100 hours. 40 pieces of X fit into period 1, and 20 more must cross."""
    program, state = planned(two_cells())
    assert program.cost == pytest.approx(40 * 0.4 + 20 * 1)
    assert (state.totals[COST], state.totals[SHORT]) == pytest.approx((36, 0))


def test_each_lot_has_room_for_its_whole_setup():
    """With setups of 4 hours, period 1 takes 48 pieces of X, and period 2 has 100 - 64 - 4 hours for 16 more."""
    _, state = planned(two_cells(setup=4))
    assert state.totals[COST] == pytest.approx(38 * 0.4 + (90 - 48 - 16) * 1)
    assert np.all(state.load <= state.regular[:, : state.load.shape[1]])


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({"min_cell_hours": 30, "underload_cost": 0.1}, 36 + 20 * 0.1),
        ({"min_cell_hours": 30, "underload_cost": 1}, 30 * 0.4 + 30 * 1),
        ({"min_cell_hours": 30}, 30 * 0.4 + 30 * 1),
    ],
)
def test_pieces_go_to_a_cell_that_lacks_hours_if_that_is_cheaper(settings, cost):
    """Cell 2 has 40 of its 60 hours. Ten more pieces of X would fill it, and they cross instead of being held."""
    program, state = planned(two_cells().update(settings=settings))
    assert (program.cost, state.totals[COST]) == pytest.approx((cost, cost))


def test_no_cell_gets_more_than_its_most_hours():
    """The saw takes 5 of cell 1's hours in period 1, and 10 in period 2. The mill gets what is left of 105."""
    program, _ = planned(two_cells().update(settings={"max_cell_hours": 105}))
    assert program.hours()[:2].sum(axis=0)[:, 0] == pytest.approx([105, 105])
    assert program.cost == pytest.approx(40 * 0.4 + 22.5 * 1)


def test_a_lot_below_the_least_size_is_left_to_the_search():
    """The program lets 20 pieces of X cross, and keeps 20 in cell 1."""
    _, state = planned(two_cells().update(settings={"min_lot_size": 25}))
    assert state.totals[SHORT] == 0
    assert state.lot_quantity[state.lot_quantity > 0].min() >= 25


def test_the_program_tells_the_hours_of_each_station():
    """The first mill is full in both periods, and the second gets the 20 pieces of X that cross, at 2 hours each."""
    program, _ = planned(two_cells())
    assert program.hours()[1] == pytest.approx(np.array([[100, 0], [100, 40]]))


def test_work_goes_to_the_cell_whose_crew_has_hours_left():
    """Both cells could make all of X, but each miller has hours for only half. Loans would cost up to 50."""
    shop = shop_of(
        routings="part operation machine time; X 1 Mill 1",
        machines="machine count hours; Mill 2 100",
        workers="worker hours; Ann 50; Bob 50",
        skills="worker machine; Ann Mill; Bob Mill",
        cells="cell kind name; 1 machine Mill; 1 worker Ann; 2 machine Mill; 2 worker Bob",
        demand="part period quantity; X 1 100",
        settings={"cells": 2, "loan_cost": 1},
    )
    program, state = planned(shop)
    assert program.hours()[0] == pytest.approx(np.array([[50, 50]]))
    assert state.totals[COST] == pytest.approx(0)


def test_heads_are_seated_for_the_peak_of_each_cell():
    """Cell 1 has less work in all than cell 2, but it needs two heads in the first period."""
    shop = shop_of(
        routings="part operation machine time; X 1 Mill 1",
        machines="machine count; Mill 2",
        workers="worker count hours; Miller 3 100",
        skills="worker machine; Miller Mill",
        demand="part period quantity; X 1 1; X 2 1; X 3 1",
        settings={"cells": 2, "loan_cost": 1},
    )
    encoding = Encoding(build_problem(shop))
    today = Starter(encoding).today
    grouping, need = np.zeros_like(today), np.zeros((len(today), 3, 2))
    need[0] = [[150, 60], [0, 60], [0, 60]]
    seat_crews(encoding.data, grouping, need, today)
    assert grouping[1].tolist() == [2, 1]


@pytest.mark.parametrize(
    "change",
    [
        {"settings": {"split_orders": "no"}},
        {"settings": {"split_parts": "no"}},
        {"rules": rows("rule kind name other; forbid part X 2")},
    ],
)
def test_a_shop_with_rules_that_the_program_does_not_know_is_left_to_the_search(change):
    assert suits(Encoding(build_problem(two_cells())).data)
    assert not suits(Encoding(build_problem(two_cells().update(**change))).data)
