"""The simulation, calibrated on half of a real log's orders, against the other half."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import vcms_api
from measuring import Row, span

HALVINGS = 20
AIM = 0.2


def calibration(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    shop = vcms_api.load(options.data / "data/job-shop-log/Production_Data.csv")
    analysed = [vcms_api.analyse(shop, "calibration", seed=seed, isolate=False) for seed in range(HALVINGS)]
    yield [
        "the other half's orders",
        "real mean, days",
        "simulated / real",
        f"halvings within {AIM:.0%}",
        "error of one order, days",
        "that of guessing the mean",
    ]
    for group, name in (("all", "all"), ("finished", "those with time to finish")):
        trials = [own.section.figures["trial"][group] for own in analysed]
        ratios = [trial["simulated"] / trial["real"] for trial in trials]
        yield [
            name,
            span([trial["real"] for trial in trials], ".1f"),
            f"{span(ratios, '.2f')}, mean {fmean(ratios):.2f}",
            f"{sum(abs(ratio - 1) <= AIM for ratio in ratios)} of {HALVINGS}",
            f"{fmean(trial['error'] for trial in trials):.1f}",
            f"{fmean(trial['error_of_guess'] for trial in trials):.1f}",
        ]
