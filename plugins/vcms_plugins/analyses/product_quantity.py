"""Ranks the parts by the pieces and by the machine hours of their demand, and gives them their ABC classes."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from vcms_api import (
    Analysis,
    AnalysisJob,
    Chart,
    Grid,
    InputError,
    Options,
    Section,
    Series,
    Share,
    Shop,
    hookimpl,
    listing,
    natural_key,
    shown,
    suggest,
)

_TITLE = "Product-quantity analysis"
_COLOURS = {"A": "#1f5f99", "B": "#6ba3d6", "C": "#b8c4cf"}
_LINE_COLOUR = "#e69f00"
_ROUNDING = 1e-9
"""Shares and amounts that differ by less than this share are equal."""


class ProductQuantityOptions(Options):
    """Where the classes end, and which demand counts."""

    a_share: float = Field(0.8, gt=0, lt=1, description="The share of the total that class A covers.")
    b_share: float = Field(0.95, gt=0, le=1, description="The share that classes A and B cover together.")
    period: str | None = Field(
        None, coerce_numbers_to_str=True, description="Count the demand of this period alone. By default all count."
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.a_share > self.b_share:
            raise ValueError(f"a_share ({self.a_share:g}) must not be above b_share ({self.b_share:g})")
        return self


class RankedPart(NamedTuple):
    """One part in a ranking by pieces or by hours."""

    part: str
    amount: float
    share: float
    cumulative_share: float
    abc_class: str


def run(job: AnalysisJob) -> Section:
    """Gives the rankings of the job's shop. It raises InputError for an unknown period."""
    pieces, hours = _demand_by_part(job)
    rankings = {
        unit: _rank(amounts, job.options)
        for unit, amounts in (("pieces", pieces), ("hours", hours))
        if any(amounts.values())
    }
    if not rankings:
        return Section(_TITLE, sentences=("There is no demand, so the parts cannot be ranked.",))
    sentences = [_concentration(job.shop, ranking, unit) for unit, ranking in rankings.items()]
    if "hours" in rankings:
        sentences += _disagreements(job.shop, rankings["pieces"], rankings["hours"])
    else:
        sentences.append("The demand takes no machine hours, so the parts are ranked by pieces alone.")
    if job.options.period is not None:
        sentences.insert(0, f"Only the demand of period {job.options.period} is counted.")
    return Section(
        _TITLE,
        sentences=tuple(sentences),
        charts=tuple(_pareto_chart(ranking, unit) for unit, ranking in rankings.items()),
        tables=(
            _class_table(rankings, job.options),
            *(_ranking_table(ranking, unit) for unit, ranking in rankings.items()),
        ),
    )


def _demand_by_part(job: AnalysisJob) -> tuple[dict[str, float], dict[str, float]]:
    """Gives each part's pieces, and the machine hours that the model expects them to take."""
    shop, period = job.shop, job.options.period
    if period is not None and period not in shop.period_names:
        raise InputError(f'There is no period "{period}". {suggest(period, shop.period_names)}')
    pieces = dict.fromkeys(shop.part_names, 0.0)
    hours = dict.fromkeys(shop.part_names, 0.0)
    for demand in job.problem.planned_demand(shop):
        if period is None or demand.period == period:
            pieces[demand.part] += demand.quantity
            hours[demand.part] += job.problem.hours_of_demand(shop, demand)
    return pieces, hours


def _rank(amounts: Mapping[str, float], options: ProductQuantityOptions) -> list[RankedPart]:
    """Gives the parts, largest first. Parts with equal amounts get the same class, whatever their names."""
    total = math.fsum(amounts.values())
    ranking: list[RankedPart] = []
    covered = 0.0
    for part in sorted(amounts, key=lambda part: (-amounts[part], natural_key(part))):
        amount = amounts[part]
        if ranking and math.isclose(amount, ranking[-1].amount, rel_tol=_ROUNDING):
            abc_class = ranking[-1].abc_class
        else:
            abc_class = _class_after(covered / total, options)
        covered += amount
        ranking.append(RankedPart(part, amount, amount / total, min(1.0, covered / total), abc_class))
    return ranking


def _class_after(covered_share: float, options: ProductQuantityOptions) -> str:
    """A part joins a class as long as the larger parts have not covered that class's share."""
    if covered_share < options.a_share * (1 - _ROUNDING):
        return "A"
    if covered_share < options.b_share * (1 - _ROUNDING):
        return "B"
    return "C"


def _described(shop: Shop, parts: Sequence[str]) -> str:
    """Lists the first parts, each with its description."""
    descriptions = {part: shop.part(part).description for part in parts}
    return listing(part if text in (None, part) else f"{part} ({text})" for part, text in descriptions.items())


def _concentration(shop: Shop, ranking: Sequence[RankedPart], unit: str) -> str:
    class_a = [row for row in ranking if row.abc_class == "A"]
    total = math.fsum(row.amount for row in ranking)
    names = _described(shop, [row.part for row in class_a])
    return (
        f"By {unit}, class A holds {len(class_a):,} of {_parts(len(ranking))} "
        f"and {class_a[-1].cumulative_share:.0%} of the {shown(total)} {unit}: {names}."
    )


def _parts(count: int) -> str:
    return "1 part" if count == 1 else f"{count:,} parts"


def _disagreements(shop: Shop, by_pieces: Sequence[RankedPart], by_hours: Sequence[RankedPart]) -> list[str]:
    """Names the parts whose weight in the shop a count of pieces would misjudge."""
    class_by_pieces = {row.part: row.abc_class for row in by_pieces}
    slow = [row.part for row in by_hours if row.abc_class == "A" and class_by_pieces[row.part] != "A"]
    class_by_hours = {row.part: row.abc_class for row in by_hours}
    quick = [row.part for row in by_pieces if row.abc_class == "A" and class_by_hours[row.part] != "A"]
    sentences = []
    if slow:
        sentences.append(f"Few pieces but many hours (class A by hours only): {_described(shop, slow)}.")
    if quick:
        sentences.append(f"Many pieces but few hours (class A by pieces only): {_described(shop, quick)}.")
    return sentences or ["Class A holds the same parts by pieces as by hours."]


def _pareto_chart(ranking: Sequence[RankedPart], unit: str) -> Chart:
    """Gives each class a series of its own, so that the legend says what the colours mean."""
    series = []
    for abc_class in dict.fromkeys(row.abc_class for row in ranking):
        amounts = tuple(row.amount if row.abc_class == abc_class else None for row in ranking)
        series.append(Series(f"Class {abc_class}", amounts, colours=(_COLOURS[abc_class],)))
    shares = tuple(row.cumulative_share for row in ranking)
    series.append(Series("Cumulative share", shares, kind="line", is_share=True, colours=(_LINE_COLOUR,)))
    parts = tuple(row.part for row in ranking)
    return Chart(f"Pareto chart of {unit}", parts, tuple(series), unit=unit, is_stacked=True)


def _class_table(rankings: Mapping[str, Sequence[RankedPart]], options: ProductQuantityOptions) -> Grid:
    rows = []
    for unit, ranking in rankings.items():
        for abc_class in "ABC":
            members = [row for row in ranking if row.abc_class == abc_class]
            share_of_parts = Share(len(members) / len(ranking))
            amount = math.fsum(row.amount for row in members)
            share = Share(math.fsum(row.share for row in members))
            rows.append((unit, abc_class, len(members), share_of_parts, amount, share))
    return Grid(
        "ABC classes",
        ("By", "Class", "Parts", "Share of parts", "Total", "Share"),
        tuple(rows),
        help=f"Class A holds the largest parts until they cover {100 * options.a_share:g}% of the total, "
        f"class B the next until {100 * options.b_share:g}%, and class C the rest.",
    )


def _ranking_table(ranking: Sequence[RankedPart], unit: str) -> Grid:
    rows = tuple(
        (rank, row.part, row.amount, Share(row.share), Share(row.cumulative_share), row.abc_class)
        for rank, row in enumerate(ranking, 1)
    )
    return Grid(f"Parts by {unit}", ("Rank", "Part", unit.capitalize(), "Share", "Cumulative share", "Class"), rows)


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    help_ = "Ranks the parts by pieces and by machine hours, with their ABC classes."
    return [Analysis(name="product-quantity", title=_TITLE, help=help_, options=ProductQuantityOptions, run=run)]
