"""The last stage: whether the result is plausible. A check warns, or asks where another reading would mend it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from vcms_api import folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language.lists import is_bracketed
from vcms_plugins.formats.importer.language.periods import is_date, is_period
from vcms_plugins.formats.importer.language.units import measure_in
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.relations import determines
from vcms_plugins.formats.importer.roles.doubts import ask_for_column
from vcms_plugins.formats.importer.roles.fit import is_other_matter
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form

_HOURS_IN_A_MONTH = 744
_FAR_BEYOND = 3
"""A load of more than so many times the hours that exist shows a wrong unit sooner than a busy shop."""
_WOULD_CHANGE_HOURS = r"time|zeit|dauer|duration|\brate\b|cycle|tiempo|tempo|temps|\bcrew|cavit|multipl|factor|faktor"


def check(joined: Joined, forms: Sequence[Form]) -> None:
    """Runs all checks. `forms` holds the form of each sheet."""
    for sheet, form in zip(joined.sheets, forms, strict=True):
        if not sheet.records.is_own_layout or not sheet.records.fit.is_named:
            _machines_have_names(sheet, form)
            _each_job_has_one_part(sheet)
        if not sheet.records.is_own_layout:
            _most_rows_are_read(sheet)
            _times_are_given(sheet)
            _no_time_is_unread(sheet)
            _no_demand_is_unread(joined, sheet)
            _skills_differ(sheet)
    if any(not sheet.records.is_own_layout for sheet in joined.sheets):
        _hours_can_exist(joined)


def _doubt(sheet: Findings, form: Form, role: str, reason: str) -> None:
    """Asks for a role's column. Where the user has chosen it, or there is none to choose, it only warns."""
    records = sheet.records
    if role in records.fit.columns and role not in records.fit.fixed:
        likely = [own.heading for own in records.fit.free if own.may_be_names and not own.is_numeric][:3]
        ask_for_column(form, records.fit, records.asker, role, [*likely, records.columns[role]], f"{reason} ")
    else:
        records.warn(reason[0].lower() + reason[1:])


def _machines_have_names(sheet: Findings, form: Form) -> None:
    """Machines are not called `2.5`, `[4 5]` or `2027-01-04`, and there are far fewer of them than steps."""
    names = list(dict.fromkeys(step.machine for step in sheet.steps))
    odd = [name for name in names if re.fullmatch(r"\d{1,3}[.,]\d+", name) or is_bracketed(name) or is_date(name)]
    if odd and 4 * len(odd) > len(names):
        said = listing((f'"{name}"' for name in odd), 4)
        _doubt(sheet, form, "machine", f"The machines would be called {said}, which look like no names.")
    elif len(names) > 100 and 2 * len(names) > len(sheet.steps):
        _doubt(sheet, form, "machine", f"There would be {len(names):,} machines for {len(sheet.steps):,} steps.")


def _each_job_has_one_part(sheet: Findings) -> None:
    """An order may have several lines, so this only warns."""
    parts: dict[str, set[str]] = defaultdict(set)
    for step in sheet.steps:
        if step.job:
            parts[step.job].add(step.part)
    mixed = [job for job, own in parts.items() if len(own) > 1]
    if mixed:
        sheet.records.warn(
            f'a job names several parts in "{sheet.records.columns.get("part")}", and counts as one job for each: '
            f"{listing(mixed)}. If these are its materials, use --set part_column="
        )


def _most_rows_are_read(sheet: Findings) -> None:
    records = sheet.records
    rows = len(records.sheet.rows) - records.fit.header.first_row
    skipped = {reason: len(set(numbers)) for reason, numbers in records.skipped.items()}
    is_outranked = not (sheet.steps or sheet.lines or any(sheet.tables.values())) and records.warnings
    if 2 * sum(skipped.values()) > rows and not is_outranked:
        reason = max(skipped, key=skipped.__getitem__)
        records.warn(f"most rows were skipped: {sum(skipped.values()):,} of {rows:,}. The main reason: {reason}.")


def _times_are_given(sheet: Findings) -> None:
    records = sheet.records
    if not sheet.steps or any(step.time or step.setup for step in sheet.steps):
        return
    heading = records.columns.get("time") or records.columns.get("total_time")
    if heading:
        records.warn(f'all times in "{heading}" are 0 or empty, so no machine has any load.')
    elif "machine" in records.columns:
        records.warn("no column gives the run time, so it is 0. Name one with --set time_column=HEADING.")
    else:
        records.assume("it gives no times, so they are 0.")


def _no_time_is_unread(sheet: Findings) -> None:
    records = sheet.records
    if not sheet.steps and not sheet.lines:
        return
    unread = [heading for heading in records.unread if heading not in records.fit.unread]
    if sum(map(is_period, unread)) > 1:
        records.warn("the columns for periods were not read. Give each period a row of its own.")
    figures = [
        heading
        for heading in unread
        if records.fit.profiles[heading].typical and not records.fit.profiles[heading].is_dated
        if not is_other_matter(heading) or re.search("crew", phrase(heading))
        if measure_in(heading).unit or re.search(_WOULD_CHANGE_HOURS, phrase(heading))
    ]
    if figures and sheet.steps:
        said = listing(f'"{heading}"' for heading in figures)
        records.warn(f"these columns were not read, though they may bear on the hours: {said}.")


def _no_demand_is_unread(joined: Joined, sheet: Findings) -> None:
    fit = sheet.records.fit
    key = fit.first("part", "job", "name")
    if sheet.steps and key and not joined.rows("demand"):
        counts = [own for own in fit.unexplained if own.is_whole and not own.is_serial and not own.is_flag]
        steady = [own.heading for own in counts if own.typical > 1 and (key.is_unique or determines(key, own))]
        if steady:
            advice = f'If "{steady[0]}" or another is, use --set quantity_column=HEADING.'
            sheet.records.warn(f"no column is known to be the demand, so there is none. {advice}")


def _skills_differ(sheet: Findings) -> None:
    rows = [entry.values for entry in sheet.tables.get("skills", ())]
    workers, machines = {row["worker"] for row in rows}, {row["machine"] for row in rows}
    skilled = sum(row.get("level") != "trainable" for row in rows)
    if len(workers) > 1 and len(machines) > 1 and skilled == len(workers) * len(machines) > 4 and not sheet.is_derived:
        sheet.records.warn("everyone is skilled on everything. Check what the marks mean.")


def _hours_can_exist(joined: Joined) -> None:
    """The load of all periods together is held against the machines' hours, or against the clock."""
    routings, demand = joined.rows("routings"), joined.rows("demand")
    if not demand or not (joined.has("routings") or joined.has("demand")):
        return
    pieces: dict[tuple[str, str], float] = defaultdict(float)
    for row in demand:
        pieces[folded(row["part"]), row.get("route") or ""] += _figure(row["quantity"])
    seen = set()
    load: dict[str, float] = defaultdict(float)
    for row in routings:
        key = (folded(row["part"]), row.get("route") or "")
        if row.get("time") and (key, row["operation"]) not in seen:
            seen.add((key, row["operation"]))
            load[folded(row["machine"])] += pieces[key] * _figure(row["time"])
    listed = {folded(row["machine"]): row for row in joined.rows("machines") if not row.get("period")}
    periods = len({row.get("period") for row in demand})
    is_undated = not any(row.get("period") for row in demand)
    ratios = []
    for machine, hours in load.items():
        own = listed.get(machine, {})
        clock = _HOURS_IN_A_MONTH * (12 if is_undated else 1)
        if hours and own.get("kind") != "outside":
            ratios.append(hours / (periods * (_figure(own.get("count")) or 1) * (_figure(own.get("hours")) or clock)))
    if ratios and median(ratios) > _FAR_BEYOND:
        joined.warnings.append(
            f"The demand needs {sum(load.values()):,.0f} hours, which is {median(ratios):,.0f} times what a usual "
            "machine has. Check the unit of the times, and how many pieces they are for."
        )


def _figure(value: object) -> float:
    """The core will report what is no number."""
    try:
        return float(value or 0)  # type: ignore[arg-type]
    except ValueError:
        return 0.0
