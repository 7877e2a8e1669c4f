"""Runs the trials of a comparison, a sweep or a tuning, and judges their runs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vcms_api.comparing import payoffs
from vcms_api.comparing.pools import run_trials
from vcms_api.comparing.trials import Run, Trial
from vcms_api.data.errors import InputError
from vcms_api.host.arguments import check_controls
from vcms_api.host.watch import Flag
from vcms_api.plugin.yardstick import PayoffRows

_LATE_SHARE = 0.75
"""A run whose first plan comes after this share of the time limit has had too little time to improve it."""
_OVERRUN_FACTOR, _OVERRUN_SECONDS = 1.1, 1.0
"""A run that takes longer than the limit times this factor, plus these seconds, has had an unfair share of time."""


@dataclass(kw_only=True)
class Batch:
    """A batch gathers runs. Those of a compromise method on one problem all get the same pay-off table."""

    options: Mapping[str, Any]
    """These are the options that all trials have in common."""
    folder: Path | None
    workers: int | None
    scheduler: str | None
    on_run: Callable[[Run, int, int], object] | None
    cancel: Flag | None
    warnings: list[str]
    is_complete: bool = True
    payoffs: dict[str, PayoffRows] = field(default_factory=dict)
    """These are the tables that have been needed, by the key of their problem."""
    trials: list[Trial] = field(default_factory=list)
    """These are the trials that have given a run, each with its yardstick, in the order in which they were planned."""
    runs: list[Run] = field(default_factory=list)
    _as_planned: list[Trial] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_controls(self.on_run, self.cancel)

    def run(self, planned: Sequence[Trial]) -> None:
        """Adds the runs of these trials, as far as they get before a cancel."""
        in_need = [
            trial for trial in planned if payoffs.seeks_compromise(trial) and not payoffs.yardstick_of(trial, ())
        ]
        self._make_payoffs([trial for trial in in_need if trial.problem_key not in self.payoffs])
        if not self.is_complete:
            return
        pairs = list(self._with_yardsticks(planned))
        run_of_trial = self._outcomes([trial for _, trial in pairs], self.folder, "runs")
        for as_planned, trial in pairs:
            if id(trial) in run_of_trial:
                self._as_planned.append(as_planned)
                self.trials.append(trial)
                self.runs.append(run_of_trial[id(trial)])
        for key in dict.fromkeys(trial.problem_key for trial in in_need):
            self._mend_payoff(key)

    def _with_yardsticks(self, planned: Sequence[Trial]) -> Iterator[tuple[Trial, Trial]]:
        for trial in planned:
            if not payoffs.seeks_compromise(trial):
                yield trial, trial
                continue
            yardstick = payoffs.yardstick_of(trial, self.payoffs.get(trial.problem_key, ()))
            if yardstick:
                yield trial, payoffs.held_to(trial, yardstick)
            else:
                self.warnings.append(f"{trial.shop_name} is left out: no solver found a plan for its pay-off table.")

    def _make_payoffs(self, trials: Sequence[Trial]) -> None:
        """Unless a table is saved, each solver makes one with its first seed, and the best rows of all are taken."""
        folder = self.folder / "payoff" if self.folder else None
        first_of_problem = {trial.problem_key: trial for trial in reversed(trials)}
        files = {key: payoffs.payoff_file(folder, own, self.options) for key, own in first_of_problem.items() if folder}
        for key, trial in first_of_problem.items():
            self.payoffs[key] = payoffs.saved_payoff(files[key], trial.pursued) if files else []
        to_do: dict[str, Trial] = {}
        for trial in trials:
            if not self.payoffs[trial.problem_key]:
                for_payoff = payoffs.trial_for_payoff(trial)
                asked = repr((trial.problem_key, trial.solver_name, for_payoff.arguments["options"]))
                to_do.setdefault(asked, for_payoff)
        run_of_trial = self._outcomes(list(to_do.values()), folder, "runs for the pay-off tables")
        for key, first in first_of_problem.items():
            if self.is_complete and not self.payoffs[key]:
                runs = (run_of_trial.get(id(trial)) for trial in to_do.values() if trial.problem_key == key)
                plans = (plan.objectives for run in runs if run for plan in run.result.plans)
                self.payoffs[key] = payoffs.payoff_of(plans, first.pursued)
                if files and self.payoffs[key]:
                    payoffs.save_payoff(files[key], self.payoffs[key])

    def _mend_payoff(self, key: str) -> None:
        """A table without a range, or one that a run outdoes, would give a worse plan the same figure as a better one.

        It is then made anew from all plans, and every run is judged again. That would be unfair to a method that aims
        at levels, and so does not want the best plans.
        """
        places = [place for place, trial in enumerate(self.trials) if trial.problem_key == key]
        if not places or not self.trials[places[0]].method.efficient:
            return
        payoff, first = self.payoffs[key], self.trials[places[0]]
        plans = [plan.objectives for place in places for plan in self.runs[place].result.plans]
        if not (payoffs.has_no_range(payoff, first.pursued) or payoffs.is_outdone(payoff, plans, first.pursued)):
            return
        mended = payoffs.payoff_of([*payoff, *plans], first.pursued)
        if mended == payoff:
            self.warnings.append(f"The pay-off table of {first.shop_name} has no range: one plan is best in all.")
            return
        self.payoffs[key] = mended
        self.warnings.append(
            f"The runs on {first.shop_name} beat its pay-off table. All are judged by a new one that holds their "
            "plans, though they pursued the old one. Give more time, or add an exact solver and use a new folder."
        )
        for place in places:
            yardstick, run = payoffs.yardstick_of(self._as_planned[place], mended), self.runs[place]
            self.trials[place] = replace(self.trials[place], yardstick=yardstick)
            self.runs[place] = self.trials[place].judged(run.result, run.trail, run.generations)

    def _outcomes(self, trials: Sequence[Trial], folder: Path | None, what: str) -> dict[int, Run]:
        """Gives the run of each trial that has one, by the trial's identity, and warns of the others."""
        if not trials:
            return {}
        run_of_trial = {}
        ended = 0
        for trial, outcome in run_trials(trials, folder, self.workers, self.scheduler, self.cancel):
            if isinstance(outcome, Run) and outcome.result.stopped == "cancelled":
                continue
            ended += 1
            warning = _warning_about(trial, outcome)
            if warning:
                self.warnings.append(warning)
            if isinstance(outcome, Run):
                run_of_trial[id(trial)] = outcome
                if self.on_run:
                    self.on_run(outcome, ended, len(trials))
        if ended < len(trials):
            self.is_complete = False
            self.warnings.append(f"It was stopped after {ended} of {len(trials)} {what}.")
        return run_of_trial


def _warning_about(trial: Trial, outcome: Run | InputError) -> str | None:
    """Says what makes a run unfit to be compared, if anything does."""
    subject = f"{trial.solver_name} on {trial.shop_name}"
    if isinstance(outcome, InputError):
        return f"{subject}: {outcome}"
    result, time_limit = outcome.result, trial.arguments["time_limit"]
    if result.stopped == "solver_failed":
        return f"{subject}: {result.warnings[0]}"
    first_plan_seconds = outcome.trail[0][0] if outcome.trail else 0.0
    if first_plan_seconds > _LATE_SHARE * time_limit and result.status != "optimal":
        return f"{subject} needed most of the time limit for a first plan. Raise it."
    if result.seconds > _OVERRUN_FACTOR * time_limit + _OVERRUN_SECONDS:
        return f"{subject} ran well past the time limit, as a slow start may. Raise it, or lower the workers."
    return None
