"""The verdict and its reasons, on shops whose lead times can be worked out by hand."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest

import vcms_api
from shops import OPTIMAL_PLAN, optimal_result, vcms
from vcms_api import InputError, Plan, Result, Shop
from vcms_plugins.analyses.simulation.intervals import interval

START = datetime(2027, 3, 1)


def moment(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def two_saws_and_two_mills(releases=(0, 0), setup=0, **settings):
    """Each order takes an hour on a saw and an hour on a mill, round the clock, and is due 2.5 hours after release."""
    return Shop(
        routings=[
            {"part": "Shaft", "operation": 10, "machine": "Saw", "time": 1, "setup": setup},
            {"part": "Shaft", "operation": 20, "machine": "Mill", "time": 1},
        ],
        machines=[{"machine": "Saw", "count": 2}, {"machine": "Mill", "count": 2}],
        orders=[
            {"order": f"O{at}", "part": "Shaft", "quantity": 1, "release": moment(hours), "due": moment(hours + 2.5),
             "value": 100}
            for at, hours in enumerate(releases)
        ],
        settings={"start": moment(0), **settings},
    )  # fmt: skip


def simulated(shop, has_plan=True, homes=(), **options):
    """The plan has two cells of a saw and a mill, and makes all shafts in the first."""
    cells, work = [], []
    for period in shop.period_names:
        cells += [{"period": period, "cell": cell, "kind": "worker", "name": name, "count": 1} for name, cell in homes]
        for operation, machine in (("10", "Saw"), ("20", "Mill")):
            cells += [{"period": period, "cell": cell, "kind": "machine", "name": machine, "count": 1} for cell in "12"]
            step = {"part": "Shaft", "operation": operation, "machine": machine}
            work.append({"period": period, "cell": "1", "quantity": len(shop.orders), **step})
    plans = (Plan.from_dict({"cells": cells, "work": work}),) if has_plan else ()
    result = Result("shop", "", "", 0, 0.0, "feasible", "finished", plans=plans)
    options = {"time_cv": 0, "runs": 2, **options}
    analysed = vcms_api.analyse(shop, "simulation", result=result, options=options, threads=1, isolate=False)
    assert analysed.warnings == ()
    return analysed.section


def means(section, figure):
    return [case[figure]["mean"] for case in section.figures["cases"].values()]


def effects(section):
    return {effect["name"]: effect["hours"] for effect in section.figures["effects"] if effect["is_in_use"]}


@pytest.mark.parametrize(("handover", "verdict"), [(0, "slower"), (0.5, "no different"), (4, "faster")])
def test_cells_pay_once_the_handover_outweighs_the_lost_pooling(handover, verdict):
    """Today both orders take 1 + handover + 1 hours. In one cell they take 2 and 3."""
    section = simulated(two_saws_and_two_mills(handover_hours=handover))
    assert section.figures["verdict"] == verdict
    assert means(section, "lead_time") == pytest.approx([2 + handover, 2.5])
    assert effects(section) == pytest.approx({"lost_pooling": 0.5, "fewer_handovers": -handover, "shared_setups": 0})
    assert section.figures["break_even"]["handover_hours"] == pytest.approx(0.5)
    assert {"no different": "no clear difference"}.get(verdict, verdict) in section.sentences[0]
    assert "The cells pay if a handover takes more than 0.5 hours" in " ".join(section.sentences)


def test_an_assumed_handover_is_named_and_the_figures_follow_from_it():
    """Today both orders take 10 hours. The proposal's 2 + 3 hours are spread over those 10."""
    section = simulated(two_saws_and_two_mills())
    assert "takes 8 hours (handover_hours)" in section.figures["assumed"][0]
    assert means(section, "wip") == pytest.approx([2, 0.5])
    assert means(section, "wip_value") == pytest.approx([200, 50])
    assert means(section, "on_time") == [0, 0.5]
    assert means(section, "lead_time_90") == pytest.approx([10, 2.9])
    assert section.figures["cases"]["today"]["stages"]["handover"] == 8
    assert section.figures["cases"]["proposal"]["stages"]["queueing"] == 0.5
    assert section.figures["break_even"]["move_hours"] == pytest.approx(7.5)
    tables = {table.title: table.to_dict() for table in section.tables}
    (part,) = tables["Lead time by part"]
    assert (part["Part"], part["Orders"], part["Change"]) == ("Shaft", 2, round(-7.5 / 24, 2))
    assert [row["Orders"] for row in tables["Lead time by cell"]] == [2]


def test_shared_setups_and_overflow_are_effects_of_their_own():
    """With full setups of 4 hours the cell's orders take 6 and 11, and with a shared one 6 and 8. Today both take 6."""
    shop = two_saws_and_two_mills(setup=4, handover_hours=0)
    section = simulated(shop)
    assert effects(section) == pytest.approx({"lost_pooling": 2.5, "fewer_handovers": 0, "shared_setups": -1.5})
    assert means(section, "setups") == [8, 5]
    overflowing = simulated(shop, overflow=True)
    assert effects(overflowing) == pytest.approx(effects(section) | {"overflow": -1})
    assert overflowing.figures["verdict"] == "no different"


@pytest.mark.parametrize(
    ("minutes_apart", "overloaded"), [(90, [False, False]), (40, [False, True]), (20, [True, True])]
)
def test_an_overloaded_case_gets_no_lead_time(minutes_apart, overloaded):
    """Two saws can take an order every 30 minutes, and one saw every 60."""
    section = simulated(two_saws_and_two_mills([at * minutes_apart / 60 for at in range(60)]))
    assert [mean is None for mean in means(section, "lead_time")] == overloaded
    assert [mean is None for mean in means(section, "wip")] == overloaded
    assert (section.figures["verdict"] == "overloaded") == any(overloaded) == ("overloaded" in section.sentences[0])


def test_too_few_people_overload_a_shop():
    """Every hour brings two hours of labour for one person."""
    skills = [{"worker": "Ann", "machine": machine} for machine in ("Saw", "Mill")]
    section = simulated(two_saws_and_two_mills(range(100)).replace(skills=skills), has_plan=False)
    assert "have work for 198% of their hours" in section.sentences[0]  # the first of 100 orders is there already


def test_an_order_book_is_no_overload():
    """The two saws end two orders each hour, so the 40 orders take 2 to 21 hours."""
    section = simulated(two_saws_and_two_mills([0] * 40, handover_hours=0), has_plan=False)
    assert (section.figures["verdict"], means(section, "lead_time")) == (None, [11.5])


def test_intervals_are_students():
    """The standard deviation is 1, and the table of t has 4.303 for two degrees of freedom."""
    margin = 4.303 / 3**0.5
    assert interval(np.array([1.0, 2, 3])) == pytest.approx((2, 2 - margin, 2 + margin), abs=1e-3)


def test_the_intervals_of_a_case_and_of_the_paired_difference():
    """One order takes two exponential hours, and in either case the very same."""
    section = simulated(two_saws_and_two_mills([0], handover_hours=3), time_cv=1, runs=400, explain=False)
    proposal = section.figures["cases"]["proposal"]["lead_time"]
    assert proposal["low"] < 2 < proposal["high"]
    assert proposal["high"] - proposal["low"] == pytest.approx(2 * 1.96 * (2 / 400) ** 0.5, rel=0.2)
    assert section.figures["differences"]["lead_time"] == pytest.approx({"mean": -3, "low": -3, "high": -3})


def test_a_cluster_gives_the_same_figures(cluster):
    shop, options = two_saws_and_two_mills(), {"time_cv": 1, "runs": 5, "explain": False}
    assert simulated(shop, scheduler=cluster[0], **options).figures == simulated(shop, **options).figures


def test_a_shop_without_work_is_refused():
    shop = Shop(
        routings=[{"part": "Shaft", "operation": 10, "machine": "Saw", "time": 1}],
        demand=[{"part": "Shaft", "quantity": 0}],
    )
    with pytest.raises(InputError, match="nothing to simulate"):
        simulated(shop, has_plan=False)


def test_the_command_takes_settings_beside_a_plan_and_saves_its_json(tmp_path):
    settings = ["--set", "handover_hours=2", "--set", "start=2027-03-01", "--set", "explain=false"]
    done = vcms(
        "simulate", "example:small", OPTIMAL_PLAN, "--runs", 3, *settings, "--json", "--out", tmp_path / "a.json"
    )
    printed = json.loads(done.stdout)
    assert printed == json.loads((tmp_path / "a.json").read_text())
    assert (printed["runs"], list(printed["cases"])) == (3, ["today", "proposal"])
    assert "handover_hours" not in " ".join(printed["assumed"])
    for case in printed["cases"].values():
        assert all(case[name].keys() == {"mean", "low", "high"} for name in ("lead_time", "wip", "on_time", "setups"))


def test_the_command_takes_a_projects_latest_run_if_it_has_one(tmp_path):
    path, small = tmp_path / "shop.vcms", vcms_api.load("example:small")
    vcms_api.save(small, path)
    arguments = ("simulate", path, "--runs", 2, "--set", "explain=false")
    assert "Today's lead times" in vcms(*arguments).stdout
    vcms_api.Project(path).add_run(optimal_result(small), small)
    assert "Do the cells pay?" in vcms(*arguments).stdout


def test_orders_without_a_release_are_called_a_backlog_right_after_the_verdict():
    dated = two_saws_and_two_mills()
    undated = Shop(**{**dated.to_dict(), "orders": [order._replace(release=None) for order in dated.orders]})
    assert "backlog" in simulated(undated).sentences[1]
    for shop in (dated, undated.update(settings={"release_days": 1})):
        assert "backlog" not in " ".join(simulated(shop).sentences)


def test_the_hours_that_people_work_in_another_cell_are_given():
    """Ann does all four operations of an hour, in the first cell."""
    shop = two_saws_and_two_mills().update(workers=[{"worker": "Ann"}])
    assert "in other cells, for 4 hours in all." in " ".join(simulated(shop, homes=[("Ann", "2")]).sentences)
    assert "in other cells" not in " ".join(simulated(shop, homes=[("Ann", "1")]).sentences)
