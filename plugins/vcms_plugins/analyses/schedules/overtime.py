"""Which overtime would save the most lateness? This analysis schedules again with each, and without any."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from statistics import fmean

from pydantic import Field

from vcms_api import (
    Analysis,
    AnalysisJob,
    Grid,
    InputError,
    Options,
    Section,
    Shop,
    Timetable,
    listing,
    what_if,
    what_if_note,
)
from vcms_plugins.analyses.schedules.extra_hours import ExtraHours, bottlenecks, joined, proposals
from vcms_plugins.analyses.schedules.lateness import late_orders
from vcms_plugins.analyses.schedules.situation import Situation, Trial
from vcms_plugins.analyses.schedules.wording import NOTICED, figure

TITLE = "Which overtime would help"
_MOST_DAYS_NAMED = 5


class OvertimeOptions(Options):
    """How much is tried."""

    machines: int = Field(3, ge=1, le=50, description="For how many of the worst bottlenecks extra hours are tried.")
    runs: int = Field(3, ge=2, le=20, description="How often each case is scheduled, each time with another seed.")
    iterations: int = Field(20_000, ge=0, description="The moves that the search makes in every run.")


@dataclass
class _Case:
    """The shop with some extra hours, and its schedules so far."""

    extra: ExtraHours
    note: str
    shop: Shop
    trials: list[Trial] = field(default_factory=list)


@dataclass(frozen=True)
class _Finding:
    case: _Case
    saving: float
    is_clear: bool
    """Whether the hours are used, and every run with them beats every run without by more than those differ."""
    late_orders: int
    days: Sequence[date]

    @property
    def machine_hours(self) -> float:
        """The extra hours on the days that are worked, counted for each machine."""
        return self.case.extra.hours * len(self.days) * len(self.case.extra.machines)


def run(job: AnalysisJob) -> Section:
    """Ranks the extra hours by the lateness that they save."""
    situation = Situation(job)
    timetable = situation.timetable
    if not late_orders(timetable):
        return Section(TITLE, sentences=("No order is late, so no overtime is needed.",), figures={"cases": []})
    shop = situation.booked_shop()
    cases = list(_cases(shop, timetable, job.options.machines))
    if not cases:
        sentence = "The late orders wait at no machine that has hours to add, so overtime would not help."
        return Section(TITLE, sentences=(sentence,), figures={"cases": []})
    baseline = _try_all(job, situation, shop, cases)
    findings = sorted((_finding(case, baseline) for case in cases if case.trials), key=_rank)
    if not findings:
        return Section(TITLE)
    figures = {"without": [trial.lateness for trial in baseline], "cases": list(map(_figures, findings))}
    sentences = (*_verdict(findings, baseline), *_how_it_was_tried(findings, baseline, situation))
    return Section(TITLE, sentences=sentences, tables=(_table(findings),), short_title="Overtime", figures=figures)


def _cases(shop: Shop, timetable: Timetable, machines: int) -> Iterator[_Case]:
    with_room = [own for own in (proposals(timetable, machine) for machine in bottlenecks(timetable)) if own]
    singles = [extra for own in with_room[:machines] for extra in own]
    for extra in (*singles, *joined(singles)):
        changes = {"shift": extra.shift, "shift_for": [*extra.machines, *extra.workers]}
        with suppress(InputError):  # the machine is open at that time already
            yield _Case(extra, what_if_note(shop, **changes), what_if(shop, **changes))  # type: ignore[arg-type]


def _try_all(job: AnalysisJob, situation: Situation, shop: Shop, cases: Sequence[_Case]) -> list[Trial]:
    """Gives the runs without extra hours, and adds to each case its own. A round begins only if it can be finished."""
    runs, done = job.options.runs, 0

    def schedule(own: Shop, run: int, activity: str) -> Trial | None:
        nonlocal done
        job.progress(activity, done / (runs * (len(cases) + 1)))
        done += 1
        return situation.schedule(own, job.options.iterations, run=run)

    baseline = list(filter(None, (schedule(shop, run, "Scheduling without extra hours") for run in range(runs))))
    round_seconds = 0.0
    for run in range(len(baseline)):
        if job.seconds_left() < round_seconds:
            break
        began = time.monotonic()
        for case in cases:
            case.trials += filter(None, [schedule(case.shop, run, f"Trying {case.note}")])
        round_seconds = time.monotonic() - began
    return baseline


def _luck(baseline: Sequence[Trial]) -> float:
    return max(trial.lateness for trial in baseline) - min(trial.lateness for trial in baseline)


def _finding(case: _Case, baseline: Sequence[Trial]) -> _Finding:
    without, with_them = ([trial.lateness for trial in trials] for trials in (baseline, case.trials))
    best = min(case.trials, key=lambda trial: trial.lateness).timetable
    days = case.extra.days_used(best)
    is_clear = bool(days) and min(without) - max(with_them) > max(_luck(baseline), NOTICED)
    return _Finding(case, fmean(without) - fmean(with_them), is_clear, len(late_orders(best)), days)


def _rank(finding: _Finding) -> tuple[bool, float, float]:
    """Of equal savings, the one for fewer hours comes first."""
    return not finding.is_clear, -round(finding.saving, 2), finding.machine_hours


def _dates(days: Sequence[date]) -> str:
    return listing((f"{day:%a} {day.day} {day:%b}" for day in days), _MOST_DAYS_NAMED)


def _verdict(findings: Sequence[_Finding], baseline: Sequence[Trial]) -> Iterator[str]:
    best = findings[0]
    if not best.is_clear:
        yield "None of the extra hours that were tried saves more lateness than the search gains or loses by luck."
        return
    without = fmean(trial.lateness for trial in baseline)
    yield (
        f"The {best.case.note} saves most: {figure(best.saving)} of {figure(without)} weighted hours of lateness. "
        f"It is worked on {_dates(best.days)}."
    )
    thriftiest = max((own for own in findings if own.is_clear), key=lambda own: own.saving / own.machine_hours)
    if thriftiest is not best:
        yield (
            f"The {thriftiest.case.note} saves most for its hours: {figure(thriftiest.saving)}. "
            f"It is worked on {_dates(thriftiest.days)}."
        )


def _how_it_was_tried(findings: Sequence[_Finding], baseline: Sequence[Trial], situation: Situation) -> Iterator[str]:
    runs = min(len(finding.case.trials) for finding in findings)
    often = "once" if runs == 1 else f"{runs} times"
    yield (
        f"Each case was scheduled again {often}, from the same schedule and with the same effort. "
        f"The {len(baseline)} runs without extra hours differ by {figure(_luck(baseline))} weighted hours."
    )
    present = sum(delivery.weight * delivery.hours_late for delivery in situation.timetable.deliveries)
    gain = present - fmean(trial.lateness for trial in baseline)
    if gain >= NOTICED:
        yield f"Searching on saves {figure(gain)} weighted hours by itself. That is not counted as a saving here."


def _people(case: _Case) -> str:
    """Names those who were asked, and those whom `what_if` has found."""
    found = re.search(r"\(manned by (.*)\)$", case.note)
    return ", ".join([*case.extra.workers, *(found.groups() if found else ())])


def _table(findings: Sequence[_Finding]) -> Grid:
    rows = tuple(
        (
            own.case.extra.shift,
            ", ".join(own.case.extra.machines),
            _people(own.case),
            round(own.saving, 1) if own.is_clear else None,
            own.late_orders if own.is_clear else None,
            own.machine_hours if own.is_clear else None,
            _dates(own.days) if own.is_clear else "No clear saving",
        )
        for own in findings
    )
    columns = ("Extra hours", "Machines", "People", "Saves", "Still late", "Hours", "Worked on")
    help_ = "Savings are in weighted hours of lateness. Hours count for each machine, on the days that are worked."
    return Grid("Extra hours", columns, rows, help=help_)


def _figures(finding: _Finding) -> dict[str, object]:
    extra = finding.case.extra
    return {
        "shift": extra.shift,
        "machines": list(extra.machines),
        "workers": list(extra.workers),
        "lateness": [trial.lateness for trial in finding.case.trials],
        "saving": finding.saving,
        "is_clear": finding.is_clear,
        "days": [day.isoformat() for day in finding.days],
    }


ANALYSIS = Analysis(
    name="overtime",
    title=TITLE,
    help="Tries overtime and extra shifts at a schedule's bottlenecks, and says which saves the most lateness.",
    options=OvertimeOptions,
    run=run,
    result="needed",
    is_quick=False,
    plans="schedules",
)
