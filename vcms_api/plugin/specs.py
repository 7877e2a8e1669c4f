"""The things that a plugin can register, and what each is handed when it runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from random import Random
from typing import Any, Protocol

from pydantic import BaseModel, ConfigDict

from vcms_api.data.columns import Column
from vcms_api.data.errors import InputError
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.plan import Plan
from vcms_api.data.reading import Reading
from vcms_api.data.result import SavedPlans
from vcms_api.data.score import Score
from vcms_api.data.shop import Shop
from vcms_api.data.tables import BOOKED_TABLES, FLOOR_PLACES, TABLES, Demand, Routing
from vcms_api.data.timetable import Timetable
from vcms_api.plugin.algebra import Algebra
from vcms_api.plugin.amounts import Amount, Limit
from vcms_api.plugin.goal import Goal, Objective
from vcms_api.plugin.yardstick import PayoffRows, Yardstick
from vcms_api.system.writing import file_errors


class Options(BaseModel):
    """The base of a plugin's options. Validation and help come from its fields."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True)
class WholeOrder:
    """How a plan meets an order that is not split."""

    from_stock: float
    pieces: float = 0.0
    """The pieces that opening stock leaves. They are all made in one lot, all bought, or all short."""
    period: str | None = None
    """When they are made or bought. Without a period, they are short."""
    lot: int | str | None = None
    """The number of the part's lot that holds them, if they are made."""


class Problem(ABC):
    """A shop as one model reads it, with every default filled in."""

    settings: Mapping[str, Any] = FrozenDict()
    """The values that it has chosen for settings and options that were not given."""
    assumed: Sequence[str] = ()
    warnings: Sequence[str] = ()
    provable: bool = True
    """False where an exact solver stands no chance, so that `auto` need not build the algebra to find out."""

    @abstractmethod
    def score(self, plan: Plan) -> Score:
        """Judges a plan whose names are the shop's and whose figures are finite and not negative."""

    def as_today(self) -> "Problem | None":
        """Gives the same problem held to today's cells, or None if the shop has none or the model cannot do that."""
        return None

    def with_cells_of(self, plan: Plan, periods: Sequence[str]) -> "Problem | None":
        """Gives the same problem held to the plan's cells in these periods, or None if the model cannot do that."""
        return None

    def for_choosing_cells(self, plan: Plan) -> "Problem | None":
        """Gives the problem at moderate prices if a high, assumed price swamps this plan's cost, or else None."""
        return None

    def with_terms(self, terms: Sequence["Term"]) -> "Problem | None":
        """Gives the same problem with the plugins' costs and limits, or None if the model cannot honour any."""
        return None

    def mend(self, plan: Plan, periods: Sequence[str]) -> Plan:
        """Gives the plan with all that follows from a planner's change to the cells and work of these periods."""
        return plan

    def hours_of_operation(self, step: Routing, pieces: float, period: str) -> float:
        """Gives the machine hours that a lot of so many pieces takes at this row of the routings.

        Reports, advice and an import's totals ask for hours here. By default they are the setup, and the time of each
        piece. A model that counts otherwise, for example with scrap, overrides this method.
        """
        return (step.setup or 0.0) + pieces * (step.time or 0.0)

    def load_of_operation(self, step: Routing, pieces: float, period: str) -> float:
        """Gives how much of the machine's capacity that lot uses up. By default, that is its machine hours."""
        return self.hours_of_operation(step, pieces, period)

    def labour_of_operation(self, step: Routing, pieces: float, period: str) -> float:
        """Gives the hours that people spend on that lot. Without a `labour_time`, they stay for all its hours."""
        if step.labour_time is None:
            return self.hours_of_operation(step, pieces, period)
        return (step.setup or 0.0) + pieces * step.labour_time

    def planned_demand(self, shop: Shop) -> Sequence[Demand]:
        """Gives the demand that a plan has to meet. By default it is the shop's, and a model may add to it."""
        return shop.demand

    def hours_of_demand(self, shop: Shop, demand: Demand) -> float:
        """Gives the machine hours that one row of the planned demand takes, before there is any plan.

        By default it is one lot, on the route that it names or else the first, and on the first of any alternatives.
        """
        if not demand.quantity:
            return 0.0
        routes = shop.operations(demand.part)
        operations = routes.get(demand.route) or next(iter(routes.values()))
        return sum(self.hours_of_operation(steps[0], demand.quantity, demand.period) for steps in operations)

    def pieces_a_trip(self, shop: Shop, part: str, route: str | None, period: str) -> float:
        """Gives the pieces that summaries and pictures count as one trip. By default that is the shop's `batch`."""
        return shop.batch(part, route, period)

    def whole_orders(self, plan: Plan) -> Mapping[str, WholeOrder]:
        """Gives the orders that the plan keeps whole, by name. The order list shares out the others by itself."""
        return {}

    def timetable(self, plan: Plan) -> Timetable | None:
        """Gives the plan's operations in time, for the Gantt chart and the dispatch lists, or None if it has none."""
        return None

    def warnings_of(self, plan: Plan) -> Sequence[str]:
        """Gives what the planner should know of a plan that keeps the rules. The result's warnings hold it."""
        return ()

    def price_of_crossing(self, part: str, period: str) -> float | None:
        """Gives the cost of one trip of the part to another cell, or None if the model puts no price on that."""
        return None


@dataclass(frozen=True)
class Example:
    """A shop that comes with a model."""

    name: str
    help: str
    path: Path


@dataclass(frozen=True, kw_only=True)
class Generator:
    """Makes up shops for a model. `make` gets the options, and draws from nothing but the given source."""

    options: type[Options]
    dimensions: tuple[str, ...]
    """The options that a size sets, in order."""
    sizes: tuple[tuple[int, ...], ...]
    make: Callable[[Any, Random], Shop]


@dataclass(frozen=True, kw_only=True)
class Spec:
    """What every model, term, solver, method, format, sheet form and analysis has."""

    name: str
    help: str
    options: type[Options] = Options


@dataclass(frozen=True, kw_only=True)
class Model(Spec):
    """A way to judge plans. `build` gets the shop and the model's options, and may raise InputError."""

    objectives: tuple[Objective, ...]
    build: Callable[[Shop, Any], Problem]
    reads: Mapping[str, Sequence[str]] | None = None
    """By table, the columns other than names that it reads; for `settings`, the keys. The user is told of
    whatever else is filled in."""
    forms: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    """By name, functions that turn the problem into something that a solver can work on."""
    examples: tuple[Example, ...] = ()
    generator: Generator | None = None
    trade_off: Callable[[Any, Plan], Problem] | None = None
    """For a model whose other objectives are easiest met by doing nothing. From the problem and the best plan found
    for the first objective, it gives the problem on which all other goals are pursued."""
    unstated_settings: Mapping[str, Any] = field(default_factory=dict)
    """For a setting that the model has gained, the value under which results that do not state it were made."""

    def columns(self, table: str) -> tuple[Column, ...]:
        """Gives the columns of a shop's table that the model reads, with names and plugins' columns, or none at all."""
        every = TABLES[table].columns
        if table in (*BOOKED_TABLES, FLOOR_PLACES):
            return ()
        if self.reads is None or table == "settings":
            return every
        if table not in self.reads and not any(column.is_added for column in every):
            return ()
        read = self.reads.get(table, ())
        return tuple(column for column in every if column.required or column.is_added or column.name in read)


@dataclass(frozen=True, kw_only=True)
class Term(Spec):
    """A cost, limits or both that a plugin adds to a model. Its functions get the shop and the names of the cells."""

    model: str = "shop"
    cost: Callable[[Shop, Sequence[str]], Iterable[Amount]] | None = None
    """The sum of these amounts becomes a term of the objective `cost`, under this term's name."""
    limits: Callable[[Shop, Sequence[str]], Iterable[Limit]] | None = None

    def __post_init__(self) -> None:
        given = [function for function in (self.cost, self.limits) if function is not None]
        if not (given and all(map(callable, given))):
            raise TypeError(f'the term "{self.name}" needs a function of the shop and the cells as its cost or limits')
        if self.options is not Options:
            raise TypeError(f'the term "{self.name}" cannot have options. Let it read a column of the shop instead')


@dataclass(frozen=True)
class Outcome:
    """The best plan that a solver found for a goal."""

    plan: Plan
    """With its `objectives`."""
    _: KW_ONLY
    proven: bool = False


class Job(Protocol):
    """What a solver is handed when it runs: one goal to minimise, and the means to report plans and bounds."""

    shop: Shop
    """The shop that is solved, with the settings of this run laid over its own."""
    model: Model
    problem: Problem
    objectives: tuple[Objective, ...]
    """Those of the whole run, of which the goal may name only some."""
    goal: Goal
    options: Any
    seed: int
    threads: int
    start: Plan | None
    """A plan to begin from. It may break rules, or name things that the shop no longer has."""

    def form(self, name: str) -> Any:
        """Gives the problem in the model's form of this name. Each form is built only once in a run."""

    def seconds_left(self) -> float:
        """Gives the time that is left for this goal."""

    def should_stop(self) -> bool:
        """Tells whether time is up or the user has cancelled. Ask often."""

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        """Offers a plan, from any thread. With its objectives, it can be a function that builds the plan
        only if it is wanted."""

    def report_bound(self, bound: float) -> None:
        """States that no plan gives the goal a lower value. A plan that meets the bound is `optimal`."""

    def report_generation(
        self,
        evaluations: int,
        population: Callable[[], Iterable[Mapping[str, float]]],
        best: Mapping[str, float] | None = None,
    ) -> None:
        """Tells of one generation, for a comparison's curves: how many plans were evaluated for it, a function that
        gives the objectives of its valid members, and those of the best plan so far."""

    def best(self) -> Outcome | None:
        """Gives the best plan that was reported so far, or None if there is none yet."""

    def warn(self, text: str) -> None:
        """Adds a sentence to the result's warnings, once."""

    def pause(self, activity: str) -> AbstractContextManager[None]:
        """Stops the clock for work that is done once per installation, and tells the user."""


@dataclass(frozen=True, kw_only=True)
class Solver(Spec):
    """A way to find plans. `run` reports them to its job. It raises Infeasible on proof that none keeps the rules
    and the goal's limits, and InputError if it cannot work on what was asked."""

    forms: tuple[str, ...] = ()
    """It works on the models that offer any of these; without any, on all models."""
    run: Callable[[Job], None]
    finds_front: bool = False
    """If so, it runs once and reports the whole front of the job's objectives, from which the method then chooses."""

    def __post_init__(self) -> None:
        if isinstance(self.forms, str):
            raise TypeError(f'forms must be a tuple, with a comma even after one name: ("{self.forms}",)')

    def fits(self, model: Model) -> bool:
        """Tells whether the solver can work on the model: it needs no form, or the model offers one of its forms."""
        return not self.forms or any(form in model.forms for form in self.forms)


class Study(Protocol):
    """What a method is handed when it runs: the objectives, and the means to give the solver its goals."""

    objectives: tuple[Objective, ...]
    """Those that the user asked for, in order of priority."""
    options: Any

    def minimise(self, goal: Goal, *, share: float = 1.0, start: Plan | None = None) -> Outcome | None:
        """Gives the solver a goal and a share of the time left. None if it found no plan; Infeasible if there is none.

        The best earlier outcome that the goal allows is the one to beat, and by default the start.
        """

    def seconds_left(self) -> float:
        """Gives the time that is left of the limit. That is 0 once the user has cancelled or the solver has failed."""

    def report(self, name: str, figure: Any) -> None:
        """Sets one of the result's `method_figures`: a number, a mapping of numbers, or a list of such rows."""

    def warn(self, text: str) -> None:
        """Adds a sentence to the result's warnings, once."""


@dataclass(frozen=True, kw_only=True)
class Method(Spec):
    """A way to turn several objectives into goals. `run` returns the plans to show, its choice first."""

    run: Callable[[Study], Sequence[Outcome]]
    usual_objectives: int = 1
    """How many of the model's objectives it gets if the user names none."""
    efficient: bool = True
    """False if it may choose a plan that another beats in every objective."""
    yardstick: Callable[[tuple[Objective, ...], Any, PayoffRows], Yardstick | None] | None = None
    """For a method that seeks a compromise. From the objectives, its options and a pay-off table, it gives the figure
    by which a comparison judges its runs. It is first asked without rows, and gives None if it needs them."""


@dataclass(frozen=True)
class Sources:
    """All of an import's files that one format is to read."""

    paths: tuple[Path, ...]
    options: Any
    _: KW_ONLY
    into: Shop | None = None
    """The shop whose other tables will stay."""
    mappings: tuple[SheetMapping, ...] = ()
    """The earlier of two that fit a sheet counts."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """The user's choice for each question, by its id."""
    beside: Shop | None = None
    """For a format that `completes_others`, the routings and periods that the import's other files hold."""

    def each(self, read: Callable[[Path], Reading]) -> Reading:
        """Reads one file after the other. A file's InputError or OSError does not hide the faults of the next."""
        reading = Reading()
        for path in self.paths:
            try:
                with file_errors(path, "read"):
                    reading += read(path)
            except InputError as error:
                reading += Reading(faults=error.faults)
        return reading


@dataclass(frozen=True, kw_only=True)
class SheetForm(Spec):
    """A kind of sheet that the import recognises in any CSV file or workbook, beside the built-in ones."""

    table: str
    """The shop's table that it fills."""
    roles: tuple[Column, ...]
    """What its columns can be. A sheet fits only if it has a column for each required one."""
    read: Callable[[Mapping[str, Any]], Iterable[Mapping[str, Any]]]
    """Gets one row of the sheet by role, and gives the table's rows for it. It may raise InputError."""
    headings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each role, the headings that it goes by beside its own name."""
    fit: Callable[[Mapping[str, Sequence[str]]], float] | None = None
    """Gets the top values by role, and gives a factor for the score of the headings. 0 says that it does not fit."""


@dataclass(frozen=True, kw_only=True)
class Format(Spec):
    """A kind of file. The writers replace what is there."""

    endings: tuple[str, ...]
    """In lower case, such as ".json". The empty ending stands for a folder."""
    read: Callable[[Sources], Reading] | None = None
    hands_over: Callable[[Path], str | None] | None = None
    """Names the format that is to read a file instead, or gives None. That one gets it together with its own files."""
    completes_others: bool = False
    """Whether it reads after the other formats of an import, so that it can match its rows with theirs."""
    read_plans: Callable[[Path], SavedPlans] | None = None
    write_shop: Callable[[Shop, Path], None] | None = None
    write_result: Callable[[Any, Path], None] | None = None
    """Gets a `Report` and the path."""
    write_formulation: Callable[[Algebra, Objective, Path], str | None] | None = None
    """It may give a sentence for the user, such as the size of what it has written."""
    write_template: Callable[[Model, Path], None] | None = None
