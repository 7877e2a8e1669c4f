"""Sets the descriptions of parts and machines beside their numbers."""

from dataclasses import replace

from vcms_api.data.grid import Grid, Value
from vcms_api.data.shop import Shop

_KIND_IN_COLUMN = {
    "Part": "part", "Machine": "machine", "From machine": "machine", "To machine": "machine", "Learns": "machine",
}  # fmt: skip


def description(shop: Shop, kind: Value, name: Value) -> str | None:
    """Gives the description of a part or a machine, unless it has none or that only repeats its name."""
    if kind not in ("part", "machine") or not isinstance(name, str):
        return None
    text = (shop.part(name) if kind == "part" else shop.machine(name)).description
    return None if text == name else text


def named(shop: Shop, kind: str, name: str, detail: str = "") -> str:
    """Gives a name for a sentence or a list, such as "LT10 (CNC lathe)". `detail` stands right after the name."""
    text = description(shop, kind, name)
    words = (name, detail, f"({text})" if text else "")
    return " ".join(word for word in words if word)


def with_descriptions(shop: Shop, table: Grid) -> Grid:
    """Puts a column of descriptions after each column of parts or machines, if any of them has one."""
    if "Description" in table.columns or len(set(table.columns)) < len(table.columns):
        return table
    if not (any(row.description for row in shop.parts) or any(row.description for row in shop.machines)):
        return table
    columns: dict[str, list[Value]] = {}
    for at, heading in enumerate(table.columns):
        columns[heading] = [row[at] for row in table.rows]
        kinds = _kinds(table, heading)
        texts: list[Value] = [description(shop, *pair) for pair in zip(kinds, columns[heading], strict=False)]
        if any(texts):
            is_one_of_two = heading.endswith(" machine") or "Description" in columns
            columns[f"{heading} description" if is_one_of_two else "Description"] = texts
    return replace(table, columns=tuple(columns), rows=tuple(zip(*columns.values(), strict=True)))


def _kinds(table: Grid, heading: str) -> list[Value]:
    """Gives the kind of the name in each row of a column, or nothing if the column holds no names."""
    if heading == "Name" and "Kind" in table.columns:
        return [row[table.columns.index("Kind")] for row in table.rows]
    return [_KIND_IN_COLUMN[heading]] * len(table.rows) if heading in _KIND_IN_COLUMN else []
