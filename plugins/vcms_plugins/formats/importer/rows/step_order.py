"""Which rows of a routing are steps, whose they are, and in which order they run."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from vcms_api import folded, listing, natural_key
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.rows.records import Records, Row, name_rows
from vcms_plugins.formats.importer.rows.statuses import skip_closed
from vcms_plugins.formats.importer.rows.sums import skip_labelled_totals, skip_sums

_NUMBERED = re.compile(r"(?i)(op|opr|operation|step|ag|avo|[a-z])?\W*\d.*")
_CODE_AND_TEXT = re.compile(r"\d+\W+[^\W\d]{3}.*")
_OF_THE_PART = ("part", "route", "per", "quantity", "date", "status", "closed", "is_open")
_TOO_FEW_TO_ASK = 0.01
_REPEATED_STEPS = "repeated-steps"
_WAYS = "different ways to do one step"
_SEVERAL, _ONE = "each row is a step of its own", "they are one step"
_CONTINUE, _LEAVE_OUT = "they continue the part above", "leave them out"


def find_steps(records: Records) -> None:
    """Leaves the rows that are steps, each with its part and a numbered operation."""
    is_export = not records.is_own_layout
    machine = "step_name" if "step_name" in records.columns else "machine"
    skip_labelled_totals(records, [machine])
    times = [records.columns[role] for role in ("time", "setup") if role in records.columns]
    skip_sums(records, [machine, "operation", "sequence"], times)
    records.spell_alike("job", "part")
    continued = _continue_parts(records)
    if records.headings[0] == records.columns.get("machine") and is_export and not continued:
        records.fill_down("machine")  # a list by machine
    skip_closed(records)
    if continued or is_export:
        roles = (machine, "operation", "time", "setup")
        records.skip("no step: a heading, or a material", lambda row: not any(map(row.get, roles)))
    if is_export:
        records.skip(
            "a step without a machine or a time",
            lambda row: not (row[machine] or (row["time"] + row["setup"] + row["total_time"]).strip("0.,")),
        )
    is_numbered = _is_numbered(records) and not records.fit.is_guessed("sequence") and not _are_codes(records)
    if is_numbered:
        _check_continued(records, {row.number for row in continued})
    if is_export:
        _skip_repeats(records, is_numbered=is_numbered)
    if not is_numbered:
        _number(records)


def routing_of(row: Row) -> tuple[str, ...]:
    """Gives what the rows of one routing have in common."""
    return folded(row["part"]), row.get("job", ""), row.get("route", "")


def _routings(rows: Iterable[Row]) -> list[list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[routing_of(row)].append(row)
    return list(found.values())


def _continue_parts(records: Records) -> list[Row]:
    """Many exports name a part or job only on its first row. This gives the rows that were filled in so."""
    key = "job" if "job" in records.columns else "part"
    if key == "job":
        _skip_rows_of_no_job(records)
    blank = [row for row in records.rows if not row[key] and row["machine"]]
    if blank and not records.is_own_layout and not _blanks_continue(records, key, blank):
        records.skip(f"no {key}", lambda row: not row[key])
        records.warn(f"there is no {key} in {name_rows([row.number for row in blank])}, so these are left out.")
    continued = records.fill_down(key, _OF_THE_PART)
    if key == "job":
        for above, row in pairwise(records.rows):
            if row["job"] == above["job"]:
                row.update(
                    (role, above[role]) for role in _OF_THE_PART if role != "per" and above[role] and not row[role]
                )
    return continued


def _skip_rows_of_no_job(records: Records) -> None:
    """A row without a job that names another part than the job above, such as Maintenance, is no step of that job."""
    strangers, part = set(), ""
    for row in records.rows:
        if row["job"]:
            part = row["part"] or part
        elif row["part"] and row["part"] != part:
            strangers.add(row.number)
    gone = records.skip("no job, as for a stoppage", lambda row: row.number in strangers)
    if gone:
        records.warn(f"there is no job in {name_rows([row.number for row in gone])}, so these are left out.")


def _blanks_continue(records: Records, key: str, blank: list[Row]) -> bool:
    """They do unless the sheet is not sorted by its key, or repeats the key on its other rows."""
    named = [row[key] for row in records.rows if row[key]]
    runs = [name for name, _ in groupby(named)]
    if not records.rows[0][key] or len(runs) > 1.5 * len(set(runs)) + 3:
        return False
    repeats = sum(bool(above[key]) and above[key] == row[key] for above, row in pairwise(records.rows))
    has_numbers = all(re.match(r"\d", row["operation"] or row["sequence"]) for row in blank)
    if repeats <= len(blank) or has_numbers:
        return True
    text = f"Most rows name their {key}, but {name_rows([row.number for row in blank])} not. What are these?"
    return records.ask("blank-parts", text, [_LEAVE_OUT, _CONTINUE], [key], blank) == _CONTINUE


def _is_numbered(records: Records) -> bool:
    names = {row["operation"] for row in records.rows} - {""}
    if not names:
        return False
    if records.is_own_layout and all(re.search(r"\d", name) for name in names):
        return True
    if 2 * sum(bool(_CODE_AND_TEXT.fullmatch(name)) for name in names) > len(names):
        # `53 - Crimp` is a step's number only if such numbers rise, and else the code of a kind of work.
        pairs = [pair for rows in _routings(records.rows) for pair in pairwise(row["operation"] for row in rows)]
        return 2 * sum(natural_key(later) > natural_key(name) for name, later in pairs) >= len(pairs) and not any(
            natural_key(later) < natural_key(name) for name, later in pairs
        )
    return 2 * sum(bool(_NUMBERED.fullmatch(name)) for name in names) >= len(names)


def _are_codes(records: Records) -> bool:
    """Operations that run in another order by a column `Sequence` have no numbers of steps."""
    if not re.search("(?i)seq|folge", records.columns.get("sequence", "")):
        return False
    routings = [
        sorted({(natural_key(row["sequence"]), natural_key(row["operation"])) for row in rows})
        for rows in _routings(records.rows)
    ]
    if any(len(dict(steps)) < len(steps) for steps in routings):
        return False
    are_codes = any(one[1] >= other[1] for steps in routings for one, other in pairwise(steps))
    if are_codes:
        sequence, operation = records.columns["sequence"], records.columns["operation"]
        records.warn(f'steps run in the order of "{sequence}". For that of "{operation}", use --set sequence_column=')
    return are_codes


def _check_continued(records: Records, continued: set[int]) -> None:
    for above, row in pairwise(records.rows if continued else ()):
        if row.number in continued and routing_of(row) == routing_of(above):
            row["operation"] = row["operation"] or above["operation"]
            if natural_key(row["operation"]) < natural_key(above["operation"]):
                advice = f'The operations start again, so it is not "{above["part"] or above["job"]}". Fill it in.'
                records.fault(row, "part" if "part" in records.columns else "job", f"is empty. {advice}")


def _skip_repeats(records: Records, *, is_numbered: bool) -> None:
    """An export has an operation once for each of its materials. Without numbers, only the next row repeats it."""
    seen: dict[tuple[str | None, ...], Row] = {}
    repeats: list[tuple[Row, Row]] = []
    roles = ("operation", "sequence", "machine", "step_name", "worker", "time", "setup", "total_time")

    has_one_step_each = not is_numbered and "machine" in records.columns and _has_one_step_each(records.rows)
    if records.columns.keys().isdisjoint(("operation", "sequence", "job")) and not has_one_step_each:
        return
    for row in records.rows:
        key = (*routing_of(row), *map(row.get, roles))
        if key in seen:
            repeats.append((seen[key], row))
            continue
        if not (is_numbered or row["sequence"] or has_one_step_each):
            seen.clear()
        seen[key] = row
    is_certain = is_numbered or "sequence" in records.columns or (has_one_step_each and bool(records.across))
    if repeats and (is_certain or _are_one_step(records, repeats)):
        repeated = {id(row) for _, row in repeats}
        records.skip("the same step again", lambda row: id(row) in repeated)


def _has_one_step_each(rows: Sequence[Row]) -> bool:
    return len({(*routing_of(row), row["machine"]) for row in rows}) == len(set(map(routing_of, rows)))


def _are_one_step(records: Records, repeats: Sequence[tuple[Row, Row]]) -> bool:
    """Rows without a number that differ only in a material are one step. Others may be several."""
    differing = [h for h in records.unread if any(records.cell(a, h) != records.cell(b, h) for a, b in repeats)]
    if not differing or any(re.search("material|compon|komponent|customer|client|kunde", phrase(h)) for h in differing):
        return True
    if records.fit.doubts:  # the column that is still in doubt may tell the rows apart
        return False
    one, other = repeats[0]
    if len(repeats) < _TOO_FEW_TO_ASK * len(records.rows):
        records.warn(f"{name_rows([row.number for _, row in repeats])} may repeat the row above, and count as steps.")
        return False
    text = (
        f"Rows {one.number} and {other.number} have the same part and machine, and differ in {listing(differing, 3)}. "
        f"In all, {len(repeats):,} rows follow another so. What are they?"
    )
    rows = (row for pair in repeats for row in pair)
    return records.ask(_REPEATED_STEPS, text, [_SEVERAL, _ONE], differing[:3], rows) == _ONE


def _share_a_step(records: Records, rows: Sequence[Row]) -> bool:
    """Asks whether rows with one number and different operations are ways to do one step."""
    text = f'Rows with the same "{records.columns["sequence"]}" name different operations. What are they?'
    return records.ask("shared-numbers", text, [_WAYS, _SEVERAL], ["sequence", "operation"], rows) == _WAYS


def _number(records: Records) -> None:
    """Numbers by `sequence` where that tells the steps apart, else by tens. Neighbours of one name are one step."""
    is_renumbered = False
    is_each_a_step = records.asker.taken.get(_REPEATED_STEPS) == _SEVERAL
    alternatives = []
    for rows in _routings(records.rows):
        has_sequence = all(re.search(r"\d", row["sequence"]) for row in rows)
        tells_apart = len({row["sequence"] for row in rows}) == len(
            {(row["sequence"], row["operation"]) for row in rows}
        )
        if has_sequence and not tells_apart and records.fit.is_guessed("sequence"):
            tells_apart = _share_a_step(records, rows)
        if has_sequence and tells_apart and not records.fit.is_guessed("sequence"):
            for row in rows:
                row["operation"] = row["sequence"]
            continue
        if has_sequence:
            rows.sort(key=lambda row: natural_key(row["sequence"]))
        is_renumbered = is_renumbered or not has_sequence
        number, name = 0, ""
        machines: set[str] = set()
        for row in rows:
            own = row["sequence"] if has_sequence and tells_apart else row["operation"]
            is_again = (is_each_a_step or row["machine"] in machines) and not (has_sequence and tells_apart)
            if not own or own != name or is_again:
                number, name, machines = number + 10, own, set()
            elif not has_sequence:
                alternatives.append(row.number)
            machines.add(row["machine"])
            row["operation"] = str(number)
    if is_renumbered:
        records.assume("the operations have no numbers of their own, so they run in the order of the rows.")
    if alternatives:
        said = name_rows(alternatives)
        records.assume(f"the operation in {said} is that of the row above, so its machine is an alternative.")
