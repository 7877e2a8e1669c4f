"""The one pay-off table by which all runs of a compromise method on a shop are led and judged."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from vcms_api.comparing.trials import Figures, Trial, fingerprint
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.yardstick import PayoffRows, Yardstick
from vcms_api.system.writing import file_errors, replace_files

_DIGITS = 9
"""Values that agree in so many digits count as a tie, since sums are rounded."""


def seeks_compromise(trial: Trial) -> bool:
    """Tells whether the trial is to be judged by its method's own figure. Most have none for a single objective."""
    return trial.method.yardstick is not None and (len(trial.pursued) > 1 or not trial.method.efficient)


def yardstick_of(trial: Trial, payoff: PayoffRows) -> Yardstick | None:
    """Gives the yardstick of a trial's method, or None if that needs a pay-off table which has no rows yet."""
    assert trial.method.yardstick
    given = trial.arguments["options"]
    (options,) = share_out(given, [trial.method], also=given)
    return trial.method.yardstick(trial.pursued, options, payoff)


def held_to(trial: Trial, yardstick: Yardstick) -> Trial:
    """Gives the trial that pursues the yardstick's figure, and is judged by it."""
    options = {**trial.arguments["options"], **yardstick.options}
    arguments = {**trial.arguments, "objectives": [objective.name for objective in trial.pursued], "options": options}
    return replace(trial, arguments=arguments, yardstick=yardstick)


def trial_for_payoff(trial: Trial) -> Trial:
    """Gives the trial in which the same solver looks for the best plan for each leading objective."""
    options = _without_those_of_the_method(trial.arguments["options"], trial) | {"payoff": True}
    names = [objective.name for objective in trial.pursued]
    return replace(
        trial,
        solver_name=f"{trial.solver_name} (pay-off table)",
        method=pick("method", "lexicographic", plugins().methods),
        arguments={**trial.arguments, "method": "lexicographic", "objectives": names, "options": options},
    )


def _without_those_of_the_method(options: Mapping[str, Any], trial: Trial) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key not in trial.method.options.model_fields}


def payoff_of(plans: Iterable[Figures], objectives: Sequence[Objective]) -> PayoffRows:
    """Gives, for each objective, the plan that is best in it and then in the others. No plans give no rows."""
    known = [{objective.name: plan[objective.name] for objective in objectives} for plan in plans]
    orders = ([leader, *objectives] for leader in objectives if known)
    return [min(known, key=lambda plan: _losses(plan, order)) for order in orders]


def _losses(plan: Figures, objectives: Sequence[Objective]) -> list[float]:
    return [float(f"{objective.loss.value(plan):.{_DIGITS}g}") for objective in objectives]


def has_no_range(payoff: PayoffRows, objectives: Sequence[Objective]) -> bool:
    """Tells whether some objective has the same value in every row."""
    return any(len({_losses(row, [objective])[0] for row in payoff}) == 1 for objective in objectives)


def is_outdone(payoff: PayoffRows, plans: Iterable[Figures], objectives: Sequence[Objective]) -> bool:
    """Tells whether some plan is as good as the table's best in every objective, and better in one."""
    ideal = list(map(min, zip(*(_losses(row, objectives) for row in payoff), strict=True)))
    losses = (_losses(plan, objectives) for plan in plans)
    return any(own != ideal and all(loss <= best for loss, best in zip(own, ideal, strict=True)) for own in losses)


def payoff_file(folder: Path, trial: Trial, common_options: Mapping[str, Any]) -> Path:
    """Gives the file of a trial's table. It is the same for any solver and seed, so that more can be added later."""
    options = _without_those_of_the_method(common_options, trial)
    asked = fingerprint(version("vcms"), trial.problem_key, trial.arguments["time_limit"], options)
    return folder / f"table-{asked}.json"


def save_payoff(file: Path, payoff: PayoffRows) -> None:
    """Saves a table. It raises InputError if that fails."""
    with file_errors(file, "written"):
        replace_files({file: json.dumps(payoff).encode()})


def saved_payoff(file: Path, objectives: Sequence[Objective]) -> PayoffRows:
    """Gives a saved table. It has no rows if its file is missing or damaged."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return payoff_of(json.loads(file.read_bytes()), objectives)
    return []
