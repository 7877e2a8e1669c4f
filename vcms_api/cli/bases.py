"""The base of a project's scenario: the run that its solve starts from, and is compared with."""

import sys
from typing import NamedTuple

from vcms_api.cli.output import console, grid
from vcms_api.data.errors import InputError
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report


class Base(NamedTuple):
    """A run of the project's first scenario."""

    name: str
    shop: Shop
    result: Result


def find_base(path: str, scenario: str | None) -> Base | None:
    """Gives the latest run for the first scenario's data as it is now, if another scenario is to be solved."""
    project = Project(path)
    if scenario in (None, next(iter(project.scenarios()))):
        return None
    number = project.base_run()
    if number is None:
        return None
    try:
        return Base(f"Base, run {number}", *project.run(number))
    except InputError as error:  # its model may be gone, and the scenario can do without it
        print(f"This does not start from run {number}. {error}", file=sys.stderr)
        return None


def keep_better_base(path: str, base: Base, better: Result) -> Base:
    """Keeps a better plan for the base as a new run of the project."""
    try:
        number = Project(path).add_run(better, base.shop, note="improved by a what-if")
    except InputError as error:
        print(f"A better plan for the base was not kept. {error}", file=sys.stderr)
        return Base("Base", base.shop, better)
    print(f"This also found a better plan for the base, which is kept as run:{number}.", file=sys.stderr)
    return Base(f"Base, run {number}", base.shop, better)


def print_against_base(report: Report, base: Base) -> None:
    """Prints the figures of the what-if beside those of its base."""
    against = Report(base.shop, base.result, name=base.name)
    compared = Report(report.shop, report.result, plan=report.plan, name="What if", against=against)
    grid(console(), compared.table("figures", titled=True), None)
