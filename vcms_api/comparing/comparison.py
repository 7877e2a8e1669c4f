"""What a comparison gives, and its files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any

from vcms_api.comparing.fronts import FrontMeasures
from vcms_api.comparing.saving import Outputs, save_outputs
from vcms_api.comparing.significance import Interval, PairTest, Rank
from vcms_api.comparing.standings import Average, Standing
from vcms_api.comparing.trials import GenerationPoint, Run
from vcms_api.data.grid import Grid, Value, label, share
from vcms_api.data.sections import Chart
from vcms_api.plugin.yardstick import PayoffRows
from vcms_api.reporting import notebook

_OF_A_RUN = ("shop", "solver", "seed")
_STATISTICS = ("averages", "intervals", "tests", "ranks")
OUTPUTS = Outputs(
    "comparison",
    {
        "table.csv": Standing._fields,
        "averages.csv": Average._fields,
        "intervals.csv": Interval._fields,
        "tests.csv": PairTest._fields,
        "ranks.csv": Rank._fields,
        "fronts.csv": FrontMeasures._fields[:-1],
        "payoff.csv": ("shop", "first", "objective", "value"),
        "curves.csv": (*_OF_A_RUN, "seconds", "value"),
        "generations.csv": (*_OF_A_RUN, *GenerationPoint._fields),
        "points.csv": (*_OF_A_RUN, "plan", "objective", "value"),
    },
    (
        *(f"{name}.tex" for name in ("table", *_STATISTICS, "fronts", "payoff")),
        *(f"{name}.svg" for name in ("curves", "generations", "evaluations", "fronts")),
    ),
)


@dataclass(frozen=True)
class Comparison:
    """What `compare` gives. Its tables are tuples of named rows, fit for a data frame."""

    runs: tuple[Run, ...]
    table: tuple[Standing, ...]
    fronts: tuple[FrontMeasures, ...]
    """The fronts are measured only for the shops on which a run gave several plans."""
    warnings: tuple[str, ...]
    """The warnings say which runs were refused, failed or are still to do."""
    is_complete: bool
    _: KW_ONLY
    averages: tuple[Average, ...]
    intervals: tuple[Interval, ...]
    tests: tuple[PairTest, ...]
    ranks: tuple[Rank, ...]
    payoffs: Mapping[str, PayoffRows]
    """By shop, the pay-off table by which all its runs were judged, if the method needed one."""
    charts: Mapping[str, tuple[Chart, ...]]
    """These are the charts of `curves`, `generations`, `evaluations` and `fronts`."""

    def _repr_html_(self) -> str:
        columns = tuple(map(label, Standing._fields))
        table = Grid("Solvers", columns, tuple(map(tuple, self.table)))
        return notebook.of_grid(table) + notebook.of_sentences(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """Gives the comparison as `vcms compare --json` prints it. Of each plan, it holds only the objectives."""
        tables = {name: [row._asdict() for row in getattr(self, name)] for name in ("table", "fronts", *_STATISTICS)}
        return {
            "runs": [run.to_dict() for run in self.runs],
            **tables,
            "payoffs": dict(self.payoffs),
            "warnings": self.warnings,
            "is_complete": self.is_complete,
        }


def margins(comparison: Comparison) -> dict[tuple[str, str, str], float]:
    """Gives half of each confidence interval, by its shop, measure and solver."""
    with_ends = (row for row in comparison.intervals if row.high is not None)
    return {(row.shop, row.measure, row.solver): (row.high or 0.0) - row.mean for row in with_ends}


def save_comparison(comparison: Comparison, folder: Path) -> None:
    """Writes the tables as CSV and LaTeX, and the charts as SVG. Raises InputError if that fails."""
    tables = {f"{name}.csv": _grid(name, getattr(comparison, name)) for name in ("table", *_STATISTICS)}
    tables |= {"fronts.csv": _fronts(comparison.fronts), "payoff.csv": _payoffs(comparison.payoffs)}
    for name, table in list(tables.items()):
        tables[name.replace(".csv", ".tex")] = replace(table, columns=tuple(map(_heading, table.columns)))
    tables["table.tex"] = _for_a_paper(comparison)
    tables |= _of_the_runs(comparison.runs)
    save_outputs(folder, OUTPUTS, tables, {f"{name}.svg": charts for name, charts in comparison.charts.items()})


def _heading(column: str) -> str:
    """The letters of statistics stay small, and a solver's name stays as it is."""
    return column.replace("_p", " p") if column in ("t", "t_p", "p") or column.startswith("covers ") else label(column)


def _grid(name: str, rows: Iterable[Iterable[Value]], more_columns: Sequence[str] = ()) -> Grid:
    return Grid(label(name), (*OUTPUTS.headings[f"{name}.csv"], *more_columns), tuple(map(tuple, rows)))


def _fronts(fronts: Sequence[FrontMeasures]) -> Grid:
    others = list(dict.fromkeys(row.solver for row in fronts))
    rows = ((*row[:-1], *map(row.coverage.get, others)) for row in fronts)
    return _grid("fronts", rows, [f"covers {other}" for other in others])


def _payoffs(payoffs: Mapping[str, PayoffRows]) -> Grid:
    rows = (
        (shop, first, *figure)
        for shop, payoff in payoffs.items()
        for first, row in zip(payoff[0], payoff, strict=True)
        for figure in row.items()
    )
    return _grid("payoff", rows)


def _of_the_runs(runs: Sequence[Run]) -> dict[str, Grid]:
    """Gives the tables from which a reader can draw the curves and the fronts anew."""
    keyed = [((run.shop, run.solver, run.result.seed), run) for run in runs]
    points = (
        (*key, number, *figure)
        for key, run in keyed
        for number, plan in enumerate(run.result.plans, 1)
        for figure in plan.objectives.items()
    )
    return {
        "curves.csv": _grid("curves", ((*key, *point) for key, run in keyed for point in run.curve)),
        "generations.csv": _grid("generations", ((*key, *point) for key, run in keyed for point in run.generations)),
        "points.csv": _grid("points", points),
    }


def _for_a_paper(comparison: Comparison) -> Grid:
    """Gives the main columns of the table, with each solver's average below."""
    margin = margins(comparison)
    rows: list[tuple[Value, ...]] = [
        (
            row.shop, row.solver, row.objective, f"{row.with_plan} of {row.runs}", row.best, row.mean,
            margin.get((row.shop, row.objective, row.solver)), share(row.gap), row.seconds_to_reach,
        )
        for row in comparison.table
    ]  # fmt: skip
    rows += (
        ("Average", row.solver, row.objective, None, row.best, row.mean, None, share(row.gap), None)
        for row in comparison.averages
    )
    columns = ("Shop", "Solver", "Figure", "Plans", "Best", "Mean", "± 95%", "Gap", "Seconds to best known")
    return Grid("Solvers", columns, tuple(rows))
