"""Writes a shop or a result as a folder of CSV files."""

import re
from collections.abc import Collection
from itertools import groupby
from pathlib import Path

from vcms_api import PLAN_TABLES, TABLES, Format, Report, Shop, csv_bytes, hookimpl, plain_name, replace_files
from vcms_plugins.formats.analysis_files import analysis_files, earlier_analysis_files
from vcms_plugins.formats.saved_plans import SETTINGS_IN_FORCE, settings_rows
from vcms_plugins.formats.sheets import TEXT_ENDINGS, table_files


def write_shop(shop: Shop, folder: Path) -> None:
    """Writes a file for each table that has rows, with the columns that hold a value."""
    files = {}
    for name, rows in shop.to_dict().items():
        used = set().union(*rows)
        header = [column for column in TABLES[name].column_names if column in used]
        files[folder / f"{name}.csv"] = csv_bytes(header, ([row.get(column) for column in header] for row in rows))
    replace_files(files, remove=_other_tables(folder, list(files)))


def _other_tables(folder: Path, new_files: list[Path]) -> list[Path]:
    """Gives the files of an earlier shop that the new one does not replace, which would pass for part of it."""
    if not folder.is_dir():
        return []
    replaced = [file for file in new_files if file.exists()]
    tables = [file for file in table_files(folder, TEXT_ENDINGS) if plain_name(file.stem) in TABLES]
    return [file for file in tables if not any(map(file.samefile, replaced))]


def write_result(report: Report, folder: Path) -> None:
    """Writes the plan's tables, in a folder for each plan if there are several, and the report's in `report`."""
    result, plans, files = report.result, report.kept.plans, {}
    for number, plan in enumerate(plans, 1):
        own = folder / f"plan-{number}" if len(plans) > 1 else folder
        for table in (PLAN_TABLES[name] for name in plan.table_names):
            files[own / f"{table.name}.csv"] = csv_bytes(
                table.column_names, table.whole_rows(getattr(plan, table.name))
            )
        files[own / "figures.csv"] = csv_bytes(("figure", "value"), [*plan.objectives.items(), *plan.terms.items()])
        files[own / f"{SETTINGS_IN_FORCE}.csv"] = csv_bytes(("key", "value"), settings_rows(result))
    if plans:
        files |= _report_files(report, folder / "report")
    files |= analysis_files(report, folder / "report" / "analyses")
    earlier = _other_plans(folder, list(files)) if plans else []
    names = [f"{name}.csv" for name in (*PLAN_TABLES, "figures", SETTINGS_IN_FORCE)]
    stale = [own / name for own in earlier for name in names if (own / name).exists()]
    if plans:
        stale += _unused_tables(folder, files)
        stale += earlier_analysis_files(folder / "report" / "analyses", files)
    replace_files(files, remove=stale)
    for own in earlier:
        if not own.is_symlink() and not any(own.iterdir()):
            own.rmdir()


def _report_files(report: Report, folder: Path) -> dict[Path, bytes]:
    """Gives a file for each of the report's tables. A schedule also has one with all dispatch lists of each kind."""
    files = {}
    for name in report.table_names:
        grid = report.table(name, titled=True)
        files[folder / f"{name}.csv"] = csv_bytes(grid.columns, grid.rows)
    for kind, group in groupby(report.dispatch_lists(for_wall=False), key=lambda own: own.kind):
        tables = [own.table for own in group]
        rows = ((table.title, *row) for table in tables for row in table.rows)
        files[folder / f"dispatch-{kind}s.csv"] = csv_bytes(("List", *tables[0].columns), rows)
    return files


def _unused_tables(folder: Path, new_files: Collection[Path]) -> list[Path]:
    """Gives the tables of an earlier result that the new one does not have, as when a schedule replaces a plan."""
    plan_folders = [file.parent for file in new_files if file.stem == SETTINGS_IN_FORCE]
    known = [own / f"{name}.csv" for own in plan_folders for name in PLAN_TABLES]
    known += (folder / "report" / f"{name}.csv" for name in Report.FILES)
    return [file for file in known if file not in new_files and file.exists()]


def _other_plans(folder: Path, new_files: list[Path]) -> list[Path]:
    """Gives the folders with a plan of an earlier result, which would pass for part of the new one."""
    numbered = [own for own in folder.glob("plan-*") if re.fullmatch(r"plan-\d+", own.name)]
    settings_files = (own / f"{SETTINGS_IN_FORCE}.csv" for own in (folder, *numbered))
    return [file.parent for file in settings_files if file.exists() and file not in new_files]


def write_cells(report: Report, path: Path) -> None:
    """Writes the cells of the report's plan as one file."""
    rows = report.plan.cells if report.result.plans else ()
    replace_files({path: csv_bytes(PLAN_TABLES["cells"].column_names, rows)})


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this module's formats to VCMS."""
    help_ = "Writes a shop or a result as a folder of CSV files, one a table."
    return [
        Format(name="csv", help=help_, endings=("",), write_shop=write_shop, write_result=write_result),
        Format(
            name="cells", help="Writes a plan's cells as one CSV file.", endings=(".csv",), write_result=write_cells
        ),
    ]
