"""How busy each machine and worker is, and which of them hold up the shop."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from vcms_api.data.plan import Load, Plan
from vcms_api.data.shop import Shop
from vcms_api.reporting.summary.cells import utilisation

BOTTLENECK = 0.95
"""From this utilisation on, a machine or a crew counts as full: whole lots seldom fit into the last few hours."""


@dataclass(frozen=True)
class Usage:
    """One machine or worker, over all periods."""

    kind: str
    name: str
    hours: float
    overtime: float
    utilisation: float | None
    peak: float | None
    """The highest utilisation in any one period, of all its units or heads together."""
    peak_period: str | None
    bottleneck: bool
    """A machine whose peak is 95% or more. A worker on a machine whose whole crew is that busy: one who is
    full while a colleague could step in holds up nothing."""


class Loads:
    """A plan's loads by name, and the crew of each machine."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._loads: dict[tuple[str, str, str], list[Load]] = defaultdict(list)
        for load in plan.loads:
            self._loads[load.period, load.kind, load.name].append(load)
        self._able_from: dict[str, dict[str, int]] = defaultdict(dict)
        for skill in shop.skills:
            if skill.level != "trainable":
                self._able_from[skill.machine][skill.worker] = 0
        for row in plan.training:
            self._able_from[row.machine][row.worker] = shop.period_names.index(row.period)

    def of(self, period: str, kind: str, names: Sequence[str]) -> list[Load]:
        """Gives the loads of these machines or workers in one period."""
        return [load for name in names for load in self._loads[period, kind, name]]

    def crew(self, period: str, machine: str) -> Sequence[str]:
        """Gives those who can run the machine in that period, by skill or by the plan's training."""
        if not self._shop.skills:
            return self._shop.worker_names
        now = self._shop.period_names.index(period)
        return [worker for worker, first in self._able_from[machine].items() if first <= now]


def overtime(loads: Sequence[Load]) -> float:
    """Gives the hours that these loads have beyond their regular ones."""
    return round(sum(max(0.0, load.hours - load.regular) for load in loads), 4)


def list_usage(shop: Shop, plan: Plan) -> Iterator[Usage]:
    """Gives the usage of each machine and worker that the plan has a load for."""
    index, by_name = Loads(shop, plan), defaultdict(list)
    for load in plan.loads:
        by_name[load.kind, load.name].append(load)
    short_handed = {
        (period, machine)
        for period, machine in {(row.period, row.machine) for row in plan.labour}
        if (utilisation(index.of(period, "worker", index.crew(period, machine))) or 0) >= BOTTLENECK
    }
    needed = {row.worker for row in plan.labour if (row.period, row.machine) in short_handed}
    for (kind, name), own in by_name.items():
        periods = dict.fromkeys(load.period for load in own)
        by_period = {period: utilisation(index.of(period, kind, [name])) for period in periods}
        busiest = max(by_period, key=lambda period: by_period[period] or 0)
        peak, hours = by_period[busiest], sum(load.hours for load in own)
        bottleneck = (peak or 0) >= BOTTLENECK and (kind == "machine" or name in needed or not plan.labour)
        yield Usage(kind, name, hours, overtime(own), utilisation(own), peak, busiest if peak else None, bottleneck)
