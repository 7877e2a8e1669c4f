"""Hosseini and others (2016): multi-choice goals by branch and bound and by the genetic algorithm, and its curves."""

import running
import vcms_api
from vcms_api import Grid, Variant

GA = Variant("ga", "ga", {"roulette": "inverse"})
WEIGHTS = [0.5, 0.5]
SHOPS_WITH_A_FIGURE = 2


def main(words: list[str]) -> None:
    flags = running.parser_for_sizes("routes", __doc__, iterations=200).parse_args(words)
    shops = running.generated("routes", flags.sizes)
    comparison = vcms_api.compare(
        shops, ["milp", GA], method="multi-choice-goal", **running.controls(flags, weights=WEIGHTS)
    )

    rows = []
    for exact, ga in running.pairs_of_standings(comparison, "milp", "ga"):
        gap = 100 * (ga.mean / exact.best - 1) if ga.with_plan and exact.best else None
        exact_seconds, ga_seconds = (running.mean_seconds(comparison, ga.shop, solver) for solver in ("milp", "ga"))
        rows.append((ga.shop, exact_seconds, exact.best, "yes" if exact.proven else "no", ga_seconds, ga.mean, gap))
    columns = ("Size", "Seconds of B&B", "Distance of B&B", "Proven", "Seconds of GA", "Distance of GA", "Gap (%)")
    table = Grid("Branch and bound against the genetic algorithm", columns, tuple(rows))

    # The method tries each choice of levels in turn, so a curve that converges needs a run for the chosen ones alone.
    charts = []
    for run in running.first_runs(comparison, "ga")[:SHOPS_WITH_A_FIGURE]:
        levels = {name: [level] for name, level in run.result.method_figures["chosen_levels"].items()}
        arguments = running.controls(flags, "convergence", weights=WEIGHTS, levels=levels) | {"seeds": 1}
        again = vcms_api.compare({run.shop: shops[run.shop]}, [GA], method="multi-choice-goal", **arguments)
        charts += (running.convergence(own, flags.iterations) for own in again.runs)
    running.publish(flags.out, {"table-4": table}, {"figures-7-and-8": charts}, comparison.warnings)


if __name__ == "__main__":
    running.run_script(main)
