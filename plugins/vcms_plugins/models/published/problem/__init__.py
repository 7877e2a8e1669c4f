"""A shop as a published model reads it: what it needs, and what it takes for an empty value."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, islice
from typing import Any, ClassVar

from vcms_api import Fault, InputError, Plan, Problem, Score, Shop, listing
from vcms_plugins.models.routing import Routes, Step, read_routes

_MOST_CELLS = 1000
_PROVABLE = 30_000
"""Choices of where to work. With more, building the formulation takes longer than it could save."""
_KINDS = {"parts": "part", "machines": "machine", "workers": "worker"}
_NO_FIGURES = ("period", "x", "y")
Scorer = Callable[[Any, Plan], Score]
"""A model's plain scorer. It takes the problem and a plan."""


def filled_up(given: Iterable[str], number: int) -> tuple[str, ...]:
    """That many names: the given ones, then 1, 2, ..."""
    names = dict.fromkeys(given)
    return tuple(islice(chain(names, (name for name in map(str, count(1)) if name not in names)), number))


class PublishedProblem(Problem):
    name: ClassVar[str]
    reads: ClassVar[Mapping[str, Sequence[str]]]
    defaults: ClassVar[Mapping[str, float]] = {"hours": math.inf, "mtbf": math.inf, "count": 1, "batch": 1}
    """For the empty columns of parts, machines and workers. Any other is 0."""
    takes_one_route: ClassVar[bool] = True
    """If so, a part that has several takes its first."""

    def __init__(self, shop: Shop, scorer: Scorer) -> None:
        """Reads the shop, and raises InputError with everything that the model needs and the shop lacks."""
        self._scorer = scorer
        self.shop, self.periods = shop, shop.period_names
        self.parts, self.machines, self.workers = shop.part_names, shop.machine_names, shop.worker_names
        self._figures: dict[tuple[str, str, str], Mapping[str, float]] = {}
        self.min_size, self.max_size = self._setting("min_cell_size", 0), self._setting("max_cell_size", math.inf)
        if faults := [*self._lacks_basics(), *self.lacks()]:
            raise InputError(*faults)

    def lacks(self) -> Iterator[Fault]:
        """What this model needs, beyond cells and demand, and the shop does not give."""
        yield from ()

    def remarks(self) -> Iterator[str]:
        """Where the model reads the shop in a way that may surprise."""
        yield from ()

    def need(self, table: str, column: str, what: str) -> Fault:
        return Fault(f"the {self.name} model needs {what}", table, None, column)

    def _lacks_basics(self) -> Iterator[Fault]:
        if (cells := self.shop.setting("cells")) is None:
            yield self.need("settings", "value", "the number of cells. Add the key cells, or use --set cells=2.")
        elif cells > _MOST_CELLS:
            yield Fault(f"Setting cells: {cells} is too many. Use at most {_MOST_CELLS}.")
        if not self.shop.demand:
            yield self.need("demand", "quantity", "demand. Add rows of part, period and quantity.")

    def score(self, plan: Plan) -> Score:
        """Judges a plan with the model's scorer."""
        return self._scorer(self, plan)

    @cached_property
    def cells(self) -> tuple[str, ...]:
        """Today's names, then 1, 2, ..."""
        return filled_up((row.cell for row in self.shop.cells), self.shop.setting("cells"))

    @cached_property
    def routes(self) -> Routes:
        routes = read_routes(self.shop, attended=False)
        return {part: dict(islice(own.items(), 1 if self.takes_one_route else None)) for part, own in routes.items()}

    def only_route(self, part: str) -> tuple[str | None, tuple[Step, ...]]:
        return next(iter(self.routes[part].items()))

    @cached_property
    def demand(self) -> Mapping[tuple[str, str], float]:
        """By period and part, whatever route it names."""
        found = {(period, part): 0.0 for period in self.periods for part in self.parts}
        for row in self.shop.demand:
            found[row.period, row.part] += row.quantity
        return found

    def demand_from(self, period: str, part: str) -> float:
        return sum(self.demand[later, part] for later in self.periods[self.periods.index(period) :])

    def part(self, period: str, name: str) -> Mapping[str, float]:
        return self.figures("part", period, name)

    def machine(self, period: str, name: str) -> Mapping[str, float]:
        return self.figures("machine", period, name)

    def worker(self, period: str, name: str) -> Mapping[str, float]:
        return self.figures("worker", period, name)

    def figures(self, kind: str, period: str, name: str) -> Mapping[str, float]:
        """The columns that the model reads, with defaults."""
        if (kind, period, name) not in self._figures:
            row = getattr(self.shop, kind)(name, period)
            given = {column: getattr(row, column) for column in self._columns(f"{kind}s")}
            self._figures[kind, period, name] = {
                c: self.defaults.get(c, 0) if v is None else v for c, v in given.items()
            }
        return self._figures[kind, period, name]

    def _columns(self, table: str) -> list[str]:
        return [column for column in self.reads.get(table, ()) if column not in _NO_FIGURES]

    def _setting(self, key: str, default: float) -> float:
        given = self.shop.setting(key) if key in self.reads["settings"] else None
        return default if given is None else given

    @cached_property
    def settings(self) -> Mapping[str, Any]:  # type: ignore[override]
        given = {key: self.shop.setting(key) for key in self.reads["settings"]}
        unlimited = ("max_cell_size", "locations")
        return {"model": self.name} | {k: v or 0 for k, v in given.items() if v is not None or k not in unlimited}

    @property
    def places(self) -> int:
        """At which an operation could be done."""
        return len(self.cells)

    @cached_property
    def provable(self) -> bool:  # type: ignore[override]
        return len(self.shop.routings) * len(self.periods) * self.places <= _PROVABLE

    @cached_property
    def warnings(self) -> Sequence[str]:  # type: ignore[override]
        return tuple(self.remarks())

    @cached_property
    def assumed(self) -> Sequence[str]:  # type: ignore[override]
        return (*self._assumed_settings(), *self._assumed_routings(), *self._assumed_figures())

    def _assumed_settings(self) -> Iterator[str]:
        for key in self.reads["settings"]:
            if self.shop.setting(key) is None and key != "locations":
                yield f"{key} is unlimited." if key == "max_cell_size" else f"{key} = 0."

    def _assumed_routings(self) -> Iterator[str]:
        if several := [part for part in self.parts if len(self.routes[part]) < len(self.shop.operations(part))]:
            yield f"The {self.name} model has no choice of routes, so these take their first: {listing(several)}."
        for column in (column for column in self.reads["routings"] if column in ("time", "labour_time")):
            if parts := dict.fromkeys(row.part for row in self.shop.routings if getattr(row, column) is None):
                yield f"{column} = 0 where routings gives none, for {listing(parts)}."

    def _assumed_figures(self) -> Iterator[str]:
        for table, kind in _KINDS.items():
            names, groups = getattr(self, table), defaultdict(list)
            for column in self._columns(table):
                rows = ((name, getattr(self.shop, kind)(name, period)) for name in names for period in self.periods)
                if empty := tuple(dict.fromkeys(name for name, row in rows if getattr(row, column) is None)):
                    groups[self.defaults.get(column, 0), empty].append(column)
            for (value, empty), columns in groups.items():
                whom = f"all {table}" if len(empty) == len(names) else listing(empty)
                yield f"{', '.join(columns)} = {'unlimited' if value == math.inf else value}, for {whom}."
