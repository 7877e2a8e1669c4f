"""Tells of a project's run whose data have changed since it was solved."""

import sys

from vcms_api.data.errors import InputError, listing
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.project.project import Project


def changes_since(project: Project, scenario: str, number: int, solved: Shop) -> str | None:
    """Says what has changed since a scenario's run was solved on the shop `solved`. It gives None if nothing has."""
    if scenario not in project.scenarios():
        return f'The scenario "{scenario}" has been deleted since run:{number} was solved.'
    sentence = f"The data have changed since run:{number} was solved"
    try:
        now = project.shop(scenario)
    except InputError:
        return f"{sentence}, and have errors now."
    if now.digest == solved.digest:
        return None
    tables = [name for name in TABLES if getattr(now, name) != getattr(solved, name)]
    return f"{sentence}, in {listing(tables)}." if tables else f"{sentence}."


def warn_of(changes: str | None, consequence: str) -> None:
    """Warns of any changes on standard error, which a reader sees even if the output is JSON or a file."""
    if changes:
        print(f"Warning: {changes} {consequence}", file=sys.stderr)
