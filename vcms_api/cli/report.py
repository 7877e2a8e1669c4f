"""A solve's result, for a planner. It only lays out what the report holds."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from rich.console import Console

from vcms_api.cli.charts import print_chart
from vcms_api.cli.output import bullets, console, figure, grid, heading, share, table
from vcms_api.cli.verdict import print_verdict
from vcms_api.data.errors import listing
from vcms_api.data.grid import label
from vcms_api.data.sections import Section
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.plugin.registry import plugins
from vcms_api.reporting.differences import spelled
from vcms_api.reporting.report import Report
from vcms_api.reporting.summary.summary import Summary
from vcms_api.reporting.summary.usage import Usage

_MOST = 10


def print_result(report: Report, *, full: bool) -> None:
    out, result = console(), report.result
    out.print(report.headline[0], style="bold", soft_wrap=not result.plans)
    if not result.plans:
        bullets(out, "Warnings", result.warnings[1:])
    else:
        print_verdict(out, result, next(n for n, plan in enumerate(result.plans, 1) if plan is report.plan))
        for sentence in report.headline[1:]:
            out.print(sentence)
        plan = report.plan
        (_plan if plan.work or plan.supply or plan.loads else _bare_grouping)(out, report, full)
        bullets(out, "Warnings", result.warnings)
    bullets(out, "Assumed", result.assumed)


def print_section(out: Console, section: Section, *, full: bool = False) -> None:
    """Prints a section's sentences, charts and tables. Unless `full`, only the top of a long one is shown."""
    most = None if full else _MOST
    parts = (*section.charts, *section.tables)
    is_titled_by_its_first_part = not section.sentences and bool(parts) and parts[0].title == section.title
    if not is_titled_by_its_first_part:
        heading(out, section.title)
    for sentence in section.sentences:
        out.print(f" {sentence}")
    for chart in section.charts:
        print_chart(out, chart, most)
    for own in section.tables:
        if own.rows or own.when_empty:
            grid(out, own, most)


def _plan(out: Console, report: Report, full: bool) -> None:
    shop, summary = report.shop, report.summary
    most = None if full else _MOST
    _cells(out, shop, summary, full)
    bullets(out, "Who changes cell (machines stay where they stand)", _changes(shop, summary), most)
    bullets(out, "Training", [f"{_period(t.period)}: {t.worker} on {t.machine}" for t in summary.training], most)
    _figures(out, report)
    _usage(out, summary.usage, full)
    _shortages(out, summary, most)


def _bare_grouping(out: Console, report: Report, full: bool) -> None:
    heading(out, "Cells")
    rows = ([c.name, spelled(c.machines), listing(c.parts, len(c.parts) if full else 30)] for c in report.summary.cells)
    table(out, ["Cell", "Machines", "Parts"], rows, text=3, ruled=True)
    _figures(out, report)


def _period(name: str) -> str:
    return f"Period {name}" if name.isdecimal() else name


def _cells(out: Console, shop: Shop, summary: Summary, full: bool) -> None:
    today: dict[str, Counter[str]] = defaultdict(Counter)
    for row in shop.cells:
        if row.kind == "machine":
            today[row.cell][row.name] += units(row)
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
            "Machines today": [spelled(today[cell.name]) if period == periods[0] else "" for cell in cells],
            "Proposed machines" if shop.cells and period == periods[0] else "Machines": [
                spelled(cell.machines) for cell in cells
            ],
            "Locations": [", ".join(f"{m} at {place}" for place, m in cell.locations.items()) for cell in cells],
            "People": [spelled(cell.workers) for cell in cells],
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
        every = units((shop.machine if change.kind == "machine" else shop.worker)(change.name, change.period))
        who = change.name if every <= 1 else f"{change.name} ({change.count} of {every})"
        lines.append(f"{_period(change.period)}: {who} from cell {change.leaves} to {change.joins}")
    return lines


def _figures(out: Console, report: Report) -> None:
    grid(out, report.table("figures"))
    for objective in plugins().models[report.result.model].objectives:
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
