"""Rabbani and others (2019): the pay-off table, the fronts of NSGA-II and MOPSO, and Taguchi's tuning of both."""

import argparse

import running
import vcms_api
from vcms_api import Grid, Shop, Variant

OBJECTIVES = ("cost", "labour_peak", "imbalance")
LARGE_SIZES = [str(number) for number in range(7, 13)]
PUBLISHED = {"nsga2": {}, "mopso": {"published": True}}
LEVELS = {
    "nsga2": {"population": [50, 100, 150], "crossover": [0.65, 0.75, 0.85], "mutation": [0.2, 0.3, 0.4]},
    "mopso": {
        "particles": [80, 100, 120],
        "c1": [1.5, 2, 2.5],
        "inertia": [0.7, 0.8, 0.9],
        "mutation": [0.1, 0.2, 0.3],
    },
}
"""The paper prints only the levels that it chose, so these lie around them."""


def payoff_table(shop: Shop, time_limit: float) -> Grid:
    arguments = {"objectives": OBJECTIVES, "options": {"payoff": True}, "time_limit": time_limit, "threads": 1}
    payoff = vcms_api.solve(shop, solver="milp", **arguments).method_figures.get("payoff", ())
    rows = tuple((row["first"], *map(row.get, OBJECTIVES), "yes" if row["proven"] else "no") for row in payoff)
    return Grid("The pay-off table of the first shop", ("First", *OBJECTIVES, "Proven"), rows)


def tune_both(shops: dict[str, Shop], flags: argparse.Namespace) -> None:
    for solver, levels in LEVELS.items():
        arguments = running.controls(flags, f"tuning-{solver}", **PUBLISHED[solver])
        tuned = vcms_api.tune(shops, solver, levels, design="taguchi", response="scaled-sum", **arguments)
        print(f"The best options of {solver} are {tuned.best}.")
        running.publish(
            flags.out, {f"tuning-{solver}": tuned.effects}, {f"tuning-{solver}": tuned.charts}, tuned.warnings
        )


def main(words: list[str]) -> None:
    parser = running.parser_for_sizes("reliability", __doc__, iterations=50)
    parser.add_argument("--tune", action="store_true", help="tune both solvers on the shops, and compare nothing")
    flags = parser.parse_args(words)
    if flags.tune:
        tune_both(running.generated("reliability", flags.sizes), flags)
        return

    rows, charts, warnings = [], [], []
    for group, is_large in (("small", False), ("large", True)):
        shops = running.generated("reliability", [size for size in flags.sizes if (size in LARGE_SIZES) == is_large])
        if not shops:
            continue
        solvers = [Variant(solver, solver, options) for solver, options in PUBLISHED.items()]
        comparison = vcms_api.compare(shops, solvers, **running.controls(flags, group, large=is_large))
        for front in comparison.fronts:
            measures = (front.points, front.spacing, front.diversification, front.space_covered)
            seconds = running.mean_seconds(comparison, front.shop, front.solver)
            rows.append((front.shop, front.solver, *measures, max(front.coverage.values(), default=None), seconds))
        charts += comparison.charts["fronts"]
        warnings += comparison.warnings
    columns = ("Size", "Solver", "Points", "Spacing", "Diversification", "Space covered", "Covers the other", "Seconds")
    tables = {
        "table-7": payoff_table(vcms_api.generate("reliability", flags.sizes[0]), flags.time_limit),
        "tables-12-to-15": Grid("The fronts of NSGA-II and MOPSO", columns, tuple(rows)),
    }
    running.publish(flags.out, tables, {"fronts": charts}, warnings)


if __name__ == "__main__":
    running.run_script(main)
