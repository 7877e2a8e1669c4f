"""A shop that is small enough to be planned again by hand, and short ways to write and read schedules."""

import vcms_api
from shops import plan_of, shop_of, solved

START = "2027-03-01"
"""It is a Monday."""
BOOKED = """
order operation machine unit start end
A 10 Saw 1 0 2
B 10 Saw 1 2 4
C 10 Saw 1 4 6
A 20 Mill 1 2 5
B 20 Mill 2 4 7
C 20 Mill 1 6 9
"""


def three_orders(**tables):
    """Each order is sawn for 2 hours and milled for 3, round the clock. There are two mills."""
    usual = {
        "routings": "part operation machine time; P 10 Saw 2; P 20 Mill 3",
        "machines": "machine count; Saw 1; Mill 2",
        "orders": [
            {"order": order, "part": "P", "quantity": 1, "due": f"{START} {hour:02}:00"}
            for order, hour in (("A", 5), ("B", 7), ("C", 9))
        ],
        "settings": {"start": START},
    }
    return shop_of(**usual | tables)


def booked_plan(*changed):
    """Gives the schedule above. A changed line takes the place of that of the same order and operation."""
    lines = {tuple(line.split()[:2]): line for line in (*BOOKED.strip().splitlines(), *changed)}
    return plan_of(schedule="\n".join(lines.values()))


def timetable_of(shop, plan):
    """Gives the timetable of a schedule, which must keep the rules."""
    assert vcms_api.check(shop, plan).violations == ()
    return vcms_api.plugins().models["schedule"].build(shop, None).timetable(plan)


def followed(shop, iterations=0):
    return solved(shop, iterations, model="schedule", solver="search")


def places(plan):
    return {(row.order, row.operation): (row.unit, round(row.start, 6), round(row.end, 6)) for row in plan.schedule}


def down(machine, start, end, unit=None, kind="machine"):
    return {"kind": kind, "name": machine, "unit": unit, "start": f"{START} {start}", "end": f"{START} {end}"}
