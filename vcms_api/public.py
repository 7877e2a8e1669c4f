"""The public API. Import these names from `vcms_api` itself."""

from vcms_api.comparing.compare import compare
from vcms_api.comparing.schedules import solve_schedule
from vcms_api.comparing.seeds import solve_seeds
from vcms_api.comparing.sweep import sweep
from vcms_api.comparing.tune import tune
from vcms_api.comparing.variants import Variant
from vcms_api.comparing.what_ifs import solve_what_if
from vcms_api.data.calendars import Calendar, Span
from vcms_api.data.columns import Column, Table
from vcms_api.data.dates import Dates
from vcms_api.data.declarations import NewColumn, NewTable
from vcms_api.data.errors import Fault, Infeasible, InputError, listing, suggest
from vcms_api.data.grid import Grid, Share, shown
from vcms_api.data.horizon import dated_spans
from vcms_api.data.mappings import SheetMapping, SheetReport
from vcms_api.data.moments import first_moment, last_moment
from vcms_api.data.ordering import natural_key, order_periods
from vcms_api.data.parsing import plain_name
from vcms_api.data.plan import PLAN_TABLES, Labour, Load, Member, Plan, Supply, Training, Work
from vcms_api.data.questions import Question
from vcms_api.data.reading import Notes, RawTable, Reading
from vcms_api.data.result import Progress, Result, SavedPlans
from vcms_api.data.score import Score, Violation
from vcms_api.data.sections import AnalysisResult, Chart, Section, Series
from vcms_api.data.shop import Shop
from vcms_api.data.spelling import folded
from vcms_api.data.tables import SETTINGS, TABLES
from vcms_api.data.timeline import Timeline
from vcms_api.data.timetable import Delivery, Duty, Resource, Task, Timetable
from vcms_api.files.generating import generate
from vcms_api.files.loading import Preview, load, load_plans, preview
from vcms_api.files.order_list import save_orders
from vcms_api.files.saving import save, save_formulation, save_report, save_template
from vcms_api.host.analysing import analyse
from vcms_api.host.runners import keep_warm
from vcms_api.host.solve import solve
from vcms_api.plugin.algebra import Algebra
from vcms_api.plugin.amounts import Amount, Limit
from vcms_api.plugin.analyses import Analysis, AnalysisJob
from vcms_api.plugin.genome import Block, Genome
from vcms_api.plugin.goal import Goal, Linear, Objective
from vcms_api.plugin.hooks import hookimpl
from vcms_api.plugin.registry import API_VERSION, plugins, register
from vcms_api.plugin.sources import plugin_folder
from vcms_api.plugin.specs import (
    Example,
    Format,
    Generator,
    Job,
    Method,
    Model,
    Options,
    Outcome,
    Problem,
    SheetForm,
    Solver,
    Sources,
    Study,
    Term,
    WholeOrder,
)
from vcms_api.plugin.yardstick import Yardstick
from vcms_api.project.drawing import Drawing
from vcms_api.project.project import Project, SavedRun
from vcms_api.reporting import notebook  # noqa: F401  (it tells notebooks how to show shops, plans and results)
from vcms_api.reporting.advice.moves import move
from vcms_api.reporting.advice.scenarios import adopt, what_if, what_if_note
from vcms_api.reporting.floor.floor import Floor
from vcms_api.reporting.latex import as_latex
from vcms_api.reporting.load_maps.load_map import LoadMap, LoadRow
from vcms_api.reporting.manager.key_figures import KeyFigure
from vcms_api.reporting.manager.page import ManagerPage
from vcms_api.reporting.naming.badges import Badge
from vcms_api.reporting.orders.outcomes import PlannedOrder
from vcms_api.reporting.pictures import Matrix, Place
from vcms_api.reporting.plots import as_svg
from vcms_api.reporting.pricing import Pricing
from vcms_api.reporting.replanning.changes import schedule_changes
from vcms_api.reporting.replanning.rebooking import rebook
from vcms_api.reporting.replanning.waits import Wait, Waits
from vcms_api.reporting.report import Report
from vcms_api.reporting.schedules.cells import in_cells_of
from vcms_api.reporting.schedules.dispatch import DispatchList
from vcms_api.scoring.cases import check
from vcms_api.system.cluster import open_cluster
from vcms_api.system.writing import csv_bytes, replace_files

__all__ = [  # noqa: RUF022
    # For scripts
    "load", "preview", "save", "save_template", "generate", "what_if", "what_if_note", "adopt", "Shop", "Preview",
    "Project", "SavedRun", "Drawing", "Badge", "Floor", "LoadMap", "LoadRow",
    "Timeline", "Calendar", "Span", "dated_spans", "first_moment", "last_moment",
    "solve", "solve_seeds", "solve_what_if", "compare", "sweep", "tune", "Variant", "analyse", "keep_warm",
    "check", "move", "load_plans", "save_formulation", "plugins",
    "Result", "Progress", "Plan", "Member", "Work", "Supply", "Labour", "Training", "Load",
    "Score", "Violation", "SavedPlans",
    "Report", "save_report", "save_orders", "PlannedOrder", "Grid", "Share", "shown", "Matrix", "Place",
    "Section", "Chart", "Series", "AnalysisResult", "as_svg", "as_latex",
    "ManagerPage", "KeyFigure", "Pricing",
    "Timetable", "Task", "Duty", "Delivery", "Resource", "DispatchList", "solve_schedule", "in_cells_of",
    "rebook", "schedule_changes", "Waits", "Wait",
    "Notes", "Question", "SheetMapping", "SheetReport", "InputError", "Fault",
    "TABLES", "PLAN_TABLES", "SETTINGS", "Table", "Column",
    # For plugins
    "hookimpl", "register", "API_VERSION", "plugin_folder", "Options",
    "Model", "Objective", "Problem", "WholeOrder", "Example", "Generator", "Algebra", "Genome", "Block",
    "Term", "Amount", "Limit",
    "Solver", "Job", "Goal", "Linear", "Infeasible",
    "Method", "Study", "Outcome", "Yardstick",
    "Analysis", "AnalysisJob", "NewTable", "NewColumn", "open_cluster",
    "Format", "SheetForm", "Sources", "Reading", "RawTable", "replace_files", "csv_bytes",
    "Dates", "folded", "listing", "natural_key", "order_periods", "plain_name", "suggest",
]  # fmt: skip
