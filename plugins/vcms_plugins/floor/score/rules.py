"""The rules of the floor, for a schedule that holds every step once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from vcms_api import Violation
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.score.bookings import Booking, Bookings
from vcms_plugins.floor.score.hours import TOLERANCE, OpenHours

_Stretch = tuple[float, float, Booking]


class Tally:
    """What follows from a schedule: each operation's setup, and when each order is done."""

    def __init__(self, floor: Floor, bookings: Bookings) -> None:
        self.floor = floor
        self.bookings = bookings.all
        self.by_unit = bookings.by_unit()
        self.by_order = {job.order: bookings.of_job(job) for job in floor.jobs}
        self.done = {order: own[-1].end + own[-1].option.wait for order, own in self.by_order.items()}
        self.open_hours = OpenHours(floor, max((booking.end for booking in self.bookings), default=0.0))
        self.setups = {booking: booking.option.setup for booking in self.bookings}
        for before, after in (pair for own in self.by_unit for pair in pairwise(own)):
            if before.option.family == after.option.family:
                self.setups[after] *= floor.family_setup

    def transfers(self) -> Iterator[tuple[Booking, Booking]]:
        """Yields each two steps of an order that follow each other."""
        return (pair for own in self.by_order.values() for pair in pairwise(own))

    def is_attended(self, booking: Booking) -> bool:
        """Tells whether an operation needs workers."""
        return bool(self.floor.heads) and self.floor.kinds[booking.unit.name] != "outside"


def is_handover(before: Booking, after: Booking) -> bool:
    """Tells whether a transfer leaves its cell. The units of one machine that are in no cell count as one."""
    if before.cell is None and after.cell is None:
        return before.unit.name != after.unit.name
    return before.cell != after.cell


def machine_hours(tally: Tally) -> Iterator[Violation]:
    """An operation has its hours on an open unit. It may keep the unit for longer, as it does while it waits for help.

    Where exactly the scrap or a part of the setup is missing, the violation names that rule.
    """
    for booking in tally.bookings:
        option, setup = booking.option, tally.setups[booking]
        a_piece = max(option.time, option.labour_time) if tally.is_attended(booking) else option.time
        run = booking.operation.pieces * a_piece
        hours = tally.open_hours.of_unit(booking.unit, booking.start, booking.end)
        if hours >= setup + run - TOLERANCE:
            continue
        lack = f"{booking} needs {setup + run:.4f} hours, but its unit is open for {hours:.4f}"
        if any(abs(hours - run - share * option.setup) <= TOLERANCE for share in (0, tally.floor.family_setup)):
            yield Violation("setup", f"{lack}. Its setup takes {setup:g} hours.")
        elif abs(hours - setup - booking.job.quantity * a_piece) <= TOLERANCE:
            yield Violation("pieces", f"{lack}. With scrap it works on {booking.operation.pieces:g} pieces.")
        else:
            yield Violation("machine hours", f"{lack}.")


def one_at_a_time(tally: Tally) -> Iterator[Violation]:
    """Operations on a unit do not overlap."""
    for own in tally.by_unit:
        unit = own[0].unit
        for first, second in _overlaps((booking.start, booking.end, booking) for booking in own):
            yield Violation("one at a time", f'On unit {unit.number} of "{unit.name}", {_both(first, second)} overlap.')


def labour(tally: Tally) -> Iterator[Violation]:
    """Each operation has its hours of skilled duty, and no head has two duties at once."""
    of_head = defaultdict(list)
    for booking in (own for own in tally.bookings if own.duties or tally.is_attended(own)):
        yield from (Violation("labour", message) for message in _faults_of_duties(tally, booking))
        for head, start, end in booking.duties:
            of_head[head.name, head.number].append((start, end, booking))
    for (worker, number), own in of_head.items():
        for first, second in _overlaps(own):
            yield Violation("labour", f'Head {number} of "{worker}" is on duty at {_both(first, second)} at once.')


def transfer(tally: Tally) -> Iterator[Violation]:
    """A step starts only after the one before it, that one's wait, and the way between them."""
    for before, after in tally.transfers():
        way = tally.floor.handover_hours if is_handover(before, after) else tally.floor.move_hours
        arrival = before.end + before.option.wait + way
        if after.start < arrival - TOLERANCE:
            yield Violation("transfer", f"{after} starts at hour {after.start:.4f}, but arrives at {arrival:.4f}.")


def release(tally: Tally) -> Iterator[Violation]:
    """An order starts only after its release, and after the orders that feed it are done."""
    starts = {order: own[0].start for order, own in tally.by_order.items()}
    for job in tally.floor.jobs:
        if starts[job.order] < job.release - TOLERANCE:
            message = f'"{job.order}" starts at hour {starts[job.order]:.4f}, but is released at {job.release:.4f}.'
            yield Violation("release", message)
        if job.feeds and job.feeds in starts and starts[job.feeds] < tally.done[job.order] - TOLERANCE:
            yield Violation("release", f'"{job.feeds}" starts before "{job.order}", which feeds it, is done.')


RULES = (machine_hours, one_at_a_time, labour, transfer, release)


def _faults_of_duties(tally: Tally, booking: Booking) -> Iterator[str]:
    for head, start, end in booking.duties:
        if start < booking.start - TOLERANCE or end > booking.end + TOLERANCE:
            yield f'{booking} has a duty of "{head.name}" that does not lie within it.'
        if (head.name, booking.unit.name) not in tally.floor.skills:
            yield f'{booking} has a duty of "{head.name}", who is not skilled on "{booking.unit.name}".'
    if any(_overlaps((duty.start, duty.end, booking) for duty in booking.duties)):
        yield f"{booking} has two duties at once."
    if tally.is_attended(booking):
        needed = tally.setups[booking] + booking.operation.pieces * booking.option.labour_time
        hours = sum(tally.open_hours.of_both(booking.unit, *duty) for duty in booking.duties)
        if hours < needed - TOLERANCE:
            yield f"{booking} needs {needed:.4f} hours of labour, but its duties give {hours:.4f}."


def _overlaps(stretches: Iterable[_Stretch]) -> Iterator[tuple[Booking, Booking]]:
    """Yields each stretch that starts before an earlier one ends, after the earlier one that ends last."""
    longest = None
    for stretch in sorted(stretches, key=lambda own: own[:2]):
        start, end, booking = stretch
        if longest and start < longest[1] - TOLERANCE and end > longest[0] + TOLERANCE:
            yield longest[2], booking
        if longest is None or end > longest[1]:
            longest = stretch


def _both(first: Booking, second: Booking) -> str:
    return " and ".join(f'operation {own.operation.name} of "{own.job.order}"' for own in (first, second))
