"""Which machines stand together, as far as a shop's tables tell."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from vcms_api.data.ordering import natural_key
from vcms_api.data.shop import Shop
from vcms_api.data.tables import FloorPlace
from vcms_api.reporting.naming.titles import todays_titles

_BY_KIND = {"shared": "Shared", "outside": "Outside"}
_NONE = "-"
"""As a department, this says that a machine is in none."""
_DASH = re.compile(r"\s*-\s+")
_BEFORE_NUMBER = re.compile(r"\D*?(?=[ _-]*\d)")


def departments(shop: Shop) -> dict[str, tuple[str, ...]]:
    """Gives the machines of each department, in the order in which work passes them. Those in none stand under ""."""
    stated = {row.machine: row.department for row in shop.floor_places if row.department and row.unit is None}
    known = (_todays_cells(shop) or _by_stem(shop.machine_names)) | stated
    stages = _stages(shop)
    members = defaultdict(list)
    for machine in sorted(shop.machine_names, key=natural_key):
        department = known.get(machine) or _BY_KIND.get(shop.machine(machine).kind or "", _NONE)
        members["" if department == _NONE else department].append(machine)
    if "" in members:
        members[""].sort(key=stages.__getitem__)
    stage_of = {name: fmean(stages[machine] for machine in own) for name, own in members.items()}
    order = sorted(members, key=lambda name: (name == _BY_KIND["outside"], stage_of[name]))
    return {name: tuple(members[name]) for name in order}


def with_departments_kept(shop: Shop, places: Sequence[FloorPlace]) -> list[FloorPlace]:
    """Writes the departments into these places. Other cells can then become today's, and no machine seems to move."""
    rows = {(row.machine, row.unit): row for row in places}
    for department, machines in departments(shop).items():
        for machine in machines:
            row = rows.get((machine, None), FloorPlace(machine))
            rows[machine, None] = row._replace(department=department or _NONE)
    return list(rows.values())


def _todays_cells(shop: Shop) -> dict[str, str]:
    """Today's cells are taken for departments, unless they split a work centre."""
    rows = [row for row in shop.cells if row.kind == "machine"]
    if len({row.name for row in rows}) < len(rows):
        return {}
    titles = todays_titles(shop)
    return {row.name: titles[row.cell] for row in rows}


def _by_stem(machines: Sequence[str]) -> dict[str, str]:
    """Machines whose names have the same stem stand together, unless most names have it."""
    stems = {machine: _stem(machine) for machine in machines}
    uses = Counter(stems.values())
    return {machine: stem for machine, stem in stems.items() if stem and 1 < uses[stem] <= len(machines) / 2}


def _stem(machine: str) -> str:
    """Gives the "Lapping" of "Machine 1 - Lapping", or the "LT" of "LT10"."""
    halves = _DASH.split(machine)
    worded = [half for half in halves if not any(map(str.isdecimal, half))]
    if len(halves) > 1 and worded:
        return worded[0]
    match = _BEFORE_NUMBER.match(machine)
    return match[0] if match else ""


def _stages(shop: Shop) -> dict[str, float]:
    """Gives how far along its routings each machine is on average, from 0 to 1. One without work comes last."""
    found = defaultdict(list)
    for part in dict.fromkeys(row.part for row in shop.routings):
        for operations in shop.operations(part).values():
            for at, alternatives in enumerate(operations):
                for row in alternatives:
                    found[row.machine].append((at + 0.5) / len(operations))
    return {machine: fmean(found[machine] or [1.0]) for machine in shop.machine_names}
