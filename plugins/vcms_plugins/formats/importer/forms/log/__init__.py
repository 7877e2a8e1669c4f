"""A log of bookings from a time-recording system, turned into a shop that repeats what was booked."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_plugins.formats.importer.forms.log.bookings import kind_of, read_bookings
from vcms_plugins.formats.importer.forms.log.deriving import derive_shop
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, describes, likeliest
from vcms_plugins.formats.importer.language.units import measure_in
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.profiles.relations import determines
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.roles.matching import similar_columns
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.people import name_people
from vcms_plugins.formats.importer.rows.records import Records

START = Role(
    "the start",
    "start, begin, started, clock in, from, beginn, startzeit, timestamp, von, anfang, inicio, inicial, ini, debut, "
    "inizio, başlangiç, baslama, początek, начало, 开始时间, 開始",
    "moment",
    r"(?!.*(sched|plan|soll|earli|latest)).*(start|begin|inici|debut|inizio).*",
)
END = Role(
    "the end",
    "complete, end, finish, stop, completed, finished, clock out, to, ende, endzeit, bis, fin, fim, final, termino, "
    "fine, bitiş, koniec, окончание, 结束时间, 終了",
    "moment",
    r"(?!.*(sched|plan|soll|earli|latest)).*(\bend|finish|\bstop|\bfi[nm]\b|termino).*",
)
_PLANNED_PIECES = Role(
    "", kind="figure", like=r"(?=.*(plan|program|order|target|soll)).*(qty|quant|cantid|menge|qtd).*"
)
_PLANNED = r"\best\b|estimat|plan|soll|standard|\bstd\b.+"
_MOST_COLUMNS = 15
_AS_A_LOG = 20
"""A log explains a sheet better than a routing does, though it leaves more columns unread."""


class Log(Form):
    """A row for each time that someone booked work on an order."""

    name, table = "log", "routings"
    help = "A log of bookings"
    roles = {  # noqa: RUF012
        "order": vocabulary.JOB,
        "machine": vocabulary.MACHINE,
        "part": vocabulary.PART,
        "quantity": Role(
            "the whole order's pieces",
            "work order qty, order qty, job qty, wo qty, qty ordered, planned qty, lot size, qty, auftragsmenge, "
            "sollmenge, menge, cantidad, quantidade, quantite, quantita",
        ),
        "worker": replace(
            vocabulary.WORKER,
            names=f"{vocabulary.WORKER.names}, user, usuario",
            like=r"(usuario|operador|operario|operator|employee) \w+",
        ),
        "start": START,
        "end": END,
        "date": Role(
            "the date, where start and end are times of day",
            "date, work date, booking date, start date, day, datum, posting date, buchungsdatum, data, fecha, tarih",
        ),
        "setup": Role(
            "setup time, where it stands beside the duration", "setup, setup time, set up time, rustzeit", "time"
        ),
        "duration": Role(
            "the booked time",
            "span, duration, run, run time, !, booked!, actual!, act run!, labor!, labour!, dauer, istzeit, ist!, "
            "arbeitszeit, duracion, duracao, duree, durata",
            "time",
        ),
        "type": Role(
            "the kind of booking",
            "report type, booking type, labor type, labour type, type, buchungsart, art, "
            "lifecycle transition, lifecycle",
        ),
    }
    needs = (("order",), ("machine",), ("start", "date", "end"), ("duration", "start"), ("duration", "end", "type"))
    sheet_names = "log, booking, buchungen, ruckmeldungen, apontamento"
    options = ("time_unit", "setup_unit", "dates", "period")

    def weigh(self, fit: Fit) -> None:
        _find_start_and_end(fit)
        if "start" not in fit and "date" not in fit:
            return
        _find_kind(fit)
        if "worker" in fit and (fit["worker"].filled < 0.05 or fit["worker"].has_fractions):
            fit.take("worker")
        for name in ("machine", "part"):
            described = [own for own in fit.free if describes(own.heading, self.roles[name])]
            if described and fit.is_open(name):
                fit.give(name, described[0].heading, Evidence.SIMILAR_HEADING)
        if "start" in fit and "end" in fit:
            _find_order_and_machine(fit)
        if "order" in fit and fit.is_open("quantity"):
            planned = [own for own in similar_columns(fit, _PLANNED_PIECES) if determines(fit["order"], own)]
            fit.guess("quantity", planned, is_sure=True)

    def score(self, fit: Fit) -> float:
        score = super().score(fit)
        if self.missing(fit):
            return score if "start" in fit and "end" in fit else min(score, 1.0)
        is_events = "type" in fit and any(kind_of(value) == "start" for value in fit["type"].counts)
        if "duration" not in fit and "end" not in fit and not is_events:
            return 0
        if _is_planned(fit):
            return 0
        is_guess = fit.is_guessed("order") and fit.is_guessed("machine")
        return score + (3 if is_guess else _AS_A_LOG)

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        key = fit.first("part", "order")
        return {"part": key.names if key else (), "machine": fit["machine"].names if "machine" in fit else ()}

    def read(self, records: Records) -> Findings:
        name_people(records)
        bookings = read_bookings(records)
        if not (bookings or records.faults):
            records.fault(None, None, "holds no booking with an order, a machine, a quantity and a time.")
        return Findings(records) if records.faults else derive_shop(bookings, records)


def _is_planned(fit: Fit) -> bool:
    """A job's routing has dates too, but it numbers its steps, and its hours are estimates that nobody has booked."""
    has_span = "start" in fit and "end" in fit and fit["start"].filled > 0.5
    if "start" in fit and not has_span and "duration" not in fit and "type" not in fit:
        return True
    if has_span and "duration" not in fit and fit["start"].is_dated and not _has_clock_beside(fit):
        return True  # whole days say when an order is planned, and not how long it was worked on
    run_time = likeliest(fit.profiles, vocabulary.RUN_TIME) or ""
    is_estimate = bool(measure_in(run_time).pieces or re.search(_PLANNED, phrase(run_time)))
    has_steps = likeliest(fit.profiles, vocabulary.OPERATION) or likeliest(fit.profiles, vocabulary.SEQUENCE)
    if "worker" in fit or not (has_steps or is_estimate):
        return False
    has_standards = likeliest(fit.profiles, f"{vocabulary.VENDOR.names}, run method, std format, base qty")
    is_events = "type" in fit and any(kind_of(value) == "start" for value in fit["type"].counts)
    return not (has_span or is_events) or is_estimate or bool(has_standards)


def _has_clock_beside(fit: Fit) -> bool:
    return any(_has_times_of_day(own) for own in (fit["start"], fit["end"], *(own for own in fit.free if own.is_clock)))


def _find_start_and_end(fit: Fit) -> None:
    """Two columns of moments with times of day, side by side, are a start and an end."""
    for role in ("start", "end"):
        is_a_moment = role in fit and (fit[role].is_dated or fit[role].is_clock or fit[role].is_numeric)
        if fit.evidence.get(role) == Evidence.SIMILAR_HEADING and not is_a_moment:
            fit.take(role)
    moments = [own for own in fit.unexplained if _has_times_of_day(own) and own.filled > 0.8]
    if fit.is_open("start") and fit.is_open("end") and len(moments) >= 2:
        fit.guess("start", moments[:1], is_sure=True)
        fit.guess("end", moments[1:2], is_sure=True)
    elif "end" in fit and fit.is_open("start"):
        fit.guess("start", [own for own in moments if own.place < fit["end"].place][-1:], is_sure=True)
    elif "start" in fit and fit.is_open("end"):
        fit.guess("end", [own for own in moments if own.place > fit["start"].place][:1], is_sure=True)
    if "start" in fit and fit["start"].is_clock and fit.is_open("date"):
        fit.guess("date", [own for own in fit.unexplained if own.is_dated][:1], is_sure=True)


def _has_times_of_day(profile: Profile) -> bool:
    is_moment = profile.is_dated or profile.is_clock
    return is_moment and profile.share(re.compile(r"(?!.*\b00:00:00)(.*\d:\d\d)").match) > 0.5


def _find_kind(fit: Fit) -> None:
    """A column that tells production from setups or stops gives the kind of booking, whatever its heading."""
    if not fit.is_open("type"):
        return
    for own in fit.free:
        kinds = {kind_of(value) for value in own.counts if len(value) > 1} if len(own.counts) < 200 else set()
        tells_work_apart = "running" in kinds and not kinds.isdisjoint(("setup", "breakdown", "stop"))
        if (tells_work_apart and own.share(kind_of) > 0.25) or {"start", "complete"} <= kinds:
            fit.give("type", own.heading, Evidence.SIMILAR_HEADING)
            return


def _find_order_and_machine(fit: Fit) -> None:
    """An order has several bookings, and one part and one quantity. Its bookings are on several machines."""
    if fit.is_open("order"):
        _find_order(fit)
    if fit.is_open("machine"):
        known = [own for own in fit.free if own.length > 1.5 and own.share_among(fit.known["machine"]) > 0.7]
        activity = likeliest(fit.free_headings, "activity, concept name, task, process")
        few = [own for own in fit.unexplained if _may_name(own) and 1 < len(own.counts) < len(own.values)]
        varying = [own for own in few if "order" in fit and not determines(fit["order"], own)]
        if known or not activity:
            candidates = known or sorted(varying or few, key=lambda own: len(own.counts) < 3)
            fit.guess("machine", candidates, is_sure=bool(known) or len(varying) == 1)
        else:
            fit.give("machine", activity, Evidence.SIMILAR_HEADING)
    if "order" in fit and not fit.is_known(fit.heading("order")):
        constant = _settled_by(fit, fit["order"])
        names = [own for own in constant if _may_name(own) and (not own.is_numeric or own.is_serial)]
        if fit.is_open("part"):
            fit.guess("part", names, is_sure=len(names) == 1)
        counts = [own for own in constant if own.is_whole and not own.is_serial and own not in names]
        if fit.is_open("quantity") and not fit.is_known(fit.heading("machine")):
            fit.guess("quantity", counts, is_sure=len(counts) == 1)


def _settled_by(fit: Fit, key: Profile) -> list[Profile]:
    others = [own for own in fit.unexplained if own is not key and len(own.counts) > 1 and own.filled > 0.9]
    return [own for own in others if determines(key, own)]


def _find_order(fit: Fit) -> None:
    abbreviated = [own for own in fit.free if phrase(own.heading) in ("op", "num op") and own.length > 3]
    bare_ids = [own for own in fit.free if phrase(own.heading) == "id" and own not in fit.unexplained]
    repeated = [own for own in (*bare_ids, *fit.unexplained) if 1 < len(own.counts) < len(own.values)]
    orders = [own for own in (*abbreviated, *repeated) if _may_name(own) or own.is_serial]
    if "part" in fit:
        orders = [own for own in orders if determines(own, fit["part"])]
    settles = {own: len(_settled_by(fit, own)) for own in orders[:_MOST_COLUMNS]}
    orders = sorted(
        settles, key=lambda own: (own not in abbreviated, -settles[own], -len(own.counts), not own.is_serial)
    )
    is_the_only_one = len(orders) == 1 or bool(orders and orders[0] in abbreviated)
    best = [own for own in orders if settles[own] == settles[orders[0]] > 0]
    is_numbered = len(best) == 1 or (len(best) > 1 and best[0].is_serial and not best[1].is_serial)
    fit.guess("order", orders, is_sure=("part" in fit and is_the_only_one) or is_numbered)


def _may_name(profile: Profile) -> bool:
    return profile.may_be_names and profile.filled > 0.7 and (not profile.is_numeric or profile.length >= 3)
