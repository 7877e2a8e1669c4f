"""What settles an import where the files leave something open."""

import codecs
from typing import Any, Literal

from pydantic import Field, create_model, field_validator

from vcms_api import TABLES, Options
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.numbers import Mark
from vcms_plugins.formats.importer.words import Unit

Bucket = Literal["month", "week", "all"]


class Choices(Options):
    table: str | None = Field(default=None, description="What a sheet holds, such as demand or skills-grid.")
    sheet: str | None = Field(default=None, description="The only sheet of a workbook to read.")
    header_row: int | None = Field(default=None, ge=1, description="The number of the row with the headings.")
    encoding: str | None = Field(default=None, description="Of a text file that is not in Unicode or Windows-1252.")
    decimal: Mark | None = Field(default=None, description="The decimal mark, where the numbers do not show it.")
    dates: Literal["day-first", "month-first"] | None = Field(default=None, description="How to read 03/04/2027.")
    period: Bucket | None = Field(default=None, description="What dates are summed into.")
    time_unit: Unit | None = Field(
        default=None, description="The unit of times, where nothing shows it. 1:30 is 1.5 of it."
    )
    setup_unit: Unit | None = Field(default=None, description="The unit of setup times, if it is another.")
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
        """The heading that the user names for a role. An empty one says that no column has that role."""
        return {role: name for role in _ROLES if (name := getattr(self, f"{role}_column")) is not None}


_ROLES = dict.fromkeys(
    [*vocabulary.ROUTINGS, *vocabulary.DEMAND, *vocabulary.LOG, "path"]
    + [name for table in TABLES.values() for name in table.column_names]
)
_COLUMNS: dict[str, Any] = {
    f"{role}_column": (
        str | None,
        Field(default=None, description="The heading for a role. Likewise machine_column, and so on.")
        if role == "part"
        else Field(default=None, json_schema_extra={"hidden": True}),
    )
    for role in _ROLES
}
ImportOptions = create_model("ImportOptions", __base__=Choices, **_COLUMNS)
