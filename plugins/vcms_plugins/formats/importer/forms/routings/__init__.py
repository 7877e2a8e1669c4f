"""Routings with a row for each step: a part's standard times, or a job's own."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_api import listing
from vcms_plugins.formats.importer.forms.routings import evidence, habits
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, is_one_of
from vcms_plugins.formats.importer.language.units import measure_in, span_in
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.profiles.relations import determines
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows import step_extras
from vcms_plugins.formats.importer.rows.added_columns import added_roles, respell_added
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.lone_quantities import take_lone_quantity
from vcms_plugins.formats.importer.rows.people import name_people
from vcms_plugins.formats.importer.rows.period_columns import period_headings, read_period_columns
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.steps import read_steps

SHEET_NAMES = (
    "routing, router, route, operation, op, bom, job, arbeitsplan, arbeitsplane, vorgange, matrix, plpo, "
    "ruta, rota, roteiro, gamme, cicli"
)
_OF_A_STEP = ("operation", "sequence", "time", "setup", "total_time")

ROLES = {
    "part": vocabulary.PART,
    "job": vocabulary.JOB,
    "operation": vocabulary.OPERATION,
    "sequence": vocabulary.SEQUENCE,
    "machine": vocabulary.MACHINE,
    "stand_in": Role("the work centre, for rows that name no machine"),
    "step_name": Role("the step's name in another sheet, which gives its machines"),
    "other_machine": Role(
        "another machine that can do the step in the same time",
        "alt machine, alternate machine, alternative machine, alt work center, alternate work center, alt wc, "
        "alternative work center, alternate resource, backup machine, ausweichmaschine, alternativmaschine, "
        "ausweicharbeitsplatz, alternativarbeitsplatz, alternative machines, alternate machines",
    ),
    "route": vocabulary.ROUTE,
    "worker": replace(vocabulary.WORKER, help="a worker who can do the step"),
    "setup": vocabulary.SETUP,
    "code": Role(
        "tells a rate from a time: HP, MP, PH, PM, HR, Parts/Hr, per lot, ...",
        "std format, run method, run type, rate type, time basis",
    ),
    "time": vocabulary.RUN_TIME,
    "labour_time": vocabulary.LABOUR_TIME,
    "total_time": Role("setup and run together, for a whole job", "total!, total time, gesamtzeit", "time"),
    "per": Role(
        "the pieces that the time is for",
        "base qty, bmsch, basismenge, process qty, bezugsmenge, mengenbasis, per, per qty, std basis, "
        "parts per cycle, pieces per cycle, cavities, lot size, batch size, losgrosse, cantidad base, quantidade base",
        "figure",
        r"(?!.*(cost|price|kosten|preis)).*(basis|base)( ?(qty|quantity|menge))?"
        r"|(per|je|pro) (pieces|pcs|units|parts|menge|stuck|stk|anzahl)",
    ),
    "quantity": vocabulary.STEP_QUANTITY,
    "date": replace(vocabulary.DUE_DATE, help="when the job is due"),
    "status": vocabulary.STATUS,
    "closed": vocabulary.CLOSED,
    "is_open": vocabulary.OPEN,
    "vendor": vocabulary.VENDOR,
    "outside": Role(
        "yes for an outside step",
        "subcontract, outside, outsourced, is subcontracted, outside service, fremdbearbeitung",
    ),
    "inside": Role("no for an outside step", "inside oper, inside"),
}


class Routings(Form):
    """A row for each step."""

    name = table = "routings"
    help = "Routings, a row for each step of a part or job"
    needs = (("part", "job"), ("machine", "step_name"))
    sheet_names = SHEET_NAMES
    options = ("time_unit", "setup_unit", "time_for", "dates", "period")

    def __init__(self) -> None:
        self.roles = {**ROLES, **step_extras.ROLES, **added_roles("routings")}

    def weigh(self, fit: Fit) -> None:
        if fit.has_own_headings and not self.missing(fit) and not fit.free:
            return
        step_extras.doubt_bare_headings(fit)
        habits.adjust(fit)
        evidence.weigh(fit)
        if "machine" in fit and "time" in fit and "quantity" not in fit:
            periods = period_headings([heading for heading in fit.profiles if heading not in fit.columns.values()])
            fit.across = periods if len(periods) > 1 else []

    def score(self, fit: Fit) -> float:
        if (_are_order_lines(fit) or _are_machines(fit)) and not fit.is_named:
            return 0
        has_steps = any(role in fit and not fit.is_guessed(role) for role in _OF_A_STEP[2:])
        is_named_so = fit.is_named and not fit.columns.keys().isdisjoint(_OF_A_STEP)
        if "machine" not in fit and "step_name" not in fit and not has_steps and not is_named_so:
            return min(1.0, super().score(fit))
        has_named_steps = any(role in fit and not fit.is_guessed(role) for role in _OF_A_STEP[:2])
        is_ordered = (
            "quantity" in fit and "date" in fit and "operation" not in fit
        )  # there, a position is an order's line
        if fit.is_guessed("machine") and not has_steps and (is_ordered or not has_named_steps):
            # Values alone show a routing only where no form explains the sheet by its headings.
            return min(super().score(fit), 3 + super().score(fit) / 10)
        return super().score(fit)

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        found: dict[NameKind, set[str]] = {"part": set(), "machine": set(), "job": set()}
        for kind, names in found.items():
            if kind in fit:
                names |= fit[kind].names
        if "other_machine" in fit:
            found["machine"] |= fit["other_machine"].names
        return found

    def read(self, records: Records) -> Findings:
        name_people(records)
        take_lone_quantity(records)
        respell_added(records, "routings")
        findings = read_steps(records)
        step_extras.read_extras(records, findings)
        _warn_of_revisions(records)
        if records.across:
            _read_demand_beside(records, findings)
        return findings


def _are_order_lines(fit: Fit) -> bool:
    """Order lines may name each part's main machine, and are no routing."""
    if not all(role in fit for role in ("part", "quantity", "date", "machine")):
        return False
    has_steps = any(role in fit and not fit.is_guessed(role) for role in _OF_A_STEP)
    return not has_steps and determines(fit["part"], fit["machine"]) and bool(fit.known["part"])


def _are_machines(fit: Fit) -> bool:
    """Hours by the week or the shift, with each machine once, are capacity and no run times."""
    is_capacity = "time" in fit and span_in(fit.heading("time")) and not measure_in(fit.heading("time")).is_rate
    return bool(is_capacity) and "machine" in fit and fit["machine"].is_unique


def _warn_of_revisions(records: Records) -> None:
    if "job" in records.columns or not is_one_of(records.columns.get("route", ""), "revision, rev, version"):
        return
    revisions = Counter(part for part, _ in {(row["part"], row["route"]) for row in records.rows})
    several = sorted(part for part, count in revisions.items() if count > 1)
    if several:
        records.warn(f"these have several revisions, and the plan may use any. Remove old ones: {listing(several)}.")


def _read_demand_beside(records: Records, findings: Findings) -> None:
    """A part's demand repeats on each of its steps, so only the rows of its first step count."""
    first_machine: dict[str, str] = {}
    for row in records.rows:
        first_machine.setdefault(row["part"], row["machine"])
    rows = sorted([*records.rows, *records.skipped_rows], key=lambda row: row.number)
    rows = [row for row in rows if row["part"] and first_machine.get(row["part"]) == row["machine"]]
    findings.side_lines, findings.periods = read_period_columns(records, rows)
