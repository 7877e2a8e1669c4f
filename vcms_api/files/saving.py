"""Writes shops, reports and formulations, through the format that a path's ending selects."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vcms_api.data.errors import Fault, InputError, expect
from vcms_api.data.mappings import SheetReport
from vcms_api.data.parsing import plain_name
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.files.loading import PathLike, format_for, is_project, preview, tables_at
from vcms_api.files.own_files import files_of_result, has_other_headings, is_earlier_output
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Format, Model
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report
from vcms_api.scoring.cases import DEFAULT_MODEL, open_case
from vcms_api.system.locking import locked
from vcms_api.system.writing import check_replaceable, check_writable, file_errors

_NOT_OURS = "was not written by VCMS, and would be overwritten."


def _write(job: str, path: PathLike, *what: object) -> object:
    path = Path(path).expanduser()
    write = getattr(format_for(path, job), job)
    with locked(path), file_errors(path, "written"):
        return write(*what, path)


def save(shop: Shop, path: PathLike) -> None:
    """Writes a shop in the format that the path's ending gives: none for a folder of CSV files.

    It raises InputError for an ending that no format writes, for a path that cannot be written, and for a folder in
    which it would overwrite, remove or outrank a table that VCMS has not written.
    """
    expect(shop, Shop, "For a result, use save_report(Report(shop, result), path).")
    check_shop_folder(path)
    _write("write_shop", path, shop)


def check_shop_folder(path: PathLike) -> None:
    """Raises InputError if the path is a folder in which a shop would overwrite or hide the user's own tables."""
    folder = Path(path).expanduser()
    name = _foreign_file(folder) if folder.is_dir() else None
    if name:
        advice = f"Name a new folder, such as {folder / 'shop'}."
        raise InputError(Fault(f"holds {name}, which a shop saved there would overwrite or hide. {advice}", str(path)))


def _foreign_file(folder: Path) -> str | None:
    """Names a file that holds a table or is named after one, and is not part of a shop as VCMS saves it."""
    named = [file.name for file in folder.glob("*.*") if _is_named_as_table(file)]
    sheets = [sheet for sheet in preview(folder).notes.sheets if sheet.mapping.table != "none"]
    own = {sheet.mapping.source for sheet in sheets if _is_as_saved(sheet)}
    is_shop = any(sheet.mapping.table == "routings" for sheet in sheets)
    names = (*(sheet.mapping.source for sheet in sheets), *named)
    return next((name for name in names if not (is_shop and name in own)), None)


def _is_named_as_table(file: Path) -> bool:
    endings = format_for(file.parent, "read").endings
    return plain_name(file.stem) in TABLES and file.suffix.lower() in endings and file.stat().st_size > 0


def _is_as_saved(sheet: SheetReport) -> bool:
    mapping = sheet.mapping
    is_bare = sheet.header_row == 1 and not sheet.skipped and not has_other_headings(sheet)
    return is_bare and mapping.source.lower() == f"{mapping.table}.csv"


def save_report(report: Report, path: PathLike) -> None:
    """Writes a report in the format that the path's ending gives, or adds its run to a project.

    It raises InputError for an ending that no format writes, for a path that cannot be written, and if it would
    replace anything but an earlier report.
    """
    expect(report, Report, "Make one with Report(shop, result).")
    check_result_path(path)
    _write("write_result", path, report)


def save_template(path: PathLike, *, model: str | Model | None = None) -> None:
    """Writes a workbook with an empty, explained sheet for each table that the model reads.

    It raises InputError for an unknown model, and for a path that cannot be written.
    """
    _write("write_template", path, pick("model", model or DEFAULT_MODEL, plugins().models))


def save_formulation(
    shop: Shop,
    path: PathLike,
    *,
    model: str | Model | None = None,
    objective: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> tuple[str, ...]:
    """Writes the integer program for one objective, by default the model's first, as an .lp or .mps file.

    It gives what was assumed, any warnings, and the program's size. It raises InputError if the model has no such
    program for this shop and objective, or if the path cannot be written.
    """
    _check_formulation_path(Path(path).expanduser())
    case, _ = open_case(shop, model, options or {})
    if "algebra" not in case.model.forms:
        raise InputError(f"The model {case.model.name} has no formulation to write.")
    known = {each.name: each for each in case.model.objectives}
    chosen = pick("objective", objective or next(iter(known)), known)
    problem = case.problem()
    algebra = case.model.forms["algebra"](problem)
    if algebra.denominator:
        raise InputError(f"The objective {chosen.name} is a ratio, which an LP or MPS file cannot hold.")
    if chosen.name not in algebra.objectives:
        raise InputError(f"The objective {chosen.name} is not linear. Use one of: {', '.join(algebra.objectives)}.")
    size = _write("write_formulation", path, algebra, chosen)
    remarks = [*problem.assumed, *problem.warnings, *case.ignored()]
    if algebra.holds == "some plans":
        remarks.append("The formulation of this shop leaves some plans out.")
    if isinstance(size, str):
        remarks.append(size)
    return tuple(remarks)


def _check_formulation_path(path: Path) -> None:
    format_ = format_for(path, "write_formulation")
    _check_place(path)
    with file_errors(path, "written"):
        if path.is_file() and is_earlier_output(path, format_.name) is False:
            raise InputError(Fault(f"{_NOT_OURS} Choose another name.", str(path)))


def check_shop_path(path: PathLike) -> None:
    """Raises InputError if a shop cannot be written there, so that no work is spent on it."""
    path = Path(path).expanduser()
    format_for(path, "write_shop")
    _check_place(path)
    with file_errors(path, "written"):
        for file in path.glob("*.*") if path.is_dir() else ():
            if _is_named_as_table(file):
                check_replaceable(file)


def check_result_path(path: PathLike) -> None:
    """Raises InputError if a result cannot be written there, or would replace anything but an earlier result."""
    path = Path(path).expanduser()
    format_ = format_for(path, "write_result")
    _check_place(path)
    with file_errors(path, "written"):
        if path.is_dir():
            _check_result_folder(path, format_)
        elif path.is_file() and not is_project(path):
            _check_result_file(path, format_)
        elif path.is_file() and path.stat().st_size:
            Project(path)  # opening it finds one that is damaged, or from a newer VCMS


def _check_result_folder(folder: Path, format_: Format) -> None:
    if "routings" in tables_at(folder):
        raise _holds_shop(folder)
    for file, is_ours in files_of_result(folder) if format_.name == "csv" else ():
        if not is_ours:
            raise InputError(Fault(f"{_NOT_OURS} Name a new folder, such as {folder / 'plan'}.", str(file)))
        check_replaceable(file)


def _check_result_file(file: Path, format_: Format) -> None:
    is_ours = is_earlier_output(file, format_.name)
    if not is_ours and tables_at(file):
        raise _holds_shop(file)
    if is_ours is False:
        raise InputError(Fault(f"{_NOT_OURS} Choose another name.", str(file)))


def _holds_shop(path: Path) -> InputError:
    return InputError(Fault("holds a shop, or a table of one. Save the result somewhere else.", str(path)))


def _check_place(path: Path) -> None:
    """Raises InputError unless the path lies in a folder that can be written, and no program holds a file there."""
    with file_errors(path, "written"):
        target = Path(os.path.realpath(path))
        folder = target if target.is_dir() else next(parent for parent in target.parents if parent.exists())
        if not folder.is_dir() or (path.is_file() and not path.suffix):
            raise InputError(Fault("cannot be written: a file stands where a folder should.", str(path)))
        if not os.access(folder, os.W_OK):
            raise InputError(Fault(f"cannot be written: the folder {folder} is read-only. Choose another.", str(path)))
        if path.is_file() and is_project(path):
            check_writable(path)
        elif path.is_file():
            check_replaceable(path)
