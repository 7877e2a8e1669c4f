"""How far each order has come: the first of its steps that is still to do."""

import re
from collections import defaultdict
from collections.abc import Sequence

from vcms_api import folded, listing, natural_key
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language.headings import likeliest
from vcms_plugins.formats.importer.language.order_words import STEP_STATUS
from vcms_plugins.formats.importer.language.words import is_yes
from vcms_plugins.formats.importer.rows.findings import Findings, OrderLine
from vcms_plugins.formats.importer.rows.statuses import CLOSED, meaning

_NOT_STARTED = re.compile(r"(?i)0+|\W+|n/a|none|not started")

Steps = list[tuple[str, str]]
"""Pairs of an operation and a machine."""


def note_progress(joined: Joined, lines: Sequence[tuple[Findings, OrderLine]]) -> None:
    """Gives each order in progress an operation that its routing has. One that fits no step is passed over."""
    of_jobs = {key: step for sheet in joined.sheets for key, step in _first_open_steps(sheet).items()}
    routings = _steps_by_route(joined)
    unknown: dict[int, tuple[Findings, list[str]]] = {}
    for sheet, line in lines:
        if line.order is None:
            continue
        route = (folded(line.part), folded(line.route))
        finished = line.order.pop("finished operation", "")
        said = line.order.pop("operation", finished)
        if said and not _NOT_STARTED.fullmatch(said):
            operation = _step_meant(said, routings.get(route, []))
            if operation is None:
                unknown.setdefault(id(sheet), (sheet, []))[1].append(f'{line.job or line.part} at "{said}"')
            elif finished:
                operation = _step_after(finished, operation, routings[route])
        else:
            operation = of_jobs.get(route)
        if operation:
            line.order["operation"] = operation
    for sheet, orders in unknown.values():
        sheet.records.warn(
            f"the current operation of these orders is no step of their routing, so all steps count: {listing(orders)}."
        )


def _steps_by_route(joined: Joined) -> dict[tuple[str, str], Steps]:
    """The empty route has the steps of all of a part's routes."""
    steps: dict[tuple[str, str], Steps] = defaultdict(list)
    for row in joined.rows("routings"):
        for route in {"", folded(row.get("route") or "")}:
            steps[folded(row["part"]), route].append((str(row["operation"]), row["machine"]))
    return steps


def _step_meant(said: str, steps: Steps) -> str | None:
    """It may be named by its machine, or by a number, as in `Op 0020 Turn`. A number between two means the later."""
    candidates = [operation for operation, machine in steps if folded(said) in (folded(machine), folded(operation))]
    number = re.match(r"(?i)(op\w{0,7}?|ag|step)?\W*(\d{1,9})(?!\d)", said)
    if number and not candidates:
        numbered = ((operation, re.search(r"\d{1,9}", operation)) for operation, _ in steps)
        candidates = [operation for operation, own in numbered if own and int(own[0]) >= int(number[2])]
    return min(candidates, key=natural_key, default=None)


def _step_after(finished: str, meant: str, steps: Steps) -> str:
    """An order that is still open after its last step stays at that step."""
    numbers = [re.search(r"\d{1,9}", text) for text in (finished, meant)]
    names_a_machine = any(folded(finished) == folded(machine) for _, machine in steps)
    lies_before_it = not names_a_machine and numbers[0] and numbers[1] and int(numbers[0][0]) < int(numbers[1][0])
    later = [operation for operation, _ in steps if natural_key(operation) > natural_key(meant)]
    return meant if lies_before_it else min(later, key=natural_key, default=meant)


def _first_open_steps(sheet: Findings) -> dict[tuple[str, str], str]:
    """Gives the first open step of each job that has finished some, by its part and route."""
    records = sheet.records
    steps = [step for step in sheet.steps if step.job]
    if not steps:
        return {}
    closed = set(records.skipped.get(CLOSED, ()))
    begun = {folded(row["job"]) for row in records.skipped_rows if row.number in closed}
    heading = likeliest(records.unread, STEP_STATUS)
    statuses = records.fit.profiles[heading].counts if heading else {}
    finished = {status for status in statuses if is_yes(status) or meaning(status, statuses) == "closed"}
    first: dict[tuple[str, str], str] = {}
    for step in sorted(steps, key=lambda step: natural_key(step.operation)):
        key = (folded(step.part), folded(step.route))
        if heading and records.cell(step.row, heading) in finished:
            if key not in first:
                begun.add(folded(step.job))
        else:
            first.setdefault(key, step.operation)
    if heading and finished:
        records.uses[heading] = "tells the steps that are finished"
        records.assume(f'a job goes on at its first step that "{heading}" does not have as finished.')
    return {key: operation for key, operation in first.items() if key[1] in begun}
