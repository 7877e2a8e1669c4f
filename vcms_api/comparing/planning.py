"""Checks what an experiment is asked to do, and plans its trials."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from vcms_api.comparing.trials import Trial, fingerprint
from vcms_api.comparing.variants import Solvers, Variant, as_variants, solver_of
from vcms_api.data.errors import InputError
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_arguments
from vcms_api.host.solve import misfit, objectives_of
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Solver, Spec
from vcms_api.scoring.cases import open_case


def plan_trials(
    shops: Mapping[str, Shop],
    solvers: Solvers,
    seeds: int | Iterable[int],
    objectives: Sequence[str],
    options: Mapping[str, Any],
    **arguments: Any,
) -> tuple[list[Trial], list[str]]:
    """Gives the trials, and warnings, such as one for each pair of shop and solver that cannot work.

    The trials come seed by seed, so that a comparison that is stopped early is still fair. `arguments` are those of
    `solve`. Raises InputError for bad input, or if no pair can work.
    """
    if not (isinstance(seeds, Integral | Iterable) and isinstance(solvers, Iterable | Solver | Variant)):
        raise InputError("Give the seeds as a whole number or a list, and the solvers as a list.")
    arguments["objectives"] = [objectives] if isinstance(objectives, str) else [*objectives]
    turns = list(range(int(seeds)) if isinstance(seeds, Integral) else dict.fromkeys(seeds))
    variants, repeats = as_variants(solvers)
    if not turns:
        raise InputError("Give at least one seed.")
    if not (isinstance(shops, Mapping) and shops and variants):
        raise InputError("A comparison needs a mapping of names to shops, and at least one shop and solver.")
    for seed in turns:
        check_arguments(arguments["time_limit"], seed, arguments["threads"], arguments["start"])

    trials: list[Trial] = []
    misfits: list[str] = []
    for shop_name, shop in shops.items():
        on_shop, reasons = _plan_for_shop(str(shop_name), shop, variants, turns, options, arguments)
        trials += on_shop
        misfits += (f"{shop_name}: {reason}" if shop_name else reason for reason in dict.fromkeys(reasons))
    if not trials:
        raise InputError(*misfits)
    return sorted(trials, key=lambda trial: turns.index(trial.turn)), [*repeats, *misfits]


def _plan_for_shop(
    shop_name: str,
    shop: Shop,
    variants: Sequence[Variant],
    turns: Sequence[int],
    options: Mapping[str, Any],
    arguments: Mapping[str, Any],
) -> tuple[list[Trial], list[str]]:
    """Gives the trials on one shop, and the reason for each solver that cannot work on it."""
    method = pick("method", arguments["method"], plugins().methods)
    solvers = list({id(solver): solver for solver in map(solver_of, variants)}.values())
    case, _ = open_case(shop, arguments["model"], options, (*solvers, method))
    case.problem()  # raises if the model cannot read the shop
    model = case.model
    pursued = [objectives_of(model, solver, method, arguments["objectives"]) for solver in solvers]
    trials: list[Trial] = []
    misfits = []
    for variant in variants:
        solver = solver_of(variant)
        if not solver.fits(model):
            misfits.append(misfit(model, solver))
            continue
        for_other_solvers = _option_names(solvers) - _option_names((solver, method, model))
        own_options = {key: value for key, value in options.items() if key not in for_other_solvers}
        own_options |= variant.options
        share_out(own_options, [solver], also=own_options)
        # A compromise is judged by one figure, so a solver that finds fronts may not take more objectives than others.
        own = (
            min(pursued, key=len) if method.yardstick else objectives_of(model, solver, method, arguments["objectives"])
        )
        problem_key = fingerprint(case.shop.digest, model, case.options, [objective.name for objective in own])
        trials += (
            Trial(
                shop_name=shop_name, shop=shop, solver_name=variant.name, solver=solver, method=method,
                seed=int(turn + variant.seed_offset), turn=int(turn), pursued=own, problem_key=problem_key,
                objectives={objective.name: objective for objective in model.objectives},
                arguments={**arguments, "options": own_options},
            )
            for turn in turns
        )  # fmt: skip
    return trials, misfits


def _option_names(specs: Iterable[Spec]) -> set[str]:
    return {name for spec in specs for name in spec.options.model_fields}
