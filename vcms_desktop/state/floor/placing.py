"""Reads and stores where the machines and their units stand."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QPointF

from vcms_desktop.state.floor.layout import Layout, Places, Point
from vcms_desktop.state.names import unlisted
from vcms_desktop.state.rows import Tables, column_values, named_rows, new_row

_TABLE = "floor_places"


def _has_place(row: dict[str, Any]) -> bool:
    return all(isinstance(row[axis], int | float) and math.isfinite(row[axis]) for axis in "xy")


def places_in(tables: Tables) -> Places:
    """Gives the places that the tables state. A machine's own `x` and `y` come first."""
    rows = [*named_rows(_TABLE, tables), *(row | {"unit": None} for row in named_rows("machines", tables))]
    return {(row["machine"], row["unit"]): (row["x"], row["y"]) for row in rows if _has_place(row)}


def has_distances(tables: Tables) -> bool:
    """Tells whether the machines' places are data for the models, and not only for the picture."""
    return any(map(_has_place, named_rows("machines", tables))) or any(column_values("parts", "travel_cost", tables))


def moved(
    tables: Tables, layout: Layout, machines: Sequence[str], unit: int | None, step: QPointF, *, keeps_rest: bool
) -> Tables:
    """Gives the tables in which these machines, or one unit, have moved by a step.

    With `keeps_rest`, the machines that have no place get the one that they are shown at, so that they stay there.
    """
    digits = 2 - math.floor(math.log10(layout.pitch))

    def rounded(point: QPointF) -> Point:
        return round(point.x(), digits), round(point.y(), digits)

    places: dict[tuple[str, int | None], Point] = {}
    for machine in machines:
        places[machine, unit] = rounded((layout.units[machine, unit] if unit else layout.middles[machine]) + step)
    for (machine, number), point in layout.places.items():
        if unit is None and number and machine in machines:
            places[machine, number] = rounded(QPointF(*point) + step)
    rest = [machine for machine in layout.middles if keeps_rest and (machine, None) not in layout.places]
    shown: Places = {(machine, None): rounded(layout.middles[machine]) for machine in rest}
    if unit or not has_distances(tables):
        return _with_places(tables, {**shown, **places})
    of_units = {key: point for key, point in places.items() if key[1]}
    rows = named_rows("machines", {"machines": [*tables["machines"], *unlisted("machines", tables)]})
    for row in rows:
        if row["machine"] in machines and row["period"] is None:
            row["x"], row["y"] = places[row["machine"], None]
    return {**_with_places(tables, {**shown, **of_units}), "machines": [new_row("machines", row) for row in rows]}


def transformed(tables: Tables, change: Callable[[Point], Point]) -> Tables:
    """Gives the tables in which every place is changed alike, as for another scale."""
    changed = {}
    for table in (_TABLE, "machines"):
        rows = named_rows(table, tables)
        for row in filter(_has_place, rows):
            row["x"], row["y"] = change((row["x"], row["y"]))
        changed[table] = [new_row(table, row) for row in rows]
    return changed


def _with_places(tables: Tables, places: Places) -> Tables:
    rows = {(row["machine"], row["unit"]): row for row in named_rows(_TABLE, tables)}
    for (machine, unit), (x, y) in places.items():
        rows[machine, unit] = rows.get((machine, unit), {"machine": machine, "unit": unit}) | {"x": x, "y": y}
    return {_TABLE: [new_row(_TABLE, row) for row in rows.values()]}
