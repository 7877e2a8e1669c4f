"""What the page on a cell's wall says."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from vcms_api.data.descriptions import named
from vcms_api.data.errors import listing
from vcms_api.data.grid import Grid, Value, rounded, share, without_empty_columns
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Load
from vcms_api.reporting.cell_work import CellWork
from vcms_api.reporting.orders.outcomes import PlannedOrder
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.reporting.pictures import Place
from vcms_api.reporting.summary.cells import Cell, utilisation
from vcms_api.reporting.summary.summary import Summary
from vcms_api.reporting.summary.usage import overtime
from vcms_api.reporting.units import unit_numbers

MOST_PERIOD_COLUMNS = 6
"""A family has a column of pieces for each period only while so many fit across a page."""
Row = tuple[Value, ...]


class _Leg(NamedTuple):
    """A way from a machine in one cell to a machine in another, with the parts that take it most."""

    start: Place
    end: Place
    parts: str
    trips: float


@dataclass
class _Member:
    """A part of the family, over the page's periods."""

    pieces: dict[str, float] = field(default_factory=dict)
    hours: float = 0.0
    hours_here: float = 0.0
    leaves_for: dict[str, None] = field(default_factory=dict)


class CellPage:
    """The tables of one cell, over the given periods of a plan."""

    def __init__(
        self, cell: str, period_plans: Sequence[PeriodPlan], summary: Summary, titles: Mapping[str, str]
    ) -> None:
        self._titles = titles
        self._shop = period_plans[0].shop
        self._cell, self._period_plans, self._summary = cell, period_plans, summary
        self._plan, self._periods = period_plans[0].plan, [period_plan.period for period_plan in period_plans]
        self._states = [own for own in summary.cells if own.name == cell and own.period in self._periods]
        self._loads: dict[tuple[str, str], list[Load]] = defaultdict(list)
        for load in self._plan.loads:
            if load.cell == cell and load.period in self._periods:
                self._loads[load.kind, load.name].append(load)

    def tables(self, orders: Sequence[PlannedOrder]) -> tuple[Grid, ...]:
        """Gives the tables in the order of the page, the empty ones too."""
        legs, work = self._legs(), CellWork(self._cell, self._period_plans, self._titles)
        outside = work.outside_steps()
        return (
            self._overview(), self._machines(), self._people(), self._changes(), self._training(),
            work.orders(orders), self._family(), work.routings(), outside,
            self._leaving(legs, has_outside_steps=bool(outside.rows)), self._arriving(legs),
        )  # fmt: skip

    def _overview(self) -> Grid:
        loads = [load for (kind, _), own in self._loads.items() if kind == "machine" for load in own]
        rows = (
            (
                own.period, sum(own.machines.values()), sum(own.workers.values()) or None, len(own.parts),
                rounded(own.hours) if self._plan.loads else None,
                rounded(overtime([load for load in loads if load.period == own.period])) or None,
                share(own.utilisation),
            )
            for own in self._states
        )  # fmt: skip
        columns = ("Period", "Machines", "People", "Parts", "Machine hours", "Overtime", "Utilisation")
        return _filled("At a glance", columns, rows, when_empty="The cell is empty.")

    def _machines(self) -> Grid:
        rows = []
        for name in sorted({name for own in self._states for name in own.machines}, key=natural_key):
            places = {place for own in self._states for place, machine in own.locations.items() if machine == name}
            where = ", ".join(sorted(places, key=natural_key))
            count, only_in = self._stay("machine", name)
            rows.append((name, count, self._which_units(name), only_in, where, *self._load("machine", name)))
        columns = ("Machine", "Units", "Which", "Only in", "Location", "Hours", "Overtime", "Utilisation")
        return _filled("Machines", columns, rows)

    def _which_units(self, machine: str) -> str:
        """Gives the numbers of the machine's units. Those that are here for less long than the others say when."""
        periods_of: dict[int, list[str]] = defaultdict(list)
        for state in self._states:
            for number in state.units.get(machine, ()):
                periods_of[number].append(state.period)
        with_machine = {period for periods in periods_of.values() for period in periods}
        if all(len(periods) == len(with_machine) for periods in periods_of.values()):
            return unit_numbers(self._shop, "machine", machine, sorted(periods_of))
        return ", ".join(
            f"#{number}" if len(periods) == len(with_machine) else f"#{number} ({_spans(self._periods, periods)})"
            for number, periods in sorted(periods_of.items())
        )

    def _people(self) -> Grid:
        runs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        lent: dict[str, float] = defaultdict(float)
        for row in self._plan.labour:
            if row.home == self._cell and row.period in self._periods:
                runs[row.worker][row.machine] += row.hours
                if row.cell not in (None, self._cell):
                    lent[row.worker] += row.hours
        if not self._plan.labour:
            for step in self._plan.work:
                if step.worker and step.cell == self._cell and step.period in self._periods:
                    runs[step.worker][step.machine] += step.quantity
        rows = []
        for name in sorted({name for own in self._states for name in own.workers}, key=natural_key):
            *load, use = self._load("worker", name)
            machines = listing(_most_first(runs[name]), 3) if runs[name] else None
            rows.append((name, *self._stay("worker", name), machines, *load, rounded(lent[name]) or None, use))
        columns = ("Name", "Heads", "Only in", "Runs", "Hours", "Overtime", "Lent", "Utilisation")
        help_ = "Lent: hours worked in another cell." if any(lent.values()) else ""
        return _filled("People", columns, rows, help_)

    def _stay(self, kind: str, name: str) -> tuple[int, str]:
        """Gives the most units or heads that are here, and in which periods, unless they are here in all."""
        counts = {state.period: _seated(state, kind)[name] for state in self._states if name in _seated(state, kind)}
        is_always_here = len(counts) == len(self._periods)
        return max(counts.values()), "" if is_always_here else _spans(self._periods, counts)

    def _load(self, kind: str, name: str) -> Row:
        loads = self._loads.get((kind, name))
        if not loads:
            return None, None, None
        return rounded(sum(load.hours for load in loads)), rounded(overtime(loads)) or None, share(utilisation(loads))

    def _family(self) -> Grid:
        family = self._members()
        short: dict[str, float] = defaultdict(float)
        for shortage in self._summary.shortages:
            if shortage.period in self._periods:
                short[shortage.part] += shortage.quantity
        is_made = bool(self._plan.work)
        by_period = self._periods if is_made and 1 < len(self._periods) <= MOST_PERIOD_COLUMNS else []
        rows = []
        parts = sorted(family, key=natural_key)
        if is_made:
            parts.sort(key=lambda part: -family[part].hours)
        for part in parts:
            own = family[part]
            pieces = [rounded(own.pieces.get(period, 0)) or None for period in by_period]
            work = (rounded(sum(own.pieces.values())), rounded(own.hours) or None) if is_made else (None, None)
            here = share(own.hours_here / own.hours) if is_made and own.hours else None
            away = listing(own.leaves_for, 2) if own.leaves_for else None
            rows.append((part, *pieces, *work, rounded(short[part]) or None, here, away))
        columns = ("Part", *by_period, "Pieces", "Hours", "Short", "Done here", "Elsewhere on")
        help_ = "The part with the most machine hours comes first. Done here: the share of them in this cell."
        return _filled("Part family", columns, rows, help_ if is_made else "", "No part has this cell as its home.")

    def _members(self) -> dict[str, _Member]:
        family: dict[str, _Member] = defaultdict(_Member)
        for period_plan in self._period_plans:
            for part in (part for part, cell in period_plan.families.items() if cell == self._cell):
                own, lots = family[part], period_plan.lots.get(part, ())
                own.pieces[period_plan.period] = sum(lot[0].quantity for lot in lots)
                for row in (row for lot in lots for row in lot if row.cell is not None):
                    hours = period_plan.hours(row)
                    own.hours += hours
                    if row.cell == self._cell:
                        own.hours_here += hours
                    else:
                        title = self._titles.get(row.cell or "", row.cell)
                        own.leaves_for[f"{row.machine} (cell {title})"] = None
        return family

    def _legs(self) -> list[_Leg]:
        """Gives the ways into and out of the cell, the busiest first."""
        if not self._plan.work:
            return []
        trips: dict[tuple[Place, Place], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for period_plan in self._period_plans:
            for lot in period_plan.all_lots():
                for before, after in pairwise(row for row in lot if row.cell is not None):
                    if before.cell != after.cell and self._cell in (before.cell, after.cell):
                        way = Place(before.machine, before.cell), Place(after.machine, after.cell)
                        trips[way][before.part] += period_plan.trips(lot)
        legs = (_Leg(*way, listing(_most_first(parts), 3), sum(parts.values())) for way, parts in trips.items())
        return sorted(legs, key=lambda leg: -leg.trips)

    def _leaving(self, legs: Iterable[_Leg], *, has_outside_steps: bool) -> Grid:
        leaving = (leg for leg in legs if leg.start.cell == self._cell)
        rows = ((leg.start.name, leg.end.cell, leg.end.name, leg.parts, rounded(leg.trips)) for leg in leaving)
        none = "No work leaves this cell." if self._plan.work and not has_outside_steps else ""
        return _filled(
            "Work that leaves for other cells", ("After", "To cell", "For", "Parts", "Trips"), rows, when_empty=none
        )

    def _arriving(self, legs: Iterable[_Leg]) -> Grid:
        arriving = (leg for leg in legs if leg.end.cell == self._cell)
        rows = ((leg.start.name, leg.start.cell, leg.end.name, leg.parts, rounded(leg.trips)) for leg in arriving)
        none = "No work arrives from another cell." if self._plan.work else ""
        return _filled(
            "Work that arrives from other cells", ("After", "From cell", "For", "Parts", "Trips"), rows, when_empty=none
        )

    def _changes(self) -> Grid:
        rows = []
        for own in self._summary.changes:
            if own.period in self._periods and self._cell in (own.leaves, own.joins):
                if own.joins == self._cell:
                    what = f"joins from cell {own.leaves_title}"
                else:
                    what = f"leaves for cell {own.joins_title}"
                numbers = unit_numbers(self._shop, own.kind, own.name, own.numbers)
                rows.append((own.period, own.kind, named(self._shop, own.kind, own.name, numbers), what))
        return _filled("Who joins or leaves", ("Period", "Kind", "Name", "Change"), rows)

    def _training(self) -> Grid:
        """Lists the training of the cell's people, and that on its machines of those who come to work here."""
        here = {(own.period, name) for own in self._states for name in own.workers}
        visits = {(row.period, row.worker, row.machine) for row in self._plan.labour if row.cell == self._cell}
        rows = []
        for row in self._plan.training:
            lesson = (row.period, row.worker, row.machine)
            if row.period in self._periods and ((row.period, row.worker) in here or lesson in visits):
                rows.append(lesson)
        return _filled("Training", ("Period", "Name", "Learns"), rows)


def _seated(cell: Cell, kind: str) -> Mapping[str, int]:
    return cell.machines if kind == "machine" else cell.workers


def _most_first(amounts: dict[str, float]) -> list[str]:
    return sorted(amounts, key=lambda name: -amounts[name])


def _spans(periods: Sequence[str], chosen: Iterable[str]) -> str:
    """Names the chosen periods briefly, such as "W1, W4 to W9"."""
    spans = []
    for is_chosen, group in groupby(periods, set(chosen).__contains__):
        if is_chosen:
            run = list(group)
            spans += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return ", ".join(spans)


def _filled(title: str, columns: Sequence[str], rows: Iterable[Row], help_: str = "", when_empty: str = "") -> Grid:
    """Paper is scarce, so a column that says nothing is left out."""
    return without_empty_columns(Grid(title, tuple(columns), tuple(rows), help=help_, when_empty=when_empty))
