"""The lots: each may or may not be made, and takes one station for each operation."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any, NamedTuple

from vcms_api import Plan, Work
from vcms_plugins.floor.streams import Course
from vcms_plugins.models.program import Expression, Program, Rows, Start, totals
from vcms_plugins.models.routing import Step, Times, lots_of
from vcms_plugins.models.shop.algebra import paths
from vcms_plugins.models.shop.algebra.seats import Seats
from vcms_plugins.models.shop.problem import ShopProblem

_SMALLEST = 1e-4
"""A lot of a part that is not counted in whole pieces, as a share of one piece or of all its demand."""


class Visit(NamedTuple):
    """One choice for one operation of a lot."""

    machine: str
    cell: str | None
    times: Times
    is_taken: Any
    pieces: Any

    @property
    def hours(self) -> Expression:
        return self.times.setup * self.is_taken + self.times.time * self.pieces

    @property
    def labour(self) -> Expression:
        return self.times.setup * self.is_taken + self.times.labour_time * self.pieces


@dataclass(frozen=True)
class OpenLot:
    period: str
    part: str
    route: str | None
    operation: str | None
    """For pieces in progress, the step at which the lot begins."""
    is_made: Any
    pieces: Any
    operations: tuple[tuple[Visit, ...], ...]

    @property
    def course(self) -> Course:
        return Course(self.part, self.route, self.operation)

    def pieces_by_cell(self) -> list[Mapping[str | None, Expression]]:
        """Gives the lot's pieces in each cell, for each operation that is done in a cell."""
        return [totals((visit.cell, visit.pieces) for visit in visits) for visits in self.operations if visits[0].cell]


class Lots:
    def __init__(self, program: Program, problem: ShopProblem, seats: Seats) -> None:
        self._program, self._problem, self._seats = program, problem, seats
        self._facts = facts = problem.facts
        self.lots: list[OpenLot] = []
        self._most = totals(
            ((t, course), self._wanted(t, stream.part, demand))
            for stream, demand in facts.demand.items()
            for t in facts.periods
            for course in facts.courses(stream)
        )
        for (t, course), most in self._most.items():
            steps, travels = facts.steps(course), bool(problem.prices.part(course.part, t).travel)
            where = facts, problem.cells.names, t, steps
            ways = paths.every_path(*where) if problem.has_few_paths else paths.open_ways(*where, travels=travels)
            for number, way in enumerate(ways if most else (), 1):
                self.lots.append(self._open((t, *course, number), steps, way, most))
        self.visits = [(lot, visit) for lot in self.lots for visits in lot.operations for visit in visits]
        self.hours = totals(((lot.period, visit.machine, visit.cell), visit.hours) for lot, visit in self.visits)

    def _wanted(self, period: str, part: str, demand: Mapping[str, float]) -> float:
        """What a lot in this period could serve: later demand, and earlier demand that may be late."""
        periods = self._facts.periods
        first = periods.index(period)
        while first and self._problem.prices.part(part, periods[first - 1]).delay is not None:
            first -= 1
        return sum(demand.get(t, 0.0) for t in periods[first:])

    def _open(
        self, key: tuple[str, str, str | None, str | None, int], steps: tuple[Step, ...], way: paths.Way, most: float
    ) -> OpenLot:
        program, is_whole = self._program, key[1] not in self._facts.divisible_parts
        room = [
            {s: self._room(key[0], s[0], step.machines[s[0]]) for s in own}
            for step, own in zip(steps, way, strict=True)
        ]
        most = min(most, *(max(own.values()) for own in room))
        is_made = program.flags("is_made", [key])[key]
        pieces = (program.wholes if is_whole else program.amounts)("lot", {key: most})[key]
        operations = []
        for at, (step, stations) in enumerate(zip(steps, way, strict=True)):
            keys = {(*key, at, *station): min(pieces.ub, room[at][station]) for station in stations}
            choices = [(is_made, pieces)]
            if len(stations) > 1:
                shares = program.amounts("pieces", keys, step=is_whole)
                choices = list(zip(program.flags("is_taken", keys).values(), shares.values(), strict=True))
            operations.append(
                tuple(Visit(*s, step.machines[s[0]], *own) for s, own in zip(stations, choices, strict=True))
            )
        return OpenLot(*key[:4], is_made, pieces, tuple(operations))

    def _room(self, period: str, machine: str, times: Times) -> float:
        units, hours, overtime = self._facts.capacity[period, ("machine", machine)]
        free = units * (hours + overtime) / self._facts.slowdown(machine, period) - times.setup
        return max(0.0, free) / times.time if times.time else math.inf

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.one_route, self.work_place, self.part_rules

    def one_route(self) -> Rows:
        """A lot is one quantity, not empty, that takes one station for each operation."""
        for lot in self.lots:
            is_whole = lot.part not in self._facts.divisible_parts
            smallest = 1 if is_whole else _SMALLEST * min(1.0, self._most[lot.period, lot.course])
            yield smallest * lot.is_made <= lot.pieces
            yield lot.pieces <= lot.pieces.ub * lot.is_made
            for visits in (visits for visits in lot.operations if len(visits) > 1):
                yield sum(visit.is_taken for visit in visits) == lot.is_made
                yield sum(visit.pieces for visit in visits) == lot.pieces
                yield from (visit.pieces <= visit.pieces.ub * visit.is_taken for visit in visits)

    def work_place(self) -> Rows:
        """A station's cell holds a unit of its machine."""
        through = defaultdict(list)
        for lot in self.lots:
            for at, visit in ((at, v) for at, visits in enumerate(lot.operations) for v in visits if v.cell):
                yield visit.is_taken <= self._seats.units(lot.period, "machine", visit.machine, visit.cell)
                through[lot.period, lot.course, at, visit.machine, visit.cell].append(visit.pieces)
        for key, pieces in through.items():  # implied, but much tighter in the relaxation
            if len(pieces) > 1:
                yield sum(pieces) <= self._most[key[:2]] * self._seats.units(key[0], "machine", *key[3:])

    def part_rules(self) -> Rows:
        """A pinned part has at least half of its new lots' machine hours in the cell, and a forbidden one none."""
        ruled = [(t, rule) for t in self._facts.periods for rule in self._problem.rules(t) if rule.kind == "part"]
        parts = {rule.name for _, rule in ruled}
        visits = [(lot, visit) for lot, visit in self.visits if lot.part in parts]
        hours = totals(((lot.period, lot.part, v.cell), v.hours) for lot, v in visits)
        of_new_lots = totals(((lot.period, lot.part, v.cell), v.hours) for lot, v in visits if lot.operation is None)
        for t, rule in ruled:
            if rule.rule == "pin":
                total = sum(of_new_lots[t, rule.name, c] for c in self._problem.cells.names)
                yield 2 * of_new_lots[t, rule.name, rule.other] >= total
            else:
                yield hours[t, rule.name, rule.other] <= 0

    def cost(self) -> Expression:
        prices = self._problem.prices
        running = sum(prices.running(m, t) * hours for (t, m, _), hours in self.hours.items() if prices.running(m, t))
        return running + sum(term for lot in self.lots for term in self._costs(lot))

    def _costs(self, lot: OpenLot) -> Iterator[Expression]:
        facts, prices = self._facts, self._problem.prices.part(lot.part, lot.period)
        yield (facts.shop.route(lot.part, lot.route).setup_cost or 0.0) * lot.is_made
        if prices.travel:
            placed = [visits[0].machine for visits in lot.operations if visits[0].machine in facts.floor.placed]
            yield prices.travel * sum(facts.floor.distance(*leg) or 0.0 for leg in pairwise(placed)) * lot.pieces
        a_piece = prices.crossing / self._problem.lot_rules.batch(lot.part, lot.route, lot.period)
        for before, after in pairwise(lot.pieces_by_cell() if a_piece else ()):
            if len(before) == len(after) == 1:
                yield a_piece * lot.pieces if before.keys() != after.keys() else 0
            else:
                yield a_piece * sum(self._program.excess("leaving", x - after.get(c, 0)) for c, x in before.items())

    def rows(self) -> tuple[Work, ...]:
        numbers: dict[Any, Iterator[int]] = defaultdict(lambda: count(1))
        found = []
        for lot in (lot for lot in self.lots if lot.is_made.value and lot.pieces.value > 0):
            number, steps = next(numbers[lot.period, lot.part]), self._facts.steps(lot.course)
            for step, visits in zip(steps, lot.operations, strict=True):
                machine, cell, *_ = max(visits, key=lambda visit: visit.is_taken.value)
                operation = lot.period, lot.part, number, lot.route, step.operation
                found.append(Work(*operation, machine, cell=cell, quantity=lot.pieces.value))
        return tuple(found)

    def start(self, plan: Plan, names: Mapping[str | None, str]) -> Start:
        """The lots of each part and period, if all of them have a place here. Else the solver finds others."""
        free, given = defaultdict(list), defaultdict(list)
        for lot in self.lots:
            free[lot.period, lot.part].append(lot)
        for made in lots_of(plan.work):
            given[made.period, made.part].append(made)
        for key, lots in free.items():
            flags = {
                id(x): x for lot in lots for x in (lot.is_made, *(v.is_taken for own in lot.operations for v in own))
            }
            taken: dict[int, float] = {}
            for made in given[key]:
                path = [(row.machine, names.get(row.cell)) for row in made.rows]
                fits = (_taking(lot, path) for lot in lots if lot.route == made.route and id(lot.is_made) not in taken)
                chosen = next(filter(None, fits), None)
                if chosen is None:
                    break
                taken |= dict.fromkeys(map(id, chosen), 1)
            else:
                yield flags, taken


def _taking(lot: OpenLot, path: list[paths.Station]) -> list[Any] | None:
    """The flags that make a lot take this path, if it can."""
    if len(path) != len(lot.operations):
        return None
    chosen = [
        v.is_taken for visits, station in zip(lot.operations, path, strict=True) for v in visits if v[:2] == station
    ]
    return [lot.is_made, *chosen] if len(chosen) == len(path) else None
