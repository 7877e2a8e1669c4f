"""The kinds of sheet that can be read: for each, the roles of its columns and its reader."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from vcms_api import TABLES
from vcms_plugins.formats.importer import (
    demand,
    forecasts,
    grids,
    plain,
    routing_columns,
    routings,
    sequences,
    vocabulary,
)
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.levels import is_level
from vcms_plugins.formats.importer.log import read_log
from vcms_plugins.formats.importer.numbers import is_number
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.vocabulary import PART, STEP_QUANTITY, Role

_TIMES = ("time_unit", "setup_unit")
_DATES = ("dates", "period")


@dataclass(frozen=True)
class Form:
    name: str
    help: str
    table: str
    """The shop's table that it fills in the first place."""
    roles: Mapping[str, Role]
    needs: tuple[str, ...]
    """Roles, or choices between them such as "part job"."""
    read: Callable[[Records, Harvest], None]
    across: Callable[[Sequence[str], Sequence[Sequence[str]], bool], list[str]] | None = None
    """From the free headings, their top values, and whether the sheet's name hints at this table: the headings that
    are values themselves."""
    adjust: Callable[[dict[str, str], Mapping[str, Sequence[str]]], None] | None = None
    """Corrects the heading for each role, from the top values of all headings."""
    options: tuple[str, ...] = ()

    @property
    def is_grid(self) -> bool:
        return "name" in self.roles and self.across is not None


def _plain(name: str) -> Form:
    table, known = TABLES[name], vocabulary.OTHER_NAMES.get(name, {})
    helps = {column.name: column.help for column in table.columns}
    roles = {role: known.get(role, Role(""))._replace(help=helps[role]) for role in (*known, *helps)}
    needs = tuple(column.name for column in table.columns if column.required)
    options = ("skilled_from",) * (name == "skills")
    return Form(
        name, table.help.partition(".")[0], name, roles, needs, partial(plain.read_plain, name), options=options
    )


_SIDE = {"name": Role("the names down the side")}
_ONE_ROW = {"part": PART, "route": Role("one way to make the part"), "quantity": STEP_QUANTITY}
_ALL = [
    Form(
        "routings",
        "Routings, a row for each step of a part or job",
        "routings",
        vocabulary.ROUTINGS,
        ("part job", "machine"),
        routings.read_routings,
        adjust=routing_columns.adjust_columns,
        options=(*_TIMES, "time_for", *_DATES),
    ),
    Form(
        "log",
        "A log of bookings",
        "routings",
        vocabulary.LOG,
        ("order", "machine", "start date end", "duration start", "duration end"),
        read_log,
        options=(*_TIMES, *_DATES),
    ),
    Form(
        "routings-paths",
        "Routings such as Saw > Lathe > Mill",
        "routings",
        {"path": vocabulary.PATH, **_ONE_ROW},
        ("part", "path"),
        sequences.read_paths,
        adjust=sequences.adjust_columns,
    ),
    Form(
        "routings-columns",
        "Routings with columns Op1, Op2, ...",
        "routings",
        _ONE_ROW,
        ("part",),
        sequences.read_step_columns,
        sequences.step_columns,
        options=_TIMES,
    ),
    Form(
        "routings-grid",
        "A grid of parts and machines",
        "routings",
        {**_SIDE, "quantity": STEP_QUANTITY},
        ("name",),
        grids.read_visits,
        grids.marked_columns(grids.is_visit),
        options=("time_unit",),
    ),
    *map(_plain, ("periods", "machines", "workers")),
    Form(
        "demand",
        "Demand by period, or dated order lines",
        "demand",
        vocabulary.DEMAND,
        ("part", "quantity"),
        demand.read_demand,
        adjust=demand.adjust_columns,
        options=_DATES,
    ),
    Form(
        "demand-columns",
        "Demand with a column for each period",
        "demand",
        {
            "part": PART._replace(names=f"{PART.names}, row labels, zeilenbeschriftungen"),
            "route": vocabulary.DEMAND["route"],
        },
        ("part",),
        forecasts.read_forecast,
        forecasts.period_columns,
        options=_DATES,
    ),
    *map(_plain, ("skills", "parts", "routes", "distances", "locations", "cells", "rules", "settings")),
    Form(
        "skills-grid",
        "A grid of workers and machines",
        "skills",
        _SIDE,
        ("name",),
        grids.read_skills_grid,
        grids.marked_columns(is_level),
        options=("skilled_from",),
    ),
    Form(
        "distances-grid",
        "A grid of distances",
        "distances",
        _SIDE,
        ("name",),
        grids.read_distance_grid,
        grids.marked_columns(is_number),
    ),
    Form(
        "cells-members",
        "Today's cells, with a column of machines or workers",
        "cells",
        {"cell": vocabulary.CELL, "machine": vocabulary.MACHINES, "worker": vocabulary.WORKER, "count": Role("units")},
        ("cell", "machine worker"),
        plain.read_members,
    ),
]
FORMS = {form.name: form for form in _ALL}
"""In the order in which sheets are read."""
