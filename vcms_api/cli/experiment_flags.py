"""Declares the commands for experiments. Like the others, it imports little."""

from typing import Annotated

import typer

from vcms_api.cli.app import Json, Method, Model, Objectives, Scenario, Scheduler, Set, Shop, app, pairs

_SOLVERS = (
    "Repeat it, or join the names with commas. A variant is NAME=SOLVER:OPTION=VALUE:..., such as "
    "small=ga:population=20:mutation=0.1. Its option seed_offset=N gives it other seeds."
)
Shops = Annotated[list[str], typer.Argument(metavar="SHOP...", help="Each as for solve.")]
Seeds = Annotated[int, typer.Option(metavar="N", min=1, help="Runs of each solver on each shop or level.")]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="For each run.")]
Folder = Annotated[str, typer.Option("--out", metavar="FOLDER", help="For the runs, tables and charts.")]
Threads = Annotated[int, typer.Option(metavar="N", help="Of each run.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Runs at once. By default as the cores allow.")]


@app.command()
def compare(
    shops: Shops,
    solver: Annotated[list[str], typer.Option(metavar="NAME", help=_SOLVERS)],
    seeds: Seeds = 5,
    time_limit: TimeLimit = 60,
    model: Model = None,
    method: Method = "lexicographic",
    objective: Objectives = None,
    set_: Set = None,
    best: Annotated[
        list[str] | None,
        typer.Option(metavar="SHOP=VALUE", help="The best known value. By default the best of all runs."),
    ] = None,
    out: Folder = "comparison",
    threads: Threads = 1,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Run solvers on shops with several seeds, and compare them. Runs that are saved in --out are not done again."""
    from vcms_api.cli import experiments

    arguments = {
        "seeds": seeds, "time_limit": time_limit, "model": model, "method": method, "objectives": objective or (),
        "folder": out, "threads": threads, "workers": workers, "scheduler": scheduler,
    }  # fmt: skip
    raise typer.Exit(experiments.compare(shops, solver, arguments, set_ or [], best or [], as_json=json))


@app.command()
def sweep(
    shop: Shop,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=A,B,C",
            help="A setting or option with its levels, such as cells=2,3,4 or cells=2..4. Or TABLE.COLUMN with "
            "factors, such as demand.quantity=0.8,1,1.2. Part levels that hold commas with ;. Repeat it for a grid.",
        ),
    ],
    solver: Annotated[list[str] | None, typer.Option(metavar="NAME", help=f"By default auto. {_SOLVERS}")] = None,
    seeds: Seeds = 1,
    time_limit: TimeLimit = 60,
    model: Model = None,
    method: Method = "lexicographic",
    objective: Objectives = None,
    set_: Set = None,
    scenario: Scenario = None,
    out: Folder = "sweep",
    threads: Threads = 1,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Vary settings, options or a column of a shop, and solve for each level.

    It gives a table and a chart. Runs that are saved in --out are not done again.
    """
    from vcms_api.cli import experiments

    arguments = {
        "seeds": seeds, "time_limit": time_limit, "model": model, "method": method, "objectives": objective or (),
        "folder": out, "threads": threads, "workers": workers, "scheduler": scheduler,
    }  # fmt: skip
    raise typer.Exit(experiments.sweep(shop, solver or ["auto"], vary, arguments, pairs(set_, scenario), as_json=json))


@app.command()
def tune(
    shops: Shops,
    solver: Annotated[str, typer.Option(metavar="NAME", help="The one to tune.")],
    vary: Annotated[
        list[str],
        typer.Option(metavar="OPTION=A,B,C", help="An option of the solver, such as population=50,100. Repeatable."),
    ],
    design: Annotated[
        str, typer.Option(metavar="NAME", help="grid for all combinations, or taguchi for an orthogonal array.")
    ] = "grid",
    response: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="What a run is judged by: figure, as in compare, or for fronts hypervolume or scaled-sum. "
            "By default hypervolume for fronts, and else figure.",
        ),
    ] = None,
    seeds: Seeds = 5,
    time_limit: TimeLimit = 60,
    model: Model = None,
    method: Method = "lexicographic",
    objective: Objectives = None,
    set_: Set = None,
    out: Folder = "tuning",
    threads: Threads = 1,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> None:
    """Find good options for a solver, by a grid or by Taguchi's arrays.

    It gives the trials, each option's main effect and a chart. Runs that are saved in --out are not done again.
    """
    from vcms_api.cli import experiments

    arguments = {
        "design": design, "response": response, "seeds": seeds, "time_limit": time_limit, "model": model,
        "method": method, "objectives": objective or (), "folder": out, "threads": threads, "workers": workers,
        "scheduler": scheduler,
    }  # fmt: skip
    raise typer.Exit(experiments.tune(shops, solver, vary, arguments, set_ or [], as_json=json))
