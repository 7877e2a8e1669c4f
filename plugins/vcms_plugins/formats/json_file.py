"""A shop as one JSON file, `{table: [row, ...]}`, and results as JSON."""

import json
from pathlib import Path
from typing import Any

from vcms_api import (
    TABLES,
    Fault,
    Format,
    InputError,
    Notes,
    Plan,
    RawTable,
    Reading,
    Report,
    SavedPlans,
    Shop,
    hookimpl,
    plain_name,
    replace_files,
    suggest,
)


def read(path: Path) -> Reading:
    """Reads the tables of a shop. With routings, the file counts as a whole shop."""
    data = _parse(path)
    if (
        not isinstance(data, dict)
        or "plans" in data
        or "work" in data
        or ("schedule" in data and "routings" not in data)
    ):
        raise InputError(Fault('is no shop. A shop looks like {"routings": [{"part": ...}, ...]}.', path.name))
    tables, faults, warnings = [], [], []
    for given, rows in data.items():
        name = plain_name(given)
        if name == "settings" and isinstance(rows, dict):
            rows = [{"key": key, "value": value} for key, value in rows.items()]
        if name not in TABLES:
            warnings.append(f'{path.name}: "{given}" is no table and was not read. {suggest(name, TABLES)}')
        elif isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            tables.append(RawTable(name, f"{path.name}, {name}", rows))
        elif rows is not None:
            faults.append(Fault(f"{name} must be a list of rows that map columns to values.", path.name))
    is_whole_shop = any(table.name == "routings" for table in tables)
    totals = {"rows read": sum(len(table.rows) for table in tables)}
    return Reading(
        tuple(tables),
        notes=Notes(totals=totals, warnings=tuple(warnings)),
        faults=tuple(faults),
        is_whole_shop=is_whole_shop,
    )


def read_plans(path: Path) -> SavedPlans:
    """Reads a result, or a single plan."""
    data = _parse(path)
    if not isinstance(data, dict) or "plans" not in data:
        return SavedPlans((Plan.from_dict(data, file=path.name),))
    model, settings, plans = data.get("model"), data.get("settings") or {}, data["plans"]
    if not (isinstance(plans, list) and isinstance(settings, dict) and isinstance(model, str | None)):
        raise InputError(Fault("is no result: it needs a list of plans and a map of settings.", path.name))
    today = Plan.from_dict(data["today"], file=path.name) if data.get("today") else None
    titles = data.get("cell_titles") or {}
    if not (isinstance(titles, dict) and all(isinstance(title, str) and title for title in titles.values())):
        raise InputError(Fault('cell_titles must map cells to text, such as {"1": "Shafts"}.', path.name))
    read_back = tuple(Plan.from_dict(plan, file=path.name) for plan in plans)
    return SavedPlans(read_back, model=model, settings=settings, today=today, cell_titles=titles)


def write_shop(shop: Shop, path: Path) -> None:
    """Writes a shop with one line a row, so that the file can be read and compared."""
    tables = (
        f'"{name}": [\n' + ",\n".join(f"  {json.dumps(row, ensure_ascii=False)}" for row in rows) + "\n]"
        for name, rows in shop.to_dict().items()
    )
    replace_files({path: ("{\n" + ",\n".join(tables) + "\n}\n").encode()})


def write_result(report: Report, path: Path) -> None:
    """Writes the report's result, with the plans that it keeps."""
    replace_files({path: (json.dumps(report.kept.to_dict(), ensure_ascii=False) + "\n").encode()})


def _parse(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes(), parse_constant=str)  # so that NaN is no empty value
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, character {error.colno}"
        raise InputError(Fault(f"is not valid JSON at {place}: {error.msg}.", path.name)) from None
    except (ValueError, RecursionError):
        raise InputError(Fault("is not JSON. Save it as JSON text in UTF-8.", path.name)) from None


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this module's formats to VCMS."""
    return [
        Format(
            name="json",
            help="A shop or a result in one JSON file.",
            endings=(".json",),
            read=lambda sources: sources.each(read),
            read_plans=read_plans,
            write_shop=write_shop,
            write_result=write_result,
        )
    ]
