"""Chooses the title of each cell of a plan."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, count

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.reporting.naming.suggestions import Suggestions, is_telling


def todays_titles(shop: Shop) -> dict[str, str]:
    """Gives what each of today's cells is called, by its name."""
    return {row.cell: row.cell for row in shop.cells} | {row.cell: row.title for row in shop.cells if row.title}


def choose_titles(shop: Shop, plan: Plan, given: Mapping[str, str]) -> dict[str, str]:
    """Gives each cell a title of its own: the given one, else today's if it is mostly the same cell, else a new one."""
    cells = sorted({row.cell for row in plan.cells}, key=lambda name: (natural_key(name), name))
    today = todays_titles(shop)
    titles = {cell: today[cell] for cell in _mostly_the_same(shop, plan) if not today[cell].isdecimal()}
    titles |= given
    new_cells = [cell for cell in cells if cell not in titles]
    if new_cells:
        titles |= _new_titles(Suggestions(shop, plan), new_cells, titles, today, has_work=bool(plan.work))
    uses = Counter(titles[cell] for cell in cells)
    for cell in cells:
        is_ambiguous = uses[titles[cell]] > 1 or titles[cell] in cells
        if is_ambiguous and titles[cell] != cell:  # as when the same title was typed for two of today's cells
            titles[cell] = f"{titles[cell]} ({cell})"
    return {cell: titles[cell] for cell in cells}


def _mostly_the_same(shop: Shop, plan: Plan) -> list[str]:
    """Gives today's cells that, as the plan begins, keep over half of their units, which are over half of all there."""
    today: dict[str, Counter[str]] = {row.cell: Counter() for row in shop.cells}
    for row in shop.cells:
        if row.kind == "machine":
            today[row.cell][row.name] += units(row)
    periods = {member.period for member in plan.cells}
    first_period = next((period for period in shop.period_names if period in periods), None)
    planned: dict[str, Counter[str]] = defaultdict(Counter)
    for member in plan.cells:
        if member.kind == "machine" and member.period == first_period:
            planned[member.cell][member.name] += round(member.count)
    return [
        cell
        for cell, before in today.items()
        if not before or 2 * (before & planned[cell]).total() > max(before.total(), planned[cell].total())
    ]


def _new_titles(
    suggestions: Suggestions,
    cells: Collection[str],
    settled: Mapping[str, str],
    today: Mapping[str, str],
    *,
    has_work: bool,
) -> dict[str, str]:
    """A numbered cell keeps its number in front. Cells that make the same are told apart by a machine."""
    names = {cell: suggestions.after_parts(cell) or suggestions.after_machines(cell) for cell in cells}
    uses = Counter(names.values())
    in_use = (*settled.values(), *today, *(title for cell, title in today.items() if not cell.isdecimal()))
    taken = {title.casefold() for title in in_use}
    titles = {}
    for cell, name in names.items():
        has_no_better_title = cell not in today or cell.isdecimal()
        if not name or (has_no_better_title and not (has_work and is_telling(name))):
            titles[cell] = cell
            continue
        candidates = [name] if uses[name] == 1 else []
        first_half = name.partition(" + ")[0]
        candidates += (f"{first_half} on {machine}" for machine in suggestions.machines(cell) if machine not in name)
        name = _first_free(chain(candidates, [name], _numbered(name)), taken)
        taken.add(name.casefold())
        titles[cell] = f"{cell} {name}" if cell.isdecimal() else name
    return titles


def _numbered(name: str) -> Iterable[str]:
    return (f"{name} {number}" for number in count(2))


def _first_free(names: Iterable[str], taken: Collection[str]) -> str:
    return next(name for name in names if name.casefold() not in taken)


def retitled(titles: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Gives the titles with the planner's changes. It raises InputError if two cells could then be confused."""
    changed = dict(titles)
    for cell, title in changes.items():
        if cell not in titles:
            raise InputError(f'There is no cell "{cell}". {suggest(str(cell), titles)}')
        if not isinstance(title, str) or not title.strip():
            raise InputError(f'Cell "{titles[cell]}" needs a name, such as "Shafts".')
        changed[cell] = " ".join(title.split())
    for cell in changes:
        for other, title in changed.items():
            if other != cell and changed[cell].casefold() in (other.casefold(), title.casefold()):
                raise InputError(
                    f'"{changed[cell]}" already stands for the cell "{titles[other]}". Choose another name.'
                )
    return changed
