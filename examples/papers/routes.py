"""Hosseini and others (2016): multi-choice goals by branch and bound and by the genetic algorithm, and its curves."""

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
from vcms_api import Grid, Variant


def main(words: list[str]) -> None:
    flags = parser_for_sizes("routes", __doc__, iterations=200).parse_args(words)
    shops = generated("routes", flags.sizes)
    solvers = ["milp", Variant("ga", "ga", {"roulette": "inverse"})]
    comparison = vcms_api.compare(shops, solvers, method="multi-choice-goal", **controls(flags, weights=[0.5, 0.5]))

    rows = []
    for exact, ga in pairs_of_standings(comparison, "milp", "ga"):
        gap = 100 * (ga.mean / exact.best - 1) if ga.with_plan and exact.best else None
        exact_seconds, ga_seconds = (mean_seconds(comparison, ga.shop, solver) for solver in ("milp", "ga"))
        rows.append((ga.shop, exact_seconds, exact.best, "yes" if exact.proven else "no", ga_seconds, ga.mean, gap))
    columns = ("Size", "Seconds of B&B", "Distance of B&B", "Proven", "Seconds of GA", "Distance of GA", "Gap (%)")
    table = Grid("Branch and bound against the genetic algorithm", columns, tuple(rows))
    publish(
        flags.out,
        {"table-4": table},
        {"figures-7-and-8": convergence(comparison, flags.iterations)},
        comparison.warnings,
    )


if __name__ == "__main__":
    run_script(main)
