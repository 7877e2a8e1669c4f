"""Sheets that say the same, or say different things of the same: two exports of one list, or a sheet and its copy."""

from collections.abc import Callable, Hashable, Sequence
from itertools import combinations

from vcms_api import TABLES, folded, listing, natural_key
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, OrderLine, Step

_LISTS = ("machines", "workers", "parts", "skills", "routes")
_BOTH = "both"
_AGAINST = "against-"


def _file(sheet: Findings) -> str:
    return sheet.records.sheet.file


def _step_key(step: Step) -> Hashable:
    return folded(step.part), step.route, natural_key(step.operation)


def choose_among_routings(joined: Joined) -> None:
    """Where two sheets give the same steps, one is a copy, or the user says which counts."""
    sheets = [sheet for sheet in joined.sheets if sheet.steps]
    for first, second in combinations(sheets, 2):
        own = {(_step_key(step), folded(step.machine)): step for step in first.steps}
        keys = {key for key, _ in own}
        shared = [step for step in second.steps if _step_key(step) in keys]
        if not shared:
            continue
        twins = [(own.get((_step_key(step), folded(step.machine))), step) for step in shared]
        repeated = [step for twin, step in twins if twin and (twin.time, twin.setup) == (step.time, step.setup)]
        adds_nothing = all(twin and not step.time and not step.setup for twin, step in twins)
        is_a_copy = len(repeated) == len(shared) or adds_nothing or _repeats_the_visits(second, first)
        adds_alternatives = not any(twin for twin, _ in twins) and len(shared) < len(first.steps) / 2
        if adds_alternatives:
            continue
        loser = second if is_a_copy else _ask_which(first, second, shared)
        if loser:
            winner = first if loser is second else second
            parts = {folded(step.part or step.job) for step in winner.steps}
            _drop_parts(loser, parts, f"{_file(winner)} gives the same")
            loser.records.warn(f"{_file(winner)} has routings for the same parts, and only those count.")


def _repeats_the_visits(sheet: Findings, other: Findings) -> bool:
    """Tells whether a sheet only marks the very machines that the other has for each part."""

    def visits(findings: Findings) -> set[tuple[str, str]]:
        return {(folded(step.part), folded(step.machine)) for step in findings.steps}

    return sheet.has_only_visits and visits(sheet) == visits(other)


def _ask_which(first: Findings, second: Findings, shared: Sequence[Step]) -> Findings | None:
    """Gives the sheet that does not count, or None if the user says that both do."""
    parts = listing(dict.fromkeys(f'"{step.part or step.job}"' for step in shared), 3)
    text = f"This and {_file(first)} give different routings for the same parts, such as {parts}. Which counts?"
    has_times = [any(step.time for step in sheet.steps) for sheet in (first, second)]
    choices = [_file(second), _file(first)] if has_times == [False, True] else [_file(first), _file(second)]
    topic = f"{_AGAINST}{first.records.asker.prefix}"
    choice = second.records.ask(topic, text, [*choices, _BOTH], (), (step.row for step in shared))
    return {_file(first): second, _file(second): first}.get(choice)


def _drop_parts(sheet: Findings, parts: set[str], reason: str) -> None:
    gone = [step.row.number for step in sheet.steps if folded(step.part or step.job) in parts]
    sheet.records.skipped[reason] += gone
    sheet.steps = [step for step in sheet.steps if folded(step.part or step.job) not in parts]
    if not sheet.steps:
        sheet.records.asker.drop_questions(but=_AGAINST)
    sheet.side_lines = [line for line in sheet.side_lines if folded(line.part or line.job) not in parts]


def _order_key(line: OrderLine) -> Hashable:
    return folded(line.job), folded(line.part)


def _whole_line(line: OrderLine) -> Hashable:
    return folded(line.job), folded(line.part), line.when, line.quantity, line.done, line.route


def count_orders_once(joined: Joined) -> None:
    """An export that was saved twice counts once. Of two from different days, the user says which counts."""
    for first, second in combinations([sheet for sheet in joined.sheets if sheet.lines], 2):
        same_lines = set(map(_whole_line, first.lines))
        same_orders = {_order_key(line) for line in first.lines if line.job}
        shared = [line for line in second.lines if line.job and _order_key(line) in same_orders]
        is_a_copy = bool(first.lines) and same_lines == set(map(_whole_line, second.lines))
        if is_a_copy:
            second.records.warn(f"its orders are those of {_file(first)}, so they count once.")
            _drop_lines(second, lambda line: True, f"the same as in {_file(first)}")
        elif shared:
            _ask_about_orders(first, second, shared)


def drop_copies(joined: Joined) -> None:
    """A table that is the very same in two sheets counts once."""
    for first, second in combinations(joined.sheets, 2):
        for table, entries in list(second.tables.items()):
            if entries and [own.values for own in entries] == [own.values for own in first.tables.get(table, ())]:
                second.tables[table] = []
                second.records.warn(f"its {table} are those of {_file(first)}, so they count once.")


def _ask_about_orders(first: Findings, second: Findings, shared: Sequence[OrderLine]) -> None:
    only_second, only_first = f"only {_file(second)}", f"only {_file(first)}"
    once, twice = "both, with each order once", "both, as different orders"
    numbers = listing(dict.fromkeys(f'"{line.job}"' for line in shared), 3)
    share = f"{len(shared):,} of its {len(second.lines):,}"
    text = f"{share} orders are in {_file(first)} too, such as {numbers}. Which count?"
    topic = f"{_AGAINST}{first.records.asker.prefix}"
    choices = [only_second, only_first, once, twice]
    if {(_order_key(own), own.when) for own in first.lines}.isdisjoint((_order_key(own), own.when) for own in shared):
        choices.insert(0, choices.pop())  # two customers may use the same numbers
    choice = second.records.ask(topic, text, choices, ["job"], (own.row for own in shared))
    if choice == only_second:
        _drop_lines(first, lambda line: True, f"{_file(second)} counts in its place")
    elif choice == only_first:
        _drop_lines(second, lambda line: True, f"{_file(first)} counts in its place")
    elif choice == once:
        newer = set(map(_order_key, shared))
        _drop_lines(first, lambda line: _order_key(line) in newer, f"the same order as in {_file(second)}")


def _drop_lines(sheet: Findings, is_dropped: Callable[[OrderLine], bool], reason: str) -> None:
    sheet.records.skipped[reason] += [line.row.number for line in sheet.lines if is_dropped(line)]
    sheet.lines = [line for line in sheet.lines if not is_dropped(line)]


def merge_lists(joined: Joined) -> None:
    """Two sheets may each say something of one machine, worker or part. Where both fill a column, the first counts."""
    for table in _LISTS:
        keys = [column.name for column in TABLES[table].columns if column.key]
        sheets = sorted((own for own in joined.sheets if table in own.tables), key=lambda own: own.is_derived)
        first: dict[Hashable, tuple[Findings, Entry]] = {}
        for sheet in sheets if len(sheets) > 1 or any(not own.records.is_own_layout for own in sheets) else ():
            kept, differing = [], []
            for entry in sheet.tables[table]:
                key = tuple(folded(str(entry.values.get(name) or "")) for name in keys)
                owner, other = first.setdefault(key, (sheet, entry))
                filled = {
                    name: value for name, value in entry.values.items() if value not in ("", None) and name not in keys
                }
                clashes = any(other.values.get(name) not in ("", None, value) for name, value in filled.items())
                if other is entry or (owner is sheet and (clashes or sheet.records.is_own_layout)):
                    kept.append(entry)
                    continue
                other.values.update(
                    {name: value for name, value in filled.items() if other.values.get(name) in ("", None)}
                )
                if clashes and not sheet.is_derived:
                    differing.append(str(entry.values[keys[0]]))
            sheet.tables[table] = kept
            if differing:
                sheet.records.warn(
                    f"an earlier sheet has other figures for these, and those count: {listing(differing)}."
                )
