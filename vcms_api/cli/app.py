"""The command line, and the arguments that several of its commands share."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

_ORDER = (
    "solve", "schedule", "import", "template", "report", "orders", "advise", "simulate", "analyse", "what-if",
    "diff", "adopt", "project", "check", "compare", "sweep", "tune",
    "generate", "formulate", "plugins",
)  # fmt: skip


class _InOrder(TyperGroup):
    """A planner's commands come first, then an analyst's, whichever file declares them."""

    def list_commands(self, ctx: Any) -> list[str]:
        return sorted(self.commands, key=_ORDER.index)


app = typer.Typer(
    cls=_InOrder,
    help="Virtual cells, with a production and staffing plan, for job shops. Try: vcms solve example:gearworks",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Shop = Annotated[
    str,
    typer.Argument(
        metavar="SHOP",
        help="A .vcms project, a workbook, a CSV folder or file, JSON, a .txt matrix or job shop, or example:NAME.",
    ),
]
Model = Annotated[str | None, typer.Option(metavar="NAME", help="By default the shop's setting, or else shop.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting of the shop, or an option that `vcms plugins` lists."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, to standard output.")]
Method = Annotated[
    str, typer.Option(metavar="NAME", help="For several objectives: lexicographic, epsilon, weighted, ...")
]
Objectives = Annotated[
    list[str] | None,
    typer.Option("--objective", metavar="NAME", help="Repeat it, in order of priority. By default the model's first."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://host:8786.")
]


Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="Of a project. By default the shop itself.")]
Full = Annotated[bool, typer.Option("--full", help="Show every period, and cut no list short.")]
Show = Annotated[int, typer.Option(metavar="N", min=1, help="Which of several plans to show in full.")]
Days = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="The working days on a schedule's dispatch lists. By default 3.")
]
Simulate = Annotated[
    bool | None,
    typer.Option(
        "--simulate/--no-simulate",
        help="Whether to find out if the cells pay. By default that is done for a report on a shop with orders.",
    ),
]
SHOP_FORMS = "NAME.vcms, NAME.xlsx, NAME.json, or a folder for CSV files."
REPORT_FORMS = "NAME.xlsx, NAME.html, NAME.json, NAME.csv for the cells alone, or a folder for CSV files. Repeatable."


def pairs(given: list[str] | None, scenario: str | None) -> list[str]:
    """Gives the pairs of --set, with one more for --scenario, which is an option of the project's format."""
    if scenario:
        return [*(given or ()), f"scenario={scenario}"]
    return given or []
