import threading
from datetime import datetime, timedelta
from statistics import fmean, stdev

import pytest

from vcms_api import InputError, Shop, analyse, solve
from vcms_plugins.analyses.futures import vcms_analyses
from vcms_plugins.analyses.futures.drawing import Future, Swings, draw_future
from vcms_plugins.floor.data import read_floor

(ANALYSIS,) = vcms_analyses()
START = datetime(2027, 1, 4)
STILL = {"demand_swing": 0, "family_swing": 0, "part_swing": 0, "time_cv": 0}


def two_lines(handover_hours, *, hours=(8, 2), lathes=("Lathe A", "Lathe B")):
    """Parts A and B, in cells 1 and 2, have an order every ten hours: so many hours of turning, one of drilling."""
    routings, orders, rules = [], [], []
    for part, cell, lathe, turning in zip("AB", "12", lathes, hours, strict=True):
        routings.append({"part": part, "operation": 10, "machine": lathe, "time": turning})
        routings.append({"part": part, "operation": 20, "machine": f"Drill {part}", "time": 1})
        rules += [{"rule": "pin", "kind": "machine", "name": name, "other": cell} for name in (lathe, f"Drill {part}")]
        for number in range(40):
            release = f"{START + timedelta(hours=10 * number):%Y-%m-%d %H:%M}"
            orders.append({"order": f"{part}{number}", "part": part, "quantity": 1, "release": release})
    machines = [{"machine": name, "count": lathes.count(name)} for name in set(lathes)]
    settings = {"start": "2027-01-04", "cells": 2, "handover_hours": handover_hours}
    return Shop(routings=routings, orders=orders, machines=machines, rules=rules, settings=settings)


@pytest.fixture(scope="module")
def result():
    return solve(two_lines(5), solver="milp", threads=1, isolate=False)


def tried(shop, result, *, on_progress=None, cancel=None, **options):
    controls = {"threads": 1, "isolate": False, "time_limit": 600, "on_progress": on_progress, "cancel": cancel}
    return analyse(shop, ANALYSIS, result=result, options=options, **controls).section


def test_cells_that_split_nothing_gain_their_handover_in_every_future(result):
    section = tried(two_lines(5), result, futures=10, demand_swing=0.02, family_swing=0.02, part_swing=0.02)
    assert section.sentences[0] == "The proposed cells beat today in 10 of 10 futures."
    outcomes = section.figures["outcomes"]
    assert len({outcome["today"] for outcome in outcomes}) == 10
    # Only the same demand and the same random times in both cases leave exactly the handover.
    assert [outcome["today"] - outcome["proposal"] for outcome in outcomes] == pytest.approx([5] * 10)
    counts, lead_times = section.charts
    assert [(series.name, sum(series.values)) for series in counts.series] == [("Faster", 10)]
    today, proposal = lead_times.series
    assert proposal.values == pytest.approx([days - 5 / 24 for days in today.values], abs=0.011)
    assert [(spot["machine"], spot["futures"]) for spot in section.figures["gives_way"]] == [("Lathe A", 10)]


def test_without_a_handover_they_gain_nothing(result):
    section = tried(two_lines(0), result, futures=3, **STILL, handover_hours=0)
    assert section.figures["verdicts"] == {"faster": 0, "slower": 0, "no different": 3, "overloaded": 0}


def test_a_split_work_centre_loses_where_one_family_outgrows_its_cell():
    shop = two_lines(0.1, hours=(8, 2), lathes=("Lathe", "Lathe"))
    result = solve(shop, solver="milp", threads=1, isolate=False)
    section = tried(shop, result, futures=30, **STILL | {"family_swing": 0.25})
    # Family A outgrows its lathe at 10 / 8 of today's demand, while both lathes together have room.
    factors = [draw_future({"A": "1", "B": "2"}, Swings(0, 0.25, 0), 0, number).factors["A"] for number in range(30)]
    outgrown = sum(factor > 1.25 for factor in factors)
    assert 0 < outgrown < 15
    assert section.figures["verdicts"] == {
        "faster": 30 - outgrown,
        "slower": outgrown,
        "no different": 0,
        "overloaded": 0,
    }
    assert section.figures["gives_way"] == [{"machine": "Lathe", "cell": "1", "futures": 30}]
    assert f"more work than hours in {outgrown} of those" in section.sentences[2]


def test_an_overloaded_shop_counts_for_neither_side(result):
    section = tried(two_lines(5, hours=(15, 2)), result, futures=2, **STILL)
    assert section.figures["verdicts"] == {"faster": 0, "slower": 0, "no different": 0, "overloaded": 2}


def test_in_an_order_book_the_machine_with_the_most_work_gives_way(result):
    shop = two_lines(5, hours=(2, 8))
    book = shop.replace(orders=[order._replace(release=None) for order in shop.orders])
    section = tried(book, result, futures=1, **STILL)
    # Its 40 orders take 320 hours, and the last is drilled in one more.
    ((machine, _, _, load, _),) = section.tables[0].rows
    assert (machine, load) == ("Lathe B", pytest.approx(320 / 321))


def test_a_family_moves_together_and_demand_has_no_trend():
    futures = [draw_future({"A": "1", "B": "1", "C": "2"}, Swings(0, 0.3, 0), 0, number) for number in range(4000)]
    assert all(future.factors["A"] == future.factors["B"] != future.factors["C"] for future in futures)
    factors = [future.factors["A"] for future in futures]
    assert (fmean(factors), stdev(factors)) == pytest.approx((1, 0.3), abs=0.015)


def test_a_component_moves_with_its_assembly():
    orders = [{"order": "1", "part": "A", "quantity": 10}, {"order": "2", "part": "B", "quantity": 40, "feeds": "1"}]
    floor = Future({"A": 2, "B": 0.5}).applied_to(read_floor(two_lines(0).replace(orders=orders)))
    assert [job.operations[0].pieces for job in floor.jobs] == [20, 80]


def test_a_cancel_keeps_the_futures_that_are_finished(result):
    cancel = threading.Event()

    def cancel_after_some(progress):
        if progress.activity.startswith("Simulating") and "future 1 of" not in progress.activity:
            cancel.set()

    section = tried(two_lines(5), result, futures=10_000, on_progress=cancel_after_some, cancel=cancel)
    assert 0 < section.figures["futures"] < 10_000
    assert f"of {section.figures['futures']} futures" in section.sentences[0]


def test_it_needs_a_plan():
    with pytest.raises(InputError, match="needs a plan"):
        tried(two_lines(5), None)
