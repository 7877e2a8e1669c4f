"""The events that are to come. None is ever withdrawn, since a stint is cut to end before whatever would break it."""

from vcms_plugins.floor.dispatching.kernels.heaps import push
from vcms_plugins.floor.dispatching.kernels.state import Run
from vcms_plugins.numerics.kernels.compiling import kernel

AGENDA, BACKLOG, FIRST_QUEUE = range(3)
"""These are the heaps: the events, the jobs that the load limit holds back, and then the queues."""
HORIZON, CALENDAR_EDGE, NEW_PERIOD, UNIT_DUE, BACK_FROM_OUTSIDE, JOB_DONE, RELEASE, ARRIVAL, OVERFLOW = range(9)
"""These are the kinds of event. Those of one moment happen in this order, and then in that of their subjects."""
SUBJECT_BITS = 40
"""An event's tie holds its subject in so many bits, and its kind above them."""


@kernel
def expect(run: Run, time: float, event: int, subject: int) -> None:
    """Puts an event on the agenda."""
    push(run.heaps, AGENDA, time, (event << SUBJECT_BITS) + subject, subject)


@kernel
def stir(run: Run, kind: int) -> None:
    """Has the idle units of a kind look for work, once all events of this moment have happened."""
    if not run.is_stirred[kind]:
        run.is_stirred[kind] = True
        run.stirred[run.stirred_count] = kind
        run.stirred_count += 1
