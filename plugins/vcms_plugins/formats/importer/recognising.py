"""Tells what a sheet holds, from its name, its headings and its top rows."""

import re
from collections.abc import Mapping, Sequence

from vcms_api import TABLES, Fault, InputError, SheetMapping, folded, listing, plain_name, suggest
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.forms import FORMS
from vcms_plugins.formats.importer.headers import headers_of
from vcms_plugins.formats.importer.layouts import Layout, lay_over
from vcms_plugins.formats.importer.look_alikes import are_order_lines, is_log, is_plausible, is_supply
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.periods import is_period
from vcms_plugins.formats.importer.words import words
from vcms_plugins.formats.sheets.sheet import Sheet


class Unrecognised(InputError):
    """Nothing says that the sheet is meant for the shop."""


def named_table(sheet: Sheet) -> str | None:
    return next((name for name in map(plain_name, sheet.names) if name in TABLES), None)


def _hints(sheet: Sheet) -> set[str]:
    for name in sheet.names:
        said = f" {' '.join(word.removesuffix('s') for word in words(name))} "
        names = {table: vocabulary.SHEET_NAMES.get(table, table.removesuffix("s")) for table in TABLES}
        if found := {table for table, own in names.items() if any(f" {each} " in said for each in own.split(", "))}:
            return found - {"demand"} if re.search("purchas|einkauf|bestellung", said) else found
    return set()


def find_mapping(sheet: Sheet, mappings: Sequence[SheetMapping]) -> SheetMapping | None:
    """One for this source whose columns it still has, else one for the same headings, whatever their figures."""

    def shape(headings: Sequence[str]) -> set[str]:
        return {folded(heading) for heading in headings if heading and not re.search(r"\d\d|\d$|^\d", heading)}

    headers = [header.headings for header in headers_of(sheet, None)] if mappings else []
    usable = [
        mapping
        for mapping in mappings
        if any({*map(folded, mapping.columns.values())} <= {"", "(corner)", *map(folded, own)} for own in headers)
        or (mapping.source == sheet.file and "header_row" in mapping.options)
    ]
    alike = (
        mapping
        for mapping in usable
        if len(shape(mapping.headings)) > 1 and shape(mapping.headings) in map(shape, headers)
        if named_table(sheet) in (None, FORMS[mapping.table].table if mapping.table in FORMS else None)
    )
    return next((mapping for mapping in usable if mapping.source == sheet.file), None) or next(alike, None)


def recognise(sheet: Sheet, options: Choices, mapping: SheetMapping | None) -> Layout:
    """The layout may lack a column that it needs, if the user or the sheet's name has said what it holds."""
    headers = headers_of(sheet, options.header_row)
    if not headers:
        raise InputError(Fault(f"has nothing in row {options.header_row}. Name the row of the headings.", sheet.file))
    present = {folded(heading) for header in headers for heading in header.headings}
    chosen = {**(mapping.columns if mapping else {})}
    chosen |= {role: name for role, name in options.columns().items() if not name or folded(name) in present}
    spent = mapping.headings if mapping else ()
    hints, named = _hints(sheet), named_table(sheet)
    if given := options.table or (mapping and mapping.table):
        if given not in FORMS:
            raise InputError(f'There is no kind of table "{given}". {suggest(given, FORMS)}')
        is_exact = mapping is not None and mapping.table == given
        forms = [form for form in FORMS.values() if form.name == given or (form.table == given and not is_exact)]
        spent = spent if is_exact else ()
    else:
        forms = list(FORMS.values())
    wanted = FORMS[given].table if given else named
    layouts = [lay_over(form, headers, chosen, spent, form.table in (wanted, *hints)) for form in forms]
    if layouts[0].form.name == given and layouts[0].fits:
        return layouts[0]
    ranked = {layout.form.name: rank for layout in layouts if (rank := _rank(layout, wanted, hints, chosen))}
    if "log" in ranked and "routings" in ranked:
        by_name = {layout.form.name: layout for layout in layouts}
        del ranked["routings" if is_log(by_name["log"].columns, by_name["routings"].columns) else "log"]
    best = [
        layout for layout in layouts if layout.form.name in ranked and ranked[layout.form.name] == max(ranked.values())
    ]
    if best and (
        best[0].form.table == wanted
        or (len({each.form.table for each in best}) == 1 and not given and not _is_near(layouts, wanted, best[0]))
    ):
        return best[0]
    if wanted:
        return next(layout for layout in layouts if layout.form.name == (given or wanted))
    raise Unrecognised(_unclear(sheet, layouts, best))


def unless_another(told: Layout, options: Choices, mapping: SheetMapping | None) -> Layout:
    """Among several sheets, the option `table` is not meant for one that is clearly something else."""
    try:
        own = recognise(told.header.sheet, options.model_copy(update={"table": None}), mapping)
    except Unrecognised:
        return told
    is_better = own.fits and (not told.fits or own.explained > told.explained)
    return own if is_better and own.form.table != told.form.table else told


def _is_near(layouts: Sequence[Layout], wanted: str | None, best: Layout) -> bool:
    """A sheet that is named after a table is that table with a column missing, unless it is clearly another."""
    own = [layout.explained for layout in layouts if layout.form.name == wanted]
    return bool(own) and best.explained <= own[0]


def _rank(layout: Layout, wanted: str | None, hints: set[str], chosen: Mapping[str, str]) -> tuple[int, ...] | None:
    form = layout.form
    is_named = form.table == wanted or form.table in hints
    if not layout.fits or (form.across and not is_plausible(layout, is_named)):
        return None
    if (not is_named and is_supply(layout)) or (form.table != wanted and are_order_lines(layout)):
        return None
    is_weak = len(form.needs) == 1 and not form.across
    if is_weak and not is_named and (layout.explained < 2 or 2 * layout.explained <= sum(map(bool, layout.headings))):
        return None
    own = sum(plain_name(heading) == role for role, heading in layout.columns.items())
    # Half a sheet's columns can fit a list of parts or machines by chance, so a hint does not outweigh a better fit.
    fit = 2 * layout.explained + 3 * is_named + (form.table == wanted) + ("path" in layout.columns)
    return form.table == wanted and not is_weak, len(chosen.keys() & layout.columns.keys()), fit, own


def _unclear(sheet: Sheet, layouts: Sequence[Layout], best: Sequence[Layout]) -> Fault:
    near = [layout for layout in layouts if layout.missing and layout.columns]
    hinted = [layout for layout in near if layout.form.table in _hints(sheet)]
    likeliest = max(hinted or near or layouts, key=lambda layout: (len(layout.columns), -len(layout.missing)))
    if not near and sum(map(is_period, layouts[0].headings)) > 1:
        likeliest = next(layout for layout in layouts if layout.form.name == "demand-columns")
    header = (
        likeliest.header if likeliest.columns else max((each.header for each in layouts), key=lambda h: len(h.headings))
    )
    advice = f"Say so with --set table={' or '.join(layout.form.name for layout in best) or 'NAME'}."
    if not best:
        flags = " ".join(f"--set {role}_column=HEADING" for role in dict.fromkeys(likeliest.missing))
        advice = f"If it is {likeliest.form.name}, add --set table={likeliest.form.name} {flags}".rstrip() + "."
        advice += f" The other choices are {listing((name for name in FORMS if name != likeliest.form.name), 30)}."
    said = listing(filter(None, header.headings), 20)
    return Fault(f"the headings {said} do not show what this holds. {advice}", sheet.file)
