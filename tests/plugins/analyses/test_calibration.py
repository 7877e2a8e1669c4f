import csv
import random
import threading
from datetime import datetime, timedelta
from statistics import fmean

import pytest

from vcms_api import Shop, analyse, load
from vcms_plugins.analyses.calibration import vcms_analyses

(ANALYSIS,) = vcms_analyses()
START = datetime(2027, 1, 1)
HOUR = timedelta(hours=1)
MACHINES = ("Saw", "Lathe", "Mill", "Drill", "Grinder")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def made_up_log(folder, wait, *, orders=240, time_cv=0.0, steps=(2, 3, 4, 5), is_cut=False, saw_hours=0.2):
    """An order begins every five hours, round the clock, and takes 12 minutes on a machine, so hardly any queues.

    `wait` draws the hours between two steps. A log that is cut ends when its last order begins.
    """
    chance = random.Random(1)
    end = START + 5 * orders * HOUR if is_cut else datetime.max
    rows = [("Order", "Part", "Order Qty", "Machine", "Start", "End")]
    for number in range(orders):
        moment, length = START + 5 * number * HOUR, chance.choice(steps)
        for machine in MACHINES[:length]:
            usual = saw_hours if machine == "Saw" else 0.2
            hours = usual * (chance.gammavariate(time_cv**-2, time_cv**2) if time_cv else 1)
            booked = (f"{own:%Y-%m-%d %H:%M:%S}" for own in (moment, moment + hours * HOUR))
            if moment < end:
                rows.append((f"WO{number}", f"P{length}-{number % 8}", 10, machine, *booked))
            moment += (hours + wait(chance)) * HOUR
    with (folder / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    week = [{"calendar": "default", "day": day, "start": "00:00", "end": "00:00"} for day in DAYS]
    return load(folder / "log.csv").replace(shifts=week)


def calibrated(shop, **controls):
    return analyse(shop, ANALYSIS, threads=1, isolate=False, time_limit=600, **controls).section


@pytest.mark.parametrize("hours", [0, 7, 40])
def test_it_finds_a_fixed_handover_and_then_predicts_each_order(tmp_path, hours):
    section = calibrated(made_up_log(tmp_path, lambda _: hours, orders=60))
    assert section.figures["handover_hours"] == pytest.approx(hours, abs=0.2)
    assert section.figures["time_cv"] == pytest.approx(0, abs=0.01)
    assert f"Set handover_hours to {section.figures['handover_hours']:g}." in section.sentences[0]
    trial = section.figures["trial"]["finished"]
    assert trial["error"] < 0.03
    # Orders have 1 to 4 handovers, which is one more or less than their mean, on average.
    assert trial["error_of_guess"] == pytest.approx((hours + 0.2) / 24, rel=0.4)
    real, simulated = section.charts[0].series
    assert simulated.values == pytest.approx(real.values, abs=0.11)


def test_orders_that_the_end_cuts_off_do_not_shorten_the_wait(tmp_path):
    shop = made_up_log(tmp_path, lambda chance: chance.expovariate(1 / 100), is_cut=True, orders=400)
    spans = [datetime.fromisoformat(row.due) - datetime.fromisoformat(row.release) for row in shop.orders]
    mean_gap = fmean(span / HOUR for span in spans) * len(spans) / (len(shop.routings) - len(spans))
    section = calibrated(shop)
    assert section.figures["handover_hours"] == pytest.approx(100, rel=0.1)
    assert section.figures["handover_hours"] > mean_gap
    assert any("cuts them off" in sentence for sentence in section.sentences)


def test_it_finds_the_spread_of_times(tmp_path):
    section = calibrated(made_up_log(tmp_path, lambda _: 10, time_cv=0.6))
    assert section.figures["time_cv"] == pytest.approx(0.6, abs=0.06)


def test_the_other_half_has_no_say_in_its_own_prediction(tmp_path):
    shop = made_up_log(tmp_path, lambda chance: chance.expovariate(1 / 20), orders=40)
    trials = [calibrated(shop, seed=seed).figures["trial"]["finished"] for seed in range(3)]
    assert max(abs(trial["simulated"] / trial["real"] - 1) for trial in trials) > 0.05


def test_a_shop_that_is_no_log_is_told_so():
    order = {"order": "1", "part": "A", "quantity": 1, "release": "2027-01-04", "due": "2027-01-08"}
    shop = Shop(routings=[{"part": "A", "operation": 1, "machine": "Saw", "time": 1}], orders=[order])
    (sentence,) = calibrated(shop).sentences
    assert sentence.startswith("This shop was not imported from a log")


@pytest.mark.parametrize(("kind", "said"), [({"orders": 5}, "the log has 5"), ({"steps": (1,)}, "from one machine")])
def test_a_log_that_cannot_show_a_wait_gives_no_setting(tmp_path, kind, said):
    section = calibrated(made_up_log(tmp_path, lambda _: 10, **kind))
    assert said in section.sentences[0]
    assert not section.figures


def test_a_cancelled_calibration_gives_no_setting(tmp_path):
    cancel = threading.Event()
    cancel.set()
    assert not calibrated(made_up_log(tmp_path, lambda _: 10, orders=20), cancel=cancel).figures


def test_a_station_with_several_benches_gets_them_before_the_wait_is_fitted(tmp_path):
    # Twelve hours of sawing every five hours keep 2.4 saws busy.
    section = calibrated(made_up_log(tmp_path, lambda _: 30, orders=140, saw_hours=12))
    assert section.figures["counts"] == {"Saw": 3}
    assert section.figures["handover_hours"] == pytest.approx(30, abs=0.2)
    assert 'count to 3 for "Saw"' in section.sentences[1]
