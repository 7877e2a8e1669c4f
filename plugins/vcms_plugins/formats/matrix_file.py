"""The text format of classic cell formation: `machines parts`, then each machine's number and those of its parts."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import create_model

from vcms_api import (
    Fault,
    Format,
    InputError,
    Notes,
    Options,
    RawTable,
    Reading,
    Shop,
    hookimpl,
    replace_files,
)
from vcms_plugins.formats import importer
from vcms_plugins.formats.job_shops.options import TextOptions
from vcms_plugins.formats.job_shops.reading import read_shop as read_job_shop
from vcms_plugins.formats.sheets.text import read_text
from vcms_plugins.formats.text_kinds import format_instead, job_shop_layouts

_MOST = 100_000
"""A larger size is taken for a slip, since each machine and part gets a row."""
_SHAPE = 'A matrix begins with a line "machines parts", such as "5 7". A table belongs in a .csv or .tsv file.'
_NOT_BITS = "A line holds no zeros and ones, but a machine's number and then the numbers of its parts."

Line = tuple[int, list[int]]


def _lines(path: Path) -> list[Line]:
    lines: list[Line] = []
    faults = []
    for number, line in enumerate(read_text(path.read_bytes(), path.name).content.splitlines(), 1):
        words = re.findall(r"[^\s,;:]+", line.partition("#")[0])
        wrong = [word for word in words if not re.fullmatch("[0-9]{1,9}", word)]
        if wrong:
            advice = "Write numbers only, and begin a comment with #." if lines else _SHAPE
            faults.append(Fault(f'"{wrong[0][:40]}" is no whole number. {advice}', path.name, number))
            if not lines:
                break
        elif words:
            lines.append((number, list(map(int, words))))
    if faults:
        raise InputError(*faults)
    if not lines or len(lines[0][1]) != 2 or not all(1 <= size <= _MOST for size in lines[0][1]):
        raise InputError(
            Fault(f"has no sizes from 1 to {_MOST:,}. {_SHAPE}", path.name, lines[0][0] if lines else None)
        )
    return lines


def _read(path: Path, options: Any) -> Reading:
    if options.text_format not in (None, "matrix"):
        return read_job_shop(path, options)
    (_, (machines, parts)), *lines = _lines(path)
    visits: dict[tuple[int, int], int] = {}
    seen: dict[int, int] = {}
    faults = []
    for number, (machine, *own) in lines:
        named = [("machine", machine, machines), *(("part", part, parts) for part in own)]
        wrong = [f"{kind} {n} is not from 1 to {most}" for kind, n, most in named if not 1 <= n <= most]
        if wrong:
            advice = _NOT_BITS if max([machine, *own]) <= 1 else "Correct it, or the sizes in the first line."
            faults.append(Fault(f"{wrong[0]}. {advice}", path.name, number))
        elif seen.setdefault(machine, number) != number:
            faults.append(Fault(f"machine {machine} is in row {seen[machine]} too. Join the two.", path.name, number))
        visits |= {(part, machine): number for part in own}
    if faults:
        raise InputError(*faults)
    warnings = []
    if len(seen) < machines:
        warnings.append(f"{path.name} has lines for only {len(seen)} of its {machines} machines.")
    for layout in job_shop_layouts(path) if options.text_format is None else ():
        warnings.append(f"{path.name} was read as a matrix. If it is a job shop, use --set text_format={layout}.")
    pairs = sorted(visits)
    routings = [{"part": str(part), "operation": str(machine), "machine": str(machine)} for part, machine in pairs]
    tables = (
        RawTable("settings", path.name, [{"key": "model", "value": "grouping"}]),
        RawTable("routings", path.name, routings, row_numbers=[visits[pair] for pair in pairs]),
        RawTable("machines", path.name, [{"machine": str(n + 1)} for n in range(machines)]),
        RawTable("parts", path.name, [{"part": str(n + 1)} for n in range(parts)]),
    )
    return Reading(tables, notes=Notes(totals={"visits": len(visits)}, warnings=tuple(warnings)), is_whole_shop=True)


def write_shop(shop: Shop, path: Path) -> None:
    """Writes which part visits which machine, and nothing else. Names that are not 1, 2, ... go into comments."""
    lines, numbers = [], {}
    for kind, names in (("machine", shop.machine_names), ("part", [*shop.part_names, *(r.part for r in shop.parts)])):
        counted = {str(n): n for n in range(1, len(set(names)) + 1)}
        numbers[kind] = counted
        if counted.keys() != set(names):
            numbers[kind] = dict(zip(dict.fromkeys(names), counted.values(), strict=True))
            lines += [f"# {kind} {n}: {' '.join(name.split())}" for name, n in numbers[kind].items()]
    parts: dict[int, set[int]] = {n: set() for n in numbers["machine"].values()}
    for row in shop.routings:
        parts[numbers["machine"][row.machine]].add(numbers["part"][row.part])
    lines.append(f"{len(parts)} {len(numbers['part'])}")
    lines += [" ".join(map(str, [machine, *sorted(own)])) for machine, own in parts.items()]
    replace_files({path: "".join(f"{line}\n" for line in lines).encode()})


@cache
def _with_text_options(import_options: type[Options]) -> type[Options]:
    return create_model("MatrixOptions", __base__=(import_options, TextOptions))


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this module's formats to VCMS."""
    help_ = "A matrix of machines and parts, for the grouping model. It holds nothing else of a shop."
    return [
        Format(
            name="matrix",
            help=help_,
            options=_with_text_options(importer.import_options()),
            endings=(".txt",),
            read=lambda sources: sources.each(lambda path: _read(path, sources.options)),
            hands_over=format_instead,
            write_shop=write_shop,
        )
    ]
