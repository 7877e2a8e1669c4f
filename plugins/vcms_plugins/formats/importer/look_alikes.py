"""Tells apart the forms whose headings fit the same sheet."""

import re
from collections.abc import Mapping

from vcms_api import folded
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.forms import FORMS
from vcms_plugins.formats.importer.grids import corner_kinds, is_visit
from vcms_plugins.formats.importer.headings import heading_among, match
from vcms_plugins.formats.importer.layouts import Layout
from vcms_plugins.formats.importer.levels import is_level
from vcms_plugins.formats.importer.numbers import is_number
from vcms_plugins.formats.importer.periods import is_period
from vcms_plugins.formats.importer.words import measure_in, words

_OF_A_LIST = {role: vocabulary.ROUTINGS[role] for role in ("machine", "job", "date")}
"""No grid of parts has such a column."""
_OF_MASTER_DATA = {role: FORMS[name].roles[role] for name, role in (("parts", "stock"), ("machines", "hours"))}


def is_supply(layout: Layout) -> bool:
    """Purchases and bills of materials have parts and quantities, and are no demand."""
    if layout.form.name != "demand":
        return False
    if heading_among(layout.headings, vocabulary.ROUTINGS["vendor"].names):
        return not heading_among(layout.headings, "customer, kunde, sales order")
    component = heading_among(layout.headings, vocabulary.COMPONENT)
    parent = heading_among((heading for heading in layout.headings if heading != component), vocabulary.PART.names)
    return bool(component and parent) and layout.columns.keys().isdisjoint(("date", "period"))


def are_order_lines(layout: Layout) -> bool:
    """They may name each part's main machine, and are no routing."""
    columns = layout.columns
    if layout.form.name != "routings" or not {"part", "quantity", "date"} <= columns.keys():
        return False
    places = [layout.headings.index(columns[role]) for role in ("part", "machine")]
    visits = {(cells[places[0]], cells[places[1]]) for cells in layout.header.sample if len(cells) > max(places)}
    return len(visits) == len(dict(visits)) and columns.keys().isdisjoint(
        ("operation", "sequence", "time", "setup", "total_time")
    )


def is_plausible(layout: Layout, is_named: bool) -> bool:
    """Tells apart the forms that have names along the top."""
    values = [value for heading in layout.across for value in layout.values(heading)]
    name = layout.form.name
    are_marks = all(
        is_visit(value) and (len(value) < 2 or not value.isdigit() or value[-1] == "0") and len(value) < 6
        for value in values
    )
    are_marks = are_marks and not any(value.isdigit() and int(value) > 10 * len(layout.across) for value in values)
    if name == "routings-columns":
        return not all(map(is_visit, values)) or not any(
            words(heading)[0] in ("machine", "maschine") for heading in layout.across
        )
    if name == "demand-columns":
        is_vague = all(re.fullmatch(r"(?i)[pmt]?\W?\d{1,3}", heading) for heading in layout.across)
        return is_named or not is_vague or not (are_marks or layout.across[0][0] in "mM")
    corner, side = corner_kinds(layout.columns["name"]), layout.values(layout.columns["name"])
    is_square = (
        2 * len({*map(folded, side)} & {*map(folded, layout.across)}) > len(side) and not "".join(side).isdigit()
    )
    if name == "distances-grid":
        return is_square or is_named
    is_blank = layout.columns["name"] == "(corner)" or corner == ["machine"]
    is_skills = "worker" in corner or (is_blank and any(is_level(value) and not is_visit(value) for value in values))
    if name == "skills-grid":
        return is_skills or (is_named and "part" not in corner)
    # Without a header, the first row of a list would pass for one: `Shaft, 10, Saw, 0.5`.
    is_even = layout.explained == sum(map(bool, layout.headings)) and len({*map(is_number, layout.across)}) == 1
    return (
        not is_skills
        and not is_square
        and not match(layout.across, _OF_MASTER_DATA)
        and not ("part" in corner and match([h for h in layout.headings if h != layout.columns["name"]], _OF_A_LIST))
        and (is_named or not all(is_period(heading) and not is_number(heading) for heading in layout.across))
        and (
            (is_named and (bool(corner) or is_blank or is_even))
            or (are_marks and ("part" in corner or is_blank))
            or ("part" in corner and all(map(is_number, values)) and _are_machines(layout, len(values)))
        )
    )


def _are_machines(layout: Layout, filled: int) -> bool:
    """Over a grid of times: `M1`, `M2`, or else words that mean nothing here, over columns with many gaps."""
    has_gaps = len(layout.across) > 2 and filled < 0.8 * len(layout.across) * len(layout.header.sample)
    are_known = any(
        match(layout.across, FORMS[name].roles).keys() - {"part"} for name in ("routings", "parts", "demand")
    )
    return layout.across[0][0] in "mM" or (has_gaps and not are_known)


def is_log(log: Mapping[str, str], routing: Mapping[str, str]) -> bool:
    """A job's routing has dates too, but it numbers its steps, and its hours are estimates that nobody has booked."""
    if not routing.keys() & {"operation", "sequence"} or log.keys() & {"worker"}:
        return True
    is_planned = routing.keys() & {"code", "vendor", "per"} or "est" in words(routing.get("time", ""))
    is_a_piece = measure_in(routing.get("time", "")).pieces
    return {"start", "end"} <= log.keys() and not (is_planned or is_a_piece)
