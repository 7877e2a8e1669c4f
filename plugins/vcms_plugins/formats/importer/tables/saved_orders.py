"""Tells the shop's own table of orders from a planner's export, which is often called `orders` too."""

from collections.abc import Sequence
from dataclasses import replace

from vcms_api import TABLES, plain_name
from vcms_plugins.formats.sheets.sheet import Sheet

_ORDERS = "orders"
_AN_EXPORT = "order"
"""This name still hints at order lines, and is no table's."""
_NEEDED = frozenset(("order", "part", "quantity"))
_ONLY_OURS = frozenset(("release", "weight", "operation", "feeds"))


def rename_exports(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Gives the sheets of a folder or a workbook, of which only the shop's own orders keep the name of that table."""
    renamed = []
    for sheet in sheets:
        names = tuple(_AN_EXPORT if plain_name(name) == _ORDERS else name for name in sheet.names)
        is_an_export = names != tuple(sheet.names) and bool(sheet.rows) and not _is_saved(sheet, sheets)
        renamed.append(replace(sheet, names=names) if is_an_export else sheet)
    return renamed


def _is_saved(sheet: Sheet, beside: Sequence[Sheet]) -> bool:
    """It has the table's headings, and either it or a sheet beside it has something that only VCMS writes."""
    headings = set(sheet.rows[0][1]) - {""}
    if not headings >= _NEEDED:
        return False
    rows_of = {plain_name(other.names[0]): other.rows for other in beside}
    if any("ordered" in cells for _, cells in rows_of.get("demand", [])[:1]):
        return True
    has_start = any("start" in cells[:1] for _, cells in rows_of.get("settings", []))
    return headings <= set(TABLES[_ORDERS].column_names) and (has_start or bool(headings & _ONLY_OURS))
