"""Why is an order late? This analysis shows the chain of waits that decided it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from pydantic import Field

from vcms_api import Analysis, AnalysisJob, Delivery, Grid, Options, Section, Share, Timetable, Wait, Waits, listing
from vcms_plugins.analyses.schedules.situation import Situation
from vcms_plugins.analyses.schedules.wording import NOTICED, figure, in_a_sentence, in_a_table

TITLE = "Why orders are late"
MOST_TRACED = 100
"""The waits of so many late orders are added up, which takes a moment in the largest shop."""
_MOST_CAUSES_NAMED, _MOST_CAUSES_LISTED, _MOST_ORDERS_NAMED = 4, 15, 3
_PHRASES = {
    "release": "before its release",
    "feeding order": "waiting for a feeding order",
    "busy": "behind other orders at {}",
    "no person": "waiting for somebody to run {}",
    "off shift": "outside working hours",
    "closure": "while {} is down or closed",
    "handover": "in handovers",
    "move": "in moves inside a cell",
    "vendor": "at the vendor {}",
    "wait": "resting after {}",
    "past": "before the schedule was made",
    "held": "frozen or pinned at {}",
    "sequence": "waiting at {} although it is free",
    "work": "in setups and work",
}


class LatenessOptions(Options):
    """Which orders are traced."""

    order: str | None = Field(None, description="The one order to trace in full, even if it is on time.")
    orders: int = Field(5, ge=1, description="Without an order, how many of the latest are traced.")


def late_orders(timetable: Timetable) -> list[Delivery]:
    """Gives the late orders, first the one that adds most to the lateness."""
    late = (delivery for delivery in timetable.deliveries if delivery.hours_late >= NOTICED)
    return sorted(late, key=lambda delivery: (-delivery.weight * delivery.hours_late, -delivery.hours_late))


def run(job: AnalysisJob) -> Section:
    """Traces the latest orders, or the one that was asked for. It raises InputError for an unknown order."""
    timetable = Situation(job).timetable
    waits, name = Waits(timetable), job.options.order
    if name is not None:
        chain = waits.of(name)
        delivery = next(own for own in timetable.deliveries if own.order == name)
        sentences = tuple(_story(timetable, delivery, chain))
        table = _chain_table(timetable, {name: chain})
        return Section(TITLE, sentences=sentences, tables=(table,), figures=_figures({name: chain}))
    late = late_orders(timetable)
    if not late:
        return Section(TITLE, sentences=("No order is late.",), level="further", figures=_figures({}))
    chains = {own.order: waits.of(own.order) for own in late[: max(MOST_TRACED, job.options.orders)]}
    worst = late[: job.options.orders]
    stories = (" ".join(_story(timetable, own, chains[own.order])) for own in worst)
    joined = {own.order: tuple(_with_queues_joined(chains[own.order])) for own in worst}
    return Section(
        TITLE,
        sentences=tuple(stories),
        tables=(_cause_table(chains, len(late)), _chain_table(timetable, joined)),
        short_title="Why late",
        level="further",
        figures=_figures({own.order: chains[own.order] for own in worst}),
    )


def _by_phrase(chain: Sequence[Wait]) -> list[tuple[str, float]]:
    """Gives the hours after the release by what they went to, the most first."""
    hours: dict[str, float] = defaultdict(float)
    for wait in chain:
        if wait.cause != "release":
            hours[_PHRASES[wait.cause].format(wait.machine)] += wait.hours
    return sorted(hours.items(), key=lambda pair: -pair[1])


def _story(timetable: Timetable, delivery: Delivery, chain: Sequence[Wait]) -> Iterator[str]:
    done = f"{delivery.order} is done on {in_a_sentence(timetable, delivery.done)}"
    if delivery.due is None:
        yield f"{done}, and has no due date."
    elif delivery.hours_late < NOTICED:
        yield f"{done}, which is on time."
    else:
        yield f"{done}, which is {figure(delivery.hours_late)} h late."
    if delivery.due is not None and delivery.due < delivery.release:
        before = "it is released" if delivery.release else "the schedule starts"
        yield f"It was due {figure(delivery.release - delivery.due)} h before {before}."
    causes = _by_phrase(chain)
    if not causes:
        return
    named = [f"{figure(hours)} h {phrase}" for phrase, hours in causes[:_MOST_CAUSES_NAMED]]
    if causes[_MOST_CAUSES_NAMED:]:
        named.append(f"{figure(sum(hours for _, hours in causes[_MOST_CAUSES_NAMED:]))} h otherwise")
    allowed = (delivery.due or 0.0) - delivery.release
    limit = f", where its due date allows {figure(allowed)} h" if allowed > 0 else ""
    since = "its release" if delivery.release else "the start"
    yield f"From {since} it takes {figure(delivery.done - delivery.release)} h{limit}. It spends {', '.join(named)}."


def _with_queues_joined(chain: Sequence[Wait]) -> Iterator[Wait]:
    """Makes one wait of all those for other orders on a unit. It names the orders that took longest."""
    for _, of_operation in groupby(chain, key=lambda wait: wait.operation):
        waits = list(of_operation)
        busy = [wait for wait in waits if wait.cause == "busy"]
        for wait in waits:
            if wait.cause != "busy":
                yield wait
            elif wait is busy[0]:
                others = listing((str(own.other) for own in sorted(busy, key=lambda o: -o.hours)), _MOST_ORDERS_NAMED)
                text = wait.text.removesuffix(str(wait.other)) + others
                yield wait._replace(hours=sum(own.hours for own in busy), end=max(own.end for own in busy), text=text)


def _chain_table(timetable: Timetable, chains: Mapping[str, Sequence[Wait]]) -> Grid:
    rows = tuple(
        (
            order,
            wait.operation,
            wait.text,
            round(wait.hours, 2),
            in_a_table(timetable, wait.start),
            in_a_table(timetable, wait.end),
        )
        for order, chain in chains.items()
        for wait in chain
    )
    help_ = "An order's hours add up to the time from the start until it is done. Causes may take turns in one stretch."
    return Grid("The chain of waits", ("Order", "Operation", "What happens", "Hours", "From", "To"), rows, help=help_)


def _cause_table(chains: Mapping[str, Sequence[Wait]], late: int) -> Grid:
    causes = _by_phrase([wait for chain in chains.values() for wait in chain])
    rest = sum(hours for _, hours in causes[_MOST_CAUSES_LISTED:])
    listed = [*causes[:_MOST_CAUSES_LISTED], *([("otherwise", rest)] if rest else [])]
    whole = sum(hours for _, hours in causes)
    rows = tuple((phrase[0].upper() + phrase[1:], round(hours, 1), Share(hours / whole)) for phrase, hours in listed)
    which = "all late orders" if len(chains) == late else f"the {len(chains):,} latest of {late:,} late orders"
    help_ = f"These are the elapsed hours of {which}, from their releases until they are done."
    return Grid("Where the late orders spend their time", ("Spent", "Hours", "Share"), rows, help=help_)


def _figures(chains: Mapping[str, Sequence[Wait]]) -> dict[str, object]:
    return {"waits": {order: [wait._asdict() for wait in chain] for order, chain in chains.items()}}


ANALYSIS = Analysis(
    name="lateness",
    title=TITLE,
    help="Shows why an order of a schedule is late, as the chain of waits that decided it.",
    options=LatenessOptions,
    run=run,
    result="needed",
    plans="schedules",
)
