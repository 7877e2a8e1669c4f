"""Saves an experiment's tables and pictures beside its runs, and spares the user's own files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from vcms_api.data.errors import Fault, InputError
from vcms_api.data.grid import Grid
from vcms_api.data.sections import Chart
from vcms_api.files.loading import PathLike
from vcms_api.files.own_files import headings_of
from vcms_api.reporting.latex import as_latex
from vcms_api.reporting.plots import SIGNATURE, as_svg
from vcms_api.system.writing import check_replaceable, csv_bytes, file_errors, replace_files

_SIGNED_WITHIN = 400
"""A picture or a table in LaTeX has its signature within so many bytes."""


class Outputs(NamedTuple):
    """These are the files that one kind of experiment writes."""

    kind: str
    headings: Mapping[str, tuple[str, ...]]
    """For the name of each CSV file, the first headings, by which an earlier one is known."""
    signed: tuple[str, ...]
    """These are the names of the pictures and of the tables in LaTeX."""


def checked_folder(folder: PathLike | None, outputs: Outputs) -> Path | None:
    """Gives the folder as a path. Raises InputError if it cannot be written, or a user's file is in the way."""
    if folder is None:
        return None
    folder = Path(folder)
    with file_errors(folder, "written"):
        for name in (*outputs.headings, *outputs.signed):
            file = folder / name
            check_replaceable(file)
            if file.exists() and not _is_ours(file, outputs):
                advice = f"Name a new folder, such as {folder / outputs.kind}."
                raise InputError(Fault(f"was not written by VCMS, and would be overwritten. {advice}", str(file)))
    return folder


def _is_ours(file: Path, outputs: Outputs) -> bool:
    if file.name in outputs.headings:
        expected = outputs.headings[file.name]
        return file.is_file() and headings_of(file)[: len(expected)] == expected
    if file.name == "curves.svg" and _is_ours(file.with_suffix(".csv"), outputs):  # the first release did not sign it
        return True
    with file.open("rb") as stream:
        return SIGNATURE.encode() in stream.read(_SIGNED_WITHIN)


def save_outputs(
    folder: Path, outputs: Outputs, tables: Mapping[str, Grid], pictures: Mapping[str, Sequence[Chart]]
) -> None:
    """Writes the tables and pictures under their files' names, all or none. Raises InputError if that fails.

    An earlier picture or table in LaTeX is removed if there is nothing to put in its place.
    """
    contents = {name: as_svg(charts).encode() for name, charts in pictures.items() if charts}
    for name, table in tables.items():
        if name in outputs.headings:
            contents[name] = csv_bytes(table.columns, table.rows)
        elif table.rows:
            contents[name] = as_latex(table).encode()
    stale = [folder / name for name in outputs.signed if name not in contents]
    with file_errors(folder, "written"):
        replace_files({folder / name: content for name, content in contents.items()}, remove=stale)
