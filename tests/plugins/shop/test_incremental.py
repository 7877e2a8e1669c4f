"""The search's own bookkeeping against the plain scorer, on random shops that use every column."""

import random
from unittest.mock import Mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from random_shops import random_shop
from shops import solved
from vcms_api import Goal, Infeasible, Linear, Report, check, plugins
from vcms_plugins.models.shop.scored import build_problem
from vcms_plugins.models.shop.search.annealing.annealer import Annealer
from vcms_plugins.models.shop.search.annealing.cycle import Cycle
from vcms_plugins.models.shop.search.annealing.goal import SearchGoal
from vcms_plugins.models.shop.search.annealing.incumbent import Incumbent
from vcms_plugins.models.shop.search.bookkeeping.state import CHANGES, COST, JOB_HOURS, UNDERLOAD
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.encoding.decoding import Decoder
from vcms_plugins.models.shop.search.moves import engine

shops = st.integers(0, 10**9).map(lambda seed: random_shop(random.Random(seed)))


def test_the_random_shops_use_every_column_that_the_model_reads():
    used = set()
    for seed in range(100):
        tables = random_shop(random.Random(seed)).to_dict()
        used |= {(name, column) for name, rows in tables.items() for row in rows for column in row}
        used |= {("settings", row["key"]) for row in tables["settings"] if "value" in row}
    reads = plugins().models["shop"].reads
    assert {(table, column) for table in reads for column in reads[table]} <= used


@settings(max_examples=150)
@given(shops)
def test_after_every_move_the_incremental_cost_is_the_scorers_and_no_rule_is_broken(shop):
    encoding = Encoding(build_problem(shop))
    incumbent = Incumbent(encoding, SearchGoal(Goal((Linear({"cost": 1}),))), Mock(), needs_lead_time=True)
    annealer = Annealer(encoding, incumbent, Unlimited(), 0)
    try:
        annealer.begin(None)
    except Infeasible:
        assume(False)
    s = annealer.state
    Cycle(fresh=False, soft=False, lumpy=True).steer(s.steering, 0.0, 1e4, 1.0, warming=False)
    if encoding.data.members.grouped_machines == 0:
        s.steering.grouping_share = 0.0
    for moves in (*range(1, 30), 300, 3000):
        engine.anneal(s, moves, 2**60)
        score = check(shop, Decoder(encoding, s)())
        # A strict least of hours is the one rule that a state may break. It then knows that, and is not reported.
        lacks_hours = encoding.problem.workload.is_strict and s.totals[UNDERLOAD] > 0
        assert {"needs" in v.message and v.rule for v in score.violations} == ({"cell hours"} if lacks_hours else set())
        figures = {"cost": s.totals[COST], "changes": s.totals[CHANGES], "imbalance": engine.refresh(s, 0.0)}
        figures["lead_time"] = s.totals[JOB_HOURS] / s.delays.jobs
        assert figures == pytest.approx(dict(score.objectives), rel=1e-7, abs=1e-5)

    # The mended flow of labour is as cheap as one that is worked out from nothing.
    cost = s.totals[COST]
    engine.rebuild(s, False)
    assert s.totals[COST] == pytest.approx(cost, rel=1e-7, abs=1e-5)


class Unlimited:
    def left(self, steering):
        return 1.0


@settings(max_examples=60)
@given(shops, st.sampled_from([("cost",), ("cost",), ("changes", "cost"), ("imbalance",), ("lead_time",)]))
def test_a_whole_solve_gives_valid_plans_that_start_the_next_one(shop, objectives):
    result = solved(shop, 3000, objectives=objectives)
    assume(result.plans)
    (plan,) = result.plans
    assert check(shop, plan, options=result.settings).objectives == plan.objectives
    assert Report(shop, result).summary.figures.objectives == plan.objectives
    assert (result.today is None) == (build_problem(shop).as_today() is None)
    again = solved(shop, 300, start=plan, seed=1)
    assert again.plans[0].objectives["cost"] <= plan.objectives["cost"] * (1 + 1e-8) + 1e-8


@settings(max_examples=60)
@given(shops, shops)
def test_the_plan_of_another_shop_does_no_harm_as_a_start(shop, other):
    start = solved(other, 100)
    assume(start.plans)
    assert solved(shop, 300, start=start.plans[0]).status in ("feasible", "optimal", "infeasible", "unknown")
