"""A grid of parts and machines, with ticks, the numbers of the steps, or times."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from vcms_api import folded, natural_key
from vcms_plugins.formats.importer.forms.routings import SHEET_NAMES
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, likeliest
from vcms_plugins.formats.importer.language.periods import is_period
from vcms_plugins.formats.importer.language.units import measure_in, span_in, units_stated_in
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit, is_other_matter
from vcms_plugins.formats.importer.rows import marks
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.levels import is_level
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.steps import read_taken_apart
from vcms_plugins.formats.importer.rows.strewn_ticks import settle_strewn_ticks
from vcms_plugins.formats.importer.tables.headers import CORNER
from vcms_plugins.formats.sheets.numbers import is_number

_STEP_NUMBERS = re.compile(r"\d+(\W+\d+)*")
_NAMED_LIKE_A_MACHINE = re.compile(r"(?i)(m|mc|mach\w*|masch\w*|maq\w*|wc)\W?\d+.*")
_IN_TURN, _ANY_ONE = "a part visits each machine that has a time", "a part needs just one of its machines"
_ALIKE = "machines with the same time are alternatives, and the others follow"
_FEWEST_PARTS_OF_TWINS = 5


def _is_mark(text: str) -> bool:
    return marks.is_tick(text) or marks.is_blank(text) or is_number(text) or bool(_STEP_NUMBERS.fullmatch(text))


def _says_yes_or_no(text: str) -> bool:
    return marks.is_tick(text) or marks.is_blank(text)


class PartGrid(Form):
    """Parts along one edge, and machines along the other."""

    name, table = "routings-grid", "routings"
    help = "A grid of parts and machines"
    roles = {  # noqa: RUF012
        "name": Role("the names down the side"),
        "operation": replace(vocabulary.OPERATION, help="the step, where a row's machines are alternatives for it"),
        "quantity": vocabulary.STEP_QUANTITY,
    }
    needs = (("name",),)
    sheet_names = SHEET_NAMES
    options = ("time_unit",)
    across = "a machine or a part of the grid"

    def weigh(self, fit: Fit) -> None:
        if "name" not in fit.fixed:
            fit.take("name")
        marks.find_grid(fit, _is_mark)
        if fit.across and "operation" in fit and fit["name"].is_unique:
            fit.take("operation")
            fit.across = []
            marks.find_grid(fit, _is_mark)
        if fit.across:
            fit.across = _without_extras(fit, [fit.profiles[heading] for heading in fit.across])
            others = [own for own in fit.free if own.may_be_names and not own.is_numeric and own.filled > 0.9]
            if len(others) > 2 and not marks.corner_kinds(fit.heading("name")) and "name" not in fit.fixed:
                others = sorted([fit["name"], *others], key=lambda own: -len(own.counts))
                fit.doubts["name"] = [own.heading for own in others]

    def score(self, fit: Fit) -> float:
        has_marks = any(not marks.is_blank(value) for own in fit.across for value in fit.profiles[own].counts)
        return super().score(fit) if len(fit.across) > 1 and has_marks and _is_plausible(fit) else 0

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        # A grid whose corner says nothing may as well be a skills board, and must not make others take it for parts.
        if "name" not in fit or not (marks.corner_kinds(fit.heading("name")) or not fit.known["part"]):
            return {}
        down, along = fit["name"].names, {folded(_without_unit(heading)) for heading in fit.across}
        return {"part": along, "machine": down} if marks.is_turned(fit) else {"part": down, "machine": along}

    def read(self, records: Records) -> Findings:
        is_turned = marks.settle_turn(records, "part")
        if "operation" in records.columns:
            records.fill_down("name")
        settle_strewn_ticks(records)
        found = list(marks.read_marks(records))
        by_part: dict[object, list[marks.Mark]] = defaultdict(list)
        for mark in found:
            by_part[mark.heading if is_turned else mark.row.number].append(mark)
        kind = _kind_of_marks(records, by_part.values())
        meaning = _meaning_of_times(records, by_part.values()) if kind == "times" else _IN_TURN
        is_one_step = "operation" in records.columns or meaning == _ANY_ONE
        steps = []
        for own in by_part.values():
            of_part = []
            texts = list(dict.fromkeys(mark.text for mark in own))
            for place, (row, heading, text) in enumerate(own, 1):
                part, machine = (heading, row["name"]) if is_turned else (row["name"], heading)
                step = {"part": part, "machine": _without_unit(machine), "time": text if kind == "times" else ""}
                if is_one_step:
                    numbers = [row["operation"] or "10"]
                elif meaning == _ALIKE:
                    numbers = [str(10 * (texts.index(text) + 1))]
                else:
                    numbers = _numbers(text) if kind == "steps" else [str(10 * place)]
                of_part += [(own[0].row if is_turned else row, step | {"operation": number}) for number in numbers]
            steps += sorted(of_part, key=lambda step: natural_key(step[1]["operation"]))
        if is_turned:
            records.columns.pop("quantity", None)
        else:
            records.skip("no machine is marked", lambda row: row.number not in by_part)
        return replace(read_taken_apart(records, steps), has_only_visits=kind == "ticks" and not is_one_step)


def _without_extras(fit: Fit, columns: list[Profile]) -> list[str]:
    """A column with another kind of value than most, or one that spoils the numbering of the steps, is no machine."""
    ticks = [own for own in columns if own.values and not own.is_numeric and own.share(_says_yes_or_no) > 0.9]
    says_false = [own for own in ticks if any(map(marks.is_blank, own.counts))]
    if 2 * len(says_false) > len(ticks):  # where most columns say no in words, one that never does is of another kind
        ticks = [own for own in ticks if own in says_false or own.filled == 1]
    elif 3 * len(says_false) < len(ticks):
        columns = [own for own in columns if own not in says_false]
        ticks = [own for own in ticks if own not in says_false]
    figures = [own for own in columns if own.values and own not in ticks and not own.is_flag]
    if ticks and figures:
        odd = ticks if len(ticks) < len(figures) else [own for own in columns if own not in ticks and own.values]
        columns = [own for own in columns if own not in odd]
    are_known = sum(folded(own.heading) in fit.known["machine"] for own in columns) > len(columns) / 2
    full = [own for own in columns if own.filled == 1 and own.is_numeric and not own.is_flag]
    suspects = [
        own
        for own in full
        if is_other_matter(own.heading) or (are_known and folded(own.heading) not in fit.known["machine"])
    ]
    if (
        2 * len(full) < sum(bool(own.values) for own in columns) - 1
        and not _are_numbered(columns)
        and _are_numbered([own for own in columns if own not in full])
    ):
        suspects = full
    return [own.heading for own in columns if own not in suspects]


def _are_numbered(columns: Sequence[Profile]) -> bool:
    rows = zip(*(own.cells for own in columns), strict=True)
    return _are_steps([[cell for cell in row if not marks.is_blank(cell)] for row in rows])


def _are_steps(rows: Iterable[Sequence[str]]) -> bool:
    """Steps are 1, 2, 3 or 10, 20, 30 in nearly all rows, with few gaps. Two machines may share a number."""
    good = bad = 0
    for cells in filter(None, rows):
        if not all(_STEP_NUMBERS.fullmatch(cell) and not re.fullmatch(r"\d+\.\d*[1-9]\d*", cell) for cell in cells):
            return False
        numbers = {int(number) for cell in cells for number in _numbers(cell)}
        step = 1 if min(numbers) < 10 else 10
        if min(numbers) == step and max(numbers) <= step * (len(numbers) + 2):
            good += 1
        else:
            bad += 1
    return good > 0 and bad <= good // 6


def _numbers(text: str) -> list[str]:
    return re.findall(r"\d{1,9}", text.removesuffix(".0"))


def _is_plausible(fit: Fit) -> bool:
    """Many sheets have names down the side and figures beside them."""
    corner = marks.corner_kinds(fit.heading("name"))
    columns = [fit.profiles[heading] for heading in fit.across]
    values = {value for own in columns for value in own.counts}
    is_blank = fit.heading("name") == CORNER or corner == ["machine"]
    has_levels = any(is_level(value) and not _is_mark(value) for value in values)
    are_periods = all(is_period(heading) and not is_number(heading) for heading in fit.across)
    if "worker" in corner or (is_blank and has_levels) or marks.is_square(fit) or (are_periods and not fit.is_named):
        return False
    # Machines down the side with other things than the known parts beside them are a list of machines.
    down, along = marks.machines_known(fit)
    if (
        down > along
        and fit.known["part"]
        and fit.known["part"].isdisjoint(map(folded, fit.across))
        and not fit.is_named
    ):
        return False
    if any(span_in(heading) and measure_in(heading).unit for heading in fit.profiles):
        return False
    with_a_role = [heading for heading in fit.across if fit.is_known(heading) and not re.search(r"\d|\(", heading)]
    is_a_list = likeliest(fit.free_headings, vocabulary.MACHINE) and "part" in corner
    if is_a_list or 3 * len(with_a_role) > len(fit.across) or fit.header.depth == 0:
        return False
    are_ticks = all(marks.is_tick(value) or marks.is_blank(value) for value in values)
    are_marks = are_ticks or _are_numbered(columns) or _are_steps([own.values for own in columns])
    gaps = sum(marks.is_blank(cell) for own in columns for cell in own.cells) / max(
        1, len(columns) * len(columns[0].cells)
    )
    are_machines = all(_NAMED_LIKE_A_MACHINE.fullmatch(heading) for heading in fit.across)
    are_machines = are_machines or 2 * max(marks.machines_known(fit)) > len(fit.across)
    if fit.is_named and (corner or is_blank or not fit.unexplained):
        return True
    if are_marks:
        return bool(corner) or is_blank or (len(columns) > max(2, len(fit.unexplained)) and gaps > 0.2)
    has_units = all(_without_unit(heading) != heading for heading in fit.across) and not any(
        map(is_other_matter, fit.across)
    )
    is_sparse = len(columns) > 2 and gaps > 0.2 and not with_a_role and not any(map(is_other_matter, fit.across))
    return ("part" in corner or is_blank or are_machines or not fit.free) and (
        are_machines or is_sparse or (has_units and not with_a_role and gaps > 0)
    )


def _kind_of_marks(records: Records, by_part: Iterable[Sequence[marks.Mark]]) -> str:
    """Tells whether the grid holds ticks, steps or times."""
    by_part = list(by_part)
    found = [mark for own in by_part for mark in own]
    if all(marks.is_tick(mark.text) for mark in found):
        if "operation" not in records.columns:
            records.assume("the grid gives no order, so a part visits its machines in the order in which they stand.")
        return "ticks"
    units = {measure_in(heading).unit for heading in records.across if _without_unit(heading) != heading}
    has_unit = (
        units
        or records.options.time_unit
        or any(units_stated_in(cell) for cell in records.titles if cell not in records.headings)
    )
    if (
        not has_unit
        and "operation" not in records.columns
        and _are_steps([mark.text for mark in own] for own in by_part)
    ):
        return "steps"
    records.columns["time"] = records.across[0]
    if len(units) > 1:
        records.fault(None, None, "has times in several units. Use one for all machines.")
    for row, heading, text in found:
        if not is_number(text):
            records.fault(row, heading, f'"{text}" does not fit: use ticks, step numbers or times throughout.')
    return "times"


def _meaning_of_times(records: Records, by_part: Iterable[Sequence[marks.Mark]]) -> str:
    """Machines with the very same time for a part are likelier to stand in for each other than to follow each other."""
    if "operation" in records.columns:
        return _ANY_ONE
    several = [own for own in by_part if len(own) > 1]
    alike = [own for own in several if len({mark.text for mark in own}) < len(own)]
    are_most_alike = len(alike) >= 3 and 3 * len(alike) >= 2 * len(several)
    has_twins = len(alike) >= _FEWEST_PARTS_OF_TWINS and _has_twins(several)
    if not (are_most_alike or has_twins):
        return _IN_TURN
    choices = [_ANY_ONE, _IN_TURN]
    if any(len({mark.text for mark in own}) > 1 for own in several):
        choices.insert(1, _ALIKE)
    text = f"{len(alike):,} parts have the very same time on several machines. What does the grid mean?"
    return records.ask("grid", text, choices, (), (own[0].row for own in alike))


def _has_twins(by_part: Iterable[Sequence[marks.Mark]]) -> bool:
    """Tells whether two machines have the same time for every part that they share, though the parts' times differ."""
    times = defaultdict(list)
    for own in by_part:
        for one, other in combinations(own, 2):
            # A part's marks share their row or their heading, and differ in the other.
            machines = (one.heading, other.heading) if one.row is other.row else (one.row.number, other.row.number)
            times[machines].append((one.text, other.text))
    return any(
        len(pairs) >= _FEWEST_PARTS_OF_TWINS and len(set(pairs)) > 1 and all(one == other for one, other in pairs)
        for pairs in times.values()
    )


def _without_unit(heading: str) -> str:
    found = re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", heading)
    return found[1] if found and measure_in(found[2]).unit else heading
