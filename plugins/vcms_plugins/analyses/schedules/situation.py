"""The schedule that an analysis looks at, and the means to schedule it again."""

from typing import NamedTuple

from vcms_api import AnalysisJob, InputError, Plan, Report, Shop, Timetable, rebook, solve

_NO_LIMIT = 24 * 3600.0
"""A trial ends after its moves, and not after some seconds, so that all trials get the same effort."""


class Trial(NamedTuple):
    """A schedule that the host has scored."""

    plan: Plan
    timetable: Timetable
    lateness: float


class Situation:
    """A job's schedule, with its timetable."""

    def __init__(self, job: AnalysisJob) -> None:
        self._job = job
        self.plan: Plan = job.result.plans[0] if job.result else Plan()
        timetable = job.problem.timetable(self.plan)
        if timetable is None:
            raise InputError("The schedule lacks steps that the shop has now. Schedule the shop again first.")
        self.timetable = timetable

    def booked_shop(self, *, now: str | None = None) -> Shop:
        """Gives the shop that works to this schedule, with its pins and its frozen span."""
        shop = self._job.shop
        steps = {(task.order, task.operation) for task in self.timetable.tasks}
        pins = steps.intersection(row[:2] for row in shop.booked_operations if row.pinned == "yes")
        frozen_hours = shop.setting("frozen_hours") or 0.0
        return rebook(shop, self.plan, now=now, frozen_hours=frozen_hours, pins=pins)

    def is_set(self) -> bool:
        """Tells a running solve whether to stop, as a `threading.Event` would."""
        return self._job.should_stop()

    def schedule(self, shop: Shop, iterations: int, *, run: int = 0) -> Trial | None:
        """Searches for the least lateness with so many moves. It gives None if the job ends before they are made."""
        if self._job.should_stop():
            return None
        result = solve(
            shop,
            model="schedule",
            solver="search",
            objectives=["lateness"],
            options={"iterations": iterations},
            seed=self._job.seed + run,
            threads=1,
            time_limit=_NO_LIMIT,
            cancel=self,
            isolate=False,
        )
        if result.stopped == "cancelled":
            return None
        timetable = Report(shop, result).timetable
        if timetable is None:
            raise InputError("The shop could not be scheduled again.", *result.warnings[:1])
        return Trial(result.plans[0], timetable, result.plans[0].objectives["lateness"])
