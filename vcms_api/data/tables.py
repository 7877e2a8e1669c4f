"""The tables of a shop. Validation, files and the manual all follow this one declaration.

A new column goes at the end of its table, with None as its default, and gets a migration in `project/schema.py`.
"""

from dataclasses import replace
from typing import Annotated, NamedTuple

from vcms_api.data.catalogue import Catalogue
from vcms_api.data.columns import Column, key, moment, number, table_of, text, whole
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.moments import WEEKDAYS

DEFAULT_CALENDAR = "default"
_HIGHEST_SCRAP = 0.999
_HIGHEST_LOAD = 5
_HIGHEST_EFFICIENCY = 10
"""A higher figure is a percentage."""

Figure = float | None
OnlyIn = Annotated[str | None, key("the one period that this row is for", "period", required=False)]
RouteName = Annotated[str | None, key("one way to make the part", "route", required=False)]
Hours = Annotated[Figure, number("regular hours of one unit or head in a period")]
OvertimeHours = Annotated[Figure, number("most overtime of one unit or head in a period")]
OvertimeCost = Annotated[Figure, number("cost of an hour of overtime")]
Coordinate = Annotated[Figure, number("place on the floor", minimum=None, by_period=False)]
GuessedHours = Annotated[
    Figure, number("what an import guessed for `hours`, which results point out until they differ")
]
Description = Annotated[str | None, text("what it is, shown beside its name", by_period=False)]
CalendarName = Annotated[str | None, text('its calendar in shifts; empty means "default"', by_period=False)]


class Setting(NamedTuple):
    """Choices that hold for the whole shop."""

    key: Annotated[str, key("name of the setting")]
    value: Annotated[str | float | None, text("its value")]


class Period(NamedTuple):
    """The periods, in their order."""

    period: Annotated[str, key("name of the period")]
    worker_move_cost: Annotated[Figure, number("cost of moving a head after this period")]


class Routing(NamedTuple):
    """How parts are made. Rows with the same part, route and operation are alternatives."""

    part: Annotated[str, key("name of the part")]
    route: Annotated[str | None, key("one way to make the part", required=False)]
    operation: Annotated[str, key("number of the step; steps run in numeric order")]
    machine: Annotated[str, key("a machine that can do the step", "machine")]
    worker: Annotated[str | None, key("a worker who can do it there", "worker", required=False)]
    time: Annotated[Figure, number("machine hours a piece")]
    setup: Annotated[Figure, number("hours a lot")]
    labour_time: Annotated[Figure, number("labour hours a piece")]
    scrap: Annotated[Figure, number("share of the pieces that this step loses", maximum=_HIGHEST_SCRAP)] = None
    wait: Annotated[Figure, number("elapsed hours after this step, such as a vendor's turnaround")] = None
    family: Annotated[str | None, text("steps of one family on a machine share most of their setup")] = None


class Route(NamedTuple):
    """What holds for a whole route."""

    part: Annotated[str, key("name of the part", "part")]
    route: RouteName
    setup_cost: Annotated[Figure, number("cost of a lot on this route")]
    batch: Annotated[Figure, number("pieces a trip, in place of the part's", positive=True)]


class Demand(NamedTuple):
    """What is wanted, and when."""

    part: Annotated[str, key("name of the part", "part")]
    period: Annotated[str, key("when it is wanted", "period")]
    route: Annotated[str | None, key("the only route that may meet this demand", "route", required=False)]
    quantity: Annotated[float, number("pieces", required=True)]
    due: Annotated[Figure, number("hours into the period by which it is due")]
    ordered: Annotated[Figure, number("those of the pieces that come from orders; VCMS fills this in")] = None


class Part(NamedTuple):
    """Batches, stock and costs of the parts."""

    part: Annotated[str, key("name of the part", "part")]
    period: OnlyIn
    batch: Annotated[Figure, number("pieces a trip", positive=True)]
    stock: Annotated[Figure, number("pieces on hand before the first period", by_period=False)]
    crossing_cost: Annotated[Figure, number("cost of a trip to another cell")]
    handling_cost: Annotated[Figure, number("cost of a trip inside a cell")]
    travel_cost: Annotated[Figure, number("cost of moving a piece one unit of distance")]
    production_cost: Annotated[Figure, number("cost of making a piece")]
    holding_cost: Annotated[Figure, number("cost of a piece in stock at a period's end")]
    subcontract_cost: Annotated[Figure, number("price of a bought piece")]
    shortage_cost: Annotated[Figure, number("cost of a piece never delivered")]
    delay_cost: Annotated[Figure, number("cost of a piece that is late")]
    description: Description = None


class Machine(NamedTuple):
    """The machines, each a type with one or more units."""

    machine: Annotated[str, key("name of the machine")]
    period: OnlyIn
    kind: Annotated[str | None, text("how it relates to cells", choices=("cell", "shared", "outside"), by_period=False)]
    count: Annotated[int | None, whole("units")]  # type: ignore[assignment]
    hours: Hours
    overtime_hours: OvertimeHours
    overtime_cost: OvertimeCost
    hourly_cost: Annotated[Figure, number("cost of running an hour")]
    overhead: Annotated[Figure, number("cost of having a unit for a period")]
    purchase_cost: Annotated[Figure, number("price of a unit")]
    resale_value: Annotated[Figure, number("what a sold unit brings")]
    relocation_cost: Annotated[Figure, number("cost of moving a unit")]
    training_cost: Annotated[Figure, number("cost of training a head on it")]
    mtbf: Annotated[Figure, number("mean hours between failures", positive=True)]
    mttr: Annotated[Figure, number("mean hours to repair")]
    breakdown_cost: Annotated[Figure, number("cost of a failure")]
    x: Coordinate
    y: Coordinate
    calendar: CalendarName = None
    efficiency: Annotated[
        Figure, number("its times are divided by this", positive=True, maximum=_HIGHEST_EFFICIENCY, by_period=False)
    ] = None
    description: Description = None
    guessed_hours: GuessedHours = None


class Worker(NamedTuple):
    """The workers, each a person or a group of like people."""

    worker: Annotated[str, key("name of the worker")]
    period: OnlyIn
    count: Annotated[int | None, whole("heads")]  # type: ignore[assignment]
    hours: Hours
    overtime_hours: OvertimeHours
    overtime_cost: OvertimeCost
    salary: Annotated[Figure, number("pay of a head for a period")]
    hire_cost: Annotated[Figure, number("cost of hiring a head")]
    fire_cost: Annotated[Figure, number("cost of letting a head go")]
    calendar: CalendarName = None
    guessed_hours: GuessedHours = None


class Skill(NamedTuple):
    """Who can run what."""

    worker: Annotated[str, key("name of the worker", "worker")]
    machine: Annotated[str, key("name of the machine", "machine")]
    level: Annotated[str | None, text("empty means skilled", choices=("skilled", "trainable"))]


class Distance(NamedTuple):
    """Distances between machines or locations: both ways, unless the other way has its own row."""

    origin: Annotated[str, key("a machine or location", "place", name="from")]
    destination: Annotated[str, key("a machine or location", "place", name="to")]
    distance: Annotated[float, number("in any one unit", required=True)]


class Location(NamedTuple):
    """Places where a machine can stand."""

    location: Annotated[str, key("name of the place")]
    x: Coordinate
    y: Coordinate


class CellMember(NamedTuple):
    """Today's grouping."""

    cell: Annotated[str, key("name of the cell")]
    kind: Annotated[str, key("what the name is", choices=("machine", "worker"))]
    name: Annotated[str, key("name of the machine or worker", "kind")]
    count: Annotated[int | None, whole("its units or heads in this cell")]  # type: ignore[assignment]
    title: Annotated[str | None, text("what reports call the cell, if not by its name")] = None


class Rule(NamedTuple):
    """What the planner has fixed."""

    rule: Annotated[str, key("what must hold", choices=("pin", "forbid", "together", "apart"))]
    kind: Annotated[str, key("what the name is", choices=("machine", "worker", "part"))]
    name: Annotated[str, key("name of the machine, worker or part", "kind")]
    other: Annotated[str, key("a cell for pin and forbid, else a name of the same kind")]
    period: OnlyIn
    count: Annotated[int | None, whole("fewest units or heads that a pin keeps there", minimum=1)] = None  # type: ignore[assignment]


class Order(NamedTuple):
    """The open orders. Their pieces count in the demand."""

    order: Annotated[str, key("number of the order")]
    part: Annotated[str, text("name of the part", required=True, refers_to="part")]
    route: Annotated[str | None, text("the only route that may make it", refers_to="route")]
    quantity: Annotated[float, number("good pieces still wanted", required=True)]
    release: Annotated[str | None, moment("when it may start")] = None
    due: Annotated[str | None, moment("when it is wanted; a bare date means the end of that day")] = None
    weight: Annotated[Figure, number("how much its lateness counts; empty means 1")] = None
    operation: Annotated[str | None, text("the first step still to do")] = None
    feeds: Annotated[str | None, text("the order that waits for this one")] = None
    customer: Annotated[str | None, text("who wants it")] = None
    value: Annotated[Figure, number("what all its pieces are worth")] = None
    period: Annotated[str | None, text("where it counts, if not where it is due", refers_to="period")] = None


class Shift(NamedTuple):
    """The working week of each calendar."""

    calendar: Annotated[str, key("name of the calendar")]
    day: Annotated[str, key("the day on which the shift starts", choices=WEEKDAYS, holds="weekday")]
    start: Annotated[str, key("when it starts, such as 06:00", holds="time of day")]
    end: Annotated[
        str, text("when it ends; at or before the start means the next day", required=True, holds="time of day")
    ]


class Closure(NamedTuple):
    """Holidays, downtime and absence."""

    kind: Annotated[str | None, key("empty for the whole shop", required=False, choices=("machine", "worker"))]
    name: Annotated[str | None, key("name of the machine or worker", "kind", required=False)]
    unit: Annotated[int | None, whole("number of the unit or head; empty means all", key=True, minimum=1)]
    start: Annotated[str, moment("when it closes", key=True, required=True)]
    end: Annotated[str | None, moment("when it ends; a bare date, or none, means the end of that day")] = None
    reason: Annotated[str | None, text("why it is closed")] = None


class Component(NamedTuple):
    """The bill of materials. A component without a routing is bought."""

    part: Annotated[str, key("name of the assembly", "part")]
    component: Annotated[str, key("name of a part that goes into it", "part")]
    quantity: Annotated[Figure, number("pieces for one assembly; empty means 1")] = None


CountedFrom = Annotated[str, moment("the moment from which `start` and `end` count", required=True)]


class BookedOperation(NamedTuple):
    """The schedule that the shop works to. Planning again fills this in, and passes over rows that no longer apply."""

    order: Annotated[str, key("number of the order")]
    operation: Annotated[str, key("number of the step")]
    machine: Annotated[str, text("name of the machine", required=True)]
    unit: Annotated[int | None, whole("number of its unit; empty means 1", minimum=1)]
    counted_from: CountedFrom
    start: Annotated[float, number("hours after which it begins", required=True, minimum=None)]
    end: Annotated[Figure, number("hours after which it ends, if that is known", minimum=None)] = None
    pinned: Annotated[str | None, text("whether it is to stay where it is", choices=("yes", "no"))] = None


class BookedDuty(NamedTuple):
    """Who attends to the booked operations."""

    order: Annotated[str, key("number of the order")]
    operation: Annotated[str, key("number of the step")]
    duty: Annotated[int, whole("number of the duty within its operation", key=True, required=True)]
    worker: Annotated[str, text("name of the worker", required=True)]
    head: Annotated[int | None, whole("number of the head; empty means 1", minimum=1)]
    counted_from: CountedFrom
    start: Annotated[float, number("hours after which it begins", required=True, minimum=None)]
    end: Annotated[float, number("hours after which it ends", required=True, minimum=None)]


class FloorPlace(NamedTuple):
    """Where the picture of the floor has the machines. No model reads this, so a change outdates no plan."""

    machine: Annotated[str, key("name of the machine")]
    unit: Annotated[int | None, whole("number of its unit; empty means all", key=True, minimum=1)] = None
    x: Coordinate = None
    y: Coordinate = None
    department: Annotated[str | None, text('the machines that it stands with; "-" means none')] = None


FLOOR_PLACES = "floor_places"
BOOKED_TABLES = ("booked_operations", "booked_duties")
"""VCMS writes these itself, so no template offers them, and no model is said to ignore them."""


def units(row: Machine | Worker | CellMember) -> int:
    """Gives a row's units or heads. An empty `count` is one."""
    return 1 if row.count is None else row.count


TABLES = Catalogue(
    "shop",
    [
        table_of("settings", Setting),
        table_of("periods", Period),
        table_of("routings", Routing),
        table_of("routes", Route),
        table_of("demand", Demand),
        table_of("parts", Part),
        table_of("machines", Machine),
        table_of("workers", Worker),
        table_of("skills", Skill),
        table_of("distances", Distance),
        table_of("locations", Location),
        table_of("cells", CellMember),
        table_of("rules", Rule),
        table_of("orders", Order),
        table_of("shifts", Shift),
        table_of("closures", Closure),
        table_of("components", Component),
        table_of("booked_operations", BookedOperation),
        table_of("booked_duties", BookedDuty),
        table_of(FLOOR_PLACES, FloorPlace),
    ],
)
"""The tables of a shop, with those tables and columns that plugins add."""

SETTINGS: FrozenDict[Column] = FrozenDict(
    (name, replace(column, name=name))
    for name, column in {
        "model": text("the model to use"),
        "plant": text("the plant's name, which heads a report"),
        "cells": whole("number of cells", minimum=1),
        "locations": whole("number of places for machines", minimum=1),
        "min_cell_size": whole("fewest machine units in a cell"),
        "max_cell_size": whole("most machine units in a cell", minimum=1),
        "min_cell_workers": whole("fewest heads in a cell"),
        "same_cells": text("whether the cells are the same in all periods", choices=("yes", "no")),
        "max_load": number(
            "most load of a machine in a cell, as a share of its regular hours", positive=True, maximum=_HIGHEST_LOAD
        ),
        "min_cell_hours": number("least machine hours of a cell in a period, on average"),
        "max_cell_hours": number("most machine hours of a cell in any period", positive=True),
        "min_head_hours": number("least machine hours of a cell for each of its heads in a period, on average"),
        "underload_cost": number("cost of an hour that a cell lacks; empty means that it may lack none"),
        "cell_balance": number("least hours of a cell, as a share of the mean"),
        "worker_balance": number("least hours of a worker, as a share of the mean"),
        "loan_cost": number("cost of an hour worked outside the home cell"),
        "change_cost": number("cost of a unit or head changing cell"),
        "least_gain": number("share of the cost that leaving today's cells must gain", maximum=1),
        "min_lot_size": number("fewest pieces in a lot, unless its demand needs fewer"),
        "min_lot_share": number("fewest pieces in a lot, as a share of the part's mean order", maximum=1),
        "split_orders": text("whether an order may be made in several lots", choices=("yes", "no")),
        "split_parts": text("whether cells may share an operation of a part in one period", choices=("yes", "no")),
        "trip": text("what makes one trip where there is no batch", choices=("piece", "order")),
        "hours_per": text(
            "what the hours are for, until there are dated periods", choices=("day", "week", "month", "year")
        ),
        "start": moment("when the plan begins"),
        "component_orders": text("whether the orders hold those for their components", choices=("included", "missing")),
        "move_hours": number("elapsed hours between two steps inside a cell"),
        "handover_hours": number("elapsed hours between two steps in different cells"),
        "family_setup": number("share of a setup that is needed after the same family", maximum=1),
        "release_days": number("days before it is due that an order without a release may start"),
        "now": moment("the present moment in a schedule; what is booked to start before it has started"),
        "frozen_hours": number("elapsed hours from now in which booked operations stay where they are"),
    }.items()
)
