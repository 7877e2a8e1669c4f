"""A public name can never be taken back, so none gets in unnoticed or undocumented."""

import inspect
import re

import pytest

import vcms_api
import vcms_api.testing
from shops import ROOT

NAMES = """
API_VERSION Algebra Amount Analysis AnalysisJob AnalysisResult
Badge Block
Calendar Chart Column
Dates Delivery DispatchList Drawing Duty
Example
Fault Floor Format
Generator Genome Goal Grid
Infeasible InputError
Job
KeyFigure
Labour Limit Linear Load LoadMap LoadRow
ManagerPage Matrix Member Method Model
NewColumn NewTable Notes
Objective Options Outcome
PLAN_TABLES Place Plan PlannedOrder Preview Pricing Problem Progress Project
Question
RawTable Reading Report Resource Result
SETTINGS SavedPlans SavedRun Score Section Series
Share SheetForm SheetMapping SheetReport Shop Solver Sources Span Study Supply
TABLES Table Task Term Timeline Timetable Training
Variant Violation
Wait Waits WholeOrder Work
Yardstick
adopt analyse as_latex as_svg
check compare csv_bytes
dated_spans
first_moment folded
generate
hookimpl
in_cells_of
keep_warm
last_moment listing load load_plans
move
natural_key
open_cluster
order_periods
plain_name plugin_folder plugins preview
rebook register replace_files
save save_formulation save_orders save_report save_template schedule_changes shown solve solve_schedule solve_seeds
solve_what_if suggest sweep
tune
what_if
what_if_note
""".split()  # noqa: SIM905


def test_the_public_names():
    assert sorted(vcms_api.__all__) == NAMES
    assert vcms_api.testing.__all__ == ["ModelTests", "SolverTests"]


def parts_of(thing):
    """The arguments of a function, or the members of a class."""
    if not inspect.isclass(thing):
        return set(inspect.signature(thing).parameters) if inspect.isfunction(thing) else set()
    ours = [own for own in thing.__mro__ if own.__module__.startswith("vcms_api")]
    members = {name for own in ours for name in (*inspect.get_annotations(own), *vars(own))}
    return {name for name in members if not name.startswith(("_", "test_", "pytest_", "model_config"))}


@pytest.mark.parametrize("module", [vcms_api, vcms_api.testing], ids=lambda module: module.__name__)
def test_the_manual_has_every_name_with_its_arguments_or_members(module):
    text = "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in ("python", "plugins", "tables"))
    code = re.findall("`([^`\n]+)`", re.sub("(?s)```.*?```", "", text))
    documented = set(re.findall(r"\w+", " ".join(code)))
    missing = {name: {name, *parts_of(getattr(module, name))} - documented for name in module.__all__}
    assert {name: words for name, words in missing.items() if words} == {}
