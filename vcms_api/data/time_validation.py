"""The faults between the rows of orders, shifts, closures and components."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from vcms_api.data.calendars import span_of_closure
from vcms_api.data.errors import listing, suggest
from vcms_api.data.moments import first_moment, last_moment
from vcms_api.data.ordering import natural_key
from vcms_api.data.parsing import Draft
from vcms_api.data.tables import DEFAULT_CALENDAR, units

_MOST_SUGGESTIONS = 50
_LONGEST_LOOP_SHOWN = 12


def validate_time(draft: Draft) -> None:
    """Adds these faults to the draft."""
    _orders_have_a_step_left(draft)
    _orders_feed_other_orders(draft)
    _warn_of_orders_released_late(draft)
    _components_form_no_loop(draft)
    _calendars_are_defined(draft)
    _closures_make_sense(draft)


def _orders_have_a_step_left(draft: Draft) -> None:
    started = [(index, order) for index, order in enumerate(draft.rows["orders"]) if order.operation]
    steps: dict[tuple[str, str | None], set[str]] = {}
    for row in draft.rows["routings"] if started else ():
        for route in (row.route, None):
            steps.setdefault((row.part, route), set()).add(row.operation or "0")
    for index, order in started:
        last = max(steps.get((order.part, order.route), ()), key=natural_key, default=None)
        if len(natural_key(order.operation)) == 1:
            message = f'"{order.operation}" holds no number. Give the number of the first step still to do.'
            draft.fault("orders", index, "operation", message)
        elif last and natural_key(order.operation) > natural_key(last):
            message = (
                f'order "{order.order}" is at operation {order.operation}, past the last step of "{order.part}", '
                f"which is {last}. Correct it, or remove the order if it is finished."
            )
            draft.fault("orders", index, "operation", message)


def _orders_feed_other_orders(draft: Draft) -> None:
    orders = draft.rows["orders"]
    index_of = {order.order: index for index, order in enumerate(orders)}
    for index, order in enumerate(orders):
        if order.feeds and order.feeds not in index_of:
            advice = suggest(order.feeds, index_of) if len(draft.faults) < _MOST_SUGGESTIONS else ""
            message = f'order "{order.feeds}" is not in orders. Leave this empty if it is finished. {advice}'
            draft.fault("orders", index, "feeds", message.strip())
    loop = _loop_in({order.order: [order.feeds] for order in orders if order.feeds})
    if loop:
        how = "" if len(loop) == 2 else f": {_chain(loop, 'feeds')}"
        message = f'order "{loop[0]}" feeds itself{how}. It could never start, so correct or empty this.'
        draft.fault("orders", index_of[loop[0]], "feeds", message)


def _warn_of_orders_released_late(draft: Draft) -> None:
    dated = (order for order in draft.rows["orders"] if order.release and order.due)
    late = [order.order for order in dated if first_moment(order.release) > last_moment(order.due)]
    if late:
        draft.warnings.append(f"These orders are released after they are due: {listing(late)}.")


def _components_form_no_loop(draft: Draft) -> None:
    rows = draft.rows["components"]
    components: dict[str, list[str]] = {}
    for row in rows:
        if row.part and row.component:
            components.setdefault(row.part, []).append(row.component)
    loop = _loop_in(components)
    if loop:
        index = next(at for at, row in enumerate(rows) if [row.part, row.component] == loop[:2])
        message = f"the components form a loop: {_chain(loop, 'needs')}. Remove one of these rows."
        draft.fault("components", index, "component", message)


def _loop_in(leads_to: Mapping[str, Iterable[str]]) -> list[str]:
    """Gives names of which each leads to the next, and the last is the first. There are none without a loop."""
    try:
        TopologicalSorter(leads_to).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def _chain(loop: list[str], verb: str) -> str:
    names = [f'"{name}"' for name in loop]
    if len(names) > _LONGEST_LOOP_SHOWN:
        names[_LONGEST_LOOP_SHOWN - 1 : -1] = ["others"]
    return f"{names[0]} {verb} " + f", which {verb} ".join(names[1:])


def _calendars_are_defined(draft: Draft) -> None:
    known = dict.fromkeys(row.calendar for row in draft.rows["shifts"] if row.calendar)
    for table in ("machines", "workers") if "shifts" not in draft.unreadable else ():
        for index, row in enumerate(draft.rows[table]):
            if row.calendar not in (None, DEFAULT_CALENDAR, *known):
                advice = suggest(row.calendar, known) if known else "Add its shifts, or leave this empty."
                draft.fault(table, index, "calendar", f'the calendar "{row.calendar}" is not in shifts. {advice}')


def _closures_make_sense(draft: Draft) -> None:
    most_units: dict[tuple[str, str], int] = {}
    for kind in ("machine", "worker") if draft.rows["closures"] else ():
        for row in draft.rows[f"{kind}s"]:
            key = (kind, getattr(row, kind))
            most_units[key] = max(units(row), most_units.get(key, 1))
    for index, row in enumerate(draft.rows["closures"]):
        count = most_units.get((row.kind, row.name), 1)
        if row.kind and not row.name:
            draft.fault(
                "closures", index, "name", f"is empty. Name the {row.kind}, or empty the kind for the whole shop."
            )
        elif row.name and not row.kind:
            draft.fault("closures", index, "kind", f'is empty. Say whether "{row.name}" is a machine or a worker.')
        elif row.unit and not row.name:
            draft.fault("closures", index, "unit", "belongs to no machine or worker. Name one, or leave this empty.")
        elif row.unit and row.unit > count:
            message = f'"{row.name}" has no unit {row.unit}, as its count is {count}. Leave this empty to close all.'
            draft.fault("closures", index, "unit", message)
        if row.start and row.end and span_of_closure(row).end <= first_moment(row.start):
            message = f"the closure ends ({row.end}) before it starts ({row.start}). Correct one of the two."
            draft.fault("closures", index, "end", message)
