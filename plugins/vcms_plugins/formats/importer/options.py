"""What settles an import where the files leave something open."""

import codecs
from functools import cache
from typing import Any, Literal

from pydantic import Field, create_model, field_validator

from vcms_api import TABLES, Options

_ROLES_OF_EXPORTS = (
    "part", "job", "operation", "sequence", "machine", "stand_in", "other_machine", "route", "worker", "setup", "code",
    "time", "labour_time", "total_time", "per", "quantity", "date", "status", "closed", "is_open", "vendor", "outside",
    "inside", "period", "year", "due", "order", "start", "end", "duration", "type", "path", "step_name", "line",
    "completed", "current_operation", "priority", "price", "total_price", "release_date", "parent_order",
    "shift", "last_operation",
)  # fmt: skip
"""The forms are not imported to list their roles, so that registering this plugin stays quick. A test compares."""


def roles() -> tuple[str, ...]:
    """Names all that a column can be read as. Plugins may add to the tables' columns at any time."""
    return tuple(
        dict.fromkeys([*_ROLES_OF_EXPORTS, *(name for table in TABLES.values() for name in table.column_names)])
    )


class Choices(Options):
    """The options of an import, other than those that name a column."""

    table: str | None = Field(default=None, description="What a sheet holds, such as demand or skills-grid.")
    sheet: str | None = Field(default=None, description="The only sheet of a workbook to read.")
    without_columns: str | None = Field(default=None, description="Headings to leave out, parted by semicolons.")
    header_row: int | None = Field(default=None, ge=1, description="The number of the row with the headings.")
    encoding: str | None = Field(default=None, description="The encoding of a text file, if it is taken for another.")
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark, where the numbers do not show it."
    )
    dates: Literal["day-first", "month-first"] | None = Field(default=None, description="How to read 03/04/2027.")
    period: Literal["month", "week", "all"] | None = Field(default=None, description="What dates are summed into.")
    start: str | None = Field(default=None, description="The day on which the plan begins, such as 2027-01-04.")
    time_unit: Literal["hours", "minutes", "seconds"] | None = Field(
        default=None, description="The unit of times, where nothing shows it. 1:30 is 1.5 of it."
    )
    setup_unit: Literal["hours", "minutes", "seconds"] | None = Field(
        default=None, description="The unit of setup times, if it is another."
    )
    time_for: Literal["piece", "job"] | None = Field(
        default=None, description="What a run time in a job's routing is for."
    )
    skilled_from: str | None = Field(
        default=None,
        pattern="^[1-5ILUOiluo]$",
        description="The lowest level that counts as skilled: 1 to 5, or I, L, U, O.",
    )

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            b"a".decode(name or "ascii", "ignore")  # refuses codecs that give no text, such as base64
            return name and codecs.lookup(name).name
        except (LookupError, ValueError):
            raise ValueError("is no encoding. Name one such as cp1250") from None

    def columns(self) -> dict[str, str]:
        """Gives the heading that the user names for each role. An empty one says that no column has that role."""
        named = {role: getattr(self, f"{role}_column", None) for role in roles()}
        return {role: heading for role, heading in named.items() if heading is not None}


def import_options() -> type[Choices]:
    """Gives the class of an import's options, which has one for each role."""
    return _options_for(roles())


@cache
def _options_for(roles: tuple[str, ...]) -> type[Choices]:
    columns: dict[str, Any] = {
        f"{role}_column": (str | None, Field(default=None, json_schema_extra={"hidden": True})) for role in roles
    }
    columns["part_column"] = (
        str | None,
        Field(default=None, description="The heading for a role. Likewise machine_column, and so on."),
    )
    return create_model("ImportOptions", __base__=Choices, **columns)
