"""What things are called on the screen, and the names that a shop's tables hold."""

from vcms_api import natural_key, order_periods
from vcms_desktop.state.rows import Row, Tables, column_values, named_rows, new_row

_NAMED_IN = {
    "part": ("routings", "parts"), "machine": ("machines", "routings"), "worker": ("workers", "skills", "routings"),
    "period": ("periods", "demand"), "route": ("routings",), "cell": ("cells",), "location": ("locations",),
    "calendar": ("shifts",), "order": ("orders",), "customer": ("orders",), "family": ("routings",),
}  # fmt: skip
_TITLES = {
    "mtbf": "MTBF",
    "mttr": "MTTR",
    "without_columns": "Columns to leave out",
    "min_cell_size": "Smallest cell",
    "max_cell_size": "Largest cell",
    "min_cell_workers": "Fewest people in a cell",
    "same_cells": "Same cells in all periods",
    "max_load": "Highest load",
    "min_cell_hours": "Least hours of a cell",
    "max_cell_hours": "Most hours of a cell",
    "min_head_hours": "Least hours for each person",
    "underload_cost": "Cost of missing hours",
    "loan_cost": "Cost of lending people",
    "change_cost": "Cost of changing cell",
    "min_lot_size": "Smallest lot",
    "min_lot_share": "Smallest share of an order",
    "hours_per": "Length of a period",
    "release_days": "Days from release to due",
    "time_cv": "Variation of times",
    "a_share": "Share of class A",
    "b_share": "Share of class B",
}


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


def descriptions(kind: str | None, tables: Tables) -> dict[str, str]:
    """Gives the description of each part or machine that has one. Other kinds of names have none."""
    if kind not in ("part", "machine"):
        return {}
    names, texts = (column_values(f"{kind}s", column, tables) for column in (kind, "description"))
    return {name: str(text) for name, text in zip(names, texts, strict=True) if text}


def beside(name: str, description: str | None) -> str:
    """Gives a name with its description, if it has one."""
    return f"{name}  ·  {description}" if description else name


def described_names(kind: str, tables: Tables) -> dict[str, str]:
    """Gives all the names of one kind, each with the text that a drop-down box shows for it."""
    known = descriptions(kind, tables)
    return {name: beside(name, known.get(name)) for name in names_of(kind, tables)}


def unit_count(kind: str, name: str, tables: Tables) -> int:
    """Gives the most units or heads that a machine or a worker has in any period."""
    counts = (row["count"] for row in named_rows(f"{kind}s", tables) if row[kind] == name)
    return max((int(count) for count in counts if isinstance(count, int | float)), default=1)
