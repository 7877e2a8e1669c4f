"""Names that the routings spell otherwise, call by another key, or do not have."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from vcms_api import folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.rows.findings import Findings

_NO_ROUTING = "the part has no routing"
_LEAVE_OUT, _STOP = "leave these rows out", "stop, so that I can add their routings"


def link_names(joined: Joined, tables: Sequence[Sequence[Profile]]) -> None:
    """Gives orders, lists of parts and skills the names of the routings, and leaves out what those do not have."""
    parts = joined.routed("part")
    machines = joined.routed("machine") | {folded(row["machine"]): row["machine"] for row in joined.rows("machines")}
    _complete_machines(joined)
    for sheet in joined.sheets:
        if sheet.records.is_own_layout:
            continue
        if parts and not sheet.steps and sheet.lines:
            _link_orders(sheet, parts, tables)
        if parts and "parts" in sheet.tables:
            _link_parts(sheet, parts)
        if machines and "skills" in sheet.tables and not sheet.is_derived:
            _link_skills(sheet, machines, tables)


def _complete_machines(joined: Joined) -> None:
    """An exported list of machines often lacks a few that the routings have, such as an inspection bench."""
    lists = [sheet for sheet in joined.sheets if "machines" in sheet.tables]
    if not lists or any(sheet.records.is_own_layout or sheet.is_derived for sheet in lists):
        return
    listed = {folded(row["machine"]) for row in joined.rows("machines")}
    listed |= {folded(name) for sheet in joined.sheets for name in sheet.outside}
    routed = joined.routed("machine")
    lacking = [name for key, name in routed.items() if key not in listed]
    if lacking and 2 * len(lacking) < len(routed):
        joined.add("machines", "routings", [{"machine": name} for name in lacking])
        lists[0].records.warn(
            f"it lacks these machines of the routings, so their hours have no limit: {listing(lacking)}."
        )


def _other_spellings(sheet: Findings, names: Collection[str], known: Mapping[str, str]) -> dict[str, str]:
    """One export has `000123` where another has `123`. They are one part, if no other could be meant."""
    alike = defaultdict(list)
    for key, name in known.items():
        alike[key.lstrip("0")].append(name)
    unknown = sorted(name for name in names if name.isdigit() and name not in known)
    new = {name: alike[name.lstrip("0")][0] for name in unknown if len(alike[name.lstrip("0")]) == 1}
    if new:
        pairs = listing(f"{name} as {own}" for name, own in new.items())
        sheet.records.warn(f"parts that differ from the routings only in their leading zeros are read so: {pairs}.")
    return new


def _through_a_third_sheet(
    sheet: Findings, names: Collection[str], known: Mapping[str, str], tables: Sequence[Sequence[Profile]]
) -> dict[str, str]:
    """Where one sheet has a thing's id and another its code, a list that has both translates them."""
    own = {folded(name): name for name in names}
    if not own.keys().isdisjoint(known):
        return {}
    for columns in tables:
        if columns and columns[0] in sheet.records.fit.profiles.values():
            continue
        keys = [column for column in columns if column.is_unique and 2 * len(column.names & own.keys()) > len(own)]
        targets = [column for column in columns if column.length > 1.5 and column.share_among(known) > 0.5]
        if keys and targets:
            pairs = zip(map(folded, keys[0].cells), map(folded, targets[0].cells), strict=True)
            own_heading, other = keys[0].heading, targets[0].heading
            sheet.records.warn(
                f'its names are those of "{own_heading}" in another sheet, and are read as "{other}" there.'
            )
            return {own[key]: known[target] for key, target in pairs if key in own and target in known}
    return {}


def _link_orders(sheet: Findings, parts: Mapping[str, str], tables: Sequence[Sequence[Profile]]) -> None:
    records = sheet.records
    names = {line.part for line in sheet.lines}
    new = _other_spellings(sheet, names, parts) or _through_a_third_sheet(sheet, names, parts, tables)
    for line in sheet.lines:
        line.part = new.get(line.part, line.part)
    names = {line.part for line in sheet.lines}
    unknown = sorted(name for name in names if folded(name) not in parts)
    if not unknown:
        return
    rows = [line.row for line in sheet.lines if folded(line.part) not in parts]
    said = listing((f'"{name}"' for name in unknown), 12)
    if len(unknown) == len(names):
        advice = f"The routings have parts such as {listing(parts.values(), 3)}. Check that the two belong together."
        records.fault(None, "part", f"none of its parts has a routing, so nothing can be planned: {said}. {advice}")
        sheet.lines = []
        return
    if 2 * (len(names) - len(unknown)) < min(len(names), len(parts)):
        text = f"{len(unknown):,} of its {len(names):,} parts have no routing: {said}. What should happen?"
        if records.ask("unrouted", text, [_LEAVE_OUT, _STOP], ["part"], rows) == _STOP:
            return
    records.warn(f"these parts have no routing, so their rows are left out: {listing(unknown, 12)}.")
    records.skipped[_NO_ROUTING] += [row.number for row in rows]
    sheet.lines = [line for line in sheet.lines if folded(line.part) in parts]


def _link_parts(sheet: Findings, parts: Mapping[str, str]) -> None:
    entries = sheet.tables["parts"]
    new = _other_spellings(sheet, {entry.values["part"] for entry in entries}, parts)
    for entry in entries:
        entry.values["part"] = new.get(entry.values["part"], entry.values["part"])
    unknown = [entry for entry in entries if folded(entry.values["part"]) not in parts]
    if unknown:
        said = listing(sorted({entry.values["part"] for entry in unknown}), 12)
        sheet.records.warn(f"these parts have no routing, so their rows are left out: {said}.")
        sheet.records.skipped[_NO_ROUTING] += [entry.number for entry in unknown]
        sheet.tables["parts"] = [entry for entry in entries if folded(entry.values["part"]) in parts]


def _link_skills(sheet: Findings, machines: Mapping[str, str], tables: Sequence[Sequence[Profile]]) -> None:
    entries = sheet.tables["skills"]
    new = _through_a_third_sheet(sheet, {entry.values["machine"] for entry in entries}, machines, tables)
    for entry in entries:
        entry.values["machine"] = new.get(entry.values["machine"], entry.values["machine"])
    names = dict.fromkeys(entry.values["machine"] for entry in entries)
    idle = [name for name in names if folded(name) not in machines]
    if idle and len(idle) == len(names):
        advice = (
            f"The routings have machines such as {listing(machines.values(), 3)}. Check that the two belong together."
        )
        sheet.records.fault(None, None, f"none of its machines is in the routings: {listing(idle)}. {advice}")
        sheet.tables["skills"] = []
    elif idle:
        sheet.records.warn(f"these are in no routing, so their skills are left out: {listing(idle, 30)}.")
        sheet.tables["skills"] = [entry for entry in entries if folded(entry.values["machine"]) in machines]
