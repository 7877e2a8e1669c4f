"""Reads the tables of a shop from CSV files and workbooks, in the forms in which planners have them.

The stages run one way, and `importing.py` tells their story: cells, tables, profiles, roles, rows, joins and checks.
"""

from vcms_api import Format, Reading, Sources, hookimpl
from vcms_plugins.formats.importer.options import import_options
from vcms_plugins.formats.saved_plans import read_plans
from vcms_plugins.formats.sheets import TEXT_ENDINGS, WORKBOOK_ENDINGS

__all__ = ["NAME", "import_options", "read"]

NAME = "tables"


def read(sources: Sources) -> Reading:
    """Reads all files of an import that hold sheets."""
    from vcms_plugins.formats.importer.importing import import_sheets

    return import_sheets(sources)


@hookimpl
def vcms_formats() -> list[Format]:
    help_ = "Reads CSV files, folders of them and workbooks: a shop's tables, ERP exports, grids, or a log of bookings."
    endings = ("", *TEXT_ENDINGS, *WORKBOOK_ENDINGS)
    return [
        Format(
            name=NAME,
            help=help_,
            options=import_options(),
            endings=endings,
            read=read,
            read_plans=read_plans,
            completes_others=True,
        )
    ]
