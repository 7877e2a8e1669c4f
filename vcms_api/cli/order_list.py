"""The order list, in the few columns that fit a terminal."""

from collections.abc import Mapping

from rich.console import Console

from vcms_api.cli.output import heading, table
from vcms_api.data.descriptions import named
from vcms_api.data.grid import Value, shown
from vcms_api.data.shop import Shop
from vcms_api.reporting.report import Report

_MOST = 10
"""Without --full, so many orders are printed."""


def print_orders(out: Console, report: Report, full: bool) -> None:
    """Prints the orders, the troubled ones first. Unless `full`, it prints only the first of the troubled ones."""
    orders = [order for order in report.table("orders", titled=True).to_dict() if full or order["Status"] != "on time"]
    if not orders:
        return
    heading(out, "Orders" if full else "Orders that are not on time")
    most = None if full else _MOST
    lines = [_order_line(report.shop, order) for order in orders[:most]]
    used = [name for name in lines[0] if any(line[name] for line in lines)]
    table(out, used, ([line[name] for name in used] for line in lines), text=len(used), whole=("Order", "Due"))
    if most and len(orders) > most:
        out.print(f" and {len(orders) - most:,} more (--full, or vcms orders)")


def _trouble(order: Mapping[str, Value]) -> str:
    amounts = [f"{shown(order[name])} {name.lower()}" for name in ("Short", "Late", "Left out") if order[name]]
    return ", ".join(amounts) or shown(order["Status"])


def _order_cells(order: Mapping[str, Value]) -> str:
    return f"{order['Cell']} (+ {order['Also in']})" if order["Also in"] else shown(order["Cell"])


def _sources(order: Mapping[str, Value]) -> str:
    others = [word for name, word in (("From stock", "stock"), ("Bought", "bought")) if order[name]]
    return ", ".join([shown(order["Made in"]), *others] if order["Made in"] else others)


def _order_line(shop: Shop, order: Mapping[str, Value]) -> dict[str, str]:
    """Sets a row of the order list in fewer columns."""
    return {
        "Order": shown(order["Order"]),
        "Part": named(shop, "part", shown(order["Part"])),
        "Customer": shown(order["Customer"]),
        "Pieces": shown(order["Quantity"]),
        "Due": shown(order["Due"]),
        "Cell": _order_cells(order),
        "Made in": _sources(order),
        "Status": _trouble(order),
        "For want of": shown(order["For want of"]),
    }
