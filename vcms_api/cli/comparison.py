"""The output of `compare`."""

from vcms_api.cli.output import bullets, console, figure, heading, share, table, value
from vcms_api.comparing.compare import Comparison
from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.standings import Standing
from vcms_api.comparing.trials import Run
from vcms_api.plugin.registry import plugins


def print_run(run: Run, ended: int, of: int) -> None:
    result = run.result
    where = f" on {run.shop}" if run.shop else ""
    found = f"{result.objectives[0]} {value(run.curve[-1][1])}" if run.curve else "no plan"
    console(stderr=True).print(f"{ended} of {of}: {result.solver}{where}, seed {result.seed}: {found}")


def print_comparison(comparison: Comparison, folder: str) -> None:
    out = console()
    for shop, first in {row.shop: row for row in comparison.table}.items():
        known = "" if first.best_known is None else f", best known {value(first.best_known)}"
        heading(
            out, f"{shop}: {first.objective}{known}" + ("" if first.bound is None else f", bound {value(first.bound)}")
        )
        model = plugins().models[next(run.result.model for run in comparison.runs if run.shop == shop)]
        out.print(" " + next(own.help for own in model.objectives if own.name == first.objective), style="dim")
        header = ["Solver", "Plans", "Proven", "Best", "Mean", "Spread", "Gap", "To bound", "Reached", "In seconds"]
        table(out, header, (_standing(row) for row in comparison.table if row.shop == shop))
        fronts = [row for row in comparison.fronts if row.shop == shop]
        if fronts:
            out.print()
            header = ["Front of", "Hypervolume", "Points", "Spacing", "Diversification", "Space covered", "Covers"]
            table(out, header, map(_front, fronts))
    if comparison.table:
        out.print("\n Spread is the standard deviation. Gaps are of the mean.", style="dim")
        out.print(
            " Reached counts the runs that found the best known value, and In seconds is their mean.", style="dim"
        )
    if comparison.fronts:
        out.print(
            " A front is better with more hypervolume, points and diversification, and less spacing.", style="dim"
        )
        out.print(" Covers is the share of another's points that it beats or equals.", style="dim")
    bullets(out, "Warnings", comparison.warnings)
    again = "" if comparison.is_complete else " The same command goes on from here."
    out.print(f"\nThe runs, these tables and the curves (curves.svg) are in {folder}.{again}", soft_wrap=True)


def _standing(row: Standing) -> list[str]:
    return [
        row.solver,
        f"{row.with_plan} of {row.runs}",
        str(row.proven),
        *("-" if own is None else value(own) for own in (row.best, row.mean, row.spread)),
        *("-" if gap is None else f"{gap:.2%}" for gap in (row.gap, row.gap_to_bound)),
        str(row.reached),
        "-" if row.seconds_to_reach is None else figure(row.seconds_to_reach, 1),
    ]


def _front(row: FrontMeasures) -> list[str]:
    covers = ", ".join(f"{share(part)} of {other}" for other, part in row.coverage.items())
    sizes = (figure(own, 1) for own in (row.points, row.spacing, row.diversification))
    return [row.solver, f"{row.hypervolume:.3f}", *sizes, figure(row.space_covered), covers or "-"]
