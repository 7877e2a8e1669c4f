"""What the tables and the plan say of one part, order, machine or person, as headed lists."""

from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from vcms_api import TABLES, natural_key, shown
from vcms_desktop.state.names import beside, descriptions
from vcms_desktop.state.results import Choice
from vcms_desktop.state.rows import Tables, column_values
from vcms_desktop.state.scene import Scene

_MOST_LINES = 40
"""A list is cut here, and says how many lines it has left out."""


class Line(NamedTuple):
    text: str
    detail: str = ""
    """It stands below the text, and fainter."""


def particulars(choice: Choice, order: str | None, tables: Tables, scene: Scene | None) -> dict[str, list[Line]]:
    """Gives the lists by their headings. With `order`, that one of a part's orders comes first. It needs no plan."""
    lists: dict[str, list[Line]] = {}
    if choice.kind == "part":
        orders = sorted(_rows("orders", "part", choice.name, tables), key=lambda row: str(row["due"]))
        lines = _order_lines(orders, choice.name, scene)
        if order in lines:
            lists["This order"] = [lines.pop(order)]
        lists["Routing"] = _routing(choice.name, tables, scene)
        lists["Other orders" if order else "Orders"] = list(lines.values())
    elif choice.kind in ("machine", "worker"):
        other, heading = ("worker", "Who runs it") if choice.kind == "machine" else ("machine", "Skills")
        described = descriptions(other, tables)
        for row in sorted(
            _rows("skills", choice.kind, choice.name, tables), key=lambda row: row["level"] == "trainable"
        ):
            line = Line(beside(str(row[other]), described.get(row[other])))
            lists.setdefault("After training" if row["level"] == "trainable" else heading, []).append(line)
    return {heading: _shortened(lines) for heading, lines in lists.items() if lines}


def _rows(table: str, column: str, name: str, tables: Tables) -> list[dict[str, Any]]:
    names = column_values(table, column, tables)
    return [TABLES[table].as_row(row) for row, own in zip(tables[table], names, strict=True) if own == name]


def _shortened(lines: list[Line]) -> list[Line]:
    rest = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], Line(f"… and {rest:,} more")] if rest > 0 else lines


def _routing(part: str, tables: Tables, scene: Scene | None) -> list[Line]:
    """Gives a line for each step, with the cells that do it in the period on the screen, or else in any."""
    work = [row for row in scene.report.plan.work if row.part == part and row.cell] if scene else []
    in_period = [row for row in work if scene and row.period == scene.period]
    cells: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row in in_period or work:
        cells[row.operation, row.machine][str(row.cell)] = None
    steps = _rows("routings", "part", part, tables)
    steps.sort(key=lambda step: (natural_key(str(step["route"] or "")), natural_key(str(step["operation"]))))
    has_several_routes = len({step["route"] for step in steps}) > 1
    described = descriptions("machine", tables)
    lines = []
    for before, step in zip([None, *steps], steps, strict=False):
        route = f"{step['route']}, " if has_several_routes and step["route"] else ""
        own = cells.get((step["operation"], step["machine"]))
        where = f"in cell {scene.titles(own)}" if scene and own else ""
        machine = beside(str(step["machine"]), described.get(step["machine"]))
        is_alternative = before is not None and all(before[key] == step[key] for key in ("route", "operation"))
        if not is_alternative:
            lines.append(Line(f"{route}{step['operation']}:  {machine}", where))
        elif before and before["machine"] != step["machine"]:
            lines.append(Line(f"or  {machine}", where))
    return lines


def _order_lines(orders: list[dict[str, Any]], part: str, scene: Scene | None) -> dict[str, Line]:
    planned = scene.report.orders if scene and orders else ()
    statuses = {own.order.order: own.status for own in planned if own.order.part == part}
    lines = {}
    for order in orders:
        pieces = "1 piece" if order["quantity"] == 1 else f"{shown(order['quantity'])} pieces"
        customer = order["customer"] and f"for {order['customer']}"
        due = order["due"] and f"due {_day(str(order['due']))}"
        detail = ", ".join(filter(None, (customer, due, statuses.get(order["order"]))))
        lines[order["order"]] = Line(f"{order['order']}:  {pieces}", detail)
    return lines


def _day(moment: str) -> str:
    """A date that was mistyped is shown as it is."""
    try:
        day = datetime.fromisoformat(moment)
    except ValueError:
        return moment
    return f"{day.day} {day:%b %Y}"
