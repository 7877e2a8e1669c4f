"""Declares the commands for a planner's files, plans and scenarios. Like the others, it imports little."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from vcms_api.cli.app import (
    REPORT_FORMS,
    SHOP_FORMS,
    Days,
    Full,
    Json,
    Scenario,
    Scheduler,
    Set,
    Shop,
    Show,
    Simulate,
    app,
    pairs,
)
from vcms_api.cli.interrupts import ctrl_c_cancels

_PLAN = "A result that --out has saved, or run:N of a project."
Plan = Annotated[str | None, typer.Argument(metavar="[PLAN]", help=f"{_PLAN} By default a project's latest.")]
Reports = Annotated[list[str] | None, typer.Option("--out", metavar="PATH", help=REPORT_FORMS)]
AnalysisFiles = Annotated[
    list[str] | None, typer.Option("--out", metavar="PATH", help="NAME.xlsx, NAME.html or NAME.json. Repeatable.")
]
NewShop = Annotated[str | None, typer.Option("--out", metavar="SHOP", help="Save the changed shop there instead.")]


def _names(metavar: str, help_: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=f"{help_} Repeatable.")
    return option


class _Import(TyperCommand):
    """With --json, `vcms import` prints its one object even if the command's own words are at fault."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        wants_json = "--json" in args
        try:
            return super().parse_args(ctx, args)
        except typer.TyperException as error:
            if wants_json:
                from vcms_api.cli.import_report import print_failure_as_json

                print_failure_as_json(error.format_message())
            raise


@app.command("import", cls=_Import)
def import_(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="CSV files, workbooks, a log, or a shop.")],
    out: Annotated[str | None, typer.Option(metavar="SHOP", help=SHOP_FORMS)] = None,
    preview: Annotated[bool, typer.Option("--preview", help="Show what was understood, and save no shop.")] = False,
    answer: Annotated[
        list[str] | None, typer.Option(metavar="ID=CHOICE", help="Answer one of the import's questions. Repeatable.")
    ] = None,
    mapping: Annotated[str | None, typer.Option(metavar="FILE", help="Read sheets as this saved mapping says.")] = None,
    save_mapping: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the mapping with its answers, as JSON.")
    ] = None,
    scenario: Scenario = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="If SHOP exists, drop its other tables too. By default they stay.")
    ] = False,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Turn files into a shop, and print totals to check."""
    from vcms_api.cli import importing

    request = importing.Request(
        paths=files, out=out, pairs=set_ or [], scenario=scenario, answers=answer or [],
        mapping=mapping, save_mapping=save_mapping, preview=preview, replace=replace, as_json=json,
    )  # fmt: skip
    raise typer.Exit(importing.import_(request))


@app.command()
def template(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="The same as --out.")] = None,
    model: Annotated[str | None, typer.Option(metavar="NAME", help="By default shop.")] = None,
    out: Annotated[str, typer.Option(metavar="FILE", help="NAME.xlsx.")] = "template.xlsx",
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite the file.")] = False,
) -> None:
    """Write a workbook to fill in. It has the sheets that a model reads."""
    from vcms_api.cli import new_shops

    new_shops.template(model, file or out, replace=replace)


@app.command()
def report(
    shop: Shop,
    plan: Plan = None,
    out: Reports = None,
    scenario: Scenario = None,
    show: Show = 1,
    days: Days = None,
    simulate: Simulate = None,
    full: Full = False,
    set_: Set = None,
) -> None:
    """Print a saved plan or schedule, or write its reports."""
    from vcms_api.cli import planning

    planning.report(shop, plan, pairs(set_, scenario), out or [], show=show, days=days, full=full, simulate=simulate)


@app.command()
def orders(
    shop: Shop,
    plan: Plan = None,
    out: Annotated[str | None, typer.Option(metavar="NAME.csv", help="Save the list for the ERP.")] = None,
    semicolons: Annotated[bool, typer.Option("--semicolons", help="Separate the file's columns with ;")] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write 2,5 for 2.5, and use semicolons.")
    ] = False,
    scenario: Scenario = None,
    set_: Set = None,
    show: Show = 1,
    json: Json = False,
) -> None:
    """List each order with its cell and period, and say whether it is late or short, and why."""
    from vcms_api.cli import planning

    planning.orders(
        shop,
        plan,
        pairs(set_, scenario),
        out,
        show=show,
        semicolons=semicolons,
        decimal_comma=decimal_comma,
        as_json=json,
    )


@app.command()
def advise(
    shop: Shop,
    plan: Plan = None,
    part: Annotated[list[str] | None, _names("NAME", "Why it is in its cell, and what moving it would cost.")] = None,
    period: Annotated[str | None, typer.Option(metavar="NAME", help="For --part. By default its first.")] = None,
    scenario: Scenario = None,
    full: Full = False,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Name the bottlenecks, and whom to train.

    It tells which machines limit output or hang on one person and, with --part, why a part is in its cell.
    """
    from vcms_api.cli import planning

    planning.advise(shop, plan, pairs(set_, scenario), part or [], period, full=full, as_json=json)


@app.command()
def analyse(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as product-quantity. See vcms plugins.")],
    shop: Shop,
    plan: Annotated[
        str | None,
        typer.Argument(metavar="[PLAN]", help=f"{_PLAN} Where one is needed, by default a project's latest."),
    ] = None,
    set_: Set = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For the whole analysis.")] = 60,
    seed: Annotated[int, typer.Option(metavar="N", help="For an analysis that draws random numbers.")] = 0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="By default one for each core.")] = None,
    out: AnalysisFiles = None,
    scenario: Scenario = None,
    show: Annotated[int, typer.Option(metavar="N", min=1, help="Which of several plans to analyse.")] = 1,
    full: Full = False,
    json: Json = False,
) -> None:
    """Run an analysis of a shop, or of a plan.

    A project keeps what it gives. Ctrl-C stops early.
    """
    with ctrl_c_cancels() as cancel:
        from vcms_api.cli import analysing

        request = analysing.Request(
            name=name, path=shop, plan=plan, pairs=pairs(set_, scenario), outs=out or [], time_limit=time_limit,
            seed=seed, threads=threads, show=show, full=full, as_json=json,
        )  # fmt: skip
        raise typer.Exit(analysing.run_analysis(request, cancel))


@app.command()
def simulate(
    shop: Shop,
    plan: Plan = None,
    runs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Of each case. By default 30.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same figures.")] = 0,
    set_: Set = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For all runs together.")] = 600,
    threads: Annotated[int | None, typer.Option(metavar="N", help="By default one for each core.")] = None,
    scheduler: Scheduler = None,
    out: AnalysisFiles = None,
    scenario: Scenario = None,
    show: Annotated[int, typer.Option(metavar="N", min=1, help="Which of several plans to simulate.")] = 1,
    full: Full = False,
    json: Json = False,
) -> None:
    """Do the cells pay? Simulate today's shop beside a plan.

    It gives lead times, work in progress and orders on time. Without a plan, it simulates today alone.
    Try --set handover_hours=4, --set overflow=true or --set rule=due. Ctrl-C stops early.
    """
    with ctrl_c_cancels() as cancel:
        from vcms_api.cli import analysing

        flags = [f"{key}={value}" for key, value in {"runs": runs, "scheduler": scheduler}.items() if value]
        request = analysing.Request(
            name="simulation", path=shop, plan=plan, pairs=[*pairs(set_, scenario), *flags], outs=out or [],
            time_limit=time_limit, seed=seed, threads=threads, show=show, full=full, as_json=json,
            takes_latest_run=True, leads_with_figures=True,
        )  # fmt: skip
        raise typer.Exit(analysing.run_analysis(request, cancel))


@app.command()
def diff(
    shop: Shop,
    first: Annotated[str, typer.Argument(metavar="PLAN", help=_PLAN)],
    second: Annotated[str, typer.Argument(metavar="PLAN")],
    other_shop: Annotated[str | None, typer.Option(metavar="SHOP", help="The second plan's, if it is another.")] = None,
    out: Reports = None,
    full: Full = False,
    set_: Set = None,
    json: Json = False,
) -> None:
    """Compare two plans: their figures, and who is in another cell."""
    from vcms_api.cli import planning

    planning.diff(shop, (first, second), other_shop, set_ or [], out or [], full=full, as_json=json)


@app.command("what-if")
def what_if(
    shop: Shop,
    demand: Annotated[str | None, typer.Option(metavar="CHANGE", help="Such as +20%, -10% or 1.2.")] = None,
    part: Annotated[list[str] | None, _names("NAME", "Change the demand for this part only.")] = None,
    down: Annotated[list[str] | None, _names("MACHINE", "One unit less.")] = None,
    away: Annotated[list[str] | None, _names("WORKER", "One head less.")] = None,
    add: Annotated[list[str] | None, _names("MACHINE", "One more unit.")] = None,
    period: Annotated[list[str] | None, _names("NAME", "In this period only.")] = None,
    start: Annotated[str | None, typer.Option("--from", metavar="DATE", help="Down, away or closed from.")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="DATE", help="Up to and including this day.")] = None,
    unit: Annotated[str | None, typer.Option(metavar="N", help="With --from: which unit or head, or all.")] = None,
    closed: Annotated[bool, typer.Option("--closed", help="With --from: the whole shop is closed.")] = False,
    shift: Annotated[str | None, typer.Option(metavar="TIMES", help='An extra shift, such as "Sat 6-14".')] = None,
    shift_for: Annotated[list[str] | None, _names("NAME", "The shift is for this machine or worker only.")] = None,
    rush: Annotated[str | None, typer.Option(metavar="PART", help="A rush order for this part.")] = None,
    quantity: Annotated[float | None, typer.Option(metavar="PIECES", help="Of the rush order.")] = None,
    due: Annotated[str | None, typer.Option(metavar="DATE", help="Of the rush order. By default at once.")] = None,
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="Of the new scenario.")] = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="The one to begin from.")] = None,
    out: NewShop = None,
    set_: Set = None,
) -> None:
    """Make a scenario, such as more demand, a machine down, an extra shift or a rush order."""
    from vcms_api.cli import planning
    from vcms_api.cli.what_if_dates import DatedFlags

    names = {"parts": part, "down": down, "away": away, "add": add, "periods": period, "shift_for": shift_for}
    changes = {"shift": shift, **{key: own or [] for key, own in names.items()}}
    dated = DatedFlags(start, end, unit, closed, rush, quantity, due)
    planning.what_if(shop, pairs(set_, scenario), demand, changes, dated, name, out)


@app.command()
def adopt(
    shop: Shop,
    plan: Plan = None,
    period: Annotated[str | None, typer.Option(metavar="NAME", help="By default the first.")] = None,
    scenario: Scenario = None,
    show: Show = 1,
    out: NewShop = None,
    set_: Set = None,
) -> None:
    """Make a plan's cells today's. Later plans will resemble it."""
    from vcms_api.cli import planning

    planning.adopt(shop, plan, pairs(set_, scenario), period, out, show)


@app.command()
def project(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A .vcms project.")],
    delete_scenario: Annotated[list[str] | None, _names("NAME", "Its runs stay.")] = None,
    delete_run: Annotated[list[int] | None, _names("N", "For good.")] = None,
    json: Json = False,
) -> None:
    """List a project's scenarios, runs and import mappings."""
    from vcms_api.cli import planning

    planning.project(file, delete_scenario or [], delete_run or [], as_json=json)
