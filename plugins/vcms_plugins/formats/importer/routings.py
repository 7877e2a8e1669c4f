"""Routings with a row for each step: a part's standard times, or a job's own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from vcms_api import listing, plain_name
from vcms_plugins.formats.importer.demand import due_dates
from vcms_plugins.formats.importer.durations import Durations, tidy
from vcms_plugins.formats.importer.harvest import Harvest, Want
from vcms_plugins.formats.importer.headings import is_one_of
from vcms_plugins.formats.importer.records import Records, Row, is_yes, name_rows
from vcms_plugins.formats.importer.steps import find_steps
from vcms_plugins.formats.importer.words import HOURS_IN, PER, Measure, measure_of_code, words

_BASES = {"E": "1", "C": "100", "M": "1000", "T": "10000"}
_FOR_A_JOB = re.compile(r"(?i).*(est\w*?\W?_?(run|prod)\W?_?h|total|job)")


def read_routings(records: Records, harvest: Harvest) -> None:
    vendors = _vendors_stand_in(records)
    for row in records.rows if "stand_in" in records.columns else ():
        row["machine"] = row["machine"] or row["stand_in"]
    find_steps(records)
    if not (records.is_plain or records.across):
        _add_alternatives(records)
    records.check_names(["part", "job", "machine", "worker"])
    harvest.outside += _outside(records, vendors)
    durations = Durations(records, ["time", "setup", "labour_time", "total_time"])
    for row in records.rows if "per" in records.columns else ():
        row["per"] = _BASES.get(row["per"].upper(), row["per"])
    _check_bases(records)
    _check_revisions(records)
    records.respell([role for role in (*durations.roles, "per", "quantity") if role in records.columns])
    for row in records.rows if "job" in records.columns else ():
        row["part"], row["route"] = row["part"] or row["job"], row["job"]
    quantities = _quantities(records)
    if "job" in records.columns and "quantity" in records.columns:
        records.skip("the job has no quantity", lambda row: not quantities.get((row["part"], row["job"])))
    times = _Times(records, durations)
    steps = ((row, _names(row) | times.of(row, quantities.get((row["part"], row["job"])))) for row in records.rows)
    harvest.tables.append(records.table("routings", steps))
    _add_demand(records, harvest, quantities)


def _add_alternatives(records: Records) -> None:
    """From a column of their own, or from `Mill or Router`."""
    rows = []
    for row in records.rows:
        names = re.split(" (?:or|oder) ", row["machine"])
        if row["other_machine"].strip("-"):
            names += re.split(r" (?:or|oder) |\s*[,;]\s*", row["other_machine"])
        row["machine"], *others = dict.fromkeys(names)
        rows += [row, *(row.with_("machine", name) for name in others)]
    records.rows = rows


def _check_bases(records: Records) -> None:
    bare = [row.number for row in records.rows if row["time"] and not row["per"]] if "per" in records.columns else []
    if bare and any(row["per"] not in ("", "0", "1") for row in records.rows):
        records.warn(f'"{records.columns["per"]}" is empty in {name_rows(bare)}, so the time there is for one piece.')


def _check_revisions(records: Records) -> None:
    if "job" not in records.columns and is_one_of(records.columns.get("route", ""), "revision, rev, version"):
        revisions = Counter(part for part, _ in {(row["part"], row["route"]) for row in records.rows})
        if several := sorted(part for part, count in revisions.items() if count > 1):
            records.warn(
                f"these have several revisions, and the plan may use any. Remove old ones: {listing(several)}."
            )


def _names(row: Row) -> dict[str, Any]:
    return {role: row[role] for role in ("part", "route", "operation", "machine", "worker")}


def _vendors_stand_in(records: Records) -> set[str]:
    rows = [row for row in records.rows if row["vendor"] and not row["machine"]] if "vendor" in records.columns else []
    for row in rows:
        row["machine"] = row["vendor"]
    return {row["machine"] for row in rows}


def _outside(records: Records, vendors: set[str]) -> list[str]:
    """A flag says so, or else a vendor stands beside it in every row."""
    if not records.columns.keys() & {"vendor", "outside", "inside"}:
        return []
    said: dict[str, list[bool]] = defaultdict(list)
    for row in records.rows:
        flag = is_yes(row["outside"]) if row["outside"] else not is_yes(row["inside"]) if row["inside"] else None
        said[row["machine"]].append(row["machine"] in vendors or (bool(row["vendor"]) if flag is None else flag))
    outside = [machine for machine, flags in said.items() if machine and all(flags)]
    if outside:
        records.assume(f"these are vendors, so they are outside and in no cell: {listing(outside, 20)}.")
    return outside


def _quantities(records: Records) -> dict[tuple[str, str], float]:
    """By part and job."""
    seen: dict[tuple[str, str], set[float]] = defaultdict(set)
    for row in records.rows if "quantity" in records.columns else ():
        if quantity := records.figure(row, "quantity"):
            seen[row["part"], row["job"]].add(quantity)
    if unsteady := [job or part for (part, job), own in seen.items() if len(own) > 1]:
        records.warn(f"the rows of these differ in quantity, and the largest counts: {listing(unsteady)}.")
    return {key: max(own) for key, own in seen.items()}


def _add_demand(records: Records, harvest: Harvest, quantities: dict[tuple[str, str], float]) -> None:
    if not quantities:
        return
    jobs: dict[tuple[str, str], Row] = {}
    due: dict[tuple[str, str], Any] = {}
    for row, day in zip(records.rows, due_dates(records), strict=True):
        jobs.setdefault(key := (row["part"], row["job"]), row)
        if day:
            due[key] = max(day, due.get(key, day))
    if due and (undated := [job or part for part, job in jobs if (part, job) not in due]):
        records.warn(f"these have no date, so they fall into the last period: {listing(undated)}.")
    last = max(due.values(), default=None)
    wanted = [(key, row) for key, row in jobs.items() if key in quantities]
    harvest.side_wants += [Want(records, row, k[0], due.get(k, last), quantities[k], k[1] or None) for k, row in wanted]
    if "job" in records.columns:
        records.totals["jobs"] = len(jobs)
        records.assume("each job is a route of its own, with its demand tied to it, and its lot is one trip.")
        routes = ((row, {"part": k[0], "route": k[1], "batch": quantities[k]}) for k, row in wanted)
        harvest.tables.append(records.table("routes", routes))


class _Times:
    """Turns a row's figures into hours a piece and hours a lot."""

    def __init__(self, records: Records, durations: Durations) -> None:
        self._records, self._durations, columns = records, durations, records.columns
        self._run = "time" if "time" in columns else "total_time" if "total_time" in columns else None
        self._usual = durations.heading(self._run) if self._run else Measure()
        self._is_base_sure = "per" in columns and not is_one_of(columns["per"], "lot size, batch size, losgrosse")
        if self._is_base_sure and self._run and self._usual.pieces == 1 and PER.isdisjoint(words(columns[self._run])):
            self._usual = self._usual._replace(pieces=None)  # a piece time may be for a hundred pieces too
        self._is_for_job = self._run is not None and self._covers_job(columns[self._run])
        if self._is_for_job and "quantity" not in columns:
            advice = "Name its column with --set quantity_column=HEADING, or say --set time_for=piece."
            records.fault(
                None, self._run, f"is taken to be for a whole job, but the job's quantity is missing. {advice}"
            )
        elif self._is_for_job and self._run:
            records.assume(f'"{columns[self._run]}" is for the whole job (--set time_for=piece if not).')
        elif "per" in columns and self._run and not self._usual.pieces:
            # A lot size may as well be what is usually made.
            is_sure = self._is_base_sure or all(row["per"] in ("", "0", "1") for row in records.rows)
            tell = records.assume if is_sure else records.warn
            advice = "If it is for one, use --set per_column="
            tell(f'"{columns[self._run]}" is for as many pieces as "{columns["per"]}" says. {advice}')
        if self._run is None and not records.is_plain and not records.across:
            records.warn("no column gives the run time, so it is 0. Name one with --set time_column=HEADING.")

    def _covers_job(self, heading: str) -> bool:
        columns = self._records.columns
        if said := self._records.options.time_for:
            return said == "job"
        if "job" not in columns or self._usual.pieces or plain_name(heading) == "time":
            return self._run == "total_time"
        return bool(_FOR_A_JOB.match(heading)) or ("quantity" in columns and not columns.keys() & {"code", "per"})

    def of(self, row: Row, quantity: float | None) -> dict[str, Any]:
        hours = self._durations.hours
        found = {"setup": hours(row, "setup")} if row["setup"] else {}
        for column, figure in self._run_times(row, quantity, found.get("setup") or 0.0):
            found[column] = figure + (found.get(column) or 0.0)
        return found if self._records.is_plain else {column: own and tidy(own) for column, own in found.items()}

    def _run_times(self, row: Row, quantity: float | None, setup: float) -> Iterator[tuple[str, float]]:
        for role, column in ((self._run, "time"), ("labour_time", "labour_time")):
            if not role or not row[role]:
                continue
            measure = self._measure(row) if column == "time" else self._durations.heading(role)
            is_coded = column == "time" and measure is not self._usual
            if (hours := self._durations.hours(row, role, measure.unit if is_coded else None)) is None:
                continue
            if self._is_for_job:
                yield column, max(0.0, hours - setup * (role == "total_time")) / (quantity or 1) if hours > 0 else hours
            elif measure.is_rate:
                yield column, hours and HOURS_IN[measure.unit or "hours"] ** 2 / hours
            elif measure.is_fixed and column == "time":
                yield from (("setup", hours), ("time", 0.0))
            else:
                per = measure.pieces if measure.pieces and (measure.pieces > 1 or not is_coded) else self._per(row)
                yield column, hours / per

    def _measure(self, row: Row) -> Measure:
        if not row["code"] or self._is_for_job:
            return self._usual
        if measure := measure_of_code(row["code"]):
            return measure
        advice = "Use HP, MP, PH, PM or HR, or words such as Min/Part and Parts/Hr."
        self._records.fault(row, "code", f'"{row["code"]}" is no known way to state a time. {advice}')
        return Measure("hours")

    def _per(self, row: Row) -> float:
        """ERP systems write 0 for one piece."""
        return self._records.figure(row, "per") or 1.0
