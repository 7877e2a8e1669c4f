"""A plan: the decisions of any model, in five tables and those of plugins."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Annotated, Any, NamedTuple

from vcms_api.data.catalogue import Catalogue
from vcms_api.data.columns import Column, Table, columns_of, key, number, rows_of, rows_of_columns, table_of, text
from vcms_api.data.display import as_html
from vcms_api.data.errors import Fault, InputError, suggest
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.values import read_each, read_number, read_text

InPeriod = Annotated[str, key("name of the period", "period")]
PartName = Annotated[str, key("name of the part", "part")]
WorkerName = Annotated[str, key("name of the worker", "worker")]
MachineName = Annotated[str, key("name of the machine", "machine")]
LocationName = Annotated[str | None, text("where the machine stands, in models that place machines")]
WorkCell = Annotated[str | None, text("the cell; empty on a shared or outside machine")]


class Member(NamedTuple):
    """Who and what is in each cell."""

    period: InPeriod
    cell: Annotated[str, key("name of the cell")]
    kind: Annotated[str, key("what the name is", choices=("machine", "worker", "part"))]
    name: Annotated[str, key("name of the machine, worker or part", "kind")]
    count: Annotated[float, number("its units or heads in this cell")] = 1  # type: ignore[assignment]
    location: LocationName = None


class Work(NamedTuple):
    """One operation of one lot. A lot's key is (period, part, lot)."""

    period: InPeriod
    part: PartName
    lot: Annotated[int | str, key("number of the lot")]
    route: Annotated[str | None, text("the lot's route")]
    operation: Annotated[str, key("number of the step")]
    machine: MachineName
    location: LocationName = None
    worker: Annotated[str | None, text("who does it, in models that name one", refers_to="worker")] = None
    cell: WorkCell = None
    quantity: Annotated[float, number("good pieces that the lot yields")] = 0


class Supply(NamedTuple):
    """How the demand for a part is met."""

    period: InPeriod
    part: PartName
    route: Annotated[str | None, key("the route that the demand names", required=False)] = None
    made: Annotated[float, number("pieces made")] = 0
    bought: Annotated[float, number("pieces bought")] = 0
    short: Annotated[float, number("pieces never delivered")] = 0
    stock: Annotated[float, number("pieces on hand at the period's end")] = 0
    late: Annotated[float, number("pieces owed at the period's end")] = 0
    operation: Annotated[str | None, key("for pieces in progress, the first step still to do", required=False)] = None


class Labour(NamedTuple):
    """Who works where."""

    period: InPeriod
    worker: WorkerName
    home: Annotated[str | None, text("the home cell of the heads that do it")]
    machine: MachineName
    cell: WorkCell = None
    hours: Annotated[float, number("hours worked")] = 0


class Training(NamedTuple):
    """Who learns which machine, and when."""

    period: InPeriod
    worker: WorkerName
    machine: MachineName


class Load(NamedTuple):
    """The hours that a plan puts on the units of one machine, or the heads of one worker, in one cell."""

    period: str
    kind: str
    name: str
    cell: str | None
    hours: float
    regular: float
    """Hours at hand without overtime; infinite where there is no limit."""
    limit: float
    """Hours at hand with all overtime."""


PLAN_TABLES = Catalogue(
    "plan",
    [
        table_of("cells", Member),
        table_of("work", Work),
        table_of("supply", Supply),
        table_of("labour", Labour),
        table_of("training", Training),
    ],
)
"""The tables of a plan, with those tables and columns that plugins add."""
SCHEDULE = "schedule"
"""The name of the table that makes a plan a schedule, and of the model that judges such a plan."""
_TABLES_OF_A_SCHEDULE = (SCHEDULE, "duties")


@dataclass(frozen=True, repr=False)
class Plan:
    """A plan's tables and, once the host has scored it, its figures."""

    cells: tuple[Member, ...] = ()
    work: tuple[Work, ...] = ()
    supply: tuple[Supply, ...] = ()
    labour: tuple[Labour, ...] = ()
    training: tuple[Training, ...] = ()
    _: KW_ONLY
    objectives: Mapping[str, float] = field(default_factory=dict)
    """All of the model's objectives, optimised or not."""
    bounds: Mapping[str, float] = field(default_factory=dict)
    """Values that an objective is proven not to beat."""
    terms: Mapping[str, float] = field(default_factory=dict)
    """The parts of the cost."""
    loads: tuple[Load, ...] = field(default=(), compare=False)
    """The hours on each machine and worker. They follow from the tables, and are not saved."""
    extra_tables: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    """The rows of the tables that plugins declare, by table. Each can also be read as an attribute."""

    def __post_init__(self) -> None:
        for name in PLAN_TABLES.core:
            object.__setattr__(self, name, PLAN_TABLES[name].whole_rows(getattr(self, name)))
        extra_tables = {name: _added_table(name).whole_rows(rows) for name, rows in self.extra_tables.items()}
        object.__setattr__(self, "extra_tables", FrozenDict(pair for pair in extra_tables.items() if pair[1]))
        for name in _FIGURES:
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    def __getattr__(self, name: str) -> tuple[Any, ...]:
        if name.startswith("_") or name in PLAN_TABLES.core or name not in PLAN_TABLES:
            raise AttributeError(f"A plan has no table or attribute {name!r}.")
        return PLAN_TABLES[name].whole_rows(self.extra_tables.get(name, ()))

    @property
    def is_schedule(self) -> bool:
        """Whether it says when each operation is done."""
        return SCHEDULE in self.extra_tables

    @property
    def table_names(self) -> tuple[str, ...]:
        """The tables that its files hold. A schedule has no use for most, and no other plan for a schedule's."""
        if self.is_schedule:
            return tuple(name for name in PLAN_TABLES if name in _TABLES_OF_A_SCHEDULE or getattr(self, name))
        return tuple(name for name in PLAN_TABLES if name not in _TABLES_OF_A_SCHEDULE or getattr(self, name))

    def __getstate__(self) -> dict[str, Any]:
        tables = {name: columns_of(PLAN_TABLES[name], rows) for name, rows in tables_of_plan(self).items()}
        core_tables = {name: tables.pop(name) for name in PLAN_TABLES.core}
        return vars(self) | core_tables | {"extra_tables": tables}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The process that pickled the plan may have known other tables and columns than this one."""
        added = state.get("extra_tables", {})
        known = {name: rows_of(PLAN_TABLES[name], added[name]) for name in added if name in PLAN_TABLES}
        vars(self).update(state, extra_tables=known)
        for name in PLAN_TABLES.core:
            if isinstance(state[name], Mapping):  # an earlier VCMS pickled the rows themselves
                vars(self)[name] = rows_of(PLAN_TABLES[name], state[name])
        self.__post_init__()

    def to_dict(self) -> dict[str, Any]:
        """Gives the plan as it stands in JSON. Each table is fit for a data frame.

        The supply has the column `operation` only if some pieces are in progress.
        """
        figures = {name: dict(getattr(self, name)) for name in _FIGURES}
        held = {*PLAN_TABLES.core, *self.table_names}
        tables = {name: [row._asdict() for row in rows] for name, rows in tables_of_plan(self).items() if name in held}
        if not any(row.operation for row in self.supply):
            for row in tables["supply"]:
                del row["operation"]
        return figures | tables

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, file: str = "plan") -> "Plan":
        """Makes a plan of its tables in JSON, without its figures. `check` tells whether they make sense.

        It raises InputError, which names `file`, if a value cannot be read.
        """
        if not isinstance(data, Mapping) or not any(name in data for name in PLAN_TABLES):
            raise InputError(Fault(f"is no plan: it has none of {', '.join(PLAN_TABLES)}.", file))
        faults: list[Fault] = []
        tables: dict[str, Any] = {
            name: _read_rows(table, data.get(name) or [], f"{file}, {name}", faults)
            for name, table in PLAN_TABLES.items()
        }
        if faults:
            raise InputError(*faults)
        core_tables = {name: tables.pop(name) for name in PLAN_TABLES.core}
        return cls(**core_tables, extra_tables=tables)

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def __repr__(self) -> str:
        figures = [f"{name} {value:.10g}" for name, value in self.objectives.items()]
        size = f"{len(self.schedule)} operations" if self.is_schedule else f"{len(self.work)} work rows"
        return f"<Plan: {', '.join([*figures, size])}>"


_FIGURES = ("objectives", "bounds", "terms")
_EXACT_FLOATS = 2**53
"""Up to this, a float holds every whole number."""


def _added_table(name: str) -> Table:
    added = [own for own in PLAN_TABLES if own not in PLAN_TABLES.core]
    if name not in added:
        raise InputError(f'No plugin declares a table "{name}" for plans. {suggest(name, added)}')
    return PLAN_TABLES[name]


def tables_of_plan(plan: Plan) -> dict[str, tuple[Any, ...]]:
    """Gives each table's whole rows, even if a column was declared after the plan was made."""
    return {name: table.whole_rows(getattr(plan, name)) for name, table in PLAN_TABLES.items()}


def count_rows(plan: Plan) -> int:
    """Counts the rows of all the plan's tables."""
    return sum(len(getattr(plan, name)) for name in PLAN_TABLES)


def _read_rows(table: Table, given: Any, where: str, faults: list[Fault]) -> list[Any]:
    if not isinstance(given, list | tuple) or not all(issubclass(kind, Mapping) for kind in set(map(type, given))):
        faults.append(Fault("must be a list of rows that map columns to values.", where))
        return []
    defaults = {**table.row._field_defaults, "lot": 1} if table.name == "work" else table.row._field_defaults
    columns, found = [], list[Fault]()
    for column in table.columns:
        read = partial(_read, column=column, default=defaults.get(column.name))
        values, errors = read_each([row.get(column.name) for row in given], read)
        columns.append(values)
        found += (Fault(error, where, index + 1, column.name) for index, error in errors.items())
    faults += sorted(found, key=lambda fault: fault.row or 0)
    return list(rows_of_columns(table, columns))


def _read(value: Any, column: Column, default: Any) -> Any:
    if value is None or value == "":
        return default
    if column.type == "text":
        name = read_text(value)
        return int(name) if column.name == "lot" and name.isdecimal() else name or None
    if isinstance(value, str) and value.strip("+-").lower() in ("nan", "inf", "infinity"):
        return float("nan")
    figure = read_number(value)
    return int(figure) if figure.is_integer() and abs(figure) < _EXACT_FLOATS else figure
