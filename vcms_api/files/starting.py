"""The option `start`, which holds for a shop from a file of any format."""

from dataclasses import replace
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.moments import read_moment
from vcms_api.data.parsing import plain_name
from vcms_api.data.reading import RawTable, Reading
from vcms_api.data.shop import Shop

START = "start"


def read_start(given: Any) -> str:
    """Gives the option as tables hold it. It raises InputError if it is no date."""
    try:
        return read_moment(given)
    except ValueError as error:
        raise InputError(f"Option start: {error}") from None


def with_one_start(reading: Reading, start: str | None, into: Shop | None) -> Reading:
    """Gives the reading with this start, or without one with that of the first file that has any."""
    tables, is_settled = [], start is not None
    for raw in reading.tables:
        places = [at for at, row in enumerate(raw.rows) if _is_start(row)] if raw.name == "settings" else []
        if places and is_settled:
            raw = replace(raw, rows=[{} if at in places else row for at, row in enumerate(raw.rows)])
        is_settled = is_settled or bool(places)
        tables.append(raw)
    if start is not None:
        keeps_settings = not reading.is_whole_shop and all(raw.name != "settings" for raw in tables)
        kept = [row._asdict() for row in into.settings if row.key != START] if into and keeps_settings else []
        tables.append(RawTable("settings", "--set start", [*kept, {"key": START, "value": start}]))
    return replace(reading, tables=tuple(tables))


def _is_start(row: Any) -> bool:
    return any(plain_name(heading) == "key" and plain_name(value) == START for heading, value in row.items())
