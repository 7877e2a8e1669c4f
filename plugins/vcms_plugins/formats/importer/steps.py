"""Which rows of a routing are steps, and in which order they run."""

import re
from collections import defaultdict
from itertools import pairwise

from vcms_api import folded, natural_key
from vcms_plugins.formats.importer.records import Records, Row

_NUMBERED = re.compile(r"(?i)(op|opr|operation|step|ag|avo|[a-z])?\W*\d.*")
_OF_THE_PART = ("part", "route", "per", "quantity", "date", "status", "closed", "is_open")


def find_steps(records: Records) -> None:
    """Leaves the rows that are steps, each with its part and a numbered operation."""
    key = "job" if "job" in records.columns else "part"
    records.skip_totals(["machine"])
    times = [records.columns[role] for role in ("time", "setup") if role in records.columns]
    records.skip_sums(["machine", "operation", "sequence"], times)
    continued = records.fill_down(key, _OF_THE_PART)
    if records.headings[0] == records.columns.get("machine") and not (records.is_plain or continued):
        records.fill_down("machine")  # a list by machine
    for above, row in pairwise(records.rows if key == "job" else ()):
        if row["job"] == above["job"]:
            row.update((role, above[role]) for role in _OF_THE_PART if not row[role] and above[role] and role != "per")
    records.skip_closed()
    if continued or not records.is_plain:
        records.skip(
            "no step: a heading, or a material",
            lambda row: not any(map(row.get, ("machine", "operation", "time", "setup"))),
        )
    if not records.is_plain:
        records.skip(
            "a step without a machine or a time",
            lambda row: not (row["machine"] or (row["time"] + row["setup"]).strip("0.,")),
        )
    is_numbered = _is_numbered(records) and not _are_codes(records)
    if is_numbered:
        _check_continued(records, {row.number for row in continued})
    if not records.is_plain:
        _skip_repeats(records, is_numbered)
    if not is_numbered:
        _number(records)


def _is_numbered(records: Records) -> bool:
    names = [name for name in {row["operation"] for row in records.rows} if name]
    if records.is_plain and names and all(re.search(r"\d", name) for name in names):
        return True
    return bool(names) and 2 * sum(bool(_NUMBERED.fullmatch(name)) for name in names) >= len(names)


def _are_codes(records: Records) -> bool:
    """Operations that run in another order by a column `Sequence` have no numbers of steps."""
    if not re.search("(?i)seq|folge", records.columns.get("sequence", "")):
        return False
    routings = defaultdict(set)
    for row in records.rows:
        routings[_routing(row)].add((natural_key(row["sequence"]), natural_key(row["operation"])))
    if any(len(dict(steps)) < len(steps) for steps in routings.values()):
        return False
    are_codes = any(one[1] > other[1] for steps in routings.values() for one, other in pairwise(sorted(steps)))
    if are_codes:
        sequence, operation = records.columns["sequence"], records.columns["operation"]
        records.warn(f'steps run in the order of "{sequence}". For that of "{operation}", use --set sequence_column=')
    return are_codes


def _check_continued(records: Records, continued: set[int]) -> None:
    for above, row in pairwise(records.rows if continued else ()):
        if row.number in continued and _routing(row) == _routing(above):
            row["operation"] = row["operation"] or above["operation"]
            if natural_key(row["operation"]) < natural_key(above["operation"]):
                advice = f'The operations start again, so it is not "{above["part"] or above["job"]}". Fill it in.'
                records.fault(row, "part" if "part" in records.columns else "job", f"is empty. {advice}")


def _routing(row: Row) -> tuple[str, ...]:
    return folded(row["part"]), row["job"], row["route"]


def _skip_repeats(records: Records, is_numbered: bool) -> None:
    """An export has an operation once for each of its materials. Without numbers, only the next row repeats it."""
    seen: set[tuple[str, ...]] = set()
    roles = ("operation", "sequence", "machine", "worker", "time", "setup", "total_time")

    def is_repeat(row: Row) -> bool:
        key = (*_routing(row), *map(row.__getitem__, roles))
        if key in seen:
            return True
        if not (is_numbered or row["sequence"]):
            seen.clear()
        seen.add(key)
        return False

    if records.columns.keys() & {"operation", "sequence", "job"}:
        records.skip("the same step again", is_repeat)


def _number(records: Records) -> None:
    """By `sequence` where it tells the steps apart, else 10, 20, ... Neighbours with one name are alternatives."""
    routings = defaultdict(list)
    for row in records.rows:
        routings[_routing(row)].append(row)
    is_renumbered = False
    for rows in routings.values():
        names: dict[str, str] = {}
        if all(
            row["sequence"] and names.setdefault(row["sequence"], row["operation"]) == row["operation"] for row in rows
        ):
            for row in rows:
                row["operation"] = row["sequence"]
            continue
        if all(row["sequence"] for row in rows):
            rows.sort(key=lambda row: natural_key(row["sequence"]))
        number, name, is_renumbered = 0, "", True
        machines: set[str] = set()
        for row in rows:
            if not name or row["operation"] != name or row["machine"] in machines:
                number, name, machines = number + 10, row["operation"], set()
            machines.add(row["machine"])
            row["operation"] = str(number)
    if is_renumbered:
        records.assume("the operations have no numbers of their own, so they run in the order of the rows.")
