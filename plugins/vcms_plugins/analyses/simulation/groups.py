"""The orders of each cell and of each part. The same orders are measured in both cases."""

from collections import Counter, defaultdict

from vcms_api import natural_key
from vcms_plugins.floor.data import Floor, Job

Groups = dict[str, list[int]]
"""The positions of the jobs that go by each name."""


def by_part(floor: Floor) -> Groups:
    groups = defaultdict(list)
    for position, job in enumerate(floor.jobs):
        groups[job.part].append(position)
    return dict(groups)


def by_cell(floor: Floor) -> Groups:
    """An order counts for the cell that has most of its machine hours. One that meets no cell is left out."""
    cells_of_machine: dict[str, list[str]] = defaultdict(list)
    for unit in floor.units:
        cells_of_machine[unit.name] += filter(None, unit.cells[:1])
    groups = defaultdict(list)
    for position, job in enumerate(floor.jobs):
        for cell, _ in _hours_by_cell(job, cells_of_machine).most_common(1):
            groups[cell].append(position)
    return {cell: groups[cell] for cell in sorted(groups, key=natural_key)}


def _hours_by_cell(job: Job, cells_of_machine: dict[str, list[str]]) -> Counter[str]:
    """An operation that no plan has placed is shared among the units of its first machine."""
    hours: dict[str, float] = defaultdict(float)
    for operation in job.operations:
        option = operation.options[0]
        cells = [operation.cell] if operation.cell else cells_of_machine[option.machine]
        for cell in cells:
            hours[cell] += (option.setup + operation.pieces * option.time) / len(cells)
    return Counter(hours)
