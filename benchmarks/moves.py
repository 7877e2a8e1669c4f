"""The speed of the shop's search, beside that of another checkout of VCMS."""

import os
import statistics
import subprocess
import sys
import tomllib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import vcms_api
from measuring import Row
from scale import FIRST_SEED

HERE = Path(__file__).resolve().parents[1]
SIZES = ("60x3x2", "300x5x4")
MEASURE = """
import sys, time, vcms_api

shop, moves = vcms_api.load(sys.argv[1]), int(sys.argv[2])

def seconds(iterations):
    began = time.process_time()
    options = {"iterations": iterations}
    vcms_api.solve(shop, solver="search", threads=1, time_limit=3600, options=options, isolate=False)
    return time.process_time() - began

seconds(1000)
print(moves / (seconds(moves) - seconds(1)))
"""
"""The first solve loads or compiles the kernels. The time for the first plan is left out.

The processor's time is counted rather than the clock's, so that other programs disturb the figure less.
"""


def moves(options: Namespace, scratch: Path) -> Iterator[Row]:
    """The checkouts take turns on the same plants, so that a change in the machine's load meets both."""
    checkouts = {"this checkout": HERE}
    if options.baseline:
        checkouts["the baseline"] = options.baseline.resolve()
    paths = [_python_path(checkout, scratch / name) for name, checkout in checkouts.items()]
    headings = [f"moves a second in {name}" for name in checkouts]
    if options.baseline:
        headings.append("their ratio")
    yield ["parts × cells × periods", *headings]
    for size in SIZES:
        plant = scratch / f"{size}.json"
        vcms_api.save(vcms_api.generate("shop", size, seed=FIRST_SEED), plant)
        rounds = [[_moves_a_second(path, plant, options.moves) for path in paths] for _ in range(options.seeds)]
        speeds = [statistics.median(column) for column in zip(*rounds, strict=True)]
        figures = [f"{speed:,.0f}" for speed in speeds]
        if options.baseline:
            figures.append(f"{speeds[0] / speeds[1]:.3f}")
        yield [size.replace("x", " × "), *figures]


def _python_path(checkout: Path, folder: Path) -> str:
    """Gives a PYTHONPATH under which the checkout's code and its own entry points hide those that are installed."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    metadata = folder / f"vcms-{project['version']}.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Name: vcms\nVersion: {project['version']}\n")
    entries = "".join(f"{name} = {module}\n" for name, module in project["entry-points"]["vcms"].items())
    (metadata / "entry_points.txt").write_text(f"[vcms]\n{entries}")
    return os.pathsep.join(map(str, (folder, checkout, checkout / "plugins")))


def _moves_a_second(python_path: str, plant: Path, count: int) -> float:
    command = [sys.executable, "-c", MEASURE, str(plant), str(count)]
    environment = os.environ | {"PYTHONPATH": python_path}
    return float(subprocess.check_output(command, env=environment, cwd=plant.parent, text=True))
