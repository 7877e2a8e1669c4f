"""The headings of a routing whose role depends on their values, or on the other headings."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from vcms_api import plain_name
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.headings import heading_among, is_one_of
from vcms_plugins.formats.importer.numbers import is_number
from vcms_plugins.formats.importer.words import PER, UNIT_OF, measure_in, words


def adjust_columns(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    """Headings whose role depends on the others."""
    _adjust_activities(columns, values)
    _adjust_machine(columns, values)
    if "code" not in columns and (code := next((h for h, own in values.items() if _are_measures(own)), None)):
        columns["code"] = code
    first, second = (
        heading_among(values, f"vgw0{n}, standard value {n}, std value {n}, vorgabewert {n}") for n in (1, 2)
    )
    if first and second:  # as SAP is usually set up
        columns.setdefault("setup", first)
        columns.setdefault("time", second)
    if "job" in columns and words(columns.get("part", "")) == ("material",) and "quantity" not in columns:
        del columns["part"]  # what the job consumes
    if columns.keys().isdisjoint(("part", "job")) and {"route", "operation", "machine"} <= columns.keys():
        columns["part"] = columns.pop("route")
    if plain_name(columns.get("time", "")) == "time" and words(columns.get("per", "")) == ("batch", "size"):
        del columns["per"]


def _adjust_activities(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    """Beside a work centre, SAP heads its times `Machine` and `Person`, each followed by its unit."""
    for heading, after in pairwise(values):
        role = "time" if is_one_of(heading, "machine, maschine") else "labour_time" * is_one_of(heading, "person")
        has_unit = values[after] and all(value.casefold() in UNIT_OF for value in values[after])
        centre = role and heading_among((h for h in values if h != heading), vocabulary.MACHINE.names)
        if centre and has_unit and role not in columns and all(map(is_number, values[heading])):
            if columns.get("worker") == heading:
                del columns["worker"]
            if columns.get("machine") == heading:
                columns["machine"] = centre
            columns[role] = heading


def _are_measures(values: Sequence[str]) -> bool:
    """`Min/Pc` or `Pcs/Hr`, in a column of units."""
    are_units = all(value[0].isalpha() and len(words(value)) < 5 and measure_in(value).unit for value in values)
    return are_units and any(PER.intersection(words(value)) for value in values)


def _adjust_machine(columns: dict[str, str], values: Mapping[str, Sequence[str]]) -> None:
    free = [heading for heading in values if heading not in columns.values()]
    centre, own = heading_among(free, vocabulary.MACHINE.names), values.get(columns.get("machine", ""), ())
    bare_number = next((heading for heading in free if words(heading) in (("no",), ("nr",))), None)
    is_by_routing = any(
        words(heading) in (("routing", "no"), ("arbeitsplannr",), ("arbeitsplan", "nr")) for heading in values
    )
    if bare_number and "operation" in columns and (is_by_routing or (not own and heading_among(free, "type, art"))):
        columns["machine"] = bare_number  # Business Central: a work centre or a machine, as the type says
    elif centre and len(own) < len(values[centre]):
        columns["stand_in"] = centre
    elif "machine" not in columns and "operation" in columns and columns.keys() & {"time", "sequence"}:
        if department := heading_among(free, vocabulary.DEPARTMENT):
            columns["machine"] = department
        elif named := [h for h in values if is_one_of(h, vocabulary.STEP) and _are_words(values[h])]:
            columns["machine"] = named[0]  # Saw, Turn, Mill
            if columns["operation"] == named[0]:
                del columns["operation"]


def _are_words(values: Sequence[str]) -> bool:
    return bool(values) and all(re.match(r"[^\W\d]{3}", value) and not re.search("[>→,;]", value) for value in values)
