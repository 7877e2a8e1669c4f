"""What an import tells of each sheet: what it holds, and what was read, skipped and assumed."""

from vcms_api import Column, Notes, Reading, SheetMapping, SheetReport, listing, plain_name, suggest
from vcms_plugins.formats.importer.forms import FORMS
from vcms_plugins.formats.importer.grids import is_aside
from vcms_plugins.formats.importer.headers import headers_of
from vcms_plugins.formats.importer.layouts import Layout
from vcms_plugins.formats.importer.periods import is_period
from vcms_plugins.formats.importer.recognising import named_table
from vcms_plugins.formats.importer.records import Records, name_rows
from vcms_plugins.formats.sheets.sheet import Sheet

NONE = "none"
_CHOICES = {name: form.help for name, form in FORMS.items()} | {NONE: "Not read"}
_TOP = 30


def passed_over(sheet: Sheet, why: str | None) -> Reading:
    header = max(headers_of(sheet, None), key=lambda own: (not own.is_stacked, sum(map(bool, own.headings))))
    top = tuple(map(tuple, header.sample[:_TOP]))
    report = SheetReport(
        SheetMapping(sheet.file, NONE, headings=tuple(header.headings)),
        header_row=header.number,
        top=top,
        tables=_CHOICES,
    )
    return Reading(notes=Notes(warnings=(f"{sheet.file} {why}, and was not read.",) if why else (), sheets=(report,)))


def account(layout: Layout, records: Records) -> Reading:
    header, file = layout.header, records.sheet.file
    form, body = layout.form, header.sheet.rows[header.first_row :]
    read = {*layout.columns.values(), *layout.across, *records.used}
    unread = [
        heading or f"column {at + 1}"
        for at, heading in enumerate(layout.headings)
        if heading not in read and any(cells[at] for _, cells in body if at < len(cells))
    ]
    assumed, warnings = [], [f"{file} has no rows below its headings."] * (not body and not records.is_plain)
    if not records.is_plain or form.name != named_table(records.sheet):
        roles = [f'{role} from "{heading}"' for role, heading in layout.columns.items() if plain_name(heading) != role]
        assumed.append(f"{file} holds: {form.help.lower()}{'; ' * bool(roles)}{', '.join(roles)}.")
    for heading in unread if layout.fits else ():
        near = suggest(plain_name(heading), form.roles.keys() - layout.columns.keys())
        if records.is_plain:
            warnings.append(
                f'{file}: column "{heading}" is unknown and was not read.' + f" {near}" * near.startswith("Did")
            )
        elif form.is_grid and not is_aside(heading):
            warnings.append(f'{file}: column "{heading}" has other values than the rest of the grid, and was not read.')
    if layout.fits and not records.is_plain and sum(map(is_period, unread)) > 1:
        warnings.append(f"{file}: the columns for periods were not read. Give each period a row of its own.")
    if unread and layout.fits and not records.is_plain:
        assumed.append(f"{file}: these columns were not read: {listing(unread, 20)}.")
    skipped = {reason: tuple(dict.fromkeys(numbers)) for reason, numbers in records.skipped.items()}
    assumed += [f"{file}: skipped {name_rows(numbers)}: {reason}." for reason, numbers in skipped.items()]
    options = {
        key: value
        for key, value in records.options.model_dump(exclude_none=True).items()
        if key in ("header_row", "decimal", *form.options)
    }
    report = SheetReport(
        SheetMapping(file, form.name, columns=layout.columns, options=options, headings=tuple(layout.headings)),
        header_row=header.number, rows_read=len(body), skipped=skipped, top=tuple(map(tuple, header.sample[:_TOP])),
        roles=tuple(Column("text", role.help, name=n, required=n in form.needs) for n, role in form.roles.items()),
        tables=_CHOICES, options=("decimal", *form.options),
    )  # fmt: skip
    totals = {"rows read": len(body), "rows skipped": sum(map(len, skipped.values())), **records.totals}
    notes = Notes(
        totals=totals,
        assumed=(*assumed, *dict.fromkeys(records.assumed)),
        warnings=(*warnings, *records.warnings),
        sheets=(report,),
    )
    return Reading(notes=notes, faults=tuple(dict.fromkeys(records.faults)))
