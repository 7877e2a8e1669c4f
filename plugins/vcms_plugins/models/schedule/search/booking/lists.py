"""Books a whole list of operations, each as early as those before it in the list allow."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.models.schedule.search.arrays import FloorArrays, option_on
from vcms_plugins.models.schedule.search.booking.choosing import Leanings, choose_unit
from vcms_plugins.models.schedule.search.booking.gaps import book, book_as_before, is_due_for_booking
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.numerics.kernels.compiling import entry

ANEW, AS_BEFORE_IF_POSSIBLE, ONLY_AS_BEFORE = range(3)
"""These are the ways in which an operation of a list is booked. In the last, it may be passed over."""


class Request(Row):
    """This asks for an operation to be booked, unless it is already."""

    operation: int
    unit: int
    """It is NONE for the best unit."""
    not_before: float
    way: int


@entry
def book_list(floor: FloorArrays, occupancy: Occupancy, leanings: Leanings, requests: Table) -> int:
    """Books the requests in turn. It gives the first operation for which there is no gap, or NONE."""
    for request in requests:
        operation = request.operation
        if occupancy.slots[operation].unit != NONE or not is_due_for_booking(floor, occupancy, operation):
            continue
        if request.way != ANEW and book_as_before(floor, occupancy, operation):
            continue
        if request.way == ONLY_AS_BEFORE:
            continue
        if request.unit == NONE:
            option, unit = choose_unit(floor, occupancy, leanings, operation)
        else:
            option, unit = option_on(floor, operation, request.unit), request.unit
        if not book(floor, occupancy, operation, option, unit, request.not_before, leanings.loan_wait):
            return int(operation)
    return NONE
