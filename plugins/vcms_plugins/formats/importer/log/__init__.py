"""A log of bookings from a time-recording system, turned into a shop that repeats what was booked."""

from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.log.bookings import read_bookings
from vcms_plugins.formats.importer.log.derive import derive_shop
from vcms_plugins.formats.importer.records import Records


def read_log(records: Records, harvest: Harvest) -> None:
    bookings = read_bookings(records)
    if not (bookings or records.faults):
        records.fault(None, None, "holds no booking with an order, a machine, a quantity and a time.")
    if not records.faults:
        harvest.tables += derive_shop(bookings, records)
