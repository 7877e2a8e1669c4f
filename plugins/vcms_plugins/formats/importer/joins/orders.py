"""Keeps order lines as the shop's orders, and settles what stays of the orders and forecasts that it had."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

from vcms_api import folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, OrderLine
from vcms_plugins.formats.importer.rows.order_names import unique_names
from vcms_plugins.formats.sheets.numbers import tidy

SheetLines = Sequence[tuple[Findings, OrderLine]]


def add_orders(lines: SheetLines) -> None:
    """Adds the table of orders to each sheet whose lines are orders."""
    orders = [(sheet, line, line.order) for sheet, line in lines if line.order is not None]
    lines_of_number = Counter(line.job for _, line, _ in orders if line.job)
    has_several_lines = any(count > 1 for count in lines_of_number.values())
    names = unique_names([_spelling(line, has_several_lines=has_several_lines) for _, line, _ in orders])
    rows = []
    for name, (sheet, line, details) in zip(names, orders, strict=True):
        rows.append({"order": name, "part": line.part, "route": line.route, "quantity": line.quantity} | details)
        sheet.tables.setdefault("orders", []).append(Entry(line.row.number, rows[-1]))
    if any("feeds" in row for row in rows):
        _link_parents(orders[0][0], rows, [line.job for _, line, _ in orders])


def note_due(line: OrderLine) -> None:
    """Notes a line's day as its order's due date, unless that has one with a time of day."""
    if line.order is not None and isinstance(line.when, date):
        line.order.setdefault("due", line.when.isoformat())


def _spelling(line: OrderLine, *, has_several_lines: bool) -> Sequence[str]:
    due = (line.order or {}).get("due", "")
    if not line.job:
        return [f"{line.part} {due}".strip()]
    position = line.row["line"] if has_several_lines else ""
    return [f"{line.job}/{position}" if position else line.job, line.part, due]


def _link_parents(sheet: Findings, rows: Sequence[dict[str, Any]], numbers: Sequence[str]) -> None:
    """A parent that is finished, or is the order itself, is none. Of a parent with several lines, the first waits."""
    name_of = {folded(number): row["order"] for number, row in reversed(list(zip(numbers, rows, strict=True)))}
    parents: dict[str, str] = {}
    in_a_loop = []
    for number, row in zip(numbers, rows, strict=True):
        said = folded(row.pop("feeds", ""))
        if not said or said == folded(number) or said not in name_of:
            continue
        top = name_of[said]
        while top in parents:
            top = parents[top]
        if top == row["order"]:
            in_a_loop.append(top)
        else:
            row["feeds"] = parents[row["order"]] = name_of[said]
    if in_a_loop:
        sheet.records.warn(f"these orders would wait for themselves, so they feed no other: {listing(in_a_loop)}.")


def take_off_done(lines: SheetLines) -> SheetLines:
    """Gives the lines with their open pieces, and without the orders that have none."""
    has_open_pieces = any(line.quantity > line.done for _, line in lines)
    still_open = []
    for sheet, line in lines:
        if line.order is not None and line.quantity <= line.done and has_open_pieces:
            sheet.records.skipped["nothing is left to make"].append(line.row.number)
            continue
        if line.order and "value" in line.order and line.quantity:
            line.order["value"] = tidy(float(line.order["value"]) * (1 - line.done / line.quantity))
        if line.done:
            line.quantity, line.done = tidy(line.quantity - line.done), 0.0
        still_open.append((sheet, line))
    return still_open


def add_descriptions(joined: Joined) -> None:
    """Describes the parts that nothing else describes, where their order lines agree on it."""
    said: dict[str, set[str]] = {}
    for sheet in joined.sheets:
        for line in sheet.lines if sheet.descriptions else ():
            said.setdefault(line.part, set()).update(filter(None, [sheet.descriptions.get(line.row.number)]))
    parts = joined.rows("parts")
    if not joined.has("parts") and any(row["period"] for row in parts):
        return  # the core fits such rows to new periods only if it keeps the table
    described = {folded(row["part"]) for row in parts if row.get("description")}
    new = {folded(part): (part, *own) for part, own in said.items() if len(own) == 1 and folded(part) not in described}
    for row in joined.rows_to_change("parts") if new else ():
        if folded(row["part"]) in new and not row.get("period"):
            row["description"] = new.pop(folded(row["part"]))[1]
    if new:
        joined.add("parts", "descriptions", [{"part": part, "description": text} for part, text in new.values()])
