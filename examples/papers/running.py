"""What the papers' scripts share: their flags, their generated shops, and the files that they write."""

import argparse
import math
import statistics
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

import vcms_api
from vcms_api import Chart, Grid, Series, Shop


def parser_of(model: str, description: str | None, time_limit: float) -> argparse.ArgumentParser:
    """Gives a parser with the flags of every script."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=time_limit, help="seconds for each run")
    parser.add_argument("--out", type=Path, default=Path(f"{model}-paper"), help="a folder for the script alone")
    return parser


def parser_for_sizes(model: str, description: str | None, iterations: int) -> argparse.ArgumentParser:
    """Gives a parser for a script that compares solvers on generated shops."""
    parser = parser_of(model, description, time_limit=60)
    every = [str(number + 1) for number in range(len(vcms_api.plugins().models[model].generator.sizes))]
    parser.add_argument("--sizes", nargs="+", default=every, help="numbers of the paper's sizes, or dimensions")
    parser.add_argument("--seeds", type=int, default=5, help="runs of each solver on each shop")
    parser.add_argument("--iterations", type=int, default=iterations, help="generations of a heuristic for each goal")
    parser.add_argument("--workers", type=int, help="runs at once")
    parser.add_argument("--scheduler", help="the address of a Dask cluster")
    return parser


def generated(model: str, sizes: Iterable[str]) -> dict[str, Shop]:
    """Gives a shop of each size, named by its dimensions. The papers print how they drew their shops, not the data."""
    numbered = enumerate(vcms_api.plugins().models[model].generator.sizes, 1)
    dimensions = {str(number): "x".join(map(str, size)) for number, size in numbered}
    return {dimensions.get(size, size): vcms_api.generate(model, size) for size in sizes}


def controls(flags: argparse.Namespace, folder: str = "comparison", **options: Any) -> dict[str, Any]:
    """Gives the arguments of `compare` or `tune` that follow from the flags."""
    return {
        "seeds": flags.seeds,
        "time_limit": flags.time_limit,
        "options": {"iterations": flags.iterations, **options},
        "folder": flags.out / folder,
        "workers": flags.workers,
        "scheduler": flags.scheduler,
        "on_run": lambda run, ended, of: print(f"{ended} of {of}: {run.solver} on {run.shop}", file=sys.stderr),
    }


def mean_seconds(comparison: Any, shop: str, solver: str) -> float | None:
    """Gives the mean time of a solver's runs on a shop, if it has any."""
    seconds = [run.result.seconds for run in comparison.runs if (run.shop, run.solver) == (shop, solver)]
    return statistics.fmean(seconds) if seconds else None


def pairs_of_standings(comparison: Any, first: str, second: str) -> list[tuple[Any, Any]]:
    """Gives the two solvers' rows of the comparison's table, for each shop on which both have run."""
    rows = {(row.shop, row.solver): row for row in comparison.table}
    return [
        (row, rows[shop, second]) for (shop, solver), row in rows.items() if solver == first and (shop, second) in rows
    ]


def first_runs(comparison: Any, solver: str) -> list[Any]:
    """Gives the solver's first run on each shop that its method has brought to an end."""
    by_shop: dict[str, Any] = {}
    for run in comparison.runs:
        if run.solver == solver and run.result.method_figures:
            by_shop.setdefault(run.shop, run)
    return list(by_shop.values())


def convergence(run: Any, most_generations: int) -> Chart:
    """Shows the best and the mean of a run of `ga`, until they have met for so long that the papers would stop."""
    points, alike = [], 0
    for point in run.generations:
        if point.generation > most_generations or alike >= run.result.options["patience"] - 1:
            break
        points.append(point)
        has_met = point.best and point.mean and math.isclose(point.best, point.mean)
        alike = alike + 1 if has_met else 0
    numbers = tuple(point.generation for point in points)
    series = (
        Series("Best", tuple(point.best for point in points), kind="line"),
        Series("Mean", tuple(point.mean for point in points), kind="line"),
    )
    axes = {"unit": run.figure.name.capitalize(), "positions": numbers, "across": "Generation"}
    return Chart(f"Convergence on {run.shop}", tuple(map(str, numbers)), series, **axes)


def publish(
    folder: Path, tables: dict[str, Grid], figures: dict[str, Iterable[Chart]], warnings: Iterable[str]
) -> None:
    """Prints the tables, and writes them as CSV and LaTeX, and the figures as SVG."""
    console = Console(markup=False, highlight=False, width=160)
    files = {folder / f"{name}.svg": vcms_api.as_svg(charts).encode() for name, charts in figures.items()}
    for name, table in tables.items():
        files[folder / f"{name}.csv"] = vcms_api.csv_bytes(table.columns, table.rows)
        files[folder / f"{name}.tex"] = vcms_api.as_latex(table).encode()
        printed = Table(*table.columns, title=table.title, title_justify="left", box=box.SIMPLE_HEAD)
        for row in table.rows:
            printed.add_row(*map(vcms_api.shown, row))
        console.print(printed)
    vcms_api.replace_files(files)
    for warning in warnings:
        print(warning)
    print(f"Saved {', '.join(file.name for file in files)} to {folder}.")


def run_script(main: Callable[[list[str]], None]) -> None:
    """Runs a script. Its solves share their processes, so that few of their times include starting up."""
    try:
        with vcms_api.keep_warm():
            main(sys.argv[1:])
    except vcms_api.InputError as error:
        sys.exit(str(error))
