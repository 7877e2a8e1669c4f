"""The operations of a problem, each with the units that can do it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from vcms_api import Infeasible
from vcms_plugins.floor.data import Floor, Job, Operation, Option, Resource
from vcms_plugins.models.schedule.problem import Booked, ScheduleProblem


@dataclass(frozen=True, eq=False)
class Choice:
    """One unit for an operation. Each pair of hours holds them after another family, and after the same."""

    unit: Resource
    option: Option
    is_outside: bool
    setups: tuple[float, float]
    hours: tuple[float, float]
    labour: tuple[float, float]
    skilled: tuple[Resource, ...]
    """The heads who can do its labour. There are none if it needs no labour."""

    @property
    def place(self) -> tuple[str, str]:
        """Work that moves within one place is not handed over."""
        cell = self.unit.cells[0]
        return ("machine", self.unit.name) if cell is None else ("cell", cell)

    def is_loan(self, head: Resource) -> bool:
        """Tells whether a duty here takes a head from its home cell to another."""
        return self.unit.cells[0] is not None and head.cells[0] not in (None, self.unit.cells[0])


@dataclass(frozen=True, eq=False)
class Step:
    """One operation of one job."""

    job: Job
    name: str
    choices: tuple[Choice, ...]
    earliest: float
    held: Booked | None
    has_started: bool

    @property
    def key(self) -> tuple[str, str]:
        """The order and the operation, as a schedule's rows name them."""
        return self.job.order, self.name


def steps_of(problem: ScheduleProblem) -> list[Step]:
    """Gives the steps job by job. It raises Infeasible if nobody can do one of them."""
    floor, held = problem.floor, problem.held()
    units = defaultdict(list)
    for unit in floor.units:
        units[unit.name].append(unit)
    steps = []
    for job in floor.jobs:
        for operation in job.operations:
            booked = held.get((job.order, operation.name))
            choices = tuple(
                choice
                for option in operation.options
                for choice in _choices(floor, operation, option, units[option.machine])
                if booked is None or (choice.unit.name, choice.unit.number) == (booked.machine, booked.unit)
            )
            if not choices:
                raise Infeasible(f'Nobody is skilled on a machine for operation {operation.name} of "{job.order}".')
            earliest = max(job.release, booked.start if booked else problem.now)
            has_started = booked is not None and booked.has_started(problem.now)
            steps.append(Step(job, operation.name, choices, earliest, booked, has_started))
    return steps


def _choices(floor: Floor, operation: Operation, option: Option, units: list[Resource]) -> Iterator[Choice]:
    is_outside = floor.kinds[option.machine] == "outside"
    setups = option.setup, option.setup * (1.0 if is_outside else floor.family_setup)
    run, labour = operation.pieces * option.time, (0.0, 0.0)
    if floor.heads and not is_outside:
        by_hand = operation.pieces * option.labour_time
        run, labour = max(run, by_hand), (setups[0] + by_hand, setups[1] + by_hand)
    skilled = tuple(head for head in floor.heads if any(labour) and (head.name, option.machine) in floor.skills)
    if skilled or not all(labour):
        for unit in units:
            yield Choice(unit, option, is_outside, setups, (setups[0] + run, setups[1] + run), labour, skilled)
