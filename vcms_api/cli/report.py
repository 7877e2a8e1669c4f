"""A solve's result, for a planner. It only lays out what the report holds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from rich.console import Console

from vcms_api.cli.charts import print_chart
from vcms_api.cli.order_list import print_orders
from vcms_api.cli.output import bullets, console, figure, grid, heading, share, table
from vcms_api.cli.schedule_report import print_schedule
from vcms_api.cli.verdict import print_manager_page, print_pointer, print_verdict
from vcms_api.data.descriptions import named
from vcms_api.data.errors import listing
from vcms_api.data.grid import label
from vcms_api.data.sections import Section
from vcms_api.data.shop import Shop
from vcms_api.plugin.registry import plugins
from vcms_api.reporting.differences import spelled
from vcms_api.reporting.report import Report
from vcms_api.reporting.summary.cells import Cell
from vcms_api.reporting.units import Numbering, machine_list, unit_numbers

_MOST = 10
"""Without --full, a list ends after so many lines."""
_MOST_PARTS, _MOST_PARTS_ALONE = 8, 30
"""Without --full, so many of a family's parts are named: beside people and loads, and where they have the room."""
_MOST_PEOPLE = 5
"""If a cell has more people, the table counts them, and their names stand below it where the lines are long."""
_MOST_PEOPLE_BELOW = 6
_MOST_DESCRIBED = 40
"""Without --full, a table of cells that names more machines than this leaves out all descriptions."""
_FEWEST_BUSY = 3
_Units = Mapping[str, Sequence[int]]


def print_result(report: Report, *, full: bool, with_lists: bool = False) -> None:
    """Prints the verdict, the main sections, the warnings and what was assumed. Unless `full`, long lists are cut.

    A schedule's dispatch lists are printed `with_lists`, and in `full`.
    """
    out, result = console(), report.result
    out.print(report.headline[0], style="bold", soft_wrap=not result.plans)
    if report.verdict and report.manager_page:
        print_manager_page(out, report.manager_page)
    if result.plans:
        print_verdict(out, report, next(n for n, plan in enumerate(result.plans, 1) if plan is report.plan))
        for sentence in report.headline[1:]:
            out.print(sentence)
        print_pointer(out, report)
        if report.timetable:
            print_schedule(out, report, full=full, with_lists=with_lists)
        else:
            _print_main_sections(out, report, full)
        _print_other_sections(out, report, full)
    bullets(out, "Warnings", result.warnings if result.plans else result.warnings[1:])
    bullets(out, "Assumed", result.assumed)


def print_section(out: Console, section: Section, *, full: bool = False) -> None:
    """Prints a section's sentences, charts and tables. Unless `full`, only the top of a long one is shown."""
    most = None if full else _MOST
    titles = [chart.title for chart in section.charts] + [table.title for table in section.tables]
    is_titled_by_its_first_part = not section.sentences and titles[:1] == [section.title]
    if not is_titled_by_its_first_part:
        heading(out, section.title)
    for sentence in section.sentences:
        out.print(f" {sentence}")
    for chart in section.charts:
        print_chart(out, chart, most)
    for own in section.tables:
        if own.rows or own.when_empty:
            grid(out, own, most)


def _print_main_sections(out: Console, report: Report, full: bool) -> None:
    """Prints the sections that have a short form of their own."""
    plan, sections = report.plan, report.sections()
    if plan.work or plan.supply or plan.loads:
        for name, print_short_form in _SHORT_FORMS.items():
            print_short_form(out, report, full)
            if full:
                for chart in sections[name].charts:
                    print_chart(out, chart)
    else:
        _bare_grouping(out, report, full)


def _print_other_sections(out: Console, report: Report, full: bool) -> None:
    """Prints those of the analyses."""
    sections = report.sections()
    for name in sections:
        if name not in report.table_names:
            _print_where_it_fits(out, sections[name], full)


def _print_where_it_fits(out: Console, section: Section, full: bool) -> None:
    """Unless `full`, a section that sums itself up in sentences shows only those."""
    if section.is_empty or section.level != "main":
        return
    if full or not section.sentences or not (section.charts or section.tables):
        print_section(out, section, full=full)
    else:
        print_section(out, Section(f"{section.title} (--full shows all)", sentences=section.sentences))


def _bare_grouping(out: Console, report: Report, full: bool) -> None:
    heading(out, "Cells")
    rows = (
        [
            report.title(cell.name),
            machine_list(report.shop, cell.units),
            _family(report.shop, cell, None if full else _MOST_PARTS_ALONE),
        ]
        for cell in report.summary.cells
    )
    table(out, ["Cell", "Machines", "Parts"], rows, text=3, ruled=True)
    _figures(out, report, full)


def _family(shop: Shop, cell: Cell, most: int | None) -> str:
    return listing([named(shop, "part", part) for part in cell.parts], most or len(cell.parts))


def _period(name: str) -> str:
    return f"Period {name}" if name.isdecimal() else name


def _cells(out: Console, report: Report, full: bool) -> None:
    shop, periods = report.shop, report.shop.period_names
    for period in periods if full else periods[:1]:
        others = "" if full or len(periods) == 1 else f", the first of {len(periods)} (--full shows all)"
        heading(out, f"Cells in period {period}{others}")
        cells = [cell for cell in report.summary.cells if cell.period == period]
        if cells:
            _cells_of_period(out, report, cells, _todays_machines(report) if period == periods[0] else {}, full)
        else:
            out.print(" All cells are empty.")
    for kind in ("shared", "outside"):
        names = [named(shop, "machine", name) for name in shop.machine_names if shop.machine(name).kind == kind]
        if names:
            out.print(f" In no cell, {kind}: {listing(names, len(names) if full else 6)}")


def _todays_machines(report: Report) -> dict[str, _Units]:
    """Gives the machines in each of today's cells."""
    numbering = Numbering(report.shop, report.plan)
    today: dict[str, dict[str, tuple[int, ...]]] = defaultdict(dict)
    for row in report.shop.cells:
        numbers = numbering.in_cell(None, row.kind, row.name, row.cell)
        if row.kind == "machine" and numbers:
            today[row.cell][row.name] = numbers
    return dict(today)


def _machines(shop: Shop, units: _Units, *, is_brief: bool) -> str:
    if not is_brief:
        return machine_list(shop, units)
    return ", ".join(f"{name} {unit_numbers(shop, 'machine', name, own)}".strip() for name, own in units.items())


def _cells_of_period(
    out: Console, report: Report, cells: Sequence[Cell], today: Mapping[str, _Units], full: bool
) -> None:
    shop = report.shop
    is_crowded = any(len(cell.workers) > _MOST_PEOPLE for cell in cells)
    is_brief = not full and sum(len(cell.units) for cell in cells) > _MOST_DESCRIBED
    columns = {
        "Cell": [report.title(cell.name) for cell in cells],
        "Machines today": [_machines(shop, today.get(cell.name, {}), is_brief=is_brief) for cell in cells],
        "Proposed machines" if today else "Machines": [
            _machines(shop, cell.units, is_brief=is_brief) for cell in cells
        ],
        "Locations": [", ".join(f"{name} at {place}" for place, name in cell.locations.items()) for cell in cells],
        "People": [str(sum(cell.workers.values())) if is_crowded else spelled(cell.workers) for cell in cells],
        "Part family": [
            listing(cell.parts, _MOST_PARTS) if is_brief else _family(shop, cell, None if full else _MOST_PARTS)
            for cell in cells
        ],
    }
    columns = {name: column for name, column in columns.items() if any(column)}
    rows = zip(*columns.values(), map(_load, cells), strict=True)
    table(out, [*columns, "Load"], rows, text=len(columns), ruled=True)
    if is_crowded:
        _people(out, report, cells, full)


def _people(out: Console, report: Report, cells: Sequence[Cell], full: bool) -> None:
    lines = []
    for cell in cells:
        names = [spelled({name: heads}) for name, heads in cell.workers.items()]
        if names:
            lines.append(f"{report.title(cell.name)}: {listing(names, len(names) if full else _MOST_PEOPLE_BELOW)}")
    bullets(out, "People" if full else "People (--full shows all)", lines)


def _load(cell: Cell) -> str:
    hours = f"{figure(cell.hours)} h"
    return hours if cell.utilisation is None else f"{hours}\n{share(cell.utilisation)}"


def _changes(out: Console, report: Report, full: bool) -> None:
    lines = []
    for change in report.summary.changes:
        numbers = unit_numbers(report.shop, change.kind, change.name, change.numbers)
        who = named(report.shop, change.kind, change.name, numbers)
        lines.append(f"{_period(change.period)}: {who} from cell {change.leaves_title} to {change.joins_title}")
    bullets(out, "Who changes cell (machines stay where they stand)", lines, None if full else _MOST)


def _trainings(out: Console, report: Report, full: bool) -> None:
    lines = [
        f"{_period(row.period)}: {row.worker} on {named(report.shop, 'machine', row.machine)}"
        for row in report.summary.training
    ]
    bullets(out, "Training", lines, None if full else _MOST)


def _figures(out: Console, report: Report, full: bool) -> None:
    grid(out, report.table("figures", titled=True))
    for objective in plugins().models[report.result.model].objectives:
        if objective.name != "cost" or report.pricing.is_money:  # the table's own note explains points
            out.print(f" {label(objective.name)}: {objective.help}.", style="dim")


def _usage(out: Console, report: Report, full: bool) -> None:
    for kind, title in (("machine", "Busiest machines"), ("worker", "Busiest people")):
        busy = [usage for usage in report.summary.usage if usage.kind == kind and usage.hours]
        if not busy:
            continue
        bottlenecks = [usage.name for usage in busy if usage.bottleneck]
        finding = f"bottlenecks: {listing(bottlenecks, 4)}" if bottlenecks else "no bottleneck"
        heading(out, f"{title} ({finding})")
        most = None if full else min(max(_FEWEST_BUSY, len(bottlenecks)), _MOST)
        rows = (
            [
                named(report.shop, kind, usage.name), figure(usage.hours), figure(usage.overtime),
                share(usage.utilisation), share(usage.peak), usage.peak_period or "-",
            ]
            for usage in busy[:most]
        )  # fmt: skip
        table(out, ["", "Hours", "Overtime", "Utilisation", "Peak", "Peak period"], rows)


def _shortages(out: Console, report: Report, full: bool) -> None:
    lines = []
    for shortage in sorted(report.summary.shortages, key=lambda shortage: -shortage.quantity):
        line = f"{_period(shortage.period)}: {figure(shortage.quantity)} of {named(report.shop, 'part', shortage.part)}"
        if shortage.route:
            line += f" ({shortage.route})"
        if shortage.operation:
            line += f" in progress at operation {shortage.operation}"
        if shortage.wants:
            line += f", for want of {'; '.join(shortage.wants)}"
        lines.append(line)
    bullets(out, "Short", lines, None if full else _MOST)
    if not lines:
        heading(out, "Nothing is short.")


_SHORT_FORMS = {
    "members": _cells,
    "changes": _changes,
    "trainings": _trainings,
    "figures": _figures,
    "usage": _usage,
    "shortages": _shortages,
    "orders": print_orders,
}
"""The tables of these sections would be too wide or too long for a terminal."""
