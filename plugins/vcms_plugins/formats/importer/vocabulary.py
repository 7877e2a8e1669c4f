"""What exports call things, in English and German. In each list the likeliest comes first.

Case, spacing, accents, anything in brackets, and endings such as No, ID or Code do not count.
"""

from typing import Literal, NamedTuple


class Role(NamedTuple):
    """What a column can be."""

    help: str
    names: str = ""
    kind: Literal["name", "figure", "time", "moment"] = "name"
    """A time's heading may hold its unit. A name that ends in ! counts only then."""
    like: str = ""
    """Where no heading is one of the names: a pattern for the words of one that will do, if its values fit."""


_NO_TIME_OF_WORK = (
    "wait|queue|move|lead|transport|warte|liege|durchlauf|ubergang|tear|abrust|total|gesamt|cost|kosten|satz|price"
    r"|hourly|burden|start|\bend|date|remain|\brest|crew|varian|eff"
)
_OF_SETUP, _OF_LABOUR = "set ?up|rust|einricht|change ?over", r"labou?r|\blbr|person|\bman\b"
_A_TIME = r"(?=.*(time|zeit|dauer|duration|\b(h|hrs?|hours?|std|stunden?|min\w*|s|se[ck]\w*)\b))"


PART = Role(
    "the part",
    "part, item, matnr, article, artikel, teil, sach, product, produkt, product tmpl, product template, sku, pn, "
    "p per n, production item, stock code, material, component, bauteil, erzeugnis, routing no, "
    "art nr, art no, finished good, fg, parent, assembly, drawing, dwg, zeichnung, ident, bill, bill of material, "
    "bom, parent item, parent part, baugruppe, werkstuck, "
    "part desc, part description, item description, product description",
    like=r"(?!cust|kund|vendor|raw|roh|line|order|.*\bper\b)(\w+ )?(part|item|product|article)|(fertigungs ?)?"
    r"(artikel|teile?|zeichnungs|materials?)",
)
MACHINE = Role(
    "the machine",
    "machine, work center, work centre, work ctr, work cntr, wc, w per c, m per c, arbpl, arbeitsplatz, maschine, "
    "workstation, station, resource, resource grp, resource group, machine center, machine group, machine type, "
    "maschinengruppe, org resource, equipment, ressource, betriebsmittel, anlage, wc vendor, mach, mch, masch, "
    "arb platz, apl, kapazitatsstelle, belegungseinheit, work area, asset, wrk ctr",
    like=r"(?!.*\b(per|of)\b)(\w+ )?(work ?cent(er|re)|machine|resource|equipment)( used| required| needed)?"
    r"|\w* ?(arbeitsplatz|maschinen?|ressourcen?)( ?gruppe)?",
)
MACHINES = MACHINE._replace(names=MACHINE.names + ", machines, maschinen, work centers, arbeitsplatze")
"""Where one cell may list several."""
WORKER = Role(
    "the worker",
    "worker, employee, emp, operator, person, staff, mitarbeiter, personal, pernr, werker, bediener, "
    "pers nr, pers no, pers nummer, ma nr, personnel, badge, clock no, clock number, payroll no, payroll number",
)
SURNAME = "surname, last name, family name, full name, nachname, familienname, zuname, name vorname, vorname name"
FIRST_NAME = "first name, given name, forename, vorname, rufname"
PERSON = f"{WORKER.names}, name, {SURNAME}, {FIRST_NAME}"
JOB = Role(
    "the job or order",
    "job, work order, production order, prod order, shop order, manufacturing order, wo, mo, aufnr, "
    "fertigungsauftrag, fa, case, case concept, order, auftrag, auftrags",
)
QUANTITY = Role(
    "pieces",
    "open qty, qty open, remaining qty, qty remaining, outstanding qty, offene menge, restmenge, make qty, prod qty, "
    "job qty, work order qty, wo qty, order qty, ordered qty, qty ordered, required qty, qty required, req qty, "
    "planned qty, qty, product qty, demand, demand qty, forecast, forecast qty, volume, annual demand, annual volume, "
    "annual qty, pieces, pcs, auftragsmenge, bestellmenge, bedarfsmenge, sollmenge, kwmeng, gamng, menge, bedarf, "
    "stuckzahl, stuck, anzahl, ordered, bestellt, eau, annual usage, units required, units ordered",
    "figure",
    r"(?!.*(shipped|deliver|geliefert|scrap|ausschuss|reject|complet|done|good|gut|hand|stock|invoic|base|basis"
    r"|component|reorder|safety|overlap|pack|sicherheit"
    r"|process|\bper\b|\bmin|\bmax|\d|\b(jan|feb|mar|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])))"
    r".*(qty|quantity|menge|bedarf|demand|stuckzahl)\b.*",
)
STEP_QUANTITY = QUANTITY._replace(
    like=f"(?=.*(annual|year|jahr|month|order|job|operation|vorgang|target|plan|soll|demand|bedarf)){QUANTITY.like}"
)
"""Beside a routing, many a quantity is no demand."""
DUE_DATE = Role(
    "when it is wanted; dates are summed into weeks or months",
    "due, req due, need by, need, required, requirement, req, requested, request, requested delivery, promised, "
    "promise, delivery, planned delivery, ship by, ship, shipment, deadline, liefertermin, lieferdatum, wunschtermin, "
    "bedarfstermin, bedarfsdatum, endtermin, falligkeit, falligkeitsdatum, fallig, termin, edatu, gltrp, date, datum, "
    "sched end, finish, basic fin, basic finish, eckendtermin, eckende, del, dely, deliv, confirmed, scheduled, "
    "warenausg, warenausgangsdatum, order date, auftragsdatum",
    "moment",
    r"(?!.*(start|begin|creat|enter|chang|modif|valid|effect|print"
    r"|anlage|erfass|ander|gultig|druck|beleg|docu|\bdoc\b))"
    r".*(date|datum|termin|due)\b.*",
)
PROMISED = DUE_DATE._replace(
    like=f"(?=.*(due|promis|request|requir|need|deliver|ship|confirm|termin|liefer|versand)){DUE_DATE.like}"
)
"""It outranks a bare date, and that of the order."""
PERIOD = Role(
    "the period",
    "period, periode, week, wk, calendar week, cw, kw, woche, kalenderwoche, month, monat, bucket, due week, "
    "delivery week, ship week, week commencing, week starting, week ending, lieferwoche, liefer kw, due month, "
    "delivery month, liefermonat, year month, fiscal period, quarter, quartal",
)
STATUS = Role(
    "closed and cancelled rows are skipped",
    "job status, order status, status, line status, auftragsstatus, system status, "
    "positionsstatus, wo status, so status, state",
)
CLOSED = Role(
    "yes for a row that is skipped",
    "job closed, closed, job complete, cancelled, canceled, erledigt, abgeschlossen, storniert",
)
OPEN = Role("no for a row that is skipped", "open release, open line, open order, active, aktiv")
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
        "arbeitsgang, arbeitsgangs, avo, ag, afo, activity, step, process, schritt, vrg, op ac, "
        "arbeitsfolge, arbeitsschritt, aktivitat",
    ),
    "sequence": Role(
        "the step's number, where the operation is a word",
        "sequence, seq, op seq, op sequence, oper seq, operation sequence, "
        "step, idx, pos, position, folge, reihenfolge",
    ),
    "machine": MACHINE,
    "stand_in": Role("the work centre, for rows that name no machine"),
    "other_machine": Role(
        "another machine that can do the step in the same time",
        "alt machine, alternate machine, alternative machine, alt work center, alternate work center, alt wc, "
        "alternative work center, alternate resource, backup machine, ausweichmaschine, alternativmaschine, "
        "ausweicharbeitsplatz, alternativarbeitsplatz",
    ),
    "route": ROUTE,
    "worker": WORKER._replace(help="a worker who can do the step"),
    "setup": Role(
        "the time to set up, a lot",
        "setup, set up, setup time, set up time, set, changeover, changeover time, rustzeit, rusten, tr, su",
        "time",
        rf"(?!.*({_NO_TIME_OF_WORK})){_A_TIME}.*({_OF_SETUP}).*",
    ),
    "code": Role(
        "tells a rate from a time: HP, MP, PH, PM, HR, Parts/Hr, ...",
        "std format, run method, run type, rate type, time basis",
    ),
    "time": Role(
        "the time to run, or a rate",
        "run per part, prod standard, time, run, run time, cycle time, cycle, time cycle manual, time cycle, "
        "machine time, machining time, operation time, op time, processing time, process time, piece time, unit time, "
        "run rate, manual duration, default duration, duration, standard time, standard, vgw02, vgw01, stuckzeit, te, "
        "bearbeitungszeit, maschinenzeit, laufzeit, taktzeit, zeit je einheit, vorgabezeit, vorgabewert, zeit, dauer, "
        "prod!, machine!, rate!, output!, leistung!, ausbringung!, pph, uph, hourly output, ct, c per t, "
        "run factor, mach run factor, !",
        "time",
        rf"(?!.*({_NO_TIME_OF_WORK}|{_OF_SETUP}|{_OF_LABOUR})){_A_TIME}"
        r".*(run|cycl|zyklus|takt|mach|mch|masch|piece|stuck|fertigung|bearbeit|process|dauer|duration|per [cmk]$).*",
    ),
    "labour_time": Role(
        "labour, a piece",
        "labour time, labor time, labour, labor, vgw03, personalzeit, personenzeit",
        "time",
        rf"(?!.*({_NO_TIME_OF_WORK}|{_OF_SETUP}|rate)){_A_TIME}.*({_OF_LABOUR}).*",
    ),
    "total_time": Role("setup and run together, for a whole job", "total!, total time, gesamtzeit", "time"),
    "per": Role(
        "the pieces that the time is for",
        "base qty, bmsch, basismenge, process qty, bezugsmenge, mengenbasis, per, per qty, std basis, "
        "parts per cycle, pieces per cycle, cavities, lot size, batch size, losgrosse",
        "figure",
        r"(?!.*(cost|price|kosten|preis)).*(basis|base)( ?(qty|quantity|menge))?"
        r"|(per|je|pro) (pieces|pcs|units|parts|menge|stuck|stk|anzahl)",
    ),
    "quantity": STEP_QUANTITY._replace(help="the pieces of the job, or the part's demand"),
    "date": DUE_DATE._replace(help="when the job is due"),
    "status": STATUS,
    "closed": CLOSED,
    "is_open": OPEN,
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
    "is_open": OPEN,
}
STILL_OPEN = (
    "open qty, qty open, remaining qty, qty remaining, outstanding qty, qty outstanding, qty o per s, o per s qty, "
    "qty due, balance qty, qty balance, balance due, balance, outstanding, remaining, open, offene menge, menge offen, "
    "restmenge, restauftragsmenge, offen, rest"
)
"""These outrank the quantity that was ordered."""
SHIPPED = "qty shipped, shipped qty, shipped, qty delivered, delivered qty, delivered, geliefert, gelieferte menge"
DESCRIPTION = "description, desc, part description, item description, bezeichnung, beschreibung, text, kurztext"
COMPONENT = "component, component item, component part, child, child item, child part, komponente"
DEPARTMENT = "kostenstelle, kst, cost center, cost centre, department, dept, abteilung"
"""In a routing without machines, these stand for them."""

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
    "start": Role(
        "the start", "start, begin, started, clock in, from, beginn, startzeit, timestamp, von, anfang", "moment"
    ),
    "end": Role(
        "the end", "complete, end, finish, stop, completed, finished, clock out, to, ende, endzeit, bis", "moment"
    ),
    "date": Role(
        "the date, where start and end are times of day",
        "date, work date, booking date, start date, day, datum, posting date, buchungsdatum",
    ),
    "setup": Role(
        "setup time, where it stands beside the duration", "setup, setup time, set up time, rustzeit", "time"
    ),
    "duration": Role(
        "the booked time",
        "span, duration, run, run time, !, booked!, actual!, act run!, labor!, labour!, dauer, "
        "istzeit, ist!, arbeitszeit",
        "time",
    ),
    "type": Role("the kind of booking", "report type, booking type, labor type, labour type, type, buchungsart, art"),
}

_NAME = ", name, bezeichnung"
_HOURS = Role(
    "",
    "!, available!, regular!, capacity!, available time, kapazitat!, verfugbare!, arbeitszeit",
    "time",
    r"(?!.*(over|uber|cost|kosten|satz|rate|load|used|pcs|piece|stuck))"
    r"(?=.*(hours|hrs|stunden|capacity|kapazitat)).*(week|wk|woche|month|monat|year|jahr|avail).*",
)
SHIFTS = "shifts, shifts per day, no of shifts, number of shifts, schichten, schichten pro tag, anzahl schichten"
DAYS = "days per week, days per wk, working days per week, tage pro woche, tage per woche, arbeitstage pro woche"
USABLE = (
    "nutzungsgrad, verfugbarkeit, technische verfugbarkeit, availability, uptime, capacity utilization, "
    "capacity utilisation, utilization factor, utilisation factor, planbelegungsgrad"
)
EFFICIENCY = "efficiency, eff, effizienz, leistungsgrad, zeitgrad, wirkungsgrad"
OEE = "oee, gesamtanlageneffektivitat"
"""It holds both of the above."""
LOAD = "utilization, utilisation, auslastung, auslastungsgrad"
"""These may as well tell how busy a machine was."""
SHARES = f"{USABLE}, {EFFICIENCY}, {OEE}, {LOAD}"
BESIDE_HOURS = f"{SHIFTS}, {DAYS}, {SHARES}"
_PERSON = WORKER._replace(names=f"{PERSON}, bezeichnung")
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
        "count": Role(
            "",
            "units, number of machines, no of machines, machines, qty, anzahl, anzahl maschinen, "
            "machine count, number of units, no of units, anzahl kapazitaten, anzahl einzelkapazitaten",
        ),
        "overtime_hours": _OVERTIME,
        "hourly_cost": Role("", "hourly rate, hour rate, cost per hour, costs hour, machine rate, stundensatz"),
        "hours": _HOURS,
    },
    "workers": {
        "worker": _PERSON,
        "period": PERIOD,
        "count": Role("", "heads, headcount, anzahl"),
        "overtime_hours": _OVERTIME,
        "hours": _HOURS,
    },
    "skills": {
        "worker": _PERSON,
        "machine": MACHINES,
        "level": Role(
            "",
            "skill level, skill, proficiency, qualification, qualifikation, stufe, niveau, "
            "certified, qualified, trained",
        ),
    },
    "distances": {
        "from": Role("", "von, origin"),
        "to": Role("", "nach, destination"),
        "distance": Role("", "entfernung, abstand"),
    },
}
"""For the columns of a shop's own tables."""

CELL = Role("today's cell", "cell, zelle, insel, fertigungsinsel, current cell, work cell, fertigungszelle")
PATH = Role(
    "the machines in their order",
    "routing, route, sequence, operation sequence, machine sequence, machines, operations, "
    "process, process flow, flow, path, steps, arbeitsfolge, ablauf, arbeitsplan",
    like=".*(route|routing|sequence|flow|folge|ablauf)",
)
STEP = "op, operation, step, machine, work center, wc, process, ag, avo, arbeitsgang, schritt, maschine"
"""Followed by a number, these head the columns of one row a part."""
ASIDE = (
    "description, desc, name, bezeichnung, text, comment, notes, remarks, customer, unit, uom, shift, department, "
    "dept, team, id, no, nr, hours, price, weight, family, score, count, "
    "schicht, abteilung, bereich, gruppe, kostenstelle, bemerkung, stunden, wochenstunden, lfd nr"
)
"""Columns of a grid that are neither machines nor periods."""

SHEET_NAMES = {
    "routings": "routing, router, operation, bom, job, arbeitsplan, arbeitsplane, vorgange, matrix, plpo",
    "demand": "demand, order, sale, forecast, backlog, bedarf, bedarfe, auftrag, auftrage, prognose, absatz",
    "machines": "machine, work center, work centre, resource, workstation, maschine, maschinen, arbeitsplatze, "
    "capacity, kapazitat, kapazitaten",
    "workers": "worker, employee, staff, people, operator, mitarbeiter, personal",
    "skills": "skill, qualification, training, competence, qualifikation, qualifikationen, qualifikationsmatrix, "
    "qualimatrix",
    "parts": "part, item, article, product, artikel, teile, stock, inventory, bestand, lagerbestand",
    "distances": "distance, entfernungen",
    "cells": "cell, zellen",
}
"""Words in the name of a file or sheet that hint at its table."""
