"""A shop as the `grouping` model reads it: a matrix of machines and parts."""

from collections.abc import Callable
from itertools import count, islice

from vcms_api import Member, Plan, Problem, Score, Shop, listing, natural_key

MOST_ROWS = 2_000_000
"""The formulation may have so many rows. Building more takes minutes and gigabytes."""
_MOST_PRICED = 62
"""The exact method can keep so many machines, or parts if those are fewer, as the bits of one number."""


def _has_alternatives(shop: Shop, part: str) -> bool:
    routes = shop.operations(part)
    return len(routes) > 1 or any(len({row.machine for row in rows}) > 1 for steps in routes.values() for rows in steps)


class GroupingProblem(Problem):
    """This is a shop with the columns and the defaults of `grouping`."""

    def __init__(self, shop: Shop, scorer: Callable[["GroupingProblem", Plan], Score]) -> None:
        self._scorer = scorer
        self.period, self.machines = shop.period_names[0], shop.machine_names
        self.parts = tuple(
            sorted({*shop.part_names, *(row.part for row in shop.parts)}, key=lambda part: (natural_key(part), part))
        )
        self.visits = frozenset((row.machine, row.part) for row in shop.routings)
        self.cells: int | None = shop.setting("cells")
        self.most_cells = min(len(self.machines), len(self.parts))
        self.rows = 3 * self.most_cells * (self.most_cells - 1) // 2 * max(len(self.machines), len(self.parts))
        self.provable = self.most_cells <= _MOST_PRICED
        self.settings = {"model": "grouping"} | ({"cells": self.cells} if self.cells else {})
        self.assumed = [] if self.cells else ["The number of cells is free."]
        choices = (part for part in shop.part_names if _has_alternatives(shop, part))
        names = listing(choices)
        if names:
            self.warnings = [f"The grouping model knows no alternatives, so these visit all listed machines: {names}."]

    def score(self, plan: Plan) -> Score:
        """Judges a plan with the model's scorer."""
        return self._scorer(self, plan)

    @property
    def members(self) -> list[tuple[str, str]]:
        """The members are the kind and name of each machine, and then of each part."""
        return [*(("machine", name) for name in self.machines), *(("part", name) for name in self.parts)]

    @property
    def conflict(self) -> str:
        """These words name the limits that conflict if there are too many cells."""
        return f"cells {self.cells}, each with one of the {len(self.machines)} machines and {len(self.parts)} parts"

    def to_plan(self, labels: list[int]) -> Plan:
        """Builds the plan from a label for each member. Cells are numbered by their first machine."""
        names = dict(zip(dict.fromkeys(labels), map(str, count(1)), strict=False))
        labelled = zip(labels, self.members, strict=True)
        return Plan(tuple(Member(self.period, names[label], kind, name) for label, (kind, name) in labelled))

    def labels_of(self, plan: Plan) -> list[int]:
        """Gives a label for each member from a plan.

        A member that the plan leaves out, or puts into one cell too many, gets the first label.
        """
        cell_of = {(row.kind, row.name): row.cell for row in plan.cells if row.count and row.kind != "worker"}
        cells = islice(dict.fromkeys(cell_of.values()), self.cells or self.most_cells)
        labels: dict[str | None, int] = {cell: label for label, cell in enumerate(cells)}
        return [labels.get(cell_of.get(member), 0) for member in self.members]
