"""Declares the command that schedules a shop. Like the others, it imports little."""

from typing import Annotated

import typer

from vcms_api.cli.app import Days, Full, Json, Objectives, Scenario, Set, Shop, app, pairs
from vcms_api.cli.interrupts import ctrl_c_cancels

_PLAN = "A saved result, or run:N of a project, whose cells are taken. By default they are today's."
_OUT = "NAME.html, NAME.xlsx, NAME.json, or a folder for CSV files. Repeatable."


@app.command()
def schedule(
    shop: Shop,
    plan: Annotated[str | None, typer.Argument(metavar="[PLAN]", help=_PLAN)] = None,
    solver: Annotated[str, typer.Option(metavar="NAME", help="auto, search or cpsat.")] = "auto",
    objective: Objectives = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For the whole search.")] = 60,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another search.")] = 0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="By default one for each core.")] = None,
    set_: Set = None,
    out: Annotated[list[str] | None, typer.Option(metavar="PATH", help=_OUT)] = None,
    days: Days = None,
    scenario: Scenario = None,
    full: Full = False,
    json: Json = False,
) -> None:
    """Schedule every order on the machines and people.

    It says when each order is done, and --out saves a dispatch list for each cell, machine and person.
    Ctrl-C stops early and keeps the best schedule.
    """
    with ctrl_c_cancels() as cancel:
        from vcms_api.cli import scheduling

        arguments = {
            "solver": solver, "objectives": objective or (), "time_limit": time_limit, "seed": seed,
            "threads": threads, "cancel": cancel,
        }  # fmt: skip
        request = scheduling.Request(
            path=shop, plan=plan, pairs=pairs(set_, scenario), arguments=arguments, outs=out or [], days=days,
            full=full, as_json=json,
        )  # fmt: skip
        raise typer.Exit(scheduling.schedule(request))
