"""The queues of a sketch for the lead time, as tables. Every station of a machine has that machine's mix of jobs."""

from typing import Any

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import Delays
from vcms_plugins.models.shop.search.bookkeeping.queueing import mean_wait
from vcms_plugins.models.shop.search.sketching.sketch import Routes
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

_POINTS_TO_FULL_LOAD = 100
_POINTS = 200
_ABSENCE_MARKUP = 2.0
"""Work in a cell without a unit costs this many times what its hours would add to the queue of a single unit."""
_LEAST_ABSENCE_LOAD = 0.6
"""That unit is as busy as its machine, and at least this busy."""
_NO_HOURS = 1e-30


class Queues:
    """These are the queues of the machines that are in cells."""

    def __init__(
        self, delays: Delays, routes: Routes, options: Flags, pieces: Floats, machines: Ints, units: Ints
    ) -> None:
        """`options` marks those of the problem that the routes have, and `pieces` is what comes to each of them."""
        route_of = np.repeat(np.arange(len(routes.first_step) - 1), np.diff(routes.first_option[routes.first_step]))
        jobs = pieces * delays.jobs_a_piece[route_of]

        def total(a_job: Floats | float) -> Any:
            return np.bincount(routes.machine, jobs * a_job, len(machines))

        hours = total(delays.job_hours[options]) + _NO_HOURS
        self._jobs_an_hour = np.where(hours > _NO_HOURS, total(1.0) / hours, 0.0)
        self._rest = delays.variability * total(delays.job_square[options]) / (2 * hours)
        self._open_hours, self._stretch = delays.open_hours[machines], delays.stretch[machines]
        self._units, self._load = units, hours / (units * self._open_hours)
        self.stake = float(self._queueing(np.arange(len(units)), units, self._load).sum())
        """The hours that all jobs would queue if every work centre were whole."""

    def _queueing(self, machine: Any, units: Any, load: Any) -> Any:
        open_hours = self._open_hours[machine]
        jobs = load * units * open_hours * self._jobs_an_hour[machine]
        return jobs * mean_wait(load, self._rest[machine], units, open_hours) * self._stretch[machine]

    def tables(self) -> dict[str, Any]:
        """Gives the fields of the sketch's seats that describe the queues."""
        every = np.arange(len(self._units))
        machine = every.repeat(self._units)
        units = np.concatenate([np.arange(1, count + 1) for count in self._units])
        step, load = 1 / _POINTS_TO_FULL_LOAD, np.maximum(self._load, _LEAST_ABSENCE_LOAD)
        rise = self._queueing(every, 1, load + step) - self._queueing(every, 1, load)
        table = self._queueing(machine[:, None], units[:, None], step * np.arange(_POINTS))
        return {
            "has_queues": True,
            "queueing": table.astype(np.float32).ravel(),
            "points": _POINTS,
            "points_a_load": _POINTS_TO_FULL_LOAD / self._open_hours,
            "absence_price": _ABSENCE_MARKUP * rise / (step * self._open_hours),
        }


def no_queues() -> dict[str, Any]:
    """Gives those fields for a sketch of the cost."""
    by_machine = dict.fromkeys(("points_a_load", "absence_price"), np.zeros(0))
    return {"has_queues": False, "queueing": np.zeros(0, dtype=np.float32), "points": 0, **by_machine}
