"""When could a new order be done? This analysis books it into the gaps, and then ahead of the others."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from statistics import median_low
from typing import Any

from pydantic import Field

from vcms_api import (
    Analysis,
    AnalysisJob,
    Delivery,
    Grid,
    InputError,
    Options,
    Section,
    Shop,
    Timetable,
    first_moment,
    rebook,
    schedule_changes,
    shown,
    suggest,
    what_if,
)
from vcms_plugins.analyses.schedules.situation import Situation, Trial
from vcms_plugins.analyses.schedules.wording import NOTICED, figure, in_a_sentence, in_a_table

TITLE = "When a new order could be done"
_FOR_EVER = 1e9
"""A frozen span of so many hours holds all that is booked."""
_MOVES_AMONG_GAPS = 2_000
"""Only the new order can move then, so few moves try all its units."""
_HALF_A_SECOND = 1 / 7200
_RUSH_WEIGHT = 1_000
"""A rush order counts so many times as much as all others together, so that it goes first whatever it delays."""


class PromiseOptions(Options):
    """The new order."""

    part: str | None = Field(None, description="The part that is wanted. By default, the one ordered most often.")
    quantity: float | None = Field(None, gt=0, description="The pieces. By default, those of the part's usual order.")
    earliest: str | None = Field(None, description="When it may start. All that has started by then stays.")
    iterations: int = Field(20_000, ge=0, description="The moves with which the others are fitted around a rush order.")


def run(job: AnalysisJob) -> Section:
    """Gives both dates, and whom the earlier one would delay. It raises InputError for an unknown part."""
    situation = Situation(job)
    before = situation.timetable
    part, quantity = _wanted(job.shop, job.options)
    as_it_is = situation.booked_shop(now=job.options.earliest)
    order = _new_order(as_it_is, before, part, quantity)
    job.progress("Booking it into the gaps", 0.0)
    all_frozen = as_it_is.update(settings={"frozen_hours": _FOR_EVER})
    quiet = situation.schedule(what_if(all_frozen, orders=[order]), _MOVES_AMONG_GAPS)
    job.progress("Booking it ahead of the others", 0.5)
    rush = _rushed(situation, as_it_is, order, job.options.iterations)
    if quiet is None or rush is None:
        return Section(TITLE)
    in_gaps, rushed = (_delivery(trial.timetable, order["order"]) for trial in (quiet, rush))
    sentences = [
        *_assumed(job.options),
        f"An order for {shown(quantity)} of {part} can be promised for {in_a_sentence(before, in_gaps.done)} "
        "without delaying anybody.",
    ]
    figures = {"part": part, "quantity": quantity, "promised": in_a_table(before, in_gaps.done)}
    if rushed.done > in_gaps.done - NOTICED:
        sentences.append("As a rush order it would be done no sooner.")
        figures |= {"rushed": figures["promised"], "delayed": {}}
        return Section(TITLE, sentences=tuple(sentences), tables=(_steps(before, quiet.timetable),), figures=figures)
    changes = schedule_changes(before, _for_the_old_orders(rush.timetable, before))
    sentences.append(
        f"As a rush order it would be done on {in_a_sentence(before, rushed.done)}, "
        f"which is {figure(in_gaps.done - rushed.done)} h sooner. The other orders would be planned again around it:"
    )
    figures |= {"rushed": in_a_table(before, rushed.done), "delayed": changes.figures["later"]}
    delayed = replace(changes.tables[0], title="Orders that the rush order would shift")
    tables = (_steps(before, quiet.timetable), delayed)
    return Section(TITLE, sentences=(*sentences, *changes.sentences), tables=tables, figures=figures)


def _rushed(situation: Situation, shop: Shop, order: dict[str, Any], iterations: int) -> Trial | None:
    """Books the order ahead of all that is not held. Then it is pinned there, and the others recover what they can."""
    first = situation.schedule(what_if(shop, orders=[order]), 0)
    if first is None:
        return None
    known = {delivery.order for delivery in situation.timetable.deliveries}
    pins = [(own.order, None) for own in first.timetable.deliveries if own.order not in known]
    weightless = what_if(shop, orders=[order | {"weight": 0}])
    pinned = rebook(weightless, first.plan, pins=pins)
    new_rows = {
        table: [*getattr(shop, table), *(row for row in getattr(pinned, table) if row.order not in known)]
        for table in ("booked_operations", "booked_duties")
    }
    orders = list(_due_as_scheduled(weightless, situation.timetable))
    return situation.schedule(weightless.replace(orders=orders, **new_rows), iterations)


def _due_as_scheduled(shop: Shop, timetable: Timetable) -> Iterator[Any]:
    """Makes each late order due when it is done, so that the search repairs the rush order's harm and nothing else."""
    late = {own.order: own for own in timetable.deliveries if own.hours_late}
    for order in shop.orders:
        own = late.get(order.order)
        if own is None:
            yield order
        else:
            release, due = timetable.moment(own.release + _HALF_A_SECOND), timetable.moment(own.done + NOTICED)
            yield order._replace(release=release.isoformat(" ", "seconds"), due=due.isoformat(" ", "minutes"))


def _wanted(shop: Shop, options: PromiseOptions) -> tuple[str, float]:
    if not shop.orders:
        raise InputError(
            "The shop has no orders, so its schedule is one of assumed lots. Import the open orders first."
        )
    part = options.part or Counter(order.part for order in shop.orders).most_common(1)[0][0]
    if part not in shop.part_names:
        raise InputError(f'There is no part "{part}". {suggest(part, shop.part_names)}')
    usual = [order.quantity for order in shop.orders if order.part == part and order.quantity]
    if options.quantity is None and not usual:
        raise InputError(f'"{part}" has no open order that would show a usual quantity. Give the option quantity.')
    return part, options.quantity or median_low(usual)


def _assumed(options: PromiseOptions) -> Iterator[str]:
    if options.part is None:
        yield "No part was named, so this is for the one that is ordered most often."
    elif options.quantity is None:
        yield "No quantity was given, so this is for the part's usual order."


def _new_order(shop: Shop, timetable: Timetable, part: str, quantity: float) -> dict[str, Any]:
    """It is due at once, so that its lateness is least where it is done soonest."""
    taken = {order.order for order in shop.orders}
    name = next(name for number in range(1, len(taken) + 2) if (name := f"New {number}") not in taken)
    now = max(timetable.start, first_moment(shop.setting("now") or timetable.start.isoformat()))
    weight = _RUSH_WEIGHT * (1 + sum(delivery.weight for delivery in timetable.deliveries))
    due = (now + timedelta(minutes=1)).isoformat(" ", "minutes")
    return {"order": name, "part": part, "quantity": quantity, "due": due, "weight": weight}


def _delivery(timetable: Timetable, order: str) -> Delivery:
    return next(delivery for delivery in timetable.deliveries if delivery.order == order)


def _for_the_old_orders(timetable: Timetable, before: Timetable) -> Timetable:
    """Gives a trial's timetable with only the orders that there were, and with their true due dates."""
    done = {delivery.order: delivery.done for delivery in timetable.deliveries}
    return replace(timetable, deliveries=tuple(own._replace(done=done[own.order]) for own in before.deliveries))


def _steps(before: Timetable, after: Timetable) -> Grid:
    known = {delivery.order for delivery in before.deliveries}
    rows = tuple(
        (task.part, task.operation, task.machine, task.unit, in_a_table(after, task.start), in_a_table(after, task.end))
        for task in after.tasks
        if task.order not in known
    )
    return Grid("Its steps if it delays nobody", ("Part", "Operation", "Machine", "Unit", "Start", "End"), rows)


ANALYSIS = Analysis(
    name="promise",
    title=TITLE,
    help="Says when a new order could be promised, how soon as a rush order, and whom it would then delay.",
    options=PromiseOptions,
    run=run,
    result="needed",
    is_quick=False,
    plans="schedules",
)
