"""A log of bookings from a time-recording system, turned into a shop that repeats what was booked."""

from vcms_api import Reading
from vcms_plugins.formats.log.bookings import read_bookings
from vcms_plugins.formats.log.derive import derive_shop
from vcms_plugins.formats.log.headings import LogOptions, is_log, why_no_log
from vcms_plugins.formats.numbers import Mark
from vcms_plugins.formats.sheet import Sheet

__all__ = ["LogOptions", "is_log", "read_log", "why_no_log"]


def read_log(sheet: Sheet, options: LogOptions, mark: Mark | None) -> Reading:
    bookings, notes = read_bookings(sheet, options, mark)
    return Reading(notes=notes) + derive_shop(bookings, sheet.file, options.period)
