"""One plan, in a planner's terms."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from vcms_api.data.grid import rounded, shown
from vcms_api.data.plan import Plan, Training
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.summary.cells import Cell, Change, describe_cells, list_changes, utilisation
from vcms_api.reporting.summary.flow import Flow, measure_flow
from vcms_api.reporting.summary.shortages import Shortage, list_shortages
from vcms_api.reporting.summary.usage import Usage, list_usage, overtime
from vcms_api.reporting.units import Numbering

CLEAR_STRUCTURE = 0.5
"""A shop has clear cells if they keep inside at least this share of the moves that random cells lose."""
MOST_MOVES = 2 / 3
"""If a smaller share of all moves is counted, the share that stays inside a cell must not be read without a caveat."""


@dataclass(frozen=True)
class Figures:
    """A plan in a few numbers, over all periods."""

    objectives: Mapping[str, float]
    terms: Mapping[str, float]
    flow: Flow
    machine_hours: float
    machine_utilisation: float | None
    machine_overtime: float
    labour_hours: float
    labour_utilisation: float | None
    labour_overtime: float
    loaned_hours: float
    made: float
    bought: float
    short: float
    late: float
    """Pieces owed at the end of a period, added up over the periods."""


@dataclass(frozen=True)
class Summary:
    """All that a planner is shown of a plan."""

    figures: Figures
    today: Figures | None
    """The same figures for the best plan found that keeps today's cells."""
    cells: tuple[Cell, ...]
    changes: tuple[Change, ...]
    training: tuple[Training, ...]
    usage: tuple[Usage, ...]
    """The machines and workers: bottlenecks first, then the busiest."""
    shortages: tuple[Shortage, ...]
    remarks: tuple[str, ...]


def summarise(
    shop: Shop, result: Result, plan: Plan, get_problem: Callable[[], Problem], titles: Mapping[str, str]
) -> Summary:
    """Sums up a plan that has been scored."""
    figures, numbering = _figures(shop, plan, get_problem()), Numbering(shop, plan)
    return Summary(
        figures=figures,
        today=_figures(shop, result.today, get_problem()) if result.today else None,
        cells=tuple(describe_cells(shop, plan, numbering)),
        changes=tuple(list_changes(numbering, shop, titles)),
        training=plan.training,
        usage=tuple(sorted(list_usage(shop, plan), key=_busiest_first)),
        shortages=tuple(list_shortages(shop, plan, get_problem, titles)),
        remarks=tuple(_remarks(shop, figures.flow, is_settled=result.stopped == "finished")) if plan.work else (),
    )


def _figures(shop: Shop, plan: Plan, problem: Problem) -> Figures:
    machines = [load for load in plan.loads if load.kind == "machine"]
    workers = [load for load in plan.loads if load.kind == "worker"]
    return Figures(
        objectives=plan.objectives,
        terms=plan.terms,
        flow=measure_flow(shop, plan, problem),
        machine_hours=sum(load.hours for load in machines),
        machine_utilisation=utilisation(machines),
        machine_overtime=overtime(machines),
        labour_hours=sum(load.hours for load in workers),
        labour_utilisation=utilisation(workers),
        labour_overtime=overtime(workers),
        loaned_hours=sum(row.hours for row in plan.labour if row.cell not in (None, row.home)),
        made=sum(row.made for row in plan.supply),
        bought=sum(row.bought for row in plan.supply),
        short=sum(row.short for row in plan.supply),
        late=sum(row.late for row in plan.supply),
    )


def _busiest_first(usage: Usage) -> tuple[bool, float, float]:
    return not usage.bottleneck, -round(usage.peak or 0, 2), -usage.hours


def _remarks(shop: Shop, flow: Flow, *, is_settled: bool) -> Iterator[str]:
    inside, at_random = flow.share_inside, flow.random_share_inside
    if inside is None or at_random is None:
        yield "No work moves from one machine in a cell to another, so the grouping changes little."
    elif inside - at_random < CLEAR_STRUCTURE * (1 - at_random) - 1e-9:
        yield (
            f"This shop has little cell structure: these cells keep {inside:.0%} of the moves inside, "
            f"and random cells of the same sizes would keep {at_random:.0%}. Expect modest gains from them"
            + ("." if is_settled else ", unless a longer search finds better ones.")
        )
    if 0 < flow.moves < MOST_MOVES * flow.all_moves:
        yield (
            f"Only {shown(rounded(flow.moves))} of the {shown(rounded(flow.all_moves))} moves are counted. "
            "The others are to or from shared and outside machines, and no cell shortens them."
        )
    yield from guessed_hours(shop)


def guessed_hours(shop: Shop) -> Iterator[str]:
    """Tells of the hours that are still those which an import made up."""
    counted = []
    for one, several, rows in (("machine", "machines", shop.machines), ("person", "people", shop.workers)):
        guessed = sum(row.hours is not None and row.hours == row.guessed_hours for row in rows)
        if guessed:
            counted.append(f"1 {one}" if guessed == 1 else f"{guessed:,} {several}")
    if counted:
        yield (
            f"The hours of {' and '.join(counted)} are guesses from a log, which states no capacity. "
            "Put in the real ones before you trust utilisation, bottlenecks or shortages."
        )
