"""The model's data, and its scorer."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from vcms_api import Member, Plan, Problem, Score, Shop, Violation


class Crossings(Problem):
    def __init__(self, shop: Shop) -> None:
        self.period, self.machines = shop.period_names[0], shop.machine_names
        self.cells = [str(number + 1) for number in range(shop.setting("cells") or 2)]
        self.size = shop.setting("max_cell_size") or math.ceil(len(self.machines) / len(self.cells))
        self.settings = {"cells": len(self.cells), "max_cell_size": self.size}
        self.flows: Counter[tuple[str, str]] = Counter()
        """Pieces from one machine to the next, on each part's first route. Without demand, a part counts once."""
        for part in shop.part_names:
            pieces = sum(row.quantity for row in shop.demand if row.part == part) if shop.demand else 1
            steps = next(iter(shop.operations(part).values()))
            for a, b in pairwise(alternatives[0].machine for alternatives in steps):
                self.flows[a, b] += pieces

    def to_plan(self, cells: Iterable[str]) -> Plan:
        pairs = zip(cells, self.machines, strict=True)
        return Plan(cells=[Member(self.period, cell, "machine", machine) for cell, machine in pairs])

    def score(self, plan: Plan) -> Score:
        rows = [row for row in plan.cells if row.kind == "machine" and row.cell in self.cells]
        seats, sizes = Counter(row.name for row in rows), Counter(row.cell for row in rows)
        broken = [Violation("one cell", f'"{m}" is in {seats[m]} cells.') for m in self.machines if seats[m] != 1]
        broken += [Violation("size", f'Cell "{c}" holds {n} machines.') for c, n in sizes.items() if n > self.size]
        cell = {row.name: row.cell for row in rows}
        crossings = sum(pieces for (a, b), pieces in self.flows.items() if cell.get(a) != cell.get(b))
        return Score({"crossings": crossings}, violations=tuple(broken))
