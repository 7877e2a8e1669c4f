"""Measures VCMS, each figure beside a baseline from the same run. Prints Markdown tables."""

import argparse
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))  # for their known answers and random shops

import calibration
import desktop
import exact
import exports
import faults
import files
import frozen
import gantt
import genomes
import heuristics
import job_shops
import journeys
import lead_times
import matrices
import moves
import plants
import scale
import schedules
import settled
import simulation
import unseen

BENCHMARKS = {
    "start": plants.start, "compile": plants.compile_, "log": plants.log, "known": plants.known, "hard": plants.hard,
    "tradeoffs": plants.tradeoffs, "fresh": scale.fresh, "huge": scale.huge, "growth": scale.growth,
    "rivals": scale.rivals, "threads": scale.threads, "moves": moves.moves,
    "answers": exact.answers, "fronts": exact.fronts, "routes": exact.routes,
    "examples": heuristics.examples, "largest": heuristics.largest, "paretos": heuristics.paretos,
    "decoders": heuristics.decoders, "grouping": matrices.grouping, "proofs": matrices.proofs,
    "shop-genome": genomes.shop_genome, "shop-decoder": genomes.shop_decoder,
    "lpepso": partial(unseen.swarm, "lpepso"), "mopso": partial(unseen.swarm, "mopso"), "matrices": unseen.matrices,
    "importing": files.importing, "kills": files.kills, "desktop": desktop.desktop, "frozen": frozen.frozen,
    "exports": exports.exports, "planned": exports.planned,
    "extremes": faults.extremes, "readers": faults.readers, "interrupts": faults.interrupts,
    "refusals": faults.refusals, "settled": settled.settled, "what-ifs": settled.what_ifs,
    "machine-shop": job_shops.machine_shop, "job-shops": job_shops.job_shops, "calibration": calibration.calibration,
    "stations": simulation.stations, "six-machines": simulation.six_machines, "laws-shop": simulation.laws_shop,
    "coverage": simulation.coverage, "simpy": simulation.speed, "both-cases": simulation.both_cases,
    "gantt": gantt.gantt, "manager": journeys.manager, "first-launch": journeys.first_launch, "monday": journeys.monday,
    "estimates": lead_times.estimates, "faster-cells": lead_times.faster_cells,
    "flexible": schedules.flexible, "taillard": schedules.taillard, "large": schedules.large,
    "weighted": schedules.weighted, "dated": schedules.dated, "first-schedule": schedules.first_schedule,
}  # fmt: skip
WOULD_COUNT_COMPILING = {
    "log",
    "known",
    "hard",
    "fresh",
    "huge",
    "growth",
    "rivals",
    "threads",
    "machine-shop",
    "manager",
}
NEED_DATA = {
    "manager",
    "first-launch",
    "monday",
    "shop-genome",
    "shop-decoder",
    "calibration",
    "faster-cells",
    "log",
    "known",
    "tradeoffs",
    "grouping",
    "proofs",
    "desktop",
    "interrupts",
    "machine-shop",
    "both-cases",
    "flexible",
    "taillard",
    "large",
    "weighted",
    "dated",
    "first-schedule",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; by default all")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--long-seeds", type=int, default=5, help="for largest")
    parser.add_argument("--keep", type=Path, help="a folder for the runs of largest, so that it can be resumed")
    parser.add_argument("--shops", type=int, default=2000, help="for extremes")
    parser.add_argument("--baseline", type=Path, metavar="PATH", help="another checkout of VCMS, for moves")
    parser.add_argument("--moves", type=int, default=1_000_000, help="how many to time, for moves")
    parser.add_argument("--seconds", type=float, default=10, help="of each solve, for settled, what-ifs, shop-genome")
    parser.add_argument("--size", help="one generated plant, such as 60x3x2, in the place of a benchmark's own")
    parser.add_argument("--what-ifs", type=int, default=20, help="how many to solve, for what-ifs")
    parser.add_argument("--job-shops", type=int, default=5, help="how many to solve, for job-shops")
    parser.add_argument("--only", metavar="NAMES", help="the shops to schedule, such as 'mk01,ta*,fresh-60-*'")
    parser.add_argument("--time-scale", type=float, default=1, help="a factor for the time limits of schedules")
    parser.add_argument("--threads", type=int, default=2, help="for schedules")
    parser.add_argument("--no-peer", action="store_true", help="schedule without PyJobShop")
    data = os.environ.get("VCMS_DATA", Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--data", type=Path, default=data, help="the folder with the log and the plants")
    parser.add_argument("--exports", type=Path, default=Path(data) / "exports", help="the folder with public exports")
    options = parser.parse_args()
    unknown = set(options.names) - set(BENCHMARKS)
    if unknown:
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    if options.baseline and not (options.baseline / "vcms_api").is_dir():
        parser.error(f"{options.baseline} is no checkout of VCMS")
    names = options.names or list(BENCHMARKS)
    if WOULD_COUNT_COMPILING.intersection(names):
        plants.first_plan("example:small")
    for name in names:
        if name in NEED_DATA and not options.data.is_dir():
            print(f"\n{name}: skipped, because {options.data} is not there (--data)")
            continue
        print(f"\n{name}\n")
        with tempfile.TemporaryDirectory() as scratch:
            for number, row in enumerate(BENCHMARKS[name](options, Path(scratch))):
                print("| " + " | ".join(map(str, row)) + " |", flush=True)
                if number == 0:
                    print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
