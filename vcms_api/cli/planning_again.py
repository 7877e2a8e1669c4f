"""What `vcms schedule --again` adds: the bookings, the news from the floor, and what has changed."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from vcms_api.cli.inputs import latest_run, run_number
from vcms_api.cli.what_if_dates import DatedFlags
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.moments import first_moment
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import SCHEDULE, Plan
from vcms_api.data.result import SavedPlans
from vcms_api.data.sections import AnalysisResult
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.data.timetable import Timetable
from vcms_api.files import loading
from vcms_api.project.project import Project, Tables
from vcms_api.reporting.advice.scenarios import what_if, what_if_note
from vcms_api.reporting.replanning.changes import schedule_changes, timetable_like
from vcms_api.reporting.replanning.rebooking import Pin, rebook
from vcms_api.scoring.cases import open_case


@dataclass(frozen=True, kw_only=True)
class AgainFlags:
    """The flags as they were given."""

    again: str | None
    afresh: bool
    now: str | None
    frozen: float | None
    pins: Sequence[str]
    unpins: Sequence[str]
    down: Sequence[str]
    away: Sequence[str]
    dated: DatedFlags

    def check(self, plan: str | None) -> None:
        """Raises InputError for flags that do not go together."""
        given = (self.now, self.frozen, *self.pins, *self.unpins, *self.down, *self.away, *self.dated)
        if not self.again and any(value is not None and value is not False for value in given):
            raise InputError("These flags are for planning again. Name the schedule so far, as in --again old.json.")
        if self.again and self.afresh:
            raise InputError("--again keeps to a schedule, and --afresh to none. Leave one of them out.")
        if self.again and plan:
            raise InputError("With --again, the cells are those of the old schedule. Leave the plan out.")


class Earlier(NamedTuple):
    """The schedule that the shop has been working to."""

    saved: SavedPlans
    shop: Shop
    """The shop that it was made for or, if a file does not tell, the shop as it is."""

    def changes_to(self, new: Timetable) -> AnalysisResult:
        """Says what has changed. Where the old orders are not known, those that are gone have no due dates."""
        plan, settings, old = self.saved.plans[0], self.saved.settings, None
        with suppress(InputError):
            case, _ = open_case(self.shop, SCHEDULE, {key: settings[key] for key in settings.keys() & {"start"}})
            old = case.problem().timetable(plan)
        if old is None or len(old.tasks) < len(plan.schedule):
            old = timetable_like(new, plan, first_moment(settings["start"]) if settings.get("start") else new.start)
        return AnalysisResult(analysis="replanning", section=schedule_changes(old, new))


def earlier_schedule(path: str, again: str, scenario: str | None, shop: Shop) -> Earlier:
    """Reads the schedule that --again names. In a project, `run:last` is the latest schedule."""
    number = run_number(path, again, scenario)
    if number is None:
        saved = loading.load_plans(again)
    else:
        if again == "run:last":
            number = latest_run(path, scenario, is_schedule=True) or number
        shop, result = Project(path).run(number)
        saved = SavedPlans(result.plans, model=result.model, settings=result.settings, cell_titles=result.cell_titles)
    if not (saved.plans and saved.plans[0].is_schedule):
        raise InputError(Fault("holds no schedule. Make one with vcms schedule first.", again))
    return Earlier(saved, shop)


def booked_again(shop: Shop, earlier: Earlier, flags: AgainFlags) -> tuple[Shop, str]:
    """Gives the shop to schedule, and the news that it holds in a planner's words, if there is any.

    The present moment, the frozen span and the pins stay as they were, unless the flags say otherwise.
    """
    plan, settings = earlier.saved.plans[0], earlier.saved.settings
    frozen = settings.get("frozen_hours", shop.setting("frozen_hours")) if flags.frozen is None else flags.frozen
    pins = [*_kept_pins(earlier.shop, plan, flags.unpins), *(_pin(plan, text) for text in flags.pins)]
    now = flags.now or settings.get("now")
    shop = rebook(shop, plan, now=now, frozen_hours=float(frozen or 0), pins=pins, start=settings.get("start"))
    news = _news(shop, flags)
    return what_if(shop, **news), what_if_note(shop, **news)


def without_bookings(shop: Shop) -> Shop:
    """Gives the shop that works to no schedule, and whose present moment is its start."""
    settings = [row for row in shop.settings if row.key not in ("now", "frozen_hours")]
    return shop.replace(booked_operations=None, booked_duties=None, settings=settings)


def say_how(shop: Shop, again: str, news: str) -> None:
    """Tells from which moment it is planned again, and with what."""
    frozen = shop.setting("frozen_hours")
    pinned = sum(row.pinned == "yes" for row in shop.booked_operations)
    details = [
        *([f"{frozen:g} hours frozen"] if frozen else []),
        *([f"{pinned:,} operation{'' if pinned == 1 else 's'} pinned"] if pinned else []),
        *([news] if news else []),
    ]
    sentence = f"Planning {again} again from {shop.setting('now') or 'the start'}"
    print(f"{sentence}, with {', '.join(details)}." if details else f"{sentence}.", file=sys.stderr)


def keep_in_project(path: str, scenario: str | None, shop: Shop, as_read: Tables) -> None:
    """Stores the shop as it was scheduled, so that the next change builds on this one."""
    changed = [name for name in TABLES if tuple(as_read[name]) != getattr(shop, name)]
    if not changed:
        return
    try:
        Project(path).save(shop, scenario=scenario, based_on=as_read)
    except InputError as error:
        print(f"The project's data were left as they are. {error}", file=sys.stderr)
    else:
        print(f"The project's data were updated, in {', '.join(changed)}.", file=sys.stderr)


def warn_of_unkept(news: str, outs: Sequence[str]) -> None:
    """Says that a shop's own files know nothing of the news, unless a new project takes it."""
    if news and not any(map(loading.is_project, outs)):
        advice = "Enter it there, or add --out NAME.vcms and go on from that project."
        print(f"The shop's files do not hold this: {news}. {advice}", file=sys.stderr)


def _news(shop: Shop, flags: AgainFlags) -> dict[str, Any]:
    """A closure begins now, and a rush order is due today, unless the flags say otherwise."""
    dated = flags.dated
    begins = shop.timeline.span(shop.period_names[0]).start
    now = max(begins, first_moment(shop.setting("now") or begins.isoformat()))
    if (flags.down or flags.away or dated.is_closed) and not dated.start:
        dated = dated._replace(start=now.isoformat(" "))
    if dated.rush and not dated.due:
        dated = dated._replace(due=now.date().isoformat())
    if dated.rush and not shop.orders:
        raise InputError(
            "The shop has no orders, so its schedule is one of assumed lots. Import the open orders first."
        )
    return dated.added_to({"down": flags.down, "away": flags.away}, shop)


def _pin(plan: Plan, text: str) -> Pin:
    """Reads ORDER or ORDER:OPERATION. An order's own name may hold a colon."""
    order, colon, operation = text.rpartition(":")
    if not colon or any(row.order == text for row in plan.schedule):
        return text, None
    return order, operation


def _kept_pins(shop: Shop, plan: Plan, unpins: Sequence[str]) -> Iterator[Pin]:
    steps = {(row.order, natural_key(row.operation)) for row in plan.schedule}
    pinned = {(row.order, natural_key(row.operation)): row for row in shop.booked_operations if row.pinned == "yes"}
    freed = set()
    for text in unpins:
        order, operation = _pin(plan, text)
        named = {step for step in pinned if step[0] == order and (not operation or step[1] == natural_key(operation))}
        if not named:
            raise InputError(f"--unpin {text}: that is not pinned. Leave it out, or correct it.")
        freed |= named
    return ((row.order, row.operation) for step, row in pinned.items() if step in steps and step not in freed)
