"""Moradgholi and others (2016): λ by branch and bound and by the genetic algorithm, a t-test, and the convergence."""

import vcms_api
from running import (
    controls,
    convergence,
    generated,
    mean_seconds,
    pairs_of_standings,
    parser_for_sizes,
    publish,
    run_script,
)
from vcms_api import Grid


def main(words: list[str]) -> None:
    flags = parser_for_sizes("cubic", __doc__, iterations=200).parse_args(words)
    shops = generated("cubic", flags.sizes)
    comparison = vcms_api.compare(shops, ["ga", "milp"], method="fuzzy-goal", **controls(flags))

    rows = []
    for ga, exact in pairs_of_standings(comparison, "ga", "milp"):
        gap = 100 * (1 - ga.mean / exact.best) if ga.with_plan and exact.best else None
        seconds = (mean_seconds(comparison, ga.shop, solver) for solver in ("ga", "milp"))
        rows.append((ga.shop, ga.mean, exact.best, "yes" if exact.proven else "no", *seconds, gap))
    columns = ("Size", "λ of GA", "λ of B&B", "Proven", "Seconds of GA", "Seconds of B&B", "Gap (%)")
    tests = [test for test in comparison.tests if test.shop == "all shops" or len(shops) == 1]
    tables = {
        "tables-16-to-18": Grid("The genetic algorithm against branch and bound", columns, tuple(rows)),
        "table-19": Grid(
            "The paired t-test of λ",
            ("Pairs", "GA less B&B", "t", "Two-sided p"),
            tuple((test.pairs, test.difference, test.t, test.t_p) for test in tests),
        ),
    }
    publish(flags.out, tables, {"figure-10": convergence(comparison, flags.iterations)}, comparison.warnings)


if __name__ == "__main__":
    run_script(main)
