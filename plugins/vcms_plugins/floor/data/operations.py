"""Turns the rows of a route into the operations of a job."""

from collections.abc import Collection
from typing import Any

from vcms_api import InputError, Shop, listing
from vcms_plugins.floor.data.records import Operation, Option
from vcms_plugins.floor.scrap import pieces_per_good_piece


class Routings:
    """A shop's routes on the machines that have units. Each is read once."""

    def __init__(self, shop: Shop, machines: Collection[str]) -> None:
        self._shop = shop
        self._machines = machines
        self._for_a_piece: dict[tuple[str, str | None], list[Operation]] = {}

    def operations(self, part: str, route: str | None, quantity: float, steps: int = 0) -> tuple[Operation, ...]:
        """Gives the operations that yield so many good pieces: all of the route's, or its last `steps`."""
        chosen = self._route(part, route)[-steps:]
        for position, operation in enumerate(chosen, -len(chosen)):
            if not operation.options:
                machines = listing([row.machine for row in self._shop.operations(part)[route][position]])
                raise InputError(
                    f'Operation {operation.name} of "{part}" needs {machines}, which has no unit that is ever open. '
                    "Give it a count and hours in machines."
                )
        return tuple(Operation(step.name, step.pieces * quantity, step.options) for step in chosen)

    def first_route(self, part: str) -> str | None:
        """Names the part's first route for which there are machines, or else its first."""
        routes = list(self._shop.operations(part))
        return next((route for route in routes if all(step.options for step in self._route(part, route))), routes[0])

    def _route(self, part: str, route: str | None) -> list[Operation]:
        if (part, route) not in self._for_a_piece:
            steps = self._shop.operations(part)[route]
            self._for_a_piece[part, route] = [
                Operation(rows[0].operation, pieces, self._options(rows))
                for rows, pieces in zip(steps, pieces_per_good_piece(steps), strict=True)
            ]
        return self._for_a_piece[part, route]

    def _options(self, rows: tuple[Any, ...]) -> tuple[Option, ...]:
        """Of rows that differ only in their worker, the slowest counts."""
        options: dict[str, Option] = {}
        for row in (row for row in rows if row.machine in self._machines):
            efficiency = self._shop.machine(row.machine).efficiency or 1.0
            time = (row.time or 0.0) / efficiency
            labour_time = time if row.labour_time is None else row.labour_time / efficiency
            family = row.family or (row.part, rows[0].operation)
            option = Option(row.machine, (row.setup or 0.0) / efficiency, time, labour_time, row.wait or 0.0, family)
            options[row.machine] = max(options.get(row.machine, option), option, key=lambda own: own.time)
        return tuple(options.values())
