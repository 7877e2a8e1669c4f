"""What a cell's sheet says: the page that hangs on its wall."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from vcms_api.data.errors import listing
from vcms_api.data.grid import Grid, Value, rounded, share
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Load
from vcms_api.reporting.advice.layout import Layout
from vcms_api.reporting.summary.cells import Cell, utilisation
from vcms_api.reporting.summary.summary import Summary
from vcms_api.reporting.summary.usage import overtime

MOST_PERIOD_COLUMNS = 6
Row = tuple[Value, ...]
Leg = tuple[str, str, str, str]
"""From cell and machine, to cell and machine."""


@dataclass
class _Member:
    """A part of the family, over the sheet's periods."""

    pieces: dict[str, float] = field(default_factory=dict)
    hours: float = 0.0
    hours_here: float = 0.0
    leaves_for: dict[str, None] = field(default_factory=dict)


class CellSheet:
    """One cell, in the periods of the layouts."""

    def __init__(self, cell: str, layouts: Sequence[Layout], summary: Summary) -> None:
        self._cell, self._layouts, self._summary = cell, layouts, summary
        self._plan, self._periods = layouts[0].plan, [layout.period for layout in layouts]
        self._states = [own for own in summary.cells if own.name == cell and own.period in self._periods]
        self._loads: dict[tuple[str, str], list[Load]] = defaultdict(list)
        for load in self._plan.loads:
            if load.cell == cell and load.period in self._periods:
                self._loads[load.kind, load.name].append(load)

    def grids(self) -> tuple[Grid, ...]:
        legs = self._legs()
        return (
            self._overview(), self._machines(), self._people(), self._family(),
            self._leaving(legs), self._arriving(legs), self._changes(), self._training(),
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
            rows.append((name, *self._stay("machine", name), where, *self._load("machine", name)))
        columns = ("Machine", "Units", "Only in", "Location", "Hours", "Overtime", "Utilisation")
        return _filled("Machines", columns, rows)

    def _people(self) -> Grid:
        runs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        lent: dict[str, float] = defaultdict(float)
        for row in self._plan.labour:
            if row.home == self._cell and row.period in self._periods:
                runs[row.worker][row.machine] += row.hours
                lent[row.worker] += row.hours * (row.cell not in (None, self._cell))
        for step in self._plan.work if not self._plan.labour else ():
            if step.worker and step.cell == self._cell and step.period in self._periods:
                runs[step.worker][step.machine] += step.quantity
        rows = []
        for name in sorted({name for own in self._states for name in own.workers}, key=natural_key):
            *load, use = self._load("worker", name)
            machines = listing(_most_first(runs[name]), 3) if runs[name] else None
            rows.append((name, *self._stay("worker", name), machines, *load, rounded(lent[name]) or None, use))
        columns = ("Name", "Heads", "Only in", "Runs", "Hours", "Overtime", "Lent", "Utilisation")
        return _filled("People", columns, rows, "Lent: hours worked in another cell." * any(lent.values()))

    def _stay(self, kind: str, name: str) -> tuple[int, str]:
        """The most units or heads that are here, and when, unless always."""
        counts = {own.period: count for own in self._states if (count := _seated(own, kind).get(name))}
        return max(counts.values()), _spans(self._periods, counts) * (len(counts) < len(self._periods))

    def _load(self, kind: str, name: str) -> Row:
        if not (loads := self._loads.get((kind, name))):
            return None, None, None
        return rounded(sum(load.hours for load in loads)), rounded(overtime(loads)) or None, share(utilisation(loads))

    def _family(self) -> Grid:
        family = self._members()
        short: dict[str, float] = defaultdict(float)
        for shortage in self._summary.shortages:
            short[shortage.part] += shortage.quantity * (shortage.period in self._periods)
        is_made = bool(self._plan.work)
        by_period = self._periods if is_made and 1 < len(self._periods) <= MOST_PERIOD_COLUMNS else []
        rows = []
        for part, own in sorted(family.items(), key=lambda item: (-item[1].hours * is_made, natural_key(item[0]))):
            pieces = [rounded(own.pieces.get(period, 0)) or None for period in by_period]
            work = (rounded(sum(own.pieces.values())), rounded(own.hours) or None) if is_made else (None, None)
            here = share(own.hours_here / own.hours) if is_made and own.hours else None
            away = listing(own.leaves_for, 2) if own.leaves_for else None
            rows.append((part, *pieces, *work, rounded(short[part]) or None, here, away))
        columns = ("Part", *by_period, "Pieces", "Hours", "Short", "Done here", "Elsewhere on")
        help_ = "The part with the most machine hours comes first. Done here: the share of them in this cell."
        return _filled("Part family", columns, rows, help_ * is_made, "No part has this cell as its home.")

    def _members(self) -> dict[str, _Member]:
        family: dict[str, _Member] = defaultdict(_Member)
        for layout in self._layouts:
            for part in (part for part, cell in layout.families.items() if cell == self._cell):
                own, lots = family[part], layout.lots.get(part, ())
                own.pieces[layout.period] = sum(lot[0].quantity for lot in lots)
                for row in (row for lot in lots for row in lot if row.cell is not None):
                    own.hours += (hours := layout.hours(row))
                    if row.cell == self._cell:
                        own.hours_here += hours
                    else:
                        own.leaves_for[f"{row.machine} (cell {row.cell})"] = None
        return family

    def _legs(self) -> list[tuple[Leg, float, str]]:
        """The ways into and out of the cell, the busiest first, each with its trips and its parts."""
        trips: dict[Leg, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for layout in self._layouts if self._plan.work else ():
            for lot in (lot for lots in layout.lots.values() for lot in lots):
                for a, b in pairwise(row for row in lot if row.cell is not None):
                    if a.cell != b.cell and self._cell in (a.cell, b.cell):
                        trips[a.cell or "", a.machine, b.cell or "", b.machine][a.part] += layout.trips(lot)
        legs = ((leg, sum(parts.values()), listing(_most_first(parts), 3)) for leg, parts in trips.items())
        return sorted(legs, key=lambda leg: -leg[1])

    def _leaving(self, legs: Iterable[tuple[Leg, float, str]]) -> Grid:
        rows = ((*leg[1:], parts, rounded(trips)) for leg, trips, parts in legs if leg[0] == self._cell)
        none = "No work leaves for another cell." * bool(self._plan.work)
        return _filled("Work that leaves", ("After", "To cell", "For", "Parts", "Trips"), rows, when_empty=none)

    def _arriving(self, legs: Iterable[tuple[Leg, float, str]]) -> Grid:
        rows = ((leg[1], leg[0], leg[3], parts, rounded(trips)) for leg, trips, parts in legs if leg[2] == self._cell)
        none = "No work arrives from another cell." * bool(self._plan.work)
        return _filled("Work that arrives", ("After", "From cell", "For", "Parts", "Trips"), rows, when_empty=none)

    def _changes(self) -> Grid:
        rows = []
        for own in self._summary.changes:
            if own.period in self._periods and self._cell in (own.leaves, own.joins):
                what = f"joins from cell {own.leaves}" if own.joins == self._cell else f"leaves for cell {own.joins}"
                rows.append((own.period, own.kind, own.name + f" ×{own.count}" * (own.count > 1), what))
        return _filled("Who joins or leaves", ("Period", "Kind", "Name", "Change"), rows)

    def _training(self) -> Grid:
        """Of its people, and on its machines by those who come to work here."""
        here = {(own.period, name) for own in self._states for name in own.workers}
        visits = {(row.period, row.worker, row.machine) for row in self._plan.labour if row.cell == self._cell}
        rows = (row for row in self._plan.training if row[:2] in here or (row in visits and row[0] in self._periods))
        return _filled("Training", ("Period", "Name", "Learns"), map(tuple, rows))


def _seated(cell: Cell, kind: str) -> dict[str, int]:
    return dict(cell.machines if kind == "machine" else cell.workers)


def _most_first(amounts: dict[str, float]) -> list[str]:
    return sorted(amounts, key=lambda name: -amounts[name])


def _spans(periods: Sequence[str], chosen: Iterable[str]) -> str:
    """Such as "W1, W4 to W9"."""

    def spans() -> Iterator[str]:
        for is_chosen, group in groupby(periods, set(chosen).__contains__):
            run = list(group) if is_chosen else []
            yield from [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run

    return ", ".join(spans())


def _filled(title: str, columns: Sequence[str], rows: Iterable[Row], help_: str = "", when_empty: str = "") -> Grid:
    """Paper is scarce, so a column that says nothing is left out."""
    every = list(rows)
    used = [at for at in range(len(columns)) if not every or any(row[at] not in (None, "") for row in every)]
    kept = tuple(tuple(row[at] for at in used) for row in every)
    return Grid(title, tuple(columns[at] for at in used), kept, help=help_, when_empty=when_empty)
