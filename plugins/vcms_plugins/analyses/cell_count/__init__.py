"""How many cells should the shop have? This analysis solves it for several numbers, and recommends one."""

import math
from typing import Self

from pydantic import Field, model_validator

from vcms_api import Analysis, AnalysisJob, InputError, Options, Section, Shop, hookimpl
from vcms_plugins.analyses.cell_count.sharing import MOST_CANDIDATES, try_as_shared
from vcms_plugins.analyses.cell_count.trials import Trial, Trials, ranked
from vcms_plugins.analyses.cell_count.wording import TITLE, section

_MOST_AT_FIRST = 7
"""So many numbers are spread over the range, before the neighbours of the best are tried."""
_USUAL_NEIGHBOURS = 2
_FINALISTS = 2
"""So many of the best numbers get a second search, which starts from their plans."""
_FEWEST_UNITS_IN_A_CELL = 2
_SETTINGS_THAT_FOLLOW = ("cells", "min_cell_size", "max_cell_size")
_PRICED_LEASTS = ("min_cell_hours", "min_head_hours", "underload_cost")
"""A result assumes these for its own number of cells. Leasts without a price are the planner's, and stay."""


class CellCountOptions(Options):
    """Which numbers are tried, and how."""

    fewest: int = Field(2, ge=2, le=1000, description="The fewest cells to try.")
    most: int | None = Field(
        None, ge=2, le=1000, description="The most cells to try. By default twice the root of the machine units."
    )
    try_shared: bool = Field(True, description="Also try the busiest and the least used machines as shared.")
    iterations: int | None = Field(
        None, ge=1, description="End each search after so many steps, which makes it repeatable on one thread."
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.most is not None and self.fewest > self.most:
            raise ValueError(f"fewest ({self.fewest}) must not be above most ({self.most})")
        return self


def run(job: AnalysisJob) -> Section:
    """Gives the curve and the recommendation. It raises InputError if the shop is too small for the numbers."""
    shop = _unbound(job.shop)
    numbers = _numbers(shop, job.options)
    first_numbers = _spread(numbers)
    neighbours = min(_USUAL_NEIGHBOURS, len(numbers) - len(first_numbers))
    later_solves = _FINALISTS + (MOST_CANDIDATES if job.options.try_shared else 0)
    trials = Trials(job, expected=len(first_numbers) + neighbours + later_solves)
    found = {number: trials.solve(shop, number, f"Trying {number} cells") for number in first_numbers}
    while not job.should_stop():
        number = _next_to_try(found, numbers)
        if number is None:
            break
        trials.expect_at_least(1 + later_solves)
        found[number] = trials.solve(shop, number, f"Trying {number} cells")
    for finalist in ranked(found.values())[:_FINALISTS]:
        again = trials.solve(shop, finalist.number, f"Improving {finalist.number} cells", start=finalist.report.plan)
        found[finalist.number] = again or finalist
    ranking = ranked(found.values())
    sharings = try_as_shared(trials, ranking[0]) if ranking and job.options.try_shared else []
    return section(job.shop, ranking, sharings, trials.failures)


def _unbound(shop: Shop) -> Shop:
    """Gives the shop without what ties it to one number of cells, and without the cost of leaving today's."""
    has_priced_leasts = shop.setting("underload_cost") is not None
    dropped = (*_SETTINGS_THAT_FOLLOW, *_PRICED_LEASTS) if has_priced_leasts else _SETTINGS_THAT_FOLLOW
    settings = {row.key: row.value for row in shop.settings if row.key not in dropped}
    rules = [rule for rule in shop.rules if rule.rule not in ("pin", "forbid")]
    return shop.replace(settings=settings, cells=None, rules=rules)


def _numbers(shop: Shop, options: CellCountOptions) -> range:
    machines = [name for name in shop.machine_names if shop.machine(name).kind in (None, "cell")]
    counts = ([shop.machine(name, period).count for name in machines] for period in shop.period_names)
    units = max(sum(1 if count is None else count for count in own) for own in counts)
    possible = units // _FEWEST_UNITS_IN_A_CELL
    if options.fewest > possible:
        raise InputError(
            f"The shop has {units} machine units in cells, which is too few for {options.fewest} cells "
            f"of {_FEWEST_UNITS_IN_A_CELL} or more."
        )
    most = options.most or max(options.fewest, round(2 * math.sqrt(units)))
    return range(options.fewest, min(most, possible) + 1)


def _spread(numbers: range) -> list[int]:
    """Gives numbers from all over the range. The middle ones come first, in case the time does not do for all."""
    steps = _MOST_AT_FIRST - 1
    chosen = sorted({numbers[round(step * (len(numbers) - 1) / steps)] for step in range(_MOST_AT_FIRST)})
    middle = chosen[len(chosen) // 2]
    return sorted(chosen, key=lambda number: abs(number - middle))


def _next_to_try(found: dict[int, Trial | None], numbers: range) -> int | None:
    """Gives the middle of the wider gap beside the best number, or None once both of its neighbours were tried."""
    ranking = ranked(found.values())
    if not ranking:
        return None
    best = ranking[0].number
    below = max((number for number in found if number < best), default=numbers.start - 1)
    above = min((number for number in found if number > best), default=numbers.stop)
    gap = max(range(below + 1, best), range(best + 1, above), key=len)
    return gap[len(gap) // 2] if gap else None


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    help_ = "Solves the shop for several numbers of cells and recommends one. It also tries machines as shared."
    return [Analysis(name="cell-count", title=TITLE, help=help_, options=CellCountOptions, run=run, is_quick=False)]
