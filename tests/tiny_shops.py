"""For each model, tiny random shops and a list of all their plans, valid or not, for brute force over the scorer.

The lists know nothing of the formulations. Where a number has no limit, they go beyond any that could be of use.
"""

import math
import random
from itertools import combinations_with_replacement, islice, product

import vcms_api
from vcms_api import Labour, Member, Plan, Shop, Supply, Training, Work

PARTS, MACHINES, WORKERS, PLACES = ("P", "Q"), ("A", "B"), ("V", "W"), ("L1", "L2", "L3")


def first(dice, names):
    return names[: dice.randint(1, len(names))]


def some(dice, names):
    return dice.sample(names, dice.randint(1, len(names)))


def figures(dice, key, names, **choices):
    return [{key: name, **{column: dice.choice(own) for column, own in choices.items()}} for name in names]


def demand(dice, routings, *quantities, periods=2, **more):
    parts, periods = sorted({row["part"] for row in routings}), range(1, dice.randint(1, periods) + 1)
    return [row | {"period": t} for t in periods for row in figures(dice, "part", parts, quantity=quantities, **more)]


def used(routings, column):
    return sorted({row[column] for row in routings})


def staffed_routings(dice):
    machines, workers = first(dice, MACHINES), first(dice, WORKERS)
    return [
        {"part": part, "operation": step, "machine": machine, "worker": worker, "time": dice.choice((0, 1, 1.5, 2))}
        for part in first(dice, PARTS)
        for step, machine in enumerate(some(dice, machines))
        for worker in some(dice, workers)
    ]


def open_routings(dice, routes=(None,), **more):
    return [
        {"part": part, "route": route, "operation": step, **row}
        for part in first(dice, PARTS)
        for route in first(dice, routes)
        for step in range(dice.randint(1, 2))
        for row in figures(dice, "machine", some(dice, MACHINES)[: dice.randint(1, 2)], time=(0.5, 1, 2), **more)
    ]


def cells_of(shop):
    return [str(n + 1) for n in range(shop.setting("cells"))]


def wanted(shop, period, part):
    return sum(row.quantity for row in shop.demand if (row.period, row.part) == (period, part))


def joined(*options):
    """Each option is a list of alternatives, and each alternative a list of rows."""
    return ([row for rows in choice for row in rows] for choice in product(*options))


def as_plan(rows):
    return Plan(*(tuple(row for row in rows if type(row) is kind) for kind in (Member, Work, Supply, Labour, Training)))


def spreads(shop, period, kind, name, totals):
    """All ways to put so many units into the cells."""
    choices = (combinations_with_replacement(cells_of(shop), total) for total in totals)
    return [[Member(period, cell, kind, name) for cell in cells] for own in choices for cells in own]


def paths(shop, part):
    """Each is a routing row for each operation of a route."""
    return [path for operations in shop.operations(part).values() for path in product(*operations)]


def tasks(shop, part):
    return next(iter(shop.operations(part).values()))


def work(period, row, quantity, lot=1, **where):
    return Work(period, row.part, lot, row.route, row.operation, row.machine, quantity=quantity, **where)


def cubic_shop(dice):
    routings = staffed_routings(dice)
    return Shop(
        settings={"model": "cubic", "cells": dice.randint(1, 2), "locations": dice.randint(1, 3)},
        routings=routings,
        demand=demand(dice, routings, 0, 2, 3),
        machines=figures(
            dice, "machine", used(routings, "machine"), hours=(5, 7, None), hourly_cost=(0, 2), purchase_cost=(3, 11)
        ),
        workers=figures(dice, "worker", used(routings, "worker"), count=(1, 2), hours=(4, 9, None), salary=(0, 5, 7)),
    )


def cubic_plans(shop):
    def period(t, standing):
        machines = [[[Member(t, c, "machine", m, 1, place)] for c in cells_of(shop)] for place, m in standing]
        parts = [spreads(shop, t, "part", part, [1]) for part in shop.part_names]
        heads = [spreads(shop, t, "worker", w, range(shop.worker(w).count + 1)) for w in shop.worker_names]
        for seats in joined(*machines, *parts):
            home = {row.name: row.cell for row in seats if row.kind == "part"}
            jobs = [
                [
                    [work(t, row, wanted(shop, t, part), location=unit.location, worker=row.worker, cell=unit.cell)]
                    for row in rows
                    for unit in seats
                    if (unit.name, unit.cell) == (row.machine, home[part])
                ]
                for part in shop.part_names
                for rows in tasks(shop, part)
            ]
            yield from joined([seats], *heads, *jobs)

    for number in range(shop.setting("locations") + 1):
        for machines in combinations_with_replacement(shop.machine_names, number):
            yield from joined(*(period(t, list(zip(PLACES, machines, strict=False))) for t in shop.period_names))


def routes_shop(dice):
    routings = open_routings(dice, ("a", "b"))
    routes = sorted({(row["part"], row["route"]) for row in routings})
    return Shop(
        settings={"model": "routes", "cells": dice.randint(1, 2), "min_cell_size": dice.choice((0, 1, 1))},
        routings=routings,
        routes=[{"part": part, "route": route, "setup_cost": dice.randint(0, 9)} for part, route in routes],
        demand=demand(dice, routings, 0, 2, 3, 4, periods=1),
        parts=figures(dice, "part", used(routings, "part"), travel_cost=(0, 0.5, 1)),
        machines=figures(
            dice, "machine", used(routings, "machine"), hours=(4, 6, None), hourly_cost=(0, 1, 2), overhead=(0, 3, 8)
        ),
        locations=figures(dice, "location", PLACES[: dice.choice((1, 2, 3, 3))], x=range(6), y=range(3)),
    )


def routes_plans(shop):
    choices = [(m, cell) for m in shop.machine_names for cell in cells_of(shop)]
    places = ([[], *([Member("1", c, "machine", m, 1, row.location)] for m, c in choices)] for row in shop.locations)
    for units in joined(*places):

        def lots(part, units=units):
            for path in paths(shop, part):
                yield from joined(*(
                    [[work("1", row, wanted(shop, "1", part), location=u.location, cell=u.cell)]
                     for u in units if u.name == row.machine]
                    for row in path
                ))  # fmt: skip

        yield from joined([units], *map(lots, shop.part_names))


def reliability_shop(dice):
    routings = open_routings(dice, labour_time=(0, 0.5, 1))
    rows = demand(dice, routings, 0, 2, 3, due=(None, 1, 4))
    machines = figures(
        dice, "machine", used(routings, "machine"), count=(0, 1, 2), hours=(5, 9, 20), hourly_cost=(0, 1),
        overhead=(0, 2), purchase_cost=(9, 14), resale_value=(0, 6), relocation_cost=(0, 4), mtbf=(None, 8), mttr=(2,),
        breakdown_cost=(4,),
    )  # fmt: skip
    return Shop(
        settings={"model": "reliability", "cells": dice.randint(1, 2), "max_cell_size": dice.randint(1, 2)},
        periods=figures(dice, "period", used(rows, "period"), worker_move_cost=(0, 3)),
        routings=routings,
        demand=rows,
        parts=figures(
            dice, "part", used(routings, "part"), batch=(1, 2), crossing_cost=(1, 4), handling_cost=(0, 2),
            delay_cost=(0, 1),
        ),
        machines=machines,
        workers=figures(dice, "worker", ["Pool"], count=(1, 2, 3), hours=(2, 4, 8)),
    )  # fmt: skip


def reliability_plans(shop):
    def period(t):
        sizes = range(shop.setting("max_cell_size") + 1)
        fillings = [names for size in sizes for names in combinations_with_replacement(shop.machine_names, size)]
        cells = ([[Member(t, c, "machine", m) for m in names] for names in fillings] for c in cells_of(shop))
        for units in joined(*cells):
            jobs = [
                [
                    [work(t, row, wanted(shop, t, part), cell=cell)]
                    for row in rows
                    for cell in sorted({unit.cell for unit in units if unit.name == row.machine})
                ]
                for part in shop.part_names
                if wanted(shop, t, part)
                for rows in tasks(shop, part)
            ]
            yield from joined([units], spreads(shop, t, "worker", "Pool", [shop.worker("Pool").count]), *jobs)

    return joined(*map(period, shop.period_names))


def workforce_shop(dice):
    routings = staffed_routings(dice)
    limits = {"min_cell_size": dice.choice((0, 0, 1)), "max_cell_size": dice.choice((1, 2, None))}
    return Shop(
        settings={"model": "workforce", "cells": dice.randint(1, 2), "min_cell_workers": dice.choice((0, 0, 1))}
        | limits,
        routings=routings,
        demand=demand(dice, routings, 0, 1, 2),
        parts=figures(dice, "part", used(routings, "part"), stock=(0, 0, 1), crossing_cost=(0, 3), holding_cost=(1, 4)),
        machines=figures(dice, "machine", used(routings, "machine"), count=(1, 2), hours=(2, 4, None), overhead=(1, 6)),
        workers=figures(
            dice, "worker", used(routings, "worker"), count=(1, 1, 2), hours=(2, 5), salary=(0, 3), hire_cost=(0, 5),
            fire_cost=(0, 7),
        ),
    )  # fmt: skip


def supplies(shop, part, other, most_made, pieces_in=None):
    """All balanced rows of a part, with `other` as the source beside making. `pieces_in` replaces its demand."""
    pieces_in = pieces_in or {t: wanted(shop, t, part) for t in shop.period_names}

    def rest(periods, stock):
        if not periods:
            yield []
            return
        pieces = int(pieces_in[periods[0]])
        ever = int(sum(pieces_in[t] for t in periods))
        for made, more in product(range(most_made(ever) + 1), range((pieces if other == "short" else ever) + 1)):
            if (left := stock + made + more - pieces) >= 0:
                row = Supply(periods[0], part, made=made, stock=left, **{other: more})
                yield from ([row, *later] for later in rest(periods[1:], left))

    return rest(shop.period_names, shop.part(part).stock or 0)


def workforce_plans(shop):
    def making(part):
        for rows in supplies(shop, part, "short", lambda ever: ever):
            jobs = (
                [[work(own.period, row, own.made, worker=row.worker, cell=c)] for row in task for c in cells_of(shop)]
                for own in rows
                if own.made
                for task in tasks(shop, part)
            )
            yield from joined([rows], *jobs)

    seats = (
        spreads(shop, t, kind, name, range(getattr(shop, kind)(name).count + 1))
        for t in shop.period_names
        for kind, names in (("machine", shop.machine_names), ("worker", shop.worker_names))
        for name in names
    )
    return joined(*seats, *map(making, shop.part_names))


def production_shop(dice):
    routings = open_routings(dice)
    machines, workers = used(routings, "machine"), first(dice, WORKERS)
    shares = {"cell_balance": dice.choice((0, 0.5)), "worker_balance": dice.choice((0, 0.5))}
    return Shop(
        settings={"model": "production", "cells": dice.randint(1, 2), "max_cell_size": dice.randint(1, 2), **shares},
        routings=routings,
        demand=demand(dice, routings, 0, 1, 2),
        parts=figures(
            dice, "part", used(routings, "part"), stock=(0, 0, 1), travel_cost=(0, 1), production_cost=(0, 1),
            holding_cost=(0, 1), subcontract_cost=(4, 30),
        ),
        machines=figures(
            dice, "machine", machines, hours=(1, 1.5), hourly_cost=(0, 2), training_cost=(1, 9), x=(0, 3), y=(0,)
        ),
        workers=figures(dice, "worker", workers, hours=(1, 2, None)),
        skills=[
            row | {"worker": worker}
            for worker in workers
            for row in figures(dice, "machine", some(dice, machines), level=("skilled", "trainable"))
        ],
    )  # fmt: skip


def trainings(shop):
    pairs = (row for row in shop.skills if row.level == "trainable")
    return [[[], *([Training(t, row.worker, row.machine)] for t in shop.period_names)] for row in pairs]


def production_plans(shop):
    """Each piece is a lot of its own. A machine's hours allow three at most, and two machines six."""

    def lots(supply, cell_of):
        crews = {m: [row.worker for row in shop.skills if row.machine == m] for m in shop.machine_names}
        ways = [
            list(zip(path, workers, strict=True))
            for path in paths(shop, supply.part)
            for workers in product(*(crews[row.machine] for row in path))
        ]
        for chosen in combinations_with_replacement(ways, supply.made):
            steps = [(lot, row, worker) for lot, way in enumerate(chosen) for row, worker in way]
            if all(sum(r.time for _, r, _ in steps if r.machine == m) <= shop.machine(m).hours for m in crews):
                yield [
                    work(supply.period, r, 1, n, worker=w, cell=cell_of[supply.period, r.machine]) for n, r, w in steps
                ]

    def making(part, cell_of):
        for rows in supplies(shop, part, "bought", lambda ever: 6):
            yield from joined([rows], *(lots(row, cell_of) for row in rows))

    for seats in joined(*(spreads(shop, t, "machine", m, [1]) for t in shop.period_names for m in shop.machine_names)):
        cell_of = {(row.period, row.name): row.cell for row in seats}
        yield from joined([seats], *trainings(shop), *(making(part, cell_of) for part in shop.part_names))


def shop_shop(dice):
    """With one worker at most, so that the labour follows from the work."""
    routings = open_routings(dice, setup=(0, 1))
    machines, has_worker = used(routings, "machine"), dice.random() < 0.5
    capacity = {"hours": (3, 5, None), "overtime_hours": (0, 2), "overtime_cost": (1, 3)}
    return Shop(
        settings={"model": "shop", "cells": dice.randint(1, 2), "min_cell_size": dice.randint(0, 1)}
        | {"max_cell_size": dice.randint(1, 3), "change_cost": dice.choice((1, 5)), "loan_cost": 1},
        routings=routings,
        demand=demand(dice, routings, 0, 1, 2),
        parts=figures(
            dice, "part", used(routings, "part"), crossing_cost=(1, 4), holding_cost=(0, 1), shortage_cost=(6, 40)
        ),
        machines=figures(
            dice, "machine", machines, count=(1, 1, 2), hourly_cost=(0, 1), training_cost=(2, 9), **capacity
        ),
        workers=figures(dice, "worker", ["V"] * has_worker, **capacity),
        skills=[
            row | {"worker": "V"}
            for row in figures(dice, "machine", machines * has_worker, level=("skilled", "skilled", "trainable"))
        ],
    )  # fmt: skip


def dated_shop(dice):
    """A shop with scrap, efficiency, a calendar, a closure, a start, an order at its second step, and components."""
    tables = shop_shop(dice).to_dict()
    for row in tables["routings"]:
        row["scrap"] = dice.choice((0, 0, 0.2, 0.5))
    for row in tables["machines"]:
        row["efficiency"] = dice.choice((1, 0.5, 2))
    for row in tables["demand"]:
        row["ordered"] = 0
    parts = used(tables["routings"], "part")
    long_parts = used([row for row in tables["routings"] if row["operation"] == "1"], "part")
    tables["settings"].append({"key": "start", "value": "2027-03-01"})
    return Shop(
        **tables,
        shifts=[{"calendar": "default", "day": day, "start": "06:00", "end": "08:00"} for day in ("Mon", "Tue")],
        closures=[{"start": dice.choice(("2027-03-02", "2027-03-09 07:00"))}],
        orders=[
            {"order": "7", "part": part, "quantity": dice.randint(1, 2), "operation": 1} for part in long_parts[:1]
        ],
        components=[{"part": "P", "component": "Q"}] if len(parts) > 1 and dice.random() < 0.7 else [],
    )


def ruled_shop(dice):
    """One part on tight machines, with rules for its lots. Its demand is one row a period, or single orders."""
    routings = [
        {"part": "P", "operation": step, "machine": machine, "time": 1, "setup": 0}
        for step in range(dice.randint(1, 2))
        for machine in some(dice, MACHINES)
    ]
    rule = dice.choice(({"min_lot_size": 2}, {"split_orders": "no"}, {"split_parts": "no"}))
    more = dice.choice(({}, {}, {"min_lot_size": 3}, {"split_orders": "no"}, {"split_parts": "no"}))
    rows = demand(dice, routings, 1, 2, 3, 4)
    orders = [{"order": row["period"], "part": "P", "quantity": 1, "period": row["period"]} for row in rows]
    return Shop(
        settings={"model": "shop", "cells": dice.randint(1, 2), "min_cell_size": 1, "max_cell_size": 4} | more | rule,
        periods=[{"period": row["period"]} for row in rows],
        routings=routings,
        demand=rows,
        orders=orders if dice.random() < 0.5 else [],
        parts=figures(dice, "part", ["P"], crossing_cost=(1, 4), holding_cost=(0, 1), shortage_cost=(6, 40)),
        machines=figures(dice, "machine", used(routings, "machine"), count=(1, 2), hours=(1, 2, 3), hourly_cost=(0, 1)),
    )


def started(shop, part, operation):
    """The pieces that an operation works on for one good piece."""
    later = (rows for rows in tasks(shop, part) if rows[0].operation >= operation)
    return 1 / math.prod(1 - max(row.scrap or 0 for row in rows) for rows in later)


def streams(shop):
    """The pieces by part, first step and period. An order has no due date, so it counts in the last period."""
    found = {(part, None): {t: wanted(shop, t, part) for t in shop.period_names} for part in shop.part_names}
    for order in (order for order in shop.orders if order.operation):
        last = shop.period_names[-1]
        found[order.part, None][last] -= order.quantity
        found[order.part, order.operation] = dict.fromkeys(shop.period_names, 0) | {last: order.quantity}
    for row in shop.components:
        for t, pieces in found[row.part, None].items():
            found[row.component, None][t] += math.ceil(pieces * started(shop, row.part, "0"))
    return found


def shop_plans(shop):
    """Pieces on the same path are one lot."""

    def labour(row, pieces):
        hours = row.setup + pieces * started(shop, row.part, row.operation) * row.time
        return hours / (shop.machine(row.machine).efficiency or 1)

    def lots(supply, seats):
        t, own = supply.period, [row for row in seats if row.period == supply.period]
        ways = [
            tuple(zip(path, cells, strict=True))
            for path in dict.fromkeys(whole[int(supply.operation or 0) :] for whole in paths(shop, supply.part))
            for cells in product(*(sorted({u.cell for u in own if u.name == row.machine}) for row in path))
        ]
        for chosen in combinations_with_replacement(ways, supply.made):
            steps = [(n, *step, chosen.count(way)) for n, way in enumerate(dict.fromkeys(chosen)) for step in way]
            yield [work(t, row, pieces, f"{supply.operation}-{n}", cell=cell) for n, row, cell, pieces in steps] + [
                Labour(t, "V", head.cell, row.machine, cell, labour(row, pieces))
                for _, row, cell, pieces in steps
                for head in own
                if head.kind == "worker"
            ]

    def making(part, operation, seats):
        for balanced in supplies(shop, part, "short", lambda ever: ever, streams(shop)[part, operation]):
            rows = [row._replace(operation=operation) for row in balanced]
            yield from joined([rows], *(lots(row, seats) for row in rows))

    names = [
        *(("machine", m, shop.machine(m).count) for m in shop.machine_names),
        *(("worker", "V", 1),) * len(shop.workers),
    ]
    for seats in joined(*(spreads(shop, t, kind, name, [n]) for t in shop.period_names for kind, name, n in names)):
        yield from joined([seats], *trainings(shop), *(making(*stream, seats) for stream in streams(shop)))


TINY = {
    "cubic": (cubic_shop, cubic_plans),
    "routes": (routes_shop, routes_plans),
    "reliability": (reliability_shop, reliability_plans),
    "workforce": (workforce_shop, workforce_plans),
    "production": (production_shop, production_plans),
    "shop": (shop_shop, shop_plans),
}


def valid_plans(model, seed, most, draw=None):
    """A shop with fewer than `most` plans, and the objectives of each that is valid. `draw` makes other shops."""
    dice, (usual_draw, enumerate_plans) = random.Random(seed), TINY[model]
    while True:
        shop = (draw or usual_draw)(dice)
        if len(plans := list(islice(enumerate_plans(shop), most))) < most:
            problem = vcms_api.plugins().models[model].build(shop, vcms_api.Options())
            return shop, [score.objectives for rows in plans if (score := problem.score(as_plan(rows))).feasible]
