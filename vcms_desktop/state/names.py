"""What things are called on the screen, and the names that a shop's tables hold."""

from vcms_api import natural_key, order_periods
from vcms_desktop.state.rows import Row, Tables, column_values, named_rows, new_row

_NAMED_IN = {
    "part": ("routings", "parts"), "machine": ("machines", "routings"), "worker": ("workers", "skills", "routings"),
    "period": ("periods", "demand"), "route": ("routings",), "cell": ("cells",), "location": ("locations",),
}  # fmt: skip
_TITLES = {"mtbf": "MTBF", "mttr": "MTTR", "without_columns": "Columns to leave out"}


def title(name: str) -> str:
    """Gives the name of a table, column or option as the screen shows it."""
    return _TITLES.get(name) or name.replace("_", " ").capitalize()


def names_of(kind: str, tables: Tables) -> list[str]:
    """Gives all the names of one kind, such as "machine", whether the tables are valid or not."""
    if kind == "place":
        return names_of("machine", tables) + names_of("location", tables)
    values = (value for table in _NAMED_IN.get(kind, ()) for value in column_values(table, kind, tables))
    names = dict.fromkeys(str(value) for value in values if value is not None)
    if kind == "period":
        return list(names) if tables["periods"] else order_periods(names)
    return sorted(names, key=natural_key)


def unlisted(table: str, tables: Tables) -> list[Row]:
    """Makes an empty row for each machine, worker or part that other tables name, and its own does not list."""
    if table not in ("machines", "workers", "parts"):
        return []
    kind = table.removesuffix("s")
    listed = {row[kind] for row in named_rows(table, tables) if not row["period"]}
    return [new_row(table, {kind: name}) for name in names_of(kind, tables) if name not in listed]
