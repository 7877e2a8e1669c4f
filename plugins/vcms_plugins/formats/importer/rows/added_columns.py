"""The columns that plugins add to the routings and the demand, whose rows are rebuilt on their way to the shop."""

from vcms_api import TABLES, Column
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.records import Records, Row


def _added(table: str) -> list[Column]:
    return [column for column in TABLES[table].columns if column.is_added]


def added_roles(table: str) -> dict[str, Role]:
    """Gives a role for each added column. It is known by the column's own name alone."""
    return {column.name: Role(column.help) for column in _added(table)}


def respell_added(records: Records, table: str) -> None:
    """Rewrites the figures in the added columns with a decimal point."""
    figures = [column.name for column in _added(table) if column.type != "text"]
    respell(records, [role for role in figures if role in records.columns])


def added_names(table: str) -> list[str]:
    """Gives the names of the added columns."""
    return [column.name for column in _added(table)]


def added_values(row: Row, table: str) -> dict[str, str]:
    """Gives what a row holds in the added columns."""
    return {column.name: row[column.name] for column in _added(table) if row[column.name]}
