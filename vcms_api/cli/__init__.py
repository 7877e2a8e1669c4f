"""The command line. This file declares it and imports little, so that `--help` is quick."""

import os
import sys
from typing import Annotated

import typer

from vcms_api.cli import experiment_flags, planning_flags, plugin_flags, schedule_flags  # noqa: F401
from vcms_api.cli.app import (
    REPORT_FORMS,
    SHOP_FORMS,
    Full,
    Json,
    Method,
    Model,
    Objectives,
    Scenario,
    Scheduler,
    Set,
    Shop,
    Show,
    Simulate,
    app,
    pairs,
)
from vcms_api.cli.faults import print_faults
from vcms_api.cli.interrupts import ctrl_c_cancels
from vcms_api.data.errors import InputError, describe
from vcms_api.system.encoding import write_any_text
from vcms_api.system.garbage import collecting_rarely


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"vcms {version('vcms')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def solve(
    shop: Shop,
    model: Model = None,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="auto, search, milp, cpsat, ... See vcms plugins.")
    ] = "auto",
    method: Method = "lexicographic",
    objective: Objectives = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For the whole solve.")] = 60,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another search.")] = 0,
    seeds: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Solve with this many seeds, each for the time limit. Keep the best."),
    ] = None,
    scheduler: Scheduler = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="By default one for each core, or for each seed.")
    ] = None,
    set_: Set = None,
    start: Annotated[str | None, typer.Option(metavar="PLAN", help="A saved result, or run:N, to begin from.")] = None,
    out: Annotated[list[str] | None, typer.Option(metavar="PATH", help=REPORT_FORMS)] = None,
    scenario: Scenario = None,
    simulate: Simulate = None,
    full: Full = False,
    show: Show = 1,
    json: Json = False,
) -> None:
    """Find cells and a plan. Ctrl-C stops early and keeps the best plan."""
    arguments: dict[str, object] = {
        "model": model, "solver": solver, "method": method, "objectives": objective or (),
        "time_limit": time_limit, "seed": seed, "threads": threads,
    }  # fmt: skip
    if seeds or scheduler:
        del arguments["seed"]
        arguments |= {"seeds": range(seed, seed + (seeds or 1)), "scheduler": scheduler}
        arguments["threads"] = 1 if threads is None else threads
    with ctrl_c_cancels() as cancel:
        from vcms_api.cli import commands

        arguments["cancel"], given = cancel, pairs(set_, scenario)
        raise typer.Exit(
            commands.solve(
                shop, arguments, given, start, out or [], full=full, show=show, as_json=json, simulate=simulate
            )
        )


@app.command()
def check(
    shop: Shop,
    plan: Annotated[str, typer.Argument(metavar="PLAN", help="A saved result, one plan of it, or run:N of a project.")],
    model: Model = None,
    scenario: Scenario = None,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Score a plan, and name each rule that it breaks."""
    from vcms_api.cli import commands

    raise typer.Exit(commands.check(shop, plan, model, pairs(set_, scenario), as_json=json))


@app.command()
def generate(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="Such as routes, or shop for a plant.")],
    out: Annotated[str, typer.Option(metavar="SHOP", help=SHOP_FORMS)],
    size: Annotated[
        str,
        typer.Option(
            "--size", metavar="SIZE", help="Such as 8x8x12x2, or the number of one that `vcms plugins` lists."
        ),
    ] = "1",
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another shop.")] = 0,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite the shop that is at SHOP.")] = False,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Make up a shop for a model. It can have one of its paper's sizes, or any other."""
    from vcms_api.cli import new_shops

    new_shops.generate(model, size, seed, set_ or [], out, replace=replace, as_json=json)


@app.command()
def formulate(
    shop: Shop,
    out: Annotated[str, typer.Option(metavar="FILE", help="NAME.lp or NAME.mps.")],
    model: Model = None,
    objective: Annotated[str | None, typer.Option(metavar="NAME", help="By default the model's first.")] = None,
    set_: Set = None,
) -> None:
    """Write a shop's integer program as an LP or MPS file."""
    from vcms_api.cli import commands

    commands.formulate(shop, model, objective, set_ or [], out)


@collecting_rarely()
def main() -> None:
    write_any_text()
    try:
        app(prog_name="vcms")
    except InputError as error:
        print_faults(error.faults)
        sys.exit(2)
    except Exception as error:
        if os.environ.get("VCMS_DEBUG"):
            raise
        typer.echo(f"VCMS or a plugin failed: {describe(error)}\nSet VCMS_DEBUG=1 to see where.", err=True)
        sys.exit(1)
