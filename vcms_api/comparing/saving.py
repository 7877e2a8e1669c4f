"""Writes a comparison's tables and curves beside its runs."""

from collections.abc import Sequence
from pathlib import Path

from vcms_api.comparing.curves import draw_curves
from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.standings import Standing
from vcms_api.comparing.trials import Run
from vcms_api.writing import csv_bytes, file_errors, replace_files


def save_tables(folder: Path, runs: Sequence[Run], table: Sequence[Standing], fronts: Sequence[FrontMeasures]) -> None:
    others = list(dict.fromkeys(row.solver for row in fronts))
    curves = ((run.shop, run.result.solver, run.result.seed, *point) for run in runs for point in run.curve)
    contents = {
        "table.csv": csv_bytes(Standing._fields, table),
        "fronts.csv": csv_bytes(
            [*FrontMeasures._fields[:-1], *(f"covers {other}" for other in others)],
            ([*row[:-1], *map(row.coverage.get, others)] for row in fronts),
        ),
        "curves.csv": csv_bytes(("shop", "solver", "seed", "seconds", "value"), curves),
        "curves.svg": draw_curves(runs).encode(),
    }
    with file_errors(folder, "written"):
        replace_files({folder / name: content for name, content in contents.items()})
