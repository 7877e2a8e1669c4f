"""Rezazadeh and others (2009): the cost by branch and bound, beside the swarm's best and mean."""

import statistics

import running
import vcms_api
from vcms_api import Chart, Grid, Series

COLUMNS = (
    "Size", "F best", "F bound", "Seconds of B&B", "Z best", "Z mean", "Seconds of LPEPSO", "G best (%)", "G mean (%)",
)  # fmt: skip


def main(words: list[str]) -> None:
    flags = running.parser_for_sizes("production", __doc__, iterations=100).parse_args(words)
    comparison = vcms_api.compare(
        running.generated("production", flags.sizes), ["milp", "lpepso"], **running.controls(flags)
    )
    pairs = running.pairs_of_standings(comparison, "milp", "lpepso")

    rows = []
    for exact, swarm in pairs:
        gaps = (100 * (cost / exact.best - 1) if cost and exact.best else None for cost in (swarm.best, swarm.mean))
        exact_seconds, swarm_seconds = (
            running.mean_seconds(comparison, exact.shop, own.solver) for own in (exact, swarm)
        )
        rows.append((exact.shop, exact.best, exact.bound, exact_seconds, swarm.best, swarm.mean, swarm_seconds, *gaps))
    complete = [row[1:] for row in rows if None not in row]
    if complete:
        rows.append(("Average", *map(statistics.fmean, zip(*complete, strict=True))))
    table = Grid("Branch and bound (F) against the swarm (Z)", COLUMNS, tuple(rows))

    by_cost = sorted((pair for pair in pairs if pair[0].with_plan), key=lambda pair: pair[0].best)
    series = (
        Series("F best", tuple(exact.best for exact, _ in by_cost), kind="line"),
        Series("Z best", tuple(swarm.best for _, swarm in by_cost), kind="line"),
        Series("Z mean", tuple(swarm.mean for _, swarm in by_cost), kind="line"),
    )
    sizes = tuple(exact.shop for exact, _ in by_cost)
    chart = Chart(table.title, sizes, series, unit="Cost", across="Sizes, in the order of F best")
    running.publish(flags.out, {"table-9": table}, {"figure-8": [chart]}, comparison.warnings)


if __name__ == "__main__":
    running.run_script(main)
