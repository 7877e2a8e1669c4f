"""Finds good options for a solver, by a grid or by one of Taguchi's orthogonal arrays."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from vcms_api.comparing.batch import Batch
from vcms_api.comparing.effects import EFFECT_HEADINGS, TABLE_HEADINGS, Effects
from vcms_api.comparing.experiment import Experiment
from vcms_api.comparing.levels import Choice, checked_levels, full_grid, name_of, orthogonal_design
from vcms_api.comparing.planning import plan_trials
from vcms_api.comparing.responses import RESPONSES, response_of, responses
from vcms_api.comparing.saving import Outputs, checked_folder, save_outputs
from vcms_api.comparing.trials import Run, Trial
from vcms_api.comparing.variants import Variant
from vcms_api.data.errors import InputError, suggest
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.files.loading import PathLike
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Method, Model, Solver
from vcms_api.scoring.cases import expect_options

_DESIGNS = {"grid": full_grid, "taguchi": orthogonal_design}
_OUTPUTS = Outputs(
    "tuning",
    {"trials.csv": TABLE_HEADINGS, "effects.csv": EFFECT_HEADINGS},
    ("trials.tex", "effects.tex", "effects.svg"),
)


def tune(
    shops: Mapping[str, Shop],
    solver: str | Solver,
    vary: Mapping[str, Iterable[Any]],
    *,
    design: str = "grid",
    response: str | None = None,
    seeds: int | Iterable[int] = 5,
    time_limit: float = 60.0,
    model: str | Model | None = None,
    method: str | Method = "lexicographic",
    objectives: Sequence[str] = (),
    options: Mapping[str, Any] | None = None,
    start: Plan | None = None,
    threads: int = 1,
    folder: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Run, int, int], object] | None = None,
    cancel: Flag | None = None,
) -> Experiment:
    """Runs the solver on each shop with combinations of the levels in `vary`, and recommends the `best` options.

    The `design` "grid" tries all combinations, and takes the one with the best mean. "taguchi" tries those of an
    orthogonal array, takes each option's level with the best signal-to-noise ratio, and runs these to confirm them.
    The `response` is "figure", "hypervolume" or "scaled-sum". The other arguments are those of `compare`.
    Bad input raises InputError before any run begins.
    """
    options = options or {}
    expect_options(options)
    if design not in tuple(_DESIGNS):
        raise InputError(f'There is no design "{design}". {suggest(design, _DESIGNS)}')
    levels = checked_levels(vary, options)
    choices = _DESIGNS[design](levels)
    seeds = list(seeds) if isinstance(seeds, Iterator) else seeds

    def planned(own: Sequence[Choice]) -> tuple[list[Trial], list[str]]:
        variants = {name_of(choice): Variant(name_of(choice), solver, choice) for choice in own}
        return plan_trials(
            shops, variants.values(), seeds, objectives, options,
            model=model, method=method, time_limit=time_limit, threads=threads, start=start,
        )  # fmt: skip

    trials, warnings = planned(choices)
    _check_response(response, trials)
    batch = Batch(
        options=options, folder=checked_folder(folder, _OUTPUTS), workers=workers, scheduler=scheduler, on_run=on_run,
        cancel=cancel, warnings=warnings,
    )  # fmt: skip
    batch.run(trials)
    in_design = len(batch.runs)

    def effects_so_far() -> Effects:
        trial, scaled_by = (batch.trials or trials)[0], batch.runs[:in_design]
        judged_by = response_of(response, trial, scaled_by)
        values = responses(judged_by, trial, batch.runs, scaled_by)
        return Effects(levels, choices, judged_by, values, by_ratio=design == "taguchi")

    effects, best, confirmed = effects_so_far(), None, None
    if batch.is_complete and effects.is_complete:
        best = effects.best_levels() if design == "taguchi" else effects.best_row()
        if best not in choices:
            confirmed = best
            batch.run(planned([best])[0])
            effects = effects_so_far()
        if effects.is_beaten(best):
            batch.warnings.append(
                f"The trial with {name_of(effects.best_row())} has a better mean than the best levels together. "
                "That may be chance, or the options interact. Try more seeds, or the grid."
            )
    if design == "taguchi" and not effects.is_by_ratio:
        batch.warnings.append("A response of 0 or less has no signal-to-noise ratio, so the means decide.")
    if any(run.value is None for run in batch.runs):
        batch.warnings.append("Some runs found no plan. Each counts as the worst run on its shop.")

    table, main_effects, charts = effects.table(confirmed), effects.effects(), tuple(effects.charts())
    if batch.folder:
        tables = {"trials.csv": table, "trials.tex": table, "effects.csv": main_effects, "effects.tex": main_effects}
        save_outputs(batch.folder, _OUTPUTS, tables, {"effects.svg": charts})
    return Experiment(
        runs=tuple(batch.runs), table=table, charts=charts, effects=main_effects, best=best,
        warnings=tuple(dict.fromkeys(batch.warnings)), is_complete=batch.is_complete,
    )  # fmt: skip


def _check_response(response: str | None, trials: Sequence[Trial]) -> None:
    if response not in (None, *RESPONSES):
        raise InputError(f'There is no response "{response}". {suggest(str(response), RESPONSES)}')
    if len({tuple(objective.name for objective in trial.pursued) for trial in trials}) > 1:
        raise InputError("These shops have different objectives. Tune the solver for one model at a time.")
    if response not in (None, "figure") and len(trials[0].pursued) < 2:
        raise InputError(f"The response {response} needs several objectives. Name each with --objective.")
