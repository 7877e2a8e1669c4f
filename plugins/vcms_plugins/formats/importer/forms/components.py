"""Bills of materials: a row for each assembly and component, or a tree that is indented by levels."""

import re
from dataclasses import replace
from itertools import pairwise

from vcms_api import folded
from vcms_plugins.formats.importer.forms.own_tables import OwnTable
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, likeliest
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.records import Records, Row, name_rows
from vcms_plugins.formats.sheets.numbers import tidy

SHEET_NAMES = "bom, material, component, stuckliste, stucklisten, structure, nomenclature, distinta, estructura"
OF_OTHER_SHEETS = (
    vocabulary.MACHINE,
    vocabulary.RUN_TIME,
    vocabulary.JOB,
    vocabulary.PERIOD,
    vocabulary.DUE_DATE,
    Role("", "customer, kunde, sales order"),
)
_PARENT = (
    "parent, parent part, parent item, parent material, assembly, assembly item, finished good, baugruppe, oberteil, "
    "kopfmaterial, production bom, padre, pai, compose, conjunto"
)
_CHILD = (
    f"{vocabulary.COMPONENT}, mtl part, unterteil, hijo, filho, composant, figlio, {vocabulary.CONSUMED}, ingredient"
)
_QUANTITY = (
    "qty per, qty per parent, qty per assembly, qty per assy, qty per unit, component qty, usage, einsatzmenge, "
    f"komponentenmenge, {vocabulary.QUANTITY.names}"
)
_LEVEL = re.compile(r"[.\s*_>-]*(\d{1,2})")


class Components(OwnTable):
    """What goes into each part."""

    has_a_common_name = True

    def __init__(self) -> None:
        parts = vocabulary.PART.names
        known = {
            "part": Role("", f"{_PARENT}, {parts}", like=r"(parent|assembly|top) (?!desc|qty|quant).*"),
            "component": Role("", f"{_CHILD}, {parts}", like=r"(child|component|raw) (?!desc|qty|quant).*"),
            "quantity": replace(vocabulary.QUANTITY, names=_QUANTITY, like=r".*(qty|quantity|menge|usage).*"),
        }
        super().__init__("components", known, SHEET_NAMES)
        self.needs = (("part", "level"), ("component", "level"))
        self.roles = {
            **self.roles,
            "level": Role("the depth in an indented list", "bom level, lvl, lev, stufe, ebene, nivel, niveau, livello"),
            "per": Role("the assemblies that the quantity is for", "base qty, basismenge, bmeng, bom qty", "figure"),
        }

    def weigh(self, fit: Fit) -> None:
        if "component" in fit and likeliest([fit.heading("component")], vocabulary.DESCRIPTION):
            fit.take("component")
        headings = [fit.heading("part"), fit.heading("component")]
        if all(headings) and likeliest(headings, vocabulary.COMPONENT) == headings[0]:
            fit.give("component", headings[0])
            fit.give("part", headings[1])

    def score(self, fit: Fit) -> float:
        if self.missing(fit) or not fit.columns.keys() & {"part", "component"}:
            return 0
        is_own = fit.has_own_headings and not fit.free and "level" not in fit
        if any(likeliest(fit.free_headings, role) for role in OF_OTHER_SHEETS):
            return 0
        if not ("quantity" in fit or is_own or (fit.is_named and "level" not in fit)):
            return 0
        is_indented = not ("part" in fit and "component" in fit)
        if is_indented and not _is_a_tree([_depth(text) for text in fit["level"].values]):
            return 0
        return super(OwnTable, self).score(fit) + (1 if is_own or is_indented else 0)

    def read(self, records: Records) -> Findings:
        records.is_own_layout = records.is_own_layout and records.columns.keys().isdisjoint(("level", "per"))
        if records.is_own_layout:
            return super().read(records)
        if {"part", "component"} <= records.columns.keys():
            records.fill_down("part", also=["per"])
        else:
            _find_parents(records)
        records.skip("no assembly or no component", lambda row: not (row["part"] and row["component"]))
        records.skip("a part as its own component", lambda row: folded(row["part"]) == folded(row["component"]))
        records.check_names(["part", "component"])
        respell(records, [role for role in ("quantity", "per") if role in records.columns])
        unstated = [row.number for row in records.rows if not row["quantity"]]
        if unstated:
            records.warn(f"there is no quantity in {name_rows(unstated)}, so one piece counts.")
        return Findings(records, tables={"components": _summed(records)})


def _depth(text: str) -> int | None:
    """Reads `2`, `..2`, or an outline's number such as `1.4.2`."""
    if re.fullmatch(r"\d+(\.\d+)+", text):
        return text.count(".") + 1
    level = _LEVEL.fullmatch(text)
    return int(level[1]) if level else None


def _is_a_tree(depths: list[int | None]) -> bool:
    known = [depth for depth in depths if depth is not None]
    return len(set(known)) > 1 and all(later <= depth + 1 for depth, later in pairwise(known))


def _find_parents(records: Records) -> None:
    """A row belongs to the last one above it on a higher level. A subassembly that comes again counts once."""
    role = "component" if "component" in records.columns else "part"
    is_outline = any(re.fullmatch(r"\d+(\.\d+)+", row["level"]) for row in records.rows)
    above: list[tuple[int, Row]] = []
    first: dict[str, Row] = {}
    repeated = set()
    for row in records.rows:
        depth = row["level"].count(".") + 1 if is_outline and row["level"] != "0" else _depth(row["level"])
        name = row[role].lstrip(". ")
        row["part"], row["component"] = "", name
        if depth is None:
            if name:
                records.fault(row, "level", f'"{row["level"]}" is no level. Write it as 0, 1, 2 and so on.')
            continue
        above = [(own, parent) for own, parent in above if own < depth]
        if above:
            parent = above[-1][1]
            row["part"] = parent["component"]
            if first.setdefault(folded(row["part"]), parent) is not parent:
                repeated.add(row.number)
        above.append((depth, row))
    records.skip("the top of a tree", lambda row: not row["part"])
    records.skip("its assembly is listed above", lambda row: row.number in repeated)
    records.assume("each quantity is for one piece of the assembly on the level above.")


def _summed(records: Records) -> list[Entry]:
    """A component may stand in several positions of one assembly."""
    sums: dict[tuple[str, str], Entry] = {}
    for row in records.rows:
        quantity = figure(records, row, "quantity", may_be_negative=True)
        if quantity is not None and quantity <= 0:
            records.skipped["nothing of it is used"].append(row.number)
            continue
        empty = Entry(row.number, {"part": row["part"], "component": row["component"], "quantity": 0.0})
        entry = sums.setdefault((folded(row["part"]), folded(row["component"])), empty)
        if entry is not empty:
            records.warn("where a component stands several times in one assembly, its quantities are added up.")
        each = (quantity or 1) / (figure(records, row, "per") or 1)
        entry.values["quantity"] = tidy(entry.values["quantity"] + each)
    return list(sums.values())
