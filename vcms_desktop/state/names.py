"""What things are called on the screen, and the names that a shop's tables hold."""

from typing import Any

from vcms_api import TABLES, natural_key, order_periods
from vcms_desktop.state.document import Tables

_NAMED_IN = {
    "part": ("routings", "parts"), "machine": ("machines", "routings"), "worker": ("workers", "skills", "routings"),
    "period": ("periods", "demand"), "route": ("routings",), "cell": ("cells",), "location": ("locations",),
}  # fmt: skip
_TITLES = {"mtbf": "MTBF", "mttr": "MTTR", "without_columns": "Columns to leave out"}


def title(name: str) -> str:
    return _TITLES.get(name) or name.replace("_", " ").capitalize()


def names_of(kind: str, tables: Tables) -> list[str]:
    """Whether the tables are valid or not."""
    if kind == "place":
        return names_of("machine", tables) + names_of("location", tables)
    places = ((table, TABLES[table].column_names.index(kind)) for table in _NAMED_IN.get(kind, ()))
    names = dict.fromkeys(str(row[at]) for table, at in places for row in tables[table] if row[at] is not None)
    if kind == "period":
        return list(names) if tables["periods"] else order_periods(names)
    return sorted(names, key=natural_key)


def unlisted(table: str, tables: Tables) -> list[tuple[Any, ...]]:
    """An empty row for each machine, worker or part that other tables name, and its own does not list."""
    if table not in ("machines", "workers", "parts"):
        return []
    listed, blank = {row[0] for row in tables[table] if not row[1]}, [None] * (len(TABLES[table].columns) - 1)
    return [(name, *blank) for name in names_of(table.removesuffix("s"), tables) if name not in listed]
