"""New demand brings new periods. What the shop said about the old ones must not stand in its way."""

import re
from collections.abc import Sequence

from vcms_api.data.errors import listing
from vcms_api.data.ordering import order_periods
from vcms_api.data.parsing import Draft
from vcms_api.data.reading import Notes
from vcms_api.data.tables import TABLES, Order


def roll_periods(draft: Draft) -> None:
    """Kept rows for a period before the new demand are left out. A later period that has such rows stays."""
    wanted = {row.period for row in draft.rows["demand"]}
    if "demand" in draft.kept or not wanted or None in wanted:
        return
    listed = {row.period: row for row in draft.rows["periods"]}
    if "periods" in draft.kept and wanted <= listed.keys():
        return
    new = list(listed) if listed and "periods" not in draft.kept else order_periods(wanted)
    tables = [table for table in _dated_tables() if table in draft.kept]
    old = {row.period for table in tables for row in draft.rows[table] if row.period} - set(new)
    later = {period for period in old if _follows(period, new[0])}
    if later or (listed and "periods" in draft.kept):
        names = order_periods([*new, *later]) if later else new
        draft.rows["periods"] = [listed.get(name) or TABLES["periods"].whole_row((name,)) for name in names]
        draft.places["periods"] = [("periods", number) for number in range(1, len(names) + 1)]
        draft.assumed.append(f"The periods are now {listing(names, 14)}.")
    for table in tables:
        rows = list(zip(draft.rows[table], draft.places[table], strict=True))
        gone = [row for row, _ in rows if row.period in old - later]
        if gone:
            said = listing([f"{getattr(row, 'name', row[0])} in {row.period}" for row in gone], 12)
            draft.warnings.append(f"Rows of {table} were left out, as the new demand is for other periods: {said}.")
            staying = [(row, place) for row, place in rows if row.period not in old - later]
            draft.rows[table], draft.places[table] = [row for row, _ in staying], [place for _, place in staying]


def changes_in_orders(before: Sequence[Order], now: Sequence[Order]) -> Notes:
    """Tells which orders are new, which are gone and which are carried over, going by their names."""
    old, current = ({order.order for order in orders} for orders in (before, now))
    if not old or before == now:
        return Notes()
    new, gone, carried = len(current - old), len(old - current), len(old & current)
    said = f"Of the orders, {new:,} are new and {carried:,} are carried over. Of the old ones, {gone:,} are gone."
    return Notes(totals={"orders new": new, "orders carried over": carried, "orders gone": gone}, assumed=(said,))


def _dated_tables() -> list[str]:
    """Names the tables, other than the demand and the orders, whose rows may be for one of the shop's periods."""
    return [
        table.name
        for table in TABLES.values()
        if table.name not in ("demand", "orders")
        if any(column.name == "period" and column.refers_to == "period" for column in table.columns)
    ]


def _follows(period: str, first: str) -> bool:
    alike = re.sub(r"\d+", "0", period) == re.sub(r"\d+", "0", first)
    return alike and order_periods([period, first])[0] == first
