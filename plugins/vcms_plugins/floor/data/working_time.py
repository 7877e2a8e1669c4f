"""Squares the hours that a shop states with the calendars that the floor runs on."""

from collections.abc import Iterator
from typing import Any

from vcms_api import Shop, listing

_MOST_HOURS = {"week": 7 * 24, "month": 28 * 24}
_USUAL_DIFFERENCE = 0.15
"""Months differ by so much in their weekdays."""


def with_long_enough_periods(shop: Shop) -> tuple[Shop, list[str]]:
    """Periods without dates last a week. Where their hours do not fit into one, they become months or years."""
    hours = max((row.hours or 0.0 for _, _, row in _rows(shop)), default=0.0)
    first = shop.timeline.span(shop.period_names[0])
    is_settled = (
        shop.timeline.is_dated or shop.orders or shop.setting("hours_per") or (first.end - first.start).days > 7
    )
    if is_settled or hours <= _MOST_HOURS["week"]:
        return shop, []
    length = "month" if hours <= _MOST_HOURS["month"] else "year"
    sentence = f"A period is taken to last a {length}, since {hours:,g} hours do not fit into a week (hours_per)."
    return shop.update(settings={"hours_per": length}), [sentence]


def assumed_of_hours(shop: Shop) -> Iterator[str]:
    """Yields a sentence for each way in which the floor's working time is not simply what the shop says."""
    rows = list(_rows(shop))
    if not shop.shifts and any(row.hours for _, _, row in rows):
        yield "There are no shifts, so the hours of each machine and worker are spread over the weekdays."
    elif not shop.shifts:
        yield "There are neither shifts nor hours, so the shop works round the clock."
    stated = dict.fromkeys((kind, name) for kind, name, row in rows if row.hours)
    differing = [name for kind, name in stated if _differs_from_calendar(shop, kind, name)]
    if differing:
        yield f"In some periods the hours of {listing(differing)} are not those of their calendars, which count here."
    if any(row.overtime_hours for _, _, row in rows):
        yield "No overtime is worked."


def _rows(shop: Shop) -> Iterator[tuple[str, str, Any]]:
    yield from (("machine", row.machine, row) for row in shop.machines if shop.machine(row.machine).kind != "outside")
    yield from (("worker", row.worker, row) for row in shop.workers)


def _differs_from_calendar(shop: Shop, kind: str, name: str) -> bool:
    timeline = shop.timeline
    for period in shop.period_names:
        stated = timeline.hours(kind, name, period).regular
        by_calendar = timeline.calendar(kind, name, 0).open_hours(*timeline.span(period))
        if stated and abs(stated - by_calendar) > _USUAL_DIFFERENCE * by_calendar:
            return True
    return False
