"""The simulation's sentences, for a plant manager."""

import math
from collections.abc import Iterator
from itertools import islice

from vcms_api import listing
from vcms_plugins.analyses.simulation.findings import Findings
from vcms_plugins.analyses.simulation.measures import Case
from vcms_plugins.analyses.simulation.overload import Load
from vcms_plugins.analyses.simulation.reasons import Effect

HOURS_A_DAY = 24
_SHOWN_IN_HOURS = 0.5
"""Less than so many days would read as next to nothing."""
_EFFECTS = {
    "lost_pooling": "splitting the work centres",
    "fewer_handovers": "fewer handovers",
    "shared_setups": "shared setups",
    "overflow": "letting idle machines help other cells",
    "overlap": "moving batches on early",
}
_UNUSED_RULES = {
    "overflow": "If idle machines took work from other cells",
    "overlap": "If batches moved on before their lot is finished",
}
_FIGURES = {
    "handover_hours": ("a handover takes", "{:,.1f} hours"),
    "move_hours": ("a move inside a cell takes", "{:,.1f} hours"),
    "family_setup": ("a setup after the same family takes", "{:.0%} of a full one"),
    "time_cv": ("times vary by", "{:.0%}"),
}
"""How a sentence speaks of each figure, and how its value is written."""


def days(hours: float) -> float:
    """Gives calendar days, with no more decimals than matter."""
    exact = hours / HOURS_A_DAY
    return round(exact, 1 if abs(exact) >= 1 else 2) + 0.0  # adding 0.0 turns -0.0 into 0.0


def duration(hours: float) -> str:
    if abs(hours) < _SHOWN_IN_HOURS * HOURS_A_DAY:
        return f"{hours:,.1f} hours"
    return f"{hours / HOURS_A_DAY:,.1f} days"


def sentences(findings: Findings) -> Iterator[str]:
    """Yields the verdict, and then what explains it."""
    if findings.is_overloaded:
        yield from _overloaded(findings)
        return
    if findings.verdict is None:
        lead_time = findings.of_shop["today"]["lead_time"].mean()
        yield f"Today an order takes {duration(lead_time)} from release until it is done."
    else:
        yield _verdict(findings)
    yield from _money(findings)
    yield from _effects_in_use(findings)
    yield from _effects_not_in_use(findings)
    yield from _break_evens(findings)
    yield from _loans(findings)
    yield from _full_stations(findings)


def main_reasons(findings: Findings) -> Iterator[str]:
    """Yields those of the sentences after the verdict that belong on the manager's page."""
    if findings.is_overloaded or findings.verdict is None:
        return
    yield from _effects_in_use(findings)
    yield from islice(_break_evens(findings), 1)
    yield from _loans(findings)
    yield from _full_stations(findings)


def _verdict(findings: Findings) -> str:
    today, proposal = (findings.of_shop[case]["lead_time"].mean() for case in ("today", "proposal"))
    lead_times = f"an order would take {duration(proposal)}, against {duration(today)} today"
    if findings.verdict == "no different":
        return f"These cells would make no clear difference: {lead_times}."
    change = f" ({proposal / today - 1:+.0%})" if today else ""
    return f"These cells would make you {findings.verdict}: {lead_times}{change}."


def _overloaded(findings: Findings) -> Iterator[str]:
    today, proposal = findings.today, findings.cases.get("proposal")
    if today.overload:
        if proposal is None:
            opening = "The shop is overloaded:"
        elif proposal.overload:
            opening = "The shop is overloaded with or without these cells: today,"
        else:
            opening = "The shop is overloaded today, but would not be with this plan:"
        yield f"{opening} {_load(today, today.overload)}."
    elif proposal and proposal.overload:
        yield f"With these cells the shop would be overloaded: {_load(proposal, proposal.overload)}."
    yield (
        "Queues then grow for as long as orders come, so there is no lead time or work in progress to give. "
        "Add hours, or take work away."
    )


def _load(case: Case, load: Load) -> str:
    machines = listing(load.machines, 3)
    if load.is_of_people:
        return f"the people who run {machines} have work for {load.share:.0%} of their hours"
    where = f' in the cell "{case.title(load.cell)}"' if load.cell else ""
    return f"{machines}{where} has work for {load.share:.0%} of its hours"


def _money(findings: Findings) -> Iterator[str]:
    if "wip_value" in findings.differences:
        difference = findings.differences["wip_value"]
        if not difference.low <= 0 <= difference.high:
            more = "more" if difference.mean > 0 else "less"
            yield f"The orders in progress would be worth {abs(difference.mean):,.0f} {more}."


def _effects_that_matter(findings: Findings) -> list[Effect]:
    return [effect for effect in findings.reasons.effects if abs(effect.hours) > findings.least_difference]


def _effects_in_use(findings: Findings) -> Iterator[str]:
    clauses = [
        f"{duration(abs(effect.hours))} {'lost' if effect.hours > 0 else 'won'} by {_cause(findings, effect.name)}"
        for effect in _effects_that_matter(findings)
        if effect.is_in_use
    ]
    if clauses:
        yield f"Why: {'; '.join(clauses)}."


def _effects_not_in_use(findings: Findings) -> Iterator[str]:
    for effect in _effects_that_matter(findings):
        if not effect.is_in_use and effect.hours < 0:
            difference = findings.differences["lead_time"].mean + effect.hours
            outcome = f"{duration(abs(difference))} {'faster' if difference < 0 else 'slower'} than"
            if abs(difference) < findings.least_difference:
                outcome = "as fast as"
            condition = f"{_UNUSED_RULES[effect.name]} ({effect.name})"
            yield f"{condition}, the cells would be {outcome} today's shop doing the same."


def _cause(findings: Findings, effect: str) -> str:
    has_cells_today = any(any(unit.cells) for unit in findings.today.floor.units)
    if effect == "lost_pooling" and has_cells_today:
        return "sharing out the machines differently"
    return _EFFECTS[effect]


def _break_evens(findings: Findings) -> Iterator[str]:
    """The handover always gets a sentence. Another figure gets one if there is a verdict that it can turn."""
    for found in findings.reasons.break_evens:
        if findings.verdict == "no different" and found.figure != "handover_hours":
            continue
        subject, form = _FIGURES[found.figure]
        if found.value is not None:
            side = "more" if found.pays_above else "less"
            yield (
                f"The cells pay if {subject} {side} than {form.format(found.value)}; "
                f"the simulation used {form.format(found.given)}."
            )
        elif found.figure == "handover_hours":
            outcome = "are no slower" if found.pays_above else "do not pay"
            yield f"The cells {outcome} whether a handover takes {found.least:,g} or {found.most:,g} hours."


def _loans(findings: Findings) -> Iterator[str]:
    """The simulation lends people freely, which a shop has to do too if it is to get these figures."""
    hours = {name: round(float(case.runs.loans.mean())) for name, case in findings.cases.items()}
    if hours.get("proposal"):
        today = f", against {hours['today']:,} today" if hours["today"] else ""
        yield f"The figures count on people helping out in other cells, for {hours['proposal']:,} hours in all{today}."


def _full_stations(findings: Findings) -> Iterator[str]:
    """Names each case's highest load, if that is a slight overload."""
    when_by_load: dict[str, str] = {}
    for name, case in findings.cases.items():
        if case.loads and round(case.loads[0].share, 2) > 1:
            load = _load(case, case.loads[0])
            when = "today" if name == "today" else "with the plan"
            when_by_load[load] = "in both cases" if load in when_by_load else when
    if when_by_load:
        clauses = "; ".join(f"{when}, {load}" for load, when in when_by_load.items())
        yield f"The figures hold for these orders only, since something is overloaded: {clauses}."


def method(findings: Findings) -> Iterator[str]:
    """Yields what the figures rest on."""
    orders, reasons = len(findings.today.floor.jobs), findings.reasons
    times = "once, which cannot show what is chance" if findings.runs == 1 else f"{findings.runs:,} times"
    sentence = f"{orders:,} {'order was' if orders == 1 else 'orders were'} run {times}"
    if 0 < reasons.runs < findings.runs:
        sentence += f"; the reasons and break-even values rest on {reasons.runs:,} of these runs"
    yield f"{sentence}. Days are calendar days."
    if not any(math.isfinite(job.due) for job in findings.today.floor.jobs):
        yield "No order has a due date, so none is late."
