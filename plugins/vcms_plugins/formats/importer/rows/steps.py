"""From rows that are steps to the findings of a routing, for every form that holds one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_api import folded, listing, natural_key
from vcms_plugins.formats.importer.language.lists import is_bracketed, items_in_brackets
from vcms_plugins.formats.importer.language.words import is_yes
from vcms_plugins.formats.importer.rows.dates import due_dates
from vcms_plugins.formats.importer.rows.figures import figure
from vcms_plugins.formats.importer.rows.findings import Findings, OrderLine, Step
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.importer.rows.run_times import RunTimes
from vcms_plugins.formats.importer.rows.step_order import find_steps

_NAMES = ("part", "operation", "machine", "route", "job", "worker", "step_name")
_NOTHING = ("",) * len(_NAMES)
_OR = " (?:or|oder) "
_LISTED = re.compile(rf"{_OR}|\s*[,;|]\s*")
_MAY_BE_LISTED = re.compile(rf"{_LISTED.pattern}|\s*/\s*| (?:o|ou|of|veya) ")
_ALTERNATIVES, _ONE_NAME = "any of these machines can do the step", "each cell is one name"
_IN_TURN = "the part visits them one after the other"
_ONE_AFTER_THE_OTHER, _FIRST = "they are steps, one after the other", "only the first row counts"
_NEARLY_ONE_ROW = 1.1


def read_steps(records: Records) -> Findings:
    """Reads rows that each hold one step."""
    vendors = _let_others_stand_in(records)
    find_steps(records)
    _tell_further_demand_apart(records)
    records.check_names(["part", "job", "machine", "worker"])
    times = RunTimes(records)
    steps = []
    for row in records.rows:
        part, operation, machine, route, job, worker, name = map(row.get, _NAMES, _NOTHING)
        step = Step(row, part, operation, machine, job or route, job, worker, name)
        times.fill_in(step)
        steps.append(step)
    if not records.is_own_layout:
        _check_filled(records, steps)
    if "machine" in records.columns:
        steps = _with_alternatives(records, steps)
    if not records.is_own_layout:
        steps = _without_clashes(records, steps)
    lines = _quantities(records)
    return Findings(
        records,
        steps=steps,
        holds_routings=True,
        time_is_for=times.is_for,
        side_lines=lines,
        outside=_outside(records, vendors),
    )


def read_taken_apart(records: Records, steps: Iterable[tuple[Row, Mapping[str, str]]]) -> Findings:
    """Reads a form with one row a part, whose rows were taken apart into these steps."""
    records.rows = [row.with_values(**values) for row, values in steps]
    _tell_repeated_parts_apart(records)
    return read_steps(records)


def _tell_repeated_parts_apart(records: Records) -> None:
    """A part on several rows has a route for each. With quantities, each row is a job."""
    numbers = defaultdict(set)
    for row in records.rows:
        numbers[row["part"], row["route"], row["job"]].add(row.number)
    repeated = {key for key, own in numbers.items() if key[0] and len(own) > 1}
    if not repeated or records.columns.keys() & {"operation", "sequence"}:
        return
    said = listing(sorted({part for part, _, _ in repeated}))
    records.warn(f"these stand on several rows, so each row is a route of its own: {said}.")
    for row in records.rows:
        if (row["part"], row["route"], row["job"]) in repeated:
            row["job" if "quantity" in records.columns else "route"] = f"{row['job']} row {row.number}".strip()


def _tell_further_demand_apart(records: Records) -> None:
    """Where nearly every part has one row, a second with another quantity is a job of its own, and no further step."""
    has_steps = not records.columns.keys().isdisjoint(("job", "operation", "sequence"))
    if has_steps or not {"machine", "quantity"} <= records.columns.keys():
        return
    quantities = defaultdict(set)
    for row in records.rows:
        quantities[row["part"]].add(row["quantity"])
    repeated = {part for part, own in quantities.items() if len(own - {""}) > 1}
    if not repeated or len(records.rows) >= _NEARLY_ONE_ROW * len(quantities):
        return
    records.warn(f"these have several quantities, so each row is a route of its own: {listing(sorted(repeated))}.")
    for row in records.rows:
        if row["part"] in repeated:
            row["job"] = f"row {row.number}"


def _let_others_stand_in(records: Records) -> set[str]:
    """A row without a machine takes its vendor or its work centre. This gives the vendors."""
    vendors = set()
    for row in records.rows if records.columns.keys() & {"vendor", "stand_in"} else ():
        if row["vendor"] and not row["machine"]:
            vendors.add(row["vendor"])
        row["machine"] = row["machine"] or row["vendor"] or row["stand_in"]
    return vendors


def _check_filled(records: Records, steps: list[Step]) -> None:
    unnumbered = {name for name in {step.operation for step in steps} if not re.search(r"\d", name)}
    for step in steps:
        if not (step.part or step.job):
            records.fault(step.row, "part" if "part" in records.columns else "job", "is empty. Fill it in.")
        elif not (step.machine or step.name):
            records.fault(step.row, "machine", "is empty, though the step has a time. Fill it in.")
        elif step.operation in unnumbered:
            message = f'"{step.operation}" holds no number, so its order is unknown. Use 10, 20, 30, ...'
            records.fault(step.row, "operation", message if step.operation else "is empty. Fill it in.")


def _with_alternatives(records: Records, steps: list[Step]) -> list[Step]:
    """They stand in a column of their own, or in one cell: `Mill or Router`, or a list."""
    names = dict.fromkeys(step.machine for step in steps)
    if records.is_own_layout and records.fit.is_named and not all(map(is_bracketed, names)):
        return steps
    lists = _how_lists_are_read(records, names)
    pattern = re.compile(_OR) if lists == _ONE_NAME else _MAY_BE_LISTED
    split = {name: [own for item in items_in_brackets(name) for own in pattern.split(item)] for name in names}
    if "other_machine" not in records.columns and all(own == [name] for name, own in split.items()):
        return steps
    found = []
    for step in steps:
        if lists == _IN_TURN and len(split[step.machine]) > 1:
            own = enumerate(split[step.machine], 1)
            found += [replace(step, machine=name, operation=f"{step.operation}-{at}") for at, name in own]
            continue
        others = [name for item in items_in_brackets(step.row["other_machine"]) for name in _LISTED.split(item)]
        machines = dict.fromkeys(name for name in (*split[step.machine], *others) if name.strip("-"))
        found += [replace(step, machine=name) for name in machines or [step.machine]]
    return found


def _how_lists_are_read(records: Records, names: Iterable[str]) -> str:
    """`Saw, Mill` is a list if its pieces are machines in their own right, and `Lathe, large` is none."""
    known = records.fit.known["machine"]
    listed = {name: _MAY_BE_LISTED.split(name) for name in names if not is_bracketed(name) and not re.search(_OR, name)}
    single = {folded(name) for name, own in listed.items() if len(own) == 1} | known
    listed = {name: own for name, own in listed.items() if len(own) > 1 and folded(name) not in known}
    uses = Counter(folded(piece) for own in listed.values() for piece in own)
    recurring = [own for own in listed.values() if all(folded(p) in single or uses[folded(p)] > 1 for p in own)]
    if not listed:
        return _ONE_NAME
    is_plainly_listed = all(_LISTED.search(name) for name in listed)
    if not is_plainly_listed and not any(sum(folded(piece) in single for piece in own) > 1 for own in listed.values()):
        return _ONE_NAME
    if is_plainly_listed and 2 * len(recurring) >= len(listed) and records.columns.keys() & {"operation", "sequence"}:
        records.assume(f'a cell such as "{next(iter(listed))}" lists machines that can each do the step.')
        return _ALTERNATIVES
    if not any(folded(piece) in single or count > 1 for piece, count in uses.items()):
        return _ONE_NAME
    text = f'Some cells hold several names, such as "{next(iter(listed))}". What does that mean?'
    rows = (row for row in records.rows if row["machine"] in listed)
    return records.ask("machine-lists", text, [_ALTERNATIVES, _IN_TURN, _ONE_NAME], ["machine"], rows)


def _without_clashes(records: Records, steps: list[Step]) -> list[Step]:
    """Rows with one part, operation and machine but other times are several steps, or old and new figures."""
    first: dict[tuple[object, ...], Step] = {}
    kept, clashing = [], []
    for step in steps:
        key = (folded(step.part), step.route, natural_key(step.operation), step.machine, step.worker, step.name)
        other = first.setdefault(key, step)
        if other is step:
            kept.append(step)
        elif (other.time, other.setup) != (step.time, step.setup):
            clashing.append((other, step))
    if not clashing:
        return kept
    one, other = clashing[0]
    text = (
        f'Rows {one.row.number} and {other.row.number} both give step {one.operation} of "{one.part or one.job}" on '
        f'"{one.machine}", with other times. What are such rows, of which there are {len(clashing) + 1:,} or more?'
    )
    rows = (step.row for pair in clashing for step in pair)
    if records.ask("clashing-steps", text, [_ONE_AFTER_THE_OTHER, _FIRST], (), rows) == _FIRST:
        records.skipped["a step that an earlier row gives"] += [step.row.number for _, step in clashing]
        return kept
    counts: Counter[int] = Counter()
    for other, step in clashing:
        counts[id(other)] += 1
        kept.append(replace(step, operation=f"{step.operation}-{counts[id(other)] + 1}"))
    return sorted(kept, key=lambda step: step.row.number)


def _outside(records: Records, vendors: set[str]) -> list[str]:
    """A machine is outside if a flag says so in each of its rows, or else a vendor stands beside it."""
    if records.columns.keys().isdisjoint(("vendor", "outside", "inside")):
        return []
    said = defaultdict(list)
    for row in records.rows:
        if row["outside"]:
            is_outside = is_yes(row["outside"]) or bool(re.match(r"(?i)out|ext|sub|fremd", row["outside"]))
        elif row["inside"]:
            is_outside = not is_yes(row["inside"])
        else:
            is_outside = bool(row["vendor"])
        said[row["machine"]].append(is_outside or row["machine"] in vendors)
    outside = [machine for machine, flags in said.items() if machine and all(flags)]
    if outside:
        records.assume(f"these are vendors, so they are outside and in no cell: {listing(outside, 20)}.")
    return outside


def _quantities(records: Records) -> list[OrderLine]:
    """Gives a line for each part or job that has a quantity. A job without one gets a line of 0, for its date."""
    if records.columns.keys().isdisjoint(("quantity", "job")):
        return []
    lines: dict[tuple[str, str], OrderLine] = {}
    unsteady = {}
    for row, day in zip(records.rows, due_dates(records), strict=True):
        line = lines.setdefault((row["part"], row["job"]), OrderLine(row, row["part"], 0.0, job=row["job"]))
        quantity = figure(records, row, "quantity") or 0.0
        if quantity and line.quantity and quantity != line.quantity:
            unsteady[row["job"] or row["part"]] = True
        line.quantity = max(line.quantity, quantity)
        if day and (line.when is None or str(day) > str(line.when)):
            line.when = day
    if unsteady:
        records.warn(f"the rows of these differ in quantity, and the largest counts: {listing(unsteady)}.")
    return [line for line in lines.values() if line.quantity or line.job]
