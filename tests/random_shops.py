"""Small random shops that use every column which the `shop` model reads."""

from itertools import combinations

from vcms_api import Shop


def random_shop(dice, *, most_parts=4, most_machines=5, most_periods=3, rules=True, dated=True):
    """Unless it is `dated`, the shop has no scrap, efficiency, calendars, orders, components or rules for lots."""

    def maybe(chance, *choices):
        return dice.choice(choices) if dice.random() < chance else None

    def some(items, chance):
        return [item for item in items if dice.random() < chance]

    periods = [f"W{n}" for n in range(9, 9 + dice.randint(1, most_periods))]
    inside = [f"M{n}" for n in range(dice.randint(2, most_machines))]
    kinds = dict.fromkeys(inside, "cell") | dict(some([("Oven", "shared"), ("Plater", "outside")], 0.5))
    parts = [f"P{n}" for n in range(dice.randint(1, most_parts))]
    routes = {part: [None] if dice.random() < 0.5 else ["a", "b"] for part in parts}
    workers = [f"E{n}" for n in range(dice.randint(0, 4))]
    number = dice.randint(1, 3)

    def capacity(*hours):
        return {
            "hours": maybe(0.85, *hours),
            "overtime_hours": maybe(0.6, 0, 4, 10),
            "overtime_cost": maybe(0.8, 0, 5, 30),
        }

    def part_costs():
        return {
            "batch": maybe(0.7, 1, 4, 10),
            "crossing_cost": maybe(0.8, 0, 3, 12),
            "travel_cost": maybe(0.4, 0.01, 0.1),
            "production_cost": maybe(0.4, 1, 4),
            "holding_cost": maybe(0.7, 0, 0.3, 2),
            "subcontract_cost": maybe(0.25, 8, 40),
            "shortage_cost": maybe(0.7, 0, 15, 60, 200),
            "delay_cost": maybe(0.3, 0, 1, 6),
        }

    def machine_figures():
        return capacity(0, 15, 25, 40, 40) | {
            "hourly_cost": maybe(0.5, 2, 10),
            "training_cost": maybe(0.7, 0, 30, 150),
            "mtbf": maybe(0.3, 100, 400),
            "mttr": maybe(0.5, 5, 20),
        }

    tables = {
        "periods": [{"period": period} for period in periods],
        "routings": [
            {
                "part": part,
                "route": route,
                "operation": operation,
                "machine": machine,
                "time": maybe(0.95, 0.05, 0.1, 0.25, 0.4),
                "setup": maybe(0.6, 0.5, 2),
                "labour_time": maybe(0.6, 0, 0.04, 0.2),
            }
            for part in parts
            for route in routes[part]
            for operation in ("0010", "20", "100")[: dice.randint(1, 3)]
            for machine in dice.sample(list(kinds), 1 + (dice.random() < 0.3))
        ],
        "routes": [
            {"part": part, "route": route, "setup_cost": maybe(0.7, 5, 40), "batch": maybe(0.3, 2, 20)}
            for part in parts
            for route in some(routes[part], 0.5)
        ],
        "demand": [
            {"part": part, "period": period, "route": route, "quantity": dice.randint(0, 90) * scale}
            for part in parts
            for scale in [dice.choice((1, 1, 1, 0.75))]
            for route in (*some([None], 0.9), *some(filter(None, routes[part]), 0.3))
            for period in some(periods, 0.85)
        ],
        "parts": [{"part": part, "stock": maybe(0.3, 5, 70), **part_costs()} for part in parts]
        + [{"part": part, "period": t, **part_costs()} for part in parts for t in some(periods, 0.15)],
        "machines": [
            {"machine": name, "kind": kind, "count": maybe(0.6, 1, 2, 2, 3), **machine_figures()}
            | {"x": maybe(0.8, 0, 7, -20), "y": maybe(0.9, 0, 12)}
            for name, kind in kinds.items()
        ]
        + [
            {"machine": name, "period": period, "count": maybe(0.6, 0, 1, 3), **machine_figures()}
            for name in kinds
            for period in some(periods, 0.12)
        ],
        "workers": [{"worker": name, "count": maybe(0.4, 1, 2, 3), **capacity(20, 40)} for name in workers]
        + [
            {"worker": name, "period": period, "count": maybe(0.5, 0, 2), **capacity(0, 10)}
            for name in workers
            for period in some(periods, 0.15)
        ],
        "skills": [
            {"worker": worker, "machine": machine, "level": dice.choice((None, "skilled", "trainable"))}
            for worker in (workers if dice.random() < 0.85 else ())
            for machine in some(kinds, 0.65)
        ],
        "distances": [{"from": a, "to": b, "distance": dice.randint(0, 30)} for a in kinds for b in some(kinds, 0.05)],
        "settings": {
            "cells": number,
            "min_cell_size": maybe(0.3, 0, 1),
            "max_cell_size": maybe(0.2, 3, 6),
            "min_cell_workers": maybe(0.15, 1),
            "loan_cost": maybe(0.8, 0, 2, 8),
            "change_cost": maybe(0.8, 0, 10, 60),
        },
    }
    cells = [str(n + 1) for n in range(number)]
    names = {"machine": inside, "worker": workers, "part": parts}
    if dice.random() < 0.5:
        tables["cells"] = [
            {"cell": cell, "kind": kind, "name": name, "count": maybe(0.3, 1, 2)}
            for kind in ("machine", "worker")
            for name in some(names[kind], 0.8)
            for cell in dice.sample(cells, min(number, 1 + (dice.random() < 0.2)))
        ]
    found = set()
    for kind in some(["machine", "machine", "worker", "part", "part"], 0.25 * rules):
        rule = dice.choice(("pin", "forbid", "together", "apart")[: 2 if kind == "part" else 4])
        if len(names[kind]) > 1:
            name, other = dice.sample(names[kind], 2)
            other = dice.choice(cells) if rule in ("pin", "forbid") else other
            found.add((rule, kind, name, other, maybe(0.3, *periods) or ""))
    columns = ("rule", "kind", "name", "other", "period")
    tables["rules"] = [dict(zip(columns, rule, strict=True)) for rule in sorted(found)]
    for row in tables["rules"]:
        if row["rule"] == "pin" and row["kind"] != "part":
            row["count"] = maybe(0.5, 2, 3)
    for add in (_add_losses, _add_calendars, _add_orders, _add_components):
        if dated and dice.random() < 0.4:
            add(dice, tables)
    if dated and dice.random() < 0.6:
        tables["settings"] |= {
            "min_lot_size": maybe(0.5, 3, 12.5, 40),
            "min_lot_share": maybe(0.3, 0, 0.5, 1),
            "split_orders": maybe(0.5, "yes", "no", "no"),
            "split_parts": maybe(0.6, "yes", "no", "no"),
            "trip": maybe(0.4, "piece", "order"),
        }
    if rules:
        tables["settings"] |= {
            "same_cells": maybe(0.3, "yes"),
            "max_load": maybe(0.2, 0.6, 1, 1.1),
            "max_cell_hours": maybe(0.2, 12, 30),
        }
    if rules and dice.random() < 0.3:
        leasts = {"min_cell_hours": maybe(0.8, 2, 10), "min_head_hours": maybe(0.5, 1, 8)}
        tables["settings"] |= leasts | {"underload_cost": maybe(0.6, 0, 3, 50)}
    if dated:
        _add_delays(dice, tables)
    return Shop(**tables)


def _add_delays(dice, tables):
    tables["settings"] |= {"move_hours": dice.choice((None, 1)), "handover_hours": dice.choice((None, 0.5, 8))}
    for row in tables["routings"]:
        row["wait"] = dice.choice((None, None, None, 12))


def _add_losses(dice, tables):
    for row in tables["routings"]:
        row["scrap"] = dice.choice((None, 0, 0.03, 0.2, 0.5))
    for row in _usual_rows(tables, "machine"):
        row["efficiency"] = dice.choice((None, 0.5, 0.85, 1.25))


def _usual_rows(tables, kind):
    return [row for row in tables[f"{kind}s"] if "period" not in row]


def _add_calendars(dice, tables):
    """The periods are weeks that follow each other from the start on."""
    tables["settings"]["start"] = dice.choice(("2027-03-01", "2027-03-03 10:00"))
    weeks = {"default": ("06:00", "12:00"), "nights": ("22:00", "05:30")}
    tables["shifts"] = [
        {"calendar": calendar, "day": day, "start": start, "end": end}
        for calendar, (start, end) in weeks.items()
        for day in dice.sample(("Mon", "Tue", "Wed", "Thu", "Sun"), dice.randint(1, 5))
    ]
    tables["closures"] = [{"start": f"2027-03-{dice.randint(1, 20):02}"}]
    for kind in ("machine", "worker"):
        for row in _usual_rows(tables, kind):
            row.update(calendar=dice.choice((None, "nights")), hours=dice.choice((None, row["hours"])))
            if dice.random() < 0.3:
                span = {"start": "2027-03-01", "end": dice.choice(("2027-03-04 09:00", "2027-03-17"))}
                tables["closures"].append({"kind": kind, "name": row[kind], "unit": dice.choice((None, 1)), **span})


def _add_orders(dice, tables):
    tables["settings"].setdefault("start", "2027-03-01")
    steps = dice.choices(tables["routings"], k=dice.randint(1, 5))
    last_day = 7 * len(tables["periods"])
    tables["orders"] = [
        {
            "order": f"O{number}",
            "part": step["part"],
            "route": dice.choice((None, step["route"])),
            "quantity": dice.randint(0, 40),
            "due": dice.choice((None, "2027-02-10", f"2027-03-{dice.randint(1, last_day):02}")),
            "operation": dice.choice((None, step["operation"], step["operation"], "5")),
            "feeds": dice.choice((None, f"O{number - 1}")) if number else None,
        }
        for number, step in enumerate(steps)
    ]


def _add_components(dice, tables):
    names = [*dict.fromkeys(row["part"] for row in tables["routings"]), "Bolt"]
    names.insert(1, "Kit")
    tables["settings"]["component_orders"] = dice.choice((None, "included", "missing"))
    tables["components"] = [
        {"part": part, "component": component, "quantity": dice.choice((None, 0.5, 2))}
        for part, component in combinations(names, 2)
        if dice.random() < 0.4
    ]
