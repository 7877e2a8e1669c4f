"""The sentences, the chart and the tables of the analysis."""

from collections.abc import Iterator, Mapping, Sequence

from vcms_api import Chart, Grid, Section, Series, Share, Shop, listing
from vcms_plugins.analyses.cell_count.sharing import Sharing
from vcms_plugins.analyses.cell_count.trials import TOLERATED_SHORTAGE, Trial

TITLE = "How many cells?"
_NEARLY_AS_GOOD = 0.02
"""Merits that differ by less than this may change places in a longer search."""
_RULE = (
    "Fewer cells always cross less, so the cost alone would choose one cell. "
    "Here, more cells are worth having while they lose under half as many moves as random cells would. "
    "So the number with the highest merit wins: the share of moves inside, less half of that of random cells."
)


def section(shop: Shop, ranking: Sequence[Trial], sharings: Sequence[Sharing], failures: Mapping[int, str]) -> Section:
    """Sums up the trials, which come with the recommended one first."""
    solved = {trial.number for trial in ranking}
    unsolved = [f"With {number} cells: {why}" for number, why in sorted(failures.items()) if number not in solved]
    if not ranking:
        return Section(TITLE, sentences=("No number of cells got a plan, so none is recommended.", *unsolved))
    if not any(trial.report.summary.figures.flow.moves for trial in ranking):
        return Section(TITLE, sentences=("No work moves between machines in cells, so any number of cells will do.",))
    by_number = sorted(ranking, key=lambda trial: trial.number)
    sentences = (*_recommendation(ranking), *_sharing_advice(shop, sharings), *unsolved, *_left_aside(shop))
    tables = [_number_table(by_number, ranking[0])]
    if sharings:
        tables.append(_sharing_table(sharings, ranking[0].number))
    return Section(TITLE, sentences=sentences, charts=(_curve(by_number),), tables=tuple(tables))


def _recommendation(ranking: Sequence[Trial]) -> Iterator[str]:
    best, *others = ranking
    if not others:
        yield f"Only {best.number} cells got a plan, so there is nothing to compare them with."
        return
    yield (
        f"Take {best.number} cells, of {_sizes(best)} machine units: they keep {best.inside:.0%} of the moves inside, "
        f"where random cells would keep {best.at_random:.0%}."
    )
    yield _RULE
    fullest = min(ranking, key=lambda trial: trial.short)
    passed_over = [trial for trial in others if trial.delivers_less_than(fullest)]
    close = [trial for trial in others if trial not in passed_over and best.merit - trial.merit < _NEARLY_AS_GOOD]
    if close:
        yield f"About as good, within {100 * _NEARLY_AS_GOOD:g} points: {_numbers(close)} cells."
    if passed_over:
        yield (
            f"Passed over, since their plans deliver over {TOLERATED_SHORTAGE:.0%} fewer pieces: "
            f"{_numbers(passed_over)} cells. A longer search may mend that."
        )
    if best.number == max(trial.number for trial in ranking):
        yield "No larger number got a plan here, so more cells may be better still. The option most widens the range."
    yield from best.report.summary.remarks


def _numbers(trials: Sequence[Trial]) -> str:
    return listing(map(str, sorted(trial.number for trial in trials)), len(trials))


def _sizes(trial: Trial) -> str:
    sizes = [sum(cell.machines.values()) for cell in trial.report.summary.cells]
    return str(min(sizes)) if min(sizes) == max(sizes) else f"{min(sizes)} to {max(sizes)}"


def _sharing_advice(shop: Shop, sharings: Sequence[Sharing]) -> Iterator[str]:
    worthwhile = [own for own in sharings if own.is_worthwhile]
    for sharing in worthwhile:
        description = shop.machine(sharing.machine).description
        name = f"{sharing.machine} ({description})" if description else sharing.machine
        yield (
            f"Consider making {name} shared: a new grouping then avoids {sharing.saved:,.0f} of the "
            f"{sharing.before:,.0f} crossings. Another {sharing.uncounted:,.0f} are merely no longer counted."
        )
    if sharings and not worthwhile:
        yield (
            "No machine that was tried as shared lets a new grouping avoid many crossings. "
            "Trips to a shared machine are still made, and merely no longer counted."
        )


def _left_aside(shop: Shop) -> Iterator[str]:
    left_aside = []
    if shop.cells:
        left_aside.append("today's cells and the cost of changing them")
    if any(rule.rule in ("pin", "forbid") for rule in shop.rules):
        left_aside.append("the rules that name a cell")
    if shop.setting("min_cell_size") or shop.setting("max_cell_size"):
        left_aside.append("your limits on a cell's size, which here follow the number")
    if left_aside:
        yield f"These trials leave aside {'; '.join(left_aside)}."


def _curve(trials: Sequence[Trial]) -> Chart:
    series = (
        Series("Merit", tuple(trial.merit for trial in trials), is_share=True),
        Series("Moves inside a cell", tuple(trial.inside for trial in trials), kind="line", is_share=True),
        Series("With random cells", tuple(trial.at_random for trial in trials), kind="line", is_share=True),
    )
    return Chart("Moves that stay inside, by the number of cells", tuple(f"{t.number} cells" for t in trials), series)


def _number_table(trials: Sequence[Trial], best: Trial) -> Grid:
    rows = tuple(
        (
            trial.number, _sizes(trial), Share(trial.inside), Share(trial.at_random), Share(trial.merit),
            round(trial.report.pricing.total(trial.report.plan)), round(trial.short, 2),
            "recommended" if trial is best and len(trials) > 1 else None,
        )
        for trial in trials
    )  # fmt: skip
    columns = (
        "Cells",
        "Units in a cell",
        "Moves inside",
        "With random cells",
        "Merit",
        "Cost" if best.report.pricing.is_money else "Penalty points",
        "Pieces short",
        "Verdict",
    )
    help_ = (
        "Each number had a short search. To plan with one, solve with the setting cells and size limits that fit it."
    )
    return Grid("The numbers that were tried", columns, rows, help=help_)


def _sharing_table(sharings: Sequence[Sharing], number: int) -> Grid:
    rows = tuple(
        (
            own.machine,
            own.reason,
            round(own.before),
            round(own.uncounted),
            None if own.delivers_less else round(own.saved),
        )
        for own in sharings
    )
    columns = ("Machine", "Tried because it is", "Crossings before", "No longer counted", "Avoided by regrouping")
    help_ = (
        "Only the last column is a gain, and some of it may be due to the further search. "
        "It is empty where the new plan delivers less."
    )
    return Grid(f"Machines tried as shared, with {number} cells", columns, rows, help=help_)
