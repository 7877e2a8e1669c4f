"""The whole story of a calibration."""

from collections.abc import Sequence

from vcms_api import AnalysisJob, Section
from vcms_plugins.analyses.calibration.fitting import compare, fit_handover, half_of
from vcms_plugins.analyses.calibration.history import (
    LoggedOrder,
    logged_orders,
    spread_of_times,
    with_time_to_finish,
)
from vcms_plugins.analyses.calibration.replay import Replay
from vcms_plugins.analyses.calibration.title import TITLE
from vcms_plugins.analyses.calibration.units import needed_units, with_units
from vcms_plugins.analyses.calibration.wording import Calibration, section
from vcms_plugins.analyses.simulation.running import StoppedError
from vcms_plugins.floor.data import read_floor
from vcms_plugins.floor.dispatching import compile_simulator

_FEWEST_ORDERS = 16
"""A quarter of them at least had time to finish, and each half of those needs two."""


def calibrate(job: AnalysisJob) -> Section:
    """Gives the settings that the log suggests, or one sentence on why it suggests none."""
    orders = logged_orders(job.shop)
    if not orders:
        return _refusal(
            "This shop was not imported from a log of bookings, so it has no real lead times to compare with. "
            "Import a log that says when each order was worked on, and calibrate that shop."
        )
    if len(orders) < _FEWEST_ORDERS:
        return _refusal(
            f"A calibration needs {_FEWEST_ORDERS} orders, and the log has {len(orders)}. Import a longer one."
        )
    return _calibrated(job, orders)


def _calibrated(job: AnalysisJob, orders: Sequence[LoggedOrder]) -> Section:
    compile_simulator(job)
    finished, half = with_time_to_finish(orders), half_of(orders, job.seed)
    floor = read_floor(job.shop)
    counts = needed_units(floor, job.shop.timeline)
    replay = Replay(job, with_units(floor, counts), orders, finished)
    known = [order for order in finished if order in half]
    try:
        job.progress("Fitting the wait to the log", 0.0)
        handover_hours = fit_handover(finished, replay.days)
        job.progress("Fitting the wait to half of the orders", 0.5)
        trial_hours = fit_handover(known, replay.days)
        if handover_hours is None or trial_hours is None:
            return _refusal("Too few of the log's orders go from one machine to another to show a wait between them.")
        simulated, predicted, without_wait = map(replay.days, (handover_hours, trial_hours, 0.0))
    except StoppedError:
        return _refusal("The calibration was stopped before it had found the wait.")
    trial = {
        name: compare([order for order in own if order not in half], predicted, [o for o in own if o in half])
        for name, own in (("finished", finished), ("all", orders))
    }
    found = Calibration(
        orders=orders,
        finished=finished,
        handover_hours=handover_hours,
        time_cv=spread_of_times(job.shop, finished),
        simulated=simulated,
        without_wait=without_wait,
        trial=trial,
        counts=counts,
    )
    return section(found)


def _refusal(sentence: str) -> Section:
    return Section(TITLE, sentences=(sentence,))
