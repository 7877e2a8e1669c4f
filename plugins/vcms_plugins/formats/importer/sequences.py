"""Routings with one row a part: `Saw > Lathe > Mill`, or columns Op1, Op2, ..."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from vcms_api import folded
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.headings import is_one_of, match
from vcms_plugins.formats.importer.records import Records, Row
from vcms_plugins.formats.importer.routings import read_routings
from vcms_plugins.formats.importer.words import UNIT_OF, is_total, words

ARROW = re.compile(r"\s*(?:[-=–]*>+|[→⇒➔➜»])\s*")
_SEPARATORS = (ARROW, *map(re.compile, (r"\s*;\s*", r"\s*,\s*", r"\s+[-–]\s+", r"\s*\n\s*", r"\s*/\s*(?=\D)")))
_WITH_TIME = re.compile(r"(.+?) ?\(([\d.,]+ ?([A-Za-z]+))\)")
_TIMES = {role: vocabulary.ROUTINGS[role] for role in ("setup", "time")}


def as_steps(records: Records, harvest: Harvest, steps: Iterable[tuple[Row, Mapping[str, str]]]) -> None:
    """Reads the steps that rows were taken apart into, as if each had a row of its own."""
    records.rows = [Row(row.number, row.cells, [*row.items(), *step.items()]) for row, step in steps]
    read_routings(records, harvest)


def adjust_columns(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    """Arrows show the column, whatever its heading. Without any separator, it holds something else."""
    arrows = {heading: sum(bool(ARROW.search(value)) for value in own) for heading, own in values.items()}
    if 2 * max(arrows.values(), default=0) >= max(map(len, values.values()), default=0) > 0:
        columns["path"] = max(arrows, key=arrows.__getitem__)
    elif "path" not in columns and "route" in columns:
        columns["path"] = columns["route"]
    if columns.get("route") == columns.get("path"):
        columns.pop("route", None)
    if not any(re.search(r"[>→⇒➔➜»;,\n–-]|/\s*\D", value) for value in values.get(columns.get("path", ""), ())):
        columns.pop("path", None)


def read_paths(records: Records, harvest: Harvest) -> None:
    records.skip_totals(["path"])
    records.skip("no routing", lambda row: not row["path"])
    paths = [row["path"] for row in records.rows]
    separator = next((each for each in _SEPARATORS if any(map(each.search, paths))), None)
    if separator is None and _hyphens_separate(paths, harvest.names("machine", "machines")):
        separator = re.compile("-")
        records.assume("a hyphen stands between two machines.")
    steps = [
        (row, {"operation": str(10 * number), **alternative})
        for row in records.rows
        for number, step in enumerate(filter(None, (separator or ARROW).split(row["path"])), 1)
        for alternative in _alternatives(step)
    ]
    if any("time" in step for _, step in steps):
        records.columns["time"] = records.columns["path"]
    records.across = [records.columns["path"]]
    as_steps(records, harvest, steps)


def _hyphens_separate(paths: Sequence[str], machines: set[str]) -> bool:
    """They do in `1-4-7` and `Saw-Mill`, but not in `CNC-1`."""
    pieces = [piece for path in paths for piece in path.split("-")]
    return (
        len(pieces) > len(paths)
        and machines.isdisjoint(folded(p) for p in paths if "-" in p)
        and len({p.isdigit() for p in pieces}) == 1
    )


def _alternatives(step: str) -> Iterator[dict[str, str]]:
    for name in re.split(r"\s+(?:or|oder|/)\s+|\s*\|\s*", step):
        timed = _WITH_TIME.fullmatch(name)
        yield {"machine": timed[1], "time": timed[2]} if timed and timed[3].casefold() in UNIT_OF else {"machine": name}


def _numbered(heading: str, headings: Sequence[str]) -> tuple[int, str] | None:
    """`Op 2 time (min)` gives 2 and `op time min`. Headings that repeat are numbered as they stand."""
    numbers = [word for word in words(heading) if word.isdecimal()] or ["1"] * (f"{heading} (2)" in headings)
    rest = (word for word in words(heading) if not word.isdecimal() and word not in ("st", "nd", "rd", "th"))
    return (int(numbers[0]), " ".join(rest)) if numbers else None


def _role(rest: str) -> str | None:
    bare = " ".join(word for word in rest.split() if word not in ("op", "operation", "step"))
    if is_one_of(rest, vocabulary.STEP) or is_one_of(bare, vocabulary.MACHINE.names):
        return "machine"
    return next(iter(match([bare], _TIMES)), None)


def step_columns(free: Sequence[str], body: Sequence[Sequence[str]], is_named: bool) -> list[str]:
    roles = {heading: _role(found[1]) for heading in free if (found := _numbered(heading, free))}
    return [heading for heading, role in roles.items() if role] if "machine" in roles.values() else []


def read_step_columns(records: Records, harvest: Harvest) -> None:
    steps: dict[int, dict[str, int]] = {}
    for heading in records.across:
        number, rest = _numbered(heading, records.across) or (0, "")
        role = _role(rest) or ""
        if role not in steps.setdefault(number, {}) or not is_one_of(rest, "op, operation, step, process"):
            steps[number][role] = records.headings.index(heading)
        if role != "machine":
            first = records.columns.setdefault(role, heading)
            if {UNIT_OF.get(word) for word in words(first)} != {UNIT_OF.get(word) for word in words(heading)}:
                records.fault(None, heading, f'has another unit than "{first}". Use one for all steps.')
    records.skip("a total", lambda row: is_total(row["part"]) and row is records.rows[-1])
    found = [
        (row, {"operation": str(10 * place), **{role: row.cells[at] for role, at in own.items()}, **alternative})
        for row in records.rows
        for place, (_, own) in enumerate(sorted(steps.items()), 1)
        if "machine" in own and row.cells[own["machine"]] not in ("", "-")
        for alternative in _alternatives(row.cells[own["machine"]])
    ]
    routed = {row.number for row, _ in found}
    records.skip("no routing", lambda row: row.number not in routed)
    as_steps(records, harvest, found)
