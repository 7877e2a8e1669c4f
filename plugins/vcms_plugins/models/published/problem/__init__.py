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
"""More is a slip of the hand, and would exhaust the memory."""
_PROVABLE = 30_000
"""With more choices of where to work, building the formulation takes longer than it could save."""
_KINDS = {"parts": "part", "machines": "machine", "workers": "worker"}
_NO_FIGURES = ("period", "x", "y")
Scorer = Callable[[Any, Plan], Score]
"""A model's plain scorer. It takes the problem and a plan."""


def filled_up(given: Iterable[str], number: int) -> tuple[str, ...]:
    """Gives that many names: first the given ones, and then 1, 2, and so on."""
    names = dict.fromkeys(given)
    unused_numbers = (name for name in map(str, count(1)) if name not in names)
    return tuple(islice(chain(names, unused_numbers), number))


class PublishedProblem(Problem):
    """A shop as one of the published models reads it. A subclass names the model and the columns it reads."""

    name: ClassVar[str]
    reads: ClassVar[Mapping[str, Sequence[str]]]
    defaults: ClassVar[Mapping[str, float]] = {"hours": math.inf, "mtbf": math.inf, "count": 1, "batch": 1}
    """These stand for empty values of parts, machines and workers. Any other empty value is 0."""
    takes_one_route: ClassVar[bool] = True
    """If so, a part that has several takes its first."""

    def __init__(self, shop: Shop, scorer: Scorer) -> None:
        """Reads the shop, and raises InputError with everything that the model needs and the shop lacks."""
        self._scorer = scorer
        self.shop, self.periods = shop, shop.period_names
        self.parts, self.machines, self.workers = shop.part_names, shop.machine_names, shop.worker_names
        self._figures: dict[tuple[str, str, str], Mapping[str, float]] = {}
        self.min_size, self.max_size = self._setting("min_cell_size", 0), self._setting("max_cell_size", math.inf)
        faults = [*self._lacks_basics(), *self.lacks()]
        if faults:
            raise InputError(*faults)

    def lacks(self) -> Iterator[Fault]:
        """Yields a fault for each thing that this model needs, beyond cells and demand, and the shop lacks."""
        yield from ()

    def remarks(self) -> Iterator[str]:
        """Yields a warning wherever the model reads the shop in a way that may surprise."""
        yield from ()

    def need(self, table: str, column: str, what: str) -> Fault:
        """Makes the fault which says that the model needs something in a table's column."""
        return Fault(f"the {self.name} model needs {what}", table, None, column)

    def _lacks_basics(self) -> Iterator[Fault]:
        cells = self.shop.setting("cells")
        if cells is None:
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
        """The cells have today's names, and then 1, 2, and so on."""
        return filled_up((row.cell for row in self.shop.cells), self.shop.setting("cells"))

    @cached_property
    def routes(self) -> Routes:
        """These are the routes that the model may use, by part and route."""
        routes = read_routes(self.shop, attended=False)
        if not self.takes_one_route:
            return routes
        return {part: dict(islice(own.items(), 1)) for part, own in routes.items()}

    def only_route(self, part: str) -> tuple[str | None, tuple[Step, ...]]:
        """Gives the name and the steps of a part's first route."""
        return next(iter(self.routes[part].items()))

    @cached_property
    def demand(self) -> Mapping[tuple[str, str], float]:
        """The demand is added up by period and part, whatever route it names."""
        found = {(period, part): 0.0 for period in self.periods for part in self.parts}
        for row in self.shop.demand:
            found[row.period, row.part] += row.quantity
        return found

    def demand_from(self, period: str, part: str) -> float:
        """Adds up the demand for a part in this period and all later ones."""
        return sum(self.demand[later, part] for later in self.periods[self.periods.index(period) :])

    def part(self, period: str, name: str) -> Mapping[str, float]:
        """Gives a part's figures in a period, by column."""
        return self.figures("part", period, name)

    def machine(self, period: str, name: str) -> Mapping[str, float]:
        """Gives a machine's figures in a period, by column."""
        return self.figures("machine", period, name)

    def worker(self, period: str, name: str) -> Mapping[str, float]:
        """Gives a worker's figures in a period, by column."""
        return self.figures("worker", period, name)

    def figures(self, kind: str, period: str, name: str) -> Mapping[str, float]:
        """Gives the columns that the model reads of a part, machine or worker, with defaults filled in."""
        if (kind, period, name) not in self._figures:
            row = getattr(self.shop, kind)(name, period)
            given = {column: getattr(row, column) for column in self._columns(f"{kind}s")}
            self._figures[kind, period, name] = {
                column: self.defaults.get(column, 0) if value is None else value for column, value in given.items()
            }
        return self._figures[kind, period, name]

    def _columns(self, table: str) -> list[str]:
        return [column for column in self.reads.get(table, ()) if column not in _NO_FIGURES]

    def _setting(self, key: str, default: float) -> float:
        given = self.shop.setting(key) if key in self.reads["settings"] else None
        return default if given is None else given

    @cached_property
    def settings(self) -> Mapping[str, Any]:  # type: ignore[override]
        """These are the settings in force. One that is unlimited is left out."""
        given = {key: self.shop.setting(key) for key in self.reads["settings"]}
        unlimited = ("max_cell_size", "locations")
        used = {key: value or 0 for key, value in given.items() if value is not None or key not in unlimited}
        return {"model": self.name} | used

    @property
    def places(self) -> int:
        """This is the number of places at which an operation could be done."""
        return len(self.cells)

    @cached_property
    def provable(self) -> bool:  # type: ignore[override]
        """A shop is provable if it is small enough for an exact solver to stand a chance."""
        return len(self.shop.routings) * len(self.periods) * self.places <= _PROVABLE

    @cached_property
    def warnings(self) -> Sequence[str]:  # type: ignore[override]
        """The warnings are the model's remarks."""
        return tuple(self.remarks())

    @cached_property
    def assumed(self) -> Sequence[str]:  # type: ignore[override]
        """These sentences say what the model has taken for the shop's empty values."""
        return (*self._assumed_settings(), *self._assumed_routings(), *self._assumed_figures())

    def _assumed_settings(self) -> Iterator[str]:
        for key in self.reads["settings"]:
            if self.shop.setting(key) is None and key != "locations":
                yield f"{key} is unlimited." if key == "max_cell_size" else f"{key} = 0."

    def _assumed_routings(self) -> Iterator[str]:
        several = [part for part in self.parts if len(self.routes[part]) < len(self.shop.operations(part))]
        if several:
            yield f"The {self.name} model has no choice of routes, so these take their first: {listing(several)}."
        for column in (column for column in self.reads["routings"] if column in ("time", "labour_time")):
            parts = dict.fromkeys(row.part for row in self.shop.routings if getattr(row, column) is None)
            if parts:
                yield f"{column} = 0 where routings gives none, for {listing(parts)}."

    def _assumed_figures(self) -> Iterator[str]:
        for table, kind in _KINDS.items():
            names = getattr(self, table)
            groups = defaultdict(list)
            for column in self._columns(table):
                rows = ((name, getattr(self.shop, kind)(name, period)) for name in names for period in self.periods)
                empty = tuple(dict.fromkeys(name for name, row in rows if getattr(row, column) is None))
                if empty:
                    groups[self.defaults.get(column, 0), empty].append(column)
            for (value, empty), columns in groups.items():
                whom = f"all {table}" if len(empty) == len(names) else listing(empty)
                yield f"{', '.join(columns)} = {'unlimited' if value == math.inf else value}, for {whom}."
