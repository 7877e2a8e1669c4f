"""A plan: the decisions of any model, in five tables."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Annotated, Any, NamedTuple

from vcms_api.data.columns import Column, Table, declare, key, number, text
from vcms_api.data.errors import Fault, InputError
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
    quantity: Annotated[float, number("pieces in the lot")] = 0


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


PLAN_TABLES: FrozenDict[Table] = FrozenDict(
    (name, declare(name, row))
    for name, row in {
        "cells": Member,
        "work": Work,
        "supply": Supply,
        "labour": Labour,
        "training": Training,
    }.items()
)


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

    def __post_init__(self) -> None:
        for name in PLAN_TABLES:
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in _FIGURES:
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    def to_dict(self) -> dict[str, Any]:
        """The plan as it stands in JSON. Each table is fit for a data frame."""
        figures = {name: dict(getattr(self, name)) for name in _FIGURES}
        return figures | {name: [row._asdict() for row in getattr(self, name)] for name in PLAN_TABLES}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, file: str = "plan") -> "Plan":
        """The tables of a plan from JSON, without its figures. `check` tells whether they make sense."""
        if not isinstance(data, Mapping) or not any(name in data for name in PLAN_TABLES):
            raise InputError(Fault(f"is no plan: it has none of {', '.join(PLAN_TABLES)}.", file))
        faults: list[Fault] = []
        tables: dict[str, Any] = {
            name: _read_rows(table, data.get(name) or [], f"{file}, {name}", faults)
            for name, table in PLAN_TABLES.items()
        }
        if faults:
            raise InputError(*faults)
        return cls(**tables)

    def _repr_html_(self) -> str:
        from vcms_api.reporting import notebook

        return notebook.of_plan(self)

    def __repr__(self) -> str:
        figures = [f"{name} {value:.10g}" for name, value in self.objectives.items()]
        return f"<Plan: {', '.join([*figures, f'{len(self.work)} work rows'])}>"


_FIGURES = ("objectives", "bounds", "terms")


def count_rows(plan: Plan) -> int:
    return sum(len(getattr(plan, name)) for name in PLAN_TABLES)


def _read_rows(table: Table, given: Any, where: str, faults: list[Fault]) -> list[Any]:
    if not isinstance(given, list | tuple) or not all(issubclass(kind, Mapping) for kind in set(map(type, given))):
        faults.append(Fault("must be a list of rows that map columns to values.", where))
        return []
    defaults = {"lot": 1, **table.row._field_defaults}
    columns, found = [], list[Fault]()
    for column in table.columns:
        read = partial(_read, column=column, default=defaults.get(column.name))
        values, errors = read_each([row.get(column.name) for row in given], read)
        columns.append(values)
        found += (Fault(error, where, index + 1, column.name) for index, error in errors.items())
    faults += sorted(found, key=lambda fault: fault.row or 0)
    return list(map(table.row._make, zip(*columns, strict=True)))


def _read(value: Any, column: Column, default: Any) -> Any:
    if value is None or value == "":
        return default
    if column.type == "text":
        name = read_text(value)
        return int(name) if column.name == "lot" and name.isdecimal() else name or None
    if isinstance(value, str) and value.strip("+-").lower() in ("nan", "inf", "infinity"):
        return float("nan")
    figure = read_number(value)
    return int(figure) if figure.is_integer() and abs(figure) < 2**53 else figure
