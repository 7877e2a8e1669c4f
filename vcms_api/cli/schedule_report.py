"""A schedule, in the few columns that fit a terminal."""

from rich.console import Console

from vcms_api.cli.output import grid, heading, table
from vcms_api.data.descriptions import named
from vcms_api.data.grid import Grid, shown, without_empty_columns
from vcms_api.reporting.report import Report

_MOST_ORDERS, _MOST_BUSY = 10, 3
"""Without --full, so many late orders are printed, and so many machines and people."""
_ORDER_COLUMNS = ("Order", "Part", "Customer", "Quantity", "Release", "Due", "Done", "Days late")


def print_schedule(out: Console, report: Report, *, full: bool, with_lists: bool) -> None:
    """Prints the figures, the late orders, the busiest machines and people, and perhaps the dispatch lists."""
    grid(out, report.table("figures"))
    print_dated_orders(out, report, full=full)
    for kind, title in (("machine", "Busiest machines"), ("worker", "Busiest people")):
        _print_busiest(out, report, kind, title, full)
    for name in ("trainings", "members") if full else ("trainings",):
        if report.table(name).rows:
            grid(out, without_empty_columns(report.table(name, titled=True)))
    if full or with_lists:
        _print_lists(out, report)
    else:
        out.print("\nThe dispatch lists are in the HTML, Excel and CSV reports. --days N prints them here.")


def print_dated_orders(out: Console, report: Report, *, full: bool) -> None:
    """Prints the orders, the latest first. Unless `full`, it prints only the first of the late ones."""
    orders = [order for order in report.table("orders").to_dict() if full or order["Days late"]]
    for order in orders:
        order["Part"] = named(report.shop, "part", shown(order["Part"]))
    columns = tuple(column for column in _ORDER_COLUMNS if full or column != "Release")
    rows = tuple(tuple(order[column] for column in columns) for order in orders)
    if rows:
        title = "Orders" if full else "Late orders"
        grid(out, without_empty_columns(Grid(title, columns, rows)), None if full else _MOST_ORDERS)


def _print_busiest(out: Console, report: Report, kind: str, title: str, full: bool) -> None:
    loads = [load for load in report.table("usage").to_dict() if load["Kind"] == kind]
    columns = ("Hours", "Utilisation", "Busy until")
    rows = [[named(report.shop, kind, shown(load["Name"])), *(shown(load[name]) for name in columns)] for load in loads]
    if rows:
        heading(out, title)
        table(out, ["", *columns], rows if full else rows[:_MOST_BUSY])


def _print_lists(out: Console, report: Report) -> None:
    for own in report.dispatch_lists():
        heading(out, f"{own.table.title}: {own.table.help}")
        columns, rows = own.table.columns, ([shown(value) for value in row] for row in own.table.rows)
        table(out, columns, rows, text=len(columns), whole=("Start", "Order"))
