"""A shop's routes, and the lots of a plan that follow them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vcms_api import Shop, Work, natural_key
from vcms_plugins.floor.scrap import pieces_per_good_piece
from vcms_plugins.models.tolerance import differs


class Times(NamedTuple):
    """The hours that an operation takes on one machine: for a piece, for a setup, and of labour for a piece."""

    time: float
    setup: float
    labour_time: float


class Step(NamedTuple):
    """A step is one operation of a route, with the machines that can do it."""

    operation: str
    machines: Mapping[str, Times]


Routes = Mapping[str, Mapping[str | None, tuple[Step, ...]]]
"""The steps of each route, by part and route."""


def read_routes(shop: Shop, *, attended: bool) -> Routes:
    """Reads the steps of every route of every part.

    Of rows that differ only in their worker, the slowest counts. If `attended`, an empty `labour_time` is the same as
    `time`; otherwise it is 0.
    """
    found: dict[str, dict[str | None, tuple[Step, ...]]] = defaultdict(dict)
    for part in shop.part_names:
        for route, operations in shop.operations(part).items():
            steps = []
            for rows in operations:
                machines: dict[str, Times] = {}
                for row in rows:
                    time = row.time or 0.0
                    labour_time = row.labour_time
                    if labour_time is None:
                        labour_time = time if attended else 0.0
                    times = Times(time, row.setup or 0.0, labour_time)
                    machines[row.machine] = max(times, machines.get(row.machine, times))
                steps.append(Step(rows[0].operation, machines))
            found[part][route] = tuple(steps)
    return dict(found)


def with_scrap_and_efficiency(shop: Shop, routes: Routes) -> Routes:
    """Gives the routes with the times that a good piece takes, at each machine's efficiency."""
    efficiency = {name: shop.machine(name).efficiency or 1.0 for name in shop.machine_names}

    def adjusted(step: Step, pieces: float) -> Step:
        machines = {}
        for name, times in step.machines.items():
            hours = (times.time * pieces, times.setup, times.labour_time * pieces)
            machines[name] = Times(*(figure / efficiency[name] for figure in hours))
        return Step(step.operation, machines)

    return {
        part: {
            route: tuple(map(adjusted, steps, pieces_per_good_piece(shop.operations(part)[route])))
            for route, steps in own.items()
        }
        for part, own in routes.items()
    }


def find_step(steps: Sequence[Step], operation: str) -> Step | None:
    """Finds the step of an operation, or gives None. Numbers match however they are spelt."""
    for step in steps:  # nearly always it is spelt as in the shop
        if step.operation == operation:
            return step
    key = natural_key(operation)
    return next((step for step in steps if natural_key(step.operation) == key), None)


def slowdown(shop: Shop, machine: str, period: str) -> float:
    """Gives the factor by which breakdowns stretch a machine's hours in a period."""
    row = shop.machine(machine, period)
    return 1 + (row.mttr or 0.0) / row.mtbf if row.mtbf else 1.0


@dataclass(frozen=True)
class Lot:
    """A lot is a quantity of a part that goes through one route in one period."""

    period: str
    part: str
    number: int | str
    rows: list[Work]
    """The lot's rows of work, in the order of their operations."""

    @property
    def route(self) -> str | None:
        """The lot's route is that of its first operation."""
        return self.rows[0].route

    @property
    def quantity(self) -> float:
        """The lot's quantity is that of its first operation."""
        return self.rows[0].quantity

    def __str__(self) -> str:
        return f'In {self.period}, lot {self.number} of "{self.part}"'

    def strays(self, steps: Sequence[Step]) -> Iterator[str]:
        """Yields a sentence for each way in which the lot is not one quantity that goes once through these steps."""
        done = [row.operation for row in self.rows]
        due = [step.operation for step in steps]
        if len({row.route for row in self.rows}) > 1:
            yield f"{self} takes more than one route."
        elif done != due and list(map(natural_key, done)) != list(map(natural_key, due)):
            yield f"{self} has the operations {', '.join(done)}, but its route has {', '.join(due)}."
        quantities = {row.quantity for row in self.rows}
        if len(quantities) > 1 and any(differs(quantity, self.quantity) for quantity in quantities):
            yield f"{self} has another quantity from one operation to the next."


def lots_of(work: Iterable[Work]) -> list[Lot]:
    """Groups a plan's rows of work into lots."""
    rows = defaultdict(list)
    for row in work:
        rows[row.period, row.part, row.lot].append(row)
    return [
        Lot(period, part, number, sorted(own, key=lambda row: natural_key(row.operation)))
        for (period, part, number), own in rows.items()
    ]
