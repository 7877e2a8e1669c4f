"""Writes a comparison's tables and curves beside its runs."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from vcms_api.comparing.curves import draw_curves
from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.standings import Standing
from vcms_api.comparing.trials import Run
from vcms_api.writing import file_errors, replace_files


def save_tables(folder: Path, runs: Sequence[Run], table: Sequence[Standing], fronts: Sequence[FrontMeasures]) -> None:
    others = list(dict.fromkeys(row.solver for row in fronts))
    curves = ((run.shop, run.result.solver, run.result.seed, *point) for run in runs for point in run.curve)
    contents = {
        "table.csv": _csv(Standing._fields, table),
        "fronts.csv": _csv(
            [*FrontMeasures._fields[:-1], *(f"covers {other}" for other in others)],
            ([*row[:-1], *map(row.coverage.get, others)] for row in fronts),
        ),
        "curves.csv": _csv(("shop", "solver", "seed", "seconds", "value"), curves),
        "curves.svg": draw_curves(runs).encode(),
    }
    with file_errors(folder, "written"):
        replace_files({folder / name: content for name, content in contents.items()})


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    guarded = ([f"'{c}" if isinstance(c, str) and c.startswith(tuple("=+-@")) else c for c in row] for row in rows)
    csv.writer(text).writerows([header, *guarded])
    return text.getvalue().encode("utf-8-sig")
