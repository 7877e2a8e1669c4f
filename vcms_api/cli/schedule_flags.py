"""Declares the command that schedules a shop. Like the others, it imports little."""

from typing import Annotated, Any

import typer

from vcms_api.cli.app import Days, Full, Json, Objectives, Scenario, Set, Shop, app, pairs
from vcms_api.cli.interrupts import ctrl_c_cancels

_PLAN = "A saved result, or run:N of a project, whose cells are taken. By default they are today's."
_OUT = "NAME.html, NAME.pdf, NAME.xlsx, NAME.json, or a folder for CSV files. Repeatable."
_USUAL_SECONDS, _SECONDS_AGAIN = 60, 5
"""Planning again begins with a good schedule, and somebody is waiting for the answer."""
_TIME_LIMIT = f"For the whole search. By default {_USUAL_SECONDS}, and {_SECONDS_AGAIN} with --again."


def _again(metavar: str | None, help_: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help_, rich_help_panel="Planning again")


@app.command()
def schedule(
    shop: Shop,
    plan: Annotated[str | None, typer.Argument(metavar="[PLAN]", help=_PLAN)] = None,
    solver: Annotated[str, typer.Option(metavar="NAME", help="auto, search or cpsat.")] = "auto",
    objective: Objectives = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help=_TIME_LIMIT)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another search.")] = 0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="By default one for each core.")] = None,
    set_: Set = None,
    out: Annotated[list[str] | None, typer.Option(metavar="PATH", help=_OUT)] = None,
    days: Days = None,
    scenario: Scenario = None,
    full: Full = False,
    json: Json = False,
    again: Annotated[str | None, _again("OLD", "The schedule so far: a saved one, run:N or run:last.")] = None,
    now: Annotated[str | None, _again("MOMENT", "What was to start before this has started, and stays.")] = None,
    frozen: Annotated[float | None, _again("HOURS", "What starts so soon after now stays too.")] = None,
    pin: Annotated[list[str] | None, _again("ORDER[:OP]", "It stays where it is. Repeatable.")] = None,
    unpin: Annotated[list[str] | None, _again("ORDER[:OP]", "It may move again. Repeatable.")] = None,
    down: Annotated[list[str] | None, _again("MACHINE", "It has broken down. Repeatable.")] = None,
    away: Annotated[list[str] | None, _again("WORKER", "This worker is away. Repeatable.")] = None,
    closed: Annotated[bool, _again(None, "The whole shop is closed.", "--closed")] = False,
    start: Annotated[str | None, _again("MOMENT", "Down, away or closed from. By default now.", "--from")] = None,
    end: Annotated[str | None, _again("MOMENT", "Until then. By default to the end of that day.", "--to")] = None,
    unit: Annotated[str | None, _again("N", "Which unit or head, or all. By default the first.")] = None,
    rush: Annotated[str | None, _again("PART", "A rush order for this part.")] = None,
    quantity: Annotated[float | None, _again("PIECES", "Of the rush order.")] = None,
    due: Annotated[str | None, _again("DATE", "Of the rush order. By default today.")] = None,
    afresh: Annotated[bool, _again(None, "Forget the shop's bookings, pins and present moment.", "--afresh")] = False,
) -> None:
    """Schedule every order on the machines and people.

    It says when each order is done, and --out saves a dispatch list for each cell, machine and person.
    With --again, it changes an earlier schedule as little as it can, and says what has changed.
    Ctrl-C stops early and keeps the best schedule.
    """
    with ctrl_c_cancels() as cancel:
        from vcms_api.cli import scheduling
        from vcms_api.cli.planning_again import AgainFlags
        from vcms_api.cli.what_if_dates import DatedFlags

        if time_limit is None:
            time_limit = _SECONDS_AGAIN if again else _USUAL_SECONDS
        flags = AgainFlags(
            again=again, afresh=afresh, now=now, frozen=frozen, pins=pin or (), unpins=unpin or (), down=down or (),
            away=away or (), dated=DatedFlags(start, end, unit, closed, rush, quantity, due),
        )  # fmt: skip
        arguments = {
            "solver": solver, "objectives": objective or (), "time_limit": time_limit, "seed": seed,
            "threads": threads, "cancel": cancel,
        }  # fmt: skip
        request = scheduling.Request(
            path=shop, plan=plan, pairs=pairs(set_, scenario), arguments=arguments, outs=out or [], days=days,
            full=full, as_json=json, flags=flags,
        )  # fmt: skip
        raise typer.Exit(scheduling.schedule(request))
