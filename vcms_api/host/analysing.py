"""The whole story of an analysis."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal

from vcms_api.data.errors import InputError
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.result import Progress, Result
from vcms_api.data.sections import AnalysisResult, Section
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_arguments, check_controls, cores
from vcms_api.host.messages import AnalysisRequest, Ended
from vcms_api.host.runners import open_runner
from vcms_api.host.watch import Flag, Watch
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.registry import pick, plugins
from vcms_api.scoring.cases import expect_options, expect_result, open_case

_Stopped = Literal["finished", "time_limit", "cancelled", "failed"]
_NEEDS = {
    "schedules": "looks at a schedule. Make one with vcms schedule, and give it that.",
    "periods": "looks at a plan by periods, and this is a schedule. Give it a plan of vcms solve.",
}


def analyse(
    shop: Shop,
    analysis: str | Analysis,
    *,
    result: Result | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float = 60.0,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancel: Flag | None = None,
    isolate: bool = True,
) -> AnalysisResult:
    """Runs an analysis on a shop, and perhaps on a result, and gives its sentences, charts and tables.

    With a `result`, the shop is read by that result's model and settings. `options` overrides settings of the shop and
    options of the analysis. The other arguments are those of `solve`. An analysis that fails or hangs gives an empty
    section, with `stopped` and a warning that say why. Bad input raises InputError.
    """
    began = time.monotonic()
    check_arguments(time_limit, seed, threads)
    check_controls(on_progress, cancel)
    analysis = pick("analysis", analysis, plugins().analyses)
    given = options or {}
    expect_options(given)
    if result is not None:
        expect_result(result)
        given = {**result.settings, **given, "model": result.model}
    case, (own_options,) = open_case(shop, None, given, (analysis,))
    request = AnalysisRequest(
        case=case,
        analysis=analysis,
        options=own_options,
        result=_result_for(analysis, result),
        seed=int(seed),
        threads=int(threads or cores()),
        time_limit=float(time_limit),
        began=began,
    )
    with open_runner(isolate=isolate) as runner:
        runner.start(request)
        watch = Watch(runner, request)
        ended = watch.until_end(on_progress, cancel)
    if ended and ended.refused:
        raise InputError(*ended.refused)
    if on_progress:
        on_progress(replace(watch.progress(), activity="Done", paused=False))
    stopped = _stopped(ended, watch.cancelled)
    return AnalysisResult(
        analysis=analysis.name,
        section=ended.section if ended and ended.section else Section(analysis.title),
        options=FrozenDict(own_options.model_dump(mode="json")),
        seconds=round(watch.seconds(), 3),
        stopped=stopped,
        warnings=(*_trouble(ended, stopped, analysis), *watch.warnings.values()),
    )


def _result_for(analysis: Analysis, result: Result | None) -> Result | None:
    """Gives the result that the analysis gets to see. That one always has a plan."""
    if analysis.result == "unused":
        return None
    if result is not None and result.plans:
        if not analysis.suits(result.plans[0]):
            raise InputError(f"The analysis {analysis.name} {_NEEDS[analysis.plans]}")
        return result
    if analysis.result == "needed" and analysis.plans == "schedules":
        raise InputError(f"The analysis {analysis.name} {_NEEDS[analysis.plans]}")
    if analysis.result == "needed":
        raise InputError(f"The analysis {analysis.name} needs a plan. Solve the shop first, and give it the result.")
    return None


def _stopped(ended: Ended | None, is_cancelled: bool) -> _Stopped:
    if ended and ended.failure:
        return "failed"
    if is_cancelled:
        return "cancelled"
    return "time_limit" if ended is None or ended.timed_out else "finished"


def _trouble(ended: Ended | None, stopped: _Stopped, analysis: Analysis) -> list[str]:
    """Gives the sentence that says why the section is empty or incomplete, if it is."""
    subject = f"The analysis {analysis.name}"
    if ended and ended.failure:
        return [f"{subject} failed: {ended.failure}"]
    if ended is None and stopped == "cancelled":
        return [f"{subject} was cancelled before it had anything to show."]
    if ended is None:
        return [f"{subject} ran past the time limit and was stopped. Raise the time limit."]
    if stopped == "cancelled":
        return [f"{subject} was cancelled, so it may be incomplete."]
    if stopped == "time_limit":
        return [f"{subject} ran out of time, so it may be incomplete. Raise the time limit."]
    return []
