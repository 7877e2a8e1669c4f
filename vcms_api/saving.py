"""Writes shops, reports and formulations, through the format that a path's ending selects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vcms_api.data.mappings import SheetReport
from vcms_api.data.parsing import plain_name
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.errors import Fault, InputError, expect
from vcms_api.loading import PathLike, format_for, is_project, preview, tables_at
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Format, Model
from vcms_api.reporting.report import Report
from vcms_api.scoring import DEFAULT_MODEL, open_case
from vcms_api.writing import check_writable, file_errors


def _write(job: str, path: PathLike, *what: object) -> None:
    path = Path(path).expanduser()
    write = getattr(format_for(path, job), job)
    with file_errors(path, "written"):
        write(*what, path)


def save(shop: Shop, path: PathLike) -> None:
    """Writes a shop in the form that the path's ending gives: none for a folder of CSV files.

    It refuses a folder in which it would overwrite, remove or outrank a table that VCMS has not written.
    """
    expect(shop, Shop, "For a result, use save_report(Report(shop, result), path).")
    folder = Path(path).expanduser()
    if folder.is_dir() and (name := _foreign_file(folder)):
        advice = f"Name a new folder, such as {folder / 'shop'}."
        raise InputError(Fault(f"holds {name}, which a shop saved there would overwrite or hide. {advice}", str(path)))
    _write("write_shop", path, shop)


def _foreign_file(folder: Path) -> str | None:
    """One that holds a table or is named after one, and is not part of a shop as VCMS saves it."""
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
    is_bare = sheet.header_row == 1 and not sheet.skipped and {*mapping.headings} <= {"", *mapping.columns}
    return is_bare and mapping.source.lower() == f"{mapping.table}.csv"


def save_report(report: Report, path: PathLike) -> None:
    """Writes a report in the form that the path's ending gives, or adds its run to a project. It spares a shop."""
    expect(report, Report, "Make one with Report(shop, result).")
    result_format(Path(path).expanduser())
    _write("write_result", path, report)


def save_template(path: PathLike, *, model: str | Model | None = None) -> None:
    """Writes a workbook with an empty, explained sheet for each table that the model reads."""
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

    It returns what was assumed, and any warnings.
    """
    format_for(Path(path), "write_formulation")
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
    _write("write_formulation", path, algebra, chosen)
    partial = ["The formulation of this shop leaves some plans out."] * (algebra.holds == "some plans")
    return (*problem.assumed, *problem.warnings, *case.ignored(), *partial)


def result_format(path: Path) -> Format:
    """The format that writes a result to a path. Raises InputError if that cannot work, or would destroy a shop."""
    format_ = format_for(path, "write_result")
    folder = next(parent for parent in (*path.absolute().parents, path.absolute()) if parent.exists())
    if not folder.is_dir() or (path.is_file() and not path.suffix):
        raise InputError(Fault("cannot be written: a file stands where a folder should.", str(path)))
    with file_errors(path, "written"):
        if path.is_file():
            check_writable(path)
    if not is_project(path) and (tables_at(path) if path.is_file() else "routings" in tables_at(path)):
        raise InputError(Fault("holds a shop, or a table of one. Save the result somewhere else.", str(path)))
    return format_
