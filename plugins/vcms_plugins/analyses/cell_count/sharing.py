"""Tries machines as shared, and tells what that really saves from what is merely no longer counted."""

from collections import defaultdict
from dataclasses import dataclass, replace

from vcms_api import Plan, Report, Shop, natural_key
from vcms_plugins.analyses.cell_count.trials import Trial, Trials

_OF_EACH_KIND = 2
MOST_CANDIDATES = 2 * _OF_EACH_KIND
_LEAST_SHARE_OF_CROSSINGS = 0.1
_LEAST_SHARE_OF_MOVES = 0.02
"""Sharing is worthwhile if the new grouping avoids both of these. Less is within a short search's spread."""


@dataclass(frozen=True)
class Sharing:
    """What comes of taking one machine out of the cells. Its figures are trips from one cell to another."""

    machine: str
    reason: str
    before: float
    uncounted: float
    """Those that drop out of the count although every lot goes the same way as before."""
    saved: float
    """Those that a new grouping of the other machines avoids."""
    delivers_less: bool
    moves: float
    """All that were counted before, those inside a cell included."""

    @property
    def is_worthwhile(self) -> bool:
        """Whether the planner should consider it."""
        enough = max(_LEAST_SHARE_OF_CROSSINGS * self.before, _LEAST_SHARE_OF_MOVES * self.moves)
        return self.saved >= enough and not self.delivers_less


def try_as_shared(trials: Trials, base: Trial) -> list[Sharing]:
    """Solves again with each candidate as shared, from the base's plan and for its number of cells."""
    plan = base.report.plan
    before = _crossings(base.report)
    if not before:
        return []
    moves = base.report.summary.figures.flow.moves
    sharings = []
    for machine, reason in _candidates(plan).items():
        recounted = _without(plan, machine)
        activity = f"Trying {machine} as shared"
        trial = trials.solve(_with_shared(base, machine), base.number, activity, start=recounted)
        if trial:
            still_counted = _crossings(Report(trial.report.shop, trial.report.result, plan=recounted))
            saved = still_counted - _crossings(trial.report)
            sharings.append(
                Sharing(machine, reason, before, before - still_counted, saved, trial.delivers_less_than(base), moves)
            )
    return sharings


def _candidates(plan: Plan) -> dict[str, str]:
    """Gives the machines in cells that most parts visit and those with the fewest hours, each with that reason."""
    machines = sorted({row.name for row in plan.cells if row.kind == "machine"}, key=natural_key)
    parts: dict[str, set[str]] = defaultdict(set)
    for row in plan.work:
        parts[row.machine].add(row.part)
    hours: dict[str, float] = defaultdict(float)
    for load in plan.loads:
        if load.kind == "machine":
            hours[load.name] += load.hours
    made = len({row.part for row in plan.work})
    busy = sorted(machines, key=lambda name: -len(parts[name]))[:_OF_EACH_KIND]
    others = [name for name in machines if name not in busy]
    tiny = sorted(others, key=lambda name: (hours[name], len(parts[name])))[:_OF_EACH_KIND]
    reasons = {name: f"visited by {len(parts[name]):,} of {made:,} parts" for name in busy}
    return reasons | {name: f"little used, for {hours[name]:,.0f} hours" for name in tiny}


def _with_shared(base: Trial, machine: str) -> Shop:
    """Gives the base's shop with the machine shared, under size limits that the base's cells still meet."""
    shop, in_force = base.report.shop, base.report.result.settings
    sizes_left = (sum(cell.machines.values()) - cell.machines.get(machine, 0) for cell in base.report.summary.cells)
    limits = {"min_cell_size": min(in_force["min_cell_size"], *sizes_left), "max_cell_size": in_force["max_cell_size"]}
    listed = shop.update(machines=[{"machine": name} for name in shop.machine_names], settings=limits)
    rows = [row._replace(kind="shared") if row.machine == machine else row for row in listed.machines]
    rules = [rule for rule in shop.rules if rule.kind != "machine" or machine not in (rule.name, rule.other)]
    return listed.replace(machines=rows, rules=rules)


def _without(plan: Plan, machine: str) -> Plan:
    """Gives the same plan with the machine, and the work on it, in no cell."""
    return replace(
        plan,
        cells=tuple(row for row in plan.cells if (row.kind, row.name) != ("machine", machine)),
        work=tuple(row._replace(cell=None) if row.machine == machine else row for row in plan.work),
        labour=tuple(row._replace(cell=None) if row.machine == machine else row for row in plan.labour),
    )


def _crossings(report: Report) -> float:
    flow = report.summary.figures.flow
    return flow.moves * (1 - (flow.share_inside or 0.0))
