"""What exports call things, in English and German. In each list the likeliest comes first.

Case, spacing, accents, anything in brackets, and endings such as No, ID or Code do not count.
"""

from typing import Literal, NamedTuple


class Role(NamedTuple):
    """What a column can be."""

    help: str
    names: str = ""
    kind: Literal["name", "time", "moment"] = "name"
    """A time's heading may hold its unit. A name that ends in ! counts only then."""


PART = Role(
    "the part",
    "part, item, matnr, article, artikel, teil, sach, product, produkt, product tmpl, product template, sku, pn, "
    "p per n, production item, stock code, material, component, bauteil, erzeugnis, routing no, "
    "part desc, part description, item description, product description",
)
MACHINE = Role(
    "the machine",
    "machine, work center, work centre, work ctr, work cntr, wc, w per c, m per c, arbpl, arbeitsplatz, maschine, "
    "workstation, station, resource, resource grp, resource group, machine center, machine group, machine type, "
    "maschinengruppe, org resource, equipment, ressource, betriebsmittel, anlage, wc vendor",
)
WORKER = Role(
    "the worker", "worker, employee, emp, operator, person, staff, mitarbeiter, personal, pernr, werker, bediener"
)
JOB = Role(
    "the job or order",
    "job, work order, production order, prod order, shop order, manufacturing order, wo, mo, aufnr, "
    "fertigungsauftrag, case, case concept, order, auftrag, auftrags",
)
QUANTITY = Role(
    "pieces",
    "open qty, qty open, remaining qty, qty remaining, outstanding qty, offene menge, restmenge, make qty, prod qty, "
    "job qty, work order qty, wo qty, order qty, ordered qty, qty ordered, required qty, qty required, req qty, "
    "planned qty, qty, product qty, demand, demand qty, forecast, forecast qty, volume, annual demand, annual volume, "
    "annual qty, pieces, pcs, auftragsmenge, bestellmenge, bedarfsmenge, sollmenge, kwmeng, gamng, menge, bedarf, "
    "stuckzahl, stuck, anzahl",
)
DUE_DATE = Role(
    "when it is wanted; dates are summed into weeks or months",
    "due, req due, need by, need, required, requirement, req, requested, request, requested delivery, promised, "
    "promise, delivery, planned delivery, ship by, ship, shipment, deadline, liefertermin, lieferdatum, wunschtermin, "
    "bedarfstermin, bedarfsdatum, endtermin, falligkeit, falligkeitsdatum, fallig, termin, edatu, gltrp, date, datum, "
    "sched end, finish, order date, auftragsdatum",
    "moment",
)
PERIOD = Role(
    "the period", "period, periode, week, wk, calendar week, cw, kw, woche, kalenderwoche, month, monat, bucket"
)
STATUS = Role("closed and cancelled rows are skipped", "job status, order status, status, line status, auftragsstatus")
CLOSED = Role("yes for a row that is skipped", "job closed, closed, job complete, erledigt, abgeschlossen")
ROUTE = Role(
    "one way to make the part",
    "route, routing, alt method, alternative, alternate, variant, variante, plnal, group counter, plangruppenzahler, "
    "arbeitsplan, version, revision, rev",
)

ROUTINGS = {
    "part": PART,
    "job": JOB,
    "operation": Role(
        "the step's number; without one, steps run in the order of the rows",
        "operation, op, opr, oper, opr seq, op seq, operation seq, operation sequence, vornr, vorgang, vorgangs, "
        "arbeitsgang, arbeitsgangs, avo, ag, afo, activity, step, process, schritt",
    ),
    "sequence": Role(
        "the step's number, where the operation is a word",
        "sequence, seq, step, idx, pos, position, folge, reihenfolge",
    ),
    "machine": MACHINE,
    "route": ROUTE,
    "worker": WORKER._replace(help="a worker who can do the step"),
    "setup": Role(
        "the time to set up, a lot",
        "setup, set up, setup time, set up time, set, changeover, changeover time, rustzeit, rusten, tr",
        "time",
    ),
    "code": Role(
        "tells a rate from a time: HP, MP, PH, PM, HR, Parts/Hr, ...", "std format, run method, rate type, time basis"
    ),
    "time": Role(
        "the time to run, or a rate",
        "run per part, prod standard, time, run, run time, cycle time, cycle, time cycle manual, time cycle, "
        "machine time, machining time, operation time, op time, processing time, process time, piece time, unit time, "
        "run rate, manual duration, default duration, duration, standard time, standard, vgw02, vgw01, stuckzeit, te, "
        "bearbeitungszeit, maschinenzeit, laufzeit, taktzeit, zeit je einheit, vorgabezeit, vorgabewert, zeit, dauer, "
        "prod!, machine!, rate!, output!, pph, !",
        "time",
    ),
    "labour_time": Role(
        "labour, a piece", "labour time, labor time, labour, labor, vgw03, personalzeit, personenzeit", "time"
    ),
    "total_time": Role("setup and run together, for a whole job", "total!, total time, gesamtzeit", "time"),
    "per": Role(
        "the pieces that the time is for",
        "base qty, bmsch, basismenge, per, per qty, std basis, lot size, batch size, losgrosse",
    ),
    "quantity": QUANTITY._replace(help="the pieces of the job, or the part's demand"),
    "date": DUE_DATE._replace(help="when the job is due"),
    "status": STATUS,
    "closed": CLOSED,
    "vendor": Role("who does an outside step", "vendor, supplier, subcontractor, lieferant"),
    "outside": Role(
        "yes for an outside step",
        "subcontract, outside, outsourced, is subcontracted, outside service, fremdbearbeitung",
    ),
    "inside": Role("no for an outside step", "inside oper, inside"),
}

DEMAND = {
    "part": PART,
    "period": PERIOD,
    "year": Role("the year of a week or month", "year, jahr"),
    "route": Role("the only route that may meet it"),
    "quantity": QUANTITY,
    "due": Role("hours into the period by which it is due"),
    "date": DUE_DATE,
    "job": JOB._replace(help="a job that has a routing of its own"),
    "status": STATUS,
    "closed": CLOSED,
}

LOG = {
    "order": JOB,
    "machine": MACHINE,
    "part": PART,
    "quantity": Role(
        "the whole order's pieces",
        "work order qty, order qty, job qty, wo qty, qty ordered, planned qty, lot size, qty, "
        "auftragsmenge, sollmenge, menge",
    ),
    "worker": WORKER,
    "start": Role("the start", "start, begin, started, clock in, from, beginn, startzeit, timestamp", "moment"),
    "end": Role("the end", "complete, end, finish, stop, completed, finished, clock out, to, ende, endzeit", "moment"),
    "date": Role(
        "the date, where start and end are times of day", "date, work date, booking date, start date, day, datum"
    ),
    "setup": Role(
        "setup time, where it stands beside the duration", "setup, setup time, set up time, rustzeit", "time"
    ),
    "duration": Role(
        "the booked time",
        "span, duration, run, run time, !, booked!, actual!, act run!, labor!, labour!, dauer",
        "time",
    ),
    "type": Role("the kind of booking", "report type, booking type, labor type, labour type, type, buchungsart, art"),
}

_NAME = ", name, bezeichnung"
_HOURS = Role("", "!, available!, regular!, capacity!, available time, kapazitat!, verfugbare!, arbeitszeit", "time")
_OVERTIME = Role("", "overtime, max overtime, uberstunden", "time")
OTHER_NAMES: dict[str, dict[str, Role]] = {
    "settings": {"key": Role("", "setting, name, parameter, einstellung"), "value": Role("", "wert")},
    "periods": {"period": PERIOD},
    "routes": {"part": PART, "route": ROUTE},
    "parts": {
        "part": PART._replace(names=PART.names + _NAME),
        "period": PERIOD,
        "batch": Role("", "transfer batch, batch size, lot size, losgrosse"),
        "stock": Role("", "on hand, on hand qty, qty on hand, inventory, opening stock, bestand, lagerbestand"),
    },
    "machines": {
        "machine": MACHINE._replace(names=MACHINE.names + _NAME),
        "period": PERIOD,
        "count": Role("", "units, number of machines, no of machines, machines, qty, anzahl, anzahl maschinen"),
        "overtime_hours": _OVERTIME,
        "hourly_cost": Role("", "hourly rate, hour rate, cost per hour, costs hour, machine rate, stundensatz"),
        "hours": _HOURS,
    },
    "workers": {
        "worker": WORKER._replace(names=WORKER.names + _NAME),
        "period": PERIOD,
        "count": Role("", "heads, headcount, anzahl"),
        "overtime_hours": _OVERTIME,
        "hours": _HOURS,
    },
    "skills": {
        "worker": WORKER._replace(names=WORKER.names + _NAME),
        "machine": MACHINE,
        "level": Role("", "skill level, skill, proficiency, qualification, qualifikation, stufe, niveau"),
    },
    "distances": {
        "from": Role("", "von, origin"),
        "to": Role("", "nach, destination"),
        "distance": Role("", "entfernung, abstand"),
    },
}
"""For the columns of a shop's own tables."""

CELL = Role("today's cell", "cell, zelle, insel, fertigungsinsel")
PATH = Role(
    "the machines in their order",
    "routing, route, sequence, operation sequence, machine sequence, machines, operations, "
    "process, process flow, flow, path, steps, arbeitsfolge, ablauf, arbeitsplan",
)
STEP = "op, operation, step, machine, work center, wc, process, ag, avo, arbeitsgang, schritt, maschine"
"""Followed by a number, these head the columns of one row a part."""
ASIDE = (
    "description, desc, name, bezeichnung, text, comment, notes, remarks, customer, unit, uom, shift, department, "
    "dept, team, id, no, nr, hours, price, weight, family, score, count"
)
"""Columns of a grid that are neither machines nor periods."""

SHEET_NAMES = {
    "routings": "routing, router, operation, bom, job, arbeitsplan, arbeitsplane, vorgange, matrix, plpo",
    "demand": "demand, order, sale, forecast, backlog, bedarf, bedarfe, auftrag, auftrage, prognose, absatz",
    "machines": "machine, work center, work centre, resource, workstation, maschine, maschinen, arbeitsplatze",
    "workers": "worker, employee, staff, people, operator, mitarbeiter, personal",
    "skills": "skill, qualification, training, competence, qualifikation, qualifikationen, qualifikationsmatrix",
    "parts": "part, item, article, product, artikel, teile",
    "distances": "distance, entfernungen",
    "cells": "cell, zellen",
}
"""Words in the name of a file or sheet that hint at its table."""
