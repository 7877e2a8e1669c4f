"""The few figures by which a manager compares a proposal with today."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from vcms_api.data.grid import Fixed, Share, label, shown
from vcms_api.plugin.registry import plugins
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.summary.summary import Figures

Judgement = Literal["better", "worse", "same", "unknown"]
HOURS_A_DAY = 24
PERCENT = "%"
_LEAST_CHANGE = 0.01
"""A figure that changes by less than this share of today's is the same, as in the simulation's own verdict."""
_OVERLOADED = "overloaded"
_MARKS = {"better": "✓ better", "worse": "✗ worse", "same": "= no clear change", "unknown": ""}


@dataclass(frozen=True, kw_only=True)
class KeyFigure:
    """One figure, today and in the proposal. A value that is not known is None."""

    name: str
    """Such as `lead_time`, `on_time`, `wip`, `flow`, `short` or `cost`."""
    title: str
    unit: str
    """Such as "days". With "%", the values run from 0 to 100."""
    decimals: int
    today: float | None
    proposal: float | None
    is_more_better: bool = False
    change_range: tuple[float, float] | None = None
    """The 95% interval of the proposal's figure less today's, where that is simulated more than once."""
    why_missing: str = "not known"
    """What stands in place of a value that is None."""
    is_like_with_like: bool = True
    """Whether the two values can be judged against each other. Costs cannot if one plan delivers less."""

    @property
    def judgement(self) -> Judgement:
        """Whether the proposal is clearly better or worse than today."""
        if self.why_missing == _OVERLOADED and (self.today is None) != (self.proposal is None):
            return "better" if self.today is None else "worse"
        if self.today is None or self.proposal is None or not self.is_like_with_like:
            return "unknown"
        change = self.proposal - self.today
        may_be_chance = self.change_range is not None and self.change_range[0] <= 0 <= self.change_range[1]
        if may_be_chance or not change or abs(change) < _LEAST_CHANGE * abs(self.today):
            return "same"
        return "better" if (change > 0) == self.is_more_better else "worse"

    @property
    def mark(self) -> str:
        """The judgement as a sign and a word, so that it needs no colour."""
        return _MARKS[self.judgement]

    def written(self, value: float | None) -> str:
        """Writes a value of this figure with its unit, such as "12.0 days"."""
        if value is None:
            return self.why_missing
        if self.unit == PERCENT:
            return shown(Share(value / 100))
        return f"{shown(Fixed(value, self.decimals))} {self.unit}".strip()

    @property
    def difference(self) -> float | None:
        """The proposal's figure less today's, both as they are written, so that a reader's own sum agrees."""
        if self.today is None or self.proposal is None:
            return None
        return round(self.proposal, self.decimals) - round(self.today, self.decimals)

    @property
    def change(self) -> str:
        """The difference with its range, such as "+2.3 days (+2.0 to +2.6)"."""
        if self.difference is None:
            return ""
        difference, decimals = self.difference, self.decimals
        if self.change_range and not decimals:  # a range is often narrower than a whole unit
            difference, decimals = sum(self.change_range) / 2, 1
        text = f"{_signed(difference, decimals)} {'points' if self.unit == PERCENT else self.unit}".rstrip()
        low, high = (_signed(end, decimals) for end in self.change_range or (0, 0))
        return text if low == high else f"{text} ({low} to {high})"


def _signed(change: float, decimals: int) -> str:
    if not round(change, decimals):
        return f"{0:.{decimals}f}"
    return f"{change:+,.{decimals}f}".replace("-", "\N{MINUS SIGN}")


class _Simulated(NamedTuple):
    """How one of the simulation's figures is shown."""

    title: str
    unit: str
    factor: float
    decimals: int
    is_more_better: bool = False


_SIMULATED = {
    "lead_time": _Simulated("Mean lead time", "days", 1 / HOURS_A_DAY, 1),
    "on_time": _Simulated("Orders on time", PERCENT, 100, 0, is_more_better=True),
    "wip": _Simulated("Work in progress", "orders", 1, 1),
}


def simulated_figures(simulated: Mapping[str, Any] | None) -> Iterator[KeyFigure]:
    """Yields the lead time, the orders on time and the work in progress. Without a simulation they have no values."""
    for name, how in _SIMULATED.items():
        if name == "lead_time" and simulated and 0 < (_mean(simulated, "today", name, 1) or 0) < HOURS_A_DAY:
            how = how._replace(unit="hours", factor=1)
        difference = simulated["differences"].get(name) if simulated and simulated.get("runs", 1) > 1 else None
        yield KeyFigure(
            name=name,
            title=how.title,
            unit=how.unit,
            decimals=how.decimals,
            today=_mean(simulated, "today", name, how.factor) if simulated else None,
            proposal=_mean(simulated, "proposal", name, how.factor) if simulated else None,
            is_more_better=how.is_more_better,
            change_range=(difference["low"] * how.factor, difference["high"] * how.factor) if difference else None,
            why_missing=_OVERLOADED if simulated and simulated["verdict"] == _OVERLOADED else "not simulated",
        )


def _mean(simulated: Mapping[str, Any], case: str, name: str, factor: float) -> float | None:
    mean: float | None = simulated["cases"][case].get(name, {}).get("mean")
    return None if mean is None else mean * factor


def planned_figures(findings: Findings) -> Iterator[KeyFigure]:
    """Yields the figures that the plan itself gives: the flow, any shortage, and what the model judges by."""
    proposal, today = findings.summary.figures, findings.summary.today
    if proposal.flow.share_inside is not None:
        inside_today = today.flow.share_inside if today else None
        if not findings.shop.cells:
            inside_today = proposal.flow.share_in_departments
        yield KeyFigure(
            name="flow",
            title="Moves inside a cell",
            unit=PERCENT,
            decimals=0,
            today=None if inside_today is None else 100 * inside_today,
            proposal=100 * proposal.flow.share_inside,
            is_more_better=True,
        )
    if round(proposal.short, 2) or (today and round(today.short, 2)):
        yield KeyFigure(
            name="short",
            title="Demand that is not met",
            unit="pieces",
            decimals=0,
            today=today.short if today else None,
            proposal=proposal.short,
        )
    yield from _first_objective(findings, today, proposal)


def _first_objective(findings: Findings, today: Figures | None, proposal: Figures) -> Iterator[KeyFigure]:
    """Points mean nothing to a manager, so a cost is given only if it is money."""
    name, pricing = next(iter(proposal.objectives)), findings.pricing
    if name != "cost":
        model = plugins().models.get(findings.result.model)
        value = proposal.objectives[name]
        yield KeyFigure(
            name=name,
            title=label(name),
            unit="",
            decimals=len(shown(value).partition(".")[2]),
            today=today.objectives[name] if today else None,
            proposal=value,
            is_more_better=bool(model and model.objectives[0].maximise),
        )
    elif pricing.is_money:
        yield KeyFigure(
            name=name,
            title=pricing.title,
            unit="",
            decimals=0,
            today=pricing.total(today) if today else None,
            proposal=pricing.total(proposal),
            is_like_with_like=not (today and "shortage" in pricing.left_out and round(today.short - proposal.short)),
        )
