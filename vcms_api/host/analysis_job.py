"""An analysis, as the child process sees it."""

import math
import threading
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property

from vcms_api.data.descriptions import with_descriptions
from vcms_api.data.errors import InputError, describe
from vcms_api.host.context import LEAST_SECONDS, Context
from vcms_api.host.messages import Activity, AnalysisRequest, Ended
from vcms_api.host.outbox import Outbox
from vcms_api.host.plain_sections import plain_section
from vcms_api.plugin.specs import Problem

_BETWEEN_REPORTS = 0.05
"""The seconds that must pass before the same activity is reported again, so that a tight loop floods nobody."""


def run_analysis(request: AnalysisRequest, outbox: Outbox, cancelled: threading.Event) -> None:
    """Runs the analysis, and ends with an `Ended` whatever happens."""
    try:
        job = _RunningAnalysis(request, Context(request, outbox, cancelled))
        job.progress("Analysing")
        section = plain_section(request.analysis.run(job))
        section = replace(section, tables=tuple(with_descriptions(job.shop, table) for table in section.tables))
        outbox.say(Ended(section=section, timed_out=job.was_told_that_time_is_up))
    except InputError as error:
        outbox.say(Ended(refused=error.faults))
    except (Exception, SystemExit) as error:
        outbox.say(Ended(failure=describe(error)))


class _RunningAnalysis:
    """The `AnalysisJob` that an analysis is handed."""

    def __init__(self, request: AnalysisRequest, context: Context) -> None:
        self.shop = request.case.shop
        self.result = request.result
        self.options = request.options
        self.seed = request.seed
        self.threads = request.threads
        self.was_told_that_time_is_up = False
        self._case = request.case
        self._context = context
        self._end = max(request.time_limit, context.clock() + min(request.time_limit, LEAST_SECONDS))
        self._activity = ""
        self._reported_at = -math.inf

    @cached_property
    def problem(self) -> Problem:
        return self._case.problem()

    def seconds_left(self) -> float:
        left = max(0.0, self._end - self._context.clock())
        if left == 0:
            self.was_told_that_time_is_up = True
        return left

    def should_stop(self) -> bool:
        return self._context.cancelled.is_set() or self.seconds_left() == 0

    def progress(self, activity: str, done: float | None = None) -> None:
        now = self._context.clock()
        if activity == self._activity and now < self._reported_at + _BETWEEN_REPORTS:
            return
        self._activity = str(activity)
        self._reported_at = now
        share = None if done is None else min(1.0, max(0.0, float(done)))
        self._context.outbox.say(Activity(self._activity, done=share))

    def warn(self, text: str) -> None:
        self._context.warn(str(text))

    def pause(self, activity: str) -> AbstractContextManager[None]:
        return self._context.pause(activity, then=self._activity)
