"""The sixth stage: the findings of all sheets, and the shop that they are added to, become one set of tables."""

from collections.abc import Sequence

from vcms_api import Shop
from vcms_plugins.formats.importer.joins import (
    calendars,
    closures,
    components,
    demand,
    departments,
    hours,
    jobs,
    keeping,
    lists,
    names,
    namesakes,
    orders,
    pools,
    rivals,
    start,
    steps,
)
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.rows.findings import Findings


def join(
    sheets: Sequence[Findings], columns: Sequence[Sequence[Profile]], into: Shop | None, *, is_as_saved: bool
) -> Joined:
    """Joins the sheets. `columns` holds those of every table, read or not, as one of them may link two others."""
    joined = Joined(list(sheets), into)
    steps.add_details(joined)
    rivals.choose_among_routings(joined)
    rivals.drop_copies(joined)
    rivals.count_orders_once(joined)
    jobs.tie_jobs(joined)
    names.link_names(joined, columns)
    pools.count_members(joined)
    rivals.merge_lists(joined)
    steps.add_turnarounds(joined)
    steps.add_routings(joined)
    if not is_as_saved:
        closures.carry_over(joined)
    keeping.add_side_shifts(joined)
    demand.add_demand(joined)
    hours.fit_hours_to_periods(joined)
    keeping.add_side_cells(joined)
    if not is_as_saved:
        namesakes.unite_workers(joined)
    keeping.keep_columns(joined)
    keeping.add_vendors(joined)
    start.store_start(joined)
    if not is_as_saved:
        hours.count_efficiency_once(joined)
        lists.follow_new_names(joined)
        lists.add_noted(joined)
        departments.follow_lists(joined)
        departments.add_departments(joined)
        calendars.add_calendars(joined)
        closures.add_closures(joined)
        components.link_components(joined)
        components.settle_component_orders(joined)
    orders.add_descriptions(joined)
    return joined
