"""What each command does."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from vcms_api import files, generating
from vcms_api.cli import listings
from vcms_api.cli.comparison import print_comparison, print_run
from vcms_api.cli.progress import progress_display
from vcms_api.cli.report import print_result
from vcms_api.comparing.compare import compare as compare_solvers
from vcms_api.comparing.seeds import solve_seeds
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.errors import Fault, InputError
from vcms_api.host.solve import solve as solve_shop
from vcms_api.plugin.registry import plugins
from vcms_api.scoring import open_case, score_plan


def solve(
    path: str,
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    start: str | None,
    out: str | None,
    *,
    full: bool,
    show: int,
    as_json: bool,
) -> int:
    with redirect_stdout(sys.stderr):
        shop, options = _load(path, pairs)
        if out:
            files.result_format(Path(out))  # now, so that no solve is lost to a slip
        first = _starting_plan(start) if start else None
        if "seeds" in arguments:
            result = solve_seeds(shop, **arguments, options=options, start=first, on_run=print_run)
        else:
            with progress_display(arguments["time_limit"], arguments["objectives"]) as on_progress:
                result = solve_shop(shop, **arguments, options=options, start=first, on_progress=on_progress)
    try:  # the result is shown even if it cannot be saved, and saved even if nobody reads the output
        if out and (result.plans or not Path(out).exists()):  # no plan does not replace an older one
            files.save_result(result, shop, out)
    finally:
        if as_json:
            _print_json(result.to_dict())
        else:
            print_result(shop, result, show=show, full=full)
    if not as_json and result.plans:
        print(f"\nSaved to {out}." if out else "\nNot saved. For that, add --out plan.json or --out FOLDER.")
    return 0 if result.plans else 1


def compare(
    paths: Sequence[str],
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    best: Sequence[str],
    out: str,
    *,
    as_json: bool,
) -> int:
    with redirect_stdout(sys.stderr):
        loaded = {path: _load(path, pairs) for path in paths}
        shops, options = {path: shop for path, (shop, _) in loaded.items()}, loaded[paths[0]][1]
        known = dict(_best_known(pair, paths) for pair in best)
        comparison = compare_solvers(
            shops, **arguments, options=options, best_known=known, folder=out, on_run=print_run
        )
    if as_json:
        _print_json(comparison.to_dict())
    else:
        print_comparison(comparison, out)
    return 0 if any(run.result.plans for run in comparison.runs) else 1


def _best_known(pair: str, paths: Sequence[str]) -> tuple[str, float]:
    """With one shop, its name may be left out. The value may be a fraction."""
    shop, _, value = pair.rpartition("=")
    with suppress(ValueError, ZeroDivisionError):
        if shop or len(paths) == 1:
            return shop or paths[0], float(Fraction(value))
    raise InputError(f"--best {pair}: write it as SHOP=VALUE, such as {paths[0]}=17197.")


def check(path: str, plan_path: str, model: str | None, pairs: Sequence[str], *, as_json: bool) -> int:
    with redirect_stdout(sys.stderr):
        shop, options = _load(path, pairs)
        saved = files.load_plans(plan_path)
        case, _ = open_case(shop, model or options.get("model") or saved.model, {**saved.settings, **options})
        problem = case.problem()
        for key in saved.settings.keys() - options.keys():
            if shop.setting(key) not in (None, used := case.shop.setting(key)) and used is not None:
                print(f"Checked with the result's {key} = {used}. For the shop's, add --set {key}={shop.setting(key)}.")
        scores = [score_plan(case.shop, problem, plan) for plan in saved.plans]
    if as_json:
        _print_json({"plans": [score.to_dict() for score in scores]})
    else:
        listings.print_scores(scores)
    return 0 if scores and all(score.feasible for score in scores) else 1


def import_(paths: Sequence[str], out: str, pairs: Sequence[str], *, replace: bool, as_json: bool) -> None:
    with redirect_stdout(sys.stderr):
        files.format_for(Path(out), "write_shop")
        options = _parse(pairs)
        shop = files.load(*paths, options=options) if replace else _import(paths, options, Path(out))
        files.save(shop, out)
    _print_saved(shop, out, "Check these totals against your own system", as_json=as_json)


def generate(model: str, size: str, seed: int, pairs: Sequence[str], out: str, *, replace: bool, as_json: bool) -> None:
    with redirect_stdout(sys.stderr):
        files.format_for(Path(out), "write_shop")
        if not replace and (Path(out).is_file() or "routings" in files.tables_at(Path(out))):
            raise InputError(Fault("exists. Choose another name, or overwrite it with --replace.", out))
        shop = generating.generate(model, size, seed=seed, options=_parse(pairs))
        files.save(shop, out)
    _print_saved(shop, out, f"A made-up shop for the {model} model", as_json=as_json)


def formulate(path: str, model: str | None, objective: str | None, pairs: Sequence[str], out: str) -> None:
    shop, options = _load(path, pairs)
    for warning in files.save_formulation(shop, out, model=model, objective=objective, options=options):
        print(warning)
    print(f"Saved to {out}.")


def _print_saved(shop: Shop, out: str, title: str, *, as_json: bool) -> None:
    totals = {
        "parts": len(shop.part_names),
        "machines": len(shop.machine_names),
        "workers": len(shop.worker_names),
        "periods": len(shop.period_names),
        "pieces": sum(row.quantity for row in shop.demand),
        **shop.notes.totals,
    }
    if as_json:
        _print_json({"totals": totals, "assumed": shop.notes.assumed, "warnings": shop.notes.warnings})
    else:
        listings.print_saved(title, totals, shop.notes, out)


def list_plugins(*, as_json: bool) -> None:
    described = listings.describe_plugins(plugins())
    if as_json:
        _print_json(described)
    else:
        listings.print_plugins(described)


def _print_json(data: object) -> None:
    print(json.dumps(data))


def _parse(pairs: Sequence[str]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise InputError(*(f"--set {pair}: write it as KEY=VALUE, such as cells=4." for pair in bad))
    return {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in pairs)}


def _load(path: str, pairs: Sequence[str]) -> tuple[Shop, dict[str, str]]:
    """The shop, and the options that were not for reading it."""
    options = _parse(pairs)
    for_reading = {key for format_ in plugins().formats.values() for key in format_.options.model_fields}
    shop = files.load(path, options={key: options[key] for key in options.keys() & for_reading})
    return shop, {key: value for key, value in options.items() if key not in for_reading}


def _starting_plan(path: str) -> Plan:
    if plans := files.load_plans(path).plans:
        return plans[0]
    raise InputError(Fault("holds no plan to start from.", path))


def _import(paths: Sequence[str], options: Mapping[str, str], out: Path) -> Shop:
    """What the files hold, laid over the shop at `out` if there is one."""
    if not (out.is_file() or "routings" in files.tables_at(out)):
        return files.load(*paths, options=options)
    advice = Fault("is added to, as it exists. To overwrite it with the new files alone, use --replace.", str(out))
    try:
        return files.load(*paths, options=options, into=files.load(out))
    except InputError as error:
        raise InputError(*error.faults, advice) from None
