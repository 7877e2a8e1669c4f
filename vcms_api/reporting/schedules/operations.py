"""Each operation of a schedule with what surrounds it: who does it, where it comes from and where it goes."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise

from vcms_api.data.descriptions import description, named
from vcms_api.data.grid import Grid, Value
from vcms_api.data.ordering import natural_key
from vcms_api.data.shop import Shop
from vcms_api.data.timetable import Duty, Task, Timetable
from vcms_api.reporting.schedules.dates import written, written_due

COLUMNS = (
    "Start", "End", "Cell", "Machine", "Order", "Step", "Part", "Description", "Pieces", "Setup (min)", "Who", "From",
    "Next", "Due", "Status",
)  # fmt: skip
_MOST_NAMES = 2
"""More names would shrink the type of a list on a wall, and each of these people has a list too."""


class Operations:
    """Describes the tasks of a timetable. Cells go by their titles."""

    def __init__(self, shop: Shop, timetable: Timetable, titles: Mapping[str, str]) -> None:
        self.shop, self.timetable, self._titles = shop, timetable, titles
        self._counts = Counter(("machine", unit.name) for unit in timetable.units)
        self._counts.update(("worker", head.name) for head in timetable.heads)
        self._deliveries = {delivery.order: delivery for delivery in timetable.deliveries}
        self.by_order: dict[str, list[Task]] = defaultdict(list)
        """The tasks of each order, in the order of its route."""
        for task in timetable.tasks:
            self.by_order[task.order].append(task)
        for tasks in self.by_order.values():
            tasks.sort(key=lambda task: natural_key(task.operation))
        self._duties: dict[tuple[str, str], list[Duty]] = defaultdict(list)
        for duty in timetable.duties:
            self._duties[duty.order, duty.operation].append(duty)

    @cached_property
    def _next(self) -> dict[Task, Task]:
        return {before: after for tasks in self.by_order.values() for before, after in pairwise(tasks)}

    @cached_property
    def _previous(self) -> dict[Task, Task]:
        return {after: before for before, after in self._next.items()}

    def title(self, cell: str | None) -> str | None:
        """Gives what a reader is to call a cell."""
        return self._titles.get(cell, cell) if cell else None

    def numbered(self, kind: str, name: str, number: int) -> str:
        """Names a unit or a head, such as "LT10 #2". The only one of its name needs no number."""
        return f"{name} #{number}" if self._counts[kind, name] > 1 else name

    def described_unit(self, machine: str, number: int) -> str:
        """Names a unit with its machine's description, such as "LT10 #2 (CNC lathe)"."""
        return named(self.shop, "machine", machine, f"#{number}" if self._counts["machine", machine] > 1 else "")

    def duties(self, task: Task) -> list[Duty]:
        """Gives the task's duties in the order of time."""
        return self._duties.get((task.order, task.operation), [])

    def line(self, task: Task, duty: Duty | None = None, *, in_words: bool = False) -> dict[str, Value]:
        """Gives a value for each of `COLUMNS`. With a duty, the times are the duty's."""
        start, end = (duty.start, duty.end) if duty else (task.start, task.end)
        heads = list(dict.fromkeys(self.numbered("worker", own.worker, own.head) for own in self.duties(task)))
        if in_words and len(heads) > _MOST_NAMES:
            heads = [heads[0], f"then {len(heads) - 1} others"]
        has_setup = duty is None or duty == self.duties(task)[0]
        return {
            "Start": written(self.timetable, start, in_words=in_words),
            "End": written(self.timetable, end, in_words=in_words),
            "Cell": self.title(task.cell),
            "Machine": self.numbered("machine", task.machine, task.unit),
            "Order": task.order,
            "Step": task.operation,
            "Part": task.part,
            "Description": description(self.shop, "part", task.part),
            "Pieces": math.ceil(round(task.pieces, 6)),
            "Setup (min)": math.ceil(round(task.setup * 60, 6)) if task.setup and has_setup else None,
            "Who": ", ".join(heads) or None,
            "From": self._place(self._previous[task], task) if task in self._previous else None,
            "Next": self._place(self._next[task], task) if task in self._next else self._after_the_last(task),
            "Due": written_due(self.timetable, self._deliveries[task.order].due, in_words=in_words),
            "Status": "late" if self._deliveries[task.order].is_late else None,
        }

    def table(self) -> Grid:
        """Lists every operation, in the order of time."""
        rows = tuple(tuple(self.line(task).values()) for task in self.timetable.tasks)
        return Grid("All operations", COLUMNS, rows, help="The pieces include those that scrap will take.")

    def _place(self, other: Task, task: Task) -> str:
        """Names the unit of a neighbouring step, with its cell if that is another."""
        unit = self.numbered("machine", other.machine, other.unit)
        return unit if other.cell in (None, task.cell) else f"{unit} in {self.title(other.cell)}"

    def _after_the_last(self, task: Task) -> str:
        fed = self._deliveries[task.order].feeds
        return f"order {fed}" if fed else "done"
