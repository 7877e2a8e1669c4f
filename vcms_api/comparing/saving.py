"""Saves a comparison's tables and curves beside its runs."""

from collections.abc import Sequence
from pathlib import Path

from vcms_api.comparing.curves import draw_curves
from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.standings import Standing
from vcms_api.comparing.trials import Run
from vcms_api.data.errors import Fault, InputError
from vcms_api.files.own_files import headings_of
from vcms_api.system.writing import check_replaceable, csv_bytes, file_errors, replace_files

_HEADINGS = {
    "table.csv": Standing._fields,
    "fronts.csv": FrontMeasures._fields[:-1],
    "curves.csv": ("shop", "solver", "seed", "seconds", "value"),
}


def check_folder(folder: Path) -> None:
    """Raises InputError if the tables cannot be written there, or would replace a file of the user's own."""
    with file_errors(folder, "written"):
        for name in (*_HEADINGS, "curves.svg"):
            file = folder / name
            check_replaceable(file)
            if file.exists() and not _is_of_a_comparison(file):
                advice = f"Name a new folder, such as {folder / 'comparison'}."
                raise InputError(Fault(f"was not written by VCMS, and would be overwritten. {advice}", str(file)))


def _is_of_a_comparison(file: Path) -> bool:
    """A table is known by its first headings, and the picture by the table of the same name."""
    table = file.with_suffix(".csv")
    expected = _HEADINGS[table.name]
    return table.is_file() and headings_of(table)[: len(expected)] == expected


def save_tables(folder: Path, runs: Sequence[Run], table: Sequence[Standing], fronts: Sequence[FrontMeasures]) -> None:
    """Writes the three tables as CSV and the curves as SVG, all or none. Raises InputError if that fails."""
    others = list(dict.fromkeys(row.solver for row in fronts))
    curves = ((run.shop, run.result.solver, run.result.seed, *point) for run in runs for point in run.curve)
    contents = {
        "table.csv": csv_bytes(_HEADINGS["table.csv"], table),
        "fronts.csv": csv_bytes(
            [*_HEADINGS["fronts.csv"], *(f"covers {other}" for other in others)],
            ([*row[:-1], *map(row.coverage.get, others)] for row in fronts),
        ),
        "curves.csv": csv_bytes(_HEADINGS["curves.csv"], curves),
        "curves.svg": draw_curves(runs).encode(),
    }
    with file_errors(folder, "written"):
        replace_files({folder / name: content for name, content in contents.items()})
