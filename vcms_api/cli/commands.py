"""What the commands for solving and checking do."""

from collections.abc import Mapping, Sequence
from typing import Any

from vcms_api.cli import listings
from vcms_api.cli.bases import find_base, keep_better_base, print_against_base
from vcms_api.cli.comparison import print_run
from vcms_api.cli.delivering import checked_outs, deliver
from vcms_api.cli.inputs import load_shop, nth_plan, parse, plant_at, saved_plans
from vcms_api.cli.judging import judged
from vcms_api.cli.output import print_json
from vcms_api.cli.progress import progress_display
from vcms_api.cli.report import print_result
from vcms_api.comparing.seeds import solve_seeds
from vcms_api.comparing.what_ifs import solve_what_if
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.plan import SCHEDULE
from vcms_api.data.tables import SETTINGS
from vcms_api.files import loading, saving
from vcms_api.host.runners import starting_early
from vcms_api.host.solve import solve as solve_shop
from vcms_api.reporting.report import Report
from vcms_api.scoring.cases import open_case, saved_settings, score_plan
from vcms_api.system.quiet import prints_to_stderr


def solve(
    path: str,
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    start: str | None,
    outs: Sequence[str],
    *,
    full: bool,
    show: int,
    as_json: bool,
    simulate: bool | None = None,
) -> int:
    with prints_to_stderr(), starting_early():
        shop, options = load_shop(path, pairs)
        scenario, in_project = parse(pairs).get("scenario"), loading.is_project(path)
        outs = checked_outs(path, outs)
        first = saved_plans(path, start).plans[:1] if start else ()
        if start and not first:
            raise InputError(Fault("holds no plan to start from.", start))
        arguments = {**arguments, "options": options, "start": next(iter(first), None)}
        is_schedule = (arguments["model"] or options.get("model") or shop.setting("model")) == SCHEDULE
        base = find_base(path, scenario) if in_project and "seeds" not in arguments and not is_schedule else None
        if "seeds" in arguments:
            result = solve_seeds(shop, **arguments, on_run=print_run)
        else:
            with progress_display(arguments["time_limit"], arguments["objectives"]) as on_progress:
                if base:
                    result, for_base = solve_what_if(shop, base.shop, base.result, **arguments, on_progress=on_progress)
                else:
                    result = solve_shop(shop, **arguments, on_progress=on_progress)
    report = Report(shop, result, plan=nth_plan(result, show), plant=plant_at(path))
    report = judged(report, outs, simulate, arguments.get("cancel"), arguments["threads"])
    if base and for_base is not base.result:
        base = keep_better_base(path, base, for_base)

    def print_report() -> None:
        print_result(report, full=full)
        if base and result.plans:
            print_against_base(report, base)

    return deliver(report, shop, path, scenario, outs, show=None if as_json else print_report)


def check(path: str, plan_path: str, model: str | None, pairs: Sequence[str], *, as_json: bool) -> int:
    with prints_to_stderr():
        shop, options = load_shop(path, pairs)
        saved = saved_plans(path, plan_path)
        model = model or options.get("model") or saved.model
        kept = {key: own for key, own in saved.settings.items() if key in SETTINGS or model == saved.model}
        case, _ = open_case(shop, model, {**saved_settings(shop, model, kept), **options})
        problem = case.problem()
        for key in saved.settings.keys() - options.keys():
            used = case.shop.setting(key)
            if used is not None and shop.setting(key) not in (None, used):
                print(f"Checked with the result's {key} = {used}. For the shop's, add --set {key}={shop.setting(key)}.")
        scores = [score_plan(case.shop, problem, plan) for plan in saved.plans]
    if as_json:
        print_json({"plans": [score.to_dict() for score in scores]})
    else:
        listings.print_scores(scores)
        if any(sentence.startswith(("crossing_cost", "shortage_cost")) for sentence in problem.assumed):
            print("This is the model's own score. It holds assumed prices, so do not read it as money.")
    return 0 if scores and all(score.feasible for score in scores) else 1


def formulate(path: str, model: str | None, objective: str | None, pairs: Sequence[str], out: str) -> None:
    shop, options = load_shop(path, pairs)
    for warning in saving.save_formulation(shop, out, model=model, objective=objective, options=options):
        print(warning)
    print(f"Saved to {out}.")
