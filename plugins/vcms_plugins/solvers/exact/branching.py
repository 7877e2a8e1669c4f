"""HiGHS's branch and bound, on one attempt."""

from vcms_plugins.numerics.linear.highs import run_highs
from vcms_plugins.numerics.linear.program import Floats
from vcms_plugins.solvers.exact.attempt import Attempt

_LEAN = {"mip_allow_restart": False, "mip_allow_cut_separation_at_nodes": False, "mip_pscost_minreliable": 2}
"""These options are for a goal with limits, where more nodes pay better than more work on each."""


def branch_and_bound(attempt: Attempt, start: Floats | None) -> None:
    """Solves an attempt's program with HiGHS, from the values in `start` if there are any."""
    job = attempt.job
    options = {"threads": job.threads, "random_seed": job.seed % 2**31}
    if job.goal.limits:
        options = {**_LEAN, **options}
    # A yes-or-no variable that is a millionth from 0 can let a few pieces through. If so, try a finer tolerance.
    for tolerance in (1e-6, 1e-9):
        verdict = run_highs(
            attempt.program, job.seconds_left(), job.should_stop,
            options={**options, "mip_feasibility_tolerance": tolerance},
            start=start, on_values=attempt.offer, on_bound=attempt.report_bound,
        )  # fmt: skip
        if (not verdict.broke_down and attempt.conclude(verdict)) or job.should_stop():
            return
    if verdict.broke_down:
        job.warn("HiGHS ran into numerical trouble and gave up. Try another seed, other units, or cpsat.")
