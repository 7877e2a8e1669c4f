"""The output of `compare`, `sweep` and `tune`."""

import shlex
from collections.abc import Sequence

from rich.console import Console

from vcms_api.cli.charts import print_chart
from vcms_api.cli.output import bullets, console, figure, grid, heading, share, table, value
from vcms_api.comparing.comparison import Comparison, margins
from vcms_api.comparing.experiment import Experiment
from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.significance import ALL_SHOPS, GAP, PairTest
from vcms_api.comparing.standings import Standing
from vcms_api.comparing.trials import Run
from vcms_api.data.grid import Grid, without_empty_columns


def print_run(run: Run, ended: int, of: int) -> None:
    """Prints what the run ended with. A compromise's own figure is followed by the objectives of its plan."""
    result = run.result
    where = f" on {run.shop}" if run.shop else ""
    found = "no plan" if run.value is None else f"{run.figure.name} {value(run.value)}"
    if result.plans and run.figure.name not in result.objectives:
        found += f" ({', '.join(f'{name} {value(result.plans[0].objectives[name])}' for name in result.objectives)})"
    console(stderr=True).print(f"{ended} of {of}: {run.solver}{where}, seed {result.seed}: {found}", soft_wrap=True)


def print_comparison(comparison: Comparison, folder: str) -> None:
    out = console()
    for first in {row.shop: row for row in comparison.table}.values():
        _print_shop(out, comparison, first)
    if comparison.table:
        out.print()
        _note(out, "Spread is the standard deviation, and ± the mean's 95% interval. Gaps are of the mean.")
        _note(out, "Reached counts the runs that found the best known value, and In seconds is their mean.")
    if comparison.fronts:
        _note(out, "A front is better with more hypervolume, points and diversification, and less spacing.")
        _note(out, "Covers is the share of another's points that it beats or equals.")
    _print_averages(out, comparison)
    _print_statistics(out, comparison)
    _print_end(out, comparison, [f"{name}.svg" for name, charts in comparison.charts.items() if charts], folder)


def print_sweep(experiment: Experiment, folder: str) -> None:
    out = console()
    if experiment.runs:
        grid(out, _for_the_screen(experiment.table))
    for chart in experiment.charts:
        print_chart(out, chart)
    _print_end(out, experiment, ["sweep.svg"] if experiment.charts else [], folder)


def _for_the_screen(sweep: Grid) -> Grid:
    """Leaves out the columns that say nothing new, and gives the mean the name of its figure."""
    rows = sweep.to_dict()
    figures = {row["figure"] for row in rows} - {None}
    left_out = {"runs", "with_plan", "low", "high", "seconds"}
    mean = "mean"
    if len(figures) == 1:
        mean = str(*figures)
        left_out |= {"figure", mean}
    if len({row["solver"] for row in rows}) == 1:
        left_out.add("solver")
    if all(row["best"] == row["mean"] for row in rows):
        left_out.add("best")
    kept = [column for column in sweep.columns if column not in left_out]
    headings = (*(mean if column == "mean" else column for column in kept), "plans")
    values = tuple((*map(row.get, kept), f"{row['with_plan']} of {row['runs']}") for row in rows)
    return Grid(sweep.title, headings, values, help="Figures are means over the seeds. sweep.csv has more columns.")


def print_tuning(experiment: Experiment, folder: str) -> None:
    out = console()
    if experiment.effects and experiment.effects.rows:
        grid(out, without_empty_columns(experiment.table))
        grid(out, without_empty_columns(experiment.effects))
        _note(out, "A higher signal-to-noise ratio is better. The option with rank 1 matters most.")
    if experiment.best:
        flags = " ".join(f"--set {shlex.quote(f'{key}={level}')}" for key, level in experiment.best.items())
        out.print(f"\nThe best options are {flags}", soft_wrap=True)
    _print_end(out, experiment, ["effects.svg"] if experiment.charts else [], folder)


def _note(out: Console, sentence: str) -> None:
    out.print(f" {sentence}", style="dim")


def _print_end(out: Console, done: Comparison | Experiment, pictures: Sequence[str], folder: str) -> None:
    bullets(out, "Warnings", done.warnings)
    again = "" if done.is_complete else " The same command goes on from here."
    saved = f"The runs, the tables as CSV and LaTeX, and {', '.join(pictures)}" if pictures else "The runs and tables"
    out.print(f"\n{saved} are in {folder}.{again}", soft_wrap=True)


def _print_shop(out: Console, comparison: Comparison, first: Standing) -> None:
    shop = first.shop
    known = "" if first.best_known is None else f", best known {value(first.best_known)}"
    bound = "" if first.bound is None else f", bound {value(first.bound)}"
    heading(out, f"{shop}: {first.objective}{known}{bound}")
    _note(out, next(run.figure.help for run in comparison.runs if run.shop == shop))
    if shop in comparison.payoffs:
        rows = (", ".join(f"{name} {value(own)}" for name, own in row.items()) for row in comparison.payoffs[shop])
        _note(out, f"The pay-off table of all runs: {'; '.join(rows)}.")
    header = ["Solver", "Plans", "Proven", "Best", "Mean", "±", "Spread", "Gap", "To bound", "Reached", "In seconds"]
    margin = margins(comparison)
    on_shop = (row for row in comparison.table if row.shop == shop)
    table(out, header, (_standing(row, margin.get((shop, row.objective, row.solver))) for row in on_shop))
    fronts = [row for row in comparison.fronts if row.shop == shop]
    if fronts:
        out.print()
        header = ["Front of", "Hypervolume", "Points", "Spacing", "Diversification", "Space covered", "Covers"]
        table(out, header, map(_front, fronts))


def _print_averages(out: Console, comparison: Comparison) -> None:
    if comparison.averages:
        heading(out, f"Average over the shops on which every solver has a plan: {comparison.averages[0].shops}")
        rows = ([row.solver, _value(row.best), _value(row.mean), _gap(row.gap)] for row in comparison.averages)
        table(out, ["Solver", "Best", "Mean", "Gap"], rows)


def _print_statistics(out: Console, comparison: Comparison) -> None:
    """With several shops, only the statistics over all of them are printed."""
    has_several_shops = len({row.shop for row in comparison.table}) > 1
    tests = [row for row in comparison.tests if row.shop == ALL_SHOPS or not has_several_shops]
    ranks = [row for row in comparison.ranks if row.shop == ALL_SHOPS or not has_several_shops]
    if not tests:
        return
    heading(out, f"Do the solvers differ? Paired by {'shop' if has_several_shops else 'seed'}")
    header = ["Solvers", "In", "Pairs", "Difference", "95% interval", "t-test", "Wilcoxon", "Holm", "Better"]
    table(out, header, map(_test, tests), text=2)
    for measure in dict.fromkeys(row.measure for row in ranks):
        own = sorted((row for row in ranks if row.measure == measure), key=lambda row: row.mean_rank)
        test = "" if own[0].p is None else f" Friedman's test gives p = {_p(own[0].p)}."
        out.print(f" Mean ranks in {measure}: {', '.join(f'{row.solver} {row.mean_rank:.2f}' for row in own)}.{test}")
    _note(out, "The tests give p-values. Holm's is the t-test's, corrected for several pairs, and decides at 0.05.")


def _value(own: float | None) -> str:
    return "-" if own is None else value(own)


def _gap(gap: float | None) -> str:
    return "-" if gap is None else f"{gap:.2%}"


def _p(chance: float | None) -> str:
    return "-" if chance is None else f"{chance:.3g}"


def _test(row: PairTest) -> Sequence[str]:
    spelled = _gap if row.measure == GAP.name else _value
    difference = (spelled(row.difference), f"{spelled(row.low)} to {spelled(row.high)}")
    figures = (*difference, *map(_p, (row.t_p, row.wilcoxon_p, row.holm_p)))
    return [f"{row.solver} less {row.other}", row.measure, str(row.pairs), *figures, row.better or "not shown"]


def _standing(row: Standing, margin: float | None) -> list[str]:
    return [
        row.solver,
        f"{row.with_plan} of {row.runs}",
        str(row.proven),
        *map(_value, (row.best, row.mean, margin, row.spread)),
        *map(_gap, (row.gap, row.gap_to_bound)),
        str(row.reached),
        "-" if row.seconds_to_reach is None else figure(row.seconds_to_reach, 1),
    ]


def _front(row: FrontMeasures) -> list[str]:
    covers = ", ".join(f"{share(part)} of {other}" for other, part in row.coverage.items())
    sizes = (figure(own, 1) for own in (row.points, row.spacing, row.diversification))
    return [row.solver, f"{row.hypervolume:.3f}", *sizes, figure(row.space_covered), covers or "-"]
