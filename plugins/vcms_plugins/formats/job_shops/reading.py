"""Makes a shop of a file's jobs: one part and one order of one piece for each, on machines that never close."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from vcms_api import Fault, InputError, Notes, RawTable, Reading, first_moment, listing
from vcms_plugins.formats.job_shops.layouts import LAYOUTS, Attempt, Job, attempt
from vcms_plugins.formats.job_shops.lines import Line, shops_in

ENDINGS = {".jsp": "job-shop", ".jss": "job-shop", ".fjs": "flexible", ".fjsp": "flexible"}
"""The layout that each ending suggests."""
START = "2001-01-01"
"""The files have no dates, and a result must not depend on the day on which it is run."""
_MOST_HOURS = 50_000_000
"""The calendar ends with the year 9999."""


def read_shop(path: Path, options: Any) -> Reading:
    """Reads a job shop. The options are those of `TextOptions`, and a `start`."""
    if options.text_format == "matrix":
        advice = "A matrix is a .txt file whose lines have a machine's number, and then the numbers of its parts."
        raise InputError(Fault(f"is no matrix. {advice}", path.name))
    shops = shops_in(path)
    if not shops:
        raise InputError(Fault('has no numbers. A job shop begins with a line "jobs machines".', path.name))
    number = options.shop_number or 1
    if number > len(shops):
        raise InputError(Fault(f"has no shop {number}. Give a shop_number from 1 to {len(shops)}.", path.name))
    found = _best_attempt(path, shops[number - 1], options.text_format)
    if found.faults:
        raise InputError(*found.faults)
    assumed = ["Each job is an order of one piece, and the times are hours."]
    if options.due_factor is None:
        assumed.append("No job has a due date, so none can be late. Use --objective makespan, or --set due_factor=1.3.")
    warnings = []
    if len(shops) > 1 and options.shop_number is None:
        warnings.append(f"{path.name} has {len(shops)} shops, and this is the first. Choose with --set shop_number=2.")
    notes = Notes(assumed=tuple(assumed), warnings=tuple(warnings))
    return Reading(_tables(found, options), notes=notes, is_whole_shop=True)


def _best_attempt(path: Path, lines: Sequence[Line], layout: str | None) -> Attempt:
    """Gives the layout that fits, or else the one that comes nearest, whose faults are the likeliest to help."""
    attempts = {name: attempt(name, lines, path.name) for name in ([layout] if layout else LAYOUTS)}
    suggested = ENDINGS.get(path.suffix.lower())
    fitting = [name for name, found in attempts.items() if not found.faults]
    if layout is None and attempts["flexible"].is_mostly_right:
        is_flexible = suggested == "flexible" if suggested else _is_flexible(lines, attempts["job-shop"])
        if is_flexible:  # even with a slip, after which it may happen to fit a job shop
            return attempts["flexible"]
    if len(fitting) > 1 and suggested not in fitting:
        advice = f"Say which it is, such as with --set text_format={fitting[0]}."
        raise InputError(Fault(f"fits several formats: {listing(fitting)}. {advice}", path.name))
    best = max(attempts, key=lambda name: (name in fitting, attempts[name].fitting_lines, name == suggested))
    return attempts[best]


def _is_flexible(lines: Sequence[Line], as_job_shop: Attempt) -> bool:
    """Short times can pass for machines. The jobs would then come back to the same machines, which is rare."""
    has_third_figure = len(lines[0].words) == 3
    visits = ([machine for step in job.steps for machine in step] for job in as_job_shop.jobs)
    return has_third_figure or all(len(set(own)) < len(own) for own in visits)


def _tables(found: Attempt, options: Any) -> tuple[RawTable, ...]:
    start = _start(options.start)
    routings, rows, orders = [], [], []
    for number, job in enumerate(found.jobs, 1):
        name = f"J{number}"
        for operation, step in enumerate(job.steps, 1):
            for machine, time in step.items():
                routings.append({"part": name, "operation": str(operation), "machine": f"M{machine}", "time": time})
                rows.append(job.row)
        order: dict[str, Any] = {"order": name, "part": name, "quantity": 1}
        hours = _hours_allowed(job, options.due_factor or 1.0)
        if hours > min(_MOST_HOURS, (datetime.max - start) / timedelta(hours=1)):
            raise InputError(Fault("takes longer than the calendar lasts. Divide the times.", found.file, job.row))
        if options.due_factor is not None:
            order["due"] = (start + timedelta(hours=hours)).isoformat(" ", "minutes")
            order["weight"] = _weight(number, len(found.jobs)) if options.job_weights == "4/2/1" else 1
        orders.append(order)
    first = found.first_machine
    settings = {"model": "schedule", "start": start.isoformat(" ", "minutes")}
    return (
        RawTable("settings", found.file, [{"key": key, "value": value} for key, value in settings.items()]),
        RawTable("periods", found.file, [{"period": "1"}]),
        RawTable("routings", found.file, routings, row_numbers=rows),
        RawTable("machines", found.file, [{"machine": f"M{first + at}"} for at in range(found.machines)]),
        RawTable("orders", found.file, orders, row_numbers=[job.row for job in found.jobs]),
    )


def _start(given: str | None) -> datetime:
    try:
        return first_moment(given or START).replace(tzinfo=None)
    except ValueError:
        raise InputError(f'Option start: "{given}" is not a date. Write it as 2027-01-31.') from None


def _hours_allowed(job: Job, factor: float) -> int:
    """Decimals keep a product that is whole from being rounded down to the number below."""
    work = sum(min(step.values()) for step in job.steps)
    return math.floor(Decimal(str(factor)) * Decimal(str(work)))


def _weight(number: int, jobs: int) -> int:
    """These are the weights of Singer and Pinedo (1998)."""
    fifth = round(jobs / 5)
    if number <= fifth:
        return 4
    return 1 if number > jobs - fifth else 2
