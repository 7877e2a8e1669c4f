"""Random shops that use every column that the floor reads, and random plans for them."""

from datetime import datetime, timedelta

from vcms_api import Member, Plan, Shop, Training, Work

START = datetime(2027, 3, 1, 7)
CELLS = ("A", "B")
INSIDE = ("Saw", "Lathe", "Mill", "Oven")
KINDS = {"Oven": "shared", "Plater": "outside"}
WORKERS = ("Ann", "Bob", "Cem")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
SHIFTS = [
    *({"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in WEEKDAYS),
    *({"calendar": "late", "day": day, "start": "10:00", "end": "22:00"} for day in WEEKDAYS),
    *({"calendar": "night", "day": day, "start": "20:00", "end": "12:00"} for day in ("Sun", "Mon", "Wed")),
]
"""Any two of these calendars share some hours."""


def moment(hours):
    return (START + timedelta(hours=hours)).isoformat(" ", "minutes")


def dated_shop(rng):
    """Draws a small shop. Its figures come from short lists, so that events often fall on the same moment."""
    calendars = [None, None, "late", "night"]
    machines = [
        {
            "machine": name,
            "kind": KINDS.get(name),
            "count": rng.randint(1, 3),
            "calendar": rng.choice(calendars),
            "efficiency": rng.choice([None, 0.8, 2]),
        }
        for name in (*INSIDE, "Plater")
    ]
    workers = [{"worker": name, "count": rng.randint(1, 2), "calendar": rng.choice(calendars)} for name in WORKERS]
    workers = rng.choice([workers, workers, []])
    routings = [row for part in "PQR" for row in _routing(rng, part)]
    members = [("machine", row["machine"], row["count"]) for row in machines[:3]]
    members += [("worker", row["worker"], row["count"]) for row in workers]
    skills = {(rng.choice(WORKERS), machine) for machine in INSIDE * 2} if workers else set()
    return Shop(
        routings=routings,
        machines=machines,
        workers=workers,
        skills=[{"worker": worker, "machine": machine} for worker, machine in sorted(skills)],
        cells=rng.choice([[], [row for member in members for row in _cell_rows(rng, *member)]]),
        parts=[{"part": part, "batch": rng.choice([None, 2, 5])} for part in "PQR"],
        orders=_orders(rng, routings),
        shifts=rng.choice([SHIFTS, SHIFTS, [row for row in SHIFTS if row["calendar"] != "default"]]),
        closures=[_closure(rng, at, members) for at in range(rng.randint(0, 3))],
        settings={
            "start": moment(0),
            "move_hours": rng.choice([0, 0.25, 3]),
            "handover_hours": rng.choice([0, 2, 24]),
            "family_setup": rng.choice([0, 0.25, 1]),
            "release_days": rng.choice([2, 30]),
        },
    )


def _routing(rng, part):
    for operation in range(10, 10 * rng.randint(1, 4) + 1, 10):
        for machine in rng.sample([*INSIDE, "Plater"], rng.choice([1, 1, 2])):
            yield {
                "part": part,
                "operation": operation,
                "machine": machine,
                "time": rng.choice([0.5, 0.1, 1.3, 0]),
                "setup": rng.choice([1, None, 0.4, 3]),
                "labour_time": rng.choice([None, 0, 0.05, 0.7]),
                "scrap": rng.choice([None, None, 0.1]),
                "wait": rng.choice([None, None, 5]),
                "family": rng.choice([None, "round", "flat"]),
            }


def _cell_rows(rng, kind, name, count):
    in_first = rng.randint(0, count)
    for cell, own in zip(CELLS, (in_first, count - in_first), strict=True):
        if own:
            yield {"cell": cell, "kind": kind, "name": name, "count": own}


def _orders(rng, routings):
    count = rng.randint(1, 10)
    for number in range(count):
        step = rng.choice(routings)
        yield {
            "order": f"O{number}",
            "part": step["part"],
            "quantity": rng.choice([4, 1, 10, 25]),
            "release": rng.choice([None, moment(-30), moment(rng.randint(0, 300))]),
            "due": rng.choice([None, moment(rng.randint(301, 600)), moment(rng.randint(301, 600))]),
            "weight": rng.choice([None, 3]),
            "operation": rng.choice([None, None, step["operation"]]),
            "feeds": rng.choice([None, None, f"O{rng.randint(number + 1, count - 1)}"]) if number < count - 1 else None,
            "value": rng.choice([None, 100]),
        }


def _closure(rng, at, members):
    kind, name, count = rng.choice([(None, None, 0), *members])
    begins = 100 * at + rng.randint(0, 90)
    unit = rng.randint(0, count) or None
    return {
        "kind": kind,
        "name": name,
        "unit": unit,
        "start": moment(begins),
        "end": moment(begins + rng.randint(1, 60)),
    }


def plan_for(rng, shop):
    """Draws cells that change from period to period, and two lots of each part in each period."""
    members = [("machine", name, shop.machine(name).count) for name in INSIDE if name not in KINDS]
    members += [("worker", row.worker, row.count) for row in shop.workers]
    cells, work = [], []
    for period in shop.period_names:
        own = [Member(period, **row) for member in members for row in _cell_rows(rng, *member)]
        cells += own
        for part, lot in ((part, lot) for part in shop.part_names for lot in (1, 2)):
            for rows in shop.operations(part)[None]:
                row = rng.choice(rows)
                cell = rng.choice([member.cell for member in own if member.name == row.machine] or [None])
                work.append(Work(period, part, lot, None, row.operation, row.machine, cell=cell, quantity=lot))
    training = [Training(shop.period_names[0], row.worker, rng.choice(INSIDE)) for row in shop.workers]
    return Plan(cells=tuple(cells), work=tuple(work), training=tuple(training))
