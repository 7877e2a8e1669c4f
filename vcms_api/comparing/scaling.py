"""Multiplies a column of a shop's table by a factor."""

import math
from typing import Any

from vcms_api.comparing.levels import as_value
from vcms_api.data.errors import InputError, suggest
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.reporting.advice.scenarios import what_if

_DIGITS = 12
"""A product is rounded to so many digits, so that 1.1 times 100 is 110."""


def with_scaled_column(shop: Shop, key: str, level: Any) -> Shop:
    """Gives the shop with each value of `table.column` multiplied. Bad input raises InputError.

    Whole numbers, such as a count, are rounded. Demand is scaled as a what-if scales it, together with its orders.
    """
    table_name, _, name = key.partition(".")
    if table_name not in TABLES:
        raise InputError(f'There is no table "{table_name}". {suggest(table_name, TABLES)}')
    columns = {column.name: column for column in TABLES[table_name].columns if column.type != "text"}
    if name not in columns:
        raise InputError(f'The table {table_name} has no column of figures "{name}". {suggest(name, columns)}')
    factor = as_value(level)
    if not isinstance(factor, int | float) or factor < 0:
        raise InputError(f"A column is varied by a factor of 0 or more, such as 1.2 for a fifth more, not {level}.")
    rows = getattr(shop, table_name)
    if not any(getattr(row, name) for row in rows):
        raise InputError(f"The shop has no figures in the column {name} of {table_name}, so a factor changes nothing.")
    if factor == 1:
        return shop
    if key == "demand.quantity":
        return what_if(shop, demand=factor)

    def scaled(value: float | None) -> float | None:
        if value is None:
            return None
        product = float(f"{value * factor:.{_DIGITS}g}")
        return math.floor(product + 0.5) if columns[name].type == "whole" else product

    return shop.replace(**{table_name: [row._replace(**{name: scaled(getattr(row, name))}) for row in rows]})
