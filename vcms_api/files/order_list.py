"""Writes the order list as one CSV file, for an ERP system to read."""

from pathlib import Path

from vcms_api.data.errors import Fault, InputError, expect
from vcms_api.files.loading import PathLike
from vcms_api.files.own_files import headings_of
from vcms_api.reporting.orders.table import COLUMNS
from vcms_api.reporting.report import Report
from vcms_api.reporting.schedules import orders as dated
from vcms_api.system.locking import locked
from vcms_api.system.writing import csv_bytes, file_errors, replace_files


def save_orders(report: Report, path: PathLike, *, semicolons: bool = False, decimal_comma: bool = False) -> None:
    """Writes the order list as a CSV file, which always has the same columns. Decimal commas bring semicolons too.

    A schedule's list has columns of its own, with the dates.
    It raises InputError if there is no order to list, for a path that does not end in .csv or cannot be written, and
    if it would replace anything but an earlier order list.
    """
    expect(report, Report, "Make one with Report(shop, result).")
    expect_orders(report)
    path = Path(path).expanduser()
    if path.suffix.lower() != ".csv":
        raise InputError(Fault("is no CSV file. Give the order list a name that ends in .csv.", str(path)))
    table = report.table("orders", titled=True)
    separator = ";" if semicolons or decimal_comma else ","
    content = csv_bytes(table.columns, table.rows, separator=separator, decimal_comma=decimal_comma)
    with locked(path), file_errors(path, "written"):
        if path.is_file() and path.stat().st_size and headings_of(path) not in (COLUMNS, dated.COLUMNS):
            advice = "is not an order list that VCMS wrote, and would be overwritten. Choose another name."
            raise InputError(Fault(advice, str(path)))
        replace_files({path: content})


def expect_orders(report: Report) -> None:
    """Raises InputError, which says why, if the report has no order to list."""
    if report.timetable:
        return
    if not report.shop.orders:
        raise InputError("The shop has no orders. Import its work orders, or fill in the table orders.")
    if not report.orders:
        raise InputError(f"This {report.result.model} plan does not say how demand is met. Solve with the model shop.")
