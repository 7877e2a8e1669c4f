"""How a sheet of somebody's own file is read, in a form that can be corrected, saved and used again."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from vcms_api.data.columns import Column
from vcms_api.data.errors import Fault, InputError


@dataclass(frozen=True)
class SheetMapping:
    """How to read one sheet. The mapping fits a sheet with the same `source`, or the same `headings`."""

    source: str
    """The file's name and, in a workbook, the sheet's."""
    table: str
    """What the sheet holds, such as "demand" or "skills-grid". "none" passes it over."""
    _: KW_ONLY
    columns: Mapping[str, str] = field(default_factory=dict)
    """The heading for each role."""
    options: Mapping[str, Any] = field(default_factory=dict)
    headings: tuple[str, ...] = ()
    """The headings that the sheet had. One of these that `columns` does not name is not read."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """The answers to the import's questions about the sheet, by topic. An empty one is still to be asked."""

    def to_dict(self) -> dict[str, Any]:
        """Gives the mapping as it stands in JSON."""
        data = {
            "source": self.source,
            "table": self.table,
            "columns": dict(self.columns),
            "options": dict(self.options),
            "headings": list(self.headings),
        }
        if self.answers:
            data["answers"] = dict(self.answers)
        return data

    @classmethod
    def from_dict(cls, data: Any, *, file: str = "mapping") -> "SheetMapping":
        """Makes a mapping of what `to_dict` gave. Anything else raises an InputError that names `file`."""
        try:
            found = cls(**data | {"headings": tuple(data.get("headings", ()))})
            texts = (found.source, found.table, *found.headings, *found.columns.values(), *found.options.keys())
            if all(isinstance(text, str) for text in (*texts, *found.answers.values())):
                return found
        except (TypeError, AttributeError):
            pass
        shape = '{"source": "orders.csv", "table": "demand", "columns": {"part": "Item"}}'
        raise InputError(Fault(f"is no list of mappings such as {shape}. --save-mapping writes one.", file))


@dataclass(frozen=True)
class SheetReport:
    """What an import made of one sheet."""

    mapping: SheetMapping
    _: KW_ONLY
    header_row: int = 0
    rows_read: int = 0
    skipped: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """The numbers of rows, by the reason."""
    top: tuple[tuple[str, ...], ...] = ()
    """The first rows below the header, as they stand in the file."""
    roles: tuple[Column, ...] = ()
    """What a column of this kind of sheet can be."""
    tables: Mapping[str, str] = field(default_factory=dict)
    """The choices for the mapping's `table`, each with a few words."""
    options: tuple[str, ...] = ()
    """The options that bear on this kind of sheet."""
    uses: Mapping[str, str] = field(default_factory=dict)
    """For each heading that is read without having a role, what it is read as, such as "multiplies the hours"."""
    encoding: str | None = None
    """The encoding of a text file."""
