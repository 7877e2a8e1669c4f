"""A solve's result, for a planner. The figures come from `summarise`; this only lays them out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from rich.console import Console

from vcms_api.cli.output import bullets, console, figure, heading, label, share, table, terms_of, value
from vcms_api.cli.verdict import print_verdict
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.errors import listing
from vcms_api.plugin.registry import plugins
from vcms_api.summary.summary import Figures, Summary, summarise
from vcms_api.summary.usage import Usage

_MOST = 10
_STOPPED = {
    "finished": "The search ended after {} s.",
    "time_limit": "The time limit ended the search after {} s.",
    "cancelled": "The search was cancelled after {} s.",
    "solver_failed": "The solver failed after {} s.",
}
_FIGURES: dict[str, Callable[[Figures], str]] = {
    "Moves that stay inside a cell": lambda f: share(f.flow.share_inside),
    "  with random cells of these sizes": lambda f: share(f.flow.random_share_inside),
    "  moves counted": lambda f: figure(f.flow.moves),
    "Parts made wholly in one cell": lambda f: f"{f.flow.parts_in_one_cell:,} of {f.flow.parts_made:,}",
    "Machine hours": lambda f: figure(f.machine_hours),
    "  utilisation": lambda f: share(f.machine_utilisation),
    "  overtime": lambda f: figure(f.machine_overtime),
    "Labour hours": lambda f: figure(f.labour_hours),
    "  utilisation ": lambda f: share(f.labour_utilisation),
    "  overtime ": lambda f: figure(f.labour_overtime),
    "  lent to another cell": lambda f: figure(f.loaned_hours),
    "Pieces made": lambda f: figure(f.made),
    "  bought": lambda f: figure(f.bought),
    "  late": lambda f: figure(f.late),
}


def print_result(shop: Shop, result: Result, *, show: int, full: bool) -> None:
    out = console()
    stopped = _STOPPED[result.stopped].format(figure(result.seconds))
    if not result.plans:
        out.print(result.warnings[0], style="bold", soft_wrap=True)
        bullets(out, "Warnings", result.warnings[1:])
    else:
        if show > len(result.plans):
            out.print(f"There is no plan {show}, so this shows plan {len(result.plans)}.")
            show = len(result.plans)
        summary = summarise(shop, result, result.plans[show - 1])
        print_verdict(out, result, stopped, show)
        if short := summary.figures.short:
            out.print(f"Demand is not met in full. Pieces short: {figure(short)} (see Short, below).", style="bold")
        for remark in summary.remarks:
            out.print(remark)
        plan = result.plans[show - 1]
        if not (plan.work or plan.supply or plan.loads):
            _bare_grouping(out, summary, result.model, full)
        else:
            _plan(out, shop, summary, result.model, full)
        bullets(out, "Warnings", result.warnings)
    bullets(out, "Assumed", result.assumed)


def _plan(out: Console, shop: Shop, summary: Summary, model: str, full: bool) -> None:
    most = None if full else _MOST
    _cells(out, shop, summary, full)
    bullets(out, "Who changes cell (machines stay where they stand)", _changes(shop, summary), most)
    bullets(out, "Training", [f"{_period(t.period)}: {t.worker} on {t.machine}" for t in summary.training], most)
    _figures(out, summary, model)
    _usage(out, summary.usage, full)
    _shortages(out, summary, most)


def _bare_grouping(out: Console, summary: Summary, model: str, full: bool) -> None:
    heading(out, "Cells")
    rows = ([c.name, _names(c.machines), listing(c.parts, len(c.parts) if full else 30)] for c in summary.cells)
    table(out, ["Cell", "Machines", "Parts"], rows, text=3, ruled=True)
    out.print()
    table(out, ["", ""], _objectives([summary.figures]))
    _explain_objectives(out, model)


def _period(name: str) -> str:
    return f"Period {name}" if name.isdecimal() else name


def _names(units: Mapping[str, int]) -> str:
    return ", ".join(name if count == 1 else f"{name} ×{count}" for name, count in units.items())


def _cells(out: Console, shop: Shop, summary: Summary, full: bool) -> None:
    today: dict[str, Counter[str]] = defaultdict(Counter)
    for row in shop.cells:
        if row.kind == "machine":
            today[row.cell][row.name] += 1 if row.count is None else row.count
    periods = shop.period_names
    for period in periods if full else periods[:1]:
        others = "" if full or len(periods) == 1 else f", the first of {len(periods)} (--full shows all)"
        heading(out, f"Cells in period {period}{others}")
        cells = [cell for cell in summary.cells if cell.period == period]
        if not cells:
            out.print(" All cells are empty.")
            continue
        columns = {
            "Cell": [cell.name for cell in cells],
            "Machines today": [_names(today[cell.name]) if period == periods[0] else "" for cell in cells],
            "Proposed machines" if shop.cells and period == periods[0] else "Machines": [
                _names(cell.machines) for cell in cells
            ],
            "Locations": [", ".join(f"{m} at {place}" for place, m in cell.locations.items()) for cell in cells],
            "People": [_names(cell.workers) for cell in cells],
            "Part family": [listing(cell.parts, len(cell.parts) if full else 8) for cell in cells],
        }
        columns = {name: column for name, column in columns.items() if any(column)}
        loads = [f"{figure(c.hours)} h" + f"\n{share(c.utilisation)}" * (c.utilisation is not None) for c in cells]
        rows = zip(*columns.values(), loads, strict=True)
        table(out, [*columns, "Load"], rows, text=len(columns), ruled=True)
    for kind in ("shared", "outside"):
        if names := [name for name in shop.machine_names if shop.machine(name).kind == kind]:
            out.print(f" In no cell, {kind}: {listing(names, len(names) if full else 6)}")


def _changes(shop: Shop, summary: Summary) -> list[str]:
    lines = []
    for change in summary.changes:
        units = (shop.machine if change.kind == "machine" else shop.worker)(change.name, change.period).count or 1
        who = change.name if units == 1 else f"{change.name} ({change.count} of {units})"
        lines.append(f"{_period(change.period)}: {who} from cell {change.leaves} to {change.joins}")
    return lines


def _figures(out: Console, summary: Summary, model: str) -> None:
    plans = [figures for figures in (summary.today, summary.figures) if figures]
    rows = [[title, *map(show, plans)] for title, show in _FIGURES.items()]
    rows = [row for row in rows if set(row[1:]) - {"0", "-"}]
    rows.append(["Pieces short", *(figure(figures.short) for figures in plans)])
    heading(out, "Over all periods")
    table(out, ["", "Today's cells", "Proposal"] if summary.today else ["", ""], [*rows, *_objectives(plans)])
    if summary.figures.flow.moves:
        out.print(" A move is a trip between two machines that are in cells.", style="dim")
    _explain_objectives(out, model)


def _objectives(plans: Sequence[Figures]) -> Iterator[list[str]]:
    for name in plans[-1].objectives:
        yield [label(name), *(value(figures.objectives[name]) for figures in plans)]
        for term, _ in terms_of(name, plans[-1].objectives, plans[-1].terms):
            if any(round(figures.terms[term], 2) for figures in plans):
                yield [f"  {label(term).lower()}", *(figure(figures.terms[term], 2) for figures in plans)]


def _explain_objectives(out: Console, model: str) -> None:
    for objective in plugins().models[model].objectives:
        out.print(f" {label(objective.name)}: {objective.help}.", style="dim")


def _usage(out: Console, usage: Sequence[Usage], full: bool) -> None:
    for kind, title in (("machine", "Busiest machines"), ("worker", "Busiest people")):
        own = [each for each in usage if each.kind == kind and each.hours]
        if not own:
            continue
        tight = [each.name for each in own if each.bottleneck]
        heading(out, f"{title} ({'bottlenecks: ' + listing(tight, 4) if tight else 'no bottleneck'})")
        rows = (
            [u.name, figure(u.hours), figure(u.overtime), share(u.utilisation), share(u.peak), u.peak_period or "-"]
            for u in own[: None if full else min(max(3, len(tight)), _MOST)]
        )
        table(out, ["", "Hours", "Overtime", "Utilisation", "Peak", "Peak period"], rows)


def _shortages(out: Console, summary: Summary, most: int | None) -> None:
    lines = [
        f"{_period(s.period)}: {figure(s.quantity)} of {s.part}{f' ({s.route})' if s.route else ''}"
        + f", for want of {'; '.join(s.wants)}" * bool(s.wants)
        for s in sorted(summary.shortages, key=lambda shortage: -shortage.quantity)
    ]
    bullets(out, "Short", lines, most)
    if not lines:
        heading(out, "Nothing is short.")
