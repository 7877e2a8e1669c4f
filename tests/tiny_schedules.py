"""Tiny random shops to schedule, and every schedule of theirs by brute force. No code of the product works them out.

The brute force tries each order of the operations on each of their units, and starts each as soon as it can.
That finds a best schedule for any goal that rewards no delay. People are drawn so that it still does:

- `own`: each machine has one unit, and one person of its own.
- `one`: one person attends all work from start to end, and nothing but that person ever makes an order wait.
"""

import math
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from vcms_api import Shop

MONDAY = datetime(2027, 3, 1)
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
HOURS = {"early": (6, 14), "late": (10, 22)}
"""The shifts of each calendar, from Monday to Friday. Without a calendar, there is no closed time."""
OBJECTIVES = ("lateness", "lead_time", "makespan", "setups", "handovers", "loans")


class Place(NamedTuple):
    """A unit, or a person."""

    name: str
    cell: str | None
    calendar: str | None


class Way(NamedTuple):
    machine: str
    setup: float
    time: float
    wait: float
    family: str | None


class Order(NamedTuple):
    steps: list[list[Way]]
    release: int
    due: int
    weight: int
    feeds: int | None


class Tiny:
    def __init__(self, seed, *, people=None, operations=5):
        dice = Random(seed)
        pick = dice.choice
        is_patient = people != "one"
        calendars = pick([[None], [None, "early"], ["early", "late"]])
        self.units = []
        for machine in ("Saw", "Mill", "Drill"):
            calendar, count = pick(calendars if is_patient else [None]), 1 if people == "own" else pick([1, 1, 2])
            cells = pick([[None] * count, sorted(pick("AB") for _ in range(count))])
            self.units += [Place(machine, cell, calendar) for cell in cells]
        anyone = Place("Ann", pick("AB"), pick(calendars))
        own = {unit.name: Place(f"{unit.name}er", pick("AB"), pick(calendars)) for unit in self.units}
        self.person = {"own": own, "one": dict.fromkeys(own, anyone), None: {}}[people]
        machines = [*own, "Vendor"] if is_patient else [*own]
        self.move, self.handover = pick([(0, 0), (0.5, 3), (2, 1)]) if is_patient else (0, 0)
        self.family_setup = pick([0, 0.25, 0.5])
        odd = pick([1, 1, 1, math.sqrt(2)])

        def way(machine):
            wait = pick([0, 0, 4]) if is_patient else 0
            return Way(machine, pick([0, 1, 4]), odd * pick([1, 2.5, 4, 7]), wait, pick([None, "round", "round"]))

        self.orders = []
        for number in range(3):
            length = operations // 3 + (number < operations % 3)
            steps = [[way(machine) for machine in dice.sample(machines, pick([1, 1, 2]))] for _ in range(length)]
            release = pick([0, 0, 3, 100]) if is_patient else 0
            feeds = pick([None, None, 2]) if number < 2 else None
            self.orders.append(Order(steps, release, release + pick([4, 12, 30]), pick([1, 1, 3]), feeds))

    def shop(self):
        machines = {unit.name: unit for unit in self.units}
        people = sorted(set(self.person.values()))
        cells = [("machine", unit) for unit in self.units if unit.cell] + [("worker", own) for own in people]
        return Shop(
            routings=[
                {"part": f"P{number}", "operation": at + 1, **way._asdict()}
                for number, order in enumerate(self.orders)
                for at, ways in enumerate(order.steps)
                for way in ways
            ],
            machines=[
                {"machine": name, "count": sum(own.name == name for own in self.units), "calendar": unit.calendar}
                for name, unit in machines.items()
            ]
            + [{"machine": "Vendor", "kind": "outside"}],
            workers=[{"worker": own.name, "calendar": own.calendar} for own in people],
            skills=[{"worker": own.name, "machine": machine} for machine, own in self.person.items()],
            cells=[
                {"cell": own.cell, "kind": kind, "name": own.name, "count": cells.count((kind, own))}
                for kind, own in dict.fromkeys(cells)
            ],
            shifts=[
                {"calendar": name, "day": day, "start": f"{start:02}:00", "end": f"{end:02}:00"}
                for name, (start, end) in HOURS.items()
                for day in DAYS
            ],
            orders=[
                {
                    "order": f"O{number}",
                    "part": f"P{number}",
                    "quantity": 1,
                    "release": moment(order.release),
                    "due": moment(order.due),
                    "weight": order.weight,
                    "feeds": None if order.feeds is None else f"O{order.feeds}",
                }
                for number, order in enumerate(self.orders)
            ],
            settings={
                "start": moment(0),
                "move_hours": self.move,
                "handover_hours": self.handover,
                "family_setup": self.family_setup,
            },
        )

    def all_figures(self):
        """Gives the objectives of each schedule in which nothing is put off."""
        found = set()
        self._extend([(0, order.release, None) for order in self.orders], {}, (0, 0, 0), found)
        return [dict(zip(OBJECTIVES, figures, strict=True)) for figures in found]

    def _extend(self, states, last, sums, found):
        """An order's state is its next step, when that is ready, and where it was. `last` is by unit or person."""
        is_done = [at == len(order.steps) for (at, _, _), order in zip(states, self.orders, strict=True)]
        if all(is_done):
            done = list(zip((ready for _, ready, _ in states), self.orders, strict=True))
            lateness = sum(order.weight * max(0, ready - order.due) for ready, order in done)
            lead_time = sum(ready - order.release for ready, order in done) / len(done)
            found.add((lateness, lead_time, max(ready for ready, _ in done), *sums))
        for number, order in enumerate(self.orders):
            feeders = [other for other, own in enumerate(self.orders) if own.feeds == number]
            if is_done[number] or not all(is_done[other] for other in feeders):
                continue
            at, ready, before = states[number]
            ready = max([ready, *(states[other][1] for other in feeders)])
            for way in order.steps[at]:
                units = [(key, unit) for key, unit in enumerate(self.units) if unit.name == way.machine]
                for key, unit in units or [(None, Place("Vendor", None, None))]:
                    where, person = unit.cell or unit.name, self.person.get(unit.name)
                    is_handover = before not in (None, where)
                    arrival = ready + (0 if before is None else self.handover if is_handover else self.move)
                    free, family = last.get(key, (0, None))
                    setup = way.setup * (self.family_setup if way.family and way.family == family else 1)
                    calendars = [own.calendar for own in (unit, person) if own and own.calendar]
                    end = _after(max(arrival, free, last.get(person, (0,))[0]), setup + way.time, calendars)
                    is_loan = bool(person and unit.cell and person.cell != unit.cell)
                    taken = {own: (end, way.family) for own in (key, person) if own is not None}
                    added = (sums[0] + setup, sums[1] + is_handover, sums[2] + is_loan * (setup + way.time))
                    moved = [*states[:number], (at + 1, end + way.wait, where), *states[number + 1 :]]
                    self._extend(moved, last | taken, added, found)


def moment(hours):
    return (MONDAY + timedelta(hours=hours)).isoformat(" ", "minutes")


def _after(start, hours, calendars):
    """Gives the hour at which so much work ends, if it goes on only while all the calendars are open."""
    if not calendars:
        return start + hours
    opens, closes = max(HOURS[own][0] for own in calendars), min(HOURS[own][1] for own in calendars)
    day = int(start // 24)
    while True:
        begins, ends = max(start, 24 * day + opens), 24 * day + closes
        if day % 7 < len(DAYS) and begins < ends:
            if begins + hours <= ends + 1e-9:
                return begins + hours
            hours -= ends - begins
        day += 1
