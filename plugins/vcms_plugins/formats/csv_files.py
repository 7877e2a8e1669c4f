"""Writes a shop or a result as a folder of CSV files."""

from pathlib import Path

from vcms_api import PLAN_TABLES, TABLES, Format, Report, Shop, csv_bytes, hookimpl, plain_name, replace_files
from vcms_plugins.formats.saved_plans import SETTINGS_IN_FORCE, settings_rows
from vcms_plugins.formats.sheets import TEXT_ENDINGS, table_files


def write_shop(shop: Shop, folder: Path) -> None:
    files = {}
    for table in TABLES.values():
        if rows := getattr(shop, table.name):
            used = [at for at, c in enumerate(table.columns) if any(row[at] is not None for row in rows)]
            header = [table.column_names[at] for at in used]
            files[folder / f"{table.name}.csv"] = csv_bytes(header, ([row[at] for at in used] for row in rows))
    old = (
        [file for file in table_files(folder, TEXT_ENDINGS) if plain_name(file.stem) in TABLES]
        if folder.is_dir()
        else []
    )
    replace_files(files)
    for file in old:
        if not any(file.samefile(new) for new in files):
            file.unlink()


def write_result(report: Report, folder: Path) -> None:
    """The plan's tables, each plan in a folder of its own if there are several, and the report's in `report`."""
    result, plans, files = report.result, report.kept.plans, {}
    for number, plan in enumerate(plans, 1):
        own = folder / f"plan-{number}" if len(plans) > 1 else folder
        for table in PLAN_TABLES.values():
            files[own / f"{table.name}.csv"] = csv_bytes(table.column_names, getattr(plan, table.name))
        files[own / "figures.csv"] = csv_bytes(("figure", "value"), [*plan.objectives.items(), *plan.terms.items()])
        files[own / f"{SETTINGS_IN_FORCE}.csv"] = csv_bytes(("key", "value"), settings_rows(result))
    for name in Report.TABLES if plans else ():
        grid = report.table(name)
        files[folder / "report" / f"{name}.csv"] = csv_bytes(grid.columns, grid.rows)
    replace_files(files)
    for stamp in (*folder.glob(f"{SETTINGS_IN_FORCE}.csv"), *folder.glob(f"plan-*/{SETTINGS_IN_FORCE}.csv")):
        if plans and stamp not in files:
            _remove_plan(stamp.parent)


def _remove_plan(folder: Path) -> None:
    """One that an earlier result left, which would pass for part of this one."""
    for name in (*PLAN_TABLES, "figures", SETTINGS_IN_FORCE):
        (folder / f"{name}.csv").unlink(missing_ok=True)
    if not any(folder.iterdir()):
        folder.rmdir()


def write_cells(report: Report, path: Path) -> None:
    rows = report.plan.cells if report.result.plans else ()
    replace_files({path: csv_bytes(PLAN_TABLES["cells"].column_names, rows)})


@hookimpl
def vcms_formats() -> list[Format]:
    help_ = "Writes a shop or a result as a folder of CSV files, one a table."
    return [
        Format(name="csv", help=help_, endings=("",), write_shop=write_shop, write_result=write_result),
        Format(
            name="cells", help="Writes a plan's cells as one CSV file.", endings=(".csv",), write_result=write_cells
        ),
    ]
