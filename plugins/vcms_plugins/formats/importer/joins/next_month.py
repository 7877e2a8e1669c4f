"""What stays of a shop's demand when a part of it is new: forecasts under new orders, and orders under a forecast."""

from collections.abc import Mapping, Sequence

from vcms_api import dated_spans, folded
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows.findings import Entry
from vcms_plugins.formats.sheets.numbers import tidy


def keep_orders(joined: Joined) -> None:
    """A forecast leaves the open orders as they are, and comes on top of them. Those of a log are past work."""
    sheets = [sheet for sheet in joined.sheets if sheet.lines or "demand" in sheet.tables]
    orders = joined.old_rows("orders")
    are_open = bool(orders) and not any(order["period"] for order in orders)
    if not (are_open and sheets and all(sheet.is_forecast for sheet in sheets)) or joined.has("orders"):
        return
    joined.add("orders", "orders as they were", orders)
    joined.assumed.append(f"The forecast comes on top of the shop's {len(orders):,} orders, and replaces any other.")
    for sheet in sheets:
        for entry in sheet.tables.get("demand", ()):
            entry.values.setdefault("ordered", 0)


def keep_forecasts(joined: Joined, sums: Mapping[tuple[object, ...], Entry], periods: Sequence[str]) -> set[str]:
    """Keeps the demand beyond the old orders, if only orders are new and its period is not over. It gives the periods.

    `sums` are the new rows of demand, by part, period and route.
    """
    are_all_orders = all(entry.values["quantity"] == entry.values.get("ordered") for entry in sums.values())
    old = [row for row in joined.old_rows("demand") if row["ordered"] is not None and row["quantity"] > row["ordered"]]
    if not (old and are_all_orders and periods):
        return set()
    spans = dated_spans(list({*periods, *(row["period"] for row in old)}))
    parts = joined.routed("part")
    staying = [
        row for row in old if spans and spans[row["period"]] >= spans[periods[0]] and folded(row["part"]) in parts
    ]
    pieces = sum(row["quantity"] - row["ordered"] for row in staying)
    lost = sum(row["quantity"] - row["ordered"] for row in old) - pieces
    added = []
    for row in staying:
        own = row["quantity"] - row["ordered"]
        total = sums.get((folded(row["part"]), row["period"], row["route"] or ""))
        if total:
            total.values["quantity"] = tidy(total.values["quantity"] + own)
        else:
            added.append(row | {"quantity": tidy(own), "ordered": 0})
    joined.add("demand", "demand as it was", added)
    if pieces:
        joined.assumed.append(f"The demand beyond the orders, such as a forecast, stays: {pieces:,.10g} pieces.")
    if lost:
        joined.warnings.append(
            f"Of the demand beyond the orders, {lost:,.10g} pieces are left out, as their period or part is gone."
        )
    return {row["period"] for row in staying}
