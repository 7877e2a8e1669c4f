"""Turns the flags of `vcms what-if` that take dates into closures and orders."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from vcms_api.data.errors import InputError
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units


class DatedFlags(NamedTuple):
    """The flags as they were given."""

    start: str | None
    end: str | None
    unit: str | None
    is_closed: bool
    rush: str | None
    quantity: float | None
    due: str | None

    def added_to(self, changes: Mapping[str, Any], shop: Shop) -> dict[str, Any]:
        """Gives the arguments for `what_if`. With a start, whoever is down or away is so only on those days."""
        self._check(bool(changes["down"] or changes["away"]))
        arguments = dict(changes)
        if self.rush:
            arguments["orders"] = [{"part": self.rush, "quantity": self.quantity, "due": self.due}]
        if self.start:
            closed: list[dict[str, Any]] = [{}] if self.is_closed else []
            for kind, flag in (("machine", "down"), ("worker", "away")):
                for name in arguments.pop(flag):
                    closed.append({"kind": kind, "name": name, "unit": self._unit(units(getattr(shop, kind)(name)))})
            arguments["closures"] = [who | {"start": self.start, "end": self.end} for who in closed]
        return arguments

    def _unit(self, count: int) -> str | None:
        if self.unit is None:
            return "1" if count > 1 else None
        return None if self.unit.lower() == "all" else self.unit

    def _check(self, is_someone_named: bool) -> None:
        if not self.start and (self.end or self.unit or self.is_closed):
            raise InputError("--to, --unit and --closed need the first day. Give it as --from 2027-02-08.")
        if self.start and not (is_someone_named or self.is_closed):
            raise InputError("Say what --from is for: --down MACHINE, --away WORKER or --closed.")
        if bool(self.rush) != (self.quantity is not None) or (self.due and not self.rush):
            raise InputError("Give a rush order as --rush PART --quantity 50 --due 2027-02-12.")
