"""The commands that work with saved plans and scenarios."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from vcms_api.cli.inputs import latest_run, load_shop, parse, report_of, run_number, scenario_of_run
from vcms_api.cli.interrupts import ctrl_c_cancels
from vcms_api.cli.judging import judged, keep_verdict
from vcms_api.cli.order_list import print_orders
from vcms_api.cli.output import bullets, console, grid, print_json
from vcms_api.cli.questions import quoted
from vcms_api.cli.report import print_result
from vcms_api.cli.schedule_report import print_dated_orders
from vcms_api.cli.what_if_dates import DatedFlags
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.grid import Grid, shown
from vcms_api.data.shop import Shop
from vcms_api.files import loading, saving
from vcms_api.files.order_list import expect_orders, save_orders
from vcms_api.files.own_files import users_part
from vcms_api.project.project import Project, SavedRun
from vcms_api.reporting.advice import scenarios
from vcms_api.reporting.orders.table import count_orders
from vcms_api.reporting.report import Report
from vcms_api.reporting.schedules.orders import count_dated_orders
from vcms_api.system.locking import locked

_MOST = 15
_LIKE_A_PERCENTAGE = 5


def report(
    path: str,
    plan: str | None,
    pairs: Sequence[str],
    outs: Sequence[str],
    *,
    show: int,
    days: int | None,
    full: bool,
    simulate: bool | None,
) -> None:
    own = report_of(path, plan or "run:last", pairs, show, days=days)
    for out in outs:  # now, so that no simulation is lost to a slip
        saving.check_result_path(out)
    if not own.verdict:
        with ctrl_c_cancels() as cancel:
            own = judged(own, outs, simulate, cancel)
        run = run_number(path, plan or "run:last", parse(pairs).get("scenario"))
        if run and own.verdict and not own.is_outdated:
            keep_verdict(own, path, scenario_of_run(Project(path), run), run)
    if not outs:
        print_result(own, full=full, with_lists=bool(days))
    elif own.verdict and own.manager_page:
        print(own.manager_page.recommendation, own.manager_page.verdict)
    _save(own, outs)
    for out in outs:
        print(f"Saved to {out}.")


def orders(
    path: str,
    plan: str | None,
    pairs: Sequence[str],
    out: str | None,
    *,
    show: int,
    semicolons: bool,
    decimal_comma: bool,
    as_json: bool,
) -> None:
    if (semicolons or decimal_comma) and not out:
        raise InputError("--semicolons and --decimal-comma are for a file. Add --out NAME.csv.")
    own = report_of(path, plan, pairs, show, is_for_erp=bool(out) or as_json)
    expect_orders(own)
    if out:
        save_orders(own, out, semicolons=semicolons, decimal_comma=decimal_comma)
    if as_json:
        print_json({"orders": own.table("orders").to_dict()})
        return
    print(count_dated_orders(own.timetable) if own.timetable else count_orders(own.orders))
    if out:
        print(f"Saved to {out}.")
    elif own.timetable:
        print_dated_orders(console(), own, full=True)
    else:
        print_orders(console(), own, full=True)
    if plan is None and not own.timetable:
        _point_to_schedule(path, parse(pairs).get("scenario"))


def _point_to_schedule(path: str, scenario: str | None) -> None:
    """A planner who has just made a schedule expects its dates, and is given the periods of the latest plan."""
    run = latest_run(path, scenario, is_schedule=True)
    if run is not None:
        print(f"This list is by period. For the dates of the latest schedule: vcms orders {quoted(path)} run:{run}")


def _save(own: Report, outs: Sequence[str]) -> None:
    """Writes the report to each path, once all of them have been checked."""
    for out in outs:
        saving.check_result_path(out)
    for out in outs:
        saving.save_report(own, out)


def _print_tables(own: Report, names: Sequence[str], *, full: bool, as_json: bool, **more: Any) -> None:
    if as_json:
        print_json({name: own.table(name).to_dict() for name in names} | more)
    for name in () if as_json else names:
        grid(console(), own.table(name, titled=True), None if full or name == "figures" else _MOST)


def advise(
    path: str,
    plan: str | None,
    pairs: Sequence[str],
    parts: Sequence[str],
    period: str | None,
    *,
    full: bool,
    as_json: bool,
) -> None:
    own = report_of(path, plan, pairs)
    if own.timetable:
        raise InputError("Advice is about a plan by periods, and this is a schedule. Name a plan of vcms solve.")
    explained = [own.why(part, period) for part in parts]
    _print_tables(
        own,
        () if parts and not as_json else ("limits", "cover", "trainings"),
        full=full,
        as_json=as_json,
        parts=[vars(each) for each in explained],
    )
    for each in () if as_json else explained:
        bullets(console(), each.part, each.sentences)
    if not (parts or as_json):
        print("\nTo ask why a part is in its cell, add --part NAME.")


def diff(
    path: str,
    plans: Sequence[str],
    other_shop: str | None,
    pairs: Sequence[str],
    outs: Sequence[str],
    *,
    full: bool,
    as_json: bool,
) -> None:
    first = report_of(path, plans[0], pairs, named=True)
    second = report_of(other_shop or path, plans[1], pairs, named=True, against=first)
    _save(second, outs)
    _print_tables(second, ("figures", "unlike"), full=full, as_json=as_json)
    if outs and not as_json:
        print(f"\nSaved to {', '.join(outs)}.")


def what_if(
    path: str,
    pairs: Sequence[str],
    demand: str | None,
    changes: Mapping[str, Any],
    dated: DatedFlags,
    name: str | None,
    out: str | None,
) -> None:
    before = load_shop(path, pairs)[0]
    changes = dated.added_to(changes, before)
    shop = scenarios.what_if(before, demand=_factor(demand), **changes)
    note = scenarios.what_if_note(before, demand=demand or 1, **changes)
    if not note:
        raise InputError("Say what changes: --demand +20%, --down, --away, --add, --closed, --shift or --rush.")
    if out:
        _save_elsewhere(shop, out)
        print(f"Saved the shop with {note}. Next: vcms solve {out}")
    elif loading.is_project(path):
        Project(path).add_scenario(name or note, shop, note=note)
        print(f"Added the scenario, with {note}.")
        print(f"Next: vcms solve {path} --scenario {json.dumps(name or note, ensure_ascii=False)}")
    else:
        raise InputError(Fault("is no project, so it cannot hold a scenario. Save the changed shop with --out.", path))


def _factor(text: str | None) -> float:
    if text is None:
        return 1.0
    with suppress(ValueError):
        change = re.fullmatch(r"([+-][\d.]+) ?%", text)
        if change:
            return 1 + float(change[1]) / 100
        if text[:1].isdigit() and "%" not in text and float(text) < _LIKE_A_PERCENTAGE:
            return float(text)
    raise InputError(f"--demand {text}: write a change with its sign, such as +20% or -10%, or a factor below 5.")


def _save_elsewhere(shop: Shop, out: str) -> None:
    with locked(Path(out)):
        if Path(out).expanduser().is_file() or loading.tables_at(Path(out)):
            raise InputError(Fault("exists. Choose another name.", out))
        saving.save(shop, out)


def adopt(path: str, plan: str | None, pairs: Sequence[str], period: str | None, out: str | None, show: int) -> None:
    with locked(Path(out or path)):  # so that an import between the reading and the writing is not undone
        chosen = report_of(path, plan, pairs, show)
        if chosen.verdict:
            print(chosen.verdict.section.sentences[0])
        for caveat in chosen.caveats:
            print(f"{caveat} vcms simulate tells.")
        before = load_shop(path, pairs)[0]
        shop = scenarios.adopt(before, chosen.plan, period=period, titles=chosen.titles)
        changed = {"cells": shop.cells} | ({"closures": shop.closures} if shop.closures != before.closures else {})
        is_folder_or_json = Path(path).is_dir() or Path(path).suffix.lower() == ".json"
        if out:
            _save_elsewhere(shop, out)
        elif loading.is_project(path):
            Project(path).save(changed, scenario=parse(pairs).get("scenario"))
        elif is_folder_or_json and not users_part(shop, Path(path)):
            saving.save(shop, path)
        else:
            raise InputError(Fault("is not changed in place. Save the shop with its new cells with --out.", path))
    print(f"{out or path} now has these {len({row.cell for row in shop.cells})} cells as today's.")
    if "closures" in changed:
        print("Units are numbered by their cells, so the closures that name a unit now have its new number.")


def project(path: str, delete_scenarios: Sequence[str], delete_runs: Sequence[int], *, as_json: bool) -> None:
    own = Project(path)
    for name in delete_scenarios:
        own.delete_scenario(name)
    for number in delete_runs:
        own.delete_run(number)
    digests = {}
    for name in own.scenarios():
        with suppress(InputError):
            digests[name] = own.shop(name).digest
    runs = [
        vars(run) | {"created": run.created.isoformat(), "current": digests.get(run.scenario) == run.shop_digest}
        for run in own.runs()
    ]
    if as_json:
        print_json({"scenarios": own.scenarios(), "runs": runs, "mappings": [m.to_dict() for m in own.mappings()]})
        return
    lines = [_run_line(run, is_current=digests.get(run.scenario) == run.shop_digest) for run in own.runs()]
    grid(console(), Grid("Scenarios", ("Name", "Note"), tuple(own.scenarios().items())))
    grid(
        console(),
        Grid("Runs", ("Run", "When", "Scenario", "By", "Status", "Best", "Shop"), tuple(lines), when_empty="None yet."),
    )
    bullets(console(), "Import mappings", [f"{each.source}: {each.table}" for each in own.mappings()])


def _run_line(run: SavedRun, *, is_current: bool) -> tuple[str, ...]:
    best = "".join(f"{name} {shown(value)}" for name, value in list(run.objectives.items())[:1])
    when, by = f"{run.created.astimezone():%Y-%m-%d %H:%M}", f"{run.model}, {run.solver}"
    return f"run:{run.number}", when, run.scenario, by, run.status, best, "" if is_current else "changed since"
