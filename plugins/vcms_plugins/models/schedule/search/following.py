"""The lists by which a shop is planned again: what is booked stays if it can, and the rest follows."""

from collections.abc import Iterator

import numpy as np

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.gaps import FORGIVEN_HOURS
from vcms_plugins.models.schedule.search.booking.lists import ANEW, AS_BEFORE_IF_POSSIBLE, ONLY_AS_BEFORE, Request
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


def lists_as_booked(floor: FloorArrays, starts: Floats, order: Ints) -> Iterator[Table]:
    """Yields lists that change little. The order is that of the starts, which are as booked where possible."""
    yield _as_booked(floor, starts, order, keeps_order=True)
    yield _as_booked(floor, starts, order, keeps_order=False)
    if (floor.booked["unit"] == NONE).any():
        yield _as_booked(floor, starts, order, keeps_order=False, new_first=True)


def _as_booked(floor: FloorArrays, starts: Floats, order: Ints, *, keeps_order: bool, new_first: bool = False) -> Table:
    """Gives a list that changes little. Held operations go first, with what they have to follow.

    With `keeps_order`, a delay pushes the later operations on. Without it, they stay and the delayed find gaps.
    With `new_first`, operations without a booking go ahead of all that are not held.
    """
    booked, is_known = floor.booked, floor.booked["unit"] != NONE
    is_first = np.zeros(len(order), bool)
    is_hurried = np.zeros(len(order), bool)
    for operation in order[::-1].tolist():
        successor = floor.successor[operation]
        leads_to_held = successor != NONE and is_first[successor]
        is_first[operation] = booked["is_held"][operation] or leads_to_held
        if leads_to_held and not booked["is_held"][operation]:
            is_hurried[operation] = is_hurried[successor] or _arrives_too_late(floor, operation, successor)
    keeps_time = is_known & ~is_hurried
    requests = Request.table(
        len(order),
        operation=np.arange(len(order)),
        unit=booked["unit"] if keeps_order else np.where(booked["is_held"], booked["unit"], NONE),
        not_before=np.where(keeps_time & keeps_order, starts, 0.0),
        way=np.where(keeps_time, AS_BEFORE_IF_POSSIBLE, ANEW),
    )[order]
    unmoved = requests.copy()
    unmoved["way"] = ONLY_AS_BEFORE
    is_finished, has_started = booked["is_finished"][order], booked["has_started"][order]
    # The past goes first, so that a running operation which takes longer now disturbs none of it.
    parts = [requests[is_finished], unmoved[has_started], requests[has_started]]
    if keeps_order:
        parts += [requests[is_first[order]], requests]
    else:
        parts += [unmoved[(is_first & keeps_time)[order]], requests[is_first[order]]]
        parts += [requests[~is_known[order] & new_first], unmoved, requests]
    return np.concatenate(parts, dtype=requests.dtype)


def _arrives_too_late(floor: FloorArrays, operation: int, successor: int) -> bool:
    """Tells whether an operation that stays as it is booked would keep its successor from doing so."""
    own, following = floor.booked[operation], floor.booked[successor]
    if NONE in (own["unit"], following["unit"]):
        return False
    unit, row = floor.units[own["unit"]], floor.operations[operation]
    options = floor.options[row["first"] : row["end"]]
    hours = options["wait"][options["kind"] == unit["kind"]][0]
    if row["steps_after"]:
        is_handover = unit["place"] != floor.units[following["unit"]]["place"]
        hours += floor.handover_hours if is_handover else floor.move_hours
    return bool(own["end"] + hours > following["start"] + FORGIVEN_HOURS)
