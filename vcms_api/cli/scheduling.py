"""What `vcms schedule` does."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vcms_api.cli import planning_again
from vcms_api.cli.delivering import checked_outs, deliver
from vcms_api.cli.inputs import latest_run, load_shop, parse, saved_plans
from vcms_api.cli.progress import progress_display
from vcms_api.cli.report import print_result
from vcms_api.comparing.schedules import solve_schedule
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.plan import SCHEDULE, Plan
from vcms_api.data.shop import Shop
from vcms_api.files import loading
from vcms_api.host.runners import starting_early
from vcms_api.project.project import Project
from vcms_api.reporting.advice.scenarios import first_period
from vcms_api.reporting.report import Report
from vcms_api.reporting.schedules.cells import in_cells_of
from vcms_api.reporting.schedules.dispatch import USUAL_DAYS
from vcms_api.scoring.cases import as_started
from vcms_api.system.quiet import prints_to_stderr


@dataclass(frozen=True, kw_only=True)
class Request:
    """The words of the command."""

    path: str
    plan: str | None
    pairs: Sequence[str]
    arguments: Mapping[str, Any]
    """Those that `solve` takes."""
    outs: Sequence[str]
    days: int | None
    full: bool
    as_json: bool
    flags: planning_again.AgainFlags


def schedule(request: Request) -> int:
    """Schedules the shop, and shows and saves the result. It gives the command's exit status."""
    scenario, arguments, flags = parse(request.pairs).get("scenario"), request.arguments, request.flags
    flags.check(request.plan)
    with prints_to_stderr(), starting_early():
        shop, options = load_shop(request.path, request.pairs)
        if options.pop("model", SCHEDULE) != SCHEDULE:
            raise InputError("vcms schedule always uses the model schedule. For another, use vcms solve.")
        outs = checked_outs(request.path, request.outs)
        changes_project = loading.is_project(request.path) and bool(flags.again or flags.afresh)
        as_read = Project(request.path).tables(scenario) if changes_project else None
        if flags.afresh:
            shop = planning_again.without_bookings(shop)
        plan, titles = _plan_with_cells(request, shop)
        earlier, news = None, ""
        if flags.again:
            earlier = planning_again.earlier_schedule(request.path, flags.again, scenario, shop)
            shop, news = planning_again.booked_again(as_started(shop, options), earlier, flags)
            planning_again.say_how(shop, flags.again, news)
        else:
            print(_which_cells(request, shop, plan), file=sys.stderr)
        with progress_display(arguments["time_limit"], arguments["objectives"]) as on_progress:
            result = solve_schedule(shop, plan, titles=titles, options=options, on_progress=on_progress, **arguments)
    report = Report(shop, result, days=request.days or USUAL_DAYS)
    further = {}
    if earlier and report.timetable:
        report.analyses = (earlier.changes_to(report.timetable),)
        further["changes"] = report.analyses[0].section.to_dict()
    if result.plans and as_read is not None:
        planning_again.keep_in_project(request.path, scenario, shop, as_read)
    elif result.plans:
        planning_again.warn_of_unkept(news, outs)

    def show() -> None:
        print_result(report, full=request.full, with_lists=bool(request.days) and not outs)

    return deliver(report, shop, request.path, scenario, outs, show=None if request.as_json else show, further=further)


def _plan_with_cells(request: Request, shop: Shop) -> tuple[Plan | None, Mapping[str, str]]:
    """Gives the plan that the user has named, and the titles of its cells."""
    if request.plan is None:
        return None, {}
    saved = saved_plans(request.path, request.plan, parse(request.pairs).get("scenario"))
    if not (saved.plans and saved.plans[0].cells):
        raise InputError(Fault("holds no cells. Leave it out to schedule in today's.", request.plan))
    try:
        in_cells_of(shop, saved.plans[0])
    except InputError as error:
        faults = (Fault(f"has cells that do not fit this shop: {own.message}", request.plan) for own in error.faults)
        raise InputError(*faults) from None
    return saved.plans[0], saved.cell_titles


def _which_cells(request: Request, shop: Shop, plan: Plan | None) -> str:
    if plan is not None:
        return f"Scheduling in the cells that {request.plan} has in period {first_period(shop, plan)}."
    sentence = "Scheduling in today's cells." if shop.cells else "Scheduling without cells, as the shop has none."
    if shop.booked_operations:
        return f"{sentence} The shop's bookings are kept to, unless you add --afresh."
    if loading.is_project(request.path):
        run = latest_run(request.path, parse(request.pairs).get("scenario"))
        if run is not None:
            sentence += f" For those of the latest plan: vcms schedule {request.path} run:{run}"
    return sentence
