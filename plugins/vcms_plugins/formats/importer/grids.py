"""Grids with names along both edges: parts and machines, workers and machines, or distances."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from vcms_api import folded, natural_key
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.headings import is_one_of
from vcms_plugins.formats.importer.levels import TICKS, is_level, read_levels
from vcms_plugins.formats.importer.numbers import is_number
from vcms_plugins.formats.importer.people import is_personal, name_people
from vcms_plugins.formats.importer.records import Records, Row, is_yes
from vcms_plugins.formats.importer.sequences import as_steps
from vcms_plugins.formats.importer.unrouted import drop_idle_skills
from vcms_plugins.formats.importer.words import is_total, measure_in, units_stated_in

_EMPTY = ("", "0", "0.0", "-", ".", "false", "no", "n")
_LEGEND = re.compile(r"(?i)(legende?|key)\b.*")
_TALLY = re.compile(r"(?i)(coverage|count|target|required|actual|gap|no\.? (of )?trained|anzahl|abdeckung|soll|ist)\W*")
_KINDS = {"part": vocabulary.PART.names + ", parts", "machine": vocabulary.MACHINE.names + ", machines"}
_KINDS["worker"] = vocabulary.PERSON + ", workers, employees, operators"


def corner_kinds(corner: str) -> list[str]:
    """What `Part \\ Machine` says of the rows, and then of the columns."""
    pieces = [corner] if "/" not in corner and "\\" not in corner else re.split(r"\s*[/\\]\s*", corner)
    return [kind for piece in pieces for kind, names in _KINDS.items() if piece and is_one_of(piece, names)]


def _is_tick(text: str) -> bool:
    return text.casefold() in TICKS or is_yes(text)


def is_visit(text: str) -> bool:
    return _is_tick(text) or text.casefold() in _EMPTY or bool(re.fullmatch(r"\d+(\W+\d+)*", text))


def is_aside(heading: str) -> bool:
    """Whether it says more of a row, and names no machine."""
    return is_one_of(heading, f"{vocabulary.ASIDE}, {vocabulary.BESIDE_HOURS}") or is_personal(heading)


def marked_columns(
    is_mark: Callable[[str], bool],
) -> Callable[[Sequence[str], Sequence[Sequence[str]], bool], list[str]]:
    """Finds the columns of a grid. `body` holds the top values of each free heading."""

    def find(free: Sequence[str], body: Sequence[Sequence[str]], is_named: bool) -> list[str]:
        found = [
            (heading, values)
            for heading, values in zip(free, body, strict=True)
            if not is_total(heading) and not is_aside(heading)
            if 2 * sum(map(is_mark, values)) >= len(values)
        ]
        return [heading for heading, _ in found] if len(found) > 1 and any(values for _, values in found) else []

    return find


def _marks(records: Records, is_turned: bool) -> Iterator[tuple[Row, str, str, str]]:
    """Each cell that is not empty, with its part or worker, and its machine."""
    records.skip("a total", lambda row: is_total(row["name"]) or _TALLY.fullmatch(row["name"]))
    records.skip_sums(["name"], records.across)
    records.used.update(filter(is_total, records.headings))
    for heading in records.across:
        if re.sub(r" \(\d+\)$", "", heading) in set(records.across) - {heading}:
            records.fault(None, heading, "stands twice. Remove one of the two.")
    places = [(heading, records.headings.index(heading)) for heading in records.across]
    for row in records.rows:
        for heading, at in places:
            if row.cells[at].casefold() not in _EMPTY:
                yield (
                    (row, heading, row["name"], row.cells[at])
                    if is_turned
                    else (row, row["name"], heading, row.cells[at])
                )


def _is_turned(records: Records, harvest: Harvest, kind: str) -> bool:
    """Whether the machines run down the side: by the corner, by names that are known, or by `M1`, `M2`."""
    machines, side = harvest.names("machine", "machines", "routings"), [row["name"] for row in records.rows]
    known = [sum(folded(name) in machines for name in names) for names in (side, records.across)]
    corner = corner_kinds(records.columns["name"])
    is_clear = len(corner) == 1 and folded(records.columns["name"]) != "name"
    if is_clear or (corner and known[0] == known[1]):
        return corner[0] == "machine"
    if known[0] != known[1]:
        return known[0] > known[1]
    is_turned = all(re.fullmatch(r"(?i)m(achine)?\W?\d+", name) or is_total(name) for name in side)
    said = ("machines", f"{kind}s")[:: 1 if is_turned else -1]
    records.assume(f'the rows are {said[0]} and the columns {said[1]}. If not, write "{said[1]}" into the corner.')
    return is_turned


def read_visits(records: Records, harvest: Harvest) -> None:
    """Ticks, or the numbers of the steps, or else times."""
    is_turned = _is_turned(records, harvest, "part")
    marks = list(_marks(records, is_turned))
    visits: dict[str, list[tuple[Row, str, str]]] = {}
    for row, part, machine, mark in marks:
        visits.setdefault(part, []).append((row, machine, mark))
    are_ticks = all(_is_tick(mark) for *_, mark in marks)
    has_unit = records.options.time_unit or any(units_stated_in(cell) for cells in records.top[:-1] for cell in cells)
    are_steps = not (are_ticks or has_unit or _without_unit(records.across[0]) != records.across[0]) and all(
        _are_steps([m for *_, m in own]) for own in visits.values()
    )
    if are_ticks:
        records.assume("the grid gives no order, so a part visits its machines in the order in which they stand.")
    elif not are_steps:
        records.columns["time"] = records.across[0]
        if len({measure_in(heading).unit for heading in records.across if _without_unit(heading) != heading}) > 1:
            records.fault(None, None, "has times in several units. Use one for all machines.")
        for row, _, machine, mark in marks:
            if not is_number(mark):
                records.fault(row, machine, f'"{mark}" does not fit: use ticks, step numbers or times throughout.')
    steps = []
    for part, own in visits.items():
        found = [
            (
                row,
                {
                    "part": part,
                    "machine": _without_unit(machine),
                    "operation": number,
                    "time": "" if are_ticks or are_steps else mark,
                },
            )
            for place, (row, machine, mark) in enumerate(own, 1)
            for number in (re.findall(r"\d+", mark.removesuffix(".0")) if are_steps else [str(10 * place)])
        ]
        steps += sorted(found, key=lambda step: natural_key(step[1]["operation"]))
    if is_turned:
        records.columns.pop("quantity", None)
    else:
        records.skip("no machine is marked", lambda row: row["name"] not in visits)
    as_steps(records, harvest, steps)


def _without_unit(heading: str) -> str:
    found = re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", heading)
    return found[1] if found and measure_in(found[2]).unit else heading


def _are_steps(marks: Sequence[str]) -> bool:
    """1, 2, 3 or 10, 20, 30, with few gaps. Two machines with one number are alternatives."""
    if not all(re.fullmatch(r"\d+(\W+\d+)*", mark) for mark in marks):
        return False
    numbers = {int(number) for mark in marks for number in re.findall(r"\d+", mark.removesuffix(".0"))}
    step = 1 if min(numbers) < 10 else 10
    return min(numbers) == step and max(numbers) <= step * (len(numbers) + 2)


def _explains_a_level(row: Row) -> bool:
    """`3, works alone`."""
    filled = list(filter(None, row.cells))
    return len(filled) == 2 and is_level(filled[0]) and not is_level(filled[1]) and not is_number(filled[1])


def _check_namesakes(records: Records, rows: Iterable[Row]) -> None:
    first: dict[str, Row] = {}
    for row in rows:
        if row["name"] and (other := first.setdefault(folded(row["name"]), row)) is not row:
            advice = "If they are two people, add a column with first names or personnel numbers. Else join the rows."
            records.fault(row, "name", f'"{row["name"]}" stands in row {other.number} too. {advice}')


def read_skills_grid(records: Records, harvest: Harvest) -> None:
    side = records.headings.index(records.columns["name"])
    legend = next((row.number for row in records.rows if any(map(_LEGEND.fullmatch, row.cells[: side + 1]))), math.inf)
    records.skip("the legend", lambda row: row.number >= legend or _explains_a_level(row))
    is_turned = _is_turned(records, harvest, "worker")
    if not is_turned:
        name_people(records, "name", is_roster=True, is_about_people=True)
    marks = list(_marks(records, is_turned))
    if not is_turned:
        _check_namesakes(records, {row.number: row for row, *_ in marks}.values())
    for row, worker, machine, mark in marks:
        if not is_level(mark):
            records.fault(row, worker if is_turned else machine, f'"{mark}" is no level. Use 0 to 4, I, L, U, O, or X.')
    records.rows = [
        Row(row.number, row.cells, {"worker": worker, "machine": machine, "level": mark}.items())
        for row, worker, machine, mark in marks
        if is_level(mark)
    ]
    drop_idle_skills(records, harvest)
    read_levels(records)
    harvest.tables.append(records.table("skills", ((row, row) for row in records.rows)))


def read_distance_grid(records: Records, harvest: Harvest) -> None:
    marks = [
        Row(row.number, row.cells, {"from": a, "to": b, "distance": far}.items())
        for row, a, b, far in _marks(records, False)
    ]
    records.respell(["distance"], marks)
    harvest.tables.append(records.table("distances", ((row, row) for row in marks)))
