"""Moradgholi and others (2016): λ by branch and bound and by the genetic algorithm, a t-test, and the convergence."""

import running
import vcms_api
from vcms_api import Grid


def main(words: list[str]) -> None:
    flags = running.parser_for_sizes("cubic", __doc__, iterations=200).parse_args(words)
    shops = running.generated("cubic", flags.sizes)
    comparison = vcms_api.compare(shops, ["ga", "milp"], method="fuzzy-goal", **running.controls(flags))

    rows = []
    for ga, exact in running.pairs_of_standings(comparison, "ga", "milp"):
        gap = 100 * (1 - ga.mean / exact.best) if ga.with_plan and exact.best else None
        seconds = (running.mean_seconds(comparison, ga.shop, solver) for solver in ("ga", "milp"))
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
    charts = [running.convergence(run, flags.iterations) for run in running.first_runs(comparison, "ga")]
    running.publish(flags.out, tables, {"figure-10": charts}, comparison.warnings)


if __name__ == "__main__":
    running.run_script(main)
