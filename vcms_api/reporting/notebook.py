"""Shops, plans and results as tables in a notebook."""

from collections.abc import Iterable
from html import escape

from vcms_api.data.display import as_html
from vcms_api.data.grid import Grid, label, shown
from vcms_api.data.plan import PLAN_TABLES, Plan
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.reporting.differences import spelled
from vcms_api.reporting.figures import how_it_ended

_MOST_ROWS = 30


def _text(text: str) -> str:
    return escape(text).replace("$", "<span>$</span>")  # two of them would be taken for a formula


def of_sentences(sentences: Iterable[str]) -> str:
    """Gives a paragraph for each sentence that is not empty."""
    return "".join(f"<p>{_text(sentence)}</p>" for sentence in sentences if sentence)


@as_html.register
def of_grid(grid: Grid) -> str:
    if not grid.rows:
        return of_sentences([grid.when_empty])
    sides = [f' style="text-align: {"left" if grid.is_text(at) else "right"}"' for at in range(len(grid.columns))]
    head, *rows = (
        "<tr>"
        + "".join(f"<{tag}{side}>{_text(shown(v))}</{tag}>" for side, v in zip(sides, row, strict=True))
        + "</tr>"
        for tag, row in (("th", grid.columns), *(("td", row) for row in grid.rows[:_MOST_ROWS]))
    )
    rest = f"And {len(grid.rows) - _MOST_ROWS:,} more rows." if len(grid.rows) > _MOST_ROWS else ""
    return (
        f"<p><b>{_text(grid.title)}</b></p><table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
        + of_sentences([rest])
    )


@as_html.register
def of_shop(shop: Shop) -> str:
    rows = tuple((name, len(getattr(shop, name))) for name in TABLES if getattr(shop, name))
    return of_grid(Grid(repr(shop).strip("<>"), ("Table", "Rows"), rows))


@as_html.register
def of_plan(plan: Plan) -> str:
    figures = tuple(
        (label(name), value)
        for name, value in (*plan.objectives.items(), *plan.terms.items())
        if value or name in plan.objectives
    )
    members: dict[tuple[str, str], dict[str, dict[str, int]]] = {}
    for row in plan.cells:
        own = members.setdefault((row.period, row.cell), {"machine": {}, "worker": {}, "part": {}})[row.kind]
        own[row.name] = own.get(row.name, 0) + round(row.count)
    cells = tuple(
        (*key, spelled(own["machine"]), spelled(own["worker"]), len(own["part"])) for key, own in members.items()
    )
    return (
        of_grid(Grid("Figures", ("Figure", "Value"), figures))
        + of_grid(Grid("Cells", ("Period", "Cell", "Machines", "People", "Parts"), cells))
        + of_sentences([f"Rows: {', '.join(f'{name} {len(getattr(plan, name)):,}' for name in PLAN_TABLES)}."])
    )


@as_html.register
def of_result(result: Result) -> str:
    said = of_sentences(dict.fromkeys([how_it_ended(result), *result.warnings]))
    if len(result.plans) < 2:
        return said + "".join(map(of_plan, result.plans))
    rows = tuple((at, *plan.objectives.values()) for at, plan in enumerate(result.plans))
    return said + of_grid(Grid("Plans", ("Index", *map(label, result.plans[0].objectives)), rows))
