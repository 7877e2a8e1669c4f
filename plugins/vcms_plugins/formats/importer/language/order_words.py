"""What exports call the details of an order. In each list the likeliest comes first."""

from vcms_plugins.formats.importer.language.headings import Role

DETAILS = {
    "completed": Role(
        "pieces that are done, and taken off the quantity",
        "qty complete, qty completed, completed qty, complete qty, qty done, done qty, qty finished, finished qty, "
        "qty produced, produced qty, qty made, qty good, good qty, qty received, received qty, qty shipped, "
        "shipped qty, qty delivered, delivered qty, completed, produced, done, shipped, delivered, "
        "gutmenge, fertigmenge, fertige menge, gefertigte menge, gelieferte menge, ruckgemeldete menge, geliefert, "
        "wemng, gwemg, igmng, cantidad producida, cantidad fabricada, cantidad entregada, quantidade produzida, "
        "qtd produzida, qte realisee, qte produite, qte fabriquee, qte livree, quantite realisee, quantite produite, "
        "quantite fabriquee, quantite livree, quantita prodotta, qta prodotta, üretilen miktar, ilość wykonana, "
        "完工数, 完工数量, 完成数量",
        "figure",
    ),
    "current_operation": Role(
        "the first step still to do",
        "current op, current operation, current oper, current step, current seq, current op seq, curr op, cur op, "
        "next op, next operation, next step, at op, at operation, active op, open op, wip op, "
        "aktueller vorgang, aktueller arbeitsgang, akt vorgang, akt ag, nachster vorgang, nachster arbeitsgang, "
        "aktuelle afo, akt afo, nachste afo, aktueller avo, nachster avo, aktueller ag, nachster ag, "
        "aktuelle arbeitsfolge, nachste arbeitsfolge, aktueller arbeitsschritt, nachster arbeitsschritt, "
        "siguiente operacion, operacion siguiente, proxima operacion, operacion en curso, fase actual, "
        "proxima operacao, operation suivante, prochaine operation, prossima fase, "
        "operacion actual, operacao atual, operation en cours, operation actuelle, fase attuale, fase corrente, "
        "当前工序, current work center, current work centre, current wc, current machine, aktueller arbeitsplatz",
    ),
    "last_operation": Role(
        "the last step that is finished",
        "last completed op, last completed operation, last completed step, last op completed, last op complete, "
        "last operation completed, last finished op, last finished operation, last op done, last reported op, "
        "last confirmed operation, letzter ruckgemeldeter vorgang, letzter ruckgemeldeter arbeitsgang, "
        "letzter fertiger vorgang, letzter fertiger arbeitsgang, letzte ruckgemeldete afo, "
        "ultima operacion terminada, ultima operacion completada, derniere operation terminee",
    ),
    "priority": Role(
        "how urgent it is",
        "priority, prio, job priority, order priority, wo priority, sched priority, urgency, prioritat, dringlichkeit, "
        "aprio, prioridad, prioridade, priorite, priorita, prioriteit, öncelik, priorytet, приоритет, 优先级, 優先度, "
        "rush, urgent, hot, expedite, eilauftrag",
    ),
    "customer": Role(
        "who wants it",
        "customer, cust, client, sold to, sold to party, sell to customer, kunde, kunden, auftraggeber, debitor, "
        "kunnr, cliente, klant, müşteri, klient, zákazník, заказчик, клиент, 客户, 顧客, 得意先, 고객",
    ),
    "price": Role(
        "what one piece is worth",
        "unit price, price, price each, price per unit, price per piece, sales price, selling price, net price, "
        "einzelpreis, stuckpreis, preis, verkaufspreis, vk preis, nettopreis, netpr, precio unitario, precio, "
        "preco unitario, preco, valor unitario, prix unitaire, prix, prezzo unitario, prezzo, birim fiyat, cena, "
        "prijs, цена, 单价, 単価, 단가",
        "figure",
    ),
    "total_price": Role(
        "what the whole order line is worth",
        "total price, order value, line value, total value, net value, value, extended price, ext price, line amount, "
        "line total, total amount, net amount, amount, revenue, auftragswert, gesamtpreis, nettowert, wert, betrag, "
        "netwr, importe, valor total, valor, montant, importo, tutar, wartość, сумма, 金额, 金額",
        "figure",
    ),
    "release_date": Role(
        "when it may start",
        "release, released, planned release, earliest start, start, planned start, sched start, scheduled start, "
        "basic start, starting, freigabe, freigabedatum, starttermin, startdatum, eckstarttermin, eckstart, gstrp, "
        "psttr, inicio, de inicio, debut, de debut, inizio, başlangiç tarihi, 计划开始时间, 开工日期, 着手日",
        "moment",
    ),
    "parent_order": Role(
        "the order that waits for this one",
        "feeds, parent order, parent job, parent wo, parent work order, parent mo, top level job, top lvl job, "
        "superior order, leading order, next assembly order, ubergeordneter auftrag, kopfauftrag, hauptauftrag, "
        "maufnr, orden padre, ordem pai, of parent, of pere, ordine padre, 父工单",
    ),
}
STEP_STATUS = (
    "op status, operation status, oper status, step status, op complete, op completed, operation complete, "
    "operation completed, op done, step done, vorgangsstatus, ag status, estado operacion, statut operation, 工序状态"
)
FORECAST = r"forecast|fcst|prognos|absatzplan|previsi|pronostic|previsao|预测"
