"""What the commands `compare`, `sweep` and `tune` do."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from vcms_api.cli.comparison import print_comparison, print_run, print_sweep, print_tuning
from vcms_api.cli.inputs import load_shop
from vcms_api.cli.output import print_json
from vcms_api.comparing.compare import compare as compare_solvers
from vcms_api.comparing.sweep import sweep as sweep_shop
from vcms_api.comparing.trials import Run
from vcms_api.comparing.tune import tune as tune_solver
from vcms_api.comparing.variants import Variant
from vcms_api.data.errors import InputError
from vcms_api.data.shop import Shop
from vcms_api.system.quiet import prints_to_stderr

_VARIANT = re.compile(r"(?:(?P<name>[^=:]+)=)?(?P<solver>[^=:]+)(?P<options>(?::\w+=.+)?)")
_WHOLE_RANGE = re.compile(r"(\d{1,9})\.\.(\d{1,9})")
_LONGEST_RANGE = 1000


def compare(
    paths: Sequence[str],
    solvers: Sequence[str],
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    best: Sequence[str],
    *,
    as_json: bool,
) -> int:
    with prints_to_stderr():
        shops, options = _load_shops(paths, pairs)
        known = dict(_best_known(pair, paths) for pair in best)
        comparison = compare_solvers(
            shops, _variants(solvers), **arguments, options=options, best_known=known, on_run=print_run
        )
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_comparison(comparison, arguments["folder"])
    return _exit_code(comparison.runs)


def sweep(
    path: str,
    solvers: Sequence[str],
    vary: Sequence[str],
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    *,
    as_json: bool,
) -> int:
    with prints_to_stderr():
        shop, options = load_shop(path, pairs)
        experiment = sweep_shop(shop, _levels(vary), _variants(solvers), **arguments, options=options, on_run=print_run)
    if as_json:
        print_json(experiment.to_dict())
    else:
        print_sweep(experiment, arguments["folder"])
    return _exit_code(experiment.runs)


def tune(
    paths: Sequence[str],
    solver: str,
    vary: Sequence[str],
    arguments: Mapping[str, Any],
    pairs: Sequence[str],
    *,
    as_json: bool,
) -> int:
    with prints_to_stderr():
        shops, options = _load_shops(paths, pairs)
        experiment = tune_solver(shops, solver, _levels(vary), **arguments, options=options, on_run=print_run)
    if as_json:
        print_json(experiment.to_dict())
    else:
        print_tuning(experiment, arguments["folder"])
    return _exit_code(experiment.runs)


def _exit_code(runs: Sequence[Run]) -> int:
    return 0 if any(run.result.plans for run in runs) else 1


def _load_shops(paths: Sequence[str], pairs: Sequence[str]) -> tuple[dict[str, Shop], dict[str, str]]:
    loaded = {path: load_shop(path, pairs) for path in paths}
    return {path: shop for path, (shop, _) in loaded.items()}, loaded[paths[0]][1]


def _variants(flags: Sequence[str]) -> list[Variant]:
    """Commas part the solvers. Where there are options, a comma before a figure belongs to an option's list."""
    texts = (text.strip() for flag in flags for text in re.split(r",(?![-\d.\[])" if ":" in flag else ",", flag))
    return [_variant(text) for text in texts if text]


def _variant(text: str) -> Variant:
    """Reads `[NAME=]SOLVER[:OPTION=VALUE]...`. Without a name, the whole text is the name."""
    match = _VARIANT.fullmatch(text)
    if match is None:
        raise InputError(f"--solver {text}: write it as NAME=SOLVER:OPTION=VALUE, such as small=ga:population=20.")
    _, *words = re.split(r":(\w+)=", match["options"])
    options = dict(zip(words[::2], words[1::2], strict=True))
    offset = options.pop("seed_offset", "0")
    if not offset.isdecimal():
        raise InputError(f"--solver {text}: seed_offset must be a whole number, 0 or more.")
    return Variant((match["name"] or text).strip(), match["solver"].strip(), options, seed_offset=int(offset))


def _levels(flags: Sequence[str]) -> dict[str, list[str]]:
    """Reads each `KEY=A,B,C`. Semicolons part levels that hold commas, and `2..5` stands for 2, 3, 4 and 5."""
    levels: dict[str, list[str]] = {}
    for flag in flags:
        key, equals, listed = flag.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--vary {flag}: write it as KEY=A,B,C, such as cells=2,3,4.")
        own = levels.setdefault(key.strip(), [])
        for level in filter(None, map(str.strip, listed.split(";" if ";" in listed else ","))):
            own += _spelled_out(level)
    return levels


def _spelled_out(level: str) -> list[str]:
    ends = _WHOLE_RANGE.fullmatch(level)
    if ends is None:
        return [level]
    numbers = range(int(ends[1]), int(ends[2]) + 1)
    if not 0 < len(numbers) <= _LONGEST_RANGE:
        raise InputError(f"--vary {level}: a range runs upwards, over at most {_LONGEST_RANGE:,} numbers.")
    return list(map(str, numbers))


def _best_known(pair: str, paths: Sequence[str]) -> tuple[str, float]:
    """With one shop, its name may be left out. The value may be a fraction."""
    shop, _, value = pair.rpartition("=")
    with suppress(ValueError, ArithmeticError):
        if shop or len(paths) == 1:
            return shop or paths[0], float(Fraction(value))
    raise InputError(f"--best {pair}: write it as SHOP=VALUE, such as {paths[0]}=17197.")
