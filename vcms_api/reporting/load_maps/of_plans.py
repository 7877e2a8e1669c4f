"""The load map of a plan. A plan knows only periods, so its hours are dealt out to weeks by the orders' due dates."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from vcms_api.data.calendars import Calendar, Span
from vcms_api.data.moments import first_moment, last_moment
from vcms_api.data.plan import Load
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Order, units
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.load_maps.load_map import Cause, Heading, LoadMap, Rows, week_title, weeks_of
from vcms_api.reporting.orders.sharing import NOISE, share_out

_BY_PERIOD = "These are the plan's hours, against the regular hours of each period."
_BY_WEEK = "An order counts from its release, if it has one, to its due week. Other work is spread over its period."
Key = tuple[str, str, str | None]
"""A period, a machine or a worker, and a cell."""


class _Piece(NamedTuple):
    """Some of a load's hours."""

    cause: Cause
    hours: float
    order: Order | None = None


def has_weeks(shop: Shop) -> bool:
    """Tells whether the shop's data say more of a week than of its period."""
    return shop.timeline.is_dated and any(order.due for order in shop.orders)


def map_of_plan(findings: Findings, rows: Rows, *, by_week: bool) -> LoadMap:
    """Gives the loads as the scorer has them. People's hours are known only by period."""
    shop = findings.shop
    kind = "worker" if rows == "worker" else "machine"
    by_week = by_week and kind == "machine" and has_weeks(shop)
    stretches, columns = _columns(shop, by_week=by_week)
    load_map = LoadMap(shop, columns, _BY_WEEK if by_week else _BY_PERIOD)
    pieces = _labour(findings) if kind == "worker" else _work(findings)
    open_hours = cache(Calendar.open_hours)

    @cache
    def shares(name: str, period: str) -> Mapping[int, float]:
        """Gives each column's share of the hours for which a machine is open in a period."""
        if not by_week:
            return dict.fromkeys(stretches[period], 1.0)
        numbers = range(1, max(1, units(shop.machine(name, period))) + 1)
        calendars = [shop.timeline.calendar(kind, name, number) for number in numbers]
        hours = {at: sum(open_hours(own, *span) for own in calendars) for at, span in stretches[period].items()}
        total = sum(hours.values())
        return {at: own / total if total else 1 / len(hours) for at, own in hours.items()}

    for load in (load for load in findings.plan.loads if load.kind == kind):
        row = load_map.row(kind, load.name, load.cell if rows == "cell" else None)
        even = shares(load.name, load.period)
        for column, part in even.items():
            row.regular[column] += load.regular * part if load.regular < math.inf else math.inf
        for piece in _fitted(pieces[load.period, load.name, load.cell], load):
            order = piece.order if by_week else None
            for column, part in _weeks_of_order(shop, order, load.period, stretches[load.period], even).items():
                row.add(column, piece.cause, piece.hours * part)
    return load_map


def _columns(shop: Shop, *, by_week: bool) -> tuple[dict[str, dict[int, Span]], list[Heading]]:
    """Gives the stretch that each period has in each of its columns, and the headings. Two periods may share a week."""
    stretches: dict[str, dict[int, Span]] = {}
    headings: list[Heading] = []
    for period in shop.period_names:
        whole = shop.timeline.span(period)
        stretches[period] = {}
        for span in (list(weeks_of(whole)) if by_week else []) or [whole]:
            title = week_title(span.start) if by_week else period
            if not headings or headings[-1].title != title:
                headings.append(Heading(title, period))
            stretches[period][len(headings) - 1] = span
    return stretches, headings


def _weeks_of_order(
    shop: Shop, order: Order | None, period: str, stretches: Mapping[int, Span], shares: Mapping[int, float]
) -> Mapping[int, float]:
    """Gives each week's share of an order's hours: from its release until it is due, or else all in its due week."""
    if not (order and order.due and shop.timeline.period_of(order) == period):
        return shares
    due = last_moment(order.due)
    if not order.release and due > shop.timeline.span(period).end:
        return shares
    working = [at for at in stretches if shares[at]]
    in_time = [at for at in working if stretches[at].start < due] or working[:1]
    released = [at for at in in_time if order.release and stretches[at].end > first_moment(order.release)]
    weeks = released or in_time[-1:]
    return {at: shares[at] / sum(shares[own] for own in weeks) for at in weeks}


def _fitted(pieces: Sequence[_Piece], load: Load) -> Iterator[_Piece]:
    """Scales the pieces to the scorer's hours, since a model may count more than its operations, such as repairs."""
    total = sum(piece.hours for piece in pieces)
    if not total:
        yield _Piece(Cause(), load.hours)
        return
    for piece in pieces:
        yield _Piece(piece.cause, piece.hours * load.hours / total, piece.order)


def _labour(findings: Findings) -> dict[Key, list[_Piece]]:
    pieces = defaultdict(list)
    for row in findings.plan.labour:
        pieces[row.period, row.worker, row.home].append(_Piece(Cause(machine=row.machine), row.hours))
    for work in () if findings.plan.labour else findings.plan.work:
        if work.worker:
            cause = Cause(part=work.part, machine=work.machine)
            pieces[work.period, work.worker, work.cell].append(
                _Piece(cause, findings.in_period(work.period).hours(work))
            )
    return pieces


def _work(findings: Findings) -> dict[Key, list[_Piece]]:
    """Shares each operation's hours out among the orders that its lot serves."""
    served: dict[int, list[tuple[Order | None, float]]] = defaultdict(list)
    if findings.shop.orders and findings.plan.supply:
        for claim in share_out(findings.shop, findings.plan, findings.in_period):
            for lot, number in claim.lots:
                served[id(lot)].append((claim.order, number / lot[-1].quantity))
    pieces = defaultdict(list)
    for period in findings.shop.period_names:
        period_plan = findings.in_period(period)
        for lot in period_plan.all_lots():
            rest = 1 - sum(part for _, part in served[id(lot)])
            owners = [*served[id(lot)], (None, rest)] if rest > NOISE else served[id(lot)]
            for row in lot:
                hours = period_plan.hours(row)
                for order, part in owners:
                    cause = Cause(order.order, row.part) if order else Cause(None, row.part, row.route)
                    pieces[period, row.machine, row.cell].append(_Piece(cause, hours * part, order))
    return pieces
