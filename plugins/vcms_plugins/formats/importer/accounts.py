"""What an import tells of each sheet: what it holds, and what was read, skipped, assumed and asked."""

from collections.abc import Collection, Iterator, Sequence

from vcms_api import Column, Fault, Notes, Reading, SheetMapping, SheetReport, folded, listing, plain_name, suggest
from vcms_plugins.formats.importer.asking import HOLDS, column_topic
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.roles.choosing import Verdict
from vcms_plugins.formats.importer.roles.recognising import BY_VALUES, NOT_READ, Candidate
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.records import Records, name_rows
from vcms_plugins.formats.importer.tables.headers import Header

_ROWS_SHOWN = 30


def account(verdict: Verdict, findings: Findings | None, needless: Collection[str]) -> Reading:
    """Tells of one table. `needless` holds the ids of questions that were settled without the user."""
    asker = verdict.asker
    answers = {topic: choice for topic, choice in asker.taken.items() if asker.id_of(topic) not in needless}
    answers |= dict.fromkeys(asker.questions, "")
    chosen = verdict.chosen
    if chosen is None or chosen.form.table is None:
        return _not_read(verdict, answers)
    records = findings.records if findings else None
    report = _report(verdict, chosen, records, answers)
    faults = list(asker.faults.values())
    if records is None:
        return Reading(notes=Notes(sheets=(report,)), faults=tuple(faults))
    # While a question is open, other faults may be those of a wrong guess.
    faults += [fault for fault in dict.fromkeys(records.faults) if fault.question or not asker.questions]
    assumed = [*_what_was_read(verdict, chosen, records), *dict.fromkeys(records.assumed)]
    assumed += [f"{asker.source}: skipped {name_rows(rows)}: {reason}." for reason, rows in report.skipped.items()]
    totals = {"rows read": report.rows_read, "rows skipped": sum(map(len, report.skipped.values())), **records.totals}
    left_out = [heading for heading in report.mapping.headings if heading and heading not in chosen.fit.profiles]
    if left_out:
        totals["columns left out"] = len(left_out)
        assumed.append(f"{asker.source}: these columns are left out, at your wish: {listing(left_out, 20)}.")
    warnings = (*_warnings(chosen, records, report), *records.warnings)
    return Reading(
        notes=Notes(totals=totals, assumed=tuple(assumed), warnings=warnings, sheets=(report,)), faults=tuple(faults)
    )


def _top(header: Header) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(cells) for _, cells in header.sheet.rows[header.first_row : header.first_row + _ROWS_SHOWN])


def _kinds(verdict: Verdict) -> dict[str, str]:
    forms = verdict.recogniser.catalogue.forms
    return {form.name: form.help for form in forms if form.table} | {NOT_READ: "Not read"}


def _not_read(verdict: Verdict, answers: dict[str, str]) -> Reading:
    table, source = verdict.recogniser.table, verdict.asker.source
    header = verdict.candidates[0].fit.header if verdict.candidates else table.headers[0]
    report = SheetReport(
        SheetMapping(source, NOT_READ, headings=tuple(header.headings), answers=answers),
        header_row=header.number,
        top=_top(header),
        tables=_kinds(verdict),
        encoding=table.sheet.encoding,
    )
    warnings, assumed, totals = [], [], {}
    if verdict.chosen:
        warnings.append(f"{source} is set aside, as a shop has no table for it: {verdict.chosen.form.help.lower()}.")
    elif verdict.remark:
        warnings.append(f"{source} {verdict.remark}")
    elif not verdict.asker.questions:
        assumed.append(f"{source} is left out, at your wish.")
    if not verdict.asker.questions:
        totals["sheets not read"] = 1
    notes = Notes(totals=totals, assumed=tuple(assumed), warnings=tuple(warnings), sheets=(report,))
    return Reading(notes=notes, faults=tuple(verdict.asker.faults.values()))


def _report(verdict: Verdict, chosen: Candidate, records: Records | None, answers: dict[str, str]) -> SheetReport:
    form, fit, header = chosen.form, chosen.fit, chosen.fit.header
    columns = {role: heading for role, heading in fit.columns.items() if answers.get(column_topic(role)) != ""}
    given = verdict.recogniser.options.model_dump(exclude_none=True)
    options = {
        key: value for key, value in given.items() if key in ("header_row", "decimal", "without_columns", *form.options)
    }
    settled = {topic: choice for topic, choice in answers.items() if not choice or not _is_in_mapping(topic, chosen)}
    guessed = " ".join(filter(fit.is_guessed, columns))
    if guessed:
        settled[BY_VALUES] = guessed
    skipped = {
        reason: tuple(dict.fromkeys(rows)) for reason, rows in (records.skipped if records else {}).items() if rows
    }
    across = dict.fromkeys(records.across if records else fit.across, form.across or "the demand of a period")
    return SheetReport(
        SheetMapping(
            verdict.asker.source,
            form.name,
            columns=columns,
            options=options,
            headings=tuple(header.headings),
            answers=settled,
        ),
        header_row=header.number,
        rows_read=len(header.sheet.rows) - header.first_row,
        skipped=skipped,
        top=_top(header),
        roles=tuple(
            Column("text", role.help, name=name, required=(name,) in form.needs) for name, role in form.roles.items()
        ),
        tables=_kinds(verdict),
        options=("decimal", *form.options, "without_columns"),
        uses=across | (records.uses if records else {}),
        encoding=header.sheet.encoding,
    )


def _is_in_mapping(topic: str, chosen: Candidate) -> bool:
    """The mapping's own columns keep such an answer, so that correcting them later does not meet an old one."""
    return topic != HOLDS and topic in map(column_topic, chosen.form.roles)


def _what_was_read(verdict: Verdict, chosen: Candidate, records: Records) -> Iterator[str]:
    source = verdict.asker.source
    if not records.is_own_layout or chosen.form.name != verdict.recogniser.own_name:
        roles = [f'{role} from "{own}"' for role, own in chosen.fit.columns.items() if plain_name(own) != role]
        yield "; ".join(filter(None, [f"{source} holds: {chosen.form.help.lower()}", ", ".join(roles)])) + "."
    if records.unread and not records.is_own_layout:
        yield f"{source}: these columns were not read: {listing(records.unread, 20)}."


def _warnings(chosen: Candidate, records: Records, report: SheetReport) -> Iterator[str]:
    """A guess from the values alone is riskier than all else that is assumed, so it stands among the warnings."""
    source, fit = records.sheet.file, chosen.fit
    guessed = [f'"{own}" as the {role.replace("_", " ")}' for role, own in fit.columns.items() if fit.is_guessed(role)]
    if guessed and not records.asker.questions:
        yield f"{source}: going by the values, as the headings are not known, it takes {', '.join(guessed)}."
    if not records.is_own_layout:
        return
    if not report.rows_read and not fit.is_named:
        yield f"{source} has no rows below its headings."
    for heading in records.unread:
        near = suggest(plain_name(heading), chosen.form.roles.keys() - fit.columns.keys())
        advice = f" {near}" if near.startswith("Did") else ""
        yield f'{source}: column "{heading}" is unknown and was not read.{advice}'


def unused_options(options: Choices, verdicts: Sequence[Verdict]) -> Iterator[Fault]:
    """Gives a fault for each option that names a table or a column which the files do not have."""
    chosen = [verdict.chosen for verdict in verdicts if verdict.chosen]
    if not chosen:
        return
    if options.table:
        wanted = verdicts[0].recogniser.catalogue.named(options.table).table
        if all(own.form.table != wanted for own in chosen):
            yield Fault(f"Each sheet reads better as something other than {options.table}. Import that sheet alone.")
    headings = [heading for own in chosen for heading in own.fit.profiles]
    for role, name in options.columns().items():
        if name and folded(name) not in map(folded, headings):
            yield Fault(f'There is no column "{name}". {suggest(name, headings)}')
        elif name and not any(folded(own.fit.heading(role)) == folded(name) for own in chosen):
            yield Fault(f'The sheet with the column "{name}" has no {role}. Say what it holds with --set table=NAME.')
