"""Reads shops and plans, through the format that a path's ending selects."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from vcms_api.data.errors import Fault, InputError, closest, listing
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.questions import Question
from vcms_api.data.reading import Notes, Reading
from vcms_api.data.result import SavedPlans
from vcms_api.data.rolling import changes_in_orders
from vcms_api.data.shop import Shop, build_shop
from vcms_api.data.tables import TABLES, units
from vcms_api.files.starting import START, read_start, with_one_start
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Format, Sources
from vcms_api.scoring.hours import problem_for_hours
from vcms_api.system.garbage import collecting_rarely
from vcms_api.system.writing import file_errors

PathLike = str | os.PathLike[str]
EXAMPLE = "example:"
PROJECT = ".vcms"
_MOST_BYTES = 200 * 2**20
"""A larger file would take minutes and gigabytes to read."""


@dataclass(frozen=True)
class Preview:
    """What an import would give. With faults there is no shop, but `notes.sheets` still tells what was understood."""

    shop: Shop | None
    notes: Notes
    _: KW_ONLY
    faults: tuple[Fault, ...] = ()
    tables: tuple[str, ...] = ()
    """The tables that the files hold."""
    questions: tuple[Question, ...] = ()
    """What has to be answered before there is a shop. Each also stands among the faults, marked with its id."""

    @property
    def totals(self) -> dict[str, float]:
        """Figures to check against the source."""
        shop = self.shop
        if shop is None:
            return dict(self.notes.totals)
        names = (shop.part_names, shop.machine_names, shop.worker_names, shop.period_names)
        totals: dict[str, float] = dict(zip(("parts", "machines", "workers", "periods"), map(len, names), strict=True))
        totals["operations"] = len({(row.part, row.route, row.operation) for row in shop.routings})
        totals["pieces"] = sum(row.quantity for row in shop.demand)
        totals |= {name: total for name, total in _totals_where_known(shop).items() if total}
        if self._hours_of_demand:
            totals["hours for this demand"] = round(self._hours_of_demand, 6)
        return totals | dict(self.notes.totals)

    @cached_property
    @collecting_rarely()
    def _hours_of_demand(self) -> float:
        """The machine hours of all demand, as the shop's model counts them."""
        if self.shop is None or not self.shop.demand:
            return 0.0
        problem = problem_for_hours(self.shop)
        return sum(problem.hours_of_demand(self.shop, row) for row in problem.planned_demand(self.shop))


def _totals_where_known(shop: Shop) -> dict[str, float]:
    """Gives the totals that many a shop has no use for. They are 0 then."""
    machines = [shop.machine(name) for name in shop.machine_names]
    own = [machine for machine in machines if machine.kind != "outside"]
    machine_units = sum(map(units, own))
    heads = sum(units(shop.worker(name)) for name in shop.worker_names)
    return {
        "work centres": len(own) if machine_units != len(machines) else 0,
        "machine units": machine_units if machine_units != len(machines) else 0,
        "outside vendors": len(machines) - len(own),
        "heads": heads if heads != len(shop.worker_names) else 0,
        "orders": len(shop.orders),
        "orders in progress": sum(order.operation is not None for order in shop.orders),
        "open pieces": sum(order.quantity for order in shop.orders),
        "calendars": len({shift.calendar for shift in shop.shifts}),
        "closures": len(shop.closures),
        "components": len(shop.components),
    }


def load(
    *paths: PathLike,
    options: Mapping[str, Any] | None = None,
    into: Shop | None = None,
    mappings: Iterable[SheetMapping] = (),
    answers: Mapping[str, str] | None = None,
) -> Shop:
    """Reads the shop in one or more files or folders. `example:NAME` is a bundled one.

    `options` go to the file formats. With `into`, the tables that are read replace that shop's own, and its others
    stay, unless a whole shop is read. `mappings` say how to read the sheets that they fit. `answers` holds a
    choice for each of the import's questions, by its id. A fault or an open question raises an InputError.
    """
    found = preview(*paths, options=options, into=into, mappings=mappings, answers=answers)
    if found.shop is None:
        raise InputError(*found.faults)
    return found.shop


@collecting_rarely()
def preview(
    *paths: PathLike,
    options: Mapping[str, Any] | None = None,
    into: Shop | None = None,
    mappings: Iterable[SheetMapping] = (),
    answers: Mapping[str, str] | None = None,
) -> Preview:
    """Reads as `load` does, but gives the faults and questions with all that was understood, and raises none."""
    reading = _read(paths, options or {}, into, tuple(mappings), answers or {})
    into = None if reading.is_whole_shop else into
    read = tuple(name for name in TABLES if any(raw.name == name for raw in reading.tables))
    if reading.questions:
        faults = _with_questions(reading, into)
        return Preview(None, reading.notes, faults=faults, tables=read, questions=reading.questions)
    kept = [name for name in TABLES if name not in read and getattr(into, name, None)]
    if kept:
        reading += Reading(notes=Notes(assumed=(f"Kept from the shop as it was: {', '.join(kept)}.",)))
    try:
        shop = build_shop(reading, keep=into, rolling=True)
    except InputError as error:
        return Preview(None, reading.notes, faults=error.faults, tables=read)
    changes = changes_in_orders(into.orders, shop.orders) if into and shop.orders else Notes()
    return Preview(shop, shop.notes + changes, faults=(), tables=read)


def _with_questions(reading: Reading, into: Shop | None) -> tuple[Fault, ...]:
    """Gives the reading's faults, and one for each question that has none, so that a script cannot overlook it."""
    told = {fault.question for fault in reading.faults}
    faults = [*reading.faults, *(question_as_fault(each) for each in reading.questions if each.id not in told)]
    if all(fault.row for fault in faults):  # only rows are in doubt, so the other faults hold whatever the answers
        try:
            build_shop(reading, keep=into, rolling=True)
        except InputError as error:
            doubted = {question.source for question in reading.questions}
            faults += [fault for fault in error.faults if fault not in faults and fault.file not in doubted]
    return tuple(sorted(faults, key=lambda fault: (fault.file or "", fault.row or 0)))


def question_as_fault(question: Question) -> Fault:
    """Words a question as an error, for a caller that cannot ask it."""
    text = question.text.removeprefix(f"{question.source}: ")
    return Fault(f"{text} The choices are: {listing(question.choices, 12)}.", question.source, question=question.id)


def _read(
    paths: Iterable[PathLike],
    options: Mapping[str, Any],
    into: Shop | None,
    mappings: tuple[SheetMapping, ...],
    answers: Mapping[str, str],
) -> Reading:
    by_format: dict[str, list[Path]] = {}
    for path in map(_find, paths):
        by_format.setdefault(_name_of_reader(path), []).append(path)
    formats = sorted((plugins().formats[name] for name in by_format), key=lambda format_: format_.completes_others)
    is_a_plugins = any(START in own.options.model_fields and not own.completes_others for own in formats)
    start = None if is_a_plugins or options.get(START) is None else read_start(options[START])
    options = {**options, START: start} if start else options
    reading = Reading()
    for format_, own in zip(formats, share_out(options, formats, also=[START]), strict=True):
        assert format_.read
        sources = Sources(tuple(by_format[format_.name]), own, into=into, mappings=mappings, answers=answers)
        if format_.completes_others:
            sources = replace(sources, into=None if reading.is_whole_shop else into, beside=_routed_shop(reading))
        reading += format_.read(sources)
    return with_one_start(reading, start, into)


def _name_of_reader(path: Path) -> str:
    format_ = format_for(path, "read")
    other = format_.hands_over(path) if format_.hands_over else None
    return pick("format", other, plugins().formats).name if other else format_.name


def _routed_shop(reading: Reading) -> Shop | None:
    """Gives a shop of the routings and periods alone, since other tables may name what is still to be read."""
    tables = tuple(raw for raw in reading.tables if raw.name in ("routings", "periods"))
    if not any(raw.name == "routings" for raw in tables):
        return None
    try:
        return build_shop(Reading(tables))
    except InputError:
        return None  # the faults are told with those of the whole shop


def load_plans(path: PathLike) -> SavedPlans:
    """Reads a file that holds a result or a single plan. Of a project, it reads the latest run.

    The plans are not scored. A file that holds none raises InputError.
    """
    path = _find(path)
    read = format_for(path, "read_plans").read_plans
    assert read
    with file_errors(path, "read"):
        return read(path)


def is_project(path: PathLike) -> bool:
    """Tells whether the path has the ending of a project file."""
    return Path(path).suffix.lower() == PROJECT


def tables_at(path: Path) -> set[str]:
    """Names the tables of a shop that are at the path, valid or not."""
    with suppress(InputError):
        reading = _read([path], {}, None, (), {})
        return {raw.name for raw in reading.tables}.union(s.mapping.table for s in reading.notes.sheets) - {"none"}
    return set()


def format_for(path: Path, job: str) -> Format:
    """Gives the format that can do `job`, which names one of its functions, with this path."""
    formats = reversed(list(plugins().formats.values()))
    able = {ending: format_ for format_ in formats if getattr(format_, job) for ending in format_.endings}
    ending = "" if path.is_dir() else path.suffix.lower()
    if ending in able:
        return able[ending]
    choices = ", ".join(sorted(ending or "a folder (no ending)" for ending in able))
    what = f'"{ending}" files' if ending else "a folder"
    raise InputError(Fault(f"cannot {job.split('_')[0]} {what} here. Use one of: {choices}.", str(path)))


def _find(given: PathLike) -> Path:
    if isinstance(given, str) and given.startswith(EXAMPLE):
        return pick("example", given.removeprefix(EXAMPLE), plugins().examples).path
    path = Path(given).expanduser()
    with file_errors(path, "read"):
        if path.exists():
            if path.stat().st_size > _MOST_BYTES and not is_project(path):
                advice = "Export fewer rows or columns, or split the file."
                raise InputError(Fault(f"is larger than the limit of {_MOST_BYTES >> 20} MB. {advice}", str(path)))
            return path
        beside = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
    near = closest(path.name, [*beside, *(EXAMPLE + name for name in plugins().examples)])
    if str(given) in plugins().examples:
        near = f"{EXAMPLE}{given}"
    advice = f'Did you mean "{near}"?' if near else "Check the path."
    raise InputError(Fault(f"there is no such file or folder. {advice}", str(path)))
