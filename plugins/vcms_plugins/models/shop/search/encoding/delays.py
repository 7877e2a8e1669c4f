"""What the lead time depends on, as arrays."""

import numpy as np

from vcms_plugins.models.shop.problem.timing import VARIABILITY
from vcms_plugins.models.shop.search.bookkeeping.data import Data, Delays
from vcms_plugins.models.shop.search.encoding.arrays import floats
from vcms_plugins.models.shop.search.encoding.index import Index


def encode_delays(index: Index, data: Data) -> Delays:
    """Gives the arrays for a search that keeps the lead time up to date."""
    timing, products = index.problem.timing, data.products
    openings = [timing.openings[machine] for machine in index.facts.kinds]
    jobs = [timing.jobs[route.course.part] for route in index.routes]
    size, variance = floats(own.size for own in jobs), floats(own.variance for own in jobs)
    options = np.diff(products.first_option[products.first_step])
    slowdown = floats(own.slowdown for own in openings)[data.members.member_of[products.slot]]
    job_hours = (products.setup + size.repeat(options) * products.time) * slowdown
    stream_size = floats(timing.jobs[stream.part].size for stream in index.streams)
    return Delays(
        are_booked=len(job_hours) > 0,
        jobs=timing.count,
        move=timing.move,
        handover=timing.handover,
        variability=VARIABILITY,
        has_queue=np.array([kind != "outside" for kind in index.facts.kinds.values()], dtype=np.bool_),
        open_hours=floats(own.hours for own in openings),
        open_share=index.by_period(own.shares for own in openings).T,
        stretch=floats(own.stretch for own in openings),
        jobs_a_piece=1 / size,
        waits=timing.common_wait + floats(timing.waits(route.course) for route in index.routes),
        job_hours=job_hours,
        job_square=job_hours**2 + variance.repeat(options) * (products.time * slowdown) ** 2,
        displaced_hours=floats(map(timing.hours_displaced, index.streams)) / stream_size,
        unmade_hours=floats(map(timing.hours_unmade, index.streams)) / stream_size,
    )
