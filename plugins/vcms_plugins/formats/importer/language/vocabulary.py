"""The roles that several forms share, with what exports call them. Each form has its own roles beside these.

English and German names come first, and then those of other languages. In each list the likeliest comes first.
"""

from dataclasses import replace

from vcms_plugins.formats.importer.language.headings import Role

PART = Role(
    "the part",
    "part, item, matnr, article, artikel, teil, sach, product, produkt, product tmpl, product template, sku, pn, "
    "p per n, production item, stock code, material, component, bauteil, erzeugnis, routing no, "
    "art nr, art no, finished good, fg, parent, assembly, drawing, dwg, zeichnung, ident, bill, bill of material, "
    "bom, parent item, parent part, baugruppe, werkstuck, "
    "part desc, part description, item description, product description, stuckliste, "
    "producto, produto, produit, prodotto, articulo, artigo, articolo, pieza, peca, pezzo, parte, semiacabado, "
    "referencia, ürün, parça, malzeme, wyrób, detal, indeks, výrobek, onderdeel, produk, barang, "
    "деталь, изделие, номенклатура, артикул, 产品, 物料, 零件, 工件, 料号, 品号, 品番, 品目, 製品, 품목, 품번",
    like=r"(?!cust|kund|vendor|raw|roh|line|order|.*\bper\b)(\w+ )?(part|item|product|article|arti\w+o|produc?to)"
    r"|(fertigungs ?)?(artikel|teile?|zeichnungs|materials?)",
)
CONSUMED = "material, component, materials, raw material, komponente"
"""These name the part in some exports, and what goes into it in others."""
ELSEWHERE = r"prev\w*|prior|last|next|from|to|old|former|vor\w+|nach\w+|letzte\w*|folge\w*"
"""With one of these words, a heading is about another step than its row's."""
MACHINE = Role(
    "the machine",
    "machine, work center, work centre, work ctr, work cntr, wc, w per c, m per c, arbpl, arbeitsplatz, maschine, "
    "workstation, station, resource, resource grp, resource group, machine center, machine group, machine type, "
    "maschinengruppe, org resource, equipment, ressource, betriebsmittel, anlage, wc vendor, mach, mch, masch, "
    "arb platz, apl, kapazitatsstelle, belegungseinheit, work area, asset, wrk ctr, "
    "press, presse, pressa, prensa, maquina, maq, macchina, "
    "centro de trabajo, centro de trabalho, centro di lavoro, puesto de trabajo, "
    "posto de trabalho, poste de charge, poste de travail, centre de charge, poste, n poste, recurso, risorsa, "
    "equipamento, estacion, makine, tezgah, iş merkezi, istasyon, maszyna, stanowisko, gniazdo, stroj, pracoviště, "
    "werkplek, mesin, станок, оборудование, рабочий центр, 设备, 机器, 机台, 工作中心, 設備, 機械, 설비",
    like=rf"(?!.*\b(per|of|no|{ELSEWHERE})\b)(\w+ ){{0,2}}(work ?cent(er|re)|wc)"
    rf"|(?!.*\b(per|of|{ELSEWHERE})\b)(\w+ )?(work ?cent(er|re)|machines?|resources?|equipment)"
    r"( used| required| needed)?"
    rf"|(?!{ELSEWHERE})\w* ?(arbeitsplatz|maschinen?|ressourcen?)( ?gruppe)?"
    r"|(maquinas?|machines?|macchine) (possi|posib|dispon|eligib|autoris)\w+",
)
MACHINES = replace(MACHINE, names=f"{MACHINE.names}, machines, maschinen, work centers, arbeitsplatze")
"""This is for a column in which one cell may list several."""
WORKER = Role(
    "the worker",
    "worker, employee, emp, operator, person, staff, mitarbeiter, personal, pernr, werker, bediener, "
    "pers nr, pers no, pers nummer, ma nr, personnel, badge, clock no, clock number, payroll no, payroll number, "
    "operador, operario, operateur, operatore, empleado, trabajador, funcionario, colaborador, dipendente, "
    "çalişan, pracownik, medewerker, сотрудник, исполнитель, 员工, 操作员, 作業者, 작업자",
)
SURNAME = "surname, last name, family name, full name, nachname, familienname, zuname, name vorname, vorname name"
FIRST_NAME = "first name, given name, forename, vorname, rufname"
PERSON = replace(WORKER, names=f"{WORKER.names}, name, {SURNAME}, {FIRST_NAME}, login, nombre, nome, nom, 姓名")
JOB = Role(
    "the job or order",
    "job, work order, production order, prod order, shop order, manufacturing order, wo, mo, aufnr, "
    "fertigungsauftrag, fa, case, case concept, order, auftrag, auftrags, plnum, "
    "orden de produccion, orden de trabajo, orden de fabricacion, ordem de producao, ordem de servico, "
    "ordre de fabrication, of, n of, ot, odp, os, orden, ordem, ordre, ordine, commessa, iş emri, zlecenie, zakázka, "
    "заказ, 工单, 订单, 生产订单, 製番, 작업지시",
    like=r"((n|no) of|(work|production|prod) order|orde[mn] (prod|trab|fab|serv)\w+)"
    r"( (?!qty|quant|date|stat|type)\w+)?",
)
OPERATION = Role(
    "the step's number; without one, steps run in the order of the rows",
    "operation, op, opr, oper, opr seq, op seq, operation seq, operation sequence, vornr, vorgang, vorgangs, "
    "arbeitsgang, arbeitsgangs, avo, ag, afo, activity, step, process, schritt, vrg, op ac, "
    "arbeitsfolge, arbeitsschritt, aktivitat, "
    "operacion, operacao, operazione, fase, etapa, proceso, processo, operasyon, operacja, operace, bewerking, "
    "операция, 工序, 工程, 공정",
)
SEQUENCE = Role(
    "the step's number, where the operation is a word",
    "sequence, seq, op seq, op sequence, oper seq, operation sequence, step, idx, pos, position, folge, reihenfolge, "
    "secuencia, sequencia, sequenza, sira, kolejność, 顺序",
)
QUANTITY = Role(
    "pieces",
    "open qty, qty open, remaining qty, qty remaining, outstanding qty, offene menge, restmenge, make qty, "
    "prod qty, run qty, "
    "job qty, work order qty, wo qty, order qty, ordered qty, qty ordered, required qty, qty required, req qty, "
    "planned qty, qty, product qty, demand, demand qty, forecast, forecast qty, volume, annual demand, annual volume, "
    "annual qty, pieces, pcs, auftragsmenge, bestellmenge, bedarfsmenge, sollmenge, kwmeng, gamng, gsmng, menge, "
    "bedarf, stuckzahl, stuck, anzahl, ordered, bestellt, eau, annual usage, units required, units ordered, "
    "cantidad, cant, quantidade, qtd, qtde, quantite, qte, quantita, qta, demanda, miktar, adet, ilość, množství, "
    "aantal, jumlah, количество, кол во, 计划数, 计划数量, 订单数量, 数量, 수량",
    "figure",
    r"(?!.*(shipped|deliver|geliefert|scrap|ausschuss|reject|complet|done|good|gut|hand|stock|invoic|base|basis"
    r"|fabriquee|produzid|producid|component|reorder|safety|overlap|pack|sicherheit"
    r"|process|\bper\b|\bmin|\bmax|\d|\b(jan|feb|mar|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])))"
    r".*(qty|quantity|menge|bedarf|demand|stuckzahl|cantidad|quantidade|quantite|quantita|\bqt[de])\b.*",
)
STEP_QUANTITY = replace(
    QUANTITY,
    help="the pieces of the job, or the part's demand",
    like=f"(?=.*(annual|year|jahr|month|order|job|operation|vorgang|target|plan|soll|demand|bedarf|total)){QUANTITY.like}",
)
"""Beside a routing, many a quantity is no demand."""
DUE_DATE = Role(
    "when it is wanted; dates are summed into weeks or months",
    "due, req due, need by, need, required, requirement, req, requested, request, requested delivery, promised, "
    "promise, delivery, planned delivery, promised delivery, ship by, ship, shipment, deadline, liefertermin, "
    "lieferdatum, wunschtermin, bedarfstermin, bedarfsdatum, endtermin, falligkeit, falligkeitsdatum, fallig, termin, "
    "edatu, gltrp, pedtr, date, datum, sched end, finish, basic fin, basic finish, eckendtermin, eckende, del, dely, "
    "deliv, confirmed, scheduled, warenausg, warenausgangsdatum, order date, auftragsdatum, "
    "entrega, prazo, livraison, echeance, consegna, scadenza, teslim tarihi, termin realizacji, leverdatum, срок, "
    "交期, 交货期, 计划结束时间, 納期, 납기, fecha, data, tarih, дата, 日期",
    "moment",
    r"(?!.*(start|begin|creat|enter|chang|modif|valid|effect|print|releas|updat"
    r"|anlage|erfass|ander|gultig|druck|beleg|docu|\bdoc\b))"
    r".*(date|datum|termin|due)\b.*",
)
PERIOD = Role(
    "the period",
    "period, periode, week, wk, calendar week, cw, kw, woche, kalenderwoche, month, monat, bucket, due week, "
    "delivery week, ship week, week commencing, week starting, week ending, lieferwoche, liefer kw, due month, "
    "delivery month, liefermonat, year month, fiscal period, quarter, quartal, periodo, semana, mes, semaine, mois",
)
STATUS = Role(
    "closed and cancelled rows are skipped",
    "job status, order status, status, line status, auftragsstatus, system status, positionsstatus, wo status, "
    "so status, state, estado, situacao, statut, stato, durum, статус, 工单状态, 状态",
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
VENDOR = Role("who does an outside step", "vendor, supplier, subcontractor, lieferant, proveedor, fornecedor")
CELL = Role("today's cell", "cell, zelle, insel, fertigungsinsel, current cell, work cell, fertigungszelle")

_NO_TIME_OF_WORK = (
    "wait|queue|move|lead|transport|warte|liege|durchlauf|ubergang|tear|abrust|total|gesamt|cost|kosten|satz|price"
    r"|hourly|burden|start|\bend|date|remain|\brest|crew|varian|eff|idle|down|delay|ready|stamp"
)
_OF_SETUP = "set ?up|rust|einricht|change ?over|prepara|reglage|attrezz|hazirlik|przezbroj"
_OF_LABOUR = r"labou?r|\blbr|person|\bman\b"
_A_TIME = (
    r"(?=.*(time|zeit|dauer|duration|tiempo|tempo|temps|czas|sure"
    r"|\b(h|hrs?|hours?|std|stunden?|min\w*|s|se[cgk]\w*)\b))"
)
SETUP = Role(
    "the time to set up, a lot",
    "setup, set up, setup time, set up time, set, changeover, changeover time, rustzeit, rusten, tr, su, "
    "preparacion, preparacao, preparation, reglage, attrezzaggio, omsteltijd, tpz, тпз, наладка, 准备时间, 段取時間",
    "time",
    rf"(?!.*({_NO_TIME_OF_WORK})){_A_TIME}.*({_OF_SETUP}).*",
)
RUN_TIME = Role(
    "the time to run, or a rate",
    "run per part, prod standard, time, run, run time, cycle time, cycle, time cycle manual, time cycle, "
    "machine time, machining time, operation time, op time, processing time, process time, piece time, unit time, "
    "run rate, manual duration, default duration, duration, standard time, standard, vgw02, vgw01, stuckzeit, te, "
    "bearbeitungszeit, maschinenzeit, laufzeit, taktzeit, zeit je einheit, vorgabezeit, vorgabewert, zeit, dauer, "
    "prod!, machine!, rate!, output!, leistung!, ausbringung!, pph, uph, hourly output, ct, c per t, "
    "run factor, mach run factor, tiempo, tempo, temps, duracion, duracao, duree, durata, ciclo, süre, işlem süresi, "
    "czas, tj, tijd, waktu, время, тшт, 加工时间, 标准工时, 工时, 加工時間, !",
    "time",
    r"(\w+ )?(pecas|piezas|pezzi|unidades) (per|por) (hora|ora)|"
    rf"caden[cz][ei]a?\b.*|(?!.*({_NO_TIME_OF_WORK}|{_OF_SETUP}|{_OF_LABOUR})){_A_TIME}"
    r".*(run|cycl|zyklus|takt|mach|mch|masch|piece|stuck|fertigung|bearbeit|process|dauer|duration|per [cmk]$"
    r"|ciclo|unitar|unitaire|proces|opera[ct]|maquina|estandar|padrao|cevrim|jednostk).*",
)
LABOUR_TIME = Role(
    "labour, a piece",
    "labour time, labor time, labour, labor, vgw03, personalzeit, personenzeit",
    "time",
    rf"(?!.*({_NO_TIME_OF_WORK}|{_OF_SETUP}|rate)){_A_TIME}.*({_OF_LABOUR}).*",
)

DESCRIPTION = "description, desc, part description, item description, bezeichnung, beschreibung, text, kurztext"
COMPONENT = "component, component item, component part, child, child item, child part, komponente, componente, idnrk"
SHIFTS = (
    "shifts, shifts per day, no of shifts, number of shifts, schichten, schichten pro tag, anzahl schichten, "
    "schichtanzahl, turnos, turnos por dia, turni, equipes"
)
SHIFT = "shift, home shift, default shift, work shift, schicht, stammschicht, turno, ploeg, zmiana"
CALENDAR = (
    "calendar, shop calendar, work calendar, shift calendar, shift pattern, shift model, work schedule, kalender, "
    "schichtmodell, schichtplan, schichtprogramm, calendario, calendrier"
)
DEPARTMENT = "department, dept, abteilung, departamento, departement, reparto, atelier, afdeling, dział"
DAYS = "days per week, days per wk, working days per week, tage pro woche, tage per woche, arbeitstage pro woche"
USABLE = (
    "nutzungsgrad, verfugbarkeit, technische verfugbarkeit, availability, uptime, capacity utilization, "
    "capacity utilisation, utilization factor, utilisation factor, planbelegungsgrad, disponibilidad, disponibilidade"
)
EFFICIENCY = "efficiency, eff, effizienz, leistungsgrad, zeitgrad, wirkungsgrad, eficiencia, efficacite, efficienza"
OEE = "oee, gesamtanlageneffektivitat"
"""It holds both the usable share and the efficiency."""
SHARES = f"{USABLE}, {EFFICIENCY}, {OEE}, utilization, utilisation, auslastung, auslastungsgrad"
BESIDE_HOURS = f"{SHIFTS}, {DAYS}, {SHARES}"
ASIDE = (
    "description, desc, name, bezeichnung, text, comment, notes, remarks, customer, unit, uom, shift, department, "
    "dept, team, id, no, nr, hours, price, weight, family, score, count, "
    "schicht, abteilung, bereich, gruppe, kostenstelle, bemerkung, stunden, wochenstunden, lfd nr, "
    "priority, level, row, index, role, cliente, client, turno"
)
"""These columns of a grid are neither machines nor periods."""
OTHER_MATTERS = (
    r"cost|price|kosten|preis|costo|custo|cout|prix|value|wert|amount|revenue|profit|margin|salary|wage|burden|satz"
    r"|weight|gewicht|\bkg\b|length|width|height|diamet|thick|\bmm\b|lange|breite|size|colou?r|temp(erature)?\b"
    r"|customer|kunde|client|priorit|prio\b|plant|werk\b|site|location|warehouse|lager|famil|categor|class|\btype\b"
    r"|note|comment|remark|bemerk|descri|\bdesc\b|text|bezeich|mail|phone|user|creat|modif|updat|\brev\b|tool|werkzeug"
    r"|scrap|ausschuss|yield|effic|percent|stock|bestand|invent|\bline\b|\brow\b|index|level|crew|shift|schicht|year"
    r"|wait|queue|move|lead|transport|warte|liege|idle|down|delay|overlap|tear|energy|power|kwh|\b(un|uom|unit)$"
)
"""A heading with one of these words is about something that no role stands for, so its values earn it no role."""
