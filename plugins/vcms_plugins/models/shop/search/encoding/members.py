"""Machines and workers as arrays."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from vcms_plugins.models.shop.problem.facts import Name
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Members
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints
from vcms_plugins.models.shop.search.encoding.index import Index
from vcms_plugins.numerics.kernels.bundle import Floats

_NO_LIMIT = 2**62


def encode_members(index: Index) -> Members:
    """Gives the members' arrays, with a slot for each cell that a member can be in at once."""
    facts, prices, cells = index.facts, index.prices, index.problem.cells
    workload = index.problem.workload

    def table(figure: Callable[[str, Name], float], names: Sequence[Name] = index.members) -> Floats:
        return index.by_period((figure(period, name) for period in index.periods) for name in names).T

    machines = index.members[: len(facts.kinds)]
    units = table(lambda period, name: facts.capacity[period, name].units).astype(np.int64)
    grouped = ints(index.member_index[name] for name in facts.grouped)
    slots = np.ones(len(index.members), dtype=np.int64)
    for member in grouped:
        most = max(1, units[:, member].max(), len(facts.today.get(index.members[member], ())))
        slots[member] = min(len(cells.names), most)
    travels = any(row.travel_cost for row in facts.shop.parts)
    placed = [name for name in facts.kinds if travels and name in facts.floor.placed]
    first_rule, rule_kind, rule_other, rule_holds = index.rule_arrays(list(map(index.rules_of_member, index.members)))
    return Members(
        machines=len(machines),
        cells=len(cells.names),
        stations=slots[: len(machines)].sum(),
        grouped=grouped,
        grouped_machines=(grouped < len(machines)).sum(),
        has_crews=bool((grouped >= len(machines)).any()),
        fewest=ints([cells.min_size, cells.min_workers if facts.workers else 0]),
        most=ints([cells.max_size, _NO_LIMIT]),
        first_slot=firsts(slots),
        member_of=np.repeat(ints(range(len(slots))), slots),
        units=np.vstack([units, ints(sum(facts.today.get(name, {}).values()) for name in index.members)]),
        hours=table(lambda period, name: facts.usable(period, name).hours),
        overtime_hours=table(lambda period, name: facts.usable(period, name).overtime_hours),
        overtime_cost=table(lambda period, name: prices.overtime(name, period)),
        slowdown=table(lambda period, name: facts.slowdown(name[1], period), machines),
        hourly_cost=table(lambda period, name: index.hourly_cost(name[1], period), machines),
        place=ints(placed.index(name) if name in placed else NOBODY for _, name in machines),
        distance=floats(facts.floor.distance(a, b) or 0.0 for a in placed for b in placed).reshape(2 * [len(placed)]),
        listed_today=np.array([name in facts.today for name in index.members]),
        keep_today=index.problem.keep_today,
        same_cells=cells.stay_the_same,
        limits_cell_hours=workload.has_least or workload.most < math.inf,
        most_cell_hours=workload.most,
        least_cell_hours=workload.least * len(index.periods),
        least_head_hours=workload.least_a_head,
        has_least=workload.has_least,
        least_is_strict=workload.is_strict,
        underload_cost=workload.underload_cost or 0.0,
        change_cost=prices.change,
        first_rule=first_rule,
        rule_kind=rule_kind,
        rule_other=rule_other,
        rule_fewest=ints(rule.fewest for name in index.members for rule in index.rules_of_member(name)),
        rule_holds=rule_holds,
    )
