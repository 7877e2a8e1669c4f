"""Ties a bill of materials to the routings and to the orders."""

from collections import defaultdict
from typing import Any

from vcms_api import folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined

_SETTING = "component_orders"
_CHOICES = {"yes, they are among the orders": "included", "no, add their demand": "missing"}


def link_components(joined: Joined) -> None:
    """One export has `000123` where another has `123`. They are one part, if no other could be meant."""
    parts = joined.routed("part")
    alike = defaultdict(list)
    for key, name in parts.items():
        alike[key.lstrip("0")].append(name)
    for sheet in joined.sheets:
        if "components" not in sheet.tables or sheet.records.is_own_layout or not parts:
            continue
        rows = [entry.values for entry in sheet.tables["components"]]
        for row in rows:
            for column in ("part", "component"):
                name = row[column]
                if name.isdigit() and name not in parts and len(alike[name.lstrip("0")]) == 1:
                    row[column] = alike[name.lstrip("0")][0]
                    sheet.records.warn("parts that differ from the routings only in their leading zeros are theirs.")
        bought = {row["component"] for row in rows} - {row["part"] for row in rows}
        bought = {name for name in bought if folded(name) not in parts}
        if rows and not any(folded(row["part"]) in parts for row in rows):
            sheet.records.warn("none of its assemblies has a routing. Check that it belongs to this shop.")
        elif bought:
            sheet.records.assume(f"these components have no routing, so they are bought: {listing(sorted(bought))}.")


def settle_component_orders(joined: Joined) -> None:
    """Notes whether the orders hold those for their components. Only some orders for components leave that open."""
    sheets = [sheet for table in ("components", "orders") for sheet in joined.sheets if table in sheet.tables]
    if all(sheet.records.is_own_layout for sheet in sheets):
        return
    orders = joined.rows("orders")
    needed = _made_components(joined, orders)
    ordered = needed & {folded(row["part"]) for row in orders}
    settled = joined.setting(_SETTING)
    old_orders = joined.old_rows("orders")
    had_none = bool(old_orders) and needed.isdisjoint(folded(row["part"]) for row in old_orders)
    if not needed or (settled and not (settled == "missing" and ordered and had_none)):
        return
    if any(row.get("feeds") for row in orders):
        value = "included"
        joined.assumed.append("Some orders feed others, so the orders are taken to hold those for their components.")
    elif not ordered:
        value = "missing"
        joined.assumed.append("No order is for a component, so the components' demand is added to the orders.")
    else:
        text = (
            f"The ordered assemblies need {len(needed):,} components that the shop makes, and {len(ordered):,} of "
            "these have orders too. Do the orders already hold what the assemblies need?"
        )
        choices = list(_CHOICES) if 2 * len(ordered) >= len(needed) else list(reversed(_CHOICES))
        value = _CHOICES[sheets[0].records.ask("component-orders", text, choices, (), ())]
    joined.set_setting(_SETTING, value)


def _made_components(joined: Joined, orders: list[dict[str, Any]]) -> set[str]:
    """Gives the components with a routing that the orders need, on any level."""
    components = defaultdict(set)
    for row in joined.rows("components"):
        components[folded(row["part"])].add(folded(row["component"]))
    needed: set[str] = set()
    level = {folded(row["part"]) for row in orders}
    while level:
        level = {component for part in level for component in components[part]} - needed
        needed |= level
    return needed & joined.routed("part").keys()
